//! The weighted median of some customers: the spot from which serving them costs least.
//!
//! It is the iteration of Weiszfeld (1937), with the step of Vardi and Zhang (2000) for a spot that lies on a customer.
//! Near a customer its steps are tiny, so each is doubled for as long as that pays, and the customer's own spot is tried.

use uflp_core::Spot;

use super::space::{Space, dot, moved, way};

/// A step that does not pay, as one across much of the globe may not, is halved up to so many times.
const HALVINGS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) spot: Spot,
    /// What a unit of distance costs.
    pub(super) weight: f64,
}

/// Goes from `start` towards the median by at most so many steps. Returns where it gets to, and how much cheaper that is.
pub(super) fn approach(space: Space, members: &[Member], start: Spot, steps: usize) -> (Spot, f64) {
    let priced = |spot: Spot| (spot, members.iter().map(|it| it.weight * space.distance(spot, it.spot)).sum::<f64>());
    let (mut spot, first_cost) = priced(start);
    let mut cost = first_cost;
    for _ in 0..steps {
        let Some((step, magnet)) = step_from(space, members, spot) else { break };
        let stepped = |length: f64| priced(space.onto_surface(moved(spot, length, step)));
        let (mut length, mut best) = (1.5, stepped(1.5));
        if best.1 < cost {
            while let longer = stepped(2.0 * length)
                && longer.1 < best.1
            {
                (length, best) = (2.0 * length, longer);
            }
        }
        for _ in 0..HALVINGS {
            if best.1 >= cost {
                length /= 2.0;
                best = stepped(length);
            }
        }
        best = magnet.map(priced).filter(|on_customer| on_customer.1 <= best.1).unwrap_or(best);
        if best.1 >= cost {
            break;
        }
        (spot, cost) = best;
    }
    (spot, first_cost - cost)
}

/// Weiszfeld's step, and the spot of a member who is so near that it holds the step back. `None` at the median.
fn step_from(space: Space, members: &[Member], spot: Spot) -> Option<(Spot, Option<Spot>)> {
    let (mut pull, mut stiffness, mut hold, mut strongest) = ([0.0; 3], 0.0, 0.0, (0.0, spot));
    let mut beneath = None;
    for member in members {
        let way = way(spot, member.spot);
        let line = dot(way, way).sqrt();
        let force = member.weight * space.tangent(line, 0.0).slope;
        // What lies within a rounding of the spot counts as on it.
        if line <= 4.0 * f64::EPSILON * (spot[0].abs() + spot[1].abs() + spot[2].abs()) {
            hold += force;
            beneath = beneath.or((line > 0.0).then_some(member.spot));
            continue;
        }
        (pull, stiffness) = (moved(pull, force / line, way), stiffness + force / line);
        if force / line > strongest.0 {
            strongest = (force / line, member.spot);
        }
    }
    let pull = space.along_surface(spot, pull);
    let strength = dot(pull, pull).sqrt();
    let magnet = (strongest.0 > stiffness / 4.0).then_some(strongest.1);
    if strength <= hold {
        return beneath.map(|member| ([0.0; 3], Some(member)));
    }
    Some((moved([0.0; 3], (1.0 - hold / strength) / stiffness, pull), magnet))
}

//! Pricing the whole plane or globe: the most that a new site could earn anywhere.
//!
//! A customer pays within a disc around it, so the earnings are a sum of cones, with many peaks. Cells are quartered until
//! each is shown to stay under a ceiling, as in the big-square-small-square method of Hansen et al. (1985). In a cell each
//! distance is replaced by a tangent plane below it. The earnings are then convex, and so highest at a corner, and the
//! error falls with the square of the cell's size.
//!
//! Where a peak rises above the wanted level, the multipliers of those who pay there are lowered until it does not. That
//! costs the bound the excess once, and not once for every new site. Lowering keeps the cells that are done under the
//! ceiling, so one pass is enough. The peaks are the next candidates.

use tsa_engine::Interrupt;
use uflp_core::{Model, Spot};

use super::earnings::{Bid, Earnings};
use super::median::{self, Member};
use super::parameters::peaks::{BID_WORK, CLIMBING_STEPS, MOST_HALVINGS, SLACK_GROWTH};
use super::space::{Cell, Patch, Space, dot, squared_line, way};

struct Payer {
    spot: Spot,
    weight: f64,
    demand: f64,
    multiplier: f64,
    /// It pays nothing beyond this line.
    reach: f64,
}

/// A cell that is being looked at, with everyone who may pay within its radius.
struct Visit {
    centre: Spot,
    radius: f64,
    payers: Vec<u32>,
}

pub(super) struct Levelled {
    /// No spot earns more than the `ceiling` from these.
    pub(super) multipliers: Vec<f64>,
    pub(super) ceiling: f64,
    pub(super) peaks: Vec<Spot>,
    pub(super) work: u64,
}

/// What a pass aims at.
pub(super) struct Aim {
    /// The earnings that peaks are lowered to.
    pub(super) level: f64,
    /// How far above that the ceiling starts. It grows once the pass has taken more than `work`.
    pub(super) slack: f64,
    pub(super) work: u64,
}

struct Pass<'a> {
    space: Space,
    capacity: f64,
    payers: Vec<Payer>,
    /// From everyone down to the present cell.
    visits: Vec<Visit>,
    aim: Aim,
    ceiling: f64,
    peaks: Vec<Spot>,
    bids: [Vec<Bid>; 4],
    work: u64,
    interrupt: &'a Interrupt,
}

/// New sites have the capacity of the model's last. `None` if it is interrupted.
pub(super) fn level(
    model: &Model,
    space: Space,
    multipliers: &[f64],
    aim: Aim,
    interrupt: &Interrupt,
) -> Option<Levelled> {
    let [_, spots] = model.pairs().spots()?;
    let payer = |(customer, &multiplier): (usize, &f64)| {
        let weight = model.weight(customer);
        let reach = if weight > 0.0 { space.metric.squared_line_within(multiplier / weight).sqrt() } else { f64::MAX };
        Payer { spot: spots[customer], weight, demand: model.demand(customer), multiplier, reach }
    };
    let everyone = (0..spots.len() as u32).filter(|&customer| multipliers[customer as usize] > 0.0).collect();
    let mut pass = Pass {
        space,
        capacity: model.capacity(model.sites() - 1),
        payers: multipliers.iter().enumerate().map(payer).collect(),
        visits: vec![Visit { centre: [0.0; 3], radius: f64::INFINITY, payers: everyone }],
        ceiling: aim.level + aim.slack,
        aim,
        peaks: Vec::new(),
        bids: Default::default(),
        work: 0,
        interrupt,
    };
    space.cells_around(spots).iter().try_for_each(|cell| pass.visit(cell))?;
    let Pass { payers, ceiling, peaks, work, .. } = pass;
    Some(Levelled { multipliers: payers.iter().map(|payer| payer.multiplier).collect(), ceiling, peaks, work })
}

impl Pass<'_> {
    /// Brings a cell under the ceiling.
    fn visit(&mut self, cell: &Cell) -> Option<()> {
        let patch = self.space.patch(cell);
        let (most, payers) = self.most_in(&patch);
        if most <= self.ceiling {
            return Some(());
        }
        if self.visits.len() > MOST_HALVINGS || patch.radius < 2.0 * patch.bulge && patch.radius < 1e-6 {
            self.ceiling = most;
            return Some(());
        }
        if self.interrupt.check().is_some() {
            return None;
        }
        if self.work > self.aim.work {
            self.aim.work += self.aim.work / 4;
            self.ceiling = self.aim.level + SLACK_GROWTH * (self.ceiling - self.aim.level);
        }
        self.visits.push(Visit { centre: patch.centre, radius: patch.radius, payers });
        if self.earnings_at(patch.centre).total > self.aim.level.midpoint(self.ceiling) {
            let peak = self.climb(patch.centre);
            self.lower(peak);
            self.peaks.push(peak);
        }
        cell.quarters().iter().try_for_each(|quarter| self.visit(quarter))?;
        self.visits.pop();
        Some(())
    }

    /// At least what any spot of a patch earns, and everyone who may pay there.
    fn most_in(&mut self, patch: &Patch) -> (f64, Vec<u32>) {
        let (around, mut payers, mut sums) = (&self.visits[self.visits.len() - 1].payers, Vec::new(), [0.0; 4]);
        self.bids.iter_mut().for_each(Vec::clear);
        for &number in around {
            let payer = &self.payers[number as usize];
            let (outward, limit) = (way(payer.spot, patch.centre), payer.reach + patch.radius);
            let square = dot(outward, outward);
            if square > limit * limit {
                continue;
            }
            payers.push(number);
            let line = square.sqrt();
            // For a customer within the patch, the plane at height 0 is nearer than a tangent, which dips below it.
            let gains = if line <= patch.radius / 2.0 {
                [payer.multiplier; 4]
            } else {
                let tangent = self.space.tangent(line, patch.bulge);
                let at_centre = payer.multiplier - payer.weight * (tangent.height - tangent.slope * patch.bulge);
                let steepness = payer.weight * tangent.slope / line;
                patch.corners.map(|corner| at_centre - steepness * dot(outward, corner))
            };
            if self.capacity.is_finite() {
                let paying = self.bids.iter_mut().zip(gains).filter(|&(_, gain)| gain > 0.0);
                paying.for_each(|(bids, gain)| bids.push(Bid { gain, demand: payer.demand }));
            }
            sums.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += gain.max(0.0));
        }
        self.work += (3 * around.len() + 100) as u64 + (8 + self.space.distance_work()) * payers.len() as u64;
        let mut most = 0.0_f64;
        for (bids, sum) in self.bids.iter_mut().zip(sums) {
            // One corner above the ceiling settles that the cell must be quartered.
            if self.capacity.is_finite() && sum > self.ceiling && most <= self.ceiling {
                self.work += BID_WORK * bids.len() as u64;
                most = most.max(Earnings::of(bids, self.capacity).total);
            } else {
                most = most.max(sum);
            }
        }
        (most, payers)
    }

    /// Everyone who pays at a spot, with the gain.
    fn paying_at(&self, spot: Spot) -> impl Iterator<Item = (usize, f64)> {
        let holds = |visit: &&Visit| squared_line(visit.centre, spot) <= visit.radius * visit.radius;
        let around = self.visits.iter().rfind(holds).map_or(&[][..], |visit| &visit.payers);
        around.iter().filter_map(move |&number| {
            let payer = &self.payers[number as usize];
            let square = Some(squared_line(payer.spot, spot)).filter(|&square| square <= payer.reach * payer.reach)?;
            let gain = payer.multiplier - payer.weight * self.space.metric.of_squared_line(square);
            (gain > 0.0).then_some((number as usize, gain))
        })
    }

    fn earnings_at(&mut self, spot: Spot) -> Earnings {
        let mut bids = std::mem::take(&mut self.bids[0]);
        bids.clear();
        bids.extend(self.paying_at(spot).map(|(number, gain)| Bid { gain, demand: self.payers[number].demand }));
        self.work +=
            (6 + self.space.distance_work() + if self.capacity.is_finite() { BID_WORK } else { 0 }) * bids.len() as u64;
        let earnings = Earnings::of(&mut bids, self.capacity);
        self.bids[0] = bids;
        earnings
    }

    /// Moves to the median of those who are served, again and again, which never earns less.
    fn climb(&mut self, mut spot: Spot) -> Spot {
        let least_rise = (self.ceiling - self.aim.level) / 16.0;
        for _ in 0..CLIMBING_STEPS {
            let price = if self.capacity.is_finite() { self.earnings_at(spot).price } else { 0.0 };
            let members = self.served_at(spot, price);
            let (next, rise) = median::approach(self.space, &members, spot, 1);
            (spot, self.work) = (next, self.work + 8 * self.space.distance_work() * members.len() as u64 + 100);
            if rise <= least_rise {
                break;
            }
        }
        spot
    }

    /// Those who bid above the price, and in part those who bid just that.
    fn served_at(&self, spot: Spot, price: f64) -> Vec<Member> {
        let (mut members, mut marginal, mut room) = (Vec::new(), Vec::new(), self.capacity);
        for (payer, gain) in self.paying_at(spot).map(|(number, gain)| (&self.payers[number], gain)) {
            if gain / payer.demand > price {
                members.push(Member { spot: payer.spot, weight: payer.weight });
                room -= payer.demand;
            } else if gain / payer.demand == price {
                marginal.push(payer);
            }
        }
        for payer in marginal {
            members.push(Member { spot: payer.spot, weight: payer.weight * (room / payer.demand).clamp(0.0, 1.0) });
            room -= payer.demand;
        }
        members
    }

    /// Takes a spot's earnings down to the level. It takes first from what is bid above the price of the capacity, since
    /// the customers who find no room then lose nothing.
    fn lower(&mut self, spot: Spot) {
        let Earnings { total, price } = self.earnings_at(spot);
        let (excess, of_capacity) =
            ((total - self.aim.level).max(0.0), if price > 0.0 { price * self.capacity } else { 0.0 });
        let [surplus_kept, price_kept] = match total - of_capacity {
            surplus if surplus > excess => [1.0 - excess / surplus, 1.0],
            _ => [0.0, (self.aim.level / of_capacity).min(1.0)],
        };
        for (number, gain) in self.paying_at(spot).collect::<Vec<_>>() {
            let payer = &mut self.payers[number];
            let surplus = (gain - price * payer.demand).max(0.0);
            let kept = (surplus_kept * surplus + (gain - surplus).min(price_kept * price * payer.demand)).min(gain);
            payer.multiplier = (payer.multiplier - (gain - kept)).max(0.0);
        }
    }
}

//! A k-d tree of sites.
//!
//! It is written here because a search must shrink its own radius, allocate nothing, and bear any number of sites on one
//! spot. Every bound of the solver rests on its missing none, which a property test holds against a plain scan.

use super::metric::{Spot, squared_line};

const LEAF_SITES: usize = 12;

pub(super) struct Index {
    /// A node's sites are a range of these, and its children have the two halves.
    sites: Vec<(Spot, u32)>,
    /// The least and greatest coordinates under each node. The children of node k are 2k and 2k + 1, from 1.
    boxes: Vec<[Spot; 2]>,
}

impl Index {
    pub(super) fn new(mut sites: Vec<(Spot, u32)>) -> Self {
        let mut boxes = vec![[[0.0; 3]; 2]; 2 * sites.len().div_ceil(LEAF_SITES).next_power_of_two()];
        build(&mut sites, 1, &mut boxes);
        Self { sites, boxes }
    }

    /// Calls `found` with each site whose squared line to `spot` is at most `limit`, and with that square. What it
    /// returns is the limit from then on.
    #[inline]
    pub(super) fn search(&self, spot: Spot, mut limit: f64, mut found: impl FnMut(u32, f64) -> f64) {
        self.search_node(1, &self.sites, spot, &mut limit, &mut found);
    }

    fn search_node(
        &self,
        node: usize,
        sites: &[(Spot, u32)],
        spot: Spot,
        limit: &mut f64,
        found: &mut impl FnMut(u32, f64) -> f64,
    ) {
        if sites.len() <= LEAF_SITES {
            for &(other, site) in sites {
                let square = squared_line(other, spot);
                if square <= *limit {
                    *limit = found(site, square);
                }
            }
            return;
        }
        let (low, high) = sites.split_at(sites.len() / 2);
        let child = |node: usize, sites| (self.squared_gap(node, spot), node, sites);
        let (one, other) = (child(2 * node, low), child(2 * node + 1, high));
        for (gap, node, sites) in if one.0 <= other.0 { [one, other] } else { [other, one] } {
            if gap <= *limit {
                self.search_node(node, sites, spot, limit, found);
            }
        }
    }

    /// The squared line to the nearest point of a node's box. Rounding keeps order, so no site inside has a smaller one.
    #[inline(always)]
    fn squared_gap(&self, node: usize, spot: Spot) -> f64 {
        let [least, most] = self.boxes[node];
        let within = |axis: usize| {
            let raised = if spot[axis] < least[axis] { least[axis] } else { spot[axis] };
            if raised > most[axis] { most[axis] } else { raised }
        };
        squared_line([within(0), within(1), within(2)], spot)
    }
}

fn build(sites: &mut [(Spot, u32)], node: usize, boxes: &mut [[Spot; 2]]) {
    let (mut least, mut most) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for (spot, _) in sites.iter() {
        (0..3).for_each(|axis| (least[axis], most[axis]) = (least[axis].min(spot[axis]), most[axis].max(spot[axis])));
    }
    boxes[node] = [least, most];
    if sites.len() > LEAF_SITES {
        let (axis, half) = (widest_axis(std::array::from_fn(|axis| most[axis] - least[axis])), sites.len() / 2);
        sites
            .select_nth_unstable_by(half, |one, other| one.0[axis].total_cmp(&other.0[axis]).then(one.1.cmp(&other.1)));
        let (low, high) = sites.split_at_mut(half);
        build(low, 2 * node, boxes);
        build(high, 2 * node + 1, boxes);
    }
}

pub(super) fn widest_axis(widths: [f64; 3]) -> usize {
    (1..3).fold(0, |widest, axis| if widths[axis] > widths[widest] { axis } else { widest })
}

//! The range of costs that matters for one customer.

use uflp_core::{Model, Reach, SiteRule, Subset};

use super::{Rank, Site};

/// A list must leave a rank for its closing entry, and one for the sites that it lacks.
const LONGEST_LIST: usize = Rank::MAX as usize - 2;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct CostRange {
    /// The cheapest cost at a site that may open, or unserved.
    pub(super) floor: f64,
    /// The dearest finite one, or the ceiling if that is less.
    pub(super) dearest: f64,
    /// Some optimal plan serves the customer for no more than this, unless the list is cut short. Infinite if nothing
    /// guarantees service.
    pub(super) ceiling: f64,
    pub(super) fallback: Option<Site>,
    /// How many sites cost less than the ceiling.
    pub(super) listed: u32,
    /// Whether the floor and every listed cost is a whole number.
    pub(super) is_whole: bool,
    /// Whether the ceiling is only the least that the sites beyond the list cost.
    pub(super) is_cut: bool,
    /// Whether the list has every site that can serve the customer.
    pub(super) is_complete: bool,
}

/// Finds each customer's sites and costs.
pub(super) struct Rows<'a> {
    model: &'a Model,
    allowed: Subset<'a>,
    allowed_count: usize,
    /// What it costs at most to make sure that each site is open.
    opening: Vec<f64>,
    /// Whether some site is sure to be open, and to have room.
    is_any_site_enough: bool,
    /// No customer needs a ceiling further than this above its floor.
    max_excess: f64,
    /// For each customer, the length beyond which it lists no site. Empty if no list is cut short.
    horizons: &'a [f64],
}

impl<'a> Rows<'a> {
    /// Only if the problem `is_plain` does one open site make sure that a customer is served.
    pub(super) fn new(model: &'a Model, is_plain: bool, max_excess: f64, horizons: &'a [f64]) -> Self {
        let allowed = model.allowed_sites();
        let may_always_open = model.opening_rules().may_always_open();
        let opening = model.site_rules().iter().zip(model.fixed_costs()).map(|(rule, cost)| match rule {
            _ if !is_plain => f64::INFINITY,
            SiteRule::Required => 0.0,
            SiteRule::Free if may_always_open => cost.max(0.0),
            _ => f64::INFINITY,
        });
        Self {
            model,
            allowed: model.pairs().among(&allowed),
            allowed_count: allowed.open_count(),
            opening: opening.collect(),
            is_any_site_enough: is_plain && model.min_open() > 0,
            max_excess,
            horizons,
        }
    }

    /// Fills `row` with the customer's sites, and their costs in place of lengths. Returns the least that any other
    /// site may cost.
    #[inline(always)]
    pub(super) fn fill(&self, customer: usize, row: &mut Reach) -> f64 {
        let (weight, longest) = (self.model.weight(customer), self.model.max_distance());
        let mut horizon = self.horizons.get(customer).map_or(longest, |horizon| horizon.min(longest));
        self.allowed.within(customer, horizon, row);
        let mut is_cut = horizon < longest && row.sites.len() < self.allowed_count;
        if row.sites.len() > LONGEST_LIST {
            horizon = *row.lengths.clone().select_nth_unstable_by(LONGEST_LIST, f64::total_cmp).1;
            row.keep_within(horizon.next_down());
            is_cut = true;
        }
        if weight != 1.0 {
            row.lengths.iter_mut().for_each(|length| *length *= weight);
        }
        if is_cut { weight * horizon } else { f64::INFINITY }
    }

    #[inline(always)]
    pub(super) fn range(&self, customer: usize, row: &mut Reach) -> CostRange {
        let beyond = self.fill(customer, row);
        let (costs, unserved) = (&row.lengths[..], self.model.service_cost(customer, None));
        let (floor, highest) = (least(costs, |cost| cost).min(unserved).min(beyond), -least(costs, |cost| -cost));
        let worst = if self.is_any_site_enough && costs.len() == self.allowed_count { highest } else { f64::INFINITY };
        let (mut by_opening, mut fallback) = (f64::INFINITY, 0);
        for (&cost, &site) in costs.iter().zip(&row.sites) {
            let with_opening = cost + self.opening[site as usize];
            if with_opening <= by_opening && (with_opening < by_opening || site < fallback) {
                (by_opening, fallback) = (with_opening, site);
            }
        }
        let without_opening = worst.min(unserved);
        let uncut = without_opening.min(by_opening).min(floor + self.max_excess);
        let ceiling = uncut.min(beyond);
        let (mut listed, mut is_whole) = (0, floor == floor.floor());
        for &cost in costs {
            listed += u32::from(cost < ceiling);
            is_whole &= (cost >= ceiling) | (cost == cost.floor());
        }
        CostRange {
            floor,
            dearest: if ceiling.is_finite() { ceiling } else { highest },
            ceiling,
            fallback: (by_opening < without_opening && by_opening == ceiling).then_some(fallback),
            listed,
            is_whole,
            is_cut: beyond < uncut,
            is_complete: listed as usize == costs.len() && beyond == f64::INFINITY,
        }
    }
}

/// The least of `key` over a row, in lanes so that it vectorises.
#[inline(always)]
fn least(row: &[f64], key: impl Fn(f64) -> f64) -> f64 {
    let lesser = |least: f64, value: f64| if value < least { value } else { least };
    let (blocks, rest) = row.as_chunks::<8>();
    let mut lanes = [f64::INFINITY; 8];
    for block in blocks {
        for lane in 0..8 {
            lanes[lane] = lesser(lanes[lane], key(block[lane]));
        }
    }
    lanes.into_iter().chain(rest.iter().map(|&value| key(value))).fold(f64::INFINITY, lesser)
}

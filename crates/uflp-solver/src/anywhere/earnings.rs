//! What a site earns from the customers' multipliers, and the Lagrangian bound that follows from all sites' earnings.

use uflp_core::{CountRange, Model, Reach, SiteRule};

use crate::bound::RowDuals;

/// What a customer would pay a site above the service cost, and the room that it takes.
#[derive(Clone, Copy)]
pub(super) struct Bid {
    pub(super) gain: f64,
    pub(super) demand: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Earnings {
    pub(super) total: f64,
    /// The dual of a unit of capacity. A customer whose bid is below this for each unit is not served.
    pub(super) price: f64,
}

impl Earnings {
    /// The fractional knapsack over bids whose gains are positive, which it reorders. The total is summed from the dual,
    /// so no choice of customers earns more even if rounding has misplaced the price.
    pub(super) fn of(bids: &mut [Bid], capacity: f64) -> Self {
        let price = if capacity.is_finite() { critical_price(bids, capacity) } else { 0.0 };
        let surplus: f64 = bids.iter().map(|bid| (bid.gain - price * bid.demand).max(0.0)).sum();
        Self { total: if price > 0.0 { price * capacity + surplus } else { surplus }, price }
    }
}

/// The gain for each unit of the best bid that does not fit whole, or 0 if all do.
fn critical_price(mut bids: &mut [Bid], mut room: f64) -> f64 {
    let demand_of = |bids: &[Bid]| bids.iter().map(|bid| bid.demand).sum::<f64>();
    let (rate, mut price) = (|bid: &Bid| bid.gain / bid.demand, 0.0);
    if demand_of(bids) <= room {
        return price;
    }
    while !bids.is_empty() {
        let (better, middle, worse) =
            bids.select_nth_unstable_by(bids.len() / 2, |one, other| rate(other).total_cmp(&rate(one)));
        let taken = demand_of(better) + middle.demand;
        if taken > room {
            (price, bids) = (rate(middle).min(f64::MAX), better);
        } else {
            (room, bids) = (room - taken, worse);
        }
    }
    price
}

/// What each of a model's sites earns.
pub(super) fn of_sites(model: &Model, multipliers: &[f64]) -> Vec<f64> {
    let (sites, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    let (mut totals, mut bids) = (vec![0.0; model.sites()], vec![Vec::new(); model.sites()]);
    for (customer, &multiplier) in multipliers.iter().enumerate().filter(|&(_, &multiplier)| multiplier > 0.0) {
        let (weight, demand) = (model.weight(customer), model.demand(customer));
        sites.within(customer, (multiplier / weight * (1.0 + 1e-9)).min(f64::MAX), &mut row);
        for (site, gain) in row.iter().map(|(site, length)| (site, multiplier - weight * length)) {
            match model.capacity(site) {
                _ if gain <= 0.0 => {}
                f64::INFINITY => totals[site] += gain,
                _ => bids[site].push(Bid { gain, demand }),
            }
        }
    }
    let total = |site: usize| totals[site] + Earnings::of(&mut bids[site], model.capacity(site)).total;
    (0..model.sites()).map(total).collect()
}

/// The choice of sites that is left once the customers' rows and the rules' are dualised.
pub(super) struct Choice {
    /// Each site's fixed cost and what the rows charge it.
    pub(super) costs: Vec<f64>,
    /// What the multipliers and the rows' limits add to the bound.
    constant: f64,
    /// The sum of the sizes of its terms, and their number.
    size: f64,
    terms: usize,
}

pub(super) struct Chosen {
    /// No plan costs less, whatever is rounded.
    pub(super) bound: f64,
    /// The reduced cost that divides the open sites from the closed ones.
    pub(super) threshold: f64,
}

impl Choice {
    pub(super) fn new(model: &Model, multipliers: &[f64], row_duals: &RowDuals) -> Self {
        let (mut costs, offered) = (model.fixed_costs().to_vec(), multipliers.iter().sum::<f64>());
        let (mut constant, mut size) = (offered, offered);
        for (row, &dual) in model.opening_rules().rows().iter().zip(row_duals.of_rows()) {
            let (lower, upper) = row.limits().into_inner();
            let worth = dual * if dual > 0.0 { upper } else { lower } as f64;
            (constant, size) = (constant - worth, size + worth.abs());
            row.terms().iter().for_each(|&(site, coefficient)| costs[site] += dual * coefficient as f64);
        }
        Self { costs, constant, size, terms: multipliers.len() }
    }

    /// Opens the best of the model's sites, of which the last may open `copies` times.
    pub(super) fn best(&self, model: &Model, earnings: &[f64], counts: CountRange, copies: usize) -> Chosen {
        let (rules, last) = (model.opening_rules(), model.sites() - 1);
        let reduced = |site: usize| self.costs[site] - earnings[site];
        let required: Vec<usize> = rules.sites_with(SiteRule::Required).collect();
        let mut free: Vec<usize> = rules.sites_with(SiteRule::Free).filter(|&site| site != last).collect();
        free.extend(std::iter::repeat_n(last, copies));
        free.sort_by(|&one, &other| reduced(one).total_cmp(&reduced(other)));
        let paying = free.partition_point(|&site| reduced(site) < 0.0);
        let counts = counts.beyond(required.len());
        let count = paying.max(counts.fewest).min(counts.most).min(free.len());
        let open = || required.iter().chain(&free[..count]).copied();
        let size = self.size + open().map(|site| self.costs[site].abs() + earnings[site]).sum::<f64>();
        let rounding = f64::EPSILON * (self.terms + required.len() + count + 16) as f64 * size;
        let marginal = free.get(count.saturating_sub(1)).filter(|_| count != paying);
        Chosen {
            bound: self.constant + open().map(reduced).sum::<f64>() - rounding,
            threshold: marginal.map_or(0.0, |&site| reduced(site)),
        }
    }
}

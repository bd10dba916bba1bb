//! The bound for maximal covering by several sites, where a customer pays a penalty unless `k` of its sites open.
//!
//! The usual row, that the open sites add up to `k` times the customer's cover, gives a single site a `k`-th of the
//! credit. Here no site counts for more than the cover itself, which is the convex hull for one customer and about
//! halves the gap on maps. It takes a multiplier for each pair: a site earns its own, and the customer pays its `k` least
//! together, or its penalty if that is less.
//!
//! The multipliers move as in the [proximal method](super::proximal), one customer's at a time. That only steers: the
//! bound is added up in whole numbers.

use tsa_engine::Interrupt;

use super::choice::choose;
use super::line_search::{clip, dual_change};
use super::node::{NO_PLAN, Node};
use super::pace::Pace;
use super::parameters::multicover::{NEWTON_STEPS, NEWTON_TOLERANCE, PERIOD};
use super::rows::PricedRows;
use super::subgradient::Estimate;
use crate::scaled::{ScaledCosts, Value};

/// A customer whose cover the free sites decide.
struct Customer {
    entries: std::ops::Range<usize>,
    /// How many of them must open.
    need: usize,
    penalty: Value,
}

/// Sites are known by their index among the node's free ones.
pub(crate) struct Multicover<'a> {
    scaled: &'a ScaledCosts<'a>,
    times: usize,
    customers: Vec<Customer>,
    /// For each entry: its site, its position in the scaled costs' lists, and its multiplier.
    indices: Vec<u32>,
    positions: Vec<u32>,
    multipliers: Vec<f64>,
    /// The fixed costs of the open sites, and the penalties of the customers who cannot be covered any more.
    settled: Value,
    rows: PricedRows,
    fixed: Vec<Value>,
    usage: Vec<f64>,
    pulls: Vec<f64>,
    /// One customer's sites' pulls, were it to pay them nothing.
    unpaid: Vec<f64>,
    reduced: Vec<Value>,
    prices: Vec<Value>,
    chosen: Vec<u32>,
}

impl<'a> Multicover<'a> {
    pub(crate) fn new(scaled: &'a ScaledCosts<'a>, times: usize) -> Self {
        Self {
            scaled,
            times,
            customers: Vec::new(),
            indices: Vec::new(),
            positions: Vec::new(),
            multipliers: Vec::new(),
            settled: 0,
            rows: PricedRows::default(),
            fixed: Vec::new(),
            usage: Vec::new(),
            pulls: Vec::new(),
            unpaid: Vec::new(),
            reduced: Vec::new(),
            prices: Vec::new(),
            chosen: Vec::new(),
        }
    }

    /// Raises the bound of a node towards `cutoff`, leaves the node its latest multipliers and usage, and writes what
    /// it found into `estimate`.
    pub(crate) fn raise_bound(
        &mut self,
        node: &mut Node,
        estimate: &mut Estimate,
        cutoff: Value,
        pace: &mut Pace,
        interrupt: &Interrupt,
    ) {
        self.enter(node);
        (estimate.bound, estimate.work) = (Value::MIN, 4 * self.scaled.sites.len() as u64);
        let (mut worth, mut stalls) = (self.price(estimate), 0);
        for period in 0..pace.sweeps.div_ceil(PERIOD) {
            if estimate.bound >= cutoff || stalls == 2 || period > 0 && interrupt.check().is_some() {
                break;
            }
            let before = estimate.bound;
            self.sweep(pace.stiffness * worth);
            pace.stiffness = pace.softened();
            worth = self.price(estimate);
            let is_slow = ((estimate.bound - before) as f64) < pace.stall * (cutoff - estimate.bound) as f64;
            stalls = if is_slow { stalls + 1 } else { 0 };
            estimate.work +=
                u64::from(PERIOD + 1) * (8 * self.indices.len() + 8 * (self.usage.len() + self.rows.size())) as u64;
        }
        if self.rows.are_contradictory() {
            estimate.bound = NO_PLAN;
        }
        estimate.usage.clear();
        estimate.usage.extend(self.usage.iter().map(|&usage| usage as f32));
        if estimate.bound < cutoff {
            let (mut multipliers, mut usage) = (vec![0.0; node.multipliers.len()], vec![0.0; node.usage.len()]);
            self.positions.iter().zip(&self.multipliers).for_each(|(&at, &it)| multipliers[at as usize] = it);
            estimate.usage_of(node).for_each(|(site, used)| usage[site as usize] = used);
            (node.multipliers, node.usage, node.row_duals) = (multipliers.into(), usage.into(), self.rows.latest());
        }
    }

    /// The last node's usage rounded to free sites, by their indices, and the value of that plan.
    pub(crate) fn rounded_plan(&mut self) -> (&[u32], Value) {
        self.reduced.clear();
        self.reduced.extend(self.usage.iter().map(|usage| ((0.5 - usage) * 1e9) as Value));
        choose(&self.reduced, self.rows.counts, &mut self.chosen);
        let mut is_open = vec![false; self.usage.len()];
        self.chosen.iter().for_each(|&index| is_open[index as usize] = true);
        let is_uncovered = |customer: &&Customer| {
            self.indices[customer.entries.clone()].iter().filter(|&&index| is_open[index as usize]).count()
                < customer.need
        };
        let penalties: Value = self.customers.iter().filter(is_uncovered).map(|customer| customer.penalty).sum();
        let fixed: Value = self.chosen.iter().map(|&index| self.fixed[index as usize]).sum();
        (&self.chosen, self.settled + fixed + penalties)
    }

    fn enter(&mut self, node: &Node) {
        let scaled = self.scaled;
        let (is_open, mut index_of) = (scaled.open_flags(&node.open), vec![None; scaled.site_count()]);
        node.free.iter().zip(0..).for_each(|(&site, index)| index_of[site as usize] = Some(index));
        self.rows.enter(&scaled.rules, &node.open, &node.free, node.free_counts(), &node.row_duals);
        self.settled = node.open.iter().map(|&site| scaled.fixed[site as usize]).sum();
        self.fixed = node.free.iter().map(|&site| scaled.fixed[site as usize]).collect();
        self.usage = node.free.iter().map(|&site| f64::from(node.usage[site as usize])).collect();
        self.customers.clear();
        self.indices.clear();
        self.positions.clear();
        for (customer, &[first, next]) in scaled.starts.array_windows().enumerate() {
            let (start, mut open) = (self.indices.len(), 0);
            for (position, &site) in (first as u32..).zip(&scaled.sites[first..next - 1]) {
                open += usize::from(is_open[site as usize]);
                if let Some(index) = index_of[site as usize] {
                    self.indices.push(index);
                    self.positions.push(position);
                }
            }
            let (entries, need) = (start..self.indices.len(), self.times.saturating_sub(open));
            if (1..=entries.len().min(self.rows.counts.most)).contains(&need) {
                self.customers.push(Customer { entries, need, penalty: scaled.ceiling(customer) });
            } else {
                self.settled += if need > 0 { scaled.ceiling(customer) } else { 0 };
                self.indices.truncate(start);
                self.positions.truncate(start);
            }
        }
        self.multipliers.clear();
        self.multipliers.extend(self.positions.iter().map(|&position| node.multipliers[position as usize]));
    }

    /// Works out the bound at the present multipliers, and keeps it in `estimate` if it is the best. Returns about what an
    /// open site earns, which is the scale of the stiffness.
    fn price(&mut self, estimate: &mut Estimate) -> f64 {
        self.reduced.clone_from(&self.fixed);
        let (mut sum, mut penalties) = (i128::from(self.settled), 0);
        for Customer { entries, need, penalty } in &self.customers {
            self.prices.clear();
            self.prices.extend(self.multipliers[entries.clone()].iter().map(|&it| (it as Value).clamp(0, *penalty)));
            for (&index, &price) in self.indices[entries.clone()].iter().zip(&self.prices) {
                self.reduced[index as usize] -= price;
            }
            let mut paid = 0;
            for _ in 0..*need {
                let least = self.prices.iter_mut().min().expect("a customer has the sites that it needs");
                paid += std::mem::replace(least, Value::MAX);
            }
            (sum, penalties) = (sum + i128::from(paid.min(*penalty)), penalties + penalty);
        }
        let earned =
            self.fixed.iter().zip(&self.reduced).zip(&self.usage).map(|((fixed, it), y)| (fixed - it) as f64 * y);
        let (earned, count) = (earned.sum::<f64>(), self.usage.iter().sum::<f64>().max(1.0));
        sum += self.rows.add_present_charges(&mut self.reduced);
        let threshold = choose(&self.reduced, self.rows.counts, &mut self.chosen);
        sum += self.chosen.iter().map(|&index| i128::from(self.reduced[index as usize])).sum::<i128>();
        // Every plan's value lies between these ends, so a bound beyond either says no more.
        let bound = sum.clamp((Value::MIN / 4).into(), NO_PLAN.into()) as Value;
        if bound > estimate.bound {
            estimate.bound = bound;
            estimate.reduced_costs.clear();
            estimate.reduced_costs.extend(self.reduced.iter().map(|reduced| reduced - threshold));
        }
        (earned / count).max(penalties as f64 / self.usage.len().max(1) as f64).max(1.0)
    }

    /// A period of sweeps, from the reduced costs that [`price`](Self::price) has left.
    fn sweep(&mut self, stiffness: f64) {
        let softness = 1.0 / stiffness;
        let pull = |(usage, &reduced): (&f64, &Value)| usage - (reduced as f64 + self.rows.count_dual()) * softness;
        self.pulls = self.usage.iter().zip(&self.reduced).map(pull).collect();
        for _ in 0..PERIOD {
            for Customer { entries, need, penalty } in &self.customers {
                let (indices, multipliers) = (&self.indices[entries.clone()], &mut self.multipliers[entries.clone()]);
                for (&index, multiplier) in indices.iter().zip(&*multipliers) {
                    self.pulls[index as usize] -= multiplier * softness;
                }
                self.unpaid.clear();
                self.unpaid.extend(indices.iter().map(|&index| self.pulls[index as usize]));
                let (price, cover) = settle(&mut self.unpaid, *need, *penalty as f64 * softness);
                for (&index, multiplier) in indices.iter().zip(multipliers) {
                    let pull = &mut self.pulls[index as usize];
                    let paid = (cover - *pull).min(price).max(0.0);
                    (*pull, *multiplier) = (*pull + paid, paid * stiffness);
                }
            }
            self.rows.settle_duals(&mut self.pulls, stiffness);
            let counts = self.rows.counts.fewest as f64..=self.rows.counts.most as f64;
            let change = dual_change(self.pulls.iter().map(|&pull| (pull, 1.0)), self.rows.duals[0] * softness, counts);
            self.rows.duals[0] += change * stiffness;
            for (pull, usage) in self.pulls.iter_mut().zip(&mut self.usage) {
                let moved = clip(*pull - change);
                (*pull, *usage) = (*pull - change + moved - *usage, moved);
            }
        }
    }
}

/// One customer's step, in units of the stiffness. Returns its price and its cover: it pays each site that price, but no
/// more than lifts the site's pull to the cover. The price is the highest at which the cover is at most 1 and the `need`
/// least payments are at most the penalty. `pulls` is left in any order.
#[inline]
fn settle(pulls: &mut [f64], need: usize, penalty: f64) -> (f64, f64) {
    // The first `capped` sites, which have the highest pulls, count for just the cover, and the others supply the rest.
    let mut capped = 0;
    loop {
        let (highest, others) = pulls.split_at(capped);
        let rest = (need - capped) as f64;
        let (mut price, mut cover) = (penalty / rest, 0.0);
        // Both the cover and the payments are convex in the price, so Newton's steps come down on it from above.
        for _ in 0..NEWTON_STEPS {
            let (mut supply, mut suppliers) = (0.0, 0.0);
            for pull in others {
                let share = pull + price;
                (supply, suppliers) = if share > 0.0 { (supply + share, suppliers + 1.0) } else { (supply, suppliers) };
            }
            cover = supply / rest;
            let (mut paid, mut slope) = (rest * price, rest);
            for pull in highest.iter().filter(|&&pull| pull < cover) {
                (paid, slope) = (paid + cover - pull, slope + suppliers / rest);
            }
            let fall =
                ((paid - penalty) / slope).max(if cover > 1.0 { (supply - rest) / suppliers } else { 0.0 }).min(price);
            if fall <= NEWTON_TOLERANCE {
                break;
            }
            price -= fall;
        }
        let cover = cover.min(1.0);
        if capped + 1 == need {
            return (price, cover);
        }
        let next = (capped..pulls.len()).reduce(|best, next| if pulls[next] > pulls[best] { next } else { best });
        let next = next.expect("a customer has the sites that it needs");
        if pulls[next] + price <= cover {
            return (price, cover);
        }
        pulls.swap(capped, next);
        capped += 1;
    }
}

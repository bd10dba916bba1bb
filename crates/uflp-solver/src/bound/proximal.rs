//! The precise bound without capacities: the proximal method of multipliers, or augmented Lagrangian method, applied to
//! the dual of the linear relaxation by coordinate ascent.
//!
//! It bounds the root, the dives, the regions, and every node that the [coarse bound](super::coarse) does not.
//!
//! Beside the multipliers it keeps the relaxation's primal solution, a usage `y` of each site. The stiffness is the
//! weight of the proximal term, and a site of reduced cost `r` is pulled to `y - r / stiffness`, clipped to between 0
//! and 1. A sweep sets each customer's multiplier so that the pulls of the sites that it pays add up to 1, then each
//! [row's](super::rows) dual so that the pulls keep that row, and then takes the pulls for the new usage. At a fixed
//! point both the primal and the dual are optimal. On maps that takes about a hundred sweeps, where subgradient steps
//! never converge.
//!
//! All this only steers. The lower bound is that of the best multipliers, rounded to whole numbers and added up
//! exactly.

use std::borrow::Cow;
use std::sync::Arc;

use tsa_engine::Interrupt;

use super::choice::choose;
use super::line_search::{self, LineSearch};
use super::node::{NO_PLAN, Node};
use super::pace::Pace;
use super::parameters::proximal::{
    BOOST_GROWTH, MAX_BOOST, MAX_BOOSTED_MOVE, PERIOD, REST_SHARE, RESTART_PERIODS, RESTS, SPARE_ENTRIES, SPARE_TENTHS,
};
use super::rows::PricedRows;
use super::subgradient::Estimate;
use crate::certificate::Steps;
use crate::heuristic::Heuristic;
use crate::scaled::{ScaledCosts, Site, Value};

const CLOSED: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;

/// A customer who can reach a free site.
#[derive(Clone, Copy)]
struct Customer {
    number: u32,
    /// In how many visits in a row its multiplier has not moved.
    rests: u8,
    /// Where its entries end. They start where those of the one before end.
    end: usize,
    multiplier: f64,
    best: f64,
    /// The sum of its multipliers since the last restart.
    sum: f64,
    /// The multiplier is capped at the first value that the entries leave out, so that no unlisted site earns anything.
    limit: f64,
}

impl Customer {
    /// Its best multiplier as a whole number. A limit is whole, so rounding does not pass it.
    fn price(&self) -> Value {
        (self.best.min(self.limit) + 0.5) as Value
    }
}

/// Sums since the last restart, with a term for each period.
#[derive(Default)]
struct Sums {
    usage: Vec<f64>,
    row_duals: Vec<f64>,
    terms: u32,
}

/// Sites are known by their index among the node's free ones.
pub(crate) struct Proximal<'a> {
    scaled: &'a ScaledCosts<'a>,
    /// For each site, its index, `OPEN` or `CLOSED`.
    indices: Vec<u32>,
    customers: Vec<Customer>,
    entry_indices: Vec<u32>,
    entry_values: Vec<f64>,
    /// The multipliers of all customers, those at their limit included.
    multipliers: Vec<f64>,
    /// The fixed costs of the open sites, and the values of the customers who can reach no free one.
    settled: Value,
    rows: PricedRows,
    fixed: Vec<f64>,
    /// With what the rows after the count charge.
    reduced: Vec<f64>,
    usage: Vec<f64>,
    pulls: Vec<f64>,
    sums: Sums,
    line_search: LineSearch,
    sorted: Vec<f64>,
    work: u64,
}

impl<'a> Proximal<'a> {
    pub(crate) fn new(scaled: &'a ScaledCosts<'a>) -> Self {
        Self {
            scaled,
            indices: vec![CLOSED; scaled.site_count() + 1],
            customers: Vec::new(),
            entry_indices: Vec::new(),
            entry_values: Vec::new(),
            multipliers: vec![0.0; scaled.customer_count()],
            settled: 0,
            rows: PricedRows::default(),
            fixed: Vec::new(),
            reduced: Vec::new(),
            usage: Vec::new(),
            pulls: Vec::new(),
            sums: Sums::default(),
            line_search: LineSearch::default(),
            sorted: Vec::new(),
            work: 0,
        }
    }

    /// How many pairs the last node had within reach.
    pub(crate) fn entries(&self) -> usize {
        self.entry_values.len()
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
        self.run(cutoff, pace, interrupt);
        self.price_exactly(&node.free, estimate);
        if self.rows.are_contradictory() {
            estimate.bound = NO_PLAN;
        }
        if estimate.bound < cutoff {
            self.leave(node);
        }
        estimate.work = std::mem::take(&mut self.work);
    }

    /// Writes down what the last node's bound rests on.
    pub(crate) fn record(&self, steps: &mut Steps) {
        if let Some(ray) = self.rows.contradicting_ray() {
            return steps.ray(&ray);
        }
        // Those who can reach no free site are at their limit.
        let mut prices: Vec<Value> = self.multipliers.iter().map(|&limit| limit as Value).collect();
        self.customers.iter().for_each(|customer| prices[customer.number as usize] = customer.price());
        steps.multipliers(&prices, &self.rows.best());
    }

    /// Moves a node's multipliers from the boundary of the optimal ones into their interior, so that as many as
    /// possible of the sites with an integral usage have a reduced cost at least `margin` away from 0. For that it
    /// solves the relaxation with the open sites dearer and the closed ones cheaper by the margin. Returns the work.
    pub(crate) fn widen_margins(&mut self, node: &mut Node, margin: f64, mut pace: Pace, interrupt: &Interrupt) -> u64 {
        self.enter(node);
        for ((fixed, reduced), &usage) in self.fixed.iter_mut().zip(&mut self.reduced).zip(&self.usage) {
            let shift = if is_fractional(usage as f32) { 0.0 } else { margin.copysign(usage - 0.5) };
            (*fixed, *reduced) = (*fixed + shift, *reduced + shift);
        }
        self.run(Value::MAX, &mut pace, interrupt);
        self.leave(node);
        std::mem::take(&mut self.work)
    }

    /// What a site that the last node's relaxation opens earns, on average.
    pub(crate) fn site_worth(&self) -> f64 {
        let (mut count, mut earned, mut charged) = (0.0, 0.0, 0.0);
        let (mut costs, count_dual) = (Cow::from(&self.fixed), self.rows.count_dual());
        if self.rows.size() > 0 {
            self.rows.add_charges(costs.to_mut());
        }
        for ((usage, fixed), reduced) in self.usage.iter().zip(&*costs).zip(&self.reduced) {
            count += usage;
            earned += usage * (fixed - reduced);
            charged += usage * (fixed + count_dual);
        }
        // With no site in use, it is what the best of them would have to earn.
        let cheapest = || costs.iter().fold(f64::MAX, |least, fixed| least.min((fixed + count_dual).abs()));
        // A site may also open for its subsidy alone, against the rows.
        let subsidy = |(usage, fixed): (&f64, &f64)| usage * (-fixed).max(0.0);
        let subsidies: f64 = self.usage.iter().zip(&self.fixed).map(subsidy).sum();
        if count > 0.01 { earned.max(charged).max(subsidies) / count } else { cheapest() }
    }

    /// The last node's usage rounded to a set of free sites, if as a plan they may be below `cutoff`.
    pub(crate) fn rounded_plan(&mut self, free: &[Site], cutoff: Value) -> Option<Vec<Site>> {
        let wanted: Vec<Value> = self.usage.iter().map(|usage| ((0.5 - usage) * 1e9) as Value).collect();
        let mut chosen = Vec::new();
        choose(&wanted, self.rows.counts, &mut chosen);
        let mut is_open = vec![false; free.len()];
        chosen.iter().for_each(|&index| is_open[index as usize] = true);
        let mut value = self.settled as f64 + chosen.iter().map(|&index| self.fixed[index as usize]).sum::<f64>();
        for (customer, indices, values) in self.lists() {
            value +=
                indices.iter().position(|&index| is_open[index as usize]).map_or(customer.limit, |rank| values[rank]);
        }
        (value < cutoff as f64).then(|| chosen.iter().map(|&index| free[index as usize]).collect())
    }

    fn lists(&self) -> impl Iterator<Item = (&Customer, &[u32], &[f64])> {
        let mut start = 0;
        self.customers.iter().map(move |customer| {
            let entries = std::mem::replace(&mut start, customer.end)..customer.end;
            (customer, &self.entry_indices[entries.clone()], &self.entry_values[entries])
        })
    }

    fn enter(&mut self, node: &Node) {
        let (scaled, count) = (self.scaled, self.scaled.customer_count());
        self.indices.fill(CLOSED);
        self.indices[scaled.site_count()] = OPEN;
        node.open.iter().for_each(|&site| self.indices[site as usize] = OPEN);
        node.free.iter().zip(0..).for_each(|(&site, index)| self.indices[site as usize] = index);
        self.rows.enter(&scaled.rules, &node.open, &node.free, node.free_counts(), &node.row_duals);
        self.settled = node.open.iter().map(|&site| scaled.fixed[site as usize]).sum();
        self.fixed.clear();
        self.fixed.extend(node.free.iter().map(|&site| scaled.fixed[site as usize] as f64));
        self.reduced.clone_from(&self.fixed);
        self.rows.add_charges(&mut self.reduced);
        self.usage.clear();
        self.usage.extend(node.free.iter().map(|&site| f64::from(node.usage[site as usize])));
        self.pulls.resize(node.free.len(), 0.0);
        self.customers.clear();
        self.entry_indices.clear();
        self.entry_values.clear();
        // Neighbours often follow one another in the input, and sweeps that take them in turn settle slowly.
        let (stride, mut customer) = (golden_stride(count), 0);
        for _ in 0..count {
            self.list_customer(customer, node.multipliers[customer]);
            customer = if customer + stride >= count { customer + stride - count } else { customer + stride };
        }
        self.work += (3 * self.entry_values.len() + 20 * count + scaled.site_count() + 10 * self.rows.size()) as u64;
    }

    fn list_customer(&mut self, number: usize, multiplier: f64) {
        let (sites, values) = self.scaled.list(number);
        let (start, mut headroom) = (self.entry_values.len(), 10 * SPARE_ENTRIES);
        let (mut lowest, mut limit) = (f64::INFINITY, 0.0);
        for (&site, &value) in sites.iter().zip(values) {
            self.work += 1;
            let index = self.indices[site as usize];
            if index == CLOSED {
                continue;
            }
            limit = value as f64;
            lowest = if limit < lowest { limit } else { lowest };
            headroom += if limit <= multiplier || limit == lowest { SPARE_TENTHS } else { -10 };
            if index == OPEN || headroom < 0 {
                break;
            }
            self.entry_indices.push(index);
            self.entry_values.push(limit);
        }
        let end = start + self.entry_values[start..].partition_point(|&value| value < limit);
        self.entry_indices.truncate(end);
        self.entry_values.truncate(end);
        // Raising a multiplier to its customer's lowest value adds to the bound, and no site earns from it.
        let multiplier = multiplier.max(lowest).min(limit);
        self.multipliers[number] = multiplier;
        if end == start {
            self.settled += limit as Value;
            return;
        }
        for (&index, &value) in self.entry_indices[start..].iter().zip(&self.entry_values[start..]) {
            if value >= multiplier {
                break;
            }
            self.reduced[index as usize] -= multiplier - value;
        }
        self.customers.push(Customer {
            number: number as u32,
            rests: 0,
            end,
            multiplier,
            best: multiplier,
            sum: 0.0,
            limit,
        });
    }

    pub(crate) fn leave(&mut self, node: &mut Node) {
        self.customers.iter().for_each(|customer| self.multipliers[customer.number as usize] = customer.multiplier);
        let mut usage = vec![0.0; self.scaled.site_count()];
        node.open.iter().for_each(|&site| usage[site as usize] = 1.0);
        node.free.iter().zip(&self.usage).for_each(|(&site, &used)| usage[site as usize] = used as f32);
        node.multipliers = Arc::from(&self.multipliers[..]);
        (node.usage, node.row_duals) = (usage.into(), self.rows.latest());
    }

    /// A `cutoff` of `Value::MAX` asks for all the sweeps, at full precision.
    fn run(&mut self, cutoff: Value, pace: &mut Pace, interrupt: &Interrupt) {
        // The margin covers what the floats here and the rounding of the multipliers may lose.
        let target =
            cutoff as f64 + 1e-13 * (cutoff as f64).abs() + 4.0 * (self.entry_values.len() + self.rows.size()) as f64;
        let mut best = self.rough_bound();
        self.clear_sums();
        let (mut earlier, mut stalls) = (best, 0);
        for first in (0..pace.sweeps).step_by(PERIOD as usize) {
            if best >= target || self.fixed.is_empty() || first > 0 && interrupt.check().is_some() {
                break;
            }
            let (gap, count) =
                (if cutoff == Value::MAX { 0.0 } else { target - best }, self.usage.iter().sum::<f64>().max(1.0));
            // Where no site earns anything yet, the gap gives the scale.
            let worth = self.site_worth().max((gap / count).min(self.scaled.widest as f64) / 16.0).max(1.0);
            for sweep in first..first + PERIOD {
                let stiffness = pace.stiffness * worth;
                let missed = REST_SHARE * gap / stiffness / if pace.is_gap_shared { count } else { 1.0 };
                self.sweep(sweep, stiffness, missed.clamp(line_search::EXACT, REST_SHARE), &mut pace.boost);
                pace.stiffness = pace.softened();
            }
            let mut bound = self.rough_bound();
            if pace.restarts && self.scaled.uses(Heuristic::MeanRestarts) && self.add_to_means() == RESTART_PERIODS {
                let present = bound;
                bound = self.restart(present);
                pace.adapt(bound > present);
            }
            if bound > best {
                best = bound;
                self.customers.iter_mut().for_each(|customer| customer.best = customer.multiplier);
                self.rows.keep();
            }
            if first % (2 * PERIOD) == PERIOD {
                stalls = if best - earlier < pace.stall * (target - best) { stalls + 1 } else { 0 };
                earlier = best;
                if stalls == 2 {
                    break;
                }
            }
        }
    }

    fn sweep(&mut self, sweep: u32, stiffness: f64, tolerance: f64, boost: &mut f64) {
        let (softness, count_dual, mut start) = (1.0 / stiffness, self.rows.count_dual(), 0);
        for ((pull, usage), reduced) in self.pulls.iter_mut().zip(&self.usage).zip(&self.reduced) {
            *pull = usage - (reduced + count_dual) * softness;
        }
        let may_rest = self.scaled.uses(Heuristic::RestingCustomers);
        for customer in &mut self.customers {
            let entries = std::mem::replace(&mut start, customer.end)..customer.end;
            if may_rest && customer.rests >= RESTS && !sweep.wrapping_add(customer.number).is_multiple_of(PERIOD) {
                continue;
            }
            let list = (&self.entry_indices[entries.clone()], &self.entry_values[entries]);
            let moved = self.line_search.settle(
                list,
                (customer.multiplier, customer.limit),
                &mut self.pulls,
                (stiffness, softness),
                tolerance,
            );
            customer.rests = if moved == customer.multiplier { customer.rests.saturating_add(1) } else { 0 };
            customer.multiplier = moved;
        }
        self.rows.settle_duals(&mut self.pulls, stiffness);
        let counts = self.rows.counts.fewest as f64..=self.rows.counts.most as f64;
        let change =
            line_search::dual_change(self.pulls.iter().map(|&pull| (pull, 1.0)), count_dual * softness, counts);
        let is_boosted = change * *boost > 0.0 && self.scaled.uses(Heuristic::CountBoost);
        let factor = if is_boosted { boost.abs() * BOOST_GROWTH } else { 1.0 };
        let factor = factor.min(MAX_BOOSTED_MOVE / change.abs()).clamp(1.0, MAX_BOOST);
        *boost = factor.copysign(change);
        for ((pull, usage), reduced) in self.pulls.iter().zip(&mut self.usage).zip(&mut self.reduced) {
            *reduced = (*usage - pull) * stiffness - count_dual;
            *usage = line_search::clip(pull - change);
        }
        self.rows.duals[0] =
            if change == -count_dual * softness { 0.0 } else { count_dual + factor * change * stiffness };
        self.work += std::mem::take(&mut self.line_search.work)
            + (2 * self.customers.len() + 8 * (self.pulls.len() + self.rows.size())) as u64;
    }

    fn clear_sums(&mut self) {
        self.customers.iter_mut().for_each(|customer| customer.sum = 0.0);
        self.sums.usage.clear();
        self.sums.usage.resize(self.usage.len(), 0.0);
        self.sums.row_duals.clear();
        self.sums.row_duals.resize(self.rows.duals.len(), 0.0);
        self.sums.terms = 0;
    }

    /// Returns the number of terms.
    fn add_to_means(&mut self) -> u32 {
        self.customers.iter_mut().for_each(|customer| customer.sum += customer.multiplier);
        self.sums.usage.iter_mut().zip(&self.usage).for_each(|(sum, usage)| *sum += usage);
        self.sums.row_duals.iter_mut().zip(&self.rows.duals).for_each(|(sum, dual)| *sum += dual);
        self.sums.terms += 1;
        self.sums.terms
    }

    /// Where the iterates oscillate around the optimum, their mean is near it. So it restarts from the mean if that
    /// gives a bound above the `present` one. Returns the bound that it goes on with.
    fn restart(&mut self, present: f64) -> f64 {
        let (share, mut reduced) = (1.0 / f64::from(self.sums.terms), self.fixed.clone());
        let mean = |customer: &Customer| (customer.sum * share).min(customer.limit);
        let mut paid = 0;
        for (customer, indices, values) in self.lists() {
            let multiplier = mean(customer);
            for (&index, &value) in indices.iter().zip(values).take_while(|&(_, &value)| value < multiplier) {
                reduced[index as usize] -= multiplier - value;
                paid += 1;
            }
        }
        self.work += paid + 8 * self.customers.len() as u64;
        let swap = |method: &mut Self, reduced: &mut Vec<f64>| {
            std::mem::swap(&mut method.reduced, reduced);
            std::mem::swap(&mut method.rows.duals, &mut method.sums.row_duals);
            method
                .customers
                .iter_mut()
                .for_each(|customer| std::mem::swap(&mut customer.multiplier, &mut customer.sum));
        };
        self.customers.iter_mut().for_each(|customer| customer.sum = mean(customer));
        self.sums.row_duals.iter_mut().for_each(|sum| *sum *= share);
        swap(self, &mut reduced);
        self.rows.add_charges(&mut self.reduced);
        let bound = self.rough_bound();
        if bound > present {
            self.usage.iter_mut().zip(&self.sums.usage).for_each(|(usage, sum)| *usage = sum * share);
            self.customers.iter_mut().for_each(|customer| customer.rests = 0);
        } else {
            swap(self, &mut reduced);
        }
        self.clear_sums();
        bound.max(present)
    }

    /// The bound at the present multipliers, in floats.
    fn rough_bound(&mut self) -> f64 {
        let negative = self.reduced.iter().filter(|&&reduced| reduced < 0.0).count();
        let count = self.rows.counts.nearest(negative);
        let of_sites = if count == negative {
            self.reduced.iter().map(|reduced| reduced.min(0.0)).sum::<f64>()
        } else {
            self.sorted.clone_from(&self.reduced);
            self.sorted.select_nth_unstable_by(count.saturating_sub(1), f64::total_cmp);
            self.sorted[..count].iter().sum()
        };
        self.work += (6 * self.reduced.len() + 2 * self.customers.len()) as u64;
        self.settled as f64
            + self.customers.iter().map(|customer| customer.multiplier).sum::<f64>()
            + of_sites
            + self.rows.constant()
    }

    /// The bound and the reduced costs at the best multipliers, in whole numbers.
    fn price_exactly(&mut self, free: &[Site], estimate: &mut Estimate) {
        let reduced = &mut estimate.reduced_costs;
        reduced.clear();
        reduced.extend(free.iter().map(|&site| self.scaled.fixed[site as usize]));
        let mut sum = i128::from(self.settled) + self.rows.add_best_charges(reduced);
        for (customer, indices, values) in self.lists() {
            let price = customer.price();
            sum += i128::from(price);
            for (&index, &value) in indices.iter().zip(values).take_while(|&(_, &value)| (value as Value) < price) {
                reduced[index as usize] -= price - value as Value;
            }
        }
        let mut chosen = Vec::new();
        let threshold = choose(reduced, self.rows.counts, &mut chosen);
        sum += chosen.iter().map(|&index| i128::from(reduced[index as usize])).sum::<i128>();
        reduced.iter_mut().for_each(|reduced| *reduced -= threshold);
        // Every plan's value lies between these ends, so a bound beyond either says no more.
        estimate.bound = sum.clamp((Value::MIN / 4).into(), NO_PLAN.into()) as Value;
        estimate.usage.clear();
        estimate.usage.extend(self.usage.iter().map(|&usage| usage as f32));
        self.work += (2 * self.entry_values.len() + 10 * free.len()) as u64;
    }
}

/// Whether a usage is too far from both 0 and 1 to count as integral.
pub(crate) fn is_fractional(usage: f32) -> bool {
    (0.01..=0.99).contains(&usage)
}

/// A step that visits each of `count` customers once, and keeps successive ones far apart.
fn golden_stride(count: usize) -> usize {
    let is_coprime = |&stride: &usize| uflp_core::common_divisor(stride, count) == 1;
    ((count as f64 * 0.618) as usize..count).find(is_coprime).unwrap_or(0)
}

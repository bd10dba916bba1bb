//! Plans of an ever shorter longest distance, by [row weighting](Weighting) for a radius below the best plan's.
//!
//! It runs between the steps of the bisection once those are slow to settle, where only the count limits the sites. The
//! weights and the customers that matter carry over from one radius to the next, which a step's own search cannot do.

use tsa_engine::{Interrupt, Random};
use uflp_core::{Model, Reach, SiteRule, Solution, Subset};

use super::parameters::shrinking::{FIRST_STRIDE, LEAST_STRIDE, NEWCOMERS_PER_SITE, PATIENCE_PER_ENTRY, STRIDE_FALL};
use crate::scaled::{Site, indices};
use crate::search::{Incidence, Weighting};

/// One walk.
pub(super) struct Shrinking {
    random: Random,
    /// The best plan that it has seen, and its longest distance.
    pub(super) best: Solution,
    pub(super) longest: f64,
    /// The free sites that are open at present.
    open: Vec<Site>,
    /// The customers that some plan has left out, with their weights.
    customers: Vec<Customer>,
    weights: Vec<u32>,
    is_known: Vec<bool>,
    /// The radius lies this share below the longest distance.
    stride: f64,
    pub(super) work: u64,
}

struct Customer {
    number: usize,
    /// Its sites within the radius at which it was added, from the nearest on, and their distances.
    sites: Vec<Site>,
    lengths: Vec<f64>,
    /// The distance of its nearest required site.
    to_required: f64,
}

impl Shrinking {
    pub(super) fn new(model: &Model, seed: u64) -> Self {
        Self {
            random: Random::new(seed),
            best: Solution::closed(model.sites()),
            longest: f64::INFINITY,
            open: Vec::new(),
            customers: Vec::new(),
            weights: Vec::new(),
            is_known: vec![false; model.customers()],
            stride: FIRST_STRIDE,
            work: 0,
        }
    }

    /// Goes on from a plan if that is better than its own.
    pub(super) fn adopt(&mut self, model: &Model, plan: &Solution, longest: f64) {
        if longest < self.longest {
            (self.best, self.longest) = (plan.clone(), longest);
            self.open =
                plan.open_sites().filter(|&site| model.opening_rules().is_free(site)).map(|it| it as Site).collect();
        }
    }

    /// Walks for about so much work, or until it reaches the `bound` that no plan is below. It has adopted a plan.
    pub(super) fn walk(&mut self, model: &Model, allowed: &Subset<'_>, bound: f64, work: u64, interrupt: &Interrupt) {
        let required: Vec<usize> = model.opening_rules().sites_with(SiteRule::Required).collect();
        let (costs, count) = (vec![1; model.sites()], model.opening_rules().most_open() - required.len());
        let end = self.work + work;
        while self.work < end && self.longest > bound && interrupt.check().is_none() {
            let radius = (self.longest - self.stride * (self.longest - bound).min(self.longest.abs()))
                .min(self.longest.next_down());
            let incidence = Incidence::new(model.sites(), self.customers.iter().map(|it| it.within(radius)));
            let mut weighting = Weighting::new(&incidence, &costs, &self.open, &self.weights);
            let patience = if self.stride > 0.0 { PATIENCE_PER_ENTRY * incidence.entries() as u64 } else { u64::MAX };
            let work_limit = weighting.work + patience.min(end - self.work);
            let is_covered = weighting.cover(count as i64, work_limit, &mut self.random, interrupt);
            self.work += weighting.work + 5 * incidence.entries() as u64;
            (self.weights, self.open) = (weighting.weights(), weighting.open);
            if is_covered {
                let plan = Solution::from_open(model.sites(), indices(&self.open).chain(required.iter().copied()));
                self.examine(model, allowed, plan, radius);
            } else if self.work < end {
                self.stride = Some(self.stride * STRIDE_FALL).filter(|&stride| stride >= LEAST_STRIDE).unwrap_or(0.0);
            }
        }
    }

    /// Keeps a plan if it is the best, and takes in some of the customers that it leaves beyond the radius: each site's
    /// farthest, and others at random.
    fn examine(&mut self, model: &Model, allowed: &Subset<'_>, plan: Solution, radius: f64) {
        let (open, mut nearest) = (model.pairs().among(&plan), Reach::default());
        let (mut farthest, mut beyond) = (vec![(radius, None); model.sites() + 1], Vec::new());
        let mut longest = f64::NEG_INFINITY;
        for customer in 0..model.customers() {
            open.nearest(customer, 1, &mut nearest);
            let (site, length) = nearest.iter().next().unwrap_or((model.sites(), f64::INFINITY));
            longest = longest.max(length);
            if length > radius && !self.is_known[customer] {
                beyond.push(customer);
                farthest[site] = if length > farthest[site].0 { (length, Some(customer)) } else { farthest[site] };
            }
        }
        self.work += 130 * model.customers() as u64;
        let others = (0..NEWCOMERS_PER_SITE * plan.open_count()).filter_map(|_| self.random.take(&mut beyond));
        let newcomers: Vec<usize> = farthest.into_iter().filter_map(|(_, customer)| customer).chain(others).collect();
        if longest < self.longest {
            (self.best, self.longest) = (plan, longest);
        }
        for number in newcomers {
            if !std::mem::replace(&mut self.is_known[number], true) {
                allowed.within(number, self.longest, &mut nearest);
                self.work += 60 * nearest.sites.len() as u64;
                self.customers.push(Customer::new(model, number, &nearest));
            }
        }
    }

    /// So many of the customers that it has found hardest to cover.
    pub(super) fn hardest(&self, count: usize) -> impl Iterator<Item = usize> {
        let mut ranked: Vec<(u32, usize)> =
            self.weights.iter().zip(&self.customers).map(|(&weight, it)| (weight, it.number)).collect();
        ranked.sort_unstable();
        ranked.into_iter().rev().take(count).map(|(_, number)| number)
    }
}

impl Customer {
    fn new(model: &Model, number: usize, reach: &Reach) -> Self {
        let (mut free, required): (Vec<_>, Vec<_>) =
            reach.iter().partition(|&(site, _)| model.opening_rules().is_free(site));
        free.sort_unstable_by(|one, other| one.1.total_cmp(&other.1).then(one.0.cmp(&other.0)));
        Self {
            number,
            sites: free.iter().map(|&(site, _)| site as Site).collect(),
            lengths: free.iter().map(|&(_, length)| length).collect(),
            to_required: required.iter().map(|&(_, length)| length).fold(f64::INFINITY, f64::min),
        }
    }

    /// Empty if a required site covers it.
    fn within(&self, radius: f64) -> &[Site] {
        if self.to_required <= radius { &[] } else { &self.sites[..self.lengths.partition_point(|&it| it <= radius)] }
    }
}

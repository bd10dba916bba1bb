//! Changing a set of sites until it keeps the rules.
//!
//! Statuses and counts can always be met. Whether any set keeps the rows is a hard question, so for those it is a short
//! local search: flip the site that does most for a broken rule, and give that rule more weight whenever no flip helps.

use super::{OpeningRules, SiteRule, Tally};
use crate::Move;

/// The search gives up after this many flips, and this many more for each site that is open at the start.
const FEWEST_FLIPS: usize = 200;
const FLIPS_PER_OPEN_SITE: usize = 4;
/// A site that has flipped stays as it is for this many flips, unless no other can help.
const TENURE: usize = 3;

impl OpeningRules {
    /// A set like `open` that keeps the statuses and the counts, in rising order. It keeps the rows too unless the
    /// search for such a set gives up, which [`allows`](Self::allows) tells.
    ///
    /// `pick` chooses among equals: given a number, it returns a smaller one.
    pub fn repair(&self, mut open: Vec<usize>, mut pick: impl FnMut(usize) -> usize) -> Vec<usize> {
        open.retain(|&site| self.is_free(site));
        open.sort_unstable();
        open.dedup();
        let counts = self.counts.beyond(self.required);
        if open.len() < counts.fewest {
            let is_closed = |site: &usize| open.binary_search(site).is_err();
            let mut closed: Vec<usize> = self.sites_with(SiteRule::Free).filter(is_closed).collect();
            while open.len() < counts.fewest && !closed.is_empty() {
                open.push(closed.swap_remove(pick(closed.len())));
            }
        }
        while open.len() > counts.most {
            open.swap_remove(pick(open.len()));
        }
        if self.required > 0 {
            open.extend(self.sites_with(SiteRule::Required));
        }
        open.sort_unstable();
        if self.rows().is_empty() || self.allows(open.iter().copied()) {
            return open;
        }
        RowRepair::new(self, &open).run(pick).unwrap_or(open)
    }
}

/// The count takes part as the rule after the last row.
struct RowRepair<'a> {
    rules: &'a OpeningRules,
    tally: Tally<'a>,
    is_open: Vec<bool>,
    /// What a unit of each rule's excess weighs. At first, one typical site's worth weighs 1.
    weights: Vec<f64>,
    /// The flip from which on each site may flip again.
    tabu_until: Vec<usize>,
}

impl<'a> RowRepair<'a> {
    fn new(rules: &'a OpeningRules, open: &[usize]) -> Self {
        let mut is_open = vec![false; rules.statuses.len()];
        open.iter().for_each(|&site| is_open[site] = true);
        let weights = rules.rows().iter().map(|row| {
            let total: i64 = row.terms().iter().map(|(_, coefficient)| coefficient.abs()).sum();
            row.terms().len() as f64 / total.max(1) as f64
        });
        Self {
            rules,
            tally: rules.tally(open.iter().copied()),
            tabu_until: vec![0; is_open.len()],
            is_open,
            weights: weights.chain([1.0]).collect(),
        }
    }

    fn run(mut self, mut pick: impl FnMut(usize) -> usize) -> Option<Vec<usize>> {
        let first_weights = self.weights.clone();
        for turn in 0..FEWEST_FLIPS + FLIPS_PER_OPEN_SITE * self.tally.open_count() {
            let broken: Vec<usize> = (0..self.weights.len()).filter(|&rule| self.excess(rule, 0) > 0).collect();
            if broken.is_empty() {
                return Some((0..self.is_open.len()).filter(|&site| self.is_open[site]).collect());
            }
            let rule = broken[pick(broken.len())];
            let scored = |site: usize| ((self.tabu_until[site] > turn, self.harm(site)), site);
            let mut flips: Vec<((bool, f64), usize)> = self.helpers(rule).into_iter().map(scored).collect();
            let best =
                flips.iter().map(|&(score, _)| score).reduce(|best, next| if next < best { next } else { best })?;
            flips.retain(|&(score, _)| score == best);
            let ((_, harm), site) = flips[pick(flips.len())];
            if harm >= 0.0 {
                self.weights[rule] += first_weights[rule];
            }
            self.tally.apply(if self.is_open[site] { Move::Close(site) } else { Move::Open(site) });
            (self.is_open[site], self.tabu_until[site]) = (!self.is_open[site], turn + 1 + TENURE);
        }
        None
    }

    fn excess(&self, rule: usize, shift: i64) -> i64 {
        if rule < self.rules.rows().len() {
            return self.tally.excess(rule, shift);
        }
        let (count, counts) = (self.tally.open_count() as i64 + shift, self.rules.counts);
        (count - counts.most as i64).max(counts.fewest as i64 - count).max(0)
    }

    /// What flipping a site adds to a sum in which it has this coefficient.
    fn shift(&self, site: usize, coefficient: i64) -> i64 {
        if self.is_open[site] { -coefficient } else { coefficient }
    }

    /// The free sites whose flip moves a broken rule's sum towards its limits, even if past them.
    fn helpers(&self, rule: usize) -> Vec<usize> {
        let is_too_high = self.excess(rule, 1) > self.excess(rule, 0);
        let helps = |&(site, coefficient): &(usize, i64)| {
            self.rules.is_free(site) && (self.shift(site, coefficient) < 0) == is_too_high
        };
        match self.rules.rows().get(rule) {
            Some(row) => row.terms().iter().copied().filter(helps).map(|(site, _)| site).collect(),
            None => (0..self.is_open.len()).filter(|&site| helps(&(site, 1))).collect(),
        }
    }

    /// What flipping a site adds to the weighted excess of all rules.
    fn harm(&self, site: usize) -> f64 {
        let terms = self.rules.rows.column(site).iter().copied().chain([(self.rules.rows().len(), 1)]);
        let change = |(rule, coefficient): (usize, i64)| {
            self.weights[rule] * (self.excess(rule, self.shift(site, coefficient)) - self.excess(rule, 0)) as f64
        };
        terms.map(change).sum()
    }
}

//! A plan that knows what each small change to it would cost.

use crate::cost::{lesser, total};
use crate::{Instance, SiteRule, Solution};

/// A small change to a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Move {
    /// Opens a closed site.
    Open(usize),
    /// Closes an open site.
    Close(usize),
    /// Does both at once.
    Swap {
        /// The closed site that opens.
        open: usize,
        /// The open site that closes.
        close: usize,
    },
}

impl Move {
    /// The site that opens and the site that closes.
    pub fn sites(self) -> (Option<usize>, Option<usize>) {
        match self {
            Self::Open(site) => (Some(site), None),
            Self::Close(site) => (None, Some(site)),
            Self::Swap { open, close } => (Some(open), Some(close)),
        }
    }
}

/// A customer's two cheapest open sites with their costs; the second takes over when the first closes.
#[derive(Debug, Clone, Copy)]
struct Nearest {
    sites: [Option<usize>; 2],
    costs: [f64; 2],
}

impl Nearest {
    fn among(solution: &Solution, row: &[f64]) -> Self {
        let mut nearest = Self { sites: [None; 2], costs: [f64::INFINITY; 2] };
        solution.open_sites().for_each(|site| nearest.offer(site, row[site]));
        nearest
    }

    /// Infinity or NaN if the customer ends up unserved, and both survive any sum.
    fn rise_to(&self, cost: f64) -> f64 {
        cost - self.costs[0]
    }

    fn offer(&mut self, site: usize, cost: f64) {
        if cost < self.costs[0] {
            *self = Self { sites: [Some(site), self.sites[0]], costs: [cost, self.costs[0]] };
        } else if cost < self.costs[1] {
            (self.sites[1], self.costs[1]) = (Some(site), cost);
        }
    }
}

/// A plan with each customer's two cheapest open sites, so that a move is priced in one pass over the customers,
/// however many sites are open. It keeps no running sums, so it does not drift.
#[derive(Debug, Clone)]
pub struct State<'a> {
    instance: &'a Instance,
    solution: Solution,
    nearest: Vec<Nearest>,
    /// How many sites stand against their [`SiteRule`].
    misplaced: usize,
}

impl<'a> State<'a> {
    /// Starts from any plan, even one that breaks a rule.
    ///
    /// # Panics
    /// If the plan is for another number of sites.
    pub fn new(instance: &'a Instance, solution: Solution) -> Self {
        assert_eq!(solution.sites(), instance.sites(), "the plan and the instance differ in their number of sites");
        let nearest = instance.rows().map(|row| Nearest::among(&solution, row)).collect();
        let rules = instance.site_rules().iter().enumerate();
        let misplaced = rules.filter(|&(site, &rule)| rule == forbidding(solution.is_open(site))).count();
        Self { instance, solution, nearest, misplaced }
    }

    /// The current plan.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The current plan's cost, equal to [`Instance::cost`] to the last bit.
    pub fn cost(&self) -> f64 {
        if self.allows(self.misplaced, self.solution.open_count()) {
            total(self.instance.fixed_costs(), &self.solution, self.nearest.iter().map(|nearest| nearest.costs[0]))
        } else {
            f64::INFINITY
        }
    }

    /// The cost after the move less the cost now, and never NaN: infinity if the plan would break a rule
    /// afterwards, else minus infinity if it breaks one now.
    ///
    /// # Panics
    /// If the move opens an open site or closes a closed one.
    pub fn delta(&self, change: Move) -> f64 {
        let (open, close) = self.checked(change);
        let rises = self.nearest.iter().zip(self.instance.rows()).map(|(nearest, row)| {
            let kept = nearest.costs[usize::from(nearest.sites[0] == close)];
            nearest.rise_to(open.map_or(kept, |site| lesser(row[site], kept)))
        });
        self.with_sites(change, rises.sum())
    }

    /// For each site, the [`delta`](Self::delta) of opening it if it is closed and of closing it if it is open. It
    /// reads the costs in the order in which they are stored, which on a large instance is many times faster.
    pub fn toggle_deltas(&self) -> Vec<f64> {
        let (mut opening, mut closing) = (vec![0.0; self.instance.sites()], vec![0.0; self.instance.sites()]);
        let mut unserved = 0.0;
        for (nearest, row) in self.nearest.iter().zip(self.instance.rows()) {
            for (rise, &cost) in opening.iter_mut().zip(row) {
                *rise += nearest.rise_to(lesser(cost, nearest.costs[0]));
            }
            *nearest.sites[0].map_or(&mut unserved, |site| &mut closing[site]) += nearest.rise_to(nearest.costs[1]);
        }
        let toggle = |site| match self.solution.is_open(site) {
            true => self.with_sites(Move::Close(site), closing[site] + unserved),
            false => self.with_sites(Move::Open(site), opening[site]),
        };
        (0..self.instance.sites()).map(toggle).collect()
    }

    /// Completes a move's change in service costs with its fixed costs and the rules on sites.
    fn with_sites(&self, change: Move, service: f64) -> f64 {
        let (open, close) = change.sites();
        let count = self.solution.open_count();
        let count_after = count + usize::from(open.is_some()) - usize::from(close.is_some());
        let fixed = |site: Option<usize>| site.map_or(0.0, |site| self.instance.fixed_costs()[site]);
        if service.is_nan() || service == f64::INFINITY || !self.allows(self.misplaced_after(change), count_after) {
            f64::INFINITY
        } else if self.allows(self.misplaced, count) {
            fixed(open) - fixed(close) + service
        } else {
            f64::NEG_INFINITY
        }
    }

    /// Makes the move. Only customers who lose one of their two cheapest sites are searched again.
    ///
    /// # Panics
    /// If the move opens an open site or closes a closed one.
    pub fn apply(&mut self, change: Move) {
        let (open, close) = self.checked(change);
        self.misplaced = self.misplaced_after(change);
        open.inspect(|&site| self.solution.set(site, true));
        close.inspect(|&site| self.solution.set(site, false));
        for (nearest, row) in self.nearest.iter_mut().zip(self.instance.rows()) {
            if close.is_some() && nearest.sites.contains(&close) {
                *nearest = Nearest::among(&self.solution, row);
            } else if let Some(site) = open {
                nearest.offer(site, row[site]);
            }
        }
    }

    fn checked(&self, change: Move) -> (Option<usize>, Option<usize>) {
        let (open, close) = change.sites();
        assert!(open.is_none_or(|site| !self.solution.is_open(site)), "{change:?} opens an open site");
        assert!(close.is_none_or(|site| self.solution.is_open(site)), "{change:?} closes a closed site");
        (open, close)
    }

    fn misplaced_after(&self, change: Move) -> usize {
        let (open, close) = change.sites();
        let is =
            |site: Option<usize>, rule| usize::from(site.is_some_and(|site| self.instance.site_rules()[site] == rule));
        self.misplaced + is(open, SiteRule::Excluded) + is(close, SiteRule::Required)
            - is(open, SiteRule::Required)
            - is(close, SiteRule::Excluded)
    }

    fn allows(&self, misplaced: usize, open: usize) -> bool {
        misplaced == 0 && (self.instance.min_open()..=self.instance.max_open()).contains(&open)
    }
}

fn forbidding(open: bool) -> SiteRule {
    if open { SiteRule::Excluded } else { SiteRule::Required }
}

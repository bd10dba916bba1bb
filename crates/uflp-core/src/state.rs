//! A plan that knows what each small change to it would cost.

use std::borrow::Cow;

use crate::cost::{lesser, total};
use crate::{Instance, Model, Objective, OpeningRules, Reach, Solution, Tally, Violation};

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
    #[inline]
    pub fn sites(self) -> (Option<usize>, Option<usize>) {
        match self {
            Self::Open(site) => (Some(site), None),
            Self::Close(site) => (None, Some(site)),
            Self::Swap { open, close } => (Some(open), Some(close)),
        }
    }
}

/// A customer's two cheapest open sites with their costs; the second takes over when the first closes. Where it has no
/// such site, the cost is that of going unserved.
#[derive(Debug, Clone, Copy)]
struct Nearest {
    sites: [Option<usize>; 2],
    costs: [f64; 2],
}

impl Nearest {
    fn among(model: &Model, customer: usize, sites: impl Iterator<Item = usize>) -> Self {
        let mut nearest = Self { sites: [None; 2], costs: [model.service_cost(customer, None); 2] };
        sites.for_each(|site| nearest.offer(site, model.service_cost(customer, Some(site))));
        nearest
    }

    /// Infinity or NaN if the customer ends up unserved where it must not, and both survive any sum.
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
    /// Its objective is the cost.
    model: Cow<'a, Model>,
    solution: Solution,
    nearest: Vec<Nearest>,
    tally: Tally<'static>,
}

impl<'a> State<'a> {
    /// Starts from any plan, even one that breaks a rule.
    ///
    /// # Panics
    /// If the plan is for another number of sites.
    pub fn new(instance: &'a Instance, solution: Solution) -> Self {
        Self::of(Cow::Owned(instance.clone().into()), instance.opening_rules(), solution)
    }

    /// As [`new`](Self::new) for a model, which needs no matrix. Under [`Objective::Uncovered`], the cost is the
    /// uncovered demand. `None` with capacities, cover by several sites or another objective, where a customer's two
    /// cheapest sites do not tell what a move changes.
    pub fn of_model(model: &'a Model, solution: Solution) -> Option<Self> {
        if model.sourcing().is_some() || model.cover_times() > 1 {
            return None;
        }
        let costed = match model.objective() {
            Objective::Cost => Cow::Borrowed(model),
            Objective::Uncovered => Cow::Owned(model.costing_uncovered_demand()),
            _ => return None,
        };
        Some(Self::of(costed, model.opening_rules(), solution))
    }

    fn of(model: Cow<'a, Model>, rules: &OpeningRules, solution: Solution) -> Self {
        assert_eq!(solution.sites(), model.sites(), "the plan and the instance differ in their number of sites");
        let (open, mut two) = (model.pairs().among(&solution), Reach::default());
        let nearest = |customer| {
            open.nearest(customer, 2, &mut two);
            Nearest::among(&model, customer, two.iter().map(|(site, _)| site))
        };
        let nearest = (0..model.customers()).map(nearest).collect();
        Self { tally: rules.tally(solution.open_sites()).into_owned(), model, solution, nearest }
    }

    /// The current plan.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The current plan's cost, equal to [`Instance::cost`] to the last bit.
    pub fn cost(&self) -> f64 {
        if self.tally.is_allowed() {
            total(self.model.fixed_costs(), &self.solution, self.nearest.iter().map(|nearest| nearest.costs[0]))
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
        let rises = self.nearest.iter().enumerate().map(|(customer, nearest)| {
            let kept = nearest.costs[usize::from(nearest.sites[0] == close)];
            nearest.rise_to(open.map_or(kept, |site| lesser(self.model.service_cost(customer, Some(site)), kept)))
        });
        self.within_rules(change, self.with_fixed_costs(change, rises.sum()))
    }

    /// For each site, the [`delta`](Self::delta) of opening it if it is closed and of closing it if it is open. It
    /// takes one pass over the customers for all of them, and on a map looks only at the sites near each.
    pub fn toggle_deltas(&self) -> Vec<f64> {
        let deltas = self.toggle_deltas_ignoring_rules().into_iter().enumerate();
        deltas.map(|(site, delta)| self.within_rules(self.toggle(site), delta)).collect()
    }

    /// As [`toggle_deltas`](Self::toggle_deltas), whatever the rules on sites say, which tells what a rule costs. A
    /// delta is still infinite where a customer who must be served is not.
    pub fn toggle_deltas_ignoring_rules(&self) -> Vec<f64> {
        let (model, sites) = (&*self.model, self.model.sites());
        let (every_site, mut cheaper) = (model.pairs().among(&Solution::from_open(sites, 0..sites)), Reach::default());
        // Each site's change in service costs, and how many of the customers who must be served and are not it reaches.
        let (mut service, mut rescued, mut stranded) = (vec![0.0; sites], vec![0; sites], 0);
        for (customer, nearest) in self.nearest.iter().enumerate() {
            let (paid, weight) = (nearest.costs[0], model.weight(customer));
            stranded += usize::from(paid == f64::INFINITY);
            if let Some(site) = nearest.sites[0] {
                service[site] += nearest.rise_to(nearest.costs[1]);
            }
            if weight > 0.0 || paid > 0.0 {
                // No open site is cheaper than what is paid, so this changes only the closed ones.
                every_site.within(customer, (paid / weight).next_up().min(model.max_distance()), &mut cheaper);
                for (site, length) in cheaper.iter() {
                    service[site] += nearest.rise_to(lesser(model.cost_of_length(customer, length), paid));
                    rescued[site] += usize::from(paid == f64::INFINITY);
                }
            }
        }
        let delta = |site: usize| {
            if rescued[site] < stranded {
                f64::INFINITY
            } else {
                self.with_fixed_costs(self.toggle(site), service[site])
            }
        };
        (0..sites).map(delta).collect()
    }

    /// The first rule on sites that the move would break, or break further.
    ///
    /// # Panics
    /// If the move opens an open site or closes a closed one.
    pub fn obstacle(&self, change: Move) -> Option<Violation> {
        self.checked(change);
        self.tally.obstacle(change)
    }

    fn toggle(&self, site: usize) -> Move {
        if self.solution.is_open(site) { Move::Close(site) } else { Move::Open(site) }
    }

    /// Completes a move's change in service costs, which is NaN if a customer stays unserved who must not.
    fn with_fixed_costs(&self, change: Move, service: f64) -> f64 {
        let (open, close) = change.sites();
        let fixed = |site: Option<usize>| site.map_or(0.0, |site| self.model.fixed_costs()[site]);
        if service.is_nan() { f64::INFINITY } else { fixed(open) - fixed(close) + service }
    }

    fn within_rules(&self, change: Move, delta: f64) -> f64 {
        if delta == f64::INFINITY || !self.tally.is_allowed_after(change) {
            f64::INFINITY
        } else if self.tally.is_allowed() {
            delta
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
        self.tally.apply(change);
        open.inspect(|&site| self.solution.set(site, true));
        close.inspect(|&site| self.solution.set(site, false));
        for (customer, nearest) in self.nearest.iter_mut().enumerate() {
            if close.is_some() && nearest.sites.contains(&close) {
                *nearest = Nearest::among(&self.model, customer, self.solution.open_sites());
            } else if let Some(site) = open {
                nearest.offer(site, self.model.service_cost(customer, Some(site)));
            }
        }
    }

    fn checked(&self, change: Move) -> (Option<usize>, Option<usize>) {
        let (open, close) = change.sites();
        assert!(open.is_none_or(|site| !self.solution.is_open(site)), "{change:?} opens an open site");
        assert!(close.is_none_or(|site| self.solution.is_open(site)), "{change:?} closes a closed site");
        (open, close)
    }
}

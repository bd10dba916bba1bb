//! Walks a certificate's tree, and bounds each leaf.
//!
//! Give each customer any multiplier that is no more than going unserved costs. Then it pays at least its multiplier,
//! less what that exceeds its service cost by at each open site, which are that site's *earnings*. Add the rows, each less its limit
//! and times a dual, which in a plan is never positive. So a plan costs at least a constant plus a *reduced cost* for each
//! open site, and the least of that over a node's plans bounds them all.

use crate::coarse::Coarse;
use crate::costs::{Costs, scaled, terms_of};
use crate::exact::floor;
use crate::input::Input;
use crate::node::Node;
use crate::{Error, Problem, State};

/// The bound of a node without a plan, and of one of which nothing is known.
const NO_PLAN: i128 = i128::MAX;
const UNKNOWN: i128 = i128::MIN;
const NO_SITE: &str = "there is no such site";

pub(crate) struct Walk<'a> {
    problem: &'a Problem<'a>,
    costs: &'a mut Costs,
    coarse: &'a mut Coarse,
    node: Node<'a>,
    /// No plan of the node has a lower value.
    bound: i128,
    /// For each site that was free at the last multipliers, a bound for the node's plans that close it, and that open it.
    conditional: Vec<[i128; 2]>,
    /// Hears of each leaf that may have a plan, with its bound.
    on_leaf: &'a mut dyn FnMut(&[State], i128),
}

/// What a step's bound is made of, beside the rows.
#[derive(Clone, Copy, PartialEq)]
enum Prices {
    /// Multipliers with this sum.
    Exact(i128),
    Coarse(i128),
    /// Nothing costs anything, so a bound above 0 shows that there is no plan.
    None,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        costs: &'a mut Costs,
        coarse: &'a mut Coarse,
        node: Node<'a>,
        on_leaf: &'a mut dyn FnMut(&[State], i128),
    ) -> Self {
        Self {
            problem,
            costs,
            coarse,
            bound: UNKNOWN,
            conditional: vec![[UNKNOWN; 2]; node.states.len()],
            node,
            on_leaf,
        }
    }

    /// Reads the whole tree, in which a branching's open side comes before its closed side. Returns the number of nodes.
    pub(crate) fn tree(&mut self, input: &mut Input<'_>) -> Result<u64, Error> {
        let (problem, sites, mut nodes) = (self.problem, self.node.states.len(), 1);
        // The closed sides that are still to come: the depth, the site and the bound of each.
        let mut pending: Vec<(usize, usize, i128)> = Vec::new();
        self.costs.multipliers.fill(0);
        self.relax(Prices::Exact(self.costs.floor_sum), &[]);
        loop {
            let prices = match input.number()? {
                0 => {
                    self.leaf()?;
                    let Some((depth, site, bound)) = pending.pop() else { return Ok(nodes) };
                    // What the other side's multipliers have shown does not hold here.
                    self.conditional.fill([UNKNOWN; 2]);
                    self.node.go_back(depth);
                    self.bound = bound;
                    self.decide(site, State::Closed);
                    continue;
                }
                1 if pending.len() == sites => return Err(input.damaged("it branches more often than there are sites")),
                1 => {
                    let site = input.below(sites, NO_SITE)?;
                    pending.push((self.node.depth(), site, self.bound_with(site, State::Closed)));
                    self.decide(site, State::Open);
                    nodes += 2;
                    continue;
                }
                2 => {
                    let number = input.below(2 * sites, NO_SITE)?;
                    self.fix(number / 2, number % 2 == 1);
                    continue;
                }
                3 => {
                    input.multipliers(&mut self.costs.multipliers)?;
                    Prices::Exact(self.costs.take_up(problem)?)
                }
                4 => {
                    let shift = input.below(47, "the multipliers are too large")?;
                    Prices::Coarse(self.coarse.take_up(
                        problem,
                        self.costs,
                        shift,
                        input.take(2 * problem.customers)?,
                    )?)
                }
                5 => Prices::None,
                _ => return Err(input.damaged("there is no such step")),
            };
            let duals: Vec<f64> = problem.rows.iter().map(|_| input.float()).collect::<Result<_, _>>()?;
            self.relax(prices, &duals).ok_or_else(|| input.damaged("a row's dual is out of range"))?;
        }
    }

    /// A bound for the node's plans in which a site has this state.
    fn bound_with(&self, site: usize, state: State) -> i128 {
        match self.node.states[site] {
            State::Free => self.bound.max(self.conditional[site][usize::from(state == State::Open)]),
            decided if decided == state => self.bound,
            _ => NO_PLAN,
        }
    }

    fn decide(&mut self, site: usize, state: State) {
        self.bound = self.bound_with(site, state);
        _ = self.node.decide(site, state);
    }

    /// A fixing is a branching of which the other side ends at once, with the bound that it inherits.
    fn fix(&mut self, site: usize, opens: bool) {
        let [kept, cut] = if opens { [State::Open, State::Closed] } else { [State::Closed, State::Open] };
        let (depth, bound) = (self.node.depth(), self.bound);
        self.decide(site, cut);
        if self.bound != NO_PLAN {
            (self.on_leaf)(&self.node.states, self.bound);
        }
        self.node.go_back(depth);
        self.bound = bound;
        self.decide(site, kept);
    }

    /// Ends a node. If it has one plan left, that is priced.
    fn leaf(&mut self) -> Result<(), Error> {
        if self.bound == NO_PLAN || !self.node.propagate() {
            return Ok(());
        }
        if !self.node.states.contains(&State::Free) {
            let open: Vec<usize> = self.node.sites_with(State::Open).collect();
            let terms = terms_of(self.problem, &open).map(|term| scaled(term, self.costs.exponent));
            self.bound = self.bound.max(terms.sum::<Result<i128, _>>()?);
        }
        (self.on_leaf)(&self.node.states, self.bound);
        Ok(())
    }

    /// Raises the bound. `None` if a dual is out of range.
    fn relax(&mut self, prices: Prices, duals: &[f64]) -> Option<()> {
        if self.bound == NO_PLAN || !self.node.propagate() {
            self.bound = NO_PLAN;
            return Some(());
        }
        let (mut bound, reduced) = self.reduced_costs(prices, duals)?;
        // The best choice opens the free sites of negative reduced cost, or the cheapest that the count allows.
        let (mut free, mut open) = (Vec::with_capacity(reduced.len()), 0);
        for (site, &state) in self.node.states.iter().enumerate() {
            match state {
                State::Open => (bound, open) = (bound + reduced[site], open + 1),
                State::Free => free.push((reduced[site], site)),
                State::Closed => {}
            }
        }
        let [fewest, most] = [self.problem.count.start(), self.problem.count.end()].map(|it| it.saturating_sub(open));
        let count = free.iter().filter(|&&(reduced, _)| reduced < 0).count().clamp(fewest, most);
        if count < free.len() {
            free.select_nth_unstable_by_key(count, |&(reduced, _)| reduced);
        }
        let (chosen, others) = free.split_at(count);
        bound += chosen.iter().map(|&(reduced, _)| reduced).sum::<i128>();
        if prices == Prices::None {
            self.bound = if bound > 0 { NO_PLAN } else { self.bound };
            return Some(());
        }
        self.bound = self.bound.max(bound);
        // Closing a chosen site may call in the best other one, and opening another may push out the worst chosen one.
        let (worst, best) = (chosen.iter().max().map_or(0, |it| it.0), others.first().map_or(0, |it| it.0));
        let called_in = if count == fewest { best } else { best.min(0) };
        let pushed_out = if count == most { worst } else { worst.max(0) };
        chosen.iter().for_each(|&(reduced, site)| self.conditional[site] = [bound - reduced + called_in, bound]);
        others.iter().for_each(|&(reduced, site)| self.conditional[site] = [bound, bound + reduced - pushed_out]);
        Some(())
    }

    /// The constant, and the reduced cost of each site that is not closed.
    fn reduced_costs(&self, prices: Prices, duals: &[f64]) -> Option<(i128, Vec<i128>)> {
        let of_site = |(site, &state): (usize, &State)| match prices {
            Prices::Exact(_) if state != State::Closed => self.costs.fixed[site] - self.costs.earnings(site),
            Prices::Coarse(_) if state != State::Closed => self.costs.fixed[site] - self.coarse.earnings(site),
            _ => 0,
        };
        let mut reduced: Vec<i128> = self.node.states.iter().enumerate().map(of_site).collect();
        let (mut constant, exponent) = match prices {
            Prices::Exact(sum) | Prices::Coarse(sum) => (sum, self.costs.exponent),
            Prices::None => (0, 0),
        };
        for (row, &dual) in self.problem.rows.iter().zip(duals).filter(|&(_, &dual)| dual != 0.0) {
            // A dual is for its row scaled so that the largest coefficient is from 1 up to 2 in size.
            let largest = row.terms.iter().map(|(_, coefficient)| coefficient.abs()).fold(1, i64::max);
            let (exponent, (least, most)) = (exponent - largest.ilog2() as i32, self.node.reach(row).into_inner());
            let limit = if dual > 0.0 { most.min(*row.limits.end()) } else { least.max(*row.limits.start()) };
            constant += floor(-dual, limit, exponent)?;
            for &(site, coefficient) in &row.terms {
                reduced[site] += floor(dual, coefficient, exponent)?;
            }
        }
        Some((constant, reduced))
    }
}

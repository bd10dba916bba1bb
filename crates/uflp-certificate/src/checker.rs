//! Checking a whole certificate, and judging a plan by its bound.

use std::io::Read;

use crate::coarse::Coarse;
use crate::costs::{Costs, Survey, terms_of};
use crate::exact::{floor, to_float};
use crate::input::Input;
use crate::node::Node;
use crate::walk::Walk;
use crate::{Error, Problem, Row, State};

/// Checks certificates of one problem.
pub struct Checker<'a> {
    problem: &'a Problem<'a>,
    /// The limits on the number of open sites, as a row.
    count: Row,
    survey: Survey,
    /// In the unit of the last certificate.
    costs: Option<(Costs, Coarse)>,
}

/// What a certificate shows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verified {
    /// No plan costs less. It is infinite if the rules on sites leave no plan.
    pub lower_bound: f64,
    /// The open sites of the plan that came with it, of which nothing is verified. See [`Checker::proving_bound`].
    pub plan: Vec<usize>,
    /// How many nodes its tree has.
    pub nodes: u64,
}

impl<'a> Checker<'a> {
    /// Refuses a problem that breaks what [`Problem`] asks.
    pub fn new(problem: &'a Problem<'a>) -> Result<Self, Error> {
        let sites = problem.fixed_costs.len();
        let is_valid = |row: &Row| {
            let size: u128 = row.terms.iter().map(|(_, coefficient)| u128::from(coefficient.unsigned_abs())).sum();
            let named: std::collections::BTreeSet<usize> = row.terms.iter().map(|&(site, _)| site).collect();
            size < 1 << 62 && named.len() == row.terms.len() && named.last().is_none_or(|&site| site < sites)
        };
        if problem.states.len() != sites || !problem.rows.iter().all(is_valid) {
            return Err(Error::Problem("its states or its rows do not fit its sites"));
        }
        if problem.count.is_empty() {
            return Err(Error::Problem("no number of sites is within its limits"));
        }
        let [fewest, most] = [problem.count.start(), problem.count.end()].map(|&count| count.min(sites + 1) as i64);
        Ok(Self {
            problem,
            count: Row { terms: (0..sites).map(|site| (site, 1)).collect(), limits: fewest..=most },
            survey: Survey::of(problem)?,
            costs: None,
        })
    }

    /// The lower bound from which on a plan is optimal: its cost if all costs are whole numbers and it is under 1e12, and
    /// otherwise less by 1e-9 of it. `None` if these sites are no plan.
    pub fn proving_bound(&self, open: &[usize]) -> Option<f64> {
        let mut node = Node::new(self.problem, &self.count, self.problem.states.clone());
        let mut is_plan = open.iter().all(|&site| site < node.states.len() && node.decide(site, State::Open));
        node.sites_with(State::Free).collect::<Vec<_>>().into_iter().for_each(|it| _ = node.decide(it, State::Closed));
        is_plan &= node.propagate() && node.sites_with(State::Open).count() == open.len();
        let terms: Vec<f64> = is_plan.then(|| terms_of(self.problem, open).collect())?;
        // The largest term sets the unit. The cost is rounded up, by rounding its negative down.
        let exponent =
            (76.0 - terms.iter().fold(0.0, |most: f64, it| most.max(it.abs())).log2()).clamp(-900.0, 1000.0) as i32;
        let cost = -to_float(terms.iter().map(|term| floor(-term, 1, exponent)).sum::<Option<_>>()?, exponent);
        Some(if self.survey.are_whole && cost.abs() < 1e12 { cost } else { cost - 1e-9 * cost.abs() })
    }

    /// Checks a certificate for all plans.
    pub fn check(&mut self, mut certificate: impl Read) -> Result<Verified, Error> {
        self.check_part(&self.problem.states, &mut certificate, &mut |_, _| {})
    }

    /// Checks a certificate for only the plans that agree with `states`, and gives a bound for those. `on_leaf` hears of
    /// each leaf's states and bound. The leaves cover those plans, unless this ends in an error.
    pub fn check_part(
        &mut self,
        states: &[State],
        certificate: &mut dyn Read,
        on_leaf: &mut dyn FnMut(&[State], f64),
    ) -> Result<Verified, Error> {
        let (problem, mut input) = (self.problem, Input::new(certificate));
        let agrees = |(&own, &stated): (&State, &State)| own == State::Free || own == stated;
        if states.len() != problem.states.len() || !problem.states.iter().zip(states).all(agrees) {
            return Err(Error::Problem("the part does not fit its sites"));
        }
        let exponent = read_header(&mut input, problem)?;
        let (costs, coarse) = match self.costs.take().filter(|(costs, _)| costs.exponent == exponent) {
            Some(costs) => self.costs.insert(costs),
            None => self.costs.insert((Costs::new(problem, &self.survey, exponent)?, Coarse::default())),
        };
        let mut lower_bound = f64::INFINITY;
        let mut note_leaf = |states: &[State], bound: i128| {
            // Where every plan costs a whole number, the bound is rounded up to one, by rounding its negative down.
            let rounds_up = self.survey.are_whole && exponent > 0;
            let bound = if rounds_up { to_float(-(-bound >> exponent.min(127)), 0) } else { to_float(bound, exponent) };
            lower_bound = lower_bound.min(bound);
            on_leaf(states, bound);
        };
        let node = Node::new(problem, &self.count, states.to_vec());
        let nodes = Walk::new(problem, costs, coarse, node, &mut note_leaf).tree(&mut input)?;
        let count = input.below(states.len() + 1, "its plan has too many sites")?;
        let plan = (0..count).map(|_| input.below(states.len(), "there is no such site")).collect::<Result<_, _>>()?;
        input.finish().map(|()| Verified { lower_bound, plan, nodes })
    }
}

/// Returns the exponent of the unit.
fn read_header(input: &mut Input<'_>, problem: &Problem<'_>) -> Result<i32, Error> {
    match input.take(8) {
        Ok(b"TSA-CERT") => {}
        Err(Error::Io(error)) => return Err(Error::Io(error)),
        _ => return Err(Error::NoCertificate),
    }
    if let version @ (0 | 2..) = input.number()? {
        return Err(Error::Version(version));
    }
    for (what, expected) in
        [("sites", problem.states.len()), ("customers", problem.customers), ("rows", problem.rows.len())]
    {
        let found = input.number()?;
        if found != expected as u64 {
            return Err(Error::OtherProblem { what, found, expected });
        }
    }
    // The even numbers stand for 0, 1, 2 and so on, and the odd ones for -1, -2 and so on.
    let number = input.below(2001, "its unit is out of range")? as i32;
    let exponent = if number % 2 == 0 { number / 2 } else { -number / 2 - 1 };
    if exponent < -900 { Err(input.damaged("its unit is out of range")) } else { Ok(exponent) }
}

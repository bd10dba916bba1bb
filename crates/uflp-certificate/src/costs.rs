//! The problem's costs as whole numbers of the certificate's unit, all rounded down.

use crate::exact::{LIMIT, floor};
use crate::{Error, Problem, State};

/// What one look at every cost shows.
pub(crate) struct Survey {
    /// Whether every cost is a whole number, so that every plan's is.
    pub(crate) are_whole: bool,
    /// Each customer's cheapest cost, at a site that is not excluded or unserved.
    cheapest: Vec<f64>,
}

impl Survey {
    pub(crate) fn of(problem: &Problem<'_>) -> Result<Self, Error> {
        let is_whole = |cost: f64| cost.abs() >= 1e18 || cost == cost as i64 as f64;
        let allowed: Vec<usize> = (0..problem.states.len()).filter(|&it| problem.states[it] != State::Closed).collect();
        let mut are_whole = allowed.iter().all(|&site| is_whole(problem.fixed_costs[site]));
        let mut cheapest = vec![f64::INFINITY; problem.customers];
        for (customer, least) in cheapest.iter_mut().enumerate() {
            for site in allowed.iter().copied().map(Some).chain([None]) {
                let cost = (problem.service_cost)(customer, site);
                if cost.is_nan() {
                    return Err(Error::Problem("a cost is not a number"));
                }
                (*least, are_whole) = (least.min(cost), are_whole && is_whole(cost));
            }
        }
        Ok(Self { are_whole, cheapest })
    }
}

pub(crate) struct Costs {
    /// A cost of 1 is 2 to this power.
    pub(crate) exponent: i32,
    pub(crate) fixed: Vec<i128>,
    /// Each customer's cheapest cost. Its multiplier is counted from there, and so are the *excesses* below.
    floors: Vec<i128>,
    pub(crate) floor_sum: i128,
    /// The excess of going unserved, which no multiplier may pass.
    unserved: Vec<i64>,
    /// For each site, customers with their excess there. It has every pair whose excess is below the customer's `listed`.
    columns: Vec<Vec<(usize, i64)>>,
    listed: Vec<i64>,
    /// As excesses.
    pub(crate) multipliers: Vec<i64>,
}

impl Costs {
    pub(crate) fn new(problem: &Problem<'_>, survey: &Survey, exponent: i32) -> Result<Self, Error> {
        let floors: Vec<i128> = survey.cheapest.iter().map(|&cost| scaled(cost, exponent)).collect::<Result<_, _>>()?;
        let fixed = |(&cost, &state)| if state == State::Closed { Ok(0) } else { scaled(cost, exponent) };
        let mut costs = Self {
            exponent,
            fixed: problem.fixed_costs.iter().zip(&problem.states).map(fixed).collect::<Result<_, _>>()?,
            floor_sum: floors.iter().sum(),
            floors,
            unserved: Vec::new(),
            columns: vec![Vec::new(); problem.states.len()],
            listed: vec![0; problem.customers],
            multipliers: vec![0; problem.customers],
        };
        costs.unserved = (0..problem.customers).map(|it| costs.excess(problem, it, None)).collect::<Result<_, _>>()?;
        Ok(costs)
    }

    /// What a customer costs at a site or unserved, above its cheapest cost. An excluded site is as dear as can be.
    pub(crate) fn excess(&self, problem: &Problem<'_>, customer: usize, site: Option<usize>) -> Result<i64, Error> {
        if site.is_some_and(|site| problem.states[site] == State::Closed) {
            return Ok(i64::MAX);
        }
        let cost = scaled((problem.service_cost)(customer, site), self.exponent)?;
        Ok((cost - self.floors[customer]).min(i64::MAX.into()) as i64)
    }

    /// Lowers each multiplier that is above going unserved, lists the pairs that they reach, and returns their sum.
    pub(crate) fn take_up(&mut self, problem: &Problem<'_>) -> Result<i128, Error> {
        for customer in 0..problem.customers {
            let multiplier = self.unserved[customer].min(self.multipliers[customer]);
            self.multipliers[customer] = multiplier;
            if multiplier > self.listed[customer] {
                // A quarter more, so that this is seldom needed.
                let unlisted = self.listed[customer]..multiplier + multiplier / 4;
                for site in 0..self.columns.len() {
                    let excess = self.excess(problem, customer, Some(site))?;
                    if unlisted.contains(&excess) {
                        self.columns[site].try_reserve(1).map_err(|_| Error::Memory)?;
                        self.columns[site].push((customer, excess));
                    }
                }
                self.listed[customer] = unlisted.end;
            }
        }
        Ok(self.floor_sum + self.multipliers.iter().map(|&it| i128::from(it)).sum::<i128>())
    }

    /// What the customers would pay a site above their costs there, at the multipliers that were last taken up.
    pub(crate) fn earnings(&self, site: usize) -> i128 {
        let paid = |&(customer, excess): &(usize, i64)| (self.multipliers[customer] - excess).max(0) as u128;
        self.columns[site].iter().map(paid).sum::<u128>() as i128
    }
}

/// An infinite cost counts as [`LIMIT`], which is rounding down too.
pub(crate) fn scaled(cost: f64, exponent: i32) -> Result<i128, Error> {
    if cost == f64::INFINITY { Ok(LIMIT) } else { floor(cost, 1, exponent).ok_or(Error::Unit) }
}

/// The terms of a plan's cost: the fixed costs, and what each customer pays.
pub(crate) fn terms_of<'a>(problem: &'a Problem<'_>, open: &'a [usize]) -> impl Iterator<Item = f64> {
    let paid = |customer: usize| {
        let choices = open.iter().copied().map(Some).chain([None]);
        choices.map(|site| (problem.service_cost)(customer, site)).fold(f64::INFINITY, f64::min)
    };
    open.iter().map(|&site| problem.fixed_costs[site]).chain((0..problem.customers).map(paid))
}

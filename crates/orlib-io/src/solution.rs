//! Solution files: each customer's site, numbered from 0, and then the cost.

use std::io::{BufWriter, Read, Write};
use std::path::Path;

use uflp_core::{Instance, Model, Plan, Solution};

use crate::number::{Exact, whole_number};
use crate::tokens::{self, Tokens};
use crate::{ReadError, WriteError};

/// Published files round to six digits and drop trailing zeros, so `1e+06` is as precise as `3.12775e+06`.
const FEWEST_DIGITS: usize = 6;
/// Allows for another program's order of additions.
const RELATIVE_TOLERANCE: f64 = 1e-9;

/// What a `.opt` or `.bub` file states.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SolutionFile {
    /// Each customer's site, numbered from 0.
    pub assignment: Vec<usize>,
    /// The plan that opens the sites in the assignment.
    pub solution: Solution,
    /// The cost as stated, which may be rounded or wrong.
    pub stated_cost: f64,
    rounding: f64,
}

impl SolutionFile {
    /// Whether the stated cost is `cost`, to as many digits as the file gives and to six at least.
    pub fn states_cost(&self, cost: f64) -> bool {
        (cost - self.stated_cost).abs() <= self.rounding + RELATIVE_TOLERANCE * self.stated_cost.abs()
    }
}

/// Reads a solution of `instance`. Its shape is checked; its cost and the instance's rules are not.
pub fn read_solution(path: impl AsRef<Path>, instance: &Instance) -> Result<SolutionFile, ReadError> {
    let path = path.as_ref();
    read_solution_from(tokens::open(path)?, &path.display().to_string(), instance)
}

/// As [`read_solution`], from any reader, which need not be buffered. Errors call it `name`.
pub fn read_solution_from(reader: impl Read, name: &str, instance: &Instance) -> Result<SolutionFile, ReadError> {
    read_plan_from(reader, name, &instance.clone().into())
}

/// As [`read_solution_from`], for a model.
pub fn read_plan_from(reader: impl Read, name: &str, model: &Model) -> Result<SolutionFile, ReadError> {
    let (sites, customers) = (model.sites(), model.customers());
    let mut tokens = Tokens::new(reader, name)?;
    let mut assignment = Vec::new();
    for customer in 1..=customers {
        assignment.push(tokens.take(
            format_args!("the site of customer {customer} of {customers} (an index from 0 to {})", sites - 1),
            |token| whole_number(token).filter(|&site| site < sites),
        )?);
    }
    let (stated_cost, rounding) = tokens.take(format_args!("the cost after {customers} customers"), rounded_number)?;
    tokens.end(format_args!("{customers} customers and the cost"))?;
    let solution = Solution::from_open(sites, assignment.iter().copied());
    Ok(SolutionFile { assignment, solution, stated_cost, rounding })
}

/// A number, and half a unit of its last significant digit.
fn rounded_number(token: &[u8]) -> Option<(f64, f64)> {
    let value = fast_float2::parse(token).ok().filter(|value: &f64| value.is_finite())?;
    let mantissa = token.iter().take_while(|byte| !b"eE".contains(byte));
    let digits = mantissa.filter(|byte| byte.is_ascii_digit()).skip_while(|&&digit| digit == b'0').count();
    let last_place = value.abs().log10().floor() + 1.0 - digits.max(FEWEST_DIGITS) as f64;
    Some((value, 0.5 * 10f64.powf(last_place)))
}

/// Writes a plan's assignment and cost.
///
/// The format has no place for an open site without customers, so a plan that would differ in cost or break a rule
/// without such sites is refused.
pub fn write_solution(writer: impl Write, instance: &Instance, solution: &Solution) -> Result<(), WriteError> {
    instance.check(solution)?;
    let assignment = instance.assignment(solution).expect("a plan that passes the check serves everyone");
    let serving = Solution::from_open(instance.sites(), assignment.iter().copied());
    let cost = instance.cost(solution);
    if instance.cost(&serving) != cost {
        return Err(WriteError::IdleSites { count: solution.open_count() - serving.open_count() });
    }
    write_assignment(writer, &assignment, cost)
}

/// As [`write_solution`], for a plan that says who is served where. It also refuses one that splits a customer or leaves
/// one unserved. The cost is the plan's value by the model's objective.
pub fn write_plan(writer: impl Write, model: &Model, plan: &Plan) -> Result<(), WriteError> {
    model.check(plan)?;
    let assignment = plan.assignment().ok_or(WriteError::Shares)?;
    let serving = Plan::new(Solution::from_open(model.sites(), assignment.iter().copied()), assignment.clone());
    if model.check(&serving).is_err() || model.value(&serving) != model.value(plan) {
        return Err(WriteError::IdleSites { count: plan.solution().open_count() - serving.solution().open_count() });
    }
    write_assignment(writer, &assignment, model.value(plan))
}

fn write_assignment(writer: impl Write, assignment: &[usize], cost: f64) -> Result<(), WriteError> {
    let mut writer = BufWriter::new(writer);
    for site in assignment {
        write!(writer, "{site} ")?;
    }
    writeln!(writer, "{}", Exact(cost))?;
    Ok(writer.flush()?)
}

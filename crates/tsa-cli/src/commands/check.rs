//! `tsa check`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use serde::Serialize;
use tsa_study::text_file;
use tsa_study::wording::counted;
use uflp_core::Solution;

use crate::plan_file::{FORMAT_VERSION, write_json};
use crate::problem::{Problem, ProblemArgs};
use crate::stated_plan::{SiteId, StatedPlan};
use crate::{UsageError, explain, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa check cap71.txt cap71.txt.opt
  tsa check cap71.txt results/plan.json --max-open 5
  tsa check --sites sites.csv --customers customers.csv results/plan.json";

const MAX_MEBIBYTES: u64 = 512;
/// Allows for another program's order of additions, and another platform's trigonometry.
const RELATIVE_TOLERANCE: f64 = 1e-9;

/// Recompute a plan's cost and verify it against the problem
///
/// It fails if the plan breaks a rule, states a wrong cost, or sends a customer anywhere but to a cheapest open site.
/// Give the same problem flags as to `tsa solve`. Optimality is not verified.
#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    override_usage = "tsa check [OPTIONS] <FILE> <SOLUTION>\n       \
                      tsa check [OPTIONS] --sites <FILE> --customers <FILE> <SOLUTION>"
)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    problem: ProblemArgs,

    /// A plan in JSON, or a benchmark solution file (.opt, .bub)
    #[arg(help_heading = "Plan")]
    solution: Option<PathBuf>,

    /// Print one JSON object in place of text
    #[arg(long, help_heading = "Output")]
    json: bool,
}

/// A plan that passed.
#[derive(Serialize)]
struct Checked<'a> {
    format_version: u32,
    cost: f64,
    stated_cost: Option<f64>,
    open: Vec<&'a str>,
}

impl CheckArgs {
    pub(crate) fn run(mut self) -> anyhow::Result<()> {
        // With tables there is one path, and clap takes it for the instance.
        let path = self.solution.or_else(|| self.problem.file.take()).filter(|_| self.problem.is_given());
        let path = path.ok_or_else(|| UsageError("name an instance and a solution: tsa check FILE SOLUTION".into()))?;
        let problem = self.problem.load()?;

        let text = text_file::read(&path, MAX_MEBIBYTES).with_context(|| format!("cannot read {}", path.display()))?;
        let is_json = text.trim_start().starts_with('{') || path.extension().is_some_and(|ending| ending == "json");
        let checked = if is_json {
            check_plan(&problem, &text).with_context(|| path.display().to_string())?
        } else {
            check_solution_file(&problem, &text, &path)?
        };
        terminal::print(|output| {
            if self.json {
                return write_json(output, &checked);
            }
            let (open, sites) = (checked.open.len(), problem.instance.sites());
            let (cost, as_stated) = (shown(checked.cost), checked.stated_cost.map_or("", |_| ", as stated"));
            writeln!(
                output,
                "The plan is valid. It opens {open} of {} and costs {cost}{as_stated}.",
                counted(sites, "site")
            )
        })
    }
}

fn check_solution_file<'a>(problem: &'a Problem, text: &str, path: &Path) -> anyhow::Result<Checked<'a>> {
    let name = path.display().to_string();
    let file = orlib_io::read_solution_from(text.as_bytes(), &name, &problem.instance)?;
    let checked = verify(problem, &file.solution, Some(&file.assignment), Some(file.stated_cost));
    let checked = checked.with_context(|| name.clone())?;
    ensure!(file.states_cost(checked.cost), "{name}: {}", wrong_cost(file.stated_cost, checked.cost));
    Ok(checked)
}

fn check_plan<'a>(problem: &'a Problem, text: &str) -> anyhow::Result<Checked<'a>> {
    let plan = StatedPlan::parse(text)?;
    let index: HashMap<&str, usize> = problem.site_ids.iter().map(String::as_str).zip(0..).collect();
    let find = |ids: Vec<SiteId>, field: &str| -> anyhow::Result<Vec<usize>> {
        let unknown = |id: &str| anyhow!("`{field}` names site {id:?}, which the problem does not have");
        ids.into_iter().map(SiteId::into_text).map(|id| index.get(&*id).copied().ok_or_else(|| unknown(&id))).collect()
    };
    let solution = Solution::from_open(problem.instance.sites(), find(plan.open, "open")?);
    let assignment = plan.assignment.map(|ids| find(ids, "assignment")).transpose()?;

    let checked = verify(problem, &solution, assignment.as_deref(), plan.cost)?;
    let cost = checked.cost;
    if let Some(stated) = plan.cost {
        ensure!(agree(stated, cost), wrong_cost(stated, cost));
    }
    if let Some(bound) = plan.lower_bound {
        ensure!(
            bound <= cost || agree(bound, cost),
            "the stated lower bound {bound} is above the cost {}",
            shown(cost)
        );
    }
    Ok(checked)
}

/// Verifies the rules and the assignment, and prices the plan.
fn verify<'a>(
    problem: &'a Problem,
    solution: &Solution,
    assignment: Option<&[usize]>,
    stated_cost: Option<f64>,
) -> anyhow::Result<Checked<'a>> {
    problem.instance.check(solution).map_err(|violation| anyhow!(explain::violation(problem, &violation)))?;
    if let Some(assignment) = assignment {
        verify_assignment(problem, solution, assignment)?;
    }
    let open = solution.open_sites().map(|site| problem.site_ids[site].as_str()).collect();
    Ok(Checked { format_version: FORMAT_VERSION, cost: problem.instance.cost(solution), stated_cost, open })
}

fn verify_assignment(problem: &Problem, solution: &Solution, assignment: &[usize]) -> anyhow::Result<()> {
    let (found, customers) = (assignment.len(), problem.instance.customers());
    ensure!(found == customers, "the plan assigns {} and the problem has {customers}", counted(found, "customer"));
    let cheapest = problem.instance.assignment(solution).expect("the plan has passed the rules");
    for (customer, (&site, best)) in assignment.iter().zip(cheapest).enumerate() {
        let costs = problem.instance.service_costs(customer);
        let sent =
            || format!("customer {:?} goes to site {:?}", problem.customer_ids[customer], problem.site_ids[site]);
        ensure!(solution.is_open(site), "{}, which is closed", sent());
        ensure!(costs[site].is_finite(), "{}, which cannot serve it", sent());
        ensure!(
            agree(costs[site], costs[best]),
            "{} for {}, but the open site {:?} serves it for {}",
            sent(),
            shown(costs[site]),
            problem.site_ids[best],
            shown(costs[best])
        );
    }
    Ok(())
}

fn agree(stated: f64, computed: f64) -> bool {
    (stated - computed).abs() <= RELATIVE_TOLERANCE * computed.abs()
}

fn wrong_cost(stated: f64, computed: f64) -> String {
    format!("the stated cost is {stated}, but the plan costs {}", shown(computed))
}

/// Thirteen significant digits: finer than the tolerance, and without the noise of binary fractions.
fn shown(cost: f64) -> f64 {
    format!("{cost:.12e}").parse().unwrap_or(cost)
}

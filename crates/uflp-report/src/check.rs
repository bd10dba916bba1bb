//! Verifying a stored plan against its problem, without the solver.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use orlib_io::SolutionFile;
use serde::Serialize;
use tsa_common::wording::counted;
use uflp_core::{Objective, Plan, Solution, Violation};
use uflp_solver::Status;
use uflp_tables::{Hint, Message, Note};

use crate::certificate::Certified;
use crate::error::{Error, Result, ensure};
use crate::plan_file::{WHOLE_VERSION, write_json};
use crate::problem::Problem;
use crate::stated_plan::StatedPlan;
use crate::{explain, words};

/// Allows for another program's order of additions, and another platform's trigonometry.
const RELATIVE_TOLERANCE: f64 = 1e-9;

/// A plan that passed. It displays as a sentence or two.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Checked<'a> {
    format_version: u32,
    /// The cost, or whatever else is minimised, recomputed from the problem.
    pub cost: f64,
    /// The cost that the plan states, which agrees with it.
    pub stated_cost: Option<f64>,
    /// The ids of the open sites.
    pub open: Vec<&'a str>,
    /// What a certificate shows of it, if one was checked.
    #[serde(flatten)]
    pub certified: Option<Certified>,
    #[serde(skip)]
    solution: Solution,
    /// How many there are to choose from, unless they may stand anywhere.
    #[serde(skip)]
    sites: Option<usize>,
    #[serde(skip)]
    objective: Objective,
    /// That of the distances, after a space.
    #[serde(skip)]
    unit: String,
}

impl Problem {
    /// The problem that a stored plan is [checked](check) against, or [read as a start](read_start) for. It is this one,
    /// except that new sites which may stand anywhere are where the plan has them.
    pub fn placed_as_in(self, text: &str, path: &Path) -> Result<Self> {
        if !self.has_sites_anywhere() {
            return Ok(self);
        }
        let placed = || {
            ensure(is_json(text, path), || "a solution file has no coordinates; give the plan in JSON")?;
            let new = StatedPlan::parse(text)?.new_site_labels(&self)?;
            if new.is_empty() { self.with_stand_ins(1) } else { self.placed(new) }
        };
        placed().map_err(|error| error.about(path.display().to_string()))
    }
}

/// Verifies the rules, the assignment, the loads and the cost of a plan in JSON or of a benchmark solution file. Errors name
/// `path`, from which the text came. Optimality is not verified.
pub fn check<'a>(problem: &'a Problem, text: &str, path: &Path) -> Result<Checked<'a>> {
    let name = path.display().to_string();
    if is_json(text, path) {
        return check_plan(problem, text).map_err(|error| error.about(name));
    }
    let (file, plan) = read_solution_file(problem, text, &name)?;
    let checked = verify(problem, &plan, Some(file.stated_cost)).and_then(|checked| {
        ensure(file.states_cost(checked.cost), || checked.wrong_cost(file.stated_cost)).map(|()| checked)
    });
    checked.map_err(|error| error.about(name))
}

/// Verifies the certificate in a file, and says what it shows of a plan that has been [checked](check), or else of the plan
/// that it holds. A certificate that shows less than the solver has claimed is no error.
pub fn check_certificate<'a>(problem: &'a Problem, path: &Path, plan: Option<Checked<'a>>) -> Result<Checked<'a>> {
    let (certified, solution) = problem.certified(path, plan.as_ref().map(|plan| &plan.solution))?;
    let own = || {
        verify(problem, &problem.model.cheapest_plan(solution), None).map_err(|it| it.about(path.display().to_string()))
    };
    let checked = plan.map_or_else(own, Ok)?;
    // The bound is for exact sums, and the cost is a rounded one.
    Ok(Checked {
        certified: Some(Certified { lower_bound: certified.lower_bound.min(checked.cost), ..certified }),
        ..checked
    })
}

/// Reads a plan as [`check`] does, for [`Control::start_from`](uflp_solver::Control::start_from). The warning says which rule
/// it breaks, if any.
pub fn read_start(problem: &Problem, text: &str, path: &Path) -> Result<(Plan, Option<Note>)> {
    let (name, model) = (path.display().to_string(), &problem.model);
    let plan = match is_json(text, path) {
        true => {
            let stated = StatedPlan::parse(text).map_err(|error| error.about(&name))?;
            let hint = |error: Error| Error::new(error.message().clone().and(settings_left_out(problem, &stated)));
            stated.resolve(problem).map_err(|error| hint(error).about(&name))?
        }
        false => read_solution_file(problem, text, &name)?.1,
    };
    // Without capacities only the sites matter, so the customers may have changed since the plan was made.
    let is_whole = model.sourcing().is_some() && plan.shares().len() == model.customers();
    let plan = if is_whole { plan } else { model.cheapest_plan(plan.solution().clone()) };
    let warning = model.check(&plan).err().map(|violation| {
        let cause = explain::violation(problem, &plan, &violation);
        Note::warning(format!("{name} breaks a rule, so its sites are only a hint: {cause}"))
    });
    Ok((plan, warning))
}

fn is_json(text: &str, path: &Path) -> bool {
    text.trim_start().starts_with('{') || path.extension().is_some_and(|ending| ending == "json")
}

fn read_solution_file(problem: &Problem, text: &str, name: &str) -> Result<(SolutionFile, Plan)> {
    let file = orlib_io::read_plan_from(text.as_bytes(), name, &problem.model)
        .map_err(|error| Error::new(error.to_string()))?;
    let plan = Plan::new(file.solution.clone(), file.assignment.iter().copied());
    Ok((file, plan))
}

impl Checked<'_> {
    /// What the plan does, such as `costs 18`.
    fn value(&self) -> String {
        let value = shown(self.cost);
        match self.objective {
            Objective::Uncovered => format!("leaves a demand of {value} uncovered"),
            Objective::Sites { .. } => format!("covers what it must with {value}"),
            Objective::Farthest => format!("has a longest distance of {value}{}", self.unit),
            _ => format!("costs {value}"),
        }
    }

    fn wrong_cost(&self, stated: f64) -> String {
        format!("the stated cost is {stated}, but the plan {}", self.value())
    }

    /// Writes it as one line of JSON.
    pub fn write_json(&self, writer: &mut dyn Write) -> io::Result<()> {
        write_json(writer, self)
    }
}

impl fmt::Display for Checked<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let open = self.open.len();
        let open = self.sites.map_or(counted(open, "site"), |sites| format!("{open} of {}", counted(sites, "site")));
        let (cost, as_stated) = (self.value(), self.stated_cost.map_or("", |_| ", as stated"));
        write!(formatter, "The plan is valid. It opens {open} and {cost}{as_stated}.")?;
        match self.certified {
            None => Ok(()),
            Some(Certified { status: Status::Optimal, .. }) => write!(formatter, " The certificate proves it optimal."),
            Some(Certified { lower_bound, .. }) => {
                let gap = words::gap(100.0 * (self.cost - lower_bound) / self.cost.abs().max(lower_bound.abs()));
                write!(
                    formatter,
                    " The certificate shows only that no plan costs less than {lower_bound}, which is a gap of {gap}."
                )
            }
        }
    }
}

fn check_plan<'a>(problem: &'a Problem, text: &str) -> Result<Checked<'a>> {
    let plan = StatedPlan::parse(text)?;
    let left_out = settings_left_out(problem, &plan);
    check_stated(problem, &plan).map_err(|error| Error::new(error.message().clone().and(left_out)))
}

/// The likely cause of a failure, if the plan was made with a setting that the problem lacks.
fn settings_left_out(problem: &Problem, plan: &StatedPlan) -> Message {
    let capacities = plan.capacities.as_ref().filter(|_| problem.model.sourcing().is_none());
    let capacities = capacities.and_then(|rule| Some(Hint::set("capacities", rule.as_str()?)));
    let price = plan.unserved_cost.as_ref().filter(|_| problem.model.unserved_cost().is_none());
    let price = price.and_then(|price| Some(Hint::set("unserved_cost", price.as_f64()?)));
    let advise = |message: Message, hint| message.and("; the plan was made with ").and(hint);
    let objective = problem.model.objective();
    let question = plan.minimize.as_ref().and_then(|name| name.as_str()).filter(|&name| name != objective.name());
    let cover = plan.cover.as_ref().and_then(|cover| cover.as_f64());
    let cover = cover.filter(|&cover_percent| cover_percent < 100.0 && objective != Objective::Sites { cover_percent });
    let limit = plan
        .max_distance
        .as_ref()
        .and_then(|limit| limit.as_f64())
        .filter(|&limit| Some(limit) != problem.max_distance);
    let [cover, limit] =
        [("cover", cover), ("max_distance", limit)].map(|(setting, value)| Some(Hint::set(setting, value?)));
    let anywhere = (plan.new_sites.is_some() && !problem.has_sites_anywhere()).then(|| Hint::new("anywhere"));
    [anywhere, capacities, price, question.map(|name| Hint::set("minimize", name)), cover, limit]
        .into_iter()
        .flatten()
        .fold(Message::new(""), advise)
}

fn check_stated<'a>(problem: &'a Problem, plan: &StatedPlan) -> Result<Checked<'a>> {
    let stated = plan.resolve(problem)?;
    let is_overloaded = || matches!(problem.model.check(&stated), Err(Violation::Overloaded { .. }));
    ensure(
        plan.has_assignment() || !is_overloaded(),
        || "the plan needs an `assignment` or `shares`, since the cheapest sites cannot hold their customers",
    )?;
    let checked = verify(problem, &stated, plan.cost)?;
    let cost = checked.cost;
    if let Some(stated) = plan.cost {
        ensure(agree(stated, cost), || checked.wrong_cost(stated))?;
    }
    if let Some(bound) = plan.lower_bound {
        ensure(bound <= cost || agree(bound, cost), || {
            format!("the stated lower bound {bound} is above the cost {}", shown(cost))
        })?;
    }
    Ok(checked)
}

/// Verifies the rules, the shares and the loads, and prices the plan.
fn verify<'a>(problem: &'a Problem, plan: &Plan, stated_cost: Option<f64>) -> Result<Checked<'a>> {
    problem.model.check(plan).map_err(|violation| Error::new(explain::violation(problem, plan, &violation)))?;
    let cost = match problem.model.sourcing() {
        None if problem.has_costs() => problem.model.cost(&as_cheapest(problem, plan)?),
        _ => problem.model.value(plan),
    };
    let open = plan.solution().open_sites().map(|site| problem.sites[site].id.as_str()).collect();
    Ok(Checked {
        format_version: WHOLE_VERSION,
        cost,
        stated_cost,
        open,
        certified: None,
        solution: plan.solution().clone(),
        sites: Some(problem.sites.len()).filter(|_| !problem.has_sites_anywhere()),
        objective: problem.model.objective(),
        unit: problem.unit(),
    })
}

/// The cheapest plan with these open sites, provided that it serves no customer for less than this one does.
fn as_cheapest(problem: &Problem, plan: &Plan) -> Result<Plan> {
    let cheapest = problem.model.cheapest_plan(plan.solution().clone());
    for (customer, (shares, best)) in plan.shares().zip(cheapest.shares()).enumerate() {
        let [paid, least] = [shares, best].map(|shares| problem.model.service_cost(customer, shares[0].site));
        ensure(agree(paid, least), || {
            let id = |site: usize| &problem.sites[site].id;
            let sent = shares[0].site.map_or("unserved".to_owned(), |site| format!("to site {:?}", id(site)));
            let better = best[0]
                .site
                .map_or("it may go unserved".to_owned(), |site| format!("the open site {:?} serves it", id(site)));
            let (customer, paid, least) = (&problem.customers[customer].id, shown(paid), shown(least));
            format!("customer {customer:?} goes {sent} for {paid}, but {better} for {least}")
        })?;
    }
    Ok(cheapest)
}

fn agree(stated: f64, computed: f64) -> bool {
    (stated - computed).abs() <= RELATIVE_TOLERANCE * computed.abs()
}

/// Thirteen significant digits: finer than the tolerance, and without the noise of binary fractions.
fn shown(cost: f64) -> f64 {
    format!("{cost:.12e}").parse().unwrap_or(cost)
}

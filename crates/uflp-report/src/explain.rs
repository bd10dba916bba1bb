//! The libraries' errors, with sites and customers called by their ids in place of indices.

use tsa_common::wording::counted;
use uflp_core::{Infeasibility, Plan, Violation};
use uflp_solver::{Shortage, SolveError};
use uflp_tables::{Hint, Message};

use crate::error::{Error, Result};
use crate::parts::covered_percent;
use crate::problem::{Label, Problem};
use crate::rulebook::{Effect, Rule, Rulebook, clash};
use crate::words::{covered, listed, tidy};

/// The most customers or sites that one message names.
const NAMED: usize = 20;
/// How long the search for the rules that clash may take, unless the time limit is shorter or it is one of many.
pub(crate) const CLASH_SECONDS: f64 = 10.0;

impl Problem {
    /// Looks for a plain reason why no plan exists.
    pub fn check_feasible(&self) -> Result<()> {
        self.require_a_limit_on_new_sites()?;
        let problem = &self.with_stand_ins(if self.has_sites_anywhere() { self.asked_counts().fewest } else { 0 })?;
        let explained = |cause| Error::new(solve_error(problem, &SolveError::Infeasible(cause), None, CLASH_SECONDS));
        problem.model.check_feasible().map_err(explained)
    }
}

pub(crate) fn violation(problem: &Problem, plan: &Plan, violation: &Violation) -> String {
    let named = |&customer: &usize| name_customers(problem, &[customer]);
    let sent = |customer, &site: &usize| format!("{} goes to site {:?}", named(customer), problem.sites[site].id);
    let reaches = |customer: usize| {
        plan.solution().open_sites().any(|site| problem.model.service_cost(customer, Some(site)).is_finite())
    };
    match violation {
        Violation::RequiredClosed { site } => {
            format!("site {:?} is required and the plan leaves it closed", problem.sites[*site].id)
        }
        Violation::ExcludedOpen { site } => {
            format!("site {:?} is excluded and the plan opens it", problem.sites[*site].id)
        }
        Violation::Unserved { customers } if customers.iter().any(|&customer| reaches(customer)) => {
            format!("the plan does not serve all of {}", name_customers(problem, customers))
        }
        Violation::Unserved { customers } => format!("no open site can serve {}", name_customers(problem, customers)),
        Violation::CustomerCount { found, customers } => {
            format!("the plan assigns {} and the problem has {customers}", counted(*found, "customer"))
        }
        Violation::Shares { customer } => format!("the shares of {} must be positive and add up to 1", named(customer)),
        Violation::Split { customer } => format!("{} is split, which the problem does not allow", named(customer)),
        Violation::ClosedSite { customer, site } => format!("{}, which is closed", sent(customer, site)),
        Violation::OutOfReach { customer, site } => format!("{}, which cannot serve it", sent(customer, site)),
        Violation::Overloaded { site } => {
            let (id, load, capacity) =
                (&problem.sites[*site].id, tidy(problem.model.loads(plan)[*site]), problem.model.capacity(*site));
            format!("site {id:?} is overloaded: it serves {load} and its capacity is {capacity}")
        }
        &Violation::Underloaded { site, .. } => {
            let (id, load) = (&problem.sites[site].id, tidy(problem.model.loads(plan)[site]));
            format!("site {id:?} serves only {load}, and its least load is {}", problem.model.min_load(site))
        }
        Violation::TooFewInReach { customer, .. } => {
            format!("{} has fewer than {} open sites within reach", named(customer), problem.model.cover_times())
        }
        &Violation::Row { row, .. } if let Some((rule, sum)) = problem.rulebook.row(row) => {
            format!("the plan breaks {}: {}", rule.name, problem.sum_state(rule, sum, plan.solution()))
        }
        Violation::TooLittleCovered => {
            let share = covered(covered_percent(problem, problem.model.unserved_demand(plan)));
            format!("the plan covers only {share} of the demand")
        }
        other => other.to_string(),
    }
}

fn infeasibility(problem: &Problem, infeasibility: &Infeasibility) -> String {
    match infeasibility {
        Infeasibility::Unreachable { customers } if problem.model.allows_unserved() => {
            let share = covered(covered_percent(
                problem,
                customers.iter().map(|&customer| problem.model.demand(customer)).sum(),
            ));
            format!("no feasible plan: all sites together cover only {share} of the demand{}", problem.within_reach())
        }
        Infeasibility::Unreachable { customers } if problem.model.cover_times() > 1 => {
            let (times, customers) = (problem.model.cover_times(), name_customers(problem, customers));
            format!("no feasible plan: fewer than {times} sites that may open are within reach of {customers}")
        }
        Infeasibility::Unreachable { customers } => {
            format!("no feasible plan: no site that may open can serve {}", name_customers(problem, customers))
        }
        other => format!("no feasible plan: {other}"),
    }
}

/// Finding the rules that clash may take so many `threads` and `seconds`.
pub(crate) fn solve_error(problem: &Problem, error: &SolveError, threads: Option<usize>, seconds: f64) -> Message {
    let needs_search = |rule: &&Rule| matches!(rule.effect, Effect::Sums(_) | Effect::CoverTimes(_));
    let has_side_rules = problem.rulebook.has_side_rules();
    match error {
        _ if has_side_rules && error.is_proof() => {
            let Rulebook { base, rules } = &*problem.rulebook;
            let (start, rules) = match error {
                // Other rules may clash too, but no change to them would help.
                SolveError::Infeasible(cause @ Infeasibility::Unreachable { .. }) => (
                    infeasibility(problem, cause) + "; ",
                    rules.iter().filter(|rule| rule.limits_reach()).cloned().collect(),
                ),
                _ => ("no feasible plan: ".to_owned(), rules.clone()),
            };
            Message::new(start).and(clash::explain(base, rules, threads, seconds))
        }
        SolveError::NoPlanFound { .. } if has_side_rules => Message::new(
            "the search stopped before it found a plan that keeps every rule, or ruled one out; allow a longer ",
        )
        .and(Hint::new("time_limit")),
        SolveError::NeedsAuto { .. } if problem.has_costs() => {
            let option = if problem.has_sites_anywhere() { "anywhere" } else { "alternatives" };
            Message::new(Hint::new(option)).and(" needs ").and(Hint::set("algorithm", "auto"))
        }
        SolveError::Infeasible(cause) => infeasibility(problem, cause).into(),
        SolveError::Uncoverable { unserved, .. } => {
            Message::new("no feasible plan: ").and(most_open(problem)).and(format!(
                " is too few to reach every customer; the best try leaves out {}",
                name_customers(problem, unserved)
            ))
        }
        SolveError::NoPlanFound { unserved, .. } if !unserved.is_empty() => Message::new(format!(
            "the search stopped before it found a feasible plan or ruled one out; the best try leaves out {}",
            name_customers(problem, unserved)
        )),
        SolveError::NoPlanFound { .. } if problem.model.sourcing().is_some() => Message::new(
            "the search stopped before it found a plan within the capacities or ruled one out; allow a longer ",
        )
        .and(Hint::new("time_limit"))
        .and(or_leave_unserved(problem)),
        SolveError::Shortage(cause) => {
            Message::new("no feasible plan: ").and(shortage(problem, cause)).and(or_leave_unserved(problem))
        }
        SolveError::NoPlanFound { .. } => {
            Message::new("the search stopped before it found a feasible plan or ruled one out; allow a longer ")
                .and(Hint::new("time_limit"))
        }
        SolveError::TooLittleCovered { .. } => {
            Message::new("no feasible plan: ").and(most_open(problem)).and(" is too few to cover so much of the demand")
        }
        SolveError::NeedsAuto { algorithm, .. } => {
            let question = Hint::set("minimize", problem.model.objective().name());
            Message::new(format!("{algorithm} minimizes only the cost; "))
                .and(question)
                .and(" needs ")
                .and(Hint::set("algorithm", "auto"))
        }
        SolveError::TooManyInReach { .. } => {
            Message::new(format!("too large: {error}; use fewer sites, merge customers, or shorten "))
                .and(Hint::new("max_distance"))
        }
        SolveError::Unsupported { algorithm, .. }
            if let Some(rule) = problem.rulebook.rules.iter().find(needs_search) =>
        {
            let advice = Message::new("; use ").and(Hint::set("algorithm", "auto")).and(" or hybrid");
            Message::new(format!("{algorithm} cannot respect ")).and(rule.name.clone()).and(advice)
        }
        SolveError::Matrix(_) => format!("too large: {error}; use fewer sites, or merge customers").into(),
        other => other.to_string().into(),
    }
}

fn or_leave_unserved(problem: &Problem) -> Message {
    if problem.has_sites_anywhere() {
        return Message::new("");
    }
    Message::new(", or let demand go unserved at a price with ").and(Hint::set("unserved_cost", "X"))
}

/// The cause, and the first way out.
fn shortage(problem: &Problem, shortage: &Shortage) -> Message {
    let model = &problem.model;
    let demand_of = |customers: &[usize]| tidy(customers.iter().map(|&customer| model.demand(customer)).sum());
    let capacity_of = |sites: &[usize]| tidy(sites.iter().map(|&site| model.capacity(site)).sum());
    let split = || Message::new("share customers between sites with ").and(Hint::set("capacities", "split"));
    match shortage {
        Shortage::Total { .. } if let Some(new) = problem.first_new_site() => {
            let (demand, capacity) = (tidy(model.total_demand()), model.capacity(new));
            let needed = counted(tidy(demand / capacity).ceil() as usize, "site");
            let cause = format!(
                "a total demand of {demand} takes {needed} of capacity {capacity}; allow more sites, or raise "
            );
            Message::new(cause).and(Hint::new("capacity"))
        }
        Shortage::Total { sites } => {
            let (demand, capacity, count) =
                (tidy(model.total_demand()), capacity_of(sites), counted(sites.len(), "site"));
            let start = format!("the total demand is {demand}, and the capacity of the {count} that may open is");
            if sites.len() < model.allowed_sites().open_count() {
                Message::new(format!("{start} {capacity} at most; raise ")).and(most_open(problem))
            } else {
                format!("{start} {capacity}; add {} of capacity", tidy(demand - capacity)).into()
            }
        }
        Shortage::Oversized { customers } => {
            let (first, allowed) = (customers[0], model.allowed_sites());
            let reached = allowed.open_sites().filter(|&site| model.service_cost(first, Some(site)).is_finite());
            let largest = reached.map(|site| model.capacity(site)).fold(0.0, f64::max);
            let (names, id, demand) =
                (name_customers(problem, customers), &problem.customers[first].id, model.demand(first));
            Message::new(format!("no site within reach is large enough for {names}. {id:?} needs {demand}, and its largest site holds {largest}; "))
                .and(split())
        }
        Shortage::Crowded { customers, sites } => {
            let (demand, capacity) = (demand_of(customers), capacity_of(sites));
            let (customers, sites) = (name_customers(problem, customers), name("site", &problem.sites, sites));
            format!("a demand of {demand} can reach a capacity of only {capacity}. It is that of {customers}, within reach of {sites}; enlarge those sites or bring others within reach").into()
        }
        Shortage::Packing => {
            Message::new("there is capacity enough, but whole customers cannot be packed into it; ").and(split())
        }
        Shortage::Count => Message::new("")
            .and(most_open(problem))
            .and(" is too few to serve every customer within the capacities; raise it"),
        other => other.to_string().into(),
    }
}

/// The setting that limits the number of open sites.
fn most_open(problem: &Problem) -> Hint {
    Hint::set(if problem.has_exact_count { "open" } else { "max_open" }, problem.model.max_open())
}

fn name_customers(problem: &Problem, customers: &[usize]) -> String {
    name("customer", &problem.customers, customers)
}

fn name(noun: &str, labels: &[Label], indices: &[usize]) -> String {
    let ids = listed(indices.iter().map(|&index| format!("{:?}", labels[index].id)), NAMED);
    if indices.len() == 1 { format!("{noun} {ids}") } else { format!("{} {noun}s: {ids}", indices.len()) }
}

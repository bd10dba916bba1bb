//! A plan as readable text.

use std::io::{self, Write};

use tsa_common::wording::counted;
use uflp_solver::Status;
use uflp_tables::printable;

use crate::breakdown::{Breakdown, Site};
use crate::comparison::Comparison;
use crate::parts::Part;
use crate::problem::{Label, Problem};
use crate::question::{self, Measure};
use crate::report::Report;
use crate::text_table::{shortened, write_table};
use crate::words::{self, Decimals, tidy};

/// The most split or unserved customers that are named.
const NAMED: usize = 10;

/// Numbers have no thousands separators here, so that they can be pasted into a flag or a spreadsheet.
pub(crate) fn write(writer: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (plan, outcome) = (&report.breakdown(), &report.outcome);
    let money = Decimals::fitting(
        plan.open_sites().flat_map(|site| [site.fixed_cost, site.service_cost]).chain([plan.unserved_cost()]),
    );
    let open = plan.open_sites().count();
    match plan.problem.first_new_site().map(|first| plan.sites.len() - first) {
        Some(new) if new == open => writeln!(writer, "Open {}:\n", counted(new, "new site"))?,
        Some(new) => writeln!(writer, "Open {}, {new} of them new:\n", counted(open, "site"))?,
        None => writeln!(writer, "Open {open} of {}:\n", counted(plan.sites.len(), "site"))?,
    }
    write_table(writer, &columns(plan, money), 1, true)?;
    write_shares(writer, plan, money)?;

    let (problem, measure) = (plan.problem, Measure::of(plan, money, false));
    if let Some(comparison) = Comparison::of(plan) {
        writeln!(writer, "\nAgainst today")?;
        comparison.sentences(&measure).iter().try_for_each(|sentence| writeln!(writer, "  {}", printable(sentence)))?;
    }

    for (index, (rule, state)) in problem.rule_states(&report.plan).enumerate() {
        writeln!(writer, "{}  {}: {}", if index == 0 { "\nRules\n" } else { "" }, printable(&rule), printable(&state))?;
    }
    if report.alternatives().next().is_some() {
        writeln!(writer, "\nThe best sets of sites:\n")?;
        let mut columns = report.alternatives_table(&measure);
        columns.iter_mut().flatten().for_each(|cell| *cell = printable(cell));
        write_table(writer, &columns, 3, false)?;
        report.lack_of_alternatives().into_iter().try_for_each(|sentence| writeln!(writer, "  {sentence}"))?;
    }

    // Researchers compare a benchmark's cost with published digits.
    let exact = |value: f64| if problem.places.is_some() { measure.show(value) } else { tidy(value).to_string() };
    let caveat = problem.caveat().map(|caveat| format!(", but {caveat}")).unwrap_or_default();
    let mut lines = vec![(problem.measure_names().0, format!("{} ({}){caveat}", exact(outcome.cost), outcome.status))];
    if let (Some(bound), Some(gap)) = (outcome.lower_bound, outcome.gap_percent()) {
        let gap = if outcome.status == Status::Optimal { 0.0 } else { gap };
        lines.push(("Bound", format!("{} (gap {})", exact(bound), words::gap(gap))));
    }
    if problem.is_about_cover() {
        lines.push((
            "Covered",
            format!("{} of the demand{}", words::covered(plan.covered_percent()), problem.within_reach()),
        ));
    } else if let Some((part, site)) =
        plan.farthest_part().filter(|_| !problem.has_costs()).and_then(|part| Some((part, plan.server(part)?)))
    {
        lines.push(("Customer", format!("{} is the farthest, served from {}", name(part.label), name(site))));
    }
    lines.push(("Search", words::search(outcome)));
    let width = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    writeln!(writer)?;
    lines.iter().try_for_each(|(label, text)| writeln!(writer, "{label:width$}  {text}"))?;
    writeln!(writer, "{}", question::verdict(plan, &measure))
}

pub(crate) fn name(label: &Label) -> String {
    shortened(printable(&label.text()))
}

/// As [`name`], except that the bearing of a new site is never cut.
pub(crate) fn site_name(problem: &Problem, label: &Label) -> String {
    let is_new = problem.has_sites_anywhere() && problem.listed_sites().iter().all(|site| site.id != label.id);
    if is_new { printable(&label.text()) } else { name(label) }
}

/// Each column's heading, cells and total.
fn columns(plan: &Breakdown<'_>, money: Decimals) -> Vec<Vec<String>> {
    let column = |heading: &str, cell: &dyn Fn(&Site<'_>) -> String, total: String| {
        [heading.to_owned()].into_iter().chain(plan.open_sites().map(cell)).chain([total]).collect()
    };
    let is_served = |parts: &&[Part<'_>]| parts.iter().any(|part| part.site.is_some());
    let mut columns = vec![column("Site", &|site| site_name(plan.problem, site.label), "Total".to_owned())];
    columns.extend(
        plan.problem.axes().iter().map(|axis| column(axis.heading, &|site| axis.text(site.label), String::new())),
    );
    let served = plan.customers().filter(is_served).count();
    columns.push(column("Customers", &|site| site.customers.to_string(), served.to_string()));
    if plan.has_demands() {
        let amount = Decimals::fitting(plan.open_sites().map(|site| site.demand));
        columns.push(column("Demand", &|site| amount.plain(site.demand), amount.plain(plan.demand())));
    }
    if plan.has_capacities() {
        let amount = Decimals::fitting(plan.open_sites().filter_map(|site| site.capacity));
        let shown = |capacity: Option<f64>| capacity.map_or("unlimited".to_owned(), |capacity| amount.plain(capacity));
        let total: Option<f64> = plan.open_sites().map(|site| site.capacity).sum();
        let total_used = total.filter(|&total| total > 0.0).map(|total| 100.0 * plan.demand() / total);
        columns.push(column("Capacity", &|site| shown(site.capacity), shown(total)));
        columns.push(column("Used", &|site| words::used(site.used_percent()), words::used(total_used)));
    }
    if !plan.problem.has_costs() {
        let distance = |distance: Option<f64>| {
            distance.map(|distance| plan.distance_decimals().plain(distance)).unwrap_or_default()
        };
        columns.push(column("Farthest", &|site| distance(site.farthest), distance(plan.farthest())));
        return columns;
    }
    let total = plan.outcome.cost - plan.unserved_cost();
    columns.extend([
        column("Fixed cost", &|site| money.plain(site.fixed_cost), money.plain(plan.fixed_cost())),
        column("Service cost", &|site| money.plain(site.service_cost), money.plain(plan.service_cost())),
        column("Total cost", &|site| money.plain(site.total_cost()), money.plain(total)),
    ]);
    columns
}

/// Names the customers who are split between sites, and those who go unserved.
fn write_shares(writer: &mut dyn Write, plan: &Breakdown<'_>, money: Decimals) -> io::Result<()> {
    let mut list = |heading: String, lines: &mut dyn Iterator<Item = String>, count: usize| {
        if count > 0 {
            writeln!(writer, "\n{heading}")?;
            lines.take(NAMED).try_for_each(|line| writeln!(writer, "  {line}"))?;
        }
        if count > NAMED {
            writeln!(writer, "  and {} more; assignments.csv has them all", count - NAMED)
        } else {
            Ok(())
        }
    };
    let split = plan.customers().filter(|parts| parts.iter().filter(|part| part.site.is_some()).count() > 1);
    let shares = |parts: &[Part<'_>]| {
        let share = |part: &Part<'_>| Some(format!("{} from {}", words::share(part.share), name(plan.server(part)?)));
        format!("{}: {}", name(parts[0].label), parts.iter().filter_map(share).collect::<Vec<_>>().join(", "))
    };
    let count = split.clone().count();
    list(format!("Split between sites: {}", counted(count, "customer")), &mut split.map(shares), count)?;

    let mut unserved: Vec<&Part<'_>> = plan.unserved().collect();
    unserved.sort_by(|one, other| other.demand.total_cmp(&one.demand));
    let (demand, total, cost) =
        (plan.unserved_demand(), tidy(plan.problem.model.total_demand()), money.plain(plan.unserved_cost()));
    let missed = |part: &&Part<'_>| {
        let (label, demand) = (name(part.label), tidy(part.demand));
        match part.nearest {
            _ if plan.problem.has_costs() => {
                format!("{label}: {demand} of {}", plan.problem.model.demand(part.customer))
            }
            Some((site, distance)) => {
                let (distance, unit) = (plan.distance_decimals().plain(distance), plan.problem.unit());
                format!("{label}: {demand}, at {distance}{unit} from {}", name(plan.sites[site].label))
            }
            None => format!("{label}: {demand}"),
        }
    };
    let heading = match plan.problem.has_costs() {
        true => format!("Unserved: a demand of {demand} of {total}, which costs {cost}"),
        false => format!("Not covered: {}, with a demand of {demand} of {total}", counted(unserved.len(), "customer")),
    };
    list(heading, &mut unserved.iter().map(missed), unserved.len())
}

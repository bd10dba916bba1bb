//! The tables of open and of closed sites, with what changing each would cost.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::anywhere::{position_text, site_heading};
use crate::breakdown::{Breakdown, Site};
use crate::question::Measure;
use crate::what_if::Change;
use crate::words::{self, Decimals};

/// A browser is slow to lay out a longer table.
const MAX_ROWS: usize = 5000;

type Column<'a> = (&'static str, Box<dyn Fn(&Site<'_>) -> String + 'a>);

#[derive(Template)]
#[template(path = "sites.html")]
pub(super) struct SiteTable {
    is_open: bool,
    has_changes: bool,
    note: Option<&'static str>,
    site_heading: String,
    headings: Vec<&'static str>,
    rows: Vec<Row>,
    unlisted: usize,
}

impl HtmlSafe for SiteTable {}

struct Row {
    site: usize,
    label: String,
    position: Option<String>,
    cells: Vec<String>,
    obstacle: Option<String>,
    change: String,
    is_saving: bool,
    differs_from_today: bool,
}

pub(super) fn tables(plan: &Breakdown<'_>, changes: &[Change], money: Decimals, measure: &Measure) -> Vec<SiteTable> {
    let has_costs = plan.problem.has_costs();
    let (amount, distance) = (Decimals::fitting(plan.open_sites().map(|site| site.demand)), plan.distance_decimals());
    let fixed = || has_costs.then(|| column("Fixed cost", move |site| money.grouped(site.fixed_cost)));
    let farthest = move |site: &Site<'_>| {
        site.farthest.map(|far| distance.grouped(far) + &plan.problem.unit()).unwrap_or_default()
    };
    let limits = Decimals::fitting(plan.sites.iter().filter_map(|site| site.capacity));
    let limit =
        move |site: &Site<'_>| site.capacity.map_or("unlimited".to_owned(), |capacity| limits.grouped(capacity));
    let capacity = || plan.has_capacities().then(|| column("Capacity", limit));
    let open_columns = [
        Some(column("Customers", |site| Decimals(0).grouped(site.customers as f64))),
        plan.has_demands().then(|| column("Demand", move |site| amount.grouped(site.demand))),
        capacity(),
        plan.has_capacities().then(|| column("Used", |site| words::used(site.used_percent()))),
        plan.farthest().map(|_| column("Farthest", farthest)),
        fixed(),
        has_costs.then(|| column("Service cost", move |site| money.grouped(site.service_cost))),
        has_costs.then(|| column("Total cost", move |site| money.grouped(site.total_cost()))),
    ];
    let axes = plan.problem.axes();
    let table = |is_open: bool, columns: Vec<Column<'_>>| {
        let mut order: Vec<usize> = (0..changes.len()).filter(|&site| plan.sites[site].is_open == is_open).collect();
        let size = |site: &Site<'_>| if has_costs { site.total_cost() } else { site.demand };
        let key = |site: usize| if is_open { -size(&plan.sites[site]) } else { changes[site].cost.unwrap_or(f64::MAX) };
        order.sort_by(|&one, &other| key(one).total_cmp(&key(other)));
        let row = |site: usize| Row {
            site,
            label: plan.sites[site].label.text(),
            position: position_text(&axes, plan.sites[site].label),
            cells: columns.iter().map(|(_, cell)| cell(&plan.sites[site])).collect(),
            obstacle: changes[site].obstacle.clone(),
            change: signed(&changes[site], measure),
            differs_from_today: plan.today.is_some_and(|today| today.solution.is_open(site) != is_open),
            is_saving: changes[site].cost.is_some_and(|cost| cost < 0.0),
        };
        let has_changes = order.iter().any(|&site| changes[site].is_known());
        let rows = order.iter().copied().take(MAX_ROWS).map(row).collect();
        SiteTable {
            is_open,
            has_changes,
            note: has_changes.then(|| note(is_open, has_costs, plan.has_capacities())),
            unlisted: order.len().saturating_sub(MAX_ROWS),
            site_heading: site_heading(&axes),
            headings: columns.iter().map(|&(heading, _)| heading).collect(),
            rows,
        }
    };
    let tables = [
        table(true, open_columns.into_iter().flatten().collect()),
        table(false, capacity().into_iter().chain(fixed()).collect()),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

fn note(is_open: bool, has_costs: bool, has_capacities: bool) -> &'static str {
    match (is_open, has_costs) {
        (true, true) if has_capacities => {
            "“If closed” is the change in total cost if this site alone closed and all customers were assigned afresh, within the capacities. Where each customer has one site, a longer search might lower it."
        }
        (true, true) => {
            "“If closed” is the change in total cost if this site alone closed and its customers went to their next cheapest open site."
        }
        (false, true) => {
            "“If opened” is the change in total cost if this site opened as well: its fixed cost, less what it would save in service. The nearest misses come first."
        }
        (true, false) => "“If closed” is the change in uncovered demand if this site alone closed.",
        (false, false) => {
            "“If opened” is the change in uncovered demand if this site opened as well. Those that would add most come first."
        }
    }
}

/// The change with its sign, or nothing where it cannot be priced.
pub(super) fn signed(change: &Change, measure: &Measure) -> String {
    change.cost.map(|cost| format!("{}{}", if cost > 0.0 { "+" } else { "" }, measure.show(cost))).unwrap_or_default()
}

fn column<'a>(heading: &'static str, cell: impl Fn(&Site<'_>) -> String + 'a) -> Column<'a> {
    (heading, Box::new(cell))
}

//! The tables of open and of closed sites, with what changing each would cost.

use std::io::{self, Write};

use tsa_study::page::{self, escape};

use crate::planner::breakdown::{Breakdown, Site};
use crate::planner::what_if::Change;
use crate::planner::words::Decimals;

type Column<'a> = (&'static str, Box<dyn Fn(&Site<'_>) -> String + 'a>);

pub(super) fn write(out: &mut dyn Write, plan: &Breakdown<'_>, changes: &[Change], money: Decimals) -> io::Result<()> {
    let (amount, distance) = (Decimals::fitting(plan.open_sites().map(|site| site.demand)), distances(plan));
    let fixed = || column("Fixed cost", move |site| money.grouped(site.fixed_cost));
    let farthest =
        move |site: &Site<'_>| site.farthest.map(|far| distance.grouped(far) + &plan.unit()).unwrap_or_default();
    let open_columns = [
        Some(column("Customers", |site| Decimals(0).grouped(site.customers as f64))),
        plan.has_demands().then(|| column("Demand", move |site| amount.grouped(site.demand))),
        plan.farthest().map(|_| column("Farthest", farthest)),
        Some(fixed()),
        Some(column("Service cost", move |site| money.grouped(site.service_cost))),
        Some(column("Total cost", move |site| money.grouped(site.total_cost()))),
    ];
    let table = Table { plan, changes, money };
    page::card(out, "Open sites", |out| {
        let note = "“If closed” is the change in total cost if this site alone closed and its customers went to \
                    their next cheapest open site.";
        table.write(out, true, &open_columns.into_iter().flatten().collect::<Vec<_>>(), note)
    })?;
    if plan.sites.iter().all(|site| site.is_open) {
        return Ok(());
    }
    page::card(out, "Closed sites", |out| {
        let note = "“If opened” is the change in total cost if this site opened as well: its fixed cost, less \
                    what it would save in service. The nearest misses come first.";
        table.write(out, false, &[fixed()], note)
    })
}

pub(super) fn distances(plan: &Breakdown<'_>) -> Decimals {
    match plan.farthest() {
        Some(1000.0..) => Decimals(0),
        Some(10.0..) => Decimals(1),
        _ => Decimals::fitting(plan.customers.iter().filter_map(|customer| customer.distance)),
    }
}

/// The change with its sign, or nothing where it cannot be priced.
pub(super) fn signed(change: &Change, money: Decimals) -> String {
    change.cost.map(|cost| format!("{}{}", if cost > 0.0 { "+" } else { "" }, money.grouped(cost))).unwrap_or_default()
}

fn column<'a>(heading: &'static str, cell: impl Fn(&Site<'_>) -> String + 'a) -> Column<'a> {
    (heading, Box::new(cell))
}

struct Table<'a> {
    plan: &'a Breakdown<'a>,
    changes: &'a [Change],
    money: Decimals,
}

impl Table<'_> {
    fn write(&self, out: &mut dyn Write, open: bool, columns: &[Column<'_>], note: &str) -> io::Result<()> {
        write!(
            out,
            r#"<p class="note">{note}</p><div class="table-scroll"><table class="sites"><thead><tr><th>Site</th>"#
        )?;
        columns.iter().try_for_each(|(heading, _)| write!(out, r#"<th class="number">{heading}</th>"#))?;
        writeln!(out, r#"<th class="number">If {}</th></tr></thead><tbody>"#, if open { "closed" } else { "opened" })?;

        let mut order: Vec<usize> =
            (0..self.changes.len()).filter(|&site| self.plan.sites[site].is_open == open).collect();
        let key = |site: usize| {
            if open { -self.plan.sites[site].total_cost() } else { self.changes[site].cost.unwrap_or(f64::MAX) }
        };
        order.sort_by(|&one, &other| key(one).total_cmp(&key(other)));
        for index in order {
            let (site, change) = (&self.plan.sites[index], &self.changes[index]);
            write!(out, r#"<tr data-site="{index}"><td><bdi>{}</bdi></td>"#, escape(site.label.text()))?;
            columns.iter().try_for_each(|(_, cell)| write!(out, r#"<td class="number">{}</td>"#, cell(site)))?;
            let obstacle =
                change.obstacle.as_ref().map(|obstacle| format!(r#"<span class="badge">{obstacle}</span> "#));
            let class = if change.cost.is_some_and(|cost| cost < 0.0) { "number good" } else { "number" };
            let (obstacle, cost) = (obstacle.unwrap_or_default(), signed(change, self.money));
            writeln!(out, r#"<td class="{class}">{obstacle}<b>{cost}</b></td></tr>"#)?;
        }
        writeln!(out, "</tbody></table></div>")
    }
}

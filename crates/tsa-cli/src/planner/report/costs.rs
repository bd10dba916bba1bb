//! The cost breakdown: fixed against service, in all and for the costliest sites.

use std::io::{self, Write};

use tsa_study::page::escape;

use crate::planner::breakdown::{Breakdown, Site};
use crate::planner::words::Decimals;

const SHOWN_SITES: usize = 10;

pub(super) fn write(out: &mut dyn Write, plan: &Breakdown<'_>, money: Decimals) -> io::Result<()> {
    let (fixed, service) = (plan.fixed_cost(), plan.service_cost());
    writeln!(out, r#"<div class="whole">{}</div><table class="shares">"#, bar(fixed, service, length(fixed, service)))?;
    for (class, name, cost) in [("fixed", "Fixed", fixed), ("service", "Service", service)] {
        let is_share = fixed >= 0.0 && service >= 0.0 && fixed + service > 0.0;
        let share = if is_share { format!("{:.0}%", 100.0 * cost / (fixed + service)) } else { String::new() };
        let cost = money.grouped(cost);
        writeln!(
            out,
            r#"<tr><td><i class="{class}"></i>{name}</td>
<td class="number note">{share}</td><td class="number">{cost}</td></tr>"#
        )?;
    }
    writeln!(out, "</table>")?;

    let mut sites: Vec<&Site<'_>> = plan.open_sites().collect();
    sites.sort_by(|one, other| other.total_cost().total_cmp(&one.total_cost()));
    let heading =
        if sites.len() > SHOWN_SITES { format!("The {SHOWN_SITES} costliest sites") } else { "By site".to_owned() };
    sites.truncate(SHOWN_SITES);
    let longest = sites.iter().map(|site| length(site.fixed_cost, site.service_cost)).fold(0.0, f64::max);
    writeln!(out, r#"<h3>{heading}</h3><div class="bars">"#)?;
    for site in sites {
        let (name, cost) = (escape(site.label.name.unwrap_or(site.label.id)), money.grouped(site.total_cost()));
        let bar = bar(site.fixed_cost, site.service_cost, longest);
        writeln!(out, r#"<bdi>{name}</bdi>{bar}<span class="number">{cost}</span>"#)?;
    }
    writeln!(out, "</div>")
}

/// A negative cost has no length.
fn length(fixed: f64, service: f64) -> f64 {
    fixed.max(0.0) + service.max(0.0)
}

fn bar(fixed: f64, service: f64, full: f64) -> String {
    let [fixed, service] = [fixed, service].map(|cost| if cost > 0.0 { 100.0 * cost / full } else { 0.0 });
    format!(
        r#"<span class="bar"><i class="fixed" style="width:{fixed:.1}%"></i>
<i class="service" style="width:{service:.1}%"></i></span>"#
    )
}

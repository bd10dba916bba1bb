//! The cost breakdown: fixed against service, in all and for the costliest sites.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::breakdown::{Breakdown, Site};
use crate::words::Decimals;

const SHOWN_SITES: usize = 10;

#[derive(Template)]
#[template(path = "costs.html")]
pub(super) struct Costs<'a> {
    whole: Bar,
    kinds: Vec<Kind>,
    /// Whether there are more open sites than are shown.
    is_cut: bool,
    /// Each one's name, bar and cost.
    sites: Vec<(&'a str, Bar, String)>,
}

/// One kind of cost.
struct Kind {
    class: &'static str,
    name: &'static str,
    share: String,
    cost: String,
}

/// Each part's class, and its width in percent.
#[derive(Template)]
#[template(
    ext = "html",
    source = r#"<span class="bar">{% for (class, width) in parts %}<i class="{{ class }}" style="width:{{ "{:.1}"|format(width) }}%"></i>{% endfor %}</span>"#
)]
struct Bar {
    parts: Vec<(&'static str, f64)>,
}

impl HtmlSafe for Costs<'_> {}
impl HtmlSafe for Bar {}

impl<'a> Costs<'a> {
    pub(super) fn new(plan: &Breakdown<'a>, money: Decimals) -> Self {
        let mut parts = vec![("fixed", "Fixed", plan.fixed_cost()), ("service", "Service", plan.service_cost())];
        parts.extend(plan.problem.model.unserved_cost().map(|_| ("unserved", "Unserved", plan.unserved_cost())));
        let total = length(parts.iter().map(|&(.., cost)| cost));
        let has_shares = total > 0.0 && parts.iter().all(|&(.., cost)| cost >= 0.0);
        let kind = |&(class, name, cost): &(_, _, f64)| {
            let share = if has_shares { format!("{:.0}%", 100.0 * cost / total) } else { String::new() };
            Kind { class, name, share, cost: money.grouped(cost) }
        };

        let mut sites: Vec<&Site<'a>> = plan.open_sites().collect();
        sites.sort_by(|one, other| other.total_cost().total_cmp(&one.total_cost()));
        let is_cut = sites.len() > SHOWN_SITES;
        sites.truncate(SHOWN_SITES);
        let longest = sites.iter().map(|site| length([site.fixed_cost, site.service_cost])).fold(0.0, f64::max);
        let row = |site: &Site<'a>| {
            let bar = Bar::new([("fixed", site.fixed_cost), ("service", site.service_cost)], longest);
            // Bearings are too long for the bars, and all start alike.
            let name = if plan.problem.has_sites_anywhere() { &site.label.id } else { site.label.short() };
            (name, bar, money.grouped(site.total_cost()))
        };
        Self {
            whole: Bar::new(parts.iter().map(|&(class, _, cost)| (class, cost)), total),
            kinds: parts.iter().map(kind).collect(),
            is_cut,
            sites: sites.into_iter().map(row).collect(),
        }
    }
}

impl Bar {
    fn new(costs: impl IntoIterator<Item = (&'static str, f64)>, full: f64) -> Self {
        let width = |(class, cost): (_, f64)| (class, if cost > 0.0 { 100.0 * cost / full } else { 0.0 });
        Self { parts: costs.into_iter().map(width).collect() }
    }
}

/// A negative cost has no length.
fn length(costs: impl IntoIterator<Item = f64>) -> f64 {
    costs.into_iter().map(|cost| cost.max(0.0)).sum()
}

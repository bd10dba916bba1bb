//! sweep.html: the curve against what is varied, and the map of any one plan.

use std::io::{self, Write};

use askama::Template;
use askama::filters::HtmlSafe;
use uflp_core::Solution;

use super::{Sweep, Varied};
use crate::anywhere::{position_text, site_heading};
use crate::breakdown::Breakdown;
use crate::page::{self, Axis, Background, Chart, Map};

/// The most sites in the list of those that are in most plans.
const MAX_SITES: usize = 200;

#[derive(Template)]
#[template(path = "sweep.html")]
struct Body<'a> {
    varied: Varied,
    warnings: Vec<String>,
    sentences: Vec<String>,
    curve: Option<Chart>,
    headings: Vec<String>,
    rows: Vec<Row>,
    map: &'a Map<'a>,
    plans: usize,
    /// The plan that is shown first.
    first: usize,
    sites: Vec<Frequent>,
    site_heading: String,
    /// Whether a site can be in several plans, which a new one that may stand anywhere is not.
    has_common_sites: bool,
    method: Vec<String>,
}

impl HtmlSafe for Body<'_> {}

struct Row {
    /// Its place among the plans, if it has one.
    plan: Option<usize>,
    cells: Vec<String>,
    /// The gain as a percentage of the greatest.
    bar: f64,
}

struct Frequent {
    site: usize,
    label: String,
    plans: usize,
    counts: String,
    position: Option<String>,
}

pub(crate) fn write(file: &mut dyn Write, sweep: &Sweep, background: &Background) -> io::Result<()> {
    let (problem, measure, plans) = (&sweep.problem, sweep.measure(true), sweep.reports().count());
    let mut map = Map::new(problem, background, plans);
    for (row, report) in sweep.rows.iter().filter_map(|row| Some((row, row.report()?))) {
        // The map has one list of sites for all plans.
        let shared = problem
            .has_sites_anywhere()
            .then(|| report.plan.renumbered(problem.sites.len(), |it| row.site_in_sweep(it)));
        let plan = match &shared {
            Some(plan) => Breakdown::new(problem, &report.outcome, plan, sweep.today.as_deref()),
            None => report.breakdown(),
        };
        map.add(&plan, &[], page::money(&plan), &measure);
    }
    let columns = sweep.worded_columns(&measure);
    let (most, mut places) = (sweep.rows.iter().filter_map(|row| row.gain).fold(f64::MIN_POSITIVE, f64::max), 0..);
    let rows = sweep.rows.iter().enumerate().map(|(index, row)| Row {
        plan: row.report().and_then(|_| places.next()),
        cells: columns.iter().map(|column| column[index + 1].clone()).collect(),
        bar: 100.0 * row.gain.unwrap_or(0.0).max(0.0) / most,
    });
    let axes = problem.axes();
    let frequent = |(site, counts): (usize, Vec<f64>)| Frequent {
        site,
        label: problem.sites[site].text(),
        plans: counts.len(),
        counts: sweep.spans(&counts).replace(' ', ", ").replace("..", " to "),
        position: position_text(&axes, &problem.sites[site]),
    };
    // With any other objective the most sites are always best, which says little.
    let cheapest = sweep.best().filter(|_| problem.has_costs() && sweep.varied == Varied::Open);
    let body = Body {
        varied: sweep.varied,
        warnings: page::warnings(problem, &[]),
        sentences: sweep.sentences(&measure),
        curve: curve(sweep),
        headings: columns.iter().map(|column| column[0].clone()).collect(),
        rows: rows.collect(),
        map: &map,
        plans,
        first: cheapest
            .and_then(|best| sweep.reports().position(|report| std::ptr::eq(report, best)))
            .unwrap_or(plans / 2),
        sites: sweep.frequent_sites().into_iter().take(MAX_SITES).map(frequent).collect(),
        site_heading: site_heading(&axes),
        has_common_sites: !problem.has_sites_anywhere(),
        method: page::method(problem),
    };
    let title = match sweep.varied {
        Varied::Open => "How many sites?",
        Varied::MaxNew => "How many new sites?",
        Varied::Budget => "What does the budget buy?",
    };
    map.write_page(file, [title, &page::subtitle(problem)], body, include_str!("../../templates/sweep.js"))
}

fn curve(sweep: &Sweep) -> Option<Chart> {
    let points = sweep.rows.iter().filter_map(|row| Some([row.value, row.report()?.outcome.cost]));
    let [first, last] = [sweep.rows.first()?, sweep.rows.last()?].map(|row| row.value);
    let (label, step) = match sweep.varied {
        Varied::Open => ("Open sites", 1.0),
        Varied::MaxNew => ("New sites, at most", 1.0),
        Varied::Budget => ("Budget", 0.0),
    };
    let value_of = |sites: &Solution| match sweep.varied {
        Varied::Open => sites.open_count() as f64,
        Varied::MaxNew => 0.0,
        Varied::Budget => sites.open_sites().map(|site| sweep.problem.model.fixed_costs()[site]).sum(),
    };
    let today = sweep.today.as_ref().and_then(|today| Some([value_of(&today.solution), today.value?]));
    let today = today.filter(|&[count, _]| (first..=last).contains(&count));
    let values = points.clone().chain(today).map(|[_, value]| value);
    let range = [values.clone().reduce(f64::min)?, values.reduce(f64::max)?];
    let (measure, name) = (sweep.measure(true), sweep.problem.measure_names().1);
    let name = if measure.unit.is_empty() { name.to_owned() } else { format!("{name},{}", measure.unit) };
    let mut chart = Chart::new(Axis::new(label, [first, last], step), Axis::new(name, range, 0.0), points.clone());
    points.for_each(|point| {
        chart.add_dot(point, format!("{}: {}", sweep.varied.words(point[0]), measure.show(point[1])))
    });
    today.into_iter().for_each(|[count, value]| chart.add_mark(count, Some(value), "Today".to_owned()));
    Some(chart)
}

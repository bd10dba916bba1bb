//! How a plan differs from today.

use tsa_common::wording::counted;
use uflp_core::Objective;

use crate::breakdown::Breakdown;
use crate::parts::{Part, covered_percent, mean_way};
use crate::question::Measure;
use crate::today::{NAMED, Today};
use crate::words;

/// A customer's way has changed if it differs by more than this share.
const SAME_WAY: f64 = 1e-9;

/// How a plan differs from today.
pub(crate) struct Comparison<'a> {
    plan: &'a Breakdown<'a>,
    pub today: &'a Today,
    /// Today's value less the plan's.
    pub saving: Option<f64>,
    pub opened: Vec<usize>,
    pub closed: Vec<usize>,
    pub nearer: Vec<Shift<'a>>,
    pub farther: Vec<Shift<'a>>,
}

/// A customer whose distance changes.
pub(crate) struct Shift<'a> {
    part: &'a Part<'a>,
    from: f64,
    to: f64,
}

impl<'a> Comparison<'a> {
    pub(crate) fn of(plan: &'a Breakdown<'a>) -> Option<Self> {
        let today = plan.today?;
        let changed = |is_open: bool| {
            let is_changed =
                |&site: &usize| plan.sites[site].is_open == is_open && today.solution.is_open(site) != is_open;
            (0..plan.sites.len()).filter(is_changed).collect()
        };
        let shift = |(parts, &(_, from)): (&'a [Part<'a>], &(_, Option<f64>))| {
            Some(Shift { part: &parts[0], from: from?, to: mean_way(parts)? })
        };
        let shifts = plan.customers().zip(&today.ways).filter_map(shift);
        let (nearer, farther) =
            shifts.filter(|it| (it.to - it.from).abs() > SAME_WAY * it.from.abs()).partition(|it| it.to < it.from);
        // Sums of the same costs in another order differ in their last bits.
        let saving = |value: f64| {
            Some(value - plan.outcome.cost).filter(|saving| saving.abs() > 1e-12 * value.abs()).unwrap_or(0.0)
        };
        Some(Self {
            plan,
            today,
            saving: today.value.map(saving),
            opened: changed(true),
            closed: changed(false),
            nearer,
            farther,
        })
    }

    /// The saving, the sites that change, and the customers who do.
    pub(crate) fn sentences(&self, measure: &Measure) -> Vec<String> {
        let plan = self.plan;
        let sites = |verb: &str, sites: &[usize]| {
            let names = words::listed(sites.iter().map(|&site| plan.sites[site].label.text()), NAMED);
            (!sites.is_empty()).then(|| format!("{verb} {}: {names}.", counted(sites.len(), "site")))
        };
        let customers = |way: &str, shifts: &[Shift<'_>]| {
            let most = shifts
                .iter()
                .max_by(|one, other| (one.to - one.from).abs().total_cmp(&(other.to - other.from).abs()))?;
            let [from, to] = [most.from, most.to].map(|distance| plan.distance_decimals().plain(distance));
            let (count, name, unit) = (counted(shifts.len(), "customer"), most.part.label.text(), plan.problem.unit());
            Some(format!("{way} for {count}, most of all {name}: from {from} to {to}{unit}."))
        };
        let is_same = self.opened.is_empty() && self.closed.is_empty();
        let sentences = [
            Some(self.headline(measure)),
            is_same.then(|| "It keeps today's sites.".to_owned()),
            sites("It opens", &self.opened),
            sites("It closes", &self.closed),
            customers("The site is nearer", &self.nearer),
            customers("It is farther", &self.farther),
        ];
        sentences.into_iter().flatten().chain(self.today.caveats.iter().cloned()).collect()
    }

    fn headline(&self, measure: &Measure) -> String {
        let (problem, sites) = (self.plan.problem, counted(self.today.solution.open_count(), "site"));
        let Some((value, saving)) = self.today.value.zip(self.saving) else {
            return format!("With {sites} today, some customers cannot be served at all.");
        };
        let (shown, change, objective) = (measure.show(value), measure.show(saving.abs()), problem.model.objective());
        let share = if value > 0.0 { format!(" ({:.1}%)", 100.0 * saving.abs() / value) } else { String::new() };
        let cover = words::covered(covered_percent(problem, self.today.uncovered));
        let today = match objective {
            Objective::Cost => format!("the cost is {shown}"),
            Objective::Farthest => format!("the longest distance is {shown}"),
            _ => format!("{cover} of the demand is covered"),
        };
        let plan = match (objective, saving > 0.0) {
            (Objective::Sites { .. }, _) if saving == 0.0 => "needs as many".to_owned(),
            _ if saving == 0.0 => "does as well".to_owned(),
            (Objective::Uncovered, is_better) => {
                format!("covers a demand of {change} {}", if is_better { "more" } else { "less" })
            }
            (Objective::Sites { .. }, is_better) => {
                format!("needs {change} {}", if is_better { "fewer" } else { "more" })
            }
            (Objective::Farthest, is_better) => {
                format!("{} it by {change}{share}", if is_better { "shortens" } else { "lengthens" })
            }
            (_, true) => format!("saves {change}{share}"),
            (_, false) => format!("costs {change} more{share}"),
        };
        format!("With {sites} today, {today}. This plan {plan}.")
    }
}

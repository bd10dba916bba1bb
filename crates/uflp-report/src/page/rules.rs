//! The table of a plan's rules, and whether each binds.

use crate::question::Measure;
use crate::report::Report;
use crate::rulebook::binding::{self, Binding};

pub(super) struct Row {
    pub name: String,
    /// Where the plan stands against it.
    pub state: String,
    pub verdict: String,
    pub binds: bool,
}

/// Empty for a plain problem, whose few rules the page states anyway.
pub(super) fn rows(report: &Report, measure: &Measure) -> Vec<Row> {
    let rulebook = &report.problem.rulebook;
    if !rulebook.has_side_rules() {
        return Vec::new();
    }
    let judged = report.bindings.get_or_init(|| match report.problem.has_sites_anywhere() {
        // Solving again among the sites as they stand would say nothing of sites anywhere.
        true => vec![Binding::Untested; rulebook.rules.len()],
        false => binding::judge(rulebook, &report.outcome, &report.plan, &report.settings),
    });
    let value = report.problem.measure_names().1.to_lowercase();
    let verdict = |binding| match binding {
        Binding::Binds { gain, is_exact } => {
            let at_least = if is_exact { "" } else { "at least " };
            format!("Yes. Without it, the {value} would be {at_least}{} less.", measure.show(gain))
        }
        Binding::Free => "No. Without it, no plan would be better.".to_owned(),
        Binding::Untested => "Not tested.".to_owned(),
        Binding::Unknown => "Not settled in the time allowed.".to_owned(),
    };
    let rows = report.problem.rule_states(&report.plan).zip(judged).map(|((name, state), &binding)| Row {
        name,
        state,
        verdict: verdict(binding),
        binds: matches!(binding, Binding::Binds { .. }),
    });
    rows.collect()
}

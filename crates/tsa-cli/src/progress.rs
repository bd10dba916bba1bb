//! The live line that shows a search's best cost and bound, a step of the work on roads, or how many of some runs are done.

use std::fmt;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use uflp_solver::Progress;
use uflp_tables::Watch;

use crate::terminal;

const REDRAW: Duration = Duration::from_millis(100);

/// A bar without a length yet, which clears itself when dropped. It is hidden where tracing would write over it.
pub(crate) fn bar(template: &str) -> ProgressBar {
    let bar = if tracing::dispatcher::has_been_set() { ProgressBar::hidden() } else { ProgressBar::no_length() };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}

/// Clears itself when dropped.
pub(crate) struct ProgressLine(Option<ProgressBar>);

impl ProgressLine {
    /// Shows nothing unless standard error is a terminal that tracing does not write to.
    pub(crate) fn new(started: Instant) -> Self {
        if !io::stderr().is_terminal() || tracing::dispatcher::has_been_set() {
            return Self(None);
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}").expect("the template is valid");
        let bar = ProgressBar::new_spinner()
            .with_style(style)
            .with_message("searching")
            .with_elapsed(started.elapsed())
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(REDRAW);
        Self(Some(bar))
    }

    pub(crate) fn show(&self, progress: &Progress) {
        if let Some(bar) = &self.0 {
            bar.set_message(describe(progress));
        }
    }
}

/// Shows the latest step of a [`Watch`], once there is one. Clears itself when dropped.
pub(crate) struct StepLine(ProgressBar);

impl StepLine {
    pub(crate) fn new(watch: &Watch) -> Self {
        let (watch, bar) = (watch.clone(), bar("{step}"));
        let step = move |state: &ProgressState, line: &mut dyn fmt::Write| {
            if let Some((step, share)) = watch.progress() {
                let percent = if share > 0.0 { format!(": {:.0}%", 100.0 * share) } else { String::new() };
                let _ = write!(line, "{:>3}s  {step}{percent}", state.elapsed().as_secs());
            }
        };
        bar.set_style(bar.style().with_key("step", step));
        if !bar.is_hidden() {
            bar.enable_steady_tick(REDRAW);
        }
        Self(bar)
    }

    /// Prints a note above the line.
    pub(crate) fn note(&self, note: impl fmt::Display) {
        self.0.suspend(|| terminal::note(note));
    }
}

fn describe(progress: &Progress) -> String {
    let cost = progress.cost;
    let bound = progress.lower_bound.map_or_else(String::new, |bound| {
        let gap = 100.0 * (cost - bound) / cost.abs();
        if gap.is_finite() { format!("  bound {bound:.2}  gap {gap:.3}%") } else { format!("  bound {bound:.2}") }
    });
    format!("best {cost:.2}{bound}  (Ctrl-C keeps this plan)")
}

//! What all parts of a long proof have verified together, and how much work is left.

use std::fmt;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use serde::Serialize;
use tsa_common::wording::counted;
use uflp_core::Solution;
use uflp_solver::Status;
use uflp_solver::engine::Interrupt;

use super::LongProof;
use super::files::Found;
use super::part::Part;
use crate::certificate::{Certified, with_checker};
use crate::error::Result;
use crate::folder::write_file;
use crate::plan_file::{WHOLE_VERSION, write_json};
use crate::words::{self, listed, tidy};

/// The most parts that a sentence names.
const NAMED: usize = 20;
/// The share of an estimate's time that goes into measuring how fast work is done.
const TIMING_SHARE: f64 = 0.15;
/// More samples than this would hardly change an estimate.
const MOST_SAMPLES: usize = 100;

/// The state of a long proof. As JSON it is a plan that `tsa check` reads. It is no part of the released interface.
#[derive(Debug, Serialize)]
pub struct Merged {
    format_version: u32,
    cost: f64,
    #[serde(flatten)]
    certified: Certified,
    gap_percent: f64,
    open: Vec<String>,
    parts: usize,
    /// The parts that have no file, those that have nodes left, and what is wrong with any file.
    missing: Vec<String>,
    unfinished: Vec<String>,
    refused: Vec<String>,
    nodes: u64,
    core_hours: f64,
    estimate: Option<Estimate>,
    /// The gap in percent that the proof was started for.
    #[serde(skip)]
    wanted_gap: f64,
}

/// Of the work that is left, on cores like this machine's.
#[derive(Debug, Serialize)]
struct Estimate {
    core_hours: f64,
    /// That of the mean of the samples; `None` with only one.
    standard_error: Option<f64>,
    samples: usize,
}

impl LongProof {
    /// Adds up the parts, takes about so long to estimate the work that is left, and writes the result to `plan.json`.
    pub fn merge(&self, estimating: Duration) -> Result<Merged> {
        let (all, plan) = (self.parts()?, self.best_plan()?);
        let (cost, bound) = (self.cost_of(&plan), all.iter().map(|it| it.part.bound()).fold(f64::INFINITY, f64::min));
        let names = |wanted: fn(&Found) -> bool| {
            all.iter().filter(|it| wanted(it)).map(|it| it.part.name.to_string()).collect()
        };
        let mut merged = Merged {
            format_version: WHOLE_VERSION,
            cost,
            certified: with_checker(&self.problem.model, |checker| Ok(Certified::of(checker, bound, &plan)))?,
            gap_percent: if bound < cost { 100.0 * (cost - bound) / cost.abs().max(bound.abs()) } else { 0.0 },
            open: plan.open_sites().map(|site| self.problem.sites[site].id.clone()).collect(),
            parts: all.iter().skip(1).filter(|it| it.part.parts.is_empty()).count(),
            missing: names(|it| !it.is_begun && it.flaw.is_none()),
            unfinished: names(|it| it.is_begun && !it.part.open.is_empty()),
            refused: all.iter().filter_map(|it| it.flaw.clone()).collect(),
            wanted_gap: self.gap,
            nodes: all.iter().map(|it| it.part.nodes).sum(),
            core_hours: all.iter().map(|it| it.part.seconds).sum::<f64>() / 3600.0,
            estimate: None,
        };
        if !merged.is_finished() {
            merged.certified.status = Status::Feasible;
            merged.estimate = self.estimate(&all, &plan, estimating)?;
        }
        write_file(&self.file_of_plan(), &self.problem.inputs, |file| merged.write_json(file)).map(|()| merged)
    }

    /// `None` if the time is too short for one sample.
    fn estimate(&self, all: &[Found], plan: &Solution, time: Duration) -> Result<Option<Estimate>> {
        if time.is_zero() {
            return Ok(None);
        }
        let (prover, open) = (self.prover(plan)?, all.iter().flat_map(|it| &it.part.open));
        // Work is turned into time by doing a little of it, checking included.
        let mut trial = Part { open: open.clone().cloned().collect(), seconds: 0.0, ..Part::whole(self) };
        let (timing, mut work) = (Interrupt::new(Instant::now(), Some(time.mul_f64(TIMING_SHARE)), None), 0);
        self.with_worker(&prover, |mut worker| {
            while !trial.open.is_empty() && (work == 0 || timing.check().is_none()) {
                work += 1 + worker.advance(&mut trial, u64::MAX, &timing)?;
            }
            Ok(())
        })?;
        let hours_per_work = trial.seconds / 3600.0 / work.max(1) as f64;

        let nodes: Vec<_> = open.map(|node| (node.statuses(), node.bound)).collect();
        let sampling = Interrupt::new(Instant::now(), Some(time.mul_f64(1.0 - TIMING_SHARE)), None);
        let sample = |seed| Some(hours_per_work * prover.estimate_work(&nodes, plan, seed, &sampling)?);
        let samples: Vec<f64> = (1..).map_while(sample).take(MOST_SAMPLES).collect();
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let variance = samples.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let standard_error = (samples.len() > 1).then(|| (variance / count).sqrt());
        Ok((!samples.is_empty()).then_some(Estimate { core_hours: mean, standard_error, samples: samples.len() }))
    }
}

impl Merged {
    /// Whether every part is there and finished.
    fn is_finished(&self) -> bool {
        self.missing.is_empty() && self.unfinished.is_empty() && self.refused.is_empty()
    }

    /// Whether it is finished, and shows what it was started for. It does not if the best plan has been lost since.
    pub fn is_complete(&self) -> bool {
        let is_within_gap = self.wanted_gap > 0.0 && self.gap_percent <= self.wanted_gap * (1.0 + 1e-9);
        self.is_finished() && (self.certified.status == Status::Optimal || is_within_gap)
    }

    /// Writes it as one line of JSON.
    pub fn write_json(&self, writer: &mut dyn Write) -> io::Result<()> {
        write_json(writer, self)
    }
}

/// With three significant digits, in a unit that suits it.
fn core_time(hours: f64) -> String {
    let (amount, unit) = if hours < 0.1 { (3600.0 * hours, "core-seconds") } else { (hours, "core-hours") };
    let amount: f64 = format!("{amount:.2e}").parse().unwrap_or(amount);
    if amount < 1e7 { format!("{amount} {unit}") } else { format!("{amount:e} {unit}") }
}

impl fmt::Display for Merged {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Certified { lower_bound, status } = self.certified;
        let finished = self.parts - self.missing.len() - self.unfinished.len() - self.refused.len();
        let gap = if status == Status::Optimal { 0.0 } else { self.gap_percent };
        writeln!(out, "Cost   {} ({status})", tidy(self.cost))?;
        writeln!(out, "Bound  {} (verified, gap {})", tidy(lower_bound), words::gap(gap))?;
        writeln!(
            out,
            "Parts  {finished} of {} finished, in {} and {}",
            self.parts,
            counted(self.nodes, "node"),
            core_time(self.core_hours)
        )?;
        for (label, names) in [("not begun", &self.missing), ("unfinished", &self.unfinished)] {
            if !names.is_empty() {
                writeln!(out, "       {label}: {}", listed(names.iter().cloned(), NAMED))?;
            }
        }
        for flaw in self.refused.iter().take(NAMED) {
            writeln!(out, "       refused: {}", uflp_tables::printable(flaw))?;
        }
        if !self.refused.is_empty() {
            writeln!(out, "       If such a file is removed, all the work of its part is done again.")?;
        }
        match &self.estimate {
            Some(Estimate { core_hours, standard_error, samples }) => {
                let error = standard_error
                    .map(|error| format!(", with a standard error of {:.0}%", 100.0 * error / core_hours));
                writeln!(
                    out,
                    "Left   about {}, from {}{}",
                    core_time(*core_hours),
                    counted(*samples, "sample"),
                    error.unwrap_or_default()
                )?;
            }
            None if !self.is_finished() => writeln!(out, "Left   not estimated in the time allowed")?,
            None => {}
        }
        match (status, self.is_finished()) {
            (Status::Optimal, _) => write!(out, "This plan is proven optimal, and every part was verified."),
            (_, true) => write!(
                out,
                "Every part was verified. A cheaper plan may exist, but none saves more than {}.",
                words::gap(gap)
            ),
            (_, false) => write!(
                out,
                "This is no proof yet. A cheaper plan may exist, but none saves more than {}.",
                words::gap(gap)
            ),
        }
    }
}

//! Certificates: which problems have one, writing it, and handing a problem to the checker.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde::Serialize;
use uflp_certificate::{Checker, Row, State};
use uflp_core::{Model, Objective, SiteRule, Solution};
use uflp_solver::{Algorithm, Recorder, Settings, Status};
use uflp_tables::{Hint, Message};

use crate::error::{Error, Result};
use crate::folder::{check_writable, write_file};
use crate::problem::Problem;
use crate::report::Report;

/// Evidence of up to so many bytes is kept in memory until the solve ends, and more in a file beside the certificate.
const SPOOL_BYTES: usize = 32 << 20;

/// A certificate that is yet to be written.
#[derive(Debug, Clone)]
pub(crate) struct Evidence {
    path: PathBuf,
    pub recorder: Recorder,
}

/// What a certificate shows of a plan.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Certified {
    /// No plan costs less.
    pub lower_bound: f64,
    /// Whether that proves the plan optimal.
    pub status: Status,
}

impl Problem {
    /// Refuses what no certificate covers. `subject` is what asks for one.
    pub(crate) fn require_certifiable(&self, subject: impl Into<Message>) -> Result<()> {
        let other = if self.model.objective() != Objective::Cost {
            Hint::set("minimize", self.model.objective().name())
        } else if let Some(sourcing) = self.model.sourcing() {
            Hint::set("capacities", sourcing.name())
        } else if self.model.cover_times() > 1 {
            Hint::new("cover_times")
        } else if self.has_sites_anywhere() {
            Hint::new("anywhere")
        } else if self.alternatives.is_some() {
            Hint::new("alternatives")
        } else {
            return Ok(());
        };
        let cause = Message::new(subject).and(" cannot be used with ").and(other);
        Err(Error::usage(
            cause.and(", since it covers only the one plan of least cost among listed sites, without capacities"),
        ))
    }

    /// Makes sure that the certificate, if one is asked for, can be made and written.
    pub(crate) fn prepare_evidence(&self, settings: &Settings) -> Result<Option<Evidence>> {
        let Some(path) = self.certificate.clone() else { return Ok(None) };
        if settings.algorithm != Algorithm::Auto {
            let cause = Message::new(Hint::new("certificate"))
                .and(format!(" needs a lower bound, which {} lacks; set ", settings.algorithm));
            return Err(Error::usage(cause.and(Hint::set("algorithm", "auto"))));
        }
        check_writable(&path, &self.inputs).map_err(|error| Error::usage(error.message().clone()))?;
        let is_device = path.exists() && !path.is_file();
        let folder =
            path.parent().filter(|_| !is_device).map_or_else(std::env::temp_dir, |folder| Path::new(".").join(folder));
        Ok(Some(Evidence { recorder: Recorder::new(tempfile::spooled_tempfile_in(SPOOL_BYTES, folder)), path }))
    }

    /// Checks a certificate, and says what it shows of a plan, or else of the one that it holds, which it returns.
    pub(crate) fn certified(&self, path: &Path, plan: Option<&Solution>) -> Result<(Certified, Solution)> {
        self.require_certifiable(Hint::new("certificate"))?;
        let refused = |cause: &dyn fmt::Display| Error::new(format!("{} vouches for nothing: {cause}", path.display()));
        let file = File::open(path).map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
        with_checker(&self.model, |checker| {
            let verified = checker.check(file).map_err(|cause| refused(&cause))?;
            let plan = plan.cloned().unwrap_or_else(|| Solution::from_open(self.model.sites(), verified.plan));
            Ok((Certified::of(checker, verified.lower_bound, &plan), plan))
        })
    }
}

impl Certified {
    /// For a bound that `checker` has verified.
    pub(crate) fn of(checker: &Checker<'_>, lower_bound: f64, plan: &Solution) -> Self {
        let needed = checker.proving_bound(&plan.open_sites().collect::<Vec<_>>());
        let is_proven = needed.is_some_and(|needed| lower_bound >= needed);
        Self { lower_bound, status: if is_proven { Status::Optimal } else { Status::Feasible } }
    }
}

/// Hands a model's costs and rules to the checker. This is all that the checker takes from the rest of the program.
pub(crate) fn with_checker<T>(model: &Model, use_it: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
    let service_cost = |customer, site| model.service_cost(customer, site);
    let mut problem = uflp_certificate::Problem::new(model.fixed_costs().to_vec(), model.customers(), &service_cost);
    problem.states = model.site_rules().iter().copied().map(state_of).collect();
    problem.count = model.min_open()..=model.max_open();
    let rows = model.opening_rules().rows().iter();
    problem.rows = rows.map(|row| Row { terms: row.terms().to_vec(), limits: row.limits() }).collect();
    use_it(&mut Checker::new(&problem).map_err(|cause| Error::new(cause.to_string()))?)
}

pub(crate) fn state_of(status: SiteRule) -> State {
    match status {
        SiteRule::Required => State::Open,
        SiteRule::Excluded => State::Closed,
        SiteRule::Free => State::Free,
    }
}

impl Report {
    /// Writes the certificate that the option `certificate` names, and returns its path. `None` without that option.
    pub fn save_certificate(&self) -> Result<Option<&Path>> {
        let Some(Evidence { path, recorder }) = &self.evidence else { return Ok(None) };
        write_file(path, &self.problem.inputs, |file| recorder.write(&self.problem.model, self.plan.solution(), file))?;
        Ok(Some(path))
    }
}

//! One solve, sweep, inspection or check, from the input to the saved files, without the GIL.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use uflp_report::{Config, Folder, Options, Problem, Report, Sweep};
use uflp_solver::Control;
use uflp_tables::{Message, Note};

use crate::failure::{bad_input, guarded, no_plan, refused, worded};
use crate::input::{Input, Tables};
use crate::job::Job;
use crate::options::Keywords;
use crate::output::{Output, Solved};

/// Solves or sweeps.
#[pyfunction]
pub(crate) fn solve(py: Python<'_>, job: &Job, input: Input, keywords: Keywords) -> PyResult<Output> {
    py.detach(|| guarded(|| run(job, input, &keywords)))
}

/// The problem as it was understood: as JSON, and as a summary.
#[pyfunction]
pub(crate) fn inspect(py: Python<'_>, job: &Job, tables: Tables, keywords: Keywords) -> PyResult<(String, String)> {
    let texts = || {
        let options = keywords.config()?.options;
        let inspection = options.inspect_watched(&tables.into_frames(), &job.watch(None), |_| {}).map_err(bad_input)?;
        let (mut json, mut summary) = (Vec::new(), Vec::new());
        inspection.write_json(&mut json, worded)?;
        inspection.write_summary(&mut summary, worded)?;
        Ok((String::from_utf8(json).map_err(refused)?, String::from_utf8(summary).map_err(refused)?))
    };
    py.detach(|| guarded(texts))
}

/// Verifies the plan to start from, the certificate, or both. Returns the result as JSON and in words.
#[pyfunction]
pub(crate) fn check(py: Python<'_>, job: &Job, input: Input, keywords: Keywords) -> PyResult<(String, String)> {
    let texts = || {
        let mut options = keywords.config()?.options.loosest().map_err(bad_input)?;
        let (certificate, stored) = (options.remove("certificate"), stored_plan(&keywords, &options)?);
        let mut problem = input.load(&options, &job.watch(None), |note| job.tell(note))?;
        if let Some((text, name)) = &stored {
            problem = problem.placed_as_in(text, name).map_err(bad_input)?;
        }
        let plan =
            stored.map(|(text, name)| uflp_report::check(&problem, &text, &name)).transpose().map_err(bad_input)?;
        let checked = match certificate {
            Some(path) => uflp_report::check_certificate(&problem, Path::new(&path), plan).map_err(bad_input)?,
            None => plan.ok_or_else(|| refused("there is nothing to check; give plan, certificate or both"))?,
        };
        let mut json = Vec::new();
        checked.write_json(&mut json)?;
        Ok((String::from_utf8(json).map_err(refused)?, checked.to_string()))
    };
    py.detach(|| guarded(texts))
}

fn run(job: &Job, input: Input, keywords: &Keywords) -> PyResult<Output> {
    let Config { mut options, settings, .. } = keywords.config()?;
    let settings = keywords.settings(&settings, job)?;
    if keywords.is_sweep || keywords.start.is_some() {
        options.remove("start");
    }
    let series = keywords.is_sweep.then(|| options.series()).transpose().map_err(bad_input)?;
    if keywords.is_sweep {
        options.remove("alternatives");
        options.remove("certificate");
        options = options.loosest().map_err(bad_input)?;
    }
    let problem = input.load(&options, &job.watch(settings.threads), |note| job.tell(note))?;
    let background = options.background(&problem, |note| job.tell(note)).map_err(bad_input)?;
    let inputs = options.inputs(keywords.config.as_deref());
    let prepare = if series.is_some() { Folder::prepare_for_sweep } else { Folder::prepare };
    let folder = keywords.out.as_deref().map(|path| prepare(path, inputs.clone())).transpose().map_err(bad_input)?;

    let control = job.begin_solving().ok_or_else(|| refused("the solve was cancelled before it began"))?;
    let solved = match series {
        Some(series) => {
            let sweep = Sweep::solve_series(&problem, &series, &settings, control, |_| job.count_plan());
            Solved::Sweep(Box::new(sweep.map_err(no_plan)?))
        }
        None => {
            let (problem, control) = started_from(keywords, &options, problem, job, job.watching(control))?;
            let report = Report::solve(&problem, &settings, control).map_err(no_plan)?;
            report.warnings().iter().for_each(|note| job.tell(note));
            // An exception would take the plan with it.
            if let Err(error) = report.save_certificate() {
                job.tell(&Note::warning(Message::new("the certificate is not saved: ").and(error.message().clone())));
            }
            Solved::Plan(Box::new(report))
        }
    };
    let output = Output { solved, background, inputs };
    // An exception would take the plan with it.
    if let Some(Err(error)) = folder.map(|folder| output.save_in(&folder, |note| job.tell(note))) {
        job.tell(&Note::warning(Message::new("the files are not saved: ").and(error.message().clone())));
    }
    Ok(output)
}

fn started_from<'a>(
    keywords: &Keywords,
    options: &Options,
    problem: Problem,
    job: &Job,
    control: Control<'a>,
) -> PyResult<(Problem, Control<'a>)> {
    let Some((text, name)) = stored_plan(keywords, options)? else { return Ok((problem, control)) };
    let problem = problem.placed_as_in(&text, &name).map_err(bad_input)?;
    let (plan, warning) = uflp_report::read_start(&problem, &text, &name).map_err(bad_input)?;
    warning.iter().for_each(|note| job.tell(note));
    Ok((problem, control.start_from(plan)))
}

/// The text of the plan that was given, and a name for it.
fn stored_plan(keywords: &Keywords, options: &Options) -> PyResult<Option<(String, PathBuf)>> {
    Ok(match (&keywords.start, options.start()) {
        (Some(bytes), _) => Some((String::from_utf8_lossy(bytes).into_owned(), "the plan".into())),
        (None, Some(path)) => Some((tsa_cli::read_plan(&path).map_err(refused)?, path)),
        (None, None) => None,
    })
}

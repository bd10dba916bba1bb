//! One solve or one sweep, from the input to the saved files, without the GIL.

use std::path::Path;

use pyo3::prelude::*;
use uflp_report::{Folder, Problem, Report, Sweep};
use uflp_solver::Control;
use uflp_tables::{Message, Note};

use crate::failure::{bad_input, guarded, no_plan, refused};
use crate::input::Input;
use crate::job::Job;
use crate::options::{Options, Start};
use crate::output::{Output, Solved};

/// Solves, or sweeps if the options have counts.
#[pyfunction]
pub(crate) fn solve(py: Python<'_>, job: &Job, input: Input, options: Options) -> PyResult<Output> {
    py.detach(|| guarded(|| run(job, input, &options)))
}

fn run(job: &Job, input: Input, options: &Options) -> PyResult<Output> {
    let (settings, rules) = (options.settings(job)?, options.rules()?);
    let counts = options.counts.map(|(first, last)| first..=last);
    counts.iter().try_for_each(|counts| Sweep::validate(counts, rules.minimize)).map_err(bad_input)?;
    let problem = input.load(&rules, |note| job.tell(note))?;
    let (background, inputs) = (options.background(&problem, job)?, options.inputs(&problem));
    let prepare = if counts.is_some() { Folder::prepare_for_sweep } else { Folder::prepare };
    let folder = options.out.as_deref().map(|path| prepare(path, inputs.clone())).transpose().map_err(bad_input)?;

    let control = job.begin_solving().ok_or_else(|| refused("the solve was cancelled before it began"))?;
    let solved = match counts {
        Some(counts) => {
            let sweep = Sweep::solve(&problem, counts, &settings, control, |_| job.count_plan());
            Solved::Sweep(Box::new(sweep.map_err(no_plan)?))
        }
        None => {
            let control = started_from(options.start.as_ref(), &problem, job, job.watching(control))?;
            let report = Report::solve(&problem, &settings, control).map_err(no_plan)?;
            report.warnings().iter().for_each(|note| job.tell(note));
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
    start: Option<&Start>,
    problem: &Problem,
    job: &Job,
    control: Control<'a>,
) -> PyResult<Control<'a>> {
    let (text, name) = match start {
        None => return Ok(control),
        Some(Start::Json(bytes)) => (String::from_utf8_lossy(bytes).into_owned(), Path::new("start")),
        Some(Start::File(path)) => (tsa_cli::read_plan(path).map_err(refused)?, path.as_path()),
    };
    let (plan, warning) = uflp_report::read_start(problem, &text, name).map_err(bad_input)?;
    warning.iter().for_each(|note| job.tell(note));
    Ok(control.start_from(plan))
}

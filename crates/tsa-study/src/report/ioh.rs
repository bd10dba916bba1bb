//! The export for IOHanalyzer: a folder for each arm, and in it a JSON index and a `.dat` file for each instance.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::json;

use super::{file, file_name};
use crate::Error;
use crate::log::Run;
use crate::summary::{Block, Cell};

/// The first version that IOHanalyzer reads with its current reader.
const FORMAT_VERSION: &str = "0.3.3";

#[derive(Serialize)]
struct RunIndex {
    instance: usize,
    evals: u64,
    best: Best,
}

#[derive(Serialize)]
struct Best {
    evals: u64,
    y: f64,
    x: Vec<u8>,
}

#[derive(Serialize)]
struct Scenario<'a> {
    dimension: usize,
    path: &'a str,
    runs: Vec<RunIndex>,
}

#[derive(Serialize)]
struct Index<'a> {
    #[serde(flatten)]
    heading: serde_json::Value,
    scenarios: [Scenario<'a>; 1],
}

/// Files are named by what never changes as a study grows, so a later export replaces an earlier one whole.
pub(super) fn export(block: &Block<'_>, folder: &Path) -> Result<(), Error> {
    let stem = format!("IOHprofiler_{}", file_name(&block.problem.name));
    for cell in &block.cells {
        let (folder, data) = (folder.join(file_name(&cell.arm.key)), format!("{stem}.dat"));
        file(&folder.join(&data), |out| cell.runs.iter().try_for_each(|(_, run)| write_run(out, run)))?;
        file(&folder.join(format!("{stem}.json")), |out| Ok(serde_json::to_writer(out, &index(block, cell, &data))?))?;
    }
    Ok(())
}

fn index<'a>(block: &Block<'_>, cell: &Cell<'_>, path: &'a str) -> Index<'a> {
    let heading = json!({
        "version": FORMAT_VERSION,
        "suite": "UFLP",
        "function_id": block.index + 1,
        "function_name": block.problem.name,
        "maximization": false,
        "algorithm": { "name": cell.arm.label, "info": cell.arm.key },
        "attributes": ["evaluations", "raw_y"],
    });
    let dimension = block.problem.sites;
    let describe = |&(_, run): &(usize, &Run)| {
        let x = (1..=dimension).map(|site| run.open.binary_search(&site).is_ok().into()).collect();
        let best = Best { evals: run.best().evaluations.max(1), y: run.cost, x };
        RunIndex { instance: 1, evals: run.evaluations.max(1), best }
    };
    Index { heading, scenarios: [Scenario { dimension, path, runs: cell.runs.iter().map(describe).collect() }] }
}

/// One line an evaluation count, ending on the last. The reader discards a count of 0, which `auto` can have.
fn write_run(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    writeln!(out, "evaluations raw_y")?;
    let improvements = run.trace.iter().map(|point| (point.evaluations, point.cost));
    let mut lines =
        improvements.chain([(run.evaluations, run.cost)]).map(|(count, cost)| (count.max(1), cost)).peekable();
    while let Some((count, cost)) = lines.next() {
        if lines.peek().is_none_or(|next| next.0 > count) {
            writeln!(out, "{count} {cost}")?;
        }
    }
    Ok(())
}

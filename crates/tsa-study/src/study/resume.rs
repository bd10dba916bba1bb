//! What a folder's logs already hold, and whether they belong to this study.

use std::collections::BTreeSet;
use std::path::Path;

use crate::Error;
use crate::grid::Grid;
use crate::log::{self, Line, RELEASE, Session};

pub(super) struct Earlier {
    /// By position in the grid.
    pub(super) is_done: Vec<bool>,
    pub(super) last: Option<Box<Session>>,
    pub(super) notes: Vec<String>,
}

/// Reads the logs of every shard, so that a study can be finished with another number of shards than it began with.
pub(super) fn survey(folder: &Path, grid: &Grid) -> Result<Earlier, Error> {
    let positions = grid.positions();
    let mut earlier = Earlier { is_done: vec![false; grid.size()], last: None, notes: Vec::new() };
    let mut other_releases = BTreeSet::new();
    for log in log::files_in(folder)? {
        let mut damaged = Vec::new();
        log::read(&log, |line, number| {
            match line {
                Line::Session(session) => {
                    let differences = grid.changes_since(&session.grid);
                    if !differences.is_empty() {
                        return Err(Error::Changed { log: log.clone(), differences });
                    }
                    other_releases.extend((session.release != RELEASE).then(|| session.release.clone()));
                    if earlier.last.as_ref().is_none_or(|last| last.started <= session.started) {
                        earlier.last = Some(session);
                    }
                }
                Line::Run(run) => match positions.get(&run.name()) {
                    Some(&position) => earlier.is_done[position] = true,
                    None => damaged.push(number),
                },
                Line::Damaged => damaged.push(number),
            }
            Ok(())
        })?;
        earlier.notes.extend(log::damage_note(&log, &damaged));
    }
    if let Some(size) = earlier.last.as_ref().map(|last| last.grid.size()).filter(|&size| size < grid.size()) {
        earlier.notes.push(format!(
            "the config has changed: the grid grew from {size} to {} runs, and the finished ones are kept",
            grid.size()
        ));
    }
    earlier.notes.extend(other_releases.iter().map(|release| {
        format!("some runs were made by release {release}, whose algorithms may differ from those of {RELEASE}")
    }));
    Ok(earlier)
}

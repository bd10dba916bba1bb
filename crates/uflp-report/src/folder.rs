//! Result files: written atomically, and never over an input.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tsa_common::output::write_atomic;
use uflp_tables::{Hint, Message};

use crate::error::{Error, Result, ensure};

pub(crate) const PLAN: &str = "plan.json";
pub(crate) const PROBLEM: &str = "problem.toml";
pub(crate) const SOLUTION: &str = "solution.opt";
pub(crate) const SITES: &str = "sites.csv";
pub(crate) const ASSIGNMENTS: &str = "assignments.csv";
pub(crate) const ALTERNATIVES: &str = "alternatives.csv";
pub(crate) const GEOJSON: &str = "plan.geojson";
pub(crate) const PAGE: &str = "report.html";
pub(crate) const SWEEP: &str = "sweep.json";
pub(crate) const SWEEP_TABLE: &str = "sweep.csv";
pub(crate) const SWEEP_SITES: &str = "sweep-sites.csv";
pub(crate) const SWEEP_PAGE: &str = "sweep.html";

/// Replaces a file atomically, unless it is one of `inputs`.
pub fn write_file(path: &Path, inputs: &[PathBuf], write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    refuse_input(path, inputs)?;
    // A symbolic link stays one, and the file behind it is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    write_atomic(&target, write).map_err(|cause| failure("cannot write", path, &cause))
}

/// Makes sure that [`write_file`] can replace a file, so that long work does not end in that error.
pub fn check_writable(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    refuse_input(path, inputs)?;
    // A device or a pipe is written in place.
    if path.exists() && !path.is_file() && !path.is_dir() {
        return Ok(());
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let probe = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { tempfile::tempfile_in(folder) };
    probe.map(drop).map_err(|cause| failure("cannot write", path, &cause))
}

fn refuse_input(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(target) = fs::canonicalize(path) else { return Ok(()) };
    let is_input = inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target));
    ensure(!is_input, || {
        Message::new(format!("{} is an input and would be overwritten; choose another ", path.display()))
            .and(Hint::new("out"))
    })
}

fn failure(what: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(format!("{what} {}: {cause}", path.display()))
}

/// Where a [`Report`](crate::Report) or a [`Sweep`](crate::Sweep) is saved.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
}

impl Folder {
    /// Makes sure that a report can be written here without replacing any of `inputs`, so that a long search does not
    /// end in that error.
    pub fn prepare(path: &Path, inputs: Vec<PathBuf>) -> Result<Self> {
        Self::for_files(path, inputs, &[PLAN, SOLUTION, SITES, ASSIGNMENTS, GEOJSON, PAGE])
    }

    /// The same for a sweep, whose files have other names.
    pub fn prepare_for_sweep(path: &Path, inputs: Vec<PathBuf>) -> Result<Self> {
        Self::for_files(path, inputs, &[SWEEP, SWEEP_TABLE, SWEEP_SITES, SWEEP_PAGE])
    }

    fn for_files(path: &Path, inputs: Vec<PathBuf>, names: &[&str]) -> Result<Self> {
        let probe = fs::create_dir_all(path).and_then(|()| tempfile::tempfile_in(path));
        probe.map_err(|cause| failure("cannot write to the folder", path, &cause))?;
        names.iter().try_for_each(|name| refuse_input(&path.join(name), &inputs))?;
        Ok(Self { path: path.to_owned(), inputs })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn write(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write_file(&self.path.join(name), &self.inputs, write)
    }

    /// Whether there is such a file, and it starts with this text.
    pub(crate) fn has(&self, name: &str, start: &str) -> bool {
        let (path, mut found) = (self.path.join(name), vec![0; start.len()]);
        path.is_file()
            && fs::File::open(&path).and_then(|mut file| file.read_exact(&mut found)).is_ok()
            && found == start.as_bytes()
    }

    /// Removes what an earlier run wrote and this one does not, lest it pass for a part of this plan.
    pub(crate) fn remove_stale(&self, name: &str) -> Result<()> {
        let path = self.path.join(name);
        if path.is_file() && refuse_input(&path, &self.inputs).is_ok() {
            fs::remove_file(&path).map_err(|cause| failure("cannot remove the outdated", &path, &cause))?;
        }
        Ok(())
    }
}

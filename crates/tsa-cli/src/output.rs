//! Result files: written atomically, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use tsa_study::output::write_atomic;

pub(crate) fn write_file(
    path: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    refuse_input(path, inputs)?;
    // A symbolic link stays one, and the file behind it is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    write_atomic(&target, write).with_context(|| format!("cannot write {}", path.display()))
}

fn refuse_input(path: &Path, inputs: &[PathBuf]) -> anyhow::Result<()> {
    if let Ok(target) = fs::canonicalize(path) {
        let is_input = inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target));
        ensure!(!is_input, "{} is an input and would be overwritten; choose another --out", path.display());
    }
    Ok(())
}

/// The folder of `solve --out`.
pub(crate) struct OutFolder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
}

impl OutFolder {
    /// Makes sure that the files in `names` can be written, so that a long search does not end in that error.
    pub(crate) fn prepare(path: &Path, names: &[&str], inputs: Vec<PathBuf>) -> anyhow::Result<Self> {
        let probe = fs::create_dir_all(path).and_then(|()| tempfile::tempfile_in(path));
        probe.with_context(|| format!("cannot write to the folder {}", path.display()))?;
        names.iter().try_for_each(|name| refuse_input(&path.join(name), &inputs))?;
        Ok(Self { path: path.to_owned(), inputs })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn write(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
        write_file(&self.path.join(name), &self.inputs, write)
    }

    /// Removes what an earlier run wrote and this one does not, lest it pass for a part of this plan.
    pub(crate) fn remove_stale(&self, name: &str) -> anyhow::Result<()> {
        let path = self.path.join(name);
        if path.is_file() && refuse_input(&path, &self.inputs).is_ok() {
            fs::remove_file(&path).with_context(|| format!("cannot remove the outdated {}", path.display()))?;
        }
        Ok(())
    }
}

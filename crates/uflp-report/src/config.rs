//! A problem and the solver's settings as one TOML file: what `--config` reads, and `problem.toml`.

use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;
use toml::de::{DeTable, Deserializer};
use tsa_common::{text_file, wording};
use uflp_solver::Settings;
use uflp_tables::Note;

use crate::error::{Error, Result, ensure};
use crate::folder::{Folder, PROBLEM};
use crate::options::{Options, toml_path};
use crate::problem::Problem;

const MAX_MEBIBYTES: u64 = 1;
/// The first line of a `problem.toml`. A file without it is the user's own, and is never replaced.
const MARK: &str = "# Written by tsa, which replaces this file on the next run into this folder.";

/// What a TOML file says of the problem and of how to solve it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The input and the rules.
    pub options: Options,
    /// They are not validated yet, since flags may override them.
    pub settings: Settings,
}

impl Config {
    /// Reads a file, whose paths start from its folder.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text_file::read(path, MAX_MEBIBYTES);
        let text = text.map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
        let Self { options, settings } = Self::parse(&text).map_err(|error| error.about(path.display()))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let placed = |file: &Path| Some(if file == "-" { file.to_owned() } else { folder.join(file) });
        Ok(Self { options: options.with_paths(placed).unwrap_or_default(), settings })
    }

    /// Reads the keys of the options, those of the settings and an optional `format_version`, and refuses any other.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = |mut error: toml::de::Error| {
            // With the text, the error shows the line.
            error.set_input(Some(text));
            Error::new(wording::plain(error))
        };
        let mut table = DeTable::parse(text).map_err(malformed)?;
        if let Some(version) = table.get_mut().remove("format_version") {
            let version = &text[version.span()];
            ensure(version == "1", || format!("format_version is {version}, and this tsa reads 1"))?;
        }
        let options = Options::take_from_toml(table.get_mut(), text, |_| true)?;
        let settings = Settings::deserialize(Deserializer::from(table)).map_err(|error| {
            let is_unknown = error.message().starts_with("unknown field");
            let others = if is_unknown { ", or the name of a flag of the problem, with _ for -" } else { "" };
            Error::new(format!("{}{others}", malformed(error)))
        })?;
        Ok(Self { options, settings })
    }

    /// The text of a file that reads back as this. `None` if a path is not Unicode.
    pub fn to_toml(&self) -> Option<String> {
        let (options, settings) = (self.options.to_toml()?, toml::to_string(&self.settings).ok()?);
        Some(format!("{MARK}\nformat_version = 1\n\n{options}\n{settings}"))
    }

    /// Where `--out` has put the config of a stored plan, if it is there.
    pub fn beside(plan: &Path) -> Option<PathBuf> {
        Some(plan.with_file_name(PROBLEM)).filter(|path| path.is_file())
    }
}

/// Writes the `problem.toml` that repeats a run, if its input is in files that can be named. Returns what to say if not.
pub(crate) fn save(folder: &Folder, problem: &Problem, settings: &Settings) -> Result<Option<Note>> {
    let path = folder.path().join(PROBLEM);
    let is_own = |text: String| text.starts_with(MARK);
    if path.exists() && !text_file::read(&path, MAX_MEBIBYTES).is_ok_and(is_own) {
        return Ok(Some(Note::remark(format!("{} was not written by tsa, and is left as it is", path.display()))));
    }
    let options = problem.options.clone().and_then(|it| it.with_paths(|file| relative(file, folder.path())));
    let text = options.and_then(|options| Config { options, settings: settings.clone() }.to_toml());
    // This one file may be an input too, since it is replaced by what was read from it.
    match text {
        Some(text) => crate::write_file(&path, &[], |file| file.write_all(text.as_bytes()))?,
        None => folder.remove_stale(PROBLEM)?,
    }
    Ok(None)
}

/// The way from a folder to a file, or its full path if there is none. `None` for what is no lasting file, as a pipe.
fn relative(file: &Path, folder: &Path) -> Option<PathBuf> {
    // Only the folders are resolved, since a link's own name may say what kind of file it is.
    let full = fs::canonicalize(file.parent()?).ok()?.join(file.file_name()?);
    if !full.is_file() || full.starts_with("/dev") || full.starts_with("/proc") {
        return None;
    }
    let folder = fs::canonicalize(folder).ok()?;
    let shared = full.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    // Folders that have only the root in common are not moved together.
    if !full.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return Some(full);
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    toml_path(&up.chain(full.components().skip(shared)).collect::<PathBuf>()).map(PathBuf::from)
}

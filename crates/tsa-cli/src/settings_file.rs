//! The solver's settings as TOML.

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use serde::Deserialize;
use toml::de::{DeTable, Deserializer};
use tsa_common::{text_file, wording};
use uflp_solver::Settings;

const MAX_MEBIBYTES: u64 = 1;

/// Reads a file of settings. Their values are not validated yet, since flags may override them.
pub fn read(path: &Path) -> anyhow::Result<Settings> {
    let text = text_file::read(path, MAX_MEBIBYTES).with_context(|| format!("cannot read {}", path.display()))?;
    parse(&text).map_err(|error| anyhow!("{}: {}", path.display(), wording::plain(error)))
}

/// Reads the keys of [`Settings`] and an optional `format_version`, and refuses any other.
fn parse(text: &str) -> anyhow::Result<Settings> {
    let mut table = DeTable::parse(text)?;
    if let Some(version) = table.get_mut().remove("format_version") {
        let version = &text[version.span()];
        ensure!(version == "1", "format_version is {version}, and this tsa reads 1");
    }
    Ok(Settings::deserialize(Deserializer::from(table)).map_err(|mut error| {
        // With the text, the error shows the line.
        error.set_input(Some(text));
        error
    })?)
}

//! The solver's settings as TOML.

use anyhow::ensure;
use serde::Deserialize;
use toml::de::{DeTable, Deserializer};
use uflp_solver::Settings;

pub(crate) const MAX_MEBIBYTES: u64 = 1;

/// Reads the keys of [`Settings`] and an optional `format_version`, and refuses any other.
pub(crate) fn parse(text: &str) -> anyhow::Result<Settings> {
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

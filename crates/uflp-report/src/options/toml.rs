//! Options as the keys of a TOML file.

use std::ffi::OsString;
use std::path::Path;

use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::Value;
use toml::de::DeTable;

use super::{DECLARATIONS, Given, Group, Kind, Options};
use crate::error::{Error, Result};

impl Options {
    /// Takes the options of the wanted groups out of the `table` that was parsed from `text`, and leaves its other keys.
    /// An error names the line. It is for the crates of this workspace, which share one version of `toml`.
    #[doc(hidden)]
    pub fn take_from_toml(table: &mut DeTable<'_>, text: &str, is_wanted: impl Fn(Group) -> bool) -> Result<Self> {
        let mut options = Self::default();
        for declaration in DECLARATIONS.iter().filter(|it| is_wanted(it.group)) {
            let (key, Some(value)) = (declaration.key, table.remove(declaration.key)) else { continue };
            let line = text[..value.span().start].matches('\n').count() + 1;
            let placed = |cause: String| Error::new(format!("line {line}: {cause}"));
            let value =
                Value::deserialize(value.into_deserializer()).map_err(|error| placed(error.message().into()))?;
            let texts = texts_of(&value, declaration.kind).ok_or_else(|| placed(format!("{key} must be one value")))?;
            let mut own = Self::default();
            let checked = texts.iter().try_for_each(|text| own.set(key, text).map(drop));
            checked
                .and_then(|()| Given::parse(&own)?.validate_each())
                .map_err(|error| placed(error.message().worded(|hint| hint.setting.to_owned())))?;
            options.texts.append(&mut own.texts);
        }
        Ok(options)
    }

    /// A line for each option. `None` if a path is not Unicode.
    pub(crate) fn to_toml(&self) -> Option<String> {
        let line = |(declaration, texts): (&super::Declaration, &[OsString])| {
            let texts: Vec<&str> = texts.iter().map(|text| text.to_str()).collect::<Option<_>>()?;
            let text = *texts.last()?;
            let value = match declaration.kind {
                Kind::List => Value::from(texts),
                Kind::Switch => Value::from(text == "true"),
                Kind::Count | Kind::Number | Kind::Distance => {
                    let number = text.parse().map(Value::Integer).or_else(|_| text.parse().map(Value::Float));
                    number.unwrap_or_else(|_| text.into())
                }
                Kind::Path | Kind::Text | Kind::Choice(_) => text.into(),
            };
            Some(format!("{} = {value}\n", declaration.key))
        };
        self.entries().map(line).collect()
    }
}

/// What would be typed after the flag. A list may also be a table, so that `column.sites.id = "Depot"` is
/// `column = ["sites.id=Depot"]`.
fn texts_of(value: &Value, kind: Kind) -> Option<Vec<String>> {
    let is_list = matches!(kind, Kind::List);
    Some(match value {
        Value::String(text) => vec![text.clone()],
        Value::Float(number) => vec![number.to_string()],
        Value::Array(items) if is_list => {
            items.iter().map(|item| texts_of(item, kind)).collect::<Option<Vec<_>>>()?.concat()
        }
        Value::Table(entries) if is_list => {
            let keyed = |(key, value): (&String, &Value)| {
                let joint = if value.is_table() { '.' } else { '=' };
                Some(texts_of(value, kind)?.into_iter().map(|text| format!("{key}{joint}{text}")).collect())
            };
            entries.iter().map(keyed).collect::<Option<Vec<Vec<String>>>>()?.concat()
        }
        Value::Array(_) | Value::Table(_) => return None,
        other => vec![other.to_string()],
    })
}

/// A relative path with forward slashes, which every system reads.
pub(crate) fn toml_path(path: &Path) -> Option<String> {
    let text = path.to_str()?;
    Some(if path.is_relative() { text.replace(std::path::MAIN_SEPARATOR, "/") } else { text.to_owned() })
}

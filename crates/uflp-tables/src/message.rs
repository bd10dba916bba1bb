//! Messages whose advice is data, so that each front end can word it: `--max-open` on a command line, `max_open` in a
//! script.

use std::fmt;

/// Text with [`Hint`]s in it. It displays them as flags of the `tsa` program.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Message {
    parts: Vec<Part>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Part {
    Text(String),
    Hint(Hint),
}

/// A setting that a message names, such as `column` with the key `sites.id` and the value `HEADER`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hint {
    /// Its name, with underscores between words.
    pub setting: &'static str,
    /// The table or field that it is for.
    pub key: Option<String>,
    /// Its value, or a word in capitals that stands for one.
    pub value: Option<String>,
}

impl Message {
    /// A message that starts with this text or hint.
    pub fn new(start: impl Into<Self>) -> Self {
        start.into()
    }

    /// Adds text, a hint or another message.
    #[must_use]
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.parts.extend(more.into().parts);
        self
    }

    /// The settings that it names, in order.
    pub fn hints(&self) -> impl Iterator<Item = &Hint> {
        self.parts.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Hint(hint) => Some(hint),
        })
    }

    /// The whole text, with each hint as `word` puts it.
    pub fn worded(&self, word: impl Fn(&Hint) -> String) -> String {
        let text = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Hint(hint) => word(hint),
        };
        self.parts.iter().map(text).collect()
    }
}

impl Hint {
    /// A setting by its name alone.
    pub fn new(setting: &'static str) -> Self {
        Self { setting, key: None, value: None }
    }

    /// A setting with a value.
    pub fn set(setting: &'static str, value: impl ToString) -> Self {
        Self { setting, key: None, value: Some(value.to_string()) }
    }

    /// A setting with a value for one table or field.
    pub fn keyed(setting: &'static str, key: impl ToString, value: impl ToString) -> Self {
        Self { key: Some(key.to_string()), ..Self::set(setting, value) }
    }

    pub(crate) fn column(table: &str, field: &str, header: &str) -> Self {
        Self::keyed("column", format_args!("{table}.{field}"), header)
    }

    pub(crate) fn ignore(table: &str, label: &str) -> Self {
        Self::set("ignore", format_args!("{table}.{label}"))
    }

    pub(crate) fn only(table: &str, header: &str, value: &str) -> Self {
        Self::keyed("only", format_args!("{table}.{header}"), value)
    }

    pub(crate) fn blank(table: &str, field: &str, value: &str) -> Self {
        Self::keyed("blank", format_args!("{table}.{field}"), value)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.worded(Hint::to_string))
    }
}

/// As a flag that can be pasted into a shell, where a user's header stays text.
impl fmt::Display for Hint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "--{}", self.setting.replace('_', "-"))?;
        let Some(value) = &self.value else { return Ok(()) };
        let key = self.key.as_ref().map(|key| shell_word(key) + "=").unwrap_or_default();
        write!(formatter, " {key}{}", shell_word(value))
    }
}

fn shell_word(text: &str) -> String {
    if text.chars().all(|letter| letter.is_alphanumeric() || "_-+.:#".contains(letter)) {
        text.to_owned()
    } else {
        format!("'{}'", crate::printable(text).replace('\'', "'\\''"))
    }
}

impl From<Hint> for Message {
    fn from(hint: Hint) -> Self {
        Self { parts: vec![Part::Hint(hint)] }
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { parts: vec![Part::Text(text)] }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// Joins text and hints into a [`Message`]. String literals may name variables, as in `format!`.
macro_rules! message {
    (@add $message:expr;) => { $message };
    (@add $message:expr; $text:literal $(, $($rest:tt)*)?) => {
        $crate::message::message!(@add $message.and(std::fmt::format(format_args!($text))); $($($rest)*)?)
    };
    (@add $message:expr; $part:expr $(, $($rest:tt)*)?) => {
        $crate::message::message!(@add $message.and($part); $($($rest)*)?)
    };
    ($($parts:tt)*) => { $crate::message::message!(@add $crate::Message::default(); $($parts)*) };
}
pub(crate) use message;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caller_words_the_hints() {
        let count = 3;
        let message = message!["only {count}; set ", Hint::set("max_open", 4)];
        assert_eq!(message.to_string(), "only 3; set --max-open 4");
        assert_eq!(message.worded(|hint| hint.setting.to_owned()), "only 3; set max_open");
    }

    #[test]
    fn a_header_stays_text_in_a_shell() {
        assert_eq!(Hint::column("sites", "id", "$(it's)").to_string(), r"--column sites.id='$(it'\''s)'");
    }
}

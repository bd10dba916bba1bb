//! Nouns that agree with their numbers.

use std::fmt::Display;

/// As `1 site` or `2 sites`.
pub(crate) fn counted<T: Display + PartialEq + From<u8>>(count: T, noun: &str) -> String {
    format!("{count} {noun}{}", if count == T::from(1) { "" } else { "s" })
}

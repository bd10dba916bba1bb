//! The types that options have, and how each is parsed from what a user types.

use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use orlib_io::Layout;
use uflp_core::{Objective, Sourcing};
use uflp_tables::{Distance, Measure, Origin, PairLayout, Travel};

use super::Kind;
use super::ranges::{Amounts, Counts};

/// The type of a declared option. An error says what was expected.
pub(super) trait Value: Sized {
    const KIND: Kind;

    /// From every text that the option was given, which is none if it is not set.
    fn parse(texts: &[OsString]) -> Result<Self, String>;
}

/// The type of an option that has one value at most.
pub(super) trait Single: Sized {
    const KIND: Kind;

    fn parse(text: &OsStr) -> Result<Self, String>;
}

/// A percentage, which may end in `%`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Percent(pub f64);

fn unicode(text: &OsStr) -> Result<&str, String> {
    text.to_str().ok_or_else(|| "expected text in UTF-8".to_owned())
}

fn parsed<T: FromStr<Err: Display>>(text: &OsStr) -> Result<T, String> {
    unicode(text)?.parse().map_err(|error: T::Err| error.to_string())
}

/// The one of `all` that has this name, in any case.
fn named<T: Copy>(all: &[T], name_of: fn(T) -> &'static str, text: &OsStr) -> Result<T, String> {
    let names = || all.iter().map(|&item| name_of(item)).collect::<Vec<_>>().join(", ");
    let found = all.iter().copied().find(|&item| text.eq_ignore_ascii_case(name_of(item)));
    found.ok_or_else(|| format!("expected one of {}", names()))
}

impl<T: Single> Value for Option<T> {
    const KIND: Kind = T::KIND;

    fn parse(texts: &[OsString]) -> Result<Self, String> {
        texts.last().map(|text| T::parse(text)).transpose()
    }
}

impl<T: FromStr<Err: Display>> Value for Vec<T> {
    const KIND: Kind = Kind::List;

    fn parse(texts: &[OsString]) -> Result<Self, String> {
        texts.iter().map(|text| parsed(text)).collect()
    }
}

impl Value for bool {
    const KIND: Kind = Kind::Switch;

    fn parse(texts: &[OsString]) -> Result<Self, String> {
        texts.last().map_or(Ok(false), |text| unicode(text)?.parse().map_err(|_| "expected true or false".to_owned()))
    }
}

impl Single for PathBuf {
    const KIND: Kind = Kind::Path;

    fn parse(text: &OsStr) -> Result<Self, String> {
        if text.is_empty() { Err("expected a path".to_owned()) } else { Ok(text.into()) }
    }
}

impl Single for String {
    const KIND: Kind = Kind::Text;

    fn parse(text: &OsStr) -> Result<Self, String> {
        unicode(text).map(str::to_owned)
    }
}

impl Single for f64 {
    const KIND: Kind = Kind::Number;

    fn parse(text: &OsStr) -> Result<Self, String> {
        unicode(text)?.parse().map_err(|_| "expected a number".to_owned())
    }
}

impl Single for Percent {
    const KIND: Kind = Kind::Number;

    fn parse(text: &OsStr) -> Result<Self, String> {
        let text = unicode(text)?;
        f64::parse(text.strip_suffix('%').unwrap_or(text).as_ref()).map(Self)
    }
}

impl Single for usize {
    const KIND: Kind = Kind::Count;

    fn parse(text: &OsStr) -> Result<Self, String> {
        unicode(text)?.parse().map_err(|_| "expected a whole number, 0 or more".to_owned())
    }
}

impl Single for Counts {
    const KIND: Kind = Kind::Count;

    fn parse(text: &OsStr) -> Result<Self, String> {
        parsed(text)
    }
}

impl Single for Amounts {
    const KIND: Kind = Kind::Number;

    fn parse(text: &OsStr) -> Result<Self, String> {
        parsed(text)
    }
}

impl Single for Distance {
    const KIND: Kind = Kind::Distance;

    fn parse(text: &OsStr) -> Result<Self, String> {
        parsed(text)
    }
}

impl Single for Objective {
    const KIND: Kind = Kind::Choice(|| Self::ALL.iter().map(|it| it.name()).collect());

    fn parse(text: &OsStr) -> Result<Self, String> {
        named(Self::ALL, Self::name, text)
    }
}

impl Single for Sourcing {
    const KIND: Kind = Kind::Choice(|| Self::ALL.iter().map(|it| it.name()).collect());

    fn parse(text: &OsStr) -> Result<Self, String> {
        named(Self::ALL, Self::name, text)
    }
}

impl Single for Travel {
    const KIND: Kind = Kind::Choice(|| Self::ALL.iter().map(|it| it.name()).collect());

    fn parse(text: &OsStr) -> Result<Self, String> {
        named(Self::ALL, Self::name, text)
    }
}

impl Single for Measure {
    const KIND: Kind = Kind::Choice(|| Self::ALL.iter().map(|it| it.name()).collect());

    fn parse(text: &OsStr) -> Result<Self, String> {
        named(Self::ALL, Self::name, text)
    }
}

impl Single for Layout {
    const KIND: Kind = Kind::Choice(|| Self::ALL.iter().map(|it| it.name()).chain(["yang"]).collect());

    fn parse(text: &OsStr) -> Result<Self, String> {
        if text == "yang" { Ok(Self::Holmberg) } else { named(Self::ALL, Self::name, text) }
    }
}

impl Single for Origin {
    const KIND: Kind = Kind::Choice(|| vec!["sites", "customers"]);

    fn parse(text: &OsStr) -> Result<Self, String> {
        parsed(text)
    }
}

impl Single for PairLayout {
    const KIND: Kind = Kind::Choice(|| vec!["wide", "long"]);

    fn parse(text: &OsStr) -> Result<Self, String> {
        parsed(text)
    }
}

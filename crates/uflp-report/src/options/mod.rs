//! The options that describe a problem, whether they come from flags, a TOML file, Python or a study.

mod declared;
mod ranges;
mod toml;
mod validate;
mod value;

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use uflp_tables::{Hint, Message};

pub(crate) use self::declared::Given;
use self::declared::{DECLARATIONS, RIVALS};
pub(crate) use self::ranges::{Counts, GroupLimit, Ids, MAX_STEPS, Total};
pub(crate) use self::toml::toml_path;
pub(crate) use self::validate::either_sourcing;
pub(crate) use self::value::Percent;
use self::value::Value;
use crate::error::{Error, Result};

/// A problem's input and rules. Each option has the name of its flag in `tsa solve`, with `_` for `-`, and takes what
/// that flag does.
///
/// ```
/// let mut options = uflp_report::Options::default();
/// options.set("customers", "towns.csv")?.set("max_distance", "5km")?.set("symmetric", "true")?;
/// assert_eq!(options.flags(), ["--customers=towns.csv", "--max-distance=5km", "--symmetric"]);
/// # Ok::<(), uflp_report::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Options {
    /// What each option that is set was given, by its index in the declarations.
    texts: BTreeMap<usize, Vec<OsString>>,
}

/// What a front end needs to offer an option.
#[derive(Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name, with `_` between words.
    pub key: &'static str,
    /// What it is about.
    pub group: Group,
    /// What it takes.
    pub kind: Kind,
    /// What stands for its value in help, such as `FILE`.
    pub value_name: &'static str,
    /// One sentence, without a full stop.
    pub help: &'static str,
    check: fn(&[OsString]) -> Result<(), String>,
}

/// What an option is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// A benchmark file as the input.
    Benchmark,
    /// Tables as the input.
    Tables,
    /// The question and its rules, for any input.
    Rules,
    /// The rules that only a problem from tables can have.
    TableRules,
    /// How tables are read.
    Reading,
    /// Whether guesses are allowed, for any input.
    Strictness,
    /// The plan to begin from, how many to find, and the evidence to keep.
    Search,
    /// What is drawn behind the plan.
    Map,
    /// How roads are travelled.
    Roads,
}

/// What an option takes.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Kind {
    /// `true` or `false`. Its flag has no value.
    Switch,
    /// A file.
    Path,
    /// Any text.
    Text,
    /// A whole number.
    Count,
    /// Any number.
    Number,
    /// A number, with or without a unit.
    Distance,
    /// One of these names.
    Choice(fn() -> Vec<&'static str>),
    /// Any number of texts, most of the form `KEY=VALUE`.
    List,
}

impl Declaration {
    /// Refuses a text that is no value of this option, with what was expected.
    pub fn check(&self, text: &OsStr) -> Result<(), String> {
        (self.check)(&[text.to_owned()])
    }
}

impl Options {
    /// Every option.
    #[doc(hidden)]
    pub fn declarations() -> &'static [Declaration] {
        DECLARATIONS
    }

    /// Sets an option, or adds an entry to one that is a list.
    pub fn set(&mut self, key: &str, text: impl AsRef<OsStr>) -> Result<&mut Self> {
        let index = index_of(key).ok_or_else(|| Error::usage(format!("there is no option {key:?}")))?;
        let (declaration, text) = (&DECLARATIONS[index], text.as_ref());
        declaration.check(text).map_err(|expected| refusal(declaration.key, text, &expected))?;
        let texts = self.texts.entry(index).or_default();
        if !matches!(declaration.kind, Kind::List) {
            texts.clear();
        }
        texts.push(text.to_owned());
        Ok(self)
    }

    /// Takes an option away, and returns its last value.
    pub fn remove(&mut self, key: &str) -> Option<OsString> {
        self.texts.remove(&index_of(key)?)?.pop()
    }

    /// The value of an option as it was given, or the last entry of a list.
    pub fn get(&self, key: &str) -> Option<&OsStr> {
        self.texts_of(key).last().map(OsString::as_os_str)
    }

    /// These options, with `others` in place of any that they set or rule out. An entry of a list replaces the entries
    /// with the same key.
    #[must_use]
    pub fn overlaid(mut self, others: &Self) -> Self {
        for [own, displaced] in RIVALS.iter().flat_map(|&[one, other]| [[one, other], [other, one]]) {
            if own.iter().any(|key| others.get(key).is_some()) {
                displaced.iter().for_each(|key| _ = self.remove(key));
            }
        }
        let key_of = |text: &OsString| Some(text.to_str()?.split_once('=')?.0.to_owned());
        for (&index, new) in &others.texts {
            let is_list = matches!(DECLARATIONS[index].kind, Kind::List);
            let is_replaced = |old: &OsString| {
                new.iter().any(|new| new == old || key_of(new).is_some() && key_of(new) == key_of(old))
            };
            let texts = self.texts.entry(index).or_default();
            texts.retain(|old| is_list && !is_replaced(old));
            texts.extend(new.iter().cloned());
        }
        self
    }

    /// The flags that give `tsa` these options, not yet quoted for a shell.
    #[doc(hidden)]
    pub fn flags(&self) -> Vec<String> {
        let flag = |declaration: &Declaration, text: &OsString| {
            let (name, text) = (declaration.key.replace('_', "-"), text.to_string_lossy());
            match declaration.kind {
                Kind::Switch => (text == "true").then(|| format!("--{name}")),
                _ if declaration.key == "benchmark" => Some(text.into_owned()),
                _ => Some(format!("--{name}={text}")),
            }
        };
        self.entries().flat_map(|(it, texts)| texts.iter().filter_map(move |text| flag(it, text))).collect()
    }

    /// Whether any option of a group is set.
    #[doc(hidden)]
    pub fn has_any(&self, group: Group) -> bool {
        self.entries().any(|(declaration, _)| declaration.group == group)
    }

    /// Refuses values and combinations that make no sense for any input.
    pub fn validate(&self) -> Result<()> {
        self.given().map(drop)
    }

    /// The stored plan to begin from.
    pub fn start(&self) -> Option<PathBuf> {
        Given::parse(self).ok()?.start
    }

    /// The files that no output may replace: those that the options name, and the `config` that they came from. The plan
    /// to start from is not among them, so that a run can go on in its own folder.
    #[doc(hidden)]
    pub fn inputs(&self, config: Option<&Path>) -> Vec<PathBuf> {
        let is_input = |(it, _): &(&Declaration, _)| matches!(it.kind, Kind::Path) && it.group != Group::Search;
        let paths = self.entries().filter(is_input).flat_map(|(_, texts)| texts).map(Path::new);
        paths.chain(config).filter(|path| path.exists()).filter_map(|path| std::path::absolute(path).ok()).collect()
    }

    /// The same options with each path changed.
    pub(crate) fn with_paths(mut self, mut change: impl FnMut(&Path) -> Option<PathBuf>) -> Option<Self> {
        for (&index, texts) in &mut self.texts {
            for text in texts.iter_mut().filter(|_| matches!(DECLARATIONS[index].kind, Kind::Path)) {
                *text = change(text.as_ref())?.into();
            }
        }
        Some(self)
    }

    /// The validated options with their types.
    pub(crate) fn given(&self) -> Result<Given> {
        self.refuse_rivals()?;
        let given = Given::parse(self)?;
        given.validate()?;
        Ok(given)
    }

    fn entries(&self) -> impl Iterator<Item = (&'static Declaration, &[OsString])> {
        self.texts.iter().map(|(&index, texts)| (&DECLARATIONS[index], texts.as_slice()))
    }

    fn texts_of(&self, key: &str) -> &[OsString] {
        index_of(key).and_then(|index| self.texts.get(&index)).map_or(&[], Vec::as_slice)
    }

    fn parse<T: Value>(&self, key: &'static str) -> Result<T> {
        T::parse(self.texts_of(key)).map_err(|expected| refusal(key, self.get(key).unwrap_or_default(), &expected))
    }
}

fn index_of(key: &str) -> Option<usize> {
    DECLARATIONS.iter().position(|declaration| declaration.key == key)
}

fn refusal(key: &'static str, text: &OsStr, expected: &str) -> Error {
    Error::usage(Message::new(Hint::new(key)).and(format!(" is {:?}; {expected}", text.to_string_lossy())))
}

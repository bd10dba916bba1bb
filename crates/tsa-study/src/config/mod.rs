//! A study's TOML file.

mod expand;
mod numbers;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::de::{DeTable, Deserializer};
use tsa_common::{text_file, wording};
use uflp_report::{Group, Options};

use self::numbers::Whole;
use crate::Error;
use crate::arm::Arm;
use crate::design::Seeds;
use crate::rules::{Rules, worded};

const VERSION: u32 = 1;
const DEFAULT_RUNS: usize = 30;
const MAX_MEBIBYTES: u64 = 4;

/// A checked study file: instances, algorithms, settings and seeds.
#[derive(Debug, Clone)]
pub struct Config {
    pub(crate) text: String,
    pub(crate) path: PathBuf,
    pub(crate) name: String,
    pub(crate) instances: Vec<String>,
    pub(crate) rules: Rules,
    pub(crate) arms: Vec<Arm>,
    pub(crate) seeds: Seeds,
    pub(crate) best_known: BTreeMap<String, f64>,
    pub(crate) time_to_target_gap: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawConfig {
    #[serde(rename = "version")]
    _version: Option<u32>,
    name: Option<String>,
    instances: Vec<String>,
    algorithms: Vec<toml::Spanned<toml::Value>>,
    runs: Option<Whole>,
    seed: Option<Whole>,
    seeds: Option<Vec<Whole>>,
    #[serde(default)]
    settings: toml::Table,
    #[serde(default)]
    best_known: BTreeMap<String, f64>,
    #[serde(default)]
    time_to_target_gap: f64,
}

impl Config {
    /// Reads a study file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&text_file::read(path, MAX_MEBIBYTES).map_err(Error::io("read", path))?, path)
    }

    /// Reads `text` as if it were the file at `path`, which need not exist. Instance paths start from its folder.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::check(text, path).map_err(|problem| Error::Config { file: path.display().to_string(), problem })
    }

    fn check(text: &str, path: &Path) -> Result<Self, String> {
        check_version(text)?;
        let malformed = |mut error: toml::de::Error| {
            error.set_input(Some(text));
            wording::plain(error)
        };
        let mut table = DeTable::parse(text).map_err(malformed)?;
        let rules = Options::take_from_toml(table.get_mut(), text, |group| group == Group::Rules);
        let rules = rules.and_then(|rules| rules.validate().map(|()| Rules(rules))).map_err(|error| worded(&error))?;
        let raw = RawConfig::deserialize(Deserializer::from(table)).map_err(malformed)?;
        for (key, count) in [("instances", raw.instances.len()), ("algorithms", raw.algorithms.len())] {
            if count == 0 {
                return Err(format!("{key} is empty; expected at least one"));
            }
        }
        if let Some((name, value)) = raw.best_known.iter().find(|(_, value)| !value.is_finite()) {
            return Err(format!("best_known.{name} is {value}; expected a finite cost"));
        }
        if !(0.0..f64::INFINITY).contains(&raw.time_to_target_gap) {
            let gap = raw.time_to_target_gap;
            return Err(format!("time_to_target_gap is {gap}; expected a percentage, 0 or more"));
        }
        let line_of = |offset: usize| text[..offset].matches('\n').count() + 1;
        let entries = raw.algorithms.iter().map(|entry| (line_of(entry.span().start), entry.get_ref()));
        Ok(Self {
            arms: expand::arms(&raw.settings, entries)?,
            rules,
            seeds: raw.seeds()?,
            name: raw.name.unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into()),
            text: text.into(),
            path: path.into(),
            instances: raw.instances,
            best_known: raw.best_known,
            time_to_target_gap: raw.time_to_target_gap,
        })
    }

    pub(crate) fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    pub(crate) fn error(&self, problem: String) -> Error {
        Error::Config { file: self.path.display().to_string(), problem }
    }
}

/// Comes first, so that a later version's keys are not reported as mistakes.
fn check_version(text: &str) -> Result<(), String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    match toml::from_str(text) {
        Ok(Versioned { version }) if version != VERSION => {
            Err(format!("version is {version}, and this release reads version {VERSION}"))
        }
        _ => Ok(()),
    }
}

impl RawConfig {
    fn seeds(&self) -> Result<Seeds, String> {
        let seeds = match &self.seeds {
            None => Seeds::Derived {
                seed: self.seed.map_or(1, |seed| seed.0),
                runs: self.runs.map_or(DEFAULT_RUNS, |runs| runs.0.try_into().unwrap_or(usize::MAX)),
            },
            Some(_) if self.seed.is_some() || self.runs.is_some() => {
                return Err("seeds lists every seed, so it cannot stand beside runs or seed".into());
            }
            Some(seeds) => {
                let seeds: Vec<u64> = seeds.iter().map(|seed| seed.0).collect();
                let mut seen = BTreeSet::new();
                if let Some(seed) = seeds.iter().find(|&seed| !seen.insert(seed)) {
                    return Err(format!("seeds lists {seed} twice"));
                }
                Seeds::Listed(seeds)
            }
        };
        if seeds.runs() == 0 { Err("runs is 0 or seeds is empty; expected at least one run".into()) } else { Ok(seeds) }
    }
}

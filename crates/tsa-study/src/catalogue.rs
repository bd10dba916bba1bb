//! The public benchmark instances: names, sources, checksums and best known values.
//!
//! A config may name any of them. The files themselves are not included.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use orlib_io::Benchmark;
use serde::Deserialize;
use uflp_core::Instance;

use crate::checksums::{amounts_checksum, costs_checksum};
use crate::rules::Rules;

/// Names the folder that `cargo xtask fetch` fills, in place of `instances/cache`.
pub const CACHE_VARIABLE: &str = "TSA_DATA_CACHE";
/// Names a folder or a URL that holds copies of the public files.
pub const MIRROR_VARIABLE: &str = "TSA_DATA_MIRROR";

/// The suite of [`capacitated_entries`].
pub const CAPACITATED_SUITE: &str = "orlib-cap";

/// One public instance.
#[derive(Debug, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The name in studies and tables, such as `cap71`.
    pub name: String,
    /// Its family, which is also its folder in the cache.
    pub suite: String,
    /// Its usual file name.
    pub file: String,
    /// How many sites it has.
    pub sites: usize,
    /// How many customers it has.
    pub customers: usize,
    /// The lowest published cost.
    pub best_known: f64,
    /// Whether that cost has a published proof.
    pub status: Status,
    /// Its [`checksum`]. That of a capacitated entry covers the capacities and demands too.
    pub checksum: String,
    /// The official address of the file, or of the archive that holds it.
    pub source: Option<String>,
    /// The capacity of every site, for a capacitated entry whose file leaves it open.
    #[serde(default)]
    pub capacity: Option<f64>,
}

/// What is known of a best known cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It is proven optimal.
    Optimal,
    /// Nothing better is published.
    BestKnown,
}

/// Every entry without capacities, suite by suite.
pub fn entries() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| parse(include_bytes!("../catalogue.csv")));
    &ENTRIES
}

/// The entries with capacities. Their best known costs are for demand that may be split.
pub fn capacitated_entries() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| parse(include_bytes!("../capacitated.csv")));
    &ENTRIES
}

fn parse(table: &[u8]) -> Vec<Entry> {
    let rows = csv::Reader::from_reader(table).into_deserialize();
    rows.collect::<Result<_, _>>().expect("the built-in catalogue is well formed")
}

/// The entry of this name, in any case.
pub fn entry(name: &str) -> Option<&'static Entry> {
    entries().iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// The names of the suites.
pub fn suites() -> Vec<&'static str> {
    let mut suites: Vec<&str> = entries().iter().map(|entry| entry.suite.as_str()).collect();
    suites.dedup();
    suites
}

impl Entry {
    /// The checksum of a file, which is the entry's own if the file is the right one.
    pub fn checksum_of(&self, file: Benchmark) -> String {
        let of_costs = costs_checksum(&file.model);
        let rules = Rules::split().with_capacity(self.capacity);
        let model = (self.suite == CAPACITATED_SUITE).then(|| rules.model(file).ok()).flatten();
        model.as_ref().map_or(of_costs, amounts_checksum)
    }

    /// Finds the file in a cache or mirror folder, which is either flat or has a folder for each suite.
    pub fn find_in(&self, folder: &Path) -> Option<PathBuf> {
        [folder.join(&self.suite).join(&self.file), folder.join(&self.file)].into_iter().find(|path| path.is_file())
    }
}

/// The folders that may hold public files, in order: the cache, then the mirror if it is a folder.
///
/// Unless [`CACHE_VARIABLE`] names it, the cache is the nearest `instances/cache` at or above `start`, or failing that
/// at or above the working folder.
pub(crate) fn data_folders(start: &Path) -> Vec<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let nearest = |start: &Path| {
        let start = start.canonicalize().ok()?;
        start.ancestors().map(|folder| folder.join("instances/cache")).find(|cache| cache.is_dir())
    };
    let cache = variable(CACHE_VARIABLE).or_else(|| nearest(start)).or_else(|| nearest(Path::new(".")));
    let mirror = variable(MIRROR_VARIABLE).filter(|mirror| !mirror.to_string_lossy().contains("://"));
    cache.into_iter().chain(mirror).collect()
}

/// XXH3-128 of the sizes and costs as little-endian words, so that spacing and the capacity column change nothing.
pub fn checksum(instance: &Instance) -> String {
    costs_checksum(&instance.clone().into())
}

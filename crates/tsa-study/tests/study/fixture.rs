//! A scratch folder with two small instances.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use orlib_io::generate::{Family, generate};
use tempfile::TempDir;
use tsa_study::{Config, Error, Results, Study, Tally};

/// 2 instances, 3 arms and 4 runs: 24 in all.
pub(crate) const GRID: &str = r#"
instances = ["a.txt", "b.txt"]
runs = 4
settings = { max_evaluations = 300 }
algorithms = ["xor", { algorithm = "modulo", st = [0.1, 0.3] }]
"#;

pub(crate) const LOG: &str = "out/log/shard-1-of-1.jsonl";

pub(crate) type Row = BTreeMap<String, String>;

pub(crate) struct Fixture(TempDir);

impl Fixture {
    pub(crate) fn new() -> Self {
        let fixture = Self(TempDir::new().unwrap());
        fixture.instance("a.txt", 1);
        fixture.instance("b.txt", 2);
        fixture
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn instance(&self, name: &str, seed: u64) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        let (file, instance) = (fs::File::create(self.path(name)).unwrap(), generate(Family::MStar, 24, 20, seed));
        orlib_io::write_instance(file, &instance.unwrap(), orlib_io::Format::OrLibrary).unwrap();
    }

    pub(crate) fn text(&self, name: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn study<'a>(&self, config: &str) -> Study<'a> {
        Study::new(Config::parse(config, self.path("study.toml")).unwrap())
    }

    pub(crate) fn run(&self, config: &str, out: &str) -> Result<Tally, Error> {
        Study::new(Config::parse(config, self.path("study.toml"))?).run(self.path(out))
    }

    pub(crate) fn results(&self, folders: &[&str]) -> Result<Results, Error> {
        Results::read(folders.iter().map(|folder| self.path(folder)))
    }

    /// Writes the folders' report into `report`, and returns the rows of one of its CSV files.
    pub(crate) fn sheet(&self, folders: &[&str], name: &str) -> Vec<Row> {
        self.results(folders).unwrap().write_report(self.path("report")).unwrap();
        let reader = csv::Reader::from_path(self.path("report").join(name)).unwrap();
        reader.into_deserialize().map(Result::unwrap).collect()
    }

    /// Everything in runs.csv that no clock decides.
    pub(crate) fn runs(&self, folders: &[&str]) -> Vec<Row> {
        let mut rows = self.sheet(folders, "runs.csv");
        rows.iter_mut().for_each(|row| row.retain(|column, _| !column.starts_with("seconds")));
        rows
    }

    /// The runs of [`GRID`] when nothing goes wrong.
    pub(crate) fn undisturbed(&self) -> Vec<Row> {
        self.run(GRID, "undisturbed").unwrap();
        self.runs(&["undisturbed"])
    }
}

#[track_caller]
pub(crate) fn assert_fails<T: std::fmt::Debug>(result: Result<T, Error>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{expected:?} is not in {message:?}");
}

/// The log with `old` replaced in the first line that has it, and that line's checksum made right again.
pub(crate) fn rewritten(log: &str, old: &str, new: &str) -> String {
    let line = log.lines().find(|line| line.contains(old)).unwrap();
    let content = line.rsplit_once(",\"xxh3\"").unwrap().0.replacen(old, new, 1);
    log.replacen(line, &format!("{content},\"xxh3\":\"{:016x}\"}}", xxhash_rust::xxh3::xxh3_64(content.as_bytes())), 1)
}

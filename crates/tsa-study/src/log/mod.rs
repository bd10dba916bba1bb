//! The log of a shard: one JSON object a line, only ever appended to.
//!
//! Each start of a study writes a [`Session`] and then a [`Run`] for each run as it finishes.

mod writer;

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(crate) use self::writer::Writer;
use crate::grid::{Grid, MAX_RUNS};
use crate::trace::Point;
use crate::{Error, Shard};

const VERSION: u64 = 1;
const FOLDER: &str = "log";
pub(crate) const RELEASE: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Session {
    /// The version of the format.
    tsa_study_log: u64,
    pub(crate) release: String,
    pub(crate) shard: String,
    /// Seconds since 1970.
    pub(crate) started: f64,
    pub(crate) processor: String,
    pub(crate) system: String,
    pub(crate) threads: usize,
    pub(crate) config: String,
    pub(crate) grid: Grid,
}

impl Session {
    pub(crate) fn new(grid: Grid, config: &str, shard: Shard, threads: usize) -> Self {
        Self {
            tsa_study_log: VERSION,
            release: RELEASE.into(),
            shard: shard.to_string(),
            started: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
            processor: processor().unwrap_or_else(|| std::env::consts::ARCH.into()),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            threads,
            config: config.into(),
            grid,
        }
    }
}

fn processor() -> Option<String> {
    let name = match std::env::consts::OS {
        "windows" => std::env::var("PROCESSOR_IDENTIFIER").ok()?,
        "macos" => {
            let answer = std::process::Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
            String::from_utf8(answer.stdout).ok()?
        }
        _ => {
            let mut lines = BufReader::new(File::open("/proc/cpuinfo").ok()?).lines().map_while(Result::ok);
            lines.find(|line| line.starts_with("model name"))?.split_once(':')?.1.into()
        }
    };
    Some(name.trim().to_owned()).filter(|name| !name.is_empty())
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) instance: String,
    /// The arm's key.
    pub(crate) arm: String,
    pub(crate) seed: u64,
    pub(crate) cost: f64,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) status: String,
    pub(crate) stopped_by: String,
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    /// The open sites, numbered from 1.
    pub(crate) open: Vec<usize>,
    pub(crate) trace: Vec<Point>,
}

impl Run {
    pub(crate) fn name(&self) -> (&str, &str, u64) {
        (&self.instance, &self.arm, self.seed)
    }

    /// When the run found its result.
    pub(crate) fn best(&self) -> Point {
        *self.trace.last().expect("a run without a trace is not read")
    }
}

pub(crate) enum Line {
    Session(Box<Session>),
    Run(Run),
    /// A whole line that cannot be read. A last line without its end is merely unfinished, and is not reported.
    Damaged,
}

/// The logs of a study's folder, in order.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let logs = folder.join(FOLDER);
    if !logs.is_dir() {
        return Ok(Vec::new());
    }
    let paths = fs::read_dir(&logs).and_then(|files| files.map(|file| Ok(file?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(Error::io("list", &logs))?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
    paths.sort_by_key(|path| (shard_of(path), path.clone()));
    Ok(paths)
}

fn shard_of(log: &Path) -> Option<Shard> {
    Shard::from_log_name(log.file_name()?.to_str()?)
}

/// Visits each finished line with its number. It takes no lock, so a study can be read while it runs.
pub(crate) fn read(log: &Path, mut visit: impl FnMut(Line, usize) -> Result<(), Error>) -> Result<(), Error> {
    let mut reader = BufReader::with_capacity(1 << 16, File::open(log).map_err(Error::io("read", log))?);
    let mut bytes = Vec::new();
    // Runs count only under a session, since it holds the checksums of their instances.
    let mut has_session = false;
    for number in 1.. {
        bytes.clear();
        reader.read_until(b'\n', &mut bytes).map_err(Error::io("read", log))?;
        if !bytes.ends_with(b"\n") {
            break;
        }
        let line = match serde_json::from_slice::<Run>(&bytes) {
            Ok(run) if has_session && !run.trace.is_empty() => Line::Run(run),
            _ if bytes.trim_ascii().is_empty() => continue,
            _ => session(&bytes, log)?.map_or(Line::Damaged, Line::Session),
        };
        has_session |= matches!(line, Line::Session(_));
        visit(line, number)?;
    }
    Ok(())
}

fn session(bytes: &[u8], log: &Path) -> Result<Option<Box<Session>>, Error> {
    let Ok(object) = serde_json::from_slice::<Value>(bytes) else { return Ok(None) };
    if let Some(version) = object["tsa_study_log"].as_u64().filter(|&version| version > VERSION) {
        return Err(Error::NewerLog { log: log.into(), version });
    }
    let session = serde_json::from_value::<Box<Session>>(object).ok();
    Ok(session.filter(|session| (1..=MAX_RUNS).contains(&session.grid.size())))
}

/// Says which lines of a log were passed over.
pub(crate) fn damage_note(log: &Path, lines: &[usize]) -> Option<String> {
    let more = if lines.len() > 1 { format!(" and {} more are", lines.len() - 1) } else { " is".into() };
    Some(format!("{}: line {}{more} damaged and ignored", log.display(), lines.first()?))
}

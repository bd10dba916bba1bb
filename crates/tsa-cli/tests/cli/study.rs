//! `tsa study` and `tsa report`.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use assert_cmd::prelude::*;
use serde_json::Value;

use crate::sandbox::Sandbox;

const LOG: &str = "out/log/shard-1-of-1.jsonl";

/// A sandbox with `s.toml`, a study of two algorithms on a generated instance.
fn prepared(runs: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate euclidean --sites 30 --out points.txt");
    let algorithms = "['xor', { algorithm = 'modulo', st = 0.3, step_range = [-1, 0.5], out_of_range = 'redraw' }]";
    let settings = "{ max_evaluations = 2000 }";
    sandbox.write(
        "s.toml",
        format!("instances = ['points.txt']\nruns = {runs}\nalgorithms = {algorithms}\nsettings = {settings}"),
    );
    sandbox
}

fn assert_resumes_as_undisturbed(sandbox: &Sandbox) {
    assert!(sandbox.exits(0, "study s.toml --out out --threads 3").stderr.contains("resuming"));
    sandbox.exits(0, "study s.toml --out undisturbed");
    for file in ["summary.csv", "tests.csv", "summary.md", "plots/points-convergence.svg"] {
        assert_eq!(sandbox.read(&format!("out/{file}")), sandbox.read(&format!("undisturbed/{file}")), "{file}");
    }
}

/// Holds each run of `out` against its command, and returns the algorithms of the runs that have none.
fn assert_replays(sandbox: &Sandbox) -> Vec<String> {
    let mut sheet = csv::Reader::from_path(sandbox.path("out/runs.csv")).unwrap();
    let rows = sheet.deserialize::<std::collections::HashMap<String, String>>().map(Result::unwrap);
    let (blank, replayable): (Vec<_>, Vec<_>) = rows.partition(|row| row["replay"].is_empty());
    for row in replayable {
        let plan = sandbox
            .json(&format!("solve points.txt --algorithm{}", row["replay"].split_once("--algorithm").unwrap().1));
        assert_eq!(plan["cost"], row["cost"].parse::<f64>().unwrap());
        assert_eq!(plan["evaluations"], row["evaluations"].parse::<u64>().unwrap());
        assert_eq!(plan["open"], row["open"].split(' ').collect::<Value>());
    }
    blank.iter().map(|row| row["algorithm"].clone()).collect()
}

#[test]
fn a_run_replays_with_the_command_beside_it() {
    let sandbox = prepared(2);
    assert!(sandbox.exits(0, "study s.toml --out out").stdout.contains("4 of 4 runs"));
    assert!(assert_replays(&sandbox).is_empty());
}

#[test]
fn a_run_that_the_clock_stopped_replays_exactly_or_has_no_command() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate euclidean --sites 200 --out points.txt");
    let algorithms = "['modulo', 'sigmoid', 'xor', 'adaptive', 'random', 'simlogic', 'hybrid']";
    sandbox.write(
        "s.toml",
        format!("instances = ['points.txt']\nruns = 1\nalgorithms = {algorithms}\nsettings.time_limit = 0.25"),
    );
    sandbox.exits(0, "study s.toml --out out");
    assert_eq!(assert_replays(&sandbox), ["simlogic", "hybrid"]);
}

#[test]
fn a_killed_study_resumes() {
    let sandbox = prepared(150);
    let mut study = sandbox.command("study s.toml --out out --threads 1").stdout(Stdio::null()).spawn().unwrap();
    while fs::read_to_string(sandbox.path(LOG)).map_or(0, |log| log.lines().count()) < 5 {
        assert!(study.try_wait().unwrap().is_none_or(|status| status.success()));
        std::thread::sleep(Duration::from_millis(1));
    }
    study.kill().unwrap();
    study.wait().unwrap();
    assert_resumes_as_undisturbed(&sandbox);
}

#[test]
#[cfg(unix)]
fn a_full_disk_is_explained_and_the_study_resumes() {
    let sandbox = prepared(30);
    // A limit on file size makes a write stop partway, as a full disk does.
    let script = r#"trap '' XFSZ; ulimit -f 16; exec "$0" study s.toml --out out"#;
    let limited =
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_tsa")]).current_dir(sandbox.path("")).assert();
    let message = String::from_utf8_lossy(&limited.code(1).get_output().stderr).into_owned();
    assert!(message.contains("cannot append to") && message.contains("the same command resumes"), "{message}");
    assert_resumes_as_undisturbed(&sandbox);
}

#[test]
fn report_names_what_is_missing_and_merges_folders() {
    let sandbox = prepared(3);
    sandbox.exits(0, "study s.toml --out first --shard 1/2");
    assert!(!sandbox.path("first/report.html").exists());
    assert!(sandbox.exits(1, "report first").stderr.contains("missing: points, modulo: runs 1, 3"));
    assert!(sandbox.read("first/report.html").contains("3 of 6"));
    sandbox.exits(0, "study s.toml --out second --shard 2/2");
    assert_eq!(sandbox.exits(0, "report first second --out merged").stderr, "");
    assert_eq!(sandbox.read("merged/runs.csv").lines().count(), 7);
}

#[test]
fn one_run_is_singular() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "instances = ['tiny.txt']\nalgorithms = ['xor']\nruns = 1");
    assert!(sandbox.exits(0, "study s.toml --out out").stdout.contains("1 of 1 run."));
    assert!(sandbox.read("out/summary.md").contains("1 run by"));
}

#[test]
fn bad_flags_and_folders_are_explained() {
    let sandbox = prepared(1);
    sandbox.fails(2, "study s.toml --out out --shard 0/2", "I from 1 to N");
    sandbox.fails(2, "study s.toml --out out --threads 0", "--threads");
    sandbox.fails(1, "study none.toml --out out", "cannot read none.toml");
    sandbox.fails(1, "study s.toml --out tiny.txt/out", "cannot create tiny.txt/out");
    sandbox.fails(1, "report nowhere", "there is no study log in nowhere");
    let closed = || std::io::pipe().unwrap().1;
    sandbox.command("study s.toml --out out").stdout(closed()).stderr(closed()).assert().success();
}

#[test]
fn a_catalogue_name_without_its_file_says_how_to_get_it() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "instances = ['cap7?']\nalgorithms = ['xor']");
    let mut command = sandbox.command("study s.toml --out out");
    let assert = command.env("TSA_DATA_CACHE", "cache").env("TSA_DATA_MIRROR", "mirror").assert().code(1);
    let message = String::from_utf8_lossy(&assert.get_output().stderr);
    for part in ["cap71.txt was not found", "not in cache", "not in mirror", "cargo xtask fetch orlib"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
#[ignore = "needs the public data in ../shared/data"]
fn a_mirror_serves_catalogue_names_outside_the_checkout() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mirror = root.join(std::env::var_os("TSA_DATA_MIRROR").unwrap_or("../shared/data".into()));
    let sandbox = Sandbox::new();
    fs::copy(mirror.join("orlib/cap72.txt"), sandbox.path("copy.txt")).unwrap();
    sandbox.write("s.toml", "instances = ['cap71', 'copy.txt']\nalgorithms = ['sigmoid']\nruns = 2");
    sandbox.command("study s.toml --out out").env("TSA_DATA_MIRROR", mirror).assert().success();
    let summary = sandbox.read("out/summary.csv");
    assert!(summary.contains(",2,0,932615.75,optimum\n") && summary.contains(",2,0,977799.4,optimum\n"), "{summary}");
}

#[test]
#[ignore = "needs root on Debian, to start Slurm"]
fn the_slurm_scripts_work_on_a_real_cluster() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../slurm/test.sh");
    Command::new(script).arg(env!("CARGO_BIN_EXE_tsa")).assert().success();
}

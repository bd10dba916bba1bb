//! Help, pipes, signals and memory.

use std::io::{self, BufRead, BufReader};
use std::process::{Command, Stdio};

use assert_cmd::prelude::*;
use serde_json::Value;

use crate::sandbox::{Sandbox, TINY};

fn closed_pipe() -> io::PipeWriter {
    io::pipe().unwrap().1
}

#[test]
fn help_has_examples_and_completions_have_flags() {
    let sandbox = Sandbox::new();
    for command in ["", "solve", "check", "distances", "export", "generate", "completions"] {
        assert!(sandbox.exits(0, &format!("{command} --help")).stdout.contains("Examples:"), "{command}");
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox.exits(0, &format!("completions {shell}")).stdout.contains("time-limit"), "{shell}");
    }
}

#[test]
fn an_instance_may_come_through_a_pipe() {
    let sandbox = Sandbox::new();
    let output = assert_cmd::Command::from_std(sandbox.command("solve - --json")).write_stdin(TINY).unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["cost"], 21.5);
}

#[test]
fn closed_pipes_change_no_exit_code_and_lose_no_file() {
    let sandbox = Sandbox::new();
    for (arguments, code) in [
        ("solve tiny.txt -v --algorithm hybrid --gap 1 --out out", 0),
        ("solve tiny.txt --json", 0),
        ("check tiny.txt out/plan.json", 0),
        ("export tiny.txt --format mps", 0),
        ("generate euclidean", 0),
        ("completions bash", 0),
        ("--help", 0),
        ("solve missing.txt", 1),
        ("solve tiny.txt --st 2", 2),
        ("solve --unknown", 2),
    ] {
        sandbox.command(arguments).stdout(closed_pipe()).stderr(closed_pipe()).assert().code(code);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let sandbox = Sandbox::new();
    sandbox.command("solve tiny.txt --json --out out").stdout(full).assert().code(1);
    sandbox.exits(0, "check tiny.txt out/plan.json");
}

#[test]
#[cfg(unix)]
fn ctrl_c_returns_the_plan_in_hand() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate koerkel-ghosh --sites 400 --out hard.txt");
    for algorithm in ["auto", "hybrid", "modulo"] {
        let mut solve = sandbox.command(&format!("solve hard.txt -a {algorithm} --time-limit 60 -v --json --out out"));
        let mut child = solve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The first trace comes after the handler is in place.
        BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).assert().success();

        let output = child.wait_with_output().unwrap().assert().success();
        assert_eq!(serde_json::from_slice::<Value>(&output.get_output().stdout).unwrap()["stopped_by"], "cancelled");
        sandbox.exits(0, "check hard.txt out/plan.json");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn oversized_input_is_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    sandbox.write("past.txt", "20000 20000\n1 1\n");
    sandbox.write("hollow.txt", format!("40 5000000\n{}", "1 ".repeat(400)));
    sandbox.write("hollow.simple", "FILE: x\n40 5000000 0\n1 1 1 1\n");
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(1 << 30).unwrap();
    for (script, code, message) in [
        ("$0 solve past.txt", 1, "past the limit"),
        ("$0 solve hollow.txt", 1, "found the end of the file"),
        ("$0 solve hollow.simple", 1, "found the end of the file"),
        ("$0 solve huge", 1, "expected the number of sites"),
        ("$0 solve tiny.txt --config huge", 1, "larger than the limit of 1 MiB"),
        ("$0 check tiny.txt huge", 1, "larger than the limit of 512 MiB"),
        ("$0 generate mstar --sites 20000", 2, "past the limit"),
        ("$0 generate mstar --sites 14000", 1, "not enough memory"),
        ("(echo 14000 14000; yes 1) | $0 solve -", 1, "not enough memory"),
    ] {
        let mut capped = Command::new("sh");
        capped.args(["-c", &format!("ulimit -v 200000 && {script}"), env!("CARGO_BIN_EXE_tsa")]);
        let assert = capped.current_dir(sandbox.path("")).assert().code(code);
        let stderr = String::from_utf8_lossy(&assert.get_output().stderr);
        assert!(stderr.contains(message), "{script}: {stderr}");
    }
}

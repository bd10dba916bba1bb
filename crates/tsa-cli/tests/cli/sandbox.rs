//! A scratch folder to run `tsa` in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use assert_cmd::prelude::*;
use serde_json::Value;
use tempfile::TempDir;

/// Three sites and four customers. The plans cost: {1} 31, {2} 26.5, {3} 38, {1, 2} 21.5, {1, 3} 41, {2, 3} 36.5,
/// and all three 39.5.
pub(crate) const TINY: &str = "3 4\n0 10\n0 4.5\n0 18\n1 1 9 5\n1 2 9 5\n1 9 1 5\n1 9 3 5\n";

pub(crate) struct Sandbox(TempDir);

/// What a command printed.
pub(crate) struct Printed {
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    /// A folder that holds [`TINY`] as `tiny.txt`.
    pub(crate) fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("tiny.txt", TINY);
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `tsa` with the space-separated arguments.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tsa"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    pub(crate) fn exits(&self, code: i32, arguments: &str) -> Printed {
        let assert = self.command(arguments).assert().code(code);
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        Printed { stdout: text(&assert.get_output().stdout), stderr: text(&assert.get_output().stderr) }
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.exits(0, &format!("{arguments} --json")).stdout).unwrap()
    }

    /// Asserts the exit code, that standard error holds `message`, and that standard output is empty.
    #[track_caller]
    pub(crate) fn fails(&self, code: i32, arguments: &str, message: &str) {
        let printed = self.exits(code, arguments);
        assert!(printed.stderr.contains(message), "tsa {arguments}: {message:?} is not in {:?}", printed.stderr);
        assert_eq!(printed.stdout, "");
    }
}

//! Each folder of `cases` is one kind of file, with its answer in `case.json`.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;

#[derive(Deserialize)]
struct Case {
    args: Vec<String>,
    cost: Option<f64>,
    open: Option<Vec<String>>,
    #[serde(default)]
    warning: Vec<String>,
    #[serde(default)]
    error: Vec<String>,
    /// A refusal with these words will do as well as the plan.
    or_error: Option<Vec<String>>,
    /// Words that standard error must have, and must not have, with a plan or without.
    #[serde(default)]
    says: Vec<String>,
    #[serde(default)]
    never_says: Vec<String>,
    /// Relative.
    tolerance: Option<f64>,
}

#[derive(Deserialize)]
struct Plan {
    cost: f64,
    open: Vec<String>,
    status: String,
}

#[test]
fn every_case_gives_its_answer() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/planner/cases");
    let paths = fs::read_dir(root).unwrap().map(|entry| entry.unwrap().path());
    let folders: Vec<_> = paths.filter(|path| path.is_dir()).collect();
    assert!(folders.len() >= 120);
    for folder in folders {
        let case: Case = serde_json::from_slice(&fs::read(folder.join("case.json")).unwrap()).unwrap();
        let mut solve = Command::new(env!("CARGO_BIN_EXE_tsa"));
        let output = solve.args(["solve", "--json"]).args(&case.args).current_dir(&folder).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        let (stderr, is_refused) = (stderr.to_lowercase(), !output.status.success());
        let may_be_refused = case.cost.is_none() || case.or_error.is_some();
        let is_expected = if is_refused { may_be_refused } else { case.error.is_empty() };
        assert!(is_expected && matches!(output.status.code(), Some(0 | 1)), "{folder:?}: {stderr}");
        let of_outcome = if is_refused { case.or_error.as_ref().unwrap_or(&case.error) } else { &case.warning };
        for word in of_outcome.iter().chain(&case.says) {
            assert!(stderr.contains(&word.to_lowercase()), "{folder:?}: {word:?} is not in {stderr}");
        }
        for word in &case.never_says {
            assert!(!stderr.contains(&word.to_lowercase()), "{folder:?}: {word:?} is in {stderr}");
        }
        if let Some(cost) = case.cost.filter(|_| !is_refused) {
            let mut plan: Plan = serde_json::from_slice(&output.stdout).unwrap();
            plan.open.sort();
            assert!((plan.cost - cost).abs() <= case.tolerance.unwrap_or(1e-7) * cost, "{folder:?}: {}", plan.cost);
            assert_eq!(plan.status, "optimal", "{folder:?}");
            assert!(case.open.is_none_or(|open| open == plan.open), "{folder:?}: {:?}", plan.open);
        }
    }
}

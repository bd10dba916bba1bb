//! `tsa proof`.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A proof in three parts, which starts from a poor plan, and the optimum.
fn started(flags: &str) -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate koerkel-ghosh --class b --sites 110 --out hard.txt");
    sandbox.exits(0, &format!("proof start hard.txt --parts 3 --time-limit 0 --estimate 0 --out proof {flags}"));
    let optimum =
        sandbox.json(&format!("solve hard.txt --time-limit 100 {flags} --gap 0").replace("--gap 1 ", ""))["cost"]
            .clone();
    (sandbox, optimum)
}

#[track_caller]
fn merged(sandbox: &Sandbox, code: i32) -> Value {
    serde_json::from_str(&sandbox.exits(code, "proof merge proof --json --estimate 0").stdout).unwrap()
}

#[test]
fn only_all_parts_together_are_a_proof() {
    for flags in ["", "--budget 7000"] {
        let (sandbox, optimum) = started(flags);
        sandbox.exits(0, "proof run proof --shard 1/2 --checkpoint 0.01");
        let so_far = merged(&sandbox, 1);
        assert_eq!((&so_far["status"], &so_far["missing"]), (&json!("feasible"), &json!(["2"])));
        assert!(so_far["lower_bound"].as_f64() < optimum.as_f64());

        assert_eq!(sandbox.exits(0, "proof split proof 2 --parts 2").stdout, "Part 2 is now the parts 2.1 to 2.2.\n");
        sandbox.fails(1, "proof split proof 1 --parts 2", "part 1 is finished");
        assert!(sandbox.exits(0, "proof run proof").stdout.starts_with("Of 4 parts, 4 finished."));
        let proof = merged(&sandbox, 0);
        assert_eq!([&proof["status"], &proof["cost"], &proof["lower_bound"]], [&json!("optimal"), &optimum, &optimum]);
        assert_eq!(sandbox.json("check proof/plan.json")["cost"], optimum);

        fs::remove_file(sandbox.path("proof/parts/2.1.json")).unwrap();
        assert_eq!(merged(&sandbox, 1)["missing"], json!(["2.1"]));
    }
}

#[test]
fn a_part_of_another_problem_or_place_or_an_edited_one_is_refused() {
    let ((sandbox, _), (other, _)) = (started(""), started("--max-open 4"));
    [&sandbox, &other].iter().for_each(|it| _ = it.exits(0, "proof run proof"));
    let own = sandbox.read("proof/parts/1.json");
    for (text, flaw) in [
        (other.read("proof/parts/1.json"), "belongs to another problem"),
        (sandbox.read("proof/parts/2.json"), "belongs to another split"),
        (own.replace("\"nodes\":", "\"nodes\":1"), "its checksum is wrong"),
        (own[..own.len() / 2].to_owned(), "cannot be read"),
    ] {
        sandbox.write("proof/parts/1.json", text);
        let proof = merged(&sandbox, 1);
        assert!(proof["status"] == "feasible" && proof["refused"][0].as_str().unwrap().contains(flaw), "{proof}");
        sandbox.fails(1, "proof run proof", flaw);
    }
    sandbox.write("proof/parts/1.json", own);
    merged(&sandbox, 0);
    sandbox.exits(0, "generate koerkel-ghosh --class b --sites 110 --seed 2 --out hard.txt");
    sandbox.fails(1, "proof merge proof", "has the input changed");
}

#[test]
fn a_damaged_part_or_a_split_holds_up_no_other_part() {
    let (sandbox, _) = started("");
    sandbox.exits(0, "proof split proof 1 --parts 2");
    sandbox.write("proof/parts/1.2.json", r#"{"format_version": 2}"#);
    sandbox.fails(1, "proof run proof --shard 2/2 --threads 1", "1.2.json needs a newer tsa");
    assert_eq!(merged(&sandbox, 1)["missing"], json!(["1.1", "3"]));
}

#[test]
fn finished_parts_are_no_proof_of_a_worse_plan() {
    let (sandbox, optimum) = started("");
    sandbox.exits(0, "proof run proof");
    merged(&sandbox, 0);
    fs::remove_dir_all(sandbox.path("proof/plans")).unwrap();
    assert_eq!(merged(&sandbox, 0)["cost"], optimum);
    sandbox.write("proof/plan.json", r#"{"open": ["1"]}"#);
    assert_eq!(merged(&sandbox, 1)["status"], "feasible");
}

#[test]
fn with_a_gap_the_parts_prove_only_that() {
    let (sandbox, optimum) = started("--gap 1");
    sandbox.exits(0, "proof run proof");
    let proof = merged(&sandbox, 0);
    assert!(proof["status"] == "feasible" && proof["lower_bound"].as_f64() < optimum.as_f64(), "{proof}");
    assert!(proof["gap_percent"].as_f64().unwrap() <= 1.0, "{proof}");
}

#[test]
fn a_stored_proof_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate koerkel-ghosh --class b --sites 80 --out hard.txt");
    let stored = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/stored/proof-v1");
    for file in ["problem.toml", "parts/whole.json", "parts/1.json", "plans/whole.json"] {
        let path = sandbox.path("proof").join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::copy(stored.join(file), path).unwrap();
    }
    assert_eq!(merged(&sandbox, 1)["missing"], json!(["2"]));
    sandbox.exits(0, "proof run proof");
    assert_eq!(merged(&sandbox, 0)["status"], "optimal");
}

#[test]
fn bad_requests_are_refused() {
    let (sandbox, _) = started("");
    sandbox.fails(1, "proof start hard.txt --parts 2 --out proof", "holds a proof already");
    sandbox.fails(2, "proof start hard.txt --parts 0 --out other", "from 1 to 1000");
    sandbox.fails(2, "proof start tiny.txt --parts 2 --out other --minimize farthest --open 1", "--minimize farthest");
    sandbox.fails(1, "proof run nowhere", "holds no proof");
    sandbox.fails(1, "proof split proof 9 --parts 2", "there is no part \"9\"");
}

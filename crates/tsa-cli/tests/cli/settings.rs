//! Settings from flags and from TOML.

use serde_json::{Value, json};
use uflp_solver::Settings;

use crate::sandbox::Sandbox;

const STORED: &str = include_str!("stored/settings-v1.toml");

fn stored_values() -> Value {
    json!({
        "algorithm": "sigmoid", "seed": 7, "threads": 1, "time_limit": 600.0, "max_evaluations": 500,
        "target": -1.5, "gap": 0.5, "st": 0.2, "trees": 20, "search_range": [-5.0, 5.0], "step_range": [0.0, 1.0],
        "out_of_range": "redraw", "sigmoid_rule": "draw", "xor_condition": "reversed",
    })
}

#[test]
fn the_stored_settings_file_is_read_however_it_is_saved() {
    let sandbox = Sandbox::new();
    let windows = format!("\u{feff}{}", STORED.replace('\n', "\r\n"));
    for form in [STORED.into(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect(), windows.into_bytes()] {
        sandbox.write("s.toml", form);
        assert_eq!(sandbox.json("solve tiny.txt --config s.toml")["settings"], stored_values());
    }
}

#[test]
fn every_key_has_a_flag_that_overrides_it() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", STORED);
    let flags = json!({
        "algorithm": "xor", "seed": u64::MAX, "threads": 2, "time_limit": 500.0, "max_evaluations": 300,
        "target": -2e-3, "gap": 1.0, "st": 0.3, "trees": 10, "search_range": [-2.0, 3.0], "step_range": [-1.0, 0.5],
        "out_of_range": "clamp", "sigmoid_rule": "threshold", "xor_condition": "as-written",
    });
    for (key, value) in flags.as_object().unwrap() {
        let text = value.to_string().replace(['"', '[', ']'], "");
        let plan = sandbox.json(&format!("solve tiny.txt --config s.toml --{} {text}", key.replace('_', "-")));
        let mut wanted = stored_values();
        wanted[key] = value.clone();
        assert_eq!(plan["settings"], wanted);
    }
}

#[test]
fn a_run_is_the_library_s_run() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate mstar --sites 60 --out m.txt");
    let plan = sandbox.json("solve m.txt -a modulo --seed 11 --st 0.3 --step-range 0,1 --max-evaluations 777");

    let settings: Settings = serde_json::from_value(plan["settings"].clone()).unwrap();
    let outcome = uflp_solver::solve(&orlib_io::read_instance(sandbox.path("m.txt")).unwrap(), &settings).unwrap();
    assert_eq!(plan["cost"], outcome.cost);
    assert_eq!((&plan["evaluations"], &plan["stopped_by"]), (&json!(777), &json!("evaluations")));
}

#[test]
fn a_wrong_file_is_bad_input() {
    let sandbox = Sandbox::new();
    for (text, message) in [
        ("seed = 1\ntime-limit = 5", "line 2"),
        ("tres = 40", "unknown field `tres`"),
        ("st = \"high\"", "expected a number"),
        ("algorithm = \"best\"", "unknown variant `best`"),
        ("threads = 0", "s.toml: threads is 0"),
        ("time_limit = nan", "s.toml: time_limit is NaN"),
        ("format_version = 2", "format_version is 2"),
    ] {
        sandbox.write("s.toml", text);
        sandbox.fails(1, "solve tiny.txt --config s.toml", message);
    }
    sandbox.fails(1, "solve tiny.txt --config missing.toml", "cannot read missing.toml");
}

#[test]
fn a_silly_flag_is_bad_usage() {
    let sandbox = Sandbox::new();
    for (flags, message) in [
        ("--st 2", "2"),
        ("--trees 1", "1"),
        ("--trees 18446744073709551615", "18446744073709551615"),
        ("--threads 0", "threads is 0"),
        ("--time-limit nan", "time_limit is NaN"),
        ("--time-limit -1", "time_limit is -1"),
        ("--target nan", "NaN"),
        ("--gap -1%", "gap is -1"),
        ("--seed -1", "--seed"),
        ("--max-open 0", "--max-open"),
        ("--algorithm best", "possible values: auto, hybrid"),
        ("--algorithm modulo --max-evaluations 39", "39"),
        ("--algorithm modulo --search-range 5,-5", "-5"),
        ("--search-range 5", "two numbers"),
    ] {
        sandbox.fails(2, &format!("solve tiny.txt {flags}"), message);
    }
    sandbox.fails(2, "solve", "benchmark file");
}

#[test]
fn a_setting_without_effect_is_named() {
    let printed = Sandbox::new().exits(0, "solve tiny.txt --algorithm hybrid --gap 1");
    assert_eq!(printed.stderr, "warning: the setting gap has no effect on hybrid\n");
}

#[test]
fn a_negative_target_stops_the_search() {
    let sandbox = Sandbox::new();
    sandbox.write("gain.txt", "2 1  0 1  0 1  1 -9 -4");
    let plan = sandbox.json("solve gain.txt --algorithm modulo --target -8");
    assert_eq!((&plan["cost"], &plan["stopped_by"]), (&json!(-8.0), &json!("target")));
}

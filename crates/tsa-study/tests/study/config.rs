//! Configs: what they expand to, and how mistakes are explained.

use std::fs;

use tsa_study::{Config, Study, catalogue};

use crate::fixture::{Fixture, GRID, assert_fails};

fn column(fixture: &Fixture, config: &str, name: &str) -> Vec<String> {
    fixture.run(config, name).unwrap();
    fixture.sheet(&[name], "summary.csv").iter().map(|row| row[name].clone()).collect()
}

#[test]
fn lists_multiply_and_a_setting_without_effect_does_not() {
    let config = r#"
        instances = ["a.txt"]
        runs = 1
        settings = { max_evaluations = 100, st = [0.1, 1] }
        [[algorithms]]
        algorithm = ["random", "modulo"]
        search_range = [[-1, 1], [-2.5, 2.5]]
        [[algorithms]]
        algorithm = "sigmoid"
        label = "TSA-Sig"
        st = 0.5
        step_range = [0, 1]
    "#;
    let expected = [
        "random",
        "modulo search_range=[-1,1] st=0.1",
        "modulo search_range=[-1,1] st=1",
        "modulo search_range=[-2.5,2.5] st=0.1",
        "modulo search_range=[-2.5,2.5] st=1",
        "TSA-Sig",
    ];
    assert_eq!(column(&Fixture::new(), config, "label"), expected);
}

#[test]
fn threads_multiply_only_the_algorithms_that_use_them() {
    let config = "instances = ['a.txt']\nalgorithms = ['xor', 'hybrid']\nruns = 1\n\
                  settings = { max_evaluations = 50, threads = [1, 2] }";
    assert_eq!(column(&Fixture::new(), config, "label"), ["xor", "hybrid threads=1", "hybrid threads=2"]);
}

#[test]
fn patterns_skip_solutions_and_namesakes_go_by_their_paths() {
    let fixture = Fixture::new();
    fixture.instance("more/a.txt", 3);
    fixture.instance("more/B1.10", 4);
    fs::write(fixture.path("more/a.txt.opt"), "0 1 2").unwrap();
    let config = "instances = ['*.txt', 'b.txt', 'more/*']\nalgorithms = ['random']\nruns = 1";
    assert_eq!(column(&fixture, config, "instance"), ["a", "b", "B1.10", "more/a"]);
}

#[test]
fn listed_seeds_are_used_as_they_stand() {
    let fixture = Fixture::new();
    fixture.run(&GRID.replace("runs = 4", "seeds = [7, 3]"), "out").unwrap();
    assert!(fixture.runs(&["out"]).iter().map(|row| &row["seed"]).eq(["7", "3"].repeat(6)));
}

#[test]
fn the_best_known_cost_stops_a_run_only_when_asked_to() {
    let fixture = Fixture::new();
    let config = "instances = ['a.txt']\nalgorithms = ['xor']\nruns = 1\nbest_known = { a = 1e9 }\n";
    fixture.run(config, "plain").unwrap();
    fixture.run(&format!("{config}settings = {{ target = 'best-known' }}"), "asked").unwrap();
    let [plain, asked] = ["plain", "asked"].map(|out| fixture.runs(&[out]).remove(0));
    assert_eq!([&plain["evaluations"], &asked["evaluations"], &asked["stopped_by"]], ["80000", "1", "target"]);
    assert!(asked["replay"].contains("--target=1000000000 "));
}

#[test]
fn mistakes_are_named_before_anything_is_written() {
    let fixture = Fixture::new();
    let mistakes = [
        ("runs = 4", "rnus = 4", "unknown field `rnus`"),
        ("runs = 4", "runs = 0", "at least one run"),
        ("runs = 4", "runs = '3'", "expected a whole number, 0 or more, found \"3\""),
        ("runs = 4", "time_to_target_gap = '1'", "expected a number"),
        ("300", "300.5", "expected a whole number"),
        ("runs = 4", "runs = -1", "line 3"),
        ("runs = 4", "runs = 9223372036854775807", "the limit is 10000000"),
        ("runs = 4", "seeds = [1, 1]", "seeds lists 1 twice"),
        ("runs = 4", "seeds = [1]\nruns = 1", "cannot stand beside"),
        ("runs = 4", "version = 2\nfuture = 1", "version is 2, and this release reads version 1"),
        ("runs = 4", "best_known = { c = 1 }", "best_known names \"c\""),
        ("runs = 4", "time_to_target_gap = nan", "time_to_target_gap is NaN"),
        ("max_evaluations = 300", "max_evaluation = 300", "in [settings], max_evaluation = 300: unknown field"),
        ("max_evaluations = 300", "max_evaluations = 3", "in the algorithm at line 5"),
        ("max_evaluations = 300", "time_limit = nan", "time_limit is nan"),
        ("max_evaluations = 300", "seed = 3", "seed is out of place"),
        ("max_evaluations = 300", "target = 'best-known'", "a has none"),
        ("[0.1, 0.3]", "[0.1, 2]", "at line 5"),
        ("[0.1, 0.3]", "'high'", "st = \"high\": invalid type"),
        ("[0.1, 0.3]", "[]", "st is an empty list"),
        ("[0.1, 0.3]", "0.1, xor_condition = 'reversed'", "xor_condition has no effect on modulo"),
        ("[0.1, 0.3]", "0.1, parameters = { a = 1 }", "modulo is built in"),
        ("\"xor\"", "'xro'", "unknown algorithm \"xro\"; expected one of auto,"),
        ("\"xor\"", "'xor', { algorithm = 'xor', label = 'again' }", "again repeats xor"),
        ("\"xor\"", "{ st = 0.1 }", "the key algorithm is missing"),
        ("b.txt", "c.txt", "no file matches"),
        ("b.txt", "*.dat", "no file matches"),
        ("\"a.txt\", \"b.txt\"", "", "instances is empty"),
    ];
    for (right, wrong, message) in mistakes {
        assert_fails(fixture.run(&GRID.replace(right, wrong), "out"), message);
    }
    assert!(!fixture.path("out").exists());
}

#[test]
fn a_config_may_be_saved_on_windows() {
    let fixture = Fixture::new();
    let text = format!("\u{feff}{}", GRID.replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        fs::write(fixture.path("saved.toml"), bytes).unwrap();
        let tally = Study::new(Config::read(fixture.path("saved.toml")).unwrap()).run(fixture.path("out")).unwrap();
        assert_eq!(tally.total, 24);
    }
}

#[test]
fn a_config_in_a_code_page_is_refused_by_name() {
    let fixture = Fixture::new();
    fs::write(fixture.path("saved.toml"), b"runs = 1\nname = '\xc9tude'").unwrap();
    assert_fails(Config::read(fixture.path("saved.toml")), "line 2 is not valid UTF-8; it may be in a code page");
}

#[test]
fn a_whole_number_is_the_same_however_it_is_written() {
    let fixture = Fixture::new();
    fixture.run(GRID, "out").unwrap();
    assert_eq!(fixture.run(&GRID.replace("300", "3e2").replace("runs = 4", "runs = 4.0"), "out").unwrap().made, 0);
}

#[test]
fn a_file_that_poses_as_a_catalogue_instance_is_refused() {
    let fixture = Fixture::new();
    fixture.instance("mirror/orlib/cap71.txt", 1);
    let study = fixture.study("instances = ['CAP71']\nalgorithms = ['xor']").data_folder(fixture.path("mirror"));
    assert_fails(study.run(fixture.path("out")), "its numbers are not those of the catalogue's cap71");
}

#[test]
fn the_catalogue_lists_each_instance_once_and_suite_by_suite() {
    let entries = catalogue::entries();
    assert!(entries.iter().all(|entry| std::ptr::eq(entry, catalogue::entry(&entry.name).unwrap())));
    let suites = catalogue::suites();
    assert_eq!(suites.iter().collect::<std::collections::BTreeSet<_>>().len(), suites.len());
    assert_eq!(entries.iter().filter(|entry| entry.suite == "orlib").count(), 15);
}

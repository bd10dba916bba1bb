//! What a report replaces, and what it leaves alone.

use std::fs;

use crate::fixture::{Fixture, GRID, assert_fails};

#[test]
fn a_report_is_refused_beside_the_log_of_another_study() {
    let fixture = Fixture::new();
    fixture.run(GRID, "x").unwrap();
    fixture.run(&GRID.replace("300", "200"), "other").unwrap();
    fixture.study(GRID).shard("1/2".parse().unwrap()).run(fixture.path("same")).unwrap();
    let results = fixture.results(&["x"]).unwrap();
    assert_fails(results.write_report(fixture.path("other")), "holds the log of a different study");
    assert!(!fixture.path("other/report.html").exists());
    results.write_report(fixture.path("same")).unwrap();
}

#[test]
fn a_rewrite_removes_our_stale_files_and_none_of_the_users() {
    let fixture = Fixture::new();
    fixture.undisturbed();
    fs::copy(fixture.path("report/plots/b-box.svg"), fixture.path("report/plots/mine-box.svg")).unwrap();
    let damaged_list = fixture.text("report/.tsa-files") + "../a.txt\n";
    fs::write(fixture.path("report/.tsa-files"), damaged_list).unwrap();
    fixture.run("instances = ['a.txt']\nalgorithms = ['random']\nruns = 1", "small").unwrap();
    fixture.runs(&["small"]);
    let count = |folder| fs::read_dir(fixture.path(folder)).unwrap().count();
    assert_eq!(["report/plots", "report/iohanalyzer", "report/iohanalyzer/random"].map(count), [4, 1, 2]);
    assert!(fixture.path("report/plots/mine-box.svg").exists() && fixture.path("a.txt").exists());
}

#[test]
fn a_pattern_passes_over_the_output_of_studies() {
    let fixture = Fixture::new();
    let config = GRID.replace("a.txt", "**/*");
    for out in ["out", "out", ".", "."] {
        assert_eq!(fixture.run(&config, out).unwrap().total, 24);
        fixture.results(&[out]).unwrap().write_report(fixture.path(out)).unwrap();
    }
}

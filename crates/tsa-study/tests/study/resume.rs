//! Interrupted, damaged, grown and changed studies.

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use tsa_study::{Config, Results, Study};

use crate::fixture::{Fixture, GRID, LOG, assert_fails, rewritten};

#[test]
fn a_log_cut_anywhere_resumes_to_the_undisturbed_results() {
    let fixture = Fixture::new();
    let expected = fixture.undisturbed();
    fixture.study(GRID).threads(NonZeroUsize::MIN).run(fixture.path("out")).unwrap();
    let log = fixture.text(LOG);
    let header = log.find('\n').unwrap();
    for cut in [0, 1, header, header + 1, header + 40, log.len() / 2, log.len() - 1, log.len()] {
        fs::write(fixture.path(LOG), &log[..cut]).unwrap();
        let tally = fixture.run(GRID, "out").unwrap();
        let whole_runs = log[..cut].matches('\n').count().saturating_sub(1);
        assert_eq!((tally.resumed, tally.made), (whole_runs, 24 - whole_runs), "cut at {cut}");
        assert_eq!(fixture.runs(&["out"]), expected, "cut at {cut}");
        assert!(fixture.results(&["out"]).unwrap().notes().is_empty(), "cut at {cut}");
    }
    assert_eq!(fixture.text(LOG), log, "a finished study adds nothing to its log");
}

#[test]
fn a_damaged_line_is_named_and_its_run_is_made_again() {
    let fixture = Fixture::new();
    fixture.run(GRID, "out").unwrap();
    let log = fixture.text(LOG);
    // A power cut can leave zeros where lines were, also more than a block of them at the end.
    fs::write(fixture.path(LOG), log.replace(log.lines().nth(4).unwrap(), "\0\0\0") + &"\0".repeat(9000)).unwrap();
    assert_eq!(fixture.run(GRID, "out").unwrap().made, 1);
    assert_eq!(fixture.runs(&["out"]), fixture.undisturbed());
    assert!(fixture.results(&["out"]).unwrap().notes()[0].ends_with("line 5 is damaged and ignored"));
}

#[test]
fn growing_the_grid_keeps_every_finished_run_and_its_seed() {
    let fixture = Fixture::new();
    fixture.instance("c.txt", 3);
    let grown =
        GRID.replace("[\"a.txt\"", "['c.txt', 'a.txt'").replace("[0.1,", "[0.2, 0.1,").replace("runs = 4", "runs = 5");
    fixture.run(GRID, "out").unwrap();
    let tally = fixture.run(&grown, "out").unwrap();
    assert_eq!((tally.total, tally.resumed), (60, 24));
    fixture.run(&grown, "at-once").unwrap();
    let runs = fixture.runs(&["out"]);
    assert_eq!(runs, fixture.runs(&["at-once"]));
    let seeds: std::collections::BTreeSet<u64> = runs.iter().map(|row| row["seed"].parse().unwrap()).collect();
    assert!(seeds.len() == 60 && seeds.iter().all(|&seed| seed < 1 << 48));
}

#[test]
fn any_changed_byte_is_noticed_even_in_valid_json() {
    let fixture = Fixture::new();
    fixture.run("instances = ['a.txt']\nalgorithms = ['xor']\nruns = 1\nsettings.max_evaluations = 50", "out").unwrap();
    let log = fixture.text(LOG);
    for place in 0..log.len() {
        let mut bytes = log.clone().into_bytes();
        bytes[place] ^= 2;
        fs::write(fixture.path(LOG), bytes).unwrap();
        match fixture.results(&["out"]) {
            Ok(results) => assert_eq!(results.finished(), 0, "byte {place}"),
            failed => assert_fails(failed, "line 1, the header that holds the grid, is damaged"),
        }
    }
    fs::write(fixture.path(LOG), log.replace('\n', "\r\n")).unwrap();
    assert_eq!(fixture.results(&["out"]).unwrap().finished(), 1);
}

#[test]
fn a_damaged_header_loses_no_run_and_admits_none_of_a_changed_instance() {
    for (seed_of_b, made) in [(2, 0), (9, 12)] {
        let fixture = Fixture::new();
        let config = GRID.replace("runs = 4", "seeds = [1, 2, 3, 4]");
        fixture.run(&config, "out").unwrap();
        fs::write(fixture.path(LOG), fixture.text(LOG).replacen('{', "X", 1)).unwrap();
        fixture.instance("b.txt", seed_of_b);
        assert_eq!(fixture.run(&config, "out").unwrap().made, made);
        let results = fixture.results(&["out"]).unwrap();
        assert!(results.finished() == 24 && results.notes()[0].contains("line 1, a header, is damaged"));
    }
}

#[test]
fn a_growth_can_be_undone_and_done_again_without_losing_a_run() {
    let fixture = Fixture::new();
    let with_runs = |runs: usize| GRID.replace("runs = 4", &format!("runs = {runs}"));
    let made = |config: &str| fixture.run(config, "out").unwrap().made;
    made(GRID);
    fixture.study(&with_runs(10)).shard("1/2".parse().unwrap()).run(fixture.path("out")).unwrap();
    assert_eq!(made(GRID), 0);
    assert_eq!(fixture.runs(&["out"]), fixture.undisturbed());
    let notes = ["left out, but kept in the log: 18 runs outside the present grid"];
    assert_eq!(fixture.results(&["out"]).unwrap().notes(), notes);

    for changed in [GRID.replace("300", "400"), format!("{GRID}seed = 2"), with_runs(3)] {
        assert_fails(fixture.run(&changed, "out"), "became");
    }
    assert_eq!(made(&GRID.replace("\"xor\"", "'xor', 'random'")), 8, "it can grow another way");
    assert_eq!([made(&with_runs(6)), made(&with_runs(10))], [6, 12]);
    assert_eq!(fixture.results(&["out"]).unwrap().finished(), 60);
}

#[test]
fn a_namesake_may_join_the_grid() {
    let fixture = Fixture::new();
    fixture.instance("x/a.txt", 3);
    fixture.instance("y/a.txt", 4);
    fixture.run(&GRID.replace("a.txt", "x/a.txt"), "out").unwrap();
    let both = GRID.replace("a.txt", "?/a.txt");
    let tally = fixture.run(&both, "out").unwrap();
    assert_eq!((tally.resumed, tally.made), (24, 12));
    fixture.instance("y/a.txt", 5);
    assert_fails(fixture.run(&both, "out"), "the numbers of the instance y/a changed");
}

#[test]
fn threads_change_no_result() {
    let fixture = Fixture::new();
    let costs = |threads: usize| {
        let config = GRID.replace("300", &format!("300, threads = {threads}")).replace("xor", "hybrid");
        let out = fixture.path(threads.to_string());
        fixture.study(&config).threads(NonZeroUsize::new(threads * threads).unwrap()).run(&out).unwrap();
        Results::read([out]).unwrap().summaries()
    };
    assert_eq!(costs(1), costs(3));
}

#[test]
fn a_changed_config_or_instance_is_explained_and_the_log_is_untouched() {
    let fixture = Fixture::new();
    fixture.run(GRID, "out").unwrap();
    let log = fixture.text(LOG);
    let changes = [
        ("300", "400", "`xor max_evaluations=300` became `xor max_evaluations=400`"),
        ("\"xor\", ", "", "`xor max_evaluations=300` is gone"),
        (", \"b.txt\"", "", "the instance b is gone"),
        ("runs = 4", "runs = 3", "runs = 4 with seed = 1 became runs = 3 with seed = 1"),
        ("runs = 4", "runs = 4\nseed = 2", "became runs = 4 with seed = 2"),
    ];
    for (old, new, message) in changes {
        assert_fails(fixture.run(&GRID.replace(old, new), "out"), message);
    }
    fixture.instance("b.txt", 9);
    assert_fails(fixture.run(GRID, "out"), "the numbers of the instance b changed");
    assert_eq!(fixture.text(LOG), log);
}

#[test]
fn spacing_comments_and_labels_are_no_change() {
    let fixture = Fixture::new();
    fixture.run(GRID, "out").unwrap();
    fs::write(fixture.path("a.txt"), fixture.text("a.txt").replace(' ', "\r\n\t")).unwrap();
    let relabelled = GRID.replace("\"xor\"", "{ algorithm = 'xor', label = 'TSA-XOR' }") + "# A comment";
    assert_eq!(fixture.run(&relabelled, "out").unwrap().made, 0);
    assert_eq!(fixture.results(&["out"]).unwrap().summaries()[0].label, "TSA-XOR");
}

#[test]
fn a_log_from_a_later_format_is_refused() {
    let fixture = Fixture::new();
    fixture.run(GRID, "out").unwrap();
    fs::write(fixture.path(LOG), rewritten(&fixture.text(LOG), "\"tsa_study_log\":1", "\"tsa_study_log\":2")).unwrap();
    assert_fails(fixture.run(GRID, "out"), "needs a newer release");
    assert_fails(fixture.results(&["out"]), "needs a newer release");
}

/// The files under `stored` were written by the first release, and are never to be rewritten.
#[test]
fn the_first_releases_config_and_log_still_resume() {
    let (fixture, stored) = (Fixture::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/study/stored"));
    let before = Results::read([&stored]).unwrap();
    assert_eq!((before.finished(), before.planned()), (3, 6));
    assert_eq!((before.summaries()[0].best, before.summaries()[0].hits), (21.5, 1));

    let log = "log/shard-1-of-2.jsonl";
    fs::create_dir_all(fixture.path("out/log")).unwrap();
    fs::copy(stored.join(log), fixture.path("out").join(log)).unwrap();
    let tally = Study::new(Config::read(stored.join("study.toml")).unwrap()).run(fixture.path("out")).unwrap();
    assert_eq!((tally.resumed, tally.made), (3, 3), "the checksum, the keys and the seeds are as they were");
}

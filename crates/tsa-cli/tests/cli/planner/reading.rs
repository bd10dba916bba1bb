//! What the user learns of how the input was read: `inspect`, `--strict`, and the caveat beside `optimal`.

use serde_json::json;

use crate::sandbox::Sandbox;

fn homes() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("homes.csv", "Homes\nid,lat,lon,people,street\na,47,9,4,Elm\nb,47.001,9,6,Oak\nc,47.01,9,5,Ash\n");
    sandbox
}

#[test]
fn inspect_shows_columns_ranges_rows_and_omissions() {
    let sandbox = homes();
    let flags = "--customers homes.csv --open 1 --max-distance 1500m --time-limit 5 --out out";
    let seen = sandbox.json(&format!("inspect {flags}"));
    assert_eq!(
        [&seen["customers"], &seen["distance_unit"], &seen["max_distance"]],
        [&json!(3), &json!("km"), &json!(1.5)]
    );
    let demand = json!({"field": "demand", "column": "\"people\"", "min": 4.0, "max": 6.0, "total": 15.0, "first": ["4", "6", "5"]});
    assert_eq!(seen["tables"][1]["fields"][3], demand);
    assert_eq!(seen["tables"][1]["left_out"][1]["names"], json!(["street"]));

    let text = sandbox.exits(0, &format!("inspect {flags}")).stdout;
    for words in ["3 sites and 3 customers", "4 to 6, 15 in all", "Left out: 1 row above the header", "no warnings"] {
        assert!(text.contains(words), "{words:?} is not in {text}");
    }
    assert!(!sandbox.path("out").exists());
    assert!(sandbox.exits(0, "inspect tiny.txt").stdout.contains("fixed_cost"));
}

#[test]
fn inspect_shows_what_cannot_be_solved_and_says_why() {
    let sandbox = homes();
    let seen = sandbox.json("inspect --customers homes.csv");
    assert!(seen["refusal"].as_str().unwrap().contains("--fixed-cost"));
    sandbox.write("bad.csv", "id,lat,lon\na,47,east");
    sandbox.fails(1, "inspect --customers bad.csv", "\"east\" is not a longitude");
}

#[test]
fn a_warning_stands_beside_optimal_and_strict_refuses_it() {
    let (sandbox, flags) = (homes(), "--customers homes.csv --minimize sites --max-distance 200");
    let printed = sandbox.exits(0, &format!("solve {flags} --out out"));
    assert!(printed.stdout.contains("(optimal), but the reading had 1 warning"), "{}", printed.stdout);
    assert!(sandbox.read("out/report.html").contains("optimal as read"));
    assert!(sandbox.json(&format!("solve {flags}"))["warnings"][0].as_str().unwrap().contains("--max-distance 200m"));
    sandbox.fails(1, &format!("solve {flags} --strict"), "--max-distance 200m");
    let seen = sandbox.exits(1, &format!("inspect {flags} --strict --json")).stdout;
    assert!(seen.contains(r#""refusal":"--strict allows no guess"#), "{seen}");

    let settled = sandbox.exits(0, &format!("solve {flags}m --strict"));
    assert!(settled.stdout.contains("2 (optimal)\n"), "{}", settled.stdout);
}

#[test]
fn strict_allows_what_was_asked_for() {
    let sandbox = homes();
    sandbox.write("d.csv", "from,to,km\nA,a,1\nA,b,2\nA,c,3\nA,z,4");
    sandbox.write("s.csv", "id,cost\nA,5");
    let flags =
        "solve --sites s.csv --customers homes.csv --distances d.csv --fixed-cost 2 --skip-unknown-ids --strict";
    assert!(sandbox.exits(0, flags).stderr.contains("warning"));
}

#[test]
fn covers_go_with_the_questions_that_need_no_distances() {
    let sandbox = homes();
    sandbox.write("c.csv", "customer,A,B,C\na,1,0,1\nb,0,1,1\nc,0,1,1");
    sandbox.write("s.csv", "id,cost\nA,2\nB,3\nC,9");
    assert_eq!(sandbox.json("solve --covers c.csv --minimize sites")["open"], json!(["C"]));
    assert_eq!(sandbox.json("solve --covers c.csv --sites s.csv --out out")["open"], json!(["A", "B"]));
    sandbox.exits(0, "check out/plan.json");
    sandbox.fails(2, "solve --covers c.csv --open 1", "--minimize uncovered");
    sandbox.fails(2, "solve --covers c.csv --minimize sites --max-distance 3", "--covers");
}

#[test]
fn a_doubt_that_is_accepted_passes_strict_and_is_recorded() {
    let sandbox = homes();
    sandbox.write("d.csv", "A,1.5,2.5\nB,3.5,1.5");
    let bare = "solve --distances d.csv --origins sites --open 1 --strict";
    sandbox.fails(1, bare, "--accept first-row");
    assert!(sandbox.exits(0, &format!("{bare} --accept first-row --out out")).stdout.contains("4 (optimal)\n"));
    sandbox.exits(0, "check out/plan.json");
    sandbox.fails(2, &format!("{bare} --accept all"), "expected one of first-row");
    sandbox.exits(0, "solve --customers homes.csv --minimize sites --max-distance 200 --strict --accept radius");
}

#[test]
fn durations_are_shown_with_their_unit() {
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", "site,customer,duration\nA,p,0:10:00\nA,q,1:00:00");
    sandbox.write("plan.json", r#"{"open": ["A"]}"#);
    let flags = "--distances d.csv --open 1";
    sandbox.fails(1, &format!("solve {flags} --max-distance 0.5h"), "is 60 min away, past --max-distance 30min");
    assert!(sandbox.exits(0, &format!("inspect {flags}")).stdout.contains("10 to 60 min"));
    assert!(sandbox.exits(0, &format!("check {flags} --minimize farthest plan.json")).stdout.contains("of 60 min"));
}

#[test]
fn a_plan_without_its_problem_says_what_is_missing() {
    let sandbox = Sandbox::new();
    sandbox.fails(1, "check plan.json", "cannot read plan.json");
    sandbox.write("plan.json", r#"{"open": ["1"]}"#);
    sandbox.fails(2, "check plan.json", "no problem.toml beside plan.json");
}

#[cfg(unix)]
#[test]
fn inspect_reads_a_pipe_once() {
    let sandbox = homes();
    let piped = |flags: &str| {
        let command = sandbox.command(&format!("inspect --customers /dev/stdin {flags}"));
        assert_cmd::Command::from_std(command).write_stdin("id,x,y\na,1000,0\nb,2000,0").output().unwrap()
    };
    assert!(piped("--open 1").status.success());
    let refusal = String::from_utf8(piped("").stderr).unwrap();
    assert!(refusal.contains("--fixed-cost") && !refusal.contains("empty"), "{refusal}");
}

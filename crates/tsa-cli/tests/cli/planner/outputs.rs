use serde_json::{Value, json};

use super::{TABLES, line};

#[test]
fn the_terminal_shows_sites_totals_and_gap() {
    let printed = line().exits(0, &format!("solve {TABLES}"));
    let expected = "\
Open 2 of 3 sites:

  Site      Customers  Demand  Fixed cost  Service cost  Total cost
  A (Mill)          1       3          10             3          13
  B                 2       5          20            10          30
  -----------------------------------------------------------------
  Total             3       8          30            13          43

Cost    43 (optimal)
Bound   43 (gap 0%)
";
    assert!(printed.stdout.starts_with(expected), "{}", printed.stdout);
    assert!(printed.stderr.contains(r#"demand = "demand""#));
}

#[test]
fn the_files_agree_with_the_plan() {
    let sandbox = line();
    let plan = sandbox.json(&format!("solve {TABLES} --max-open 2 --out out"));
    assert_eq!(plan["assignment"], json!(["A", "B", "B"]));
    let sites = "\
id,name,open,status,customers,demand,fixed_cost,service_cost,total_cost,farthest,cost_to_close,cost_to_open,obstacle
A,Mill,true,,1,3,10,3,13,1,14,,
B,,true,,2,5,20,10,30,2,10,,
C,,false,,0,0,50,0,0,,,50,at most 2 may be open
";
    assert_eq!(sandbox.read("out/sites.csv"), sites);
    let assignments =
        "customer,site,demand,distance,cost,customer_name,site_name\np,A,3,1,3,,Mill\nq,B,5,2,10,,\nr,B,0,1,0,,\n";
    assert_eq!(sandbox.read("out/assignments.csv"), assignments);

    let map: Value = serde_json::from_str(&sandbox.read("out/plan.geojson")).unwrap();
    assert_eq!(map["features"].as_array().unwrap().len(), 9);
    let first_line = json!({
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [[0.0, 0.0], [1.0, 0.0]]},
        "properties": {"kind": "assignment", "customer": "p", "site": "A", "demand": 3.0, "distance": 1.0, "cost": 3.0},
    });
    assert_eq!(map["features"][4], first_line);
}

#[test]
fn without_coordinates_there_is_a_report_and_no_outdated_map() {
    let sandbox = line();
    sandbox.exits(0, &format!("solve {TABLES} --out out"));
    sandbox.exits(0, "solve tiny.txt --out out");
    assert!(!sandbox.path("out/plan.geojson").exists());
    assert!(sandbox.read("out/report.html").contains("21.50"));
    assert!(sandbox.read("out/sites.csv").contains("\n1,,true,,2,,10,3,13,,5,,\n"));
}

#[test]
fn no_input_is_overwritten() {
    let sandbox = line();
    let sites = sandbox.read("depots.csv");
    sandbox.write("sites.csv", &sites);
    sandbox.fails(1, "solve --sites ./sites.csv --customers towns.csv --out .", "is an input");
    assert_eq!(sandbox.read("sites.csv"), sites);
    assert!(!sandbox.path("plan.json").exists());
}

#[test]
fn names_are_no_formulas_and_no_terminal_codes() {
    let sandbox = line();
    sandbox.write("depots.csv", "id,fixed_cost,x,y\n=1+1,1,0,0\n\u{1b}[2J;@A1,1,10,0\n");
    let printed = sandbox.exits(0, &format!("solve {TABLES} --out out"));
    assert!(!printed.stdout.contains('\u{1b}'));
    let assignments = sandbox.read("out/assignments.csv");
    assert!(assignments.contains("p,'=1+1,") && assignments.contains("q,\"\u{1b}[2J;@A1\","), "{assignments}");
}

#[test]
fn flags_that_do_not_go_together_are_bad_usage() {
    let sandbox = line();
    sandbox.fails(2, "solve --sites depots.csv", "--customers");
    sandbox.fails(2, "solve tiny.txt --rate 2", "--rate is for tables");
    for (flags, message) in [
        ("tiny.txt", "cannot be used with a benchmark file"),
        ("--distances a --costs b", "--costs"),
        ("--rate -1", "--rate"),
        ("--max-distance nan", "--max-distance"),
        ("--column demand=POP", "TABLE.FIELD=HEADER"),
        ("--column sites.demand=POP", "fixed_cost"),
        ("--encoding klingon", "klingon"),
    ] {
        sandbox.fails(2, &format!("solve {TABLES} {flags}"), message);
    }
}

#[test]
fn an_overload_is_named_on_the_terminal_and_in_the_report() {
    let sandbox = line();
    sandbox.write("depots.csv", "id,fixed_cost,x,y,Capacity\nA,10,0,0,3\nB,20,10,0,3.5\nC,50,5,0,\n");
    let stderr = sandbox.exits(0, &format!("solve {TABLES} --out out")).stderr;
    assert!(stderr.contains("overloads 1 site: \"B\" by 1.5 (5 against 3.5)"), "{stderr}");
    assert!(sandbox.read("out/report.html").contains("by 1.5 (5 against 3.5)"));
    assert!(!sandbox.exits(0, "solve tiny.txt").stderr.contains("warning"));
}

#[test]
fn a_plane_is_not_written_as_degrees() {
    let sandbox = line();
    sandbox.exits(0, &format!("solve {TABLES} --out out"));
    assert!(sandbox.read("out/plan.geojson").contains(r#""crs":{"type":"name","properties":{"name":"LOCAL_CS["#));
    sandbox.write("towns.csv", "id,geom\np,SRID=27700;POINT (1 0)\n");
    sandbox.exits(0, &format!("solve {TABLES} --out out"));
    assert!(sandbox.read("out/plan.geojson").contains(r#"{"name":"EPSG:27700"}"#));
}

#[test]
fn a_site_that_serves_nobody_stays_open_only_for_a_rule() {
    let sandbox = line();
    // The customer without demand is as cheap at any site, and goes to the nearest that is open.
    sandbox.write("depots.csv", "id,x,y,status\nFar,90,0,\nA,1,0,\nB,8,0,\nOther,70,0,\nKept,50,0,required\n");
    for algorithm in ["auto", "hybrid"] {
        let open =
            |flags| sandbox.json(&format!("solve {TABLES} --fixed-cost 0 -a {algorithm} {flags}"))["open"].clone();
        assert_eq!(open(""), serde_json::json!(["A", "B", "Kept"]));
        assert_eq!(open("--min-open 4").as_array().unwrap().len(), 4);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_says_how_much_is_needed_and_costs_no_plan() {
    let sandbox = line();
    let points =
        |count: usize| (0..count).map(|at| format!("{at},{},{}\n", at * 37 % 1009, at * 91 % 997)).collect::<String>();
    sandbox.write("depots.csv", format!("id,x,y\n{}", points(1000)));
    sandbox.write("towns.csv", format!("id,x,y\n{}", points(25_000)));
    // The costs take 200 MB, where they must be stored. Neither limit leaves room for the search's tables.
    let capacities = "auto --capacities split --capacity 900 --time-limit 100";
    for (kilobytes, algorithm) in [(150_000, capacities), (380_000, capacities), (380_000, "modulo")] {
        let script = format!("ulimit -v {kilobytes}; exec \"$0\" solve {TABLES} --fixed-cost 1e9 -a {algorithm}");
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_tsa")]).current_dir(sandbox.path("")).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        // `auto` stores none before it has a greedy plan, which it keeps.
        let has_plan = algorithm == capacities;
        assert!(stderr.contains("not enough memory") && (has_plan || stderr.contains(" MB")), "{stderr}");
        assert_eq!(output.status.code(), Some(i32::from(!has_plan)), "{stderr}");
        assert_eq!(String::from_utf8_lossy(&output.stdout).contains("stopped by lack of memory"), has_plan);
    }
}

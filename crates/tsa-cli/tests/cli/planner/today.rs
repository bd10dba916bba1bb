//! `sites.current`, `--start` and `--outline`.

use serde_json::json;

use super::{TABLES, villages};

#[test]
fn a_plan_is_compared_with_today() {
    // Today costs 10 x 4 + 20 + 30 x 5 + 35 x 8 + 5 x 2, and B with C costs 40 + 20 + 30 + 70 + 5 x 18.
    let sandbox = villages();
    sandbox.write("depots.csv", sandbox.read("depots.csv").replace("A,0,0", "A,-1,0"));
    let current = &sandbox.json(&format!("solve {TABLES} --open 2"))["current"];
    let expected = json!({"cost": 500.0, "saving": 250.0, "opened": ["C"], "closed": ["D"], "nearer": 2, "farther": 1, "notes": []});
    assert_eq!(current, &expected);
    let printed = sandbox.exits(0, &format!("solve {TABLES} --open 2 --out out")).stdout;
    for sentence in
        ["the cost is 500. This plan saves 250 (50.0%).", "It closes 1 site: D.", "most of all t: from 2.0 to 18.0."]
    {
        assert!(
            printed.contains(sentence) && sandbox.read("out/report.html").contains(sentence),
            "{sentence:?} is not in {printed}"
        );
    }
}

#[test]
fn today_is_priced_within_the_capacities_and_its_broken_rules_are_named() {
    let sandbox = villages();
    let today = |flags: &str| sandbox.json(&format!("solve {TABLES} {flags}"))["current"].clone();
    // B holds 85 of the 95 that it is nearest to, so 10 of s go 18 to D in place of 8.
    assert_eq!(today("--open 2 --capacities split --capacity 85")["cost"], 600.0);
    let (short, far) = (today("--open 4 --capacities split --capacity 40"), today("--open 3 --max-distance 4"));
    assert_eq!((&short["cost"], &far["cost"]), (&json!(500.0), &json!(500.0)));
    assert!(
        short["notes"].to_string().contains("without capacities")
            && far["notes"].to_string().contains("2 customers out of reach")
    );
    assert_eq!(today("--open 2 --minimize uncovered --max-distance 3")["saving"], 70.0);
}

#[test]
fn a_status_a_count_or_a_cover_that_today_breaks_is_named() {
    let sandbox = villages();
    let notes = |flags: &str| sandbox.json(&format!("solve {TABLES} {flags}"))["current"]["notes"].clone();
    assert_eq!(notes("--open 3"), json!(["Today has 2 sites, and the rules ask for exactly 3."]));
    assert_eq!(notes("--max-open 1"), json!(["Today has 2 sites, and the rules ask for at most 1."]));
    assert_eq!(notes("--min-open 3 --fixed-cost 1"), json!(["Today has 2 sites, and the rules ask for at least 3."]));
    // Within 4, B and D reach p, q and t, which are 35 of the 100.
    let cover = |percent: u32| notes(&format!("--minimize sites --max-distance 4 --cover {percent}"));
    assert_eq!(cover(80), json!(["Today's sites cover 35.0% of the demand, and the rules ask for 80%."]));
    assert_eq!(cover(35), json!([]));

    sandbox
        .write("depots.csv", "id,x,y,current,status\nA,0,0,no,required\nB,4,0,yes,\nC,10,0,,\nD,30,0,yes,excluded\n");
    let broken = ["Today's sites lack 1 required site: A.", "Today's sites include 1 excluded site: D."];
    assert_eq!(notes("--open 2"), json!(broken));
    for command in ["solve --open 2", "sweep --open 1..3"] {
        let printed = sandbox.exits(0, &format!("{command} {TABLES}")).stdout;
        assert!(
            broken.iter().all(|sentence| printed.contains(sentence)) && !printed.contains("Today has"),
            "{printed}"
        );
    }
}

#[test]
fn a_start_is_never_lost_and_one_that_breaks_a_rule_is_a_hint() {
    let sandbox = villages();
    let generated = "generate capacitated --sites 40 --customers 120 --ratio 1.5 --out hard.txt";
    sandbox.exits(0, generated);
    for flags in ["", "--capacities split", "--capacities single", "--minimize farthest --open 5"] {
        let best = sandbox.json(&format!("solve hard.txt {flags} --max-evaluations 60 --out out"));
        let hurried = sandbox.json(&format!("solve hard.txt {flags} --time-limit 0 --start out/plan.json"));
        assert!(hurried["cost"].as_f64() <= best["cost"].as_f64(), "{flags}");
    }
    sandbox.write("old.json", r#"{"open": ["A", "B", "D"], "assignment": ["A"]}"#);
    let printed = sandbox.exits(0, &format!("solve {TABLES} --open 2 --start old.json"));
    assert!(
        printed.stderr.contains("old.json breaks a rule, so its sites are only a hint")
            && printed.stdout.contains("250 (optimal)")
    );
    sandbox.write("other.json", r#"{"open": ["Z"]}"#);
    sandbox.fails(1, &format!("solve {TABLES} --open 2 --start other.json"), "other.json: `open` names site \"Z\"");
}

#[test]
fn an_outline_is_drawn_only_where_the_places_are() {
    let (sandbox, solve) = (villages(), format!("solve {TABLES} --open 2 --out out --outline"));
    let ring = |left: u32| {
        format!(r#"{{"type":"Polygon","coordinates":[[[{left},-7.25],[{left},5],[99,5],[{left},-7.25]]]}}"#)
    };
    sandbox.write("near.geojson", ring(0));
    sandbox.exits(0, &format!("{solve} near.geojson"));
    assert!(sandbox.read("out/report.html").contains("[0.0,-7.25]"));
    sandbox.write("far.geojson", ring(70));
    assert!(
        sandbox.exits(0, &format!("{solve} far.geojson")).stderr.contains("far.geojson is not drawn: it lies apart")
    );
    sandbox.fails(1, &format!("{solve} towns.csv"), "towns.csv: cannot read this as an outline");
    sandbox.fails(1, &format!("{solve} out/plan.geojson"), "is an input and would be overwritten");
    sandbox.fails(
        2,
        &format!("solve {TABLES} --open 2 --out out --tiles tiles.png"),
        "--tiles must have {z}, {x} and {y}",
    );
}

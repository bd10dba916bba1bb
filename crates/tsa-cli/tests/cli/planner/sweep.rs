//! `tsa sweep`.

use serde_json::{Value, json};

use super::{TABLES, villages};

#[test]
fn each_count_is_a_row_even_without_a_plan() {
    let (sandbox, flags) = (villages(), format!("{TABLES} --max-distance 8"));
    let sweep = sandbox.json(&format!("sweep {flags} --open 1..5 --out out"));
    let column =
        |field: &str| sweep["rows"].as_array().unwrap().iter().map(|row| row[field].clone()).collect::<Value>();
    assert_eq!(column("status"), json!(["infeasible", "optimal", "optimal", "optimal", "infeasible"]));
    assert_eq!(
        (column("cost"), column("gain")),
        (json!([null, 500.0, 170.0, 130.0, null]), json!([null, null, 330.0, 40.0, null]))
    );
    assert!(column("reason")[0].as_str().unwrap().contains("--open 1 is too few"));
    assert!(
        sandbox
            .read("out/sweep.csv")
            .starts_with("open,status,cost,lower_bound,gap_percent,gain\n1,infeasible,,,,\n2,optimal,500,")
    );
    assert!(sandbox.read("out/sweep-sites.csv").contains("\nD,,3,2..4\n"));
    sandbox.exits(0, &format!("check {flags} --open 3 out/plan-3.json"));

    let printed = sandbox.exits(0, &format!("sweep {flags} --open 1..5")).stdout;
    for text in ["no plan", "The cheapest of these plans has 4 sites.", "With 2 sites today, the total cost is 500."] {
        assert!(
            printed.contains(text) && sandbox.read("out/sweep.html").contains(text),
            "{text:?} is not in {printed}"
        );
    }
    assert!(sandbox.exits(0, &format!("sweep {flags} --open 1 --out out")).stdout.contains("no plan"));
}

#[test]
fn what_no_count_can_mend_is_an_error() {
    let sandbox = villages();
    sandbox.fails(2, &format!("sweep {TABLES} --open 3..2"), "expected rising numbers from 1");
    sandbox.fails(2, &format!("sweep {TABLES} --open 1..x"), "as in 3..12");
    sandbox.fails(2, &format!("sweep {TABLES} --open 1..99999999999"), "more than 10000");
    sandbox.fails(2, &format!("sweep {TABLES} --open 1..2 --minimize sites"), "--minimize uncovered shows");
    sandbox.fails(1, &format!("sweep {TABLES} --open 1..2 --algorithm xor"), "xor cannot respect");
}

use super::{TABLES, line};

#[test]
fn solve_and_check_agree_with_enumeration_under_every_rule() {
    let sandbox = line();
    let sites = [(9.0, 0.0), (14.0, 7.0), (30.0, 13.0), (8.0, 22.0), (11.0, 30.0_f64)];
    let customers = [(3.0, 1.0), (1.0, 9.0), (4.0, 14.0), (0.0, 19.0), (2.0, 29.0_f64)];
    let rows: String = customers.iter().map(|(demand, x)| format!("at {x},{demand},{x},0\n")).collect();
    sandbox.write("towns.csv", format!("id,demand,x,y\n{rows}"));
    let limits = [(1, 5, 99.0), (1, 1, 99.0), (4, 5, 99.0), (1, 2, 9.0), (1, 3, 6.0), (1, 2, 6.0), (5, 5, 99.0)];
    for (required, excluded) in [(None, None), (Some(1), Some(2))] {
        let status = |site| {
            if required == Some(site) {
                "required"
            } else if excluded == Some(site) {
                "excluded"
            } else {
                ""
            }
        };
        let rows = sites.iter().enumerate().map(|(site, (cost, x))| format!("{site},{cost},{x},0,{}\n", status(site)));
        sandbox.write("depots.csv", format!("id,fixed_cost,x,y,status\n{}", rows.collect::<String>()));
        for (least, most, reach) in limits {
            let cost = |plan: u32| -> Option<f64> {
                let is_open = |site: usize| plan >> site & 1 == 1;
                let open = || (0..sites.len()).filter(|&site| is_open(site)).map(|site| sites[site]);
                let serve = |&(demand, x): &(f64, f64)| {
                    open()
                        .map(|(_, at)| (at - x).abs())
                        .filter(|&far| far <= reach)
                        .reduce(f64::min)
                        .map(|far| demand * far)
                };
                let is_allowed = (least..=most).contains(&plan.count_ones())
                    && required.is_none_or(is_open)
                    && !excluded.is_some_and(is_open);
                let service: f64 = customers.iter().map(serve).sum::<Option<f64>>()?;
                is_allowed.then(|| service + open().map(|(cost, _)| cost).sum::<f64>())
            };
            let flags = format!("{TABLES} --min-open {least} --max-open {most} --max-distance {reach}");
            let Some(best) = (1..32).filter_map(cost).reduce(f64::min) else {
                sandbox.fails(1, &format!("solve {flags}"), "no feasible plan");
                continue;
            };
            let plan = sandbox.json(&format!("solve {flags} --out out"));
            assert_eq!((plan["cost"].as_f64(), plan["status"].as_str()), (Some(best), Some("optimal")), "{flags}");
            assert_eq!(sandbox.json(&format!("check {flags} out/plan.json"))["cost"], best, "{flags}");
        }
    }
}

#[test]
fn where_no_plan_exists_the_customers_are_named() {
    let sandbox = line();
    sandbox.fails(
        1,
        &format!("solve {TABLES} --max-distance 1.5"),
        "\"q\": the nearest site that may open, \"B\", is 2 away",
    );
    sandbox.fails(1, &format!("solve {TABLES} --max-distance 2 --max-open 1"), "leaves out customer \"p\"");
}

#[test]
fn check_and_export_respect_the_rules() {
    let sandbox = line();
    sandbox.write("only-a.json", r#"{"open": ["A"]}"#);
    assert_eq!(sandbox.json(&format!("check {TABLES} only-a.json"))["cost"], 53.0);
    sandbox.fails(1, &format!("check {TABLES} --max-distance 8 only-a.json"), "customer \"r\"");

    let model = |flags: &str| sandbox.exits(0, &format!("export {TABLES} --format lp {flags}")).stdout;
    assert!(model("").contains("x1_3") && !model("--max-distance 8").contains("x1_3"));

    sandbox.write("depots.csv", "id,fixed_cost,x,y,status\nA,10,0,0,\nB,20,10,0,required\n");
    sandbox.fails(1, &format!("check {TABLES} only-a.json"), "\"B\" is required");
}

//! The rules beyond a count, a distance and capacities: mixed at random against enumeration, and one by one.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SITES: usize = 8;
const TABLES: &str = "--sites s.csv --customers c.csv";

struct Site {
    at: [f64; 2],
    fixed_cost: f64,
    staff: f64,
    handling: f64,
    reach: f64,
}

/// Whether a set of sites keeps a rule.
type Keeps<'a> = Box<dyn Fn(&[usize]) -> bool + 'a>;
/// A flag, and its rule.
type SiteRule<'a> = (String, Keeps<'a>);

fn distance(one: [f64; 2], other: [f64; 2]) -> f64 {
    (one[0] - other[0]).hypot(one[1] - other[1])
}

/// Site j is in region j % 3, is a size of plot j / 2, and is open today if j < 3.
fn site_rules(sites: &[Site]) -> Vec<SiteRule<'_>> {
    let count = |open: &[usize], is_in: &dyn Fn(usize) -> bool| open.iter().filter(|&&site| is_in(site)).count();
    let sum = |open: &[usize], of: fn(&Site) -> f64| open.iter().map(|&site| of(&sites[site])).sum::<f64>();
    let is_apart = |one: usize, other: usize| one == other || distance(sites[one].at, sites[other].at) >= 30.0;
    let rules: Vec<(&str, Keeps<'_>)> = vec![
        ("--open 3", Box::new(|open| open.len() == 3)),
        (
            "--require S6 --exclude S0,S3",
            Box::new(|open| open.contains(&6) && !open.contains(&0) && !open.contains(&3)),
        ),
        ("--max-new 1", Box::new(move |open| count(open, &|site| site >= 3) <= 1)),
        ("--max-close 1", Box::new(move |open| count(open, &|site| site < 3) >= 2)),
        ("--budget 330", Box::new(move |open| sum(open, |site| site.fixed_cost) <= 330.0)),
        ("--total staff=7..11", Box::new(move |open| (7.0..=11.0).contains(&sum(open, |site| site.staff)))),
        (
            "--open-per region=1..2",
            Box::new(move |open| (0..3).all(|it| (1..=2).contains(&count(open, &|site| site % 3 == it)))),
        ),
        ("--sizes-by plot", Box::new(move |open| (0..4).all(|plot| count(open, &|site| site / 2 == plot) <= 1))),
        (
            "--min-apart 30",
            Box::new(move |open| open.iter().all(|&one| open.iter().all(|&other| is_apart(one, other)))),
        ),
    ];
    rules.into_iter().map(|(flag, keeps)| (flag.to_owned(), keeps)).collect()
}

#[test]
fn mixed_rules_and_their_alternatives_agree_with_enumeration() {
    let (sandbox, mut without_plan) = (Sandbox::new(), 0);
    for seed in 0..60 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut whole = |low: u32, high: u32| f64::from(rng.random_range(low..=high));
        let site = |_| Site {
            at: [whole(0, 9999) / 100.0, whole(0, 9999) / 100.0],
            fixed_cost: whole(0, 8) * 25.0,
            staff: whole(1, 6),
            handling: whole(0, 20),
            reach: whole(45, 90),
        };
        let sites: Vec<Site> = (0..SITES).map(site).collect();
        let customers: Vec<([f64; 2], f64)> = (0..9).map(|_| ([whole(0, 99), whole(0, 99)], whole(1, 5))).collect();
        let row = |(j, Site { at: [x, y], fixed_cost, staff, handling, reach }): (usize, &Site)| {
            format!("S{j},{x},{y},{fixed_cost},{staff},{handling},{reach},R{},P{},{}\n", j % 3, j / 2, j < 3)
        };
        let rows: String = sites.iter().enumerate().map(row).collect();
        sandbox.write("s.csv", format!("id,x,y,fixed_cost,staff,handling,reach,region,plot,current\n{rows}"));
        let rows: String =
            customers.iter().zip(0..).map(|(([x, y], demand), i)| format!("C{i},{x},{y},{demand}\n")).collect();
        sandbox.write("c.csv", format!("id,x,y,demand\n{rows}"));

        let mut rules = site_rules(&sites);
        while rules.len() > 2 + seed as usize % 2 {
            drop(rules.remove(whole(1, rules.len() as u32) as usize - 1));
        }
        let (has_handling, has_radii) = (seed % 3 == 0, seed % 4 == 0);
        let mut flags: Vec<&str> = rules.iter().map(|(flag, _)| flag.as_str()).collect();
        flags.extend(has_handling.then_some("--column sites.unit_cost=handling"));
        flags.extend(has_radii.then_some("--column sites.radius=reach"));
        let flags = format!("{TABLES} --rate 2 {}", flags.join(" "));

        let service = |open: &[usize]| -> f64 {
            let unit = |site: &Site, at| match distance(site.at, at) {
                far if has_radii && far > site.reach => f64::INFINITY,
                far => 2.0 * far + if has_handling { site.handling } else { 0.0 },
            };
            let least = |at| open.iter().map(|&site| unit(&sites[site], at)).fold(f64::INFINITY, f64::min);
            customers.iter().map(|&(at, demand)| demand * least(at)).sum()
        };
        let is_valid = |open: &[usize]| rules.iter().all(|(_, keeps)| keeps(open)) && service(open).is_finite();
        let has_needless_site = |open: &Vec<usize>| {
            let mut smaller = (0..open.len()).map(|index| [&open[..index], &open[index + 1..]].concat());
            smaller.any(|fewer| is_valid(&fewer) && service(&fewer) == service(open))
        };
        let sets = (1..1 << SITES).map(|bits: u32| (0..SITES).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>());
        let cost = |open: Vec<usize>| service(&open) + open.iter().map(|&site| sites[site].fixed_cost).sum::<f64>();
        let mut costs: Vec<f64> = sets.filter(|open| is_valid(open) && !has_needless_site(open)).map(cost).collect();
        costs.sort_by(f64::total_cmp);
        costs.truncate(6);

        if costs.is_empty() {
            without_plan += 1;
            sandbox.fails(1, &format!("solve {flags}"), "no feasible plan");
            continue;
        }
        let plan = sandbox.json(&format!("solve {flags} --alternatives 6 --out out"));
        let found = plan["alternatives"].as_array().unwrap();
        assert_eq!(found.len(), costs.len(), "seed {seed}: {flags}");
        for (found, cost) in found.iter().zip(&costs) {
            assert_eq!(found["status"], "optimal", "seed {seed}: {flags}");
            assert!(
                (found["cost"].as_f64().unwrap() - cost).abs() < 1e-6,
                "seed {seed}: {flags}: {found} against {cost}"
            );
        }
        let last = if costs.len() > 1 { format!("alternative-{}", costs.len()) } else { "plan".to_owned() };
        assert_eq!(sandbox.json(&format!("check out/{last}.json"))["open"], found[costs.len() - 1]["open"]);
    }
    assert!((3..30).contains(&without_plan), "{without_plan}");
}

/// Three sites on a line, of which the dearest is the best placed.
fn line() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "id,x,y,fixed_cost,region\nOld,0,0,10,W\nMid,500,0,20,E\nFar,1000,0,30,E\n");
    sandbox.write("c.csv", "id,x,y,demand\na,100,0,1\nb,550,0,10\nc,950,0,20\n");
    sandbox
}

#[test]
fn a_clash_names_the_fewest_rules_and_the_figure_that_would_do() {
    let flags = format!("solve {TABLES} --open-per region=1.. --max-new 3 --min-apart 10 --budget 25");
    let stderr = line().exits(1, &flags).stderr;
    assert!(stderr.contains("these rules clash: --budget 25 and --open-per region=1..;"), "{stderr}");
    assert!(stderr.contains("the sum of the fixed costs is at least 30, so that limit would do"), "{stderr}");
}

#[test]
fn a_figure_would_do_for_every_group_and_the_reach_is_named_where_it_takes_part() {
    let sandbox = line();
    sandbox.write(
        "s.csv",
        "id,x,y,fixed_cost,region,r\nOld,0,0,10,W,200\nMid,500,0,20,E,200\nFar,1000,0,30.1234567890123,N,200\n",
    );
    sandbox.fails(1, &format!("solve {TABLES} --open-per region=1.. --budget 15"), "is at least 60.1234567890123, so");
    sandbox.fails(
        1,
        &format!("solve {TABLES} --column sites.radius=r --budget 55"),
        "--budget 55 and the sites' radii",
    );
    sandbox.fails(1, &format!("solve {TABLES} --column sites.radius=r --budget 5"), "no set of sites keeps --budget 5");
    let short = format!("solve {TABLES} --cover-times 2 --max-distance 200 --max-open 1");
    sandbox.fails(1, &short, "these rules clash: --max-distance 200 and --cover-times 2");
}

#[test]
fn a_customer_without_demand_or_enough_cover_stays_unserved() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "id,fixed_cost\nA,1\nB,1\n");
    sandbox.write("c.csv", "id,demand\nu,5\nv,0\n");
    sandbox.write("d.csv", "site,customer,distance\nA,u,1\nB,u,2\nA,v,1\n");
    sandbox.exits(0, &format!("solve {TABLES} --distances d.csv --cover-times 2 --unserved-cost 9 --out out"));
    sandbox.exits(0, "check out/plan.json");
}

#[test]
fn groups_that_differ_only_in_case_get_a_warning() {
    let sandbox = line();
    sandbox.write("s.csv", "id,x,y,fixed_cost,region\nOld,0,0,10,North\nMid,500,0,20,north\n");
    let stderr = sandbox.exits(0, &format!("solve {TABLES} --open-per region=..1")).stderr;
    assert!(stderr.contains("\"North\" and \"north\" under \"region\" count as two groups"), "{stderr}");
}

#[test]
fn the_page_says_which_rules_bind_though_none_is_at_its_limit() {
    let sandbox = line();
    let plan = sandbox.json(&format!("solve {TABLES} --budget 55 --min-apart 100 --out out"));
    assert_eq!(plan["rules"][0], json!({"rule": "--budget 55", "state": "the sum of the fixed costs is 50"}));
    let page = sandbox.read("out/report.html");
    // All three sites would save 300 for 10.
    assert!(page.contains("Yes. Without it, the total cost would be 290 less."));
    assert_eq!(page.matches("No. Without it, no plan would be better.").count(), 1);
}

#[test]
fn a_plan_that_breaks_a_rule_fails_the_check_and_is_only_a_hint() {
    let sandbox = line();
    sandbox.write("all.json", r#"{"open": ["Old", "Mid", "Far"]}"#);
    let broken = "the plan breaks --open-per region:E=..1: the number open whose region is \"E\" is 2";
    sandbox.fails(1, &format!("check {TABLES} --open-per region:E=..1 all.json"), broken);
    let started = sandbox.exits(0, &format!("solve {TABLES} --open-per region:E=..1 --start all.json --json"));
    assert!(started.stderr.contains(broken));
    assert_eq!(serde_json::from_str::<Value>(&started.stdout).unwrap()["open"], json!(["Old", "Far"]));
}

#[test]
fn a_sweep_varies_a_list_a_budget_or_the_new_sites() {
    let sandbox = line();
    let column = |flags: &str, field: &str| -> Value {
        let sweep = sandbox.json(&format!("sweep {flags}"));
        sweep["rows"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
    };
    assert_eq!(column(&format!("{TABLES} --open 3,1"), "count"), json!([1, 3]));
    assert_eq!(column(&format!("{TABLES} --open 1..3 --budget 40"), "cost"), json!([6430.0, 5640.0, null]));
    let budgets = format!("{TABLES} --budget 5,10,22.5,60 --out out");
    assert_eq!(column(&budgets, "cost"), json!([null, 24610.0, 9920.0, 1660.0]));
    assert_eq!(column("--config out/problem.toml", "value"), json!([5.0, 10.0, 22.5, 60.0]));
    assert_eq!(sandbox.json("check out/plan-22.5.json")["open"], json!(["Mid"]));

    sandbox.write("e.csv", "id,x,y\nOld,0,0\n");
    let moves = format!("{TABLES} --existing e.csv --max-new 0..2");
    assert_eq!(column(&moves, "gain"), json!([null, 18970.0, 3980.0]));
    sandbox.fails(2, &format!("solve {moves}"), "--max-new has several values, which only a sweep takes");
    sandbox.fails(2, &format!("sweep {moves} --open 1..2"), "a sweep varies one");
}

#[test]
fn existing_sites_stay_open_and_are_told_from_candidates_with_their_ids() {
    let sandbox = line();
    sandbox.write("e.csv", "id,x,y\nMid,-900,0\nOld,0,0\n");
    let flags = format!("solve {TABLES} --existing e.csv --max-new 0");
    sandbox.exits(0, &format!("inspect {TABLES} --existing e.csv"));
    let plan = sandbox.json(&flags);
    assert_eq!((&plan["open"], &plan["cost"]), (&json!(["Old", "existing Mid"]), &json!(24600.0)));
    assert_eq!(sandbox.json(&format!("{flags} --max-close 1"))["current"]["closed"], json!(["existing Mid"]));

    sandbox.write("d.csv", "site,a,b,c\nOld,1,2,3\nMid,3,2,1\nFar,2,2,2\n");
    sandbox.fails(1, &format!("{flags} --distances d.csv"), "the table of pairs could mean either");
}

#[test]
fn sizes_may_share_their_id_and_their_pairs() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "id,fixed_cost,capacity\nAlder,10,6\nAlder,14,9\nBirch,10,6\n");
    sandbox.write("c.csv", "id,demand\nu,12\n");
    sandbox.write("d.csv", "site,customer,distance\nAlder,u,1\nBirch,u,5\n");
    let plan = sandbox.json(&format!("solve {TABLES} --distances d.csv --capacities split --sizes-by id"));
    assert_eq!((&plan["open"], &plan["cost"]), (&json!(["Alder #2", "Birch #1"]), &json!(48.0)));
}

#[test]
fn a_rule_that_cannot_be_applied_is_refused() {
    let sandbox = line();
    for (code, flags, message) in [
        (1, "--total staff=..4", "a rule names the column \"staff\", which is not there"),
        (1, "--total region=..4", "row 2"),
        (1, "--open-per region:N=1", "names a value that no site has"),
        (1, "--require old", "the id that may be meant is \"Old\""),
        (1, "--require Old --exclude Old", "is in both"),
        (1, "--require ,", "--require is blank"),
        (1, "--budget 50 --algorithm xor", "xor cannot respect --budget 50"),
        (1, "--max-close 1", "needs today's sites"),
        (1, "--min-apart 2km", "has a unit"),
        (1, "--column sites.unit_cost=region", "is not a number"),
        (2, "--min-load 5", "--min-load needs --capacities split or --capacities single"),
        (1, "--alternatives 2 --algorithm xor", "--alternatives needs --algorithm auto"),
    ] {
        sandbox.fails(code, &format!("solve {TABLES} {flags}"), message);
    }
    sandbox.fails(2, "solve tiny.txt --total staff=..4", "is for tables");
    assert_eq!(sandbox.json("solve tiny.txt --exclude 2 --budget 20")["cost"], 31.0);
}

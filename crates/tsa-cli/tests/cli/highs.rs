//! Random problems under every question and every combination of rules: `solve` against HiGHS on what `export` writes.

use std::fmt::Write;
use std::process::Command;

use uflp_solver::engine::Random;

use crate::sandbox::Sandbox;

/// Writes the tables of one problem, most likely with capacities, and returns its flags.
fn with_capacities(sandbox: &Sandbox, random: &mut Random) -> String {
    let (sites, customers) = (2 + random.below(9), 3 + random.below(22));
    let unit = [1.0, 0.25, 0.0013, 100.0][random.below(4)];
    let (mut table, mut total) = ("id,demand,x,y\n".to_owned(), 0.0);
    for customer in 0..customers {
        let demand = if random.chance(0.1) { 0.0 } else { (1 + random.below(30)) as f64 * unit };
        writeln!(table, "c{customer},{demand:.4},{},{}", random.below(100), random.below(100)).unwrap();
        total += demand;
    }
    sandbox.write("c.csv", table);
    let (ratio, dearness) = ([1.0, 1.15, 1.6, 3.0][random.below(4)], [0.01, 3.0, 30.0, 3000.0][random.below(4)]);
    let mut table = "id,fixed_cost,capacity,status,x,y\n".to_owned();
    for site in 0..sites {
        let fixed = dearness * unit * (1 + random.below(40)) as f64 * if random.chance(0.1) { 100.0 } else { 1.0 };
        let capacity = ratio * total / sites as f64 * (0.5 + 1.2 * random.unit());
        let capacity = if random.chance(0.04) { String::new() } else { format!("{capacity:.4}") };
        let status = ["required", "excluded"].get(random.below(16)).unwrap_or(&"");
        writeln!(table, "s{site},{fixed:.4},{capacity},{status},{},{}", random.below(100), random.below(100)).unwrap();
    }
    sandbox.write("s.csv", table);
    let (count, rule) = (1 + sites / 2 + random.below(sites / 2), ["split", "single"][random.below(2)]);
    let flags = [
        (0.9, format!("--capacities {rule}")),
        (0.3, format!("--unserved-cost {}", 10 + random.below(200))),
        (0.3, format!("--max-distance {}", 55 + random.below(40))),
        (0.5, format!("--{} {count}", ["open", "min-open", "max-open"][random.below(3)])),
    ];
    let (few, near) = (1 + random.below(count), 25 + random.below(50));
    let questions = [
        format!("--minimize farthest --open {few}"),
        format!("--minimize uncovered --max-distance {near} --max-open {few}"),
        format!("--minimize sites --max-distance {near} --cover {}", [100, 80, 55][random.below(3)]),
    ];
    if let Some(question) = questions.get(random.below(15)) {
        return format!("--sites s.csv --customers c.csv {question}");
    }
    let flags: Vec<String> =
        flags.into_iter().filter(|&(chance, _)| random.chance(chance)).map(|(_, flag)| flag).collect();
    format!("--sites s.csv --customers c.csv {}", flags.join(" "))
}

/// The same with two or three of the planner's rules, under any question.
fn with_rules(sandbox: &Sandbox, random: &mut Random) -> String {
    let question = random.below(6);
    // HiGHS takes long over the least longest distance.
    let sites = 6 + random.below(if question == 0 { 5 } else { 16 });
    let (mut table, mut total) = ("id,demand,x,y\n".to_owned(), 0);
    for customer in 0..sites + random.below(2 * sites) {
        let demand = random.below(20);
        writeln!(table, "c{customer},{demand},{},{}", random.below(100), random.below(100)).unwrap();
        total += demand;
    }
    sandbox.write("c.csv", table);
    let mut table = "id,x,y,fixed_cost,capacity,staff,handling,reach,region,plot,current\n".to_owned();
    for site in 0..sites {
        let ranges = [(0, 100), (0, 100), (300, 900), (total / 5, total / 2), (1, 9), (0, 30), (35, 50)];
        let numbers = ranges.map(|(least, spread)| (least + random.below(spread + 1)).to_string()).join(",");
        writeln!(table, "s{site},{numbers},R{},P{},{}", site % 3, site / 2, site < 3).unwrap();
    }
    sandbox.write("s.csv", table);
    let sourcing = ["split", "single"][random.below(2)];
    let mut rules = vec![
        format!("--{} {}", ["open", "min-open", "max-open"][random.below(3)], 2 + random.below(4)),
        "--require s4 --exclude s0,s5".into(),
        format!("--max-new {} --max-close {}", random.below(3), random.below(3)),
        format!("--budget {}", 1000 + random.below(2500)),
        format!("--total staff={}..{}", 5 + random.below(10), 15 + random.below(5)),
        format!("--open-per region={}..{}", random.below(2), 1 + random.below(2)),
        "--sizes-by plot".into(),
        format!("--min-apart {}", 20 + random.below(30)),
        "--column sites.unit_cost=handling".into(),
        "--column sites.radius=reach".into(),
        "--cover-times 2".into(),
    ];
    let mut flags: Vec<String> = (0..2 + random.below(2)).filter_map(|_| random.take(&mut rules)).collect();
    let has_radii = flags.iter().any(|flag| flag.contains("radius"));
    let is_twice = flags.iter().any(|flag| flag.contains("--cover-times"));
    let near = if has_radii { String::new() } else { format!("--max-distance {}", 30 + random.below(40)) };
    flags.push(match question {
        0 => "--minimize farthest".into(),
        1 => format!("--minimize uncovered {near}"),
        2 => format!("--minimize sites {near} --cover {}", [100, 80][random.below(2)]),
        3 => format!("{near} --unserved-cost 90"),
        _ => String::new(),
    });
    if random.chance(0.4) {
        flags.push(format!("--capacities {sourcing}"));
        flags.extend((!is_twice && random.chance(0.5)).then(|| format!("--min-load {}", total / 5)));
    }
    format!("--sites s.csv --customers c.csv {}", flags.join(" "))
}

#[test]
#[ignore = "needs highspy in $TSA_PYTHON or python3"]
fn solve_agrees_with_highs_under_capacities() {
    assert_agreement(with_capacities, 500);
}

#[test]
#[ignore = "needs highspy in $TSA_PYTHON or python3"]
fn solve_agrees_with_highs_under_mixed_rules() {
    assert_agreement(with_rules, 150);
}

fn assert_agreement(problem: fn(&Sandbox, &mut Random) -> String, count: usize) {
    let sandbox = Sandbox::new();
    let mut python = Command::new(std::env::var_os("TSA_PYTHON").unwrap_or("python3".into()));
    python.args(["-c", include_str!("../../../orlib-io/tests/formats/solve_with_highs.py")]);
    let mut ours = Vec::new();
    for seed in 0..count as u64 {
        let flags = problem(&sandbox, &mut Random::new(seed));
        let model = format!("{seed}.{}", if seed % 2 == 0 { "mps" } else { "lp" });
        // A customer whom no site reaches is refused while the tables are read.
        if !sandbox.command(&format!("export {flags} --out {model}")).output().unwrap().status.success() {
            continue;
        }
        python.arg(sandbox.path(&model));
        let solved = sandbox.command(&format!("solve {flags} --json --threads 1 --time-limit 600")).output().unwrap();
        let cost = if solved.status.success() {
            let plan: serde_json::Value = serde_json::from_slice(&solved.stdout).unwrap();
            assert_eq!(plan["status"], "optimal", "problem {seed}");
            sandbox.write("plan.json", &solved.stdout);
            sandbox.exits(0, &format!("check {flags} plan.json"));
            plan["cost"].as_f64().unwrap()
        } else {
            let message = String::from_utf8_lossy(&solved.stderr);
            assert!(message.contains("error: no feasible plan"), "problem {seed}: {message}");
            f64::INFINITY
        };
        ours.push((seed, cost));
    }
    let feasible = ours.iter().filter(|(_, cost)| cost.is_finite()).count();
    let has_both = 5 * feasible >= 2 * count && 17 * (ours.len() - feasible) >= count;
    assert!(has_both, "{feasible} of {} do not test both outcomes", ours.len());

    let output = python.output().expect("Python");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs: Vec<f64> = str::from_utf8(&output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(theirs.len(), ours.len());
    for ((seed, ours), theirs) in ours.into_iter().zip(theirs) {
        // HiGHS lets a row be broken by a ten-millionth, and a site be open by a millionth.
        assert!(
            ours == theirs || (ours - theirs).abs() <= 1e-6 * ours.min(theirs),
            "problem {seed}: {ours} and {theirs}"
        );
    }
}

//! Plans and tables on the roads of the example town.

use crate::sandbox::Sandbox;

const PLACES: &str = "--sites clinics.csv --customers homes.csv";
pub(super) const ON_FOOT: &str =
    "--sites clinics.csv --customers homes.csv --roads streets.osm --travel walk --measure time";

pub(super) fn town() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["streets.osm", "homes.csv", "clinics.csv"] {
        sandbox
            .write(name, std::fs::read(format!("{}/../../instances/town/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    }
    sandbox
}

#[test]
fn every_question_has_the_same_answer_on_roads_and_on_their_table() {
    let sandbox = town();
    sandbox.exits(0, &format!("distances {ON_FOOT} --strict --out table.csv"));
    assert!(sandbox.read("table.csv").starts_with("site,customer,minutes\nMarket,H1,"));
    for question in [
        "--open 3",
        "--fixed-cost 9000 --max-distance 0.25h --unserved-cost 20",
        "--minimize uncovered --max-distance 600s --open 4",
        "--minimize sites --max-distance 12min --cover 80",
        "--minimize farthest --open 2 --min-apart 1km",
        "--open 3 --capacities single --capacity 3300",
    ] {
        let [on_roads, on_table] = [ON_FOOT.to_owned(), format!("{PLACES} --distances table.csv")]
            .map(|input| sandbox.json(&format!("solve {input} {question}")));
        assert_eq!(on_roads["status"], "optimal", "{question}");
        assert_eq!((&on_roads["cost"], &on_roads["open"]), (&on_table["cost"], &on_table["open"]), "{question}");
    }
}

#[test]
fn a_run_on_roads_is_checked_repeated_swept_inspected_and_exported() {
    let sandbox = town();
    sandbox.write("slow.toml", "[walk]\nall = 2.5\n");
    let usual = sandbox.json(&format!("solve {ON_FOOT} --open 3"))["cost"].as_f64().unwrap();
    let plan = sandbox.json(&format!("solve {ON_FOOT} --speeds slow.toml --open 3 --out out"));
    assert!((plan["cost"].as_f64().unwrap() / usual - 2.0).abs() < 1e-5);
    sandbox.exits(0, "check out/plan.json");
    sandbox.fails(1, "check out/plan.json --travel bike", "cost");
    assert_eq!(sandbox.json("solve --config out/problem.toml")["cost"], plan["cost"]);
    sandbox.exits(0, "sweep --config out/problem.toml --open 1..3 --out swept");
    assert!(sandbox.exits(0, "export --config out/problem.toml --format lp").stdout.contains("x8_60"));
    let inspection = sandbox.json("inspect --config out/problem.toml");
    assert_eq!((&inspection["distance_unit"], &inspection["tables"][2]["table"]), (&"min".into(), &"roads".into()));
    for page in ["out/report.html", "swept/sweep.html"].map(|name| sandbox.read(name)) {
        assert!(
            page.contains("id=\"road-credit\"")
                && page.contains("\"roads\":{\"origin\"")
                && !page.contains("id=\"show-reach\"")
        );
    }
}

#[test]
fn a_page_speaks_of_time_and_names_files_without_their_folders() {
    let sandbox = town();
    let flags = ON_FOOT.replace("streets.osm", "./././streets.osm");
    let printed = sandbox.exits(0, &format!("solve {flags} --off-road 10m --open 3 --out out"));
    assert!(printed.stderr.contains("warning: ./././streets.osm: "), "{}", printed.stderr);
    let page = sandbox.read("out/report.html");
    assert!(page.contains(">streets.osm: ") && !page.contains("./streets.osm"));
    assert!(page.contains("Coverage by time") && page.contains("Time to the site, min"));
}

#[test]
fn distances_need_no_roads_and_heed_the_limit() {
    let sandbox = super::line();
    sandbox.write("towns.csv", "id,demand,x,y\n\"p,1\",,1,0\nq,5,8,0\n");
    let table = sandbox.exits(0, &format!("distances {} --max-distance 4", super::TABLES)).stdout;
    assert_eq!(table, "site,customer,distance\nA,\"p,1\",1\nC,\"p,1\",4\nB,q,2\nC,q,3\n");
    sandbox.fails(1, &format!("distances {} --out towns.csv", super::TABLES), "would be overwritten");
    sandbox.fails(2, "distances --costs towns.csv", "holds no distances");
}

#[test]
fn wrong_roads_and_flags_are_refused() {
    let sandbox = town();
    sandbox.write("cut.osm", &sandbox.read("streets.osm")[..9000]);
    sandbox.write("speeds.toml", "[car]\nstreet = 5\n");
    for (code, flags, message) in [
        (1, "--roads cut.osm", "cut.osm: the extract is damaged or cut short"),
        (1, "--roads none.osm.pbf", "none.osm.pbf: cannot read"),
        (1, "--roads streets.osm --speeds speeds.toml", "speeds.toml: [car] \"street\""),
        (1, "--roads streets.osm --max-distance 5min", "5min is a time"),
        (1, "--roads streets.osm --off-road 10m --strict", "--off-road 0.1km accepts that"),
        (2, "--roads streets.osm --distances homes.csv", "--roads cannot be used with --distances"),
        (2, "--roads streets.osm --symmetric", "is for lines and links"),
        (2, "--travel walk", "there is no --roads"),
    ] {
        sandbox.fails(code, &format!("solve {PLACES} --open 2 {flags}"), message);
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_the_routes_and_leaves_no_file() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let sandbox = Sandbox::new();
    let links = (0..90_000).flat_map(|node| [1, 300].map(|step| format!("{node},{},{}\n", node + step, 1 + node % 7)));
    sandbox.write("links.csv", format!("from,to,km\n{}", links.collect::<String>()));
    let mut command = sandbox.command("distances --roads links.csv --symmetric --max-distance 200 --out table.csv");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines();
    notes.next();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert!(notes.last().unwrap().unwrap().contains("interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(!sandbox.path("table.csv").exists());
}

#[test]
fn no_unit_is_lost_or_mistaken() {
    let sandbox = Sandbox::new();
    sandbox.write("links.csv", "from,to,length_m,time_s\nA,B,1500,90\n");
    sandbox.write("places.csv", "id,lat,lon,demand,reach_km\nA,50,10,3,2\nB,50.01,10,4,2\n");
    let input = "--customers places.csv --roads links.csv --symmetric";
    for (measure, start) in [("length", "km\nA,A,0\nB,A,1.5\n"), ("time", "minutes\nA,A,0\nB,A,1.5\n")] {
        let run = sandbox.exits(0, &format!("distances {input} --measure {measure}"));
        assert!(run.stdout.starts_with(&format!("site,customer,{start}")), "{}", run.stdout);
        assert!(!run.stderr.contains("there is no demand column"));
    }
    sandbox.fails(1, &format!("solve {input} --open 1 --min-apart 900"), "as in 900m or 900km");
    sandbox.exits(0, &format!("solve {input} --open 2 --min-apart 900m"));
    let radii = format!("solve {input} --open 1 --measure time --column sites.radius=reach_km");
    sandbox.fails(1, &radii, "radii do not fit the distances: 2km is a length");
    let idle = sandbox.exits(0, &format!("solve {input} --minimize sites --max-distance 9km"));
    assert!(idle.stderr.contains("no route is longer than"), "{}", idle.stderr);
}

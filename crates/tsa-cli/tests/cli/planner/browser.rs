//! The report in a real browser. `probe.js` uses the page as a person would, and writes down what it saw.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::mpsc;

use serde_json::{Value, json};

use super::{TABLES, villages};
use crate::sandbox::Sandbox;

const HOSTILE: [&str; 4] = [
    "</script><script>window.hacked=1</script>",
    "<img src=x onerror=window.hacked=1>",
    "<!--<script> \" onmouseover='window.hacked=1' &amp;",
    "</td></table><svg onload=window.hacked=1>",
];

fn probe(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.exits(0, &format!("solve {arguments} --out out"));
    browse(sandbox, "out/report.html", include_str!("probe.js"))
}

/// Runs a script on a page, and returns what it has put into `seen`.
fn browse(sandbox: &Sandbox, page: &str, script: &str) -> Value {
    let watch = "<script>const errors = []; onerror = (message) => errors.push(message);</script>";
    let page = sandbox.read(page).replacen("<title>", &format!("{watch}<title>"), 1);
    sandbox.write(
        "probed.html",
        format!("{page}<script>{}record(async (seen) => {{\n{script}}});</script>", include_str!("record.js")),
    );

    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]);
    browser.args(["--disable-component-update", "--disable-sync", "--window-size=1280,900", "--dump-dom"]);
    // No name resolves, so that even a faulty page could reach nothing but this machine.
    browser.args(["--virtual-time-budget=5000", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]);
    // Chromium refuses to start its sandbox as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&sandbox.path("probed.html").metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    let output = browser.arg(sandbox.path("probed.html")).output().expect("chromium on the PATH, or in $CHROMIUM");
    let dom = String::from_utf8_lossy(&output.stdout);
    let seen =
        dom.split_once(r#"<script type="text/plain" id="seen">"#).and_then(|(_, rest)| rest.split_once("</script>"));
    let seen: Value = serde_json::from_str(seen.unwrap_or_else(|| panic!("{output:?}")).0).unwrap();
    assert_eq!((&seen["errors"], &seen["hacked"], &seen["foreignElements"]), (&json!([]), &json!(false), &json!(0)));
    assert_eq!(seen["overflows"], false);
    seen
}

#[test]
#[ignore = "needs chromium"]
fn the_map_works_across_the_date_line_and_names_stay_text() {
    let sandbox = Sandbox::new();
    let [west, east, far, town] = HOSTILE.map(|name| format!("\"{}\"", name.replace('"', "\"\"")));
    let sites = format!("{west},100,-17,178,\n{east},100,-17,-178,\n{far},9000,-19,179,\n");
    sandbox.write("depots.csv", format!("id,fixed_cost,lat,lon,capacity {}\n{sites}", HOSTILE[1]));
    let towns = (1..20).map(|index| {
        format!("t{index},2,{},{}\n", -16.0 - 0.1 * f64::from(index), [178.4, -178.4][index as usize % 2])
    });
    sandbox.write("towns.csv", format!("id,demand,lat,lon\n{town},50,-15,177\n{}", towns.collect::<String>()));
    let seen = probe(&sandbox, &format!("{TABLES} --max-open 2"));

    assert_eq!(seen["siteRows"], json!([HOSTILE[0], HOSTILE[1], HOSTILE[2]]));
    assert_eq!(seen["firstCustomer"], json!([HOSTILE[3], HOSTILE[0]]));
    assert_eq!((&seen["siteTip"], &seen["customerTip"]), (&json!(HOSTILE[0]), &json!(HOSTILE[3])));
    assert_eq!(
        (&seen["listed"], &seen["listedAfterClick"], &seen["listedAfterSearch"]),
        (&json!(20), &json!(10), &json!(1))
    );
    assert_eq!((&seen["zoomChangesPicture"], &seen["dragChangesPicture"]), (&json!(true), &json!(true)));
    assert_eq!(seen["fitRestoresPicture"], true);
    assert!(seen["degreesAcross"].as_f64().unwrap() < 20.0, "{seen}");
}

#[test]
#[ignore = "needs chromium"]
fn a_hundred_thousand_customers_are_drawn_and_found() {
    let sandbox = Sandbox::new();
    sandbox.write("depots.csv", "id,fixed_cost,x,y\nWest,1,100,100\nEast,1,400,100\n");
    let towns: String = (0..100_000).map(|index| format!("t{index},{},{}\n", index % 500, index / 500)).collect();
    sandbox.write("towns.csv", format!("id,x,y\n{towns}"));
    let seen = probe(&sandbox, TABLES);
    assert_eq!((&seen["siteTip"], &seen["customerTip"], &seen["listed"]), (&json!("West"), &json!("t0"), &json!(200)));
    assert_eq!((&seen["zoomChangesPicture"], &seen["listedAfterSearch"]), (&json!(true), &json!(1)));
}

#[test]
#[ignore = "needs chromium"]
fn a_benchmark_file_has_tables_and_no_map() {
    let seen = probe(&Sandbox::new(), "tiny.txt");
    assert_eq!(
        (&seen["siteRows"], &seen["listed"], &seen["siteTip"]),
        (&json!(["1", "2", "3"]), &json!(4), &Value::Null)
    );
}

#[test]
#[ignore = "needs chromium"]
fn the_reader_flips_between_alternatives() {
    let sandbox = Sandbox::new();
    sandbox.write("depots.csv", format!("id,x,y,reach\nA,0,0,20\n{},9,0,\n", HOSTILE[1]));
    sandbox.write("towns.csv", "id,x,y\np,1,0\nq,2,1\n");
    let flags = "--open 1 --open-per id=..1 --column sites.radius=reach";
    sandbox.exits(0, &format!("solve {TABLES} {flags} --alternatives 2 --out out"));
    let script = r##"
        const look = () => [map.scene.open[0].label, document.querySelector("#customers td + td").textContent];
        byId("show-reach").click();
        document.querySelectorAll("#flip button")[1].click();
        seen.byButton = look();
        document.querySelector("#alternatives tbody tr").click();
        seen.byRow = look();"##;
    let seen = browse(&sandbox, "out/report.html", script);
    assert_eq!((&seen["byButton"], &seen["byRow"]), (&json!([HOSTILE[1], HOSTILE[1]]), &json!(["A", "A"])));

    sandbox.exits(0, &format!("solve {TABLES} --open 1 --out out"));
    assert!(!sandbox.path("out/alternatives.csv").exists() && !sandbox.path("out/alternative-2.json").exists());
}

#[test]
#[ignore = "needs chromium"]
fn a_sweep_shows_the_plan_of_the_chosen_count() {
    let sandbox = villages();
    sandbox.write("towns.csv", sandbox.read("towns.csv").replace("\nt,", &format!("\n{},", HOSTILE[1])));
    sandbox.exits(0, &format!("sweep {TABLES} --open 1..5 --minimize farthest --out out"));
    let script = r#"
        const look = () => [byId("chosen-sites").textContent, map.scene.open.length, farthest.label];
        document.querySelector("tr[data-plan]").click();
        seen.byRow = look();
        byId("count").value = 1;
        byId("count").dispatchEvent(new Event("input"));
        seen.bySlider = look();"#;
    let seen = browse(&sandbox, "out/sweep.html", script);
    assert_eq!(
        (&seen["byRow"], &seen["bySlider"]),
        (&json!(["Open: C.", 1, HOSTILE[1]]), &json!(["Open: B, D.", 2, "s"]))
    );
}

/// Answers every request with one red pixel, and passes its path on.
fn tile_server() -> (String, mpsc::Receiver<String>) {
    const RED: &str =
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"><path d="M0 0h1v1H0" fill="#f00"/></svg>"##;
    let (server, (sender, paths)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = format!("http://{}", server.local_addr().unwrap());
    std::thread::spawn(move || {
        for (mut stream, sender) in server.incoming().map(|stream| (stream.unwrap(), sender.clone())) {
            std::thread::spawn(move || {
                let request: Vec<String> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                request
                    .first()
                    .into_iter()
                    .for_each(|line| _ = sender.send(line.split(' ').nth(1).unwrap().to_owned()));
                _ = write!(stream, "HTTP/1.1 200 OK\r\nContent-Type: image/svg+xml\r\nConnection: close\r\n\r\n{RED}");
            });
        }
    });
    (address, paths)
}

#[test]
#[ignore = "needs chromium"]
fn tiles_are_asked_for_only_once_they_are_switched_on() {
    let (sandbox, (server, paths)) = (Sandbox::new(), tile_server());
    sandbox.write("towns.csv", "id,lat,lon\nLondon,51.51,-0.13\nOxford,51.75,-1.26\n");
    sandbox.exits(
        0,
        &format!(
            "solve --customers towns.csv --open 1 --out out --tiles {server}/{{z}}/{{x}}/{{y}} --attribution <i>Maps"
        ),
    );
    let rest = "await new Promise((done) => setTimeout(done, 1500));";
    let look = r#"seen.credit = byId("credit").hidden ? null : byId("credit").textContent;
        seen.loaded = [...map.scene.streets.images.values()].filter((image) => image.naturalWidth).length;"#;
    let seen = browse(&sandbox, "out/report.html", &format!("map.zoom(2); {rest} {look}"));
    assert_eq!((paths.try_iter().count(), &seen["credit"]), (0, &Value::Null));

    let seen = browse(&sandbox, "out/report.html", &format!("byId('show-streets').click(); {rest} {look}"));
    let paths: Vec<String> = paths.try_iter().collect();
    // London is in tile 511, 340 of zoom 10.
    assert!(paths.contains(&"/10/511/340".to_owned()) && paths.len() <= 25, "{paths:?}");
    assert_eq!((&seen["loaded"], &seen["credit"]), (&json!(paths.len()), &json!("<i>Maps")));
}

#[test]
#[ignore = "needs chromium"]
fn roads_are_drawn_where_the_places_are() {
    let sandbox = super::roads::town();
    sandbox.exits(0, &format!("solve {} --open 3 --out out", super::roads::ON_FOOT));
    let script = "const pen = map.canvas.getContext('2d'), { roads } = map.scene, { step } = plan.roads;
        pen.resetTransform();
        // About 70 m to either side.
        pen.lineWidth = 0.002 / step;
        const isBeside = ({ x, y }) =>
          [roads.minor, roads.major].some((path) => pen.isPointInStroke(path, (x - roads.start.x) / step, (y - roads.start.y) / step));
        [seen.sites, seen.elsewhere] = [sites.every(isBeside), isBeside({ x: sites[0].x + 0.1, y: sites[0].y })];";
    let seen = browse(&sandbox, "out/report.html", script);
    assert_eq!((&seen["sites"], &seen["elsewhere"]), (&json!(true), &json!(false)));
}

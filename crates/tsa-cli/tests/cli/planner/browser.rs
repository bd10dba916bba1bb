//! The report in a real browser. `probe.js` uses the page as a person would, and writes down what it saw.

use std::process::Command;

use serde_json::{Value, json};

use super::TABLES;
use crate::sandbox::Sandbox;

const HOSTILE: [&str; 4] = [
    "</script><script>window.hacked=1</script>",
    "<img src=x onerror=window.hacked=1>",
    "<!--<script> \" onmouseover='window.hacked=1' &amp;",
    "</td></table><svg onload=window.hacked=1>",
];

fn probe(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.exits(0, &format!("solve {arguments} --out out"));
    let watch = "<script>const errors = []; onerror = (message) => errors.push(message);</script>";
    let page = sandbox.read("out/report.html").replacen("<title>", &format!("{watch}<title>"), 1);
    sandbox.write("probed.html", format!("{page}<script>{}</script>", include_str!("probe.js")));

    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]);
    browser.args(["--disable-component-update", "--disable-sync", "--window-size=1280,900", "--dump-dom"]);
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

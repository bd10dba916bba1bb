//! Every refusal that suggests a flag: following the suggestion gives a plan, or the next and different question.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

const SITES: &str = "id,cost,x,y\nA,1,0,0\nB,1,6,0";
const TOWNS: &str = "id,x,y\np,0,8\nq,3,4";
const BOTH: &str = "--sites s --customers c";
const ALL: &str = "--sites s --customers c --distances d";

/// Runs `solve` with these files as `s`, `c` and `d`. Each suggestion must be in the refusal, and is then followed with
/// the next of `values` in place of each word in capitals. The last must give a plan.
#[track_caller]
fn follow([sites, customers, pairs]: [&str; 3], arguments: &str, suggestions: &[&str], values: &[&str]) {
    let sandbox = Sandbox::new();
    [("s", sites), ("c", customers), ("d", pairs)].into_iter().for_each(|(name, text)| sandbox.write(name, text));
    follow_in(&sandbox, arguments, suggestions, values);
}

#[track_caller]
fn follow_in(sandbox: &Sandbox, arguments: &str, suggestions: &[&str], values: &[&str]) {
    let (mut command, mut values) = (format!("solve {arguments}"), values.iter());
    for suggestion in suggestions {
        let printed = sandbox.exits(1, &command).stderr;
        let refusal = &printed[printed.find("error:").unwrap()..];
        assert!(refusal.contains(suggestion), "{suggestion:?} is not in {refusal}");
        for word in suggestion.split(' ') {
            let start = word.trim_end_matches(|letter: char| letter.is_ascii_uppercase());
            command += &format!(" {start}{}", if start == word { "" } else { values.next().unwrap() });
        }
    }
    assert_eq!(sandbox.json(&command)["status"], "optimal");
}

#[test]
fn advice_on_the_columns_of_places() {
    let rented = ["id,rent,x,y\nA,1,0,0", TOWNS, ""];
    follow(rented, BOTH, &["--column sites.fixed_cost=HEADER"], &["rent"]);
    follow(rented, BOTH, &["--fixed-cost X"], &["5"]);
    follow(rented, BOTH, &["--open N"], &["1"]);
    let unplaced = "id,up,across\np,1,2";
    follow(
        [SITES, unplaced, ""],
        BOTH,
        &["--column customers.y=HEADER --column customers.x=HEADER"],
        &["up", "across"],
    );
    let as_degrees = ["--open N", "--column customers.lat=HEADER --column customers.lon=HEADER"];
    follow(["", unplaced, ""], "--customers c", &as_degrees, &["1", "up", "across"]);
    let metres = "id,cost,lat,lon\nA,1,180000,530000";
    let as_plane =
        ["--column sites.x=lon --column sites.y=lat", "--column customers.y=HEADER --column customers.x=HEADER"];
    follow([metres, metres, ""], BOTH, &as_plane, &["lat", "lon"]);
    follow(["", metres, ""], "--customers c", &["--column customers.x=lon --column customers.y=lat"], &[]);
    follow(["id,cost,cost,x,y\nA,1,2,0,0", TOWNS, ""], BOTH, &["--column sites.fixed_cost=#3"], &[]);
    let twice = ["id,rent,rent,x,y\nA,1,2,0,0", TOWNS, ""];
    follow(twice, &format!("{BOTH} --column sites.fixed_cost=rent"), &["--column sites.fixed_cost=#2"], &[]);
    follow(["id,cost,x,y,status\nA,1,0,0,leased", TOWNS, ""], BOTH, &["--column sites.status="], &[]);
}

#[test]
fn advice_on_ids_and_numbers() {
    let repeated = [SITES, "id,x,y,key2\np,0,8,a\np,3,4,b", ""];
    follow(repeated, BOTH, &["--column customers.id=HEADER"], &["key2"]);
    follow(repeated, BOTH, &["--column customers.id="], &[]);
    follow([SITES, "id,x,y\np,0,8\n,3,4", ""], BOTH, &["--column customers.id="], &[]);
    for mark in ["--decimal sites=point", "--decimal sites=comma"] {
        follow(["id;cost;x;y\nA;1.234;0;0", TOWNS, ""], BOTH, &[mark], &[]);
    }
}

#[test]
fn advice_on_pair_tables() {
    let with = |pairs| [SITES, TOWNS, pairs];
    follow(with("from,to,km,miles\nA,p,1,2\nA,q,1,2"), ALL, &["--column distances.value=km"], &[]);
    follow(with("from,to,id,fid\nA,p,1,2\nA,q,1,2"), ALL, &["--column distances.value=HEADER"], &["fid"]);
    let unclear = with("one,two,three,km\nA,p,A,1\nA,q,B,1");
    follow(unclear, ALL, &["--column distances.site=HEADER --column distances.customer=HEADER"], &["one", "two"]);
    follow(with("from,to,km\nA,p,1\nA,q,1\nZ,p,1"), ALL, &["--skip-unknown-ids"], &[]);
    follow(with("from,to,km\nA,p,1\nA,q,1\nB,p,1\nq,B,1"), ALL, &["--symmetric"], &[]);
    let named = ["id,name,cost\nA,Mill,1", TOWNS, "site,customer,km\nMill,p,1\nMill,q,1"];
    follow(named, ALL, &["--column sites.id=name"], &[]);
    for side in ["--origins sites", "--origins customers"] {
        follow(["id,cost\nA,1\nB,1", "id\nA\nB", ",A,B\nA,0,1\nB,2,0"], ALL, &[side], &[]);
        follow(with(",p,q\nA,1,2\nB,3,4"), "--costs d", &[side, "--open N"], &["1"]);
        follow(with("1.5,2\n3,4"), ALL, &[side], &[]);
    }
    follow(with("from,to,km\nA,B,1\nB,C,1"), "--distances d --open 1 --fixed-cost 0", &["--symmetric"], &[]);
    for numbering in ["--column sites.id=#1", "--column sites.id="] {
        follow([",id,cost\n1,A,1\n0,B,1", TOWNS, ",0,1\np,4,7\nq,9,2"], ALL, &[numbering], &[]);
    }
}

#[test]
fn advice_on_layouts_sheets_and_reach() {
    for layout in ["--input-format orlib", "--input-format holmberg"] {
        follow(["2 3\n10 5\n10 6\n4 1 8\n5 2 7\n6 3 9", "", ""], "s", &[layout], &[]);
    }
    let sandbox = Sandbox::new();
    let case = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/planner/cases/shapefiles-zipped");
    sandbox.write("two.zip", fs::read(case.join("two.zip")).unwrap());
    follow_in(&sandbox, "--customers two.zip --open 1", &["--sheet customers=NAME"], &["north"]);

    sandbox.write("s", SITES);
    sandbox.write("c", TOWNS);
    sandbox.fails(1, &format!("solve {BOTH} --max-distance 1"), "--max-distance 8 would reach them all");
    sandbox.exits(0, &format!("solve {BOTH} --max-distance 8"));
}

#[test]
fn advice_on_the_encoding_of_a_layer() {
    let sandbox = Sandbox::new();
    let (start, end) =
        (r#"{"type":"Feature","properties":{"id":"K"#, r#"ln"},"geometry":{"type":"Point","coordinates":[7,51]}}"#);
    sandbox.write("c", [start.as_bytes(), b"\xf6", end.as_bytes()].concat());
    follow_in(&sandbox, "--customers c --open 1", &["--encoding NAME"], &["windows-1252"]);
}

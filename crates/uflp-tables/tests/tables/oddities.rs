//! The problem that came out is checked, whatever its headers were.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use uflp_tables::{ErrorKind, PairFile};

use crate::folder::Folder;

fn matrix(text: &str) -> Folder {
    Folder::some("", "").pairs(PairFile::Distances, text).flags("origins customers")
}

/// Eight customers and five sites on a plane, with one more column.
fn with_column(header: &str, value: impl Fn(usize, f64) -> f64) -> Folder {
    let sites = [[1.0, 2.0], [9.0, 3.0], [4.0, 8.0], [7.0, 7.0], [2.0, 5.0]];
    let row = |index: usize| {
        let [x, y] = position(index);
        let lengths = sites.map(|[east, north]: [f64; 2]| (100.0 * (x - east).hypot(y - north)).round());
        format!("c{index},{},{}\n", lengths.map(|it| it.to_string()).join(","), value(index, lengths.iter().sum()))
    };
    matrix(&format!("home,Ash,Bay,Cove,Dale,Elm,{header}\n{}", (0..8).map(row).collect::<String>()))
}

#[test]
fn a_column_of_ids_or_of_sums_is_refused_under_any_header() {
    let ids = with_column("Nummer", |row, _| row as f64 + 101.0);
    ids.fails(ErrorKind::Ambiguous, &["the column \"Nummer\" counts up by 1", "--ignore distances.Nummer"]);
    assert_eq!(ids.flags("ignore distances.Nummer").load().quietly().site_ids().len(), 5);
    with_column("Yhteensä", |_, sum| sum).fails(ErrorKind::Ambiguous, &["is the sum of the others"]);
}

#[test]
fn a_column_of_another_size_gets_a_warning() {
    with_column("Fläche", |row, _| 1e5 * (1 + row * 7 % 5) as f64).load().says("\"Fläche\" has far larger values");
    with_column("Anteil", |row, _| 0.01 * (1 + row * 7 % 5) as f64).load().says("warning").says("\"Anteil\"");
    with_column("Stufe", |_, _| 400.0).load().says("\"Stufe\" is about the same throughout");
}

#[test]
fn a_table_of_places_vouches_for_its_labels() {
    let sites = "id\nAsh\nBay\nCove\nDale\nElm\nNummer";
    let folder = with_column("Nummer", |row, _| row as f64 + 1.0).with_sites(sites);
    assert_eq!(folder.load().quietly().site_ids().len(), 6);
}

#[test]
fn margins_show_in_their_blank_corner() {
    let table =
        "dij,j=1,j=2,j=3,ki,fi\ni=1,0,6,9,40,100\ni=2,6,0,4,40,120\ni=3,9,4,0,40,90\nrj,10,20,30,,\nwj,20,40,60,,";
    matrix(table).fails(ErrorKind::Ambiguous, &["\"ki\"", "\"fi\"", "\"rj\"", "\"wj\""]);
}

#[test]
fn clean_matrices_are_never_refused_and_seldom_doubted() {
    const DRAWS: usize = 300;
    let points = |most| prop::collection::vec([0.0..100.0, 0.0..100.0], 2..most);
    let draws = (points(12), points(30), prop::collection::vec(0.0..1.0, 360), 0..5_usize);
    let (mut runner, mut doubted) = (TestRunner::deterministic(), Vec::new());
    for _ in 0..DRAWS {
        let (sites, customers, noise, kind): (Vec<[f64; 2]>, Vec<[f64; 2]>, Vec<f64>, _) =
            draws.new_tree(&mut runner).unwrap().current();
        let value = |site: usize, customer: usize| {
            let ([x, y], [east, north], noise) = (sites[site], customers[customer], noise[12 * customer + site]);
            match kind {
                0 => (x - east).hypot(y - north),
                1 => ((x - east).hypot(y - north) * (1.1 + 0.5 * noise) / 3.0).round(),
                2 => (x - east).abs().round(),
                3 => (1.0 + 9.0 * noise).floor(),
                _ => (x - 0.2 * east).hypot(y - 0.2 * north),
            }
        };
        let cells = |customer| (0..sites.len()).map(|site| format!(",{}", value(site, customer))).collect::<String>();
        let header: String = (0..sites.len()).map(|site| format!(",S{site}")).collect();
        let rows: String = (0..customers.len()).map(|customer| format!("\nC{customer}{}", cells(customer))).collect();
        let notes = matrix(&(header + &rows)).load().notes;
        doubted.extend(notes.contains("unlike the rest").then_some(notes));
    }
    assert!(doubted.len() <= DRAWS / 100, "{doubted:#?}");
}

#[test]
fn zeros_and_ones_are_taken_for_flags() {
    matrix("village,N,E\nAsh,1,0\nBay,1,1\nCob,0,1").load().says("--covers");
    let sites = Folder::sites("id,x,y,fixed\nA,0,0,1\nB,5,0,0");
    sites.load().says("--column sites.required=fixed");
    sites.column("sites.fixed_cost=fixed").load().quietly();
    Folder::sites("id,x,y,fixed\nA,0,0,1\nB,5,0,1").load().quietly();
}

/// Eight customers and five sites, with some values changed by their customer and site.
fn changed(change: impl Fn(usize, usize, f64) -> String) -> Folder {
    let sites = [[1.0, 2.0], [9.0, 3.0], [4.0, 8.0], [7.0, 7.0], [2.0, 5.0]];
    let row = |customer: usize| {
        let [x, y] = position(customer);
        let cell = |(site, [east, north]): (usize, [f64; 2])| change(customer, site, (x - east).hypot(y - north));
        format!("\nc{customer},{}", sites.into_iter().enumerate().map(cell).collect::<Vec<_>>().join(","))
    };
    matrix(&format!("home,Ash,Bay,Cove,Dale,Elm{}", (0..8).map(row).collect::<String>()))
}

fn position(customer: usize) -> [f64; 2] {
    [(customer * 5 % 11) as f64, (customer * 3 % 8) as f64 + 0.5]
}

#[test]
fn a_missing_route_or_a_remote_site_is_no_oddity() {
    let blank_corner =
        changed(|customer, site, it| if (customer, site) == (7, 4) { String::new() } else { it.to_string() });
    blank_corner.flags("blank distances.value=inf").load().quietly();
    let remote = |customer| (position(customer)[0] - 300.0).hypot(position(customer)[1] - 200.0);
    changed(|customer, site, it| if site == 4 { remote(customer) } else { it }.to_string()).load().quietly();
    let patterns: [fn(usize, usize) -> bool; 4] = [
        |customer, site| (customer, site) == (2, 1),
        |customer, site| site > 0 && (customer + site) % 3 == 0,
        |customer, site| site == 4 && customer > 1,
        |customer, site| customer > 5 && site > 2,
    ];
    for has_no_route in patterns {
        changed(|customer, site, it| if has_no_route(customer, site) { 9999.0 } else { it }.to_string())
            .load()
            .quietly();
    }
    changed(|customer, site, it| if patterns[1](customer, site) { 1e6 } else { it }.to_string()).load().quietly();
    changed(|_, site, it| if site == 4 { 9999.0 } else { it }.to_string()).load().says("\"Elm\"");
}

#[test]
fn a_line_that_is_labelled_like_the_others_is_only_doubted() {
    let counting = "home,c1,c2,c3,c4,c5,c6\nA,1,2,3,4,5,6\nB,9,4,7,3,8,2\nC,5,5,9,1,2,7\nD,4,8,2,6,3,9";
    matrix(counting).load().says("warning").says("counts up by 1");
    let summing = "home,c1,c2,c3,c4\nA,1,2,3,4\nB,2,1,5,2\nC,3,3,1,1\nD,6,6,9,7";
    matrix(summing).load().says("warning").says("is the sum of the others");
    matrix(&summing.replace('D', "Razem")).fails(ErrorKind::Ambiguous, &["is the sum of the others"]);
}

#[test]
fn marks_among_blanks_are_taken_for_covers() {
    matrix("village,N,E\nAsh,1,\nBay,1,1\nCob,,1").load().says("--covers");
}

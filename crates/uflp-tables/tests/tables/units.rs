//! Units in cells and in headers.

use uflp_tables::{ErrorKind, PairFile};

use crate::folder::Folder;

/// One site, and a customer for each cell.
fn column(header: &str, cells: &[&str]) -> Folder {
    let rows: String = cells.iter().enumerate().map(|(index, cell)| format!("\nA;c{index};{cell}")).collect();
    Folder::some("", "").pairs(PairFile::Distances, format!("site;customer;{header}{rows}"))
}

#[track_caller]
fn reads(folder: &Folder, values: &[f64], unit: &str) {
    let loaded = folder.load().quietly();
    assert_eq!((&loaded.costs()[..], loaded.tables.places.distance_unit()), (values, Some(unit)));
}

#[test]
fn one_cell_does_not_give_its_unit_to_the_others() {
    for cells in [["45", "1 h"], ["1 h", "45"], ["2 mi", "3"], ["850 ft", "3"], ["45", "2 hours"]] {
        column("value", &cells).fails(ErrorKind::Value, &["numbers that have no unit"]);
    }
    reads(&column("distance", &["0", "2 km"]), &[0.0, 2.0], "km");
    reads(&column("km", &["3", "2 km"]), &[3.0, 2.0], "km");
    reads(&column("time (s)", &["45", "100 s"]), &[45.0, 100.0], "s");
    let demands = |header: &str| Folder::customers(format!("id,x,y,{header}\np,0,8,500\nq,3,4,2 t"));
    demands("demand").fails(ErrorKind::Value, &["numbers that have no unit"]);
    demands("demand (kg)").fails(ErrorKind::Value, &["of its header"]);
    assert_eq!(demands("demand (t)").load().tables.places.demands(), [500.0, 2.0]);
}

#[test]
fn cells_do_not_contradict_their_header() {
    for (header, cell) in [("distance (m)", "1.2 km"), ("time (s)", "2 min"), ("km", "2 mi"), ("km", "0:10:00")] {
        column(header, &[cell]).fails(ErrorKind::Value, &["of its header"]);
        column(header, &["850", cell]).fails(ErrorKind::Value, &["of its header"]);
    }
    reads(&column("time_hours", &["1:30:00", "2 hrs"]), &[1.5, 2.0], "h");
}

#[test]
fn hours_stay_hours_only_as_h() {
    reads(&column("time", &["1.5h", "2 h"]), &[1.5, 2.0], "h");
    reads(&column("time", &["1.5 hrs", "2 hrs"]), &[90.0, 120.0], "min");
    reads(&column("time", &["1 min", "1 h"]), &[1.0, 60.0], "min");
    column("time", &["1 h", "1 min"]).fails(ErrorKind::Value, &["another unit"]);
}

#[test]
fn durations_follow_the_decimal_mark() {
    let seconds = || column("time", &["1.200 s", "900 s"]);
    seconds().fails(ErrorKind::Ambiguous, &["could be 1.2 or 1200"]);
    reads(&seconds().flags("decimal comma"), &[20.0, 15.0], "min");
    reads(&column("time", &["1.200 min", "0:00:07.500"]).flags("decimal comma"), &[1200.0, 0.125], "min");
    reads(&column("time", &["1.200 s", "1,5 hours"]), &[20.0, 90.0], "min");
    column("time", &["1.5 hours"]).flags("decimal comma").fails(ErrorKind::Value, &["does not fit"]);
}

#[test]
fn a_blank_stands_for_a_value_in_the_unit_of_the_table() {
    for value in ["999", "16:39:00"] {
        let folder = column("time", &["0:10:00", ""]).flags(&format!("blank distances.value={value}"));
        reads(&folder, &[10.0, 999.0], "min");
    }
    for last in ["", "5"] {
        let folder = column("time", &["10", last]).flags("blank distances.value=skip");
        folder.fails(ErrorKind::Setting, &["names no value", "--blank distances.value=inf"]);
    }
}

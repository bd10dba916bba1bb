use proptest::prelude::*;
use uflp_tables::{ErrorKind, PairFile};

use crate::folder::Folder;
use crate::properties::seeded;

fn between(site: &str, customer: &str) -> Folder {
    Folder::new(format!("id;cost;lat;lon\nA;1;{site}\n"), format!("id;demand;lat;lon\np;1;{customer}\n"))
}

const KM_PER_DEGREE: f64 = 6371.0088 * std::f64::consts::PI / 180.0;

#[test]
fn known_distances() {
    for (site, customer, degrees) in [
        ("0;179.5", "0;-179.5", 1.0),
        ("90;0", "-90;0", 180.0),
        ("89;10", "89;-170", 2.0),
        ("5;5", "5;5", 0.0),
        ("0;0", "38.5;0", 38.5),
    ] {
        let distance = between(site, customer).load().costs()[0];
        assert!((distance - degrees * KM_PER_DEGREE).abs() < 1e-10, "{site} to {customer}: {distance}");
    }
}

#[test]
fn spellings_of_degrees() {
    for cells in ["-33.5;-70.125", "-33,5;-70,125", "33.5 S;70.125° W", "S33°30';70°7'30\"W", "−33° 30′ 0″;-7.0125e1"]
    {
        assert_eq!(between(cells, "1;1").load().tables.places.sites()[0].position, Some([-70.125, -33.5]), "{cells}");
    }
}

#[test]
fn impossible_degrees_come_with_their_likely_cause() {
    between("-122.4;37.8", "1;1").fails(ErrorKind::Value, &["\"lat\"", "-122.4", "swapped"]);
    between("5712345.5;412345.5", "1;1").fails(ErrorKind::Value, &["projected", "--column sites.x="]);
    between("48.856.613;2.352.222", "1;1").fails(ErrorKind::Value, &["48.856.613"]);
    between("10;190", "1;1").fails(ErrorKind::Value, &["\"lon\"", "190"]);
    between("10 E;5", "1;1").fails(ErrorKind::Value, &["10 E"]);

    let projected = between("5000;3000", "5004;3003");
    let choices = ["sites.x=lon", "sites.y=lat", "customers.x=lon", "customers.y=lat"];
    assert_eq!(choices.into_iter().fold(projected, Folder::column).load().costs(), [5.0]);
}

#[test]
fn unlikely_positions_get_a_warning() {
    between("8.5;47.4", "47.5;8.6").load().says("seem swapped");
    between("47.4;8.5", "0;0").load().says("latitude 0 and longitude 0");
    Folder::new("id,cost,X,Y\nA,1,8.5417,47.3769\n", "id,X,Y\np,8.6,47.5\n").load().says("could be degrees");
    between("47.4;8.5", "-33.9;151.2").load().quietly();
    Folder::new("id,cost,X,Y\nA,1,6.96,50.94\n", "id,X,Y\np,13.4,52.5\n").load().says("could be degrees");
    Folder::new("id,cost,X,Y\nA,1,6.96,50.94\n", "id,X,Y\np,63.4,2.5\n").load().quietly();
}

#[test]
fn a_header_may_name_the_hemisphere() {
    let folder =
        |header: &str, rows: &str| Folder::new(format!("id,cost,{header}\nA,1,{rows}\n"), "id,lat,lon\np,1,1\n");
    for (header, cells, position) in [
        ("Lat (N),Lon (W)", "50,7", [-7.0, 50.0]),
        ("Latitude °S,Longitude West", "50,7", [-7.0, -50.0]),
        ("Lat (N),Lon (W)", "50,-7", [-7.0, 50.0]),
        ("Lat (N),Lon (W)", "50,7 E", [7.0, 50.0]),
        ("lat_s,Lon (E/W)", "50,7", [7.0, 50.0]),
    ] {
        assert_eq!(folder(header, cells).load().tables.places.sites()[0].position, Some(position), "{header}");
    }
    folder("Lat,Lon (W)", "50,7\nB,1,50,-1").fails(ErrorKind::Ambiguous, &["row 2", "row 3", "west"]);
}

#[test]
fn both_tables_need_the_same_kind() {
    Folder::customers("id,lat,lon\np,1,1\n").fails(ErrorKind::Column, &["sites.csv", "lat and lon"]);
}

#[test]
fn beside_a_pair_table_a_bad_position_only_leaves_the_map() {
    let loaded = between("47;8", ";").pairs(PairFile::Distances, "from,to,km\nA,p,3\n").load().says("left off the map");
    assert_eq!((loaded.costs(), loaded.tables.places.customers()[0].position), (vec![3.0], None));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn distances_agree_with_the_haversine_formula(
        latitude in -60.0..60.0_f64, longitude in -150.0..150.0_f64,
        north in -1.0..1.0_f64, east in -1.0..1.0_f64, reach in prop::sample::select(vec![0.01, 8.0, 30.0]),
    ) {
        let (north, east) = (north * reach, east * reach);
        let found = between(&format!("{latitude};{longitude}"), &format!("{};{}", latitude + north, longitude + east));
        let half_sine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let haversine = half_sine(north) + latitude.to_radians().cos() * (latitude + north).to_radians().cos() * half_sine(east);
        prop_assert!((found.load().costs()[0] - 2.0 * 6371.0088 * haversine.sqrt().asin()).abs() < 1e-10);
    }
}

//! Positions that contradict their system or each other.

use uflp_tables::{Coordinates, ErrorKind};

use crate::folder::Folder;
use crate::layers::{TOWN, point};
use crate::systems::prj;

const GRID: &str = "EPSG:27700";

fn london() -> String {
    point(GRID, 530_000.0, 180_000.0)
}

fn with_columns(layer: &str, columns: &str) -> String {
    layer.replace(r#""name":"A""#, &format!(r#""name":"A",{columns}"#))
}

fn site(folder: &Folder) -> [f64; 2] {
    folder.load().quietly().tables.places.sites()[0].position.unwrap().map(|value| (value * 100.0).round() / 100.0)
}

#[test]
fn columns_that_disagree_with_the_geometry_need_a_choice() {
    for (layer, taken, geometry) in [
        (london(), "the columns are read", "column sites.x=geometry; column sites.y=geometry"),
        (point("", -0.128, 51.504), "the geometry is read", "column sites.lon=geometry; column sites.lat=geometry"),
    ] {
        let stale = || Folder::some(&with_columns(&layer, r#""lat":53.4,"lon":-2.2"#), TOWN);
        stale().load().says("by up to 253.").says(taken).says("--column sites.lon=lon");
        assert_eq!(site(&stale().flags(geometry)), [-0.13, 51.5]);
        assert_eq!(site(&stale().flags("column sites.lat=lat; column sites.lon=lon")), [-2.2, 53.4]);
        assert_eq!(site(&stale().flags("column sites.lat=lat")), [-2.2, 53.4]);
        assert_eq!(site(&Folder::some(&with_columns(&layer, r#""lat":51.5,"lon":-0.13"#), TOWN)), [-0.13, 51.5]);
    }
}

#[test]
fn chosen_coordinates_never_yield_to_others() {
    Folder::some("id,lat,lon,east,north\nA,50,10,3,4", TOWN)
        .flags("column sites.x=east; column sites.y=north")
        .fails(ErrorKind::Column, &["customers.x"]);
}

#[test]
fn tables_far_apart_may_be_in_two_systems() {
    let in_feet = "id,x,y\nA,1312336,590551";
    Folder::some(in_feet, &london()).load().says("may not be in one system").says("--accept system");
    Folder::some(in_feet, &london()).flags("accept system").load().quietly();
    Folder::some(&point("", 1_738_845.0, 590_551.0), &point("", 530_000.0, 180_000.0)).load().says("one system");
    Folder::some(&point(GRID, 699_292.0, 5_709_783.0), &london()).load().says("the wrong system");
    Folder::some("id,x,y\nA,531000,181000", &london()).load().quietly();
    Folder::some(&point(GRID, 325_000.0, 668_000.0), &london()).load().quietly();
    Folder::some(&point("", 530_000.0, 180_000.0), TOWN).fails(ErrorKind::Value, &["-a_srs"]);
}

#[test]
fn metres_that_are_declared_as_degrees_reach_no_great_circle() {
    let as_plane = "column sites.x=geometry; column sites.y=geometry";
    let mislabelled = point("EPSG:4326", 530_300.0, 180_400.0);
    Folder::some(&mislabelled, &london()).fails(ErrorKind::Value, &["not a latitude", "sites.x=geometry"]);
    let loaded = Folder::some(&mislabelled, &london()).flags(as_plane).load().says("too large for degrees");
    assert_eq!((loaded.costs(), loaded.tables.places.coordinates()), (vec![500.0], Some(Coordinates::Planar)));
    assert!(Folder::some(&mislabelled, TOWN).flags(as_plane).try_load().is_err());
}

#[test]
fn degrees_that_are_declared_as_metres_are_doubted() {
    let mislabelled = point("EPSG:32630", -1.5, 52.5);
    for customers in [&point("EPSG:32630", 699_292.0, 5_709_783.0), &mislabelled, TOWN] {
        Folder::some(&mislabelled, customers).load().says("as small as degrees").says("--accept system");
    }
    Folder::some("", &point("EPSG:32630", 9e9, 9e9)).load().says("outside the part of the globe");
}

#[test]
fn the_scale_of_a_projection_is_measured_at_the_places() {
    let alone = |system: &str, y: f64| Folder::some(&point(system, 99_000.0, y), &point(system, 100_000.0, y));
    // At 60 degrees north, and near the equator.
    alone("EPSG:3857", 8_399_738.0).load().says("is 200% of").says("--accept plane");
    alone("EPSG:3857", 8_399_738.0).flags("accept plane").load().quietly();
    alone("EPSG:3857", 100_000.0).load().quietly();
    let wgs84 = r#""D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]"#;
    alone(&prj(wgs84, "Mercator", &[("Standard_Parallel_1", 60.0)]), 4_191_000.0).load().quietly();
    alone("EPSG:8857", 7_000_000.0).load().says("distorts distances");
    for system in ["EPSG:4087", "EPSG:6933"] {
        alone(system, 6_000_000.0).load().says("unknown whether it stretches").says("--accept plane");
    }
}

#[test]
fn a_prj_file_beside_a_text_file_declares_its_system() {
    let declared = |sites: &str, system: &str| {
        let folder = Folder::some(sites, TOWN);
        std::fs::write(folder.request.sites.with_extension("prj"), system).unwrap();
        folder
    };
    for (sites, system) in [
        ("id,WKT\nA,POINT (530000 180000)", GRID),
        ("id,X,Y\nA,530000,180000", GRID),
        ("id,X,Y\nA,-0.13,51.5", "EPSG:4326"),
        ("id,lon,lat\nA,-0.13,51.5", GRID),
    ] {
        assert_eq!(site(&declared(sites, system)), [-0.13, 51.5], "{sites}");
    }
    let unknown = Folder::some("", "id,X,Y\nA,530000,180000");
    std::fs::write(unknown.request.customers.with_extension("prj"), "Projection UTM\nZone 30").unwrap();
    unknown.load().says("Projection UTM Zone 30 is unknown");
    let beside_shapefile = declared("id,WKT\nA,POINT (530000 180000)", GRID);
    std::fs::write(beside_shapefile.request.sites.with_extension("shp"), "").unwrap();
    beside_shapefile.fails(ErrorKind::Value, &["projected coordinates"]);
}

#[test]
fn a_rotated_pole_is_no_latitude() {
    let rotated = r#"GEOGCRS["unnamed",BASEGEOGCRS["G",DATUM["D",ELLIPSOID["WGS 84",6378137,298.257223563]]],
        DERIVINGCONVERSION["C",METHOD["PROJ ob_tran o_proj=longlat"],PARAMETER["o_lat_p",39.25]],CS[ellipsoidal,2]]"#;
    for customers in [TOWN, &point("", 10.2, 50.3)] {
        Folder::some(&point(rotated, -11.5, 3.5), customers).fails(ErrorKind::Value, &["rotated pole", "an unnamed"]);
    }
    let km = Folder::some(&point(rotated, -11.5, 3.5), &point(rotated, -11.5, 4.5)).load().costs()[0];
    assert_eq!(km.round(), 111.0);
}

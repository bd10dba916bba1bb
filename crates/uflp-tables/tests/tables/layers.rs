//! Points in one cell, GeoJSON, and declared coordinate systems.

use uflp_tables::{Coordinates, ErrorKind};

use crate::folder::Folder;

pub(crate) const TOWN: &str = "id,lat,lon\np,50.3,10.2";

fn position(folder: &Folder) -> ([f64; 2], Coordinates) {
    let places = folder.load().tables.places;
    (places.sites()[0].position.unwrap().map(|value| (value * 1e6).round() / 1e6), places.coordinates().unwrap())
}

pub(crate) fn layer(crs: &str, geometry: &str) -> String {
    let crs = if crs.is_empty() { String::new() } else { format!(r#""crs":{{"properties":{{"name":{crs:?}}}}},"#) };
    let feature = format!(r#"{{"type":"Feature","properties":{{"name":"A"}},"geometry":{geometry}}}"#);
    format!(r#"{{"type":"FeatureCollection",{crs}"features":[{feature}]}}"#)
}

pub(crate) fn point(crs: &str, x: f64, y: f64) -> String {
    layer(crs, &format!(r#"{{"type":"Point","coordinates":[{x},{y}]}}"#))
}

#[test]
fn a_point_may_stand_in_one_cell() {
    for (header, cell) in [
        ("geometry", "POINT (10.5 50.25)"),
        ("the_geom", "SRID=4326;Point Z (10.5 50.25 3)"),
        ("ewkt", "SRID=4326;POINT(10.5 50.25 3)"),
        ("ewkt", "srid=4326;POINTM(10.5 50.25 3)"),
        ("ewkt", "MULTIPOINT(10 50 3 4,11 50.5 3 4)"),
        ("geometry", "c(10.5, 50.25)"),
        ("lat_lon", "c(50.25, 10.5)"),
        ("Location", "1 Mill Road\n(50.25, 10.5)"),
        ("Lat/Long", "50.25,10.5"),
        ("lon_lat", "[10.5, 50.25]"),
        ("Geo Point", "50,25; 10,5"),
        ("GPS", "50°15'N 10°30'E"),
        ("anything", "50.250 10.500"),
    ] {
        let folder = Folder::some(&format!("name,{header}\nA,\"{cell}\""), TOWN);
        assert_eq!(position(&folder), ([10.5, 50.25], Coordinates::Geographic), "{cell}");
    }
    Folder::some("name,hours\nA,\"(9, 17)\"", TOWN).fails(ErrorKind::Column, &["found no lat and lon"]);
}

#[test]
fn r_writes_its_points_without_quotes() {
    for sites in [
        "\"id\",\"geometry\",\"fixed_cost\"\n\"A\",c(10.5, 50.25),7",
        "\"\",\"id\",\"fixed_cost\",\"geometry\"\n\"1\",\"A\",7,c(10.5, 50.25)",
        "\"id\",\"lon\",\"lat\",\"geometry\",\"fixed_cost\"\n\"A\",10.5,50.25,c(10.5, 50.25),7",
    ] {
        let folder = Folder::some(sites, TOWN);
        assert_eq!((position(&folder).0, folder.load().fixed_costs()), ([10.5, 50.25], &[7.0][..]), "{sites}");
    }
}

#[test]
fn a_shape_stands_at_its_centroid() {
    for (shape, centroid) in [
        // An L, whose centroid is not the mean of its corners.
        ("POLYGON ((0 0, 4 0, 4 1, 1 1, 1 3, 0 3, 0 0))", [1.5, 1.0]),
        ("POLYGON ((0 0, 0 4, 4 4, 4 0, 0 0), (0 0, 0 4, 2 4, 2 0, 0 0))", [3.0, 2.0]),
        (
            "MULTIPOLYGON (((179 0, 180 0, 180 2, 179 2, 179 0)), ((-180 0, -177 0, -177 2, -180 2, -180 0)))",
            [-179.0, 1.0],
        ),
        ("LINESTRING (0 0, 1 0, 4 0)", [2.0, 0.0]),
    ] {
        let folder = Folder::some(&format!("name,WKT\nA,\"{shape}\""), TOWN);
        assert_eq!(position(&folder).0, centroid);
        folder.load().says("stands at its centroid");
    }
}

#[test]
fn metres_are_never_taken_for_degrees() {
    let small_metres = point("urn:ogc:def:crs:EPSG::27700", 30.0, 40.0);
    let loaded = Folder::some(&small_metres, "id,x,y\np,0,0").load().quietly();
    assert_eq!((loaded.costs(), loaded.tables.places.distance_unit()), (vec![50.0], Some("m")));
    assert_eq!(loaded.tables.places.reference_system(), Some("EPSG:27700"));
    let named = Folder::some(&small_metres, TOWN).column("sites.lat=geometry").column("sites.lon=geometry");
    named.fails(ErrorKind::Column, &["not degrees"]);

    let undeclared = point("", 530_000.0, 180_000.0);
    assert_eq!(position(&Folder::some(&undeclared, &undeclared)).1, Coordinates::Planar);
    Folder::some(&undeclared, TOWN).fails(ErrorKind::Value, &["projected"]);
    let mercator = point("EPSG:3857", 1e6, 6e6);
    Folder::some(&mercator, &mercator).load().says("distorts distances");
}

#[test]
fn degrees_are_never_taken_for_metres() {
    let far = "id,x,y\np,530000,180000";
    for sites in [point("", 10.1, 50.2), point("EPSG:4269", 10.1, 50.2), "id,WKT\nA,POINT (10.1 50.2)".to_owned()] {
        Folder::some(&sites, far).fails(ErrorKind::Value, &["degrees", "projected"]);
    }
    let beside_layer = Folder::some(&point("", 10.1, 50.2), "id,X,Y\np,10.2,50.3");
    assert_eq!(beside_layer.load().costs(), Folder::some(&point("", 10.1, 50.2), TOWN).load().costs());
}

#[test]
fn a_feature_without_a_geometry_is_left_out_with_a_warning() {
    let beside_one = |properties: &str, geometry: &str| {
        let feature =
            format!(r#"}},{{"type":"Feature","properties":{{"name":"B"{properties}}},"geometry":{geometry}}}]}}"#);
        Folder::some(&point("", 1.0, 2.0).replace("}}]}", &format!("}}{feature}")), TOWN)
    };
    let empty = ["[]", "null", "[null,null]"].map(|it| format!(r#"{{"type":"Point","coordinates":{it}}}"#));
    for geometry in empty.iter().map(String::as_str).chain(["null", r#"{"type":"Polygon","coordinates":[[]]}"#]) {
        assert_eq!(beside_one("", geometry).load().says("without a geometry").says("\"B\"").site_ids(), ["A"]);
    }
    assert_eq!(
        Folder::some("id,WKT\nA,POINT (1 2)\nB,POINT EMPTY", TOWN).load().says("without a geometry").site_ids(),
        ["A"]
    );
    beside_one(r#","status":"required""#, "null").fails(ErrorKind::Value, &["\"B\"", "expected a point"]);
    beside_one("", r#"{"type":"Point","coordinates":[1]}"#).fails(ErrorKind::Value, &["\"B\"", "damaged"]);
    Folder::some(&point("", 1.0, 2.0)[..60], TOWN).fails(ErrorKind::File, &["GeoJSON", "line 1"]);
}

#[test]
fn geojson_may_be_a_sequence() {
    let geometry = r#"{"type":"Point","coordinates":[10.5,50.25]}"#;
    let feature = format!(r#"{{"type":"Feature","geometry":{geometry}}}"#);
    for sequence in [format!("\x1e{feature}\n"), format!("{feature}\r\n"), format!("\x1e{geometry}\n")] {
        let folder = Folder::some(&sequence.repeat(2), TOWN);
        assert_eq!((position(&folder).0, folder.load().site_ids().len()), ([10.5, 50.25], 2));
    }
}

#[test]
fn a_header_states_the_order_of_a_pair_in_any_of_its_words() {
    for header in ["site_lon_lat", "Coordinates (lng lat)", "SiteLonLat"] {
        assert_eq!(position(&Folder::some(&format!("name,{header}\nA,\"(10.5, 50.25)\""), TOWN)).0, [10.5, 50.25]);
    }
    let plane = Folder::some("", "id,xy\nA,\"(0.5, 0.5)\"\nB,\"(3.5, 4.5)\"");
    assert_eq!(plane.load().costs(), [0.0, 5.0, 5.0, 0.0]);
    Folder::some("name,coordinates\nA,\"[10.5, 50.25]\"", TOWN).load().says("head the column lon_lat");
}

#[test]
fn degrees_may_be_declared_in_many_ways() {
    let coded = point("?", 10.5, 50.25).replace(r#""name":"?""#, r#""code":"4326""#);
    let named = ["WGS 84", "+proj=longlat +datum=WGS84", "GEOGCS [WGS 84]"].map(|name| point(name, 10.5, 50.25));
    for sites in named.into_iter().chain([coded, "id,geom\nA,SRID=0;POINT (10.5 50.25)".to_owned()]) {
        assert_eq!(position(&Folder::some(&sites, TOWN)), ([10.5, 50.25], Coordinates::Geographic), "{sites}");
    }
    Folder::some("", &point("Mine grid", 10.5, 50.25)).load().says("is taken for a plane");
}

#[test]
fn a_table_of_points_may_lack_its_header() {
    for rows in ["A,POINT (0 0)\nB,POINT (3 4)", "A,\"(50.123, 10.123)\"\nB,\"(50.223, 10.123)\""] {
        assert_eq!(Folder::some("", rows).load().says("as the first place").customer_ids(), ["A", "B"]);
    }
}

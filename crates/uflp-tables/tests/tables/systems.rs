//! Coordinate systems and reprojection. The expected positions are those of PROJ.

use uflp_core::Metric;
use uflp_tables::{Coordinates, ErrorKind, Frame, PairFile};

use crate::folder::Folder;
use crate::layers::{TOWN, layer, point};

const AIRY: &str = r#"SPHEROID["Airy_1830",6377563.396,299.3249646]"#;

/// As Esri writes it.
pub(crate) fn prj(datum: &str, method: &str, parameters: &[(&str, f64)]) -> String {
    let parameters: String =
        parameters.iter().map(|(name, value)| format!(r#"PARAMETER["{name}",{value}],"#)).collect();
    let globe = format!(r#"GEOGCS["G",DATUM[{datum}],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#);
    format!(r#"PROJCS["{method}",{globe},PROJECTION["{method}"],{parameters}UNIT["Meter",1.0]]"#)
}

fn british_grid(datum: &str) -> String {
    let parameters = [
        ("False_Easting", 400_000.0),
        ("False_Northing", -100_000.0),
        ("Central_Meridian", -2.0),
        ("Scale_Factor", 0.999_601_271_7),
        ("Latitude_Of_Origin", 49.0),
    ];
    prj(datum, "Transverse_Mercator", &parameters)
}

fn site_position(folder: &Folder) -> [f64; 2] {
    folder.load().tables.places.sites()[0].position.unwrap()
}

#[test]
fn a_layer_beside_degrees_is_reprojected_with_its_datum() {
    let esri = british_grid(&format!(r#""D_OSGB_1936",{AIRY}"#));
    let own_shift =
        british_grid(&format!(r#""Ours",{AIRY},TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]"#));
    let lambert_93 = r#"PROJCRS["L93",BASEGEOGCRS["RGF93",DATUM["Reseau Geodesique Francais 1993 v1",
        ELLIPSOID["GRS 1980",6378137,298.257222101]]],CONVERSION["L93",METHOD["Lambert Conic Conformal (2SP)"],
        PARAMETER["Latitude of false origin",46.5],PARAMETER["Longitude of false origin",3],
        PARAMETER["Latitude of 1st standard parallel",49],PARAMETER["Latitude of 2nd standard parallel",44],
        PARAMETER["Easting at false origin",700,LENGTHUNIT["kilometre",1000]],
        PARAMETER["Northing at false origin",6600000,LENGTHUNIT["metre",1]]],
        CS[Cartesian,2],AXIS["x",east,LENGTHUNIT["metre",1]],AXIS["y",north,LENGTHUNIT["metre",1]]]"#;
    for (system, [x, y], degrees) in [
        ("EPSG:27700", [530_000.0, 180_000.0], [-0.1283539, 51.5039908]),
        ("urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701", [530_000.0, 180_000.0], [-0.1283539, 51.5039908]),
        (&esri, [530_000.0, 180_000.0], [-0.1283539, 51.5039908]),
        (&own_shift, [530_000.0, 180_000.0], [-0.1283539, 51.5039908]),
        (lambert_93, [650_000.0, 6_860_000.0], [2.3187906, 48.8381101]),
        // In feet, from Paris, from Ferro, counting west and south, on an old datum, and in grads.
        ("EPSG:2263", [990_000.0, 210_000.0], [-73.9792495, 40.7430762]),
        ("EPSG:27572", [610_000.0, 2_430_000.0], [2.4727371, 48.8682444]),
        ("EPSG:31283", [3000.0, 5_340_000.0], [16.3724906, 48.1984035]),
        ("EPSG:2053", [95_000.0, 2_900_000.0], [28.0494802, -26.2059528]),
        ("EPSG:26714", [600_000.0, 4_000_000.0], [-97.8888534, 36.1414358]),
        ("EPSG:4807", [1.5, 52.5], [3.6865809, 47.2499517]),
    ] {
        let folder = Folder::some(&point(system, x, y), TOWN);
        let metres = 1000.0 * Metric::Sphere.distance(site_position(&folder), degrees);
        assert!(metres < if system == "EPSG:26714" { 10.0 } else { 0.1 }, "{metres} m in {system}");
        assert_eq!(folder.load().says("sites are reprojected").tables.places.distance_unit(), Some("km"));
    }
}

#[test]
fn of_two_projections_that_of_the_customers_holds() {
    let folder = Folder::some(&point("EPSG:27700", 530_000.0, 180_000.0), &point("EPSG:32630", 699292.68, 5709783.21));
    let loaded = folder.load().quietly().says("to within about 2 m");
    assert!(loaded.costs()[0] < 0.1);
    assert_eq!(loaded.tables.places.reference_system(), Some("EPSG:32630"));

    // The same projection on two datums.
    let apart = Folder::some(&point("EPSG:26714", 6e5, 4e6), &point("EPSG:26914", 6e5, 4e6)).load().costs()[0];
    assert!((195.0..215.0).contains(&apart), "{apart}");
    let tokyo = Folder::some(&point("EPSG:4301", 139.7, 35.7), &point("", 139.7, 35.7)).load().costs()[0];
    assert!((0.45..0.47).contains(&tokyo), "{tokyo}");
}

#[test]
fn two_spellings_of_one_system_move_nothing() {
    let world = |method| prj(r#""D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]"#, method, &[]);
    for (one, other, [x, y]) in [
        (british_grid(&format!(r#""D_OSGB_1936",{AIRY}"#)), "EPSG:27700".to_owned(), [530_000.1, 180_000.1]),
        (british_grid(&format!(r#""D_unknown",{AIRY}"#)), "EPSG:27700".to_owned(), [530_000.1, 180_000.1]),
        ("EPSG:25832".to_owned(), "EPSG:32632".to_owned(), [500_100.1, 5_500_000.1]),
        ("EPSG:4269".to_owned(), "EPSG:4326".to_owned(), [-100.1, 40.1]),
        (world("Robinson"), world("Robinson").replace("\"G\"", "\"WGS 84\""), [1e6, 1e6]),
    ] {
        let folder = Folder::some(&point(&one, x, y), &point(&other, x + 1.0, y)).flags("accept plane");
        let places = folder.load().quietly().tables.places;
        assert_eq!([places.sites()[0].position, places.customers()[0].position], [Some([x, y]), Some([x + 1.0, y])]);
    }
    Folder::some(&point(&world("Robinson"), 1e6, 1e6), &point(&world("Mollweide"), 1e6, 1e6))
        .fails(ErrorKind::Value, &["Robinson", "not implemented", "ogr2ogr"]);
}

#[test]
fn what_cannot_be_reprojected_is_refused() {
    let nameless = british_grid(&format!(r#""D_unknown",{AIRY}"#));
    for (system, x, words) in
        [(&*nameless, 530_000.0, "no known shift"), ("ESRI:102003", 1e6, "unknown"), ("EPSG:32630", 9e9, "\"A\"")]
    {
        let folder =
            Folder::some(&point(system, x, 180_000.0), &point("EPSG:25830", 7e5, 57e5).replace("\"A\"", "\"p\""));
        folder.fails(ErrorKind::Value, &["cannot be reprojected", words]);
        let loaded = folder.pairs(PairFile::Distances, "from,to,km\nA,p,3\n").load().says("positions are not used");
        assert_eq!((loaded.costs(), loaded.tables.places.coordinates()), (vec![3.0], None));
    }
    let mixed = "id,geom\nA,SRID=27700;POINT (530000 180000)\nB,SRID=32630;POINT (700000 5700000)";
    Folder::some("", mixed).fails(ErrorKind::Value, &["row 3", "SRID=32630"]);
    let sequence = point("EPSG:27700", 1.0, 2.0) + &point("EPSG:32630", 1.0, 2.0);
    Folder::some("", &sequence).fails(ErrorKind::File, &["EPSG:27700", "EPSG:32630"]);
}

#[test]
fn degrees_are_degrees_under_any_code() {
    let kind = |system: &str| Folder::some("", &point(system, 10.5, 50.25)).load().tables.places.coordinates();
    let spelt_out =
        r#"GEOGRAPHICCRS["New",DATUM["New",ELLIPSOID["GRS 1980",6378137,298.257222101]],CS[ellipsoidal,2]]"#;
    for system in ["EPSG:9057", "EPSG:9755", "EPSG:4979", "EPSG:9518", "EPSG:4326+5773", spelt_out] {
        assert_eq!(kind(system), Some(Coordinates::Geographic), "{system}");
        Folder::some(&point(system, 10.5, 50.25), TOWN).load().quietly();
    }
    assert_eq!(kind("ESRI:104199"), Some(Coordinates::Geographic));
    Folder::some("", &point("ESRI:104199", 10.5, 50.25)).load().says("read as degrees");
    Folder::some("", &point("ESRI:102003", 1e6, 1e6)).load().says("taken for a plane");
}

#[test]
fn a_projected_layer_with_columns_of_degrees_has_two_units() {
    let file =
        point("EPSG:27700", 530_000.0, 180_000.0).replace(r#""name":"A""#, r#""name":"A","lat":51.5,"lon":-0.1"#);
    let loaded = Folder::some("", &file).load().says("could be in m").says("--column customers.x=geometry");
    assert_eq!(loaded.tables.places.distance_unit(), Some("km"));
    for (choices, unit) in [(["x=geometry", "y=geometry"], "m"), (["lat=lat", "lon=lon"], "km")] {
        let folder =
            choices.iter().fold(Folder::some("", &file), |folder, it| folder.column(&format!("customers.{it}")));
        let loaded = folder.load();
        assert_eq!((loaded.tables.places.distance_unit(), loaded.notes.contains("could be in")), (Some(unit), false));
    }

    let mut frame = Frame::new("towns", ["id", "lat", "lon", "geometry"]);
    frame.rows.push(vec!["A".into(), 51.5.into(), (-0.1).into(), "POINT (530000 180000)".into()]);
    (frame.geometry, frame.crs) = (Some(3), Some("EPSG:27700".to_owned()));
    let folder =
        Folder::some("", "").with(|request| (request.customers, request.frames) = ("towns".into(), vec![frame]));
    let loaded = folder.column("customers.x=#4").column("customers.y=#4").load().says("could be in km");
    assert_eq!(loaded.tables.places.distance_unit(), Some("m"));
}

#[test]
fn an_outline_follows_the_places() {
    let line = layer("EPSG:27700", r#"{"type":"LineString","coordinates":[[530000,180000],[531000,180000]]}"#);
    let (outline, places) = (Folder::some("", &line), Folder::some("", TOWN).load().tables.places);
    let lines = places.read_boundary(&outline.request.customers).unwrap();
    assert!(Metric::Sphere.distance(lines[0][0], [-0.1283539, 51.5039908]) < 1e-4);
    assert_eq!(uflp_tables::read_boundary(&outline.request.customers).unwrap()[0][0], [530_000.0, 180_000.0]);
}

//! Shapefiles and GeoPackages, as programs really write them.

use std::path::Path;

use rusqlite::Connection;
use uflp_tables::{Coordinates, ErrorKind, PairFile};

use crate::folder::Folder;
use crate::workbooks::zipped;

type Ring<'a> = &'a [[f64; 2]];

fn numbers(points: Ring<'_>) -> Vec<u8> {
    points.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn counts(counts: &[usize]) -> Vec<u8> {
    counts.iter().flat_map(|&count| (count as u32).to_le_bytes()).collect()
}

fn shp_point(x: f64, y: f64) -> Vec<u8> {
    [counts(&[1]), numbers(&[[x, y]])].concat()
}

fn shp_polygon(rings: &[Ring<'_>]) -> Vec<u8> {
    let starts: Vec<usize> = (0..rings.len()).map(|ring| rings[..ring].concat().len()).collect();
    let points = rings.concat();
    [counts(&[5]), vec![0; 32], counts(&[rings.len(), points.len()]), counts(&starts), numbers(&points)].concat()
}

/// A table of a column `name` and of blank ones, all 250 bytes wide. A name that starts with a star is deleted.
fn dbf(names: &[&[u8]], blank_columns: u8, language: u8) -> Vec<u8> {
    let fields = 1 + usize::from(blank_columns);
    let mut bytes = [counts(&[3, names.len(), (33 + 32 * fields) | (1 + 250 * fields) << 16]), vec![0; 20]].concat();
    bytes[29] = language;
    for field in 0..=blank_columns {
        let name = if field == 0 { "name".to_owned() } else { format!("note{field}") };
        bytes.extend([format!("{name:\0<11}C").as_bytes(), &[0, 0, 0, 0, 250], &[0; 15]].concat());
    }
    bytes.push(b'\r');
    for name in names {
        let start = bytes.len();
        bytes.extend(if name.starts_with(b"*") { name.to_vec() } else { [b" ", *name].concat() });
        bytes.resize(start + 1 + 250 * fields, b' ');
    }
    bytes
}

/// Customers in a zipped shapefile. The records are stored backwards with gaps, as editing in place can leave them.
fn shapefile(records: &[Vec<u8>], dbf: Vec<u8>, cpg: impl Into<Vec<u8>>) -> Folder {
    let words = |bytes: usize| (bytes as u32 / 2).to_be_bytes();
    let header = [&[0, 0, 0x27, 0x0a][..], &[0; 96]].concat();
    let (mut shp, mut entries) = (header.clone(), Vec::new());
    for record in records.iter().rev() {
        entries.push([words(shp.len()), words(record.len())].concat());
        shp.extend([&[0; 4][..], &words(record.len()), record, &[7; 6]].concat());
    }
    entries.push(header);
    entries.reverse();
    customers(zipped(&[("a.shp", shp), ("a.shx", entries.concat()), ("a.dbf", dbf), ("a.cpg", cpg.into())]))
}

fn customers(file: Vec<u8>) -> Folder {
    let folder = Folder::some("", "?");
    std::fs::write(&folder.request.customers, file).unwrap();
    folder
}

fn positions(folder: &Folder) -> Vec<[f64; 2]> {
    let rounded = |position: [f64; 2]| position.map(|value| (value * 100.0).round() / 100.0);
    folder.load().tables.places.customers().iter().map(|place| rounded(place.position.unwrap())).collect()
}

#[test]
fn rings_may_run_either_way() {
    let square: Ring<'_> = &[[0.0, 0.0], [0.0, 4.0], [4.0, 4.0], [4.0, 0.0], [0.0, 0.0]];
    let hole: Ring<'_> = &[[1.0, 1.0], [2.0, 1.0], [2.0, 3.0], [1.0, 3.0], [1.0, 1.0]];
    let island: Ring<'_> = &[[6.0, 1.0], [8.0, 1.0], [8.0, 3.0], [6.0, 3.0], [6.0, 1.0]];
    let [back_square, back_hole] = [square, hole].map(|ring| ring.iter().rev().copied().collect::<Vec<_>>());
    let shapes =
        [&[&back_square[..]][..], &[square, hole], &[&back_square, &back_hole], &[hole, square], &[square, island]];
    let folder = shapefile(&shapes.map(shp_polygon), dbf(&[b"A", b"B", b"C", b"D", b"E"], 0, 0), "");
    assert_eq!(positions(&folder), [[2.0, 2.0], [2.07, 2.0], [2.07, 2.0], [2.07, 2.0], [3.0, 2.0]]);
}

#[test]
fn deleted_and_empty_records_are_counted() {
    let records = [shp_point(1.0, 2.0), shp_point(3.0, 4.0), counts(&[0]), shp_point(f64::MIN, f64::MIN)];
    let folder = shapefile(&records, dbf(&[b"*Gone", b"B", b"C", b"D"], 0, 0), "");
    assert_eq!(positions(&folder), [[3.0, 4.0]]);
    folder.load().says("1 record marked as deleted").says("without a geometry").says("1 more");
    shapefile(&[counts(&[1]), shp_point(1.0, 2.0), shp_point(1.0, 2.0)], dbf(&[b"A", b"B", b"C"], 0, 0), "")
        .fails(ErrorKind::Value, &["\"A\"", "damaged"]);
    shapefile(&records, dbf(&[b"A"], 0, 0), "").fails(ErrorKind::File, &["4 shapes and 1 rows"]);
}

#[test]
fn text_is_in_the_declared_code_page() {
    for (bytes, language, cpg, name) in [
        (&b"\xc9\xcf\xba\xa3"[..], 0, "CP936", "上海"),
        (b"\xc9\xcf\xba\xa3", 77, "", "上海"),
        (b"\xd2\xe2\xe5\xf0\xfc", 201, "", "Тверь"),
        (b"\xd2\xe2\xe5\xf0\xfc", 87, "ANSI 1251\r\n", "Тверь"),
        (b"\xd2\xe2\xe5\xf0\xfc", 201, "System", "Тверь"),
        (b"K\x94ln", 0, "OEM 850", "Köln"),
        (b"\xa3\xf3d\xbc", 0, "ISO 88592", "Łódź"),
        ("Köln".as_bytes(), 77, "", "Köln"),
        (b"K\xf6ln", 87, "", "Köln"),
        // The .cpg file is wrong.
        (b"K\xf6ln", 0, "UTF-8", "Köln"),
        ("Köln".as_bytes(), 0, "1252", "Köln"),
    ] {
        let loaded = shapefile(&[shp_point(1.0, 2.0)], dbf(&[bytes], 0, language), cpg).load();
        assert_eq!(loaded.customer_ids(), [name], "{language} {cpg}");
    }
    // Notepad and PowerShell save the side files with a byte-order mark, or in UTF-16.
    for cpg in [&b"\xef\xbb\xbf1251"[..], b"\xff\xfe1\x002\x005\x001\x00"] {
        let loaded = shapefile(&[shp_point(1.0, 2.0)], dbf(&[b"\xd2\xe2\xe5\xf0\xfc"], 0, 0), cpg).load();
        assert_eq!(loaded.customer_ids(), ["Тверь"]);
    }
}

#[test]
fn padding_is_no_bomb() {
    let names: Vec<String> = (0..680).map(|number| format!("N{number}")).collect();
    let table = dbf(&names.iter().map(String::as_bytes).collect::<Vec<_>>(), 200, 0);
    let points = vec![shp_point(1.0, 2.0); names.len()];
    assert!(table.len() > 32 << 20);
    assert_eq!(positions(&shapefile(&points, table.clone(), "")).len(), names.len());
    let filled = table.into_iter().enumerate().map(|(at, byte)| if at > 7000 { b'a' } else { byte });
    shapefile(&points, filled.collect(), "").fails(ErrorKind::TooLarge, &["unpacks"]);
}

/// A geometry's blob as SQL, from its well-known binary after the byte order.
fn blob(parts: &[Vec<u8>]) -> String {
    format!("x'475000010000000001{}'", parts.concat().iter().map(|byte| format!("{byte:02x}")).collect::<String>())
}

/// A GeoPackage with a layer `towns` in the given system, a table `roads`, and QGIS's styles.
fn geopackage(path: &Path, system: i32) -> Connection {
    std::fs::remove_file(path).unwrap();
    let database = Connection::open(path).unwrap();
    let with_height = blob(&[counts(&[1001]), numbers(&[[3.0, 4.0]]), vec![0; 8]]);
    let half_circle = [counts(&[8, 3]), numbers(&[[-1.0, 0.0], [0.0, 1.0], [1.0, 0.0]])].concat();
    let half_disc = blob(&[counts(&[10, 1]), vec![1], half_circle]);
    let statements = format!(
        "PRAGMA journal_mode = WAL;
         CREATE TABLE gpkg_contents (table_name, data_type);
         CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
         CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
         INSERT INTO gpkg_contents VALUES ('towns', 'features'), ('roads', 'attributes'), ('layer_styles', 'attributes');
         INSERT INTO gpkg_geometry_columns VALUES ('towns', 'geom', {system});
         INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', 27700, 'undefined');
         CREATE TABLE towns (fid INTEGER PRIMARY KEY, geom GEOMETRY, name TEXT, demand REAL, photo BLOB);
         INSERT INTO towns VALUES (1, {with_height}, 'A', 1.5, x'00'), (2, {half_disc}, 'B', 2, NULL);
         CREATE TABLE roads (fid INTEGER PRIMARY KEY, origin TEXT, destination TEXT, km REAL);
         INSERT INTO roads VALUES (1, 'A', 'B', 8), (2, 'B', 'A', 8);"
    );
    database.execute_batch(&statements).unwrap();
    database
}

#[test]
fn a_geopackage_has_layers_and_tables() {
    let folder = customers(Vec::new());
    let path = folder.request.customers.clone();
    drop(geopackage(&path, 7));
    let files = || std::fs::read_dir(path.parent().unwrap()).unwrap().count();
    let before = files();
    assert_eq!(positions(&folder), [[3.0, 4.0], [0.0, 0.42]]);
    assert_eq!(folder.load().tables.places.reference_system(), Some("EPSG:27700"));
    assert_eq!(uflp_tables::read_boundary(&path).unwrap().len(), 1);
    assert_eq!(files(), before);
    let folder = folder.with(|request| request.pairs = Some(PairFile::Distances(path.clone())));
    assert_eq!(folder.load().costs(), [0.0, 12.0, 16.0, 0.0]);
    folder.with(|request| request.sheets.push("customers=shops".parse().unwrap())).fails(ErrorKind::File, &["towns"]);
}

#[test]
fn a_geopackage_that_is_open_in_a_gis_has_its_latest_edits() {
    let folder = customers(Vec::new());
    let database = geopackage(&folder.request.customers, 0);
    database.execute_batch("PRAGMA wal_checkpoint(TRUNCATE); UPDATE towns SET name = 'New' WHERE fid = 2").unwrap();
    let loaded = folder.load();
    assert_eq!(
        (loaded.customer_ids(), loaded.tables.places.coordinates()),
        (vec!["A", "New"], Some(Coordinates::Geographic))
    );
}

#[test]
fn a_faulty_geopackage_is_refused() {
    let endless = "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up) SELECT n FROM up";
    for (change, words) in [
        ("DROP TABLE gpkg_contents", "another kind of SQLite database"),
        ("DELETE FROM gpkg_contents", "no layer"),
        ("DELETE FROM gpkg_spatial_ref_sys", "lacks the coordinate system"),
        ("DROP TABLE roads", "\"roads\""),
        (&format!("DROP TABLE roads; CREATE VIEW roads AS {endless}"), "far more than the file holds"),
        (&format!("DROP TABLE roads; CREATE VIEW roads AS {endless} WHERE n < 0"), "far more than the file holds"),
    ] {
        let folder = customers(Vec::new());
        geopackage(&folder.request.customers, 7).execute_batch(change).unwrap();
        let layer = if change.contains("roads") { "customers=roads" } else { "customers=towns" };
        let folder = folder.with(|request| request.sheets.push(layer.parse().unwrap()));
        folder.fails(ErrorKind::File, &["GeoPackage", words]);
    }
    let folder = customers(Vec::new());
    drop(geopackage(&folder.request.customers, 7));
    customers(std::fs::read(&folder.request.customers).unwrap()[..10_000].to_vec())
        .fails(ErrorKind::File, &["cut short"]);
}

#[test]
fn a_layer_that_cannot_be_read_leaves_the_others_readable() {
    let folder = customers(Vec::new());
    let view = "DROP TABLE roads; CREATE VIEW roads AS SELECT ST_MinX(geom) FROM towns";
    geopackage(&folder.request.customers, 0).execute_batch(view).unwrap();
    assert_eq!(folder.load().says("ST_MinX").says("--sheet customers=NAME").customer_ids(), ["A", "B"]);
    let folder = folder.with(|request| request.sheets.push("customers=towns".parse().unwrap()));
    assert!(!folder.load().notes.contains("ST_MinX"));
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (file, format) in [
        (b"<?xml version='1.0'?>\n<kml>".to_vec(), "KML"),
        (b"<ogr:FeatureCollection xmlns:gml='http://www.opengis.net/gml/3.2'>".to_vec(), "GML"),
        (b"!table\n!version 300".to_vec(), "MapInfo"),
        (br#"{"geometryType": "esriGeometryPoint", "features": []}"#.to_vec(), "Esri JSON"),
        (zipped(&[("doc.kml", b"<kml>".to_vec())]), "KMZ"),
        (zipped(&[("a.gpkg", b"SQLite".to_vec())]), "holds a GeoPackage"),
    ] {
        customers(file).fails(ErrorKind::File, &[format]);
    }
    let folder = Folder::some("", "?").with(|request| _ = request.customers.set_extension("gdb"));
    std::fs::create_dir(&folder.request.customers).unwrap();
    folder.fails(ErrorKind::File, &["geodatabase", "ogr2ogr"]);
}

#[test]
fn geojson_may_have_numbers_as_text_but_no_nan_or_comment() {
    let feature = |point: &str| {
        format!(r#"{{"type":"Feature","properties":{{"id":"p"}},"geometry":{{"type":"Point","coordinates":{point}}}}}"#)
    };
    assert_eq!(positions(&customers(feature(r#"["7.5", "51"]"#).into())), [[7.5, 51.0]]);
    customers(feature("[NaN, NaN]").into()).fails(ErrorKind::File, &["line 1", "null in place of NaN"]);
    let commented = Folder::some("", "id").with(|request| {
        request.customers.set_extension("geojson");
        std::fs::write(&request.customers, format!("// towns\n{}", feature("[7, 51]"))).unwrap();
    });
    commented.fails(ErrorKind::File, &["as GeoJSON", "no comments"]);
}

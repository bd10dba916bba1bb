//! GIS files, as places and as an outline. An input is a GeoPackage, GeoJSON, or the `.shp`, `.dbf`, `.shx`, `.prj` and
//! `.cpg` files of a shapefile with `<PART>` between them.
#![no_main]

#[allow(dead_code, reason = "binary files have form feeds of their own")]
mod loading;

use uflp_tables::Request;

const SEPARATOR: &[u8] = b"<PART>";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("places.shp");
    let mut rest = bytes;
    for ending in ["shp", "dbf", "shx", "prj", "cpg"] {
        let end = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        std::fs::write(path.with_extension(ending), &rest[..end.unwrap_or(rest.len())]).unwrap();
        let Some(end) = end else { break };
        rest = &rest[end + SEPARATOR.len()..];
    }
    let mut request = Request::new("", &path);
    request.fixed_cost_is_optional = true;
    loading::load(&request);
    match uflp_tables::read_boundary(&path) {
        Ok(lines) => assert!(lines.iter().flatten().flatten().all(|value| value.is_finite())),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});

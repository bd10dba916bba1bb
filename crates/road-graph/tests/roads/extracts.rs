//! Reading extracts. The PBF files are `street.osm` as osmium writes it, by default and without dense nodes or compression.

use std::io::{Cursor, Write};

use road_graph::{Error, Extract, Measure, Profile, Travel, Watch, is_extract};

const XML: &str = include_str!("street.osm");
const PBF: &[u8] = include_bytes!("street.osm.pbf");
const PLAIN_PBF: &[u8] = include_bytes!("street-plain.osm.pbf");
/// A hundredth of a degree at the equator.
const BLOCK_KM: f64 = 1.111_95;

fn read(bytes: &[u8], travel: Travel, measure: Measure) -> Result<Extract, Error> {
    Extract::read(Cursor::new(bytes), &Profile::new(travel, measure), &Watch::default())
}

/// Between two longitudes on the equator.
fn route(bytes: &[u8], travel: Travel, measure: Measure, ends: [f64; 2]) -> f64 {
    let network = read(bytes, travel, measure).unwrap().network;
    let [origin, destination] = ends.map(|longitude| [longitude, 0.0]);
    let joined = network.join(&[origin], &[destination], 1.0, &Watch::default()).unwrap();
    joined.graph.table(&[joined.approaches[0].node], &[joined.approaches[1].node], &Watch::default()).unwrap()[0]
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_gives_the_same_roads() {
    for bytes in [XML.as_bytes(), PBF, PLAIN_PBF, &gzipped(XML)] {
        assert!(is_extract(bytes).unwrap());
        let extract = read(bytes, Travel::Car, Measure::Length).unwrap();
        assert_eq!((extract.ways, extract.incomplete_ways, extract.barriers), (4, 1, 1));
        let blocks = |travel, ends| (route(bytes, travel, Measure::Length, ends) / BLOCK_KM * 1e3).round() / 1e3;
        // The bollard sends a car around, and the way with a missing node is no short cut.
        assert_eq!([blocks(Travel::Car, [0.0, 0.02]), blocks(Travel::Bike, [0.0, 0.02])], [4.0, 2.0]);
        assert_eq!(blocks(Travel::Car, [0.0, 0.13]), 15.0);
        assert!((route(bytes, Travel::Walk, Measure::Time, [0.02, 0.12]) - 65.0).abs() < 1e-5);
    }
    assert!(!is_extract(&b"from,to,length\n<osm ,b,1"[..]).unwrap());
}

#[test]
fn a_barrier_heeds_its_own_tags() {
    for (tags, passes) in [
        ("gate", [true, true, true]),
        ("gate access=private", [false, false, false]),
        ("gate locked=yes foot=yes", [false, false, true]),
        ("bollard access=yes", [false, true, true]),
        ("bollard motor_vehicle=destination", [true, true, true]),
        ("bollard vehicle=dismount", [false, true, true]),
        ("stile", [false, false, true]),
        ("wall", [false, false, false]),
    ] {
        let text =
            XML.replace("bollard", &tags.replace('=', "\"|v=\"").replace(' ', "\"/><tag k=\"").replace('|', " "));
        for (&travel, passes) in Travel::ALL.iter().zip(passes) {
            let barriers = read(text.as_bytes(), travel, Measure::Length).unwrap().barriers;
            assert_eq!(barriers, usize::from(!passes), "{tags} {travel:?}");
        }
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused_unless_it_has_every_way() {
    for bytes in [XML.trim_end().as_bytes(), PBF, PLAIN_PBF, &gzipped(XML)] {
        let read = (0..bytes.len()).filter_map(|length| read(&bytes[..length], Travel::Car, Measure::Length).ok());
        // PBF has no mark for its end, so it can lose its last block, which holds the relation.
        let ways: Vec<usize> = read.map(|extract| extract.ways).collect();
        assert_eq!(ways, if bytes[0] == 0 { vec![4] } else { vec![] });
    }
}

#[test]
fn no_changed_byte_of_a_packed_file_changes_the_roads_unnoticed() {
    let length = |bytes: &[u8]| read(bytes, Travel::Car, Measure::Length).map(|extract| extract.network.length());
    let right = length(PBF).unwrap();
    for (index, bit) in (0..PBF.len()).flat_map(|index| (0..8).map(move |bit| (index, bit))) {
        let mut bytes = PBF.to_vec();
        bytes[index] ^= 1 << bit;
        assert_eq!(length(&bytes).unwrap_or(right), right, "byte {index}");
    }
}

#[test]
fn an_answer_that_overpass_broke_off_is_refused() {
    let text = XML.replace("</osm>", "<remark> runtime error: Query timed out </remark></osm>");
    assert!(matches!(read(text.as_bytes(), Travel::Car, Measure::Length), Err(Error::Damaged(_))));
}

#[test]
fn a_point_without_an_id_and_an_endless_element_are_refused() {
    let with =
        |text: &str| read(XML.replace("</osm>", &format!("{text}</osm>")).as_bytes(), Travel::Car, Measure::Length);
    assert!(matches!(with("<way><nd/></way>"), Err(Error::Damaged(_))));
    assert!(with("<relation><member><nd lat='0' lon='0'/></member></relation>").is_ok());
    let tag = format!("<tag k='note' v='{}'/>", "x".repeat(1 << 20));
    assert!(matches!(with(&format!("<way>{}</way>", tag.repeat(17))), Err(Error::TooLarge(_))));
    assert!(matches!(with(&("<a>".repeat(40) + &"</a>".repeat(40))), Err(Error::Damaged(_))));
}

//! OpenStreetMap extracts, as PBF or XML, and files of speeds. An input is refused, or gives roads on which every place
//! is at 0 from itself and no route is negative.
#![no_main]

use std::io::Cursor;

use road_graph::{Extract, Measure, Profile, Travel, Watch};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let watch = Watch::default().with_threads(Some(1));
    let profile = Profile::new(Travel::ALL[bytes.len() % 3], Measure::Time);
    let _ = profile.clone().with_speeds(&String::from_utf8_lossy(bytes));
    let Ok(Extract { network, .. }) = Extract::read(Cursor::new(bytes), &profile, &watch) else { return };
    let places: Vec<[f64; 2]> = (0..8).map(|place| [0.02 * f64::from(place), -0.001]).collect();
    assert!(network.sketch(&places, 50).minor.iter().map(Vec::len).sum::<usize>() <= 50);
    let joined = network.join(&places, &places, profile.off_road_pace(), &watch).unwrap();
    let nodes: Vec<u32> = joined.approaches.iter().map(|approach| approach.node).collect();
    let (origins, destinations) = nodes.split_at(places.len());
    let table = joined.graph.table(origins, destinations, &watch).unwrap();
    assert!(table.iter().all(|&minutes| minutes >= 0.0) && table.iter().step_by(9).all(|&minutes| minutes == 0.0));
});

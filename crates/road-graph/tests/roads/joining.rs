//! Places on a network of lines.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use road_graph::{Joined, Lines, Network, Passage, Surface, Watch};

const CLOSED: f64 = f64::INFINITY;

fn network(surface: Surface, drawn: &[(&[[f64; 2]], Passage)]) -> Network {
    let (mut positions, mut lines) = (Vec::new(), Lines::default());
    for (line, passage) in drawn {
        let mut vertex = |point: &[f64; 2]| {
            positions.iter().position(|other| other == point).unwrap_or_else(|| {
                positions.push(*point);
                positions.len() - 1
            }) as u32
        };
        lines.add(&line.iter().map(&mut vertex).collect::<Vec<_>>(), *passage);
    }
    Network::new(surface, &positions, &lines).unwrap()
}

fn street() -> Passage {
    Passage::new([1.0; 2])
}

/// Also gives the table, with a row for each destination.
fn join_trips(network: &Network, origins: &[[f64; 2]], destinations: &[[f64; 2]]) -> (Joined, Vec<f64>) {
    let joined = network.join(origins, destinations, 1.0, &Watch::default()).unwrap();
    let nodes: Vec<u32> = joined.approaches.iter().map(|approach| approach.node).collect();
    let (origins, destinations) = nodes.split_at(origins.len());
    let values = joined.graph.table(origins, destinations, &Watch::default()).unwrap();
    (joined, values)
}

/// From the first place to each, with the approaches of the destinations alone.
fn join(network: &Network, places: &[[f64; 2]]) -> (Joined, Vec<f64>) {
    let (mut joined, values) = join_trips(network, &places[..1], places);
    joined.approaches.remove(0);
    (joined, values)
}

const KM: Surface = Surface::Plane(Some(1.0));
const BLOCK: &[[f64; 2]] = &[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]];

#[test]
fn a_place_joins_between_junctions_and_its_way_there_counts() {
    let places = [[1.0, -0.25], [3.0, 0.5], [0.5, -0.125], [1.0, -0.25], [1.0, 0.25]];
    assert_eq!(join(&network(KM, &[(BLOCK, street())]), &places).1, [0.0, 2.75, 0.875, 0.0, 0.5]);
    let one_way = network(KM, &[(BLOCK, Passage::new([2.0, CLOSED]))]);
    assert_eq!(join(&one_way, &places).1, [0.0, 4.75, 31.375, 0.0, 0.5]);
}

#[test]
fn a_place_at_a_junction_of_one_way_roads_may_take_any_of_them() {
    let other: &[_] = &[[0.0, 0.0], [-4.0, 0.0], [-4.0, -4.0], [0.0, -4.0], [0.0, 0.0]];
    let eight = network(KM, &[(BLOCK, Passage::new([1.0, CLOSED])), (other, Passage::new([1.0, CLOSED]))]);
    assert_eq!(join(&eight, &[[0.0, 0.0], [1.0, 0.0], [-1.0, 0.0]]).1, [0.0, 1.0, 1.0]);
}

#[test]
fn a_street_that_is_drawn_once_for_each_direction_is_one_street() {
    let one_way = Passage::new([1.0, CLOSED]);
    let twice = network(KM, &[(&BLOCK[..2], one_way), (&[BLOCK[1], BLOCK[0]], one_way)]);
    assert_eq!(join(&twice, &[[2.0, 0.0], [1.0, 0.0], [3.0, 0.0]]).1, [0.0, 1.0, 1.0]);
}

#[test]
fn lines_that_cross_without_a_shared_vertex_do_not_meet() {
    let bridge = network(KM, &[(&[[-1.0, 0.0], [1.0, 0.0]], street()), (&[[0.0, -1.0], [0.0, 1.0]], street())]);
    assert_eq!(join(&bridge, &[[-1.0, 0.0], [0.0, 1.0]]).1, [0.0, CLOSED]);
}

#[test]
fn scraps_are_avoided_and_a_large_island_is_not() {
    let roads = network(
        KM,
        &[
            (&[[0.0, 0.0], [500.0, 0.0], [1000.0, 0.0]], street()),
            (&[[10.0, 1.0], [11.0, 1.0]], street()),
            (&[[500.0, 0.0], [500.0, 3.0]], Passage::new([CLOSED, 1.0])),
            (&[[0.0, 50.0], [25.0, 50.0]], street()),
        ],
    );
    let (joined, values) = join(&roads, &[[0.0, 0.0], [10.0, 1.0], [500.0, 2.0], [5.0, 49.0]]);
    assert_eq!(values, [0.0, 11.0, 502.0, CLOSED]);
    assert_eq!(Vec::from_iter(joined.approaches.iter().map(|it| it.avoids_scrap)), [false, true, true, false]);
    assert_eq!(joined.cut_off_share, 1.0 / 1029.0);
}

#[test]
fn a_one_way_spur_is_kept_by_the_places_whose_trips_it_serves() {
    let (main, spur): (&[_], &[_]) = (&[[0.0, 0.0], [90.0, 0.0]], &[[90.0, 0.0], [90.0, 1.0], [5.0, 1.0]]);
    let (depot, on_spur, further_up) = ([0.0, 0.0], [5.0, 1.0], [6.0, 1.0]);
    let roads = |paces| network(KM, &[(main, street()), (spur, Passage::new(paces))]);
    // The place that is both is at 0 from itself, and no way from the one road to the other.
    let (joined, inward) = join_trips(&roads([1.0, CLOSED]), &[depot, on_spur], &[depot, on_spur, further_up]);
    assert_eq!(inward, [0.0, 6.0, 176.0, 0.0, 175.0, 171.0]);
    assert_eq!(Vec::from_iter(joined.approaches.iter().map(|it| it.avoids_scrap)), [false, true, false, false, false]);
    let (_, outward) = join_trips(&roads([CLOSED, 1.0]), &[depot, on_spur, further_up], &[depot, on_spur]);
    assert_eq!(outward, [0.0, 176.0, 175.0, 6.0, 0.0, 171.0]);
}

#[test]
fn a_network_of_one_way_roads_without_a_cycle_is_usable() {
    let river = network(KM, &[(&[[0.0, 0.0], [9.0, 0.0]], Passage::new([1.0, CLOSED]))]);
    assert_eq!(join(&river, &[[2.0, 0.0], [5.0, 0.0], [1.0, 0.0]]).1, [0.0, 3.0, CLOSED]);
}

#[test]
fn a_motorway_takes_only_the_places_on_it() {
    let mut motorway = street();
    motorway.has_frontage = false;
    let roads = network(KM, &[(&BLOCK[..2], street()), (&BLOCK[1..], motorway)]);
    assert_eq!(join(&roads, &[[0.0, 0.0], [4.0, 3.0], [3.5, 3.0]]).1, [0.0, 7.0, 6.5]);
}

#[test]
fn the_date_line_cuts_nothing() {
    let roads = network(Surface::Globe, &[(&[[179.9, 0.0], [-179.9, 0.0], [-179.8, 0.0]], street())]);
    let (joined, values) = join(&roads, &[[179.95, 0.0], [-179.95, 0.0], [-179.0, 0.0]]);
    assert!((values[1] - 11.1195).abs() < 1e-3, "{values:?}");
    assert_eq!(Vec::from_iter(joined.approaches.iter().map(|it| it.is_outside)), [false, false, true]);
}

#[test]
fn the_nearest_point_is_that_of_a_plain_scan() {
    let random = &mut Random::seed_from_u64(1);
    let mut walk = vec![[0.0_f64; 2]];
    (0..3000).for_each(|step| walk.push(walk[step].map(|value| value + random.random_range(-1.0..1.0))));
    let lines: Vec<_> = (0..3000).step_by(20).map(|start| (&walk[start..=start + 20], street())).collect();
    let places: Vec<_> = (0..300).map(|_| [(); 2].map(|()| random.random_range(-40.0..40.0))).collect();
    for (approach, [x, y]) in join(&network(KM, &lines), &places).0.approaches.iter().zip(places) {
        let to_segment = |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| {
            let share = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / (x1 - x0).hypot(y1 - y0).powi(2);
            (x0 + share.clamp(0.0, 1.0) * (x1 - x0) - x).hypot(y0 + share.clamp(0.0, 1.0) * (y1 - y0) - y)
        };
        assert!((approach.length - walk.array_windows().map(to_segment).fold(CLOSED, f64::min)).abs() < 1e-9);
    }
}

#[test]
fn a_sketch_keeps_bends_and_main_roads_within_its_points() {
    let mut main_road = street();
    main_road.is_major = true;
    let bent: &[_] = &[[0.0, 0.0], [0.0, 1.0], [0.0, 2.0], [1.0, 2.0]];
    let far: &[_] = &[[90.0, 0.0], [99.0, 0.0]];
    let roads = network(KM, &[(BLOCK, street()), (bent, main_road), (far, main_road)]);
    let sketch = |most| roads.sketch(&[[0.0, 0.0], [4.0, 4.0]], most);
    assert_eq!((sketch(8).major, sketch(8).minor), (vec![vec![bent[0], bent[2], bent[3]]], vec![BLOCK.to_vec()]));
    assert_eq!((sketch(7).major.len(), sketch(7).minor.len()), (1, 0));
}

//! Tables, bounded searches and hubs against a plain Dijkstra.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use road_graph::{Error, Graph, Link, Watch};

/// In hundredths, which the graphs of these tests have whole numbers of.
fn dijkstra(nodes: usize, links: &[Link], origin: u32) -> Vec<f64> {
    let mut arcs = vec![Vec::new(); nodes];
    for link in links {
        for (from, to, value) in [(link.from, link.to, link.forward), (link.to, link.from, link.backward)] {
            arcs[from as usize].extend(value.is_finite().then_some((to, (100.0 * value).round() as u64)));
        }
    }
    let (mut values, mut queue) = (vec![f64::INFINITY; nodes], BinaryHeap::from([Reverse((0, origin))]));
    while let Some(Reverse((value, node))) = queue.pop() {
        if values[node as usize].is_infinite() {
            values[node as usize] = value as f64 / 100.0;
            queue.extend(arcs[node as usize].iter().map(|&(next, arc)| Reverse((value + arc, next))));
        }
    }
    values
}

/// A grid with gaps, and with some links between any nodes. It has ties, zeros, loops and parallel links.
fn random_links(random: &mut Random) -> (usize, Vec<Link>) {
    let side = random.random_range(1..24_u32);
    let (nodes, most) = (side * side, [2, 5, 1000][random.random_range(0..3)]);
    let (kept, one_way) = (random.random_range(0.5..1.0), [0.0, 0.0, 0.2, 0.9][random.random_range(0..4)]);
    let mut ends: Vec<_> =
        (0..nodes).flat_map(|node| [(node, (node + 1) % nodes), (node, (node + side) % nodes)]).collect();
    ends.retain(|_| random.random_bool(kept));
    let others = random.random_range(0..side);
    ends.extend((0..others).map(|_| (random.random_range(0..nodes), random.random_range(0..nodes))));
    let link = |(from, to)| {
        let [value, other] = [(); 2].map(|()| f64::from(random.random_range(0..most)) / 100.0);
        match (random.random_bool(one_way), random.random_range(0..3)) {
            (false, _) => Link::two_way(from, to, value),
            (true, 0) => Link::one_way(from, to, value),
            (true, 1) => Link::one_way(to, from, value),
            (true, _) => Link { from, to, forward: value, backward: other },
        }
    };
    (nodes as usize, ends.into_iter().map(link).collect())
}

#[test]
fn every_method_equals_a_plain_dijkstra_to_the_last_bit() {
    let (mut bounded, mut through_hubs) = (0, 0);
    for seed in 0..300 {
        let random = &mut Random::seed_from_u64(seed);
        let (nodes, links) = random_links(random);
        let [origins, destinations] = [(); 2].map(|()| {
            let count = [1, 5, 40, 300][random.random_range(0..4)];
            Vec::from_iter((0..count).map(|_| random.random_range(0..nodes as u32)))
        });
        let from_origins: Vec<_> = origins.iter().map(|&origin| dijkstra(nodes, &links, origin)).collect();
        let row = |&destination: &u32| Vec::from_iter(from_origins.iter().map(|values| values[destination as usize]));
        let expected: Vec<Vec<f64>> = destinations.iter().map(row).collect();
        let (graph, watch) =
            (Graph::new(nodes, links).unwrap(), Watch::default().with_threads(Some(1 + seed as usize % 3)));

        assert_eq!(graph.table(&origins, &destinations, &watch).unwrap(), expected.concat(), "seed {seed}");

        let connections = graph.connections(&origins, &destinations, &watch).unwrap();
        let routes = |values: &mut dyn Iterator<Item = f64>| values.filter(|value| value.is_finite()).count();
        let of_origins = (0..origins.len()).map(|origin| routes(&mut expected.iter().map(|row| row[origin])));
        assert!(of_origins.eq(connections.of_origins), "seed {seed}");
        assert!(expected.iter().map(|row| routes(&mut row.iter().copied())).eq(connections.of_destinations));

        let limit = expected[0][0].min(3.0);
        if let Some(lists) = graph.within(&origins, &destinations, limit, usize::MAX, &watch).unwrap() {
            bounded += 1;
            for (list, row) in lists.iter().zip(&expected) {
                assert!(list.eq(row.iter().copied().enumerate().filter(|&(_, value)| value <= limit)), "seed {seed}");
            }
        }

        let hubs = graph.hubs(&origins, &destinations, origins.len() * random.random_range(0..nodes), &watch).unwrap();
        through_hubs += usize::from(!hubs.rows.is_empty());
        for ((exits, direct), expected) in hubs.exits.iter().zip(hubs.direct.iter()).zip(&expected) {
            let mut row = vec![f64::INFINITY; origins.len()];
            direct.for_each(|(origin, value)| row[origin] = value);
            for (hub, onward) in exits {
                let to_hub = &hubs.rows[hub * origins.len()..];
                row.iter_mut().zip(to_hub).for_each(|(least, value)| *least = least.min(value + onward));
            }
            assert!(row.iter().map(|value| value / hubs.scale).eq(expected.iter().copied()), "seed {seed}");
        }
    }
    assert!(bounded > 200 && through_hubs > 100, "{bounded} and {through_hubs}");
}

#[test]
fn a_huge_value_costs_the_others_no_digits() {
    let links = vec![Link::one_way(0, 1, 1.0 / 3.0), Link::one_way(1, 2, 1e90)];
    let table = Graph::new(3, links).unwrap().table(&[0], &[1, 2], &Watch::default()).unwrap();
    assert_eq!(table, [1.0 / 3.0, 1e90]);
}

#[test]
fn a_star_of_many_nodes_is_searched_as_it_is() {
    let graph = Graph::new(50_001, (1..=50_000).map(|leaf| Link::two_way(0, leaf, f64::from(leaf))).collect()).unwrap();
    let leaves: Vec<u32> = (1..=20).collect();
    assert_eq!(graph.table(&leaves, &leaves, &Watch::default()).unwrap()[..3], [0.0, 3.0, 4.0]);
}

#[test]
fn too_many_pairs_within_a_limit_give_none() {
    let graph = Graph::new(3, vec![Link::two_way(0, 1, 1.0), Link::two_way(1, 2, 1.0)]).unwrap();
    let within = |most| graph.within(&[0, 1, 2], &[0, 1, 2], 1.0, most, &Watch::default()).unwrap();
    assert!(within(7).is_some() && within(6).is_none());
}

#[test]
fn wrong_links_are_refused_and_a_raised_flag_stops_the_work() {
    for link in [Link::one_way(0, 2, 1.0), Link::one_way(0, 1, -1.0), Link::two_way(0, 1, f64::NAN)] {
        assert!(matches!(Graph::new(2, vec![link]), Err(Error::Unusable(_))));
    }
    let watch = Watch::default().cancel_on(Arc::new(AtomicBool::new(true)));
    assert!(matches!(Graph::new(1, Vec::new()).unwrap().table(&[0], &[0], &watch), Err(Error::Interrupted)));
}

//! Which nodes lead to which, whatever the routes' values.

use crate::error::Result;
use crate::{Graph, Lists, Watch};

const NONE: u32 = u32::MAX;

/// How many pairs of origins and destinations have a route.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connections {
    /// For each origin, the number of destinations that it leads to.
    pub of_origins: Vec<usize>,
    /// For each destination, the number of origins that lead to it.
    pub of_destinations: Vec<usize>,
}

impl Graph {
    /// Counts the pairs with a route, without finding any.
    pub fn connections(&self, origins: &[u32], destinations: &[u32], watch: &Watch) -> Result<Connections> {
        const STEP: &str = "checking the connections";
        watch.report(STEP, 0, 1)?;
        let components = strong_components(&Lists::gathered(self.nodes, self.arcs()));
        let component = |node: u32| components[node as usize];
        let between = self.arcs().map(|(from, to, value)| (component(from), component(to), value));
        let between = Lists::gathered(self.nodes, between.filter(|(from, to, _)| from != to));
        let [at_origins, at_destinations] = [origins, destinations].map(|nodes| {
            let mut counts = vec![0; self.nodes];
            nodes.iter().for_each(|&node| counts[component(node) as usize] += 1);
            counts
        });

        let (mut leaving, mut arriving) = (vec![0; self.nodes], vec![0; self.nodes]);
        let (mut last_visitor, mut waiting) = (vec![NONE; self.nodes], Vec::new());
        for start in (0..self.nodes).filter(|&start| at_origins[start] > 0) {
            watch.report(STEP, start, self.nodes)?;
            waiting.push(start as u32);
            while let Some(next) = waiting.pop() {
                if std::mem::replace(&mut last_visitor[next as usize], start as u32) != start as u32 {
                    leaving[start] += at_destinations[next as usize];
                    arriving[next as usize] += at_origins[start];
                    waiting.extend(between.of(next).map(|(onward, _)| onward));
                }
            }
        }
        let of = |nodes: &[u32], counts: &[usize]| nodes.iter().map(|&node| counts[component(node) as usize]).collect();
        Ok(Connections { of_origins: of(origins, &leaving), of_destinations: of(destinations, &arriving) })
    }

    /// A position on a plane for each node, such that nodes with few links between them are near each other. Its two
    /// coordinates are differences between the numbers of links to far corners of the part that holds `start`.
    pub fn layout(&self, start: u32) -> Vec<[f64; 2]> {
        let neighbours = self.neighbours();
        let hops_from = |corner: u32| {
            let (mut hops, mut order, mut next) = (vec![0; self.nodes], vec![corner], 0);
            hops[corner as usize] = 1_u32;
            while let Some(&node) = order.get(next) {
                for (neighbour, _) in neighbours.of(node) {
                    if hops[neighbour as usize] == 0 {
                        hops[neighbour as usize] = hops[node as usize] + 1;
                        order.push(neighbour);
                    }
                }
                next += 1;
            }
            hops
        };
        let farthest = |hops: &dyn Fn(usize) -> u32| (0..self.nodes).max_by_key(|&node| hops(node)).unwrap_or(0) as u32;
        let opposite = |hops: &[u32]| hops_from(farthest(&|node| hops[node]));
        let west = opposite(&hops_from(start));
        let east = opposite(&west);
        let south = hops_from(farthest(&|node| west[node].min(east[node])));
        let north = opposite(&south);
        let difference = |one: u32, other: u32| f64::from(one) - f64::from(other);
        (0..self.nodes).map(|node| [difference(west[node], east[node]), difference(south[node], north[node])]).collect()
    }
}

/// For each node, one node of its strongly connected component, by Kosaraju's algorithm.
pub(crate) fn strong_components(arcs: &Lists) -> Vec<u32> {
    let (mut is_seen, mut finished, mut path) = (vec![false; arcs.len()], Vec::new(), Vec::new());
    for root in 0..arcs.len() as u32 {
        if !std::mem::replace(&mut is_seen[root as usize], true) {
            path.push((root, arcs.of(root)));
        }
        while let Some((node, onward)) = path.last_mut() {
            match onward.find(|&(next, _)| !is_seen[next as usize]) {
                Some((next, _)) => {
                    is_seen[next as usize] = true;
                    path.push((next, arcs.of(next)));
                }
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let (backward, mut components, mut waiting) = (arcs.transposed(arcs.len()), vec![NONE; arcs.len()], Vec::new());
    for &root in finished.iter().rev() {
        waiting.push(root);
        while let Some(node) = waiting.pop() {
            if components[node as usize] == NONE {
                components[node as usize] = root;
                waiting.extend(backward.of(node).map(|(next, _)| next));
            }
        }
    }
    components
}

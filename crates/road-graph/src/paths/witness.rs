//! The shortcuts that must replace a node: one for each pair of its neighbours that has no witness, which is another
//! path between them that is as short.
//!
//! Witnesses are sought only among the neighbours and their neighbours, by a few passes of Bellman and Ford's algorithm
//! from all neighbours at once. That needs no queue and vectorises, which makes it many times as quick as a Dijkstra from
//! each. A witness that it misses adds a needless shortcut, and loses no path.

use super::contraction::Edge;
use super::parameters::{NODE_WORK, RELAXING_WORK, WITNESS_PASSES};
use crate::Link;

const WIDTH: usize = 4;
const NONE: u32 = u32::MAX;

type Block = [f64; WIDTH];

pub(super) struct Witnesses {
    /// The neighbours, and then their neighbours.
    nearby: Vec<u32>,
    /// Each node's index in `nearby`, or `NONE`.
    slots: Vec<u32>,
    /// For each nearby node, a row of blocks with the best known path to it from each neighbour.
    paths: Vec<Block>,
    pub(super) shortcuts: Vec<Link>,
    pub(super) work: usize,
}

impl Witnesses {
    pub(super) fn new(nodes: usize) -> Self {
        Self { nearby: Vec::new(), slots: vec![NONE; nodes], paths: Vec::new(), shortcuts: Vec::new(), work: 0 }
    }

    /// Fills `shortcuts` for `node`.
    pub(super) fn find_shortcuts(&mut self, edges: &[Vec<Edge>], node: u32) {
        let around = &edges[node as usize][..];
        let blocks = around.len().div_ceil(WIDTH);
        self.work += NODE_WORK;
        // One shortcut in place of two links is always worth having.
        let is_searched = around.len() > 2;
        if is_searched {
            self.search(edges, node, blocks);
        }
        let paths = self.paths.as_flattened();
        let needed = |from: usize, to: usize| {
            let through = around[from].inward + around[to].outward;
            if is_searched && paths[to * blocks * WIDTH + from] <= through { f64::INFINITY } else { through }
        };
        self.shortcuts.clear();
        for from in 0..around.len() {
            for to in from + 1..around.len() {
                let (forward, backward) = (needed(from, to), needed(to, from));
                if forward.is_finite() || backward.is_finite() {
                    self.shortcuts.push(Link { from: around[from].node, to: around[to].node, forward, backward });
                }
            }
        }
    }

    /// Fills `paths` with paths that do not pass `node`.
    fn search(&mut self, edges: &[Vec<Edge>], node: u32, blocks: usize) {
        let around = &edges[node as usize];
        self.nearby.drain(..).for_each(|nearby| self.slots[nearby as usize] = NONE);
        self.paths.clear();
        around.iter().enumerate().for_each(|(lane, neighbour)| self.record(neighbour.node, lane, 0.0, blocks));
        for (lane, neighbour) in around.iter().enumerate() {
            for edge in edges[neighbour.node as usize].iter().filter(|edge| edge.node != node) {
                self.record(edge.node, lane, edge.outward, blocks);
            }
        }
        (0..around.len()).for_each(|slot| self.relax(edges, slot, blocks));
        for _ in 1..WITNESS_PASSES {
            (0..self.nearby.len()).rev().for_each(|slot| self.relax(edges, slot, blocks));
        }
    }

    fn record(&mut self, node: u32, lane: usize, value: f64, blocks: usize) {
        let slot = &mut self.slots[node as usize];
        if *slot == NONE {
            *slot = self.nearby.len() as u32;
            self.nearby.push(node);
            self.paths.resize(self.nearby.len() * blocks, [f64::INFINITY; WIDTH]);
        }
        self.paths[*slot as usize * blocks + lane / WIDTH][lane % WIDTH] = value;
    }

    /// Shortens the paths to one nearby node by those to the others.
    fn relax(&mut self, edges: &[Vec<Edge>], slot: usize, blocks: usize) {
        let around = &edges[self.nearby[slot] as usize];
        self.work += RELAXING_WORK * around.len() * (1 + blocks);
        let (before, rest) = self.paths.split_at_mut(slot * blocks);
        let (own, after) = rest.split_at_mut(blocks);
        for edge in around {
            let other = match self.slots[edge.node as usize] {
                NONE => continue,
                other if (other as usize) < slot => &before[other as usize * blocks..],
                other => &after[(other as usize - slot - 1) * blocks..],
            };
            for (own, other) in own.iter_mut().zip(other) {
                for (own, other) in own.iter_mut().zip(other) {
                    *own = if other + edge.inward < *own { other + edge.inward } else { *own };
                }
            }
        }
    }
}

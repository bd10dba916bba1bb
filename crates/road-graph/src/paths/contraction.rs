//! Building a contraction hierarchy.
//!
//! Each round takes out nodes that are not neighbours and that need few shortcuts, in the order in which they lie in
//! memory. Dead ends and chains go first. The rounds get dearer as the graph gets denser, so they stop once one costs
//! more than it saves the searches to come. The nodes that are left are the core.

use super::Lists;
use super::hierarchy::Hierarchy;
use super::parameters::{
    ARC_WORK, FEW_SEARCHES, LEVEL_SCORE, MAX_NEIGHBOURS, MAX_NEIGHBOURS_BESIDE, NODE_WORK, ROUND_SHARE,
};
use super::witness::Witnesses;
use crate::error::Result;
use crate::{Graph, Link, Watch};

const STEP: &str = "preparing the roads";
/// Progress is reported after so many nodes.
const REPORT_EVERY: usize = 1024;
/// Contraction ends after so many rounds in a row that did not pay.
const PATIENCE: usize = 3;

/// The arcs between a node and one neighbour. One that does not exist is infinite.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub node: u32,
    pub outward: f64,
    pub inward: f64,
}

/// What the hierarchy is for.
#[derive(Clone, Copy)]
pub(super) struct Purpose {
    /// How many searches will cross the whole core.
    pub searches: usize,
    /// Contraction goes on while the core has more nodes than this, whether or not that pays.
    pub largest_core: usize,
}

#[derive(Clone, Copy)]
struct Standing {
    /// The arcs that contracting the node would add for each that it removes, when that was last worked out.
    growth: f32,
    /// The longest chain of contracted nodes below it.
    level: u16,
    /// The last round in which a neighbour was contracted.
    disturbed_in: u16,
}

impl Standing {
    fn score(self) -> f32 {
        self.growth + LEVEL_SCORE * f32::from(self.level)
    }
}

struct Contraction {
    /// The edges of a contracted node are those that it had then, all of which lead upward.
    edges: Vec<Vec<Edge>>,
    standings: Vec<Standing>,
    core: Vec<u32>,
    contracted: Vec<u32>,
    witnesses: Witnesses,
    tries_all: bool,
}

impl Hierarchy {
    /// `is_reversed` turns every link around.
    pub(super) fn new(graph: &Graph, is_reversed: bool, purpose: Purpose, watch: &Watch) -> Result<Self> {
        watch.report(STEP, 0, 1)?;
        let numbers = breadth_first_numbers(graph);
        let mut contraction = Contraction::new(graph, &numbers, is_reversed);
        let (mut search_work, mut idle_rounds) = (contraction.search_work(), 0);
        for round in 1..=u16::MAX {
            let size = contraction.core.len();
            let is_too_large = size > purpose.largest_core;
            if size == 0 || !is_too_large && (purpose.searches <= FEW_SEARCHES || idle_rounds >= PATIENCE) {
                break;
            }
            let has_tried_any = contraction.run_round(round, watch)?;
            let before = std::mem::replace(&mut search_work, contraction.search_work());
            let (saved, spent) = (before.saturating_sub(search_work), std::mem::take(&mut contraction.witnesses.work));
            idle_rounds = if saved.saturating_mul(purpose.searches) > spent { 0 } else { idle_rounds + 1 };
            tracing::trace!(round, core = contraction.core.len(), search_work, spent, "contracted");
            // The nodes that may not be contracted can fill a round's share, so the next round tries all.
            if !has_tried_any && std::mem::replace(&mut contraction.tries_all, true) {
                break;
            }
        }
        tracing::debug!(nodes = graph.nodes, core = contraction.core.len(), "contracted the roads");
        Ok(contraction.finish(numbers))
    }
}

/// A number for each node, such that neighbours lie near each other in memory.
fn breadth_first_numbers(graph: &Graph) -> Vec<u32> {
    let neighbours = graph.neighbours();
    let (mut numbers, mut order) = (vec![u32::MAX; graph.nodes], Vec::with_capacity(graph.nodes));
    let mut visit = |node: u32, order: &mut Vec<u32>| {
        if numbers[node as usize] == u32::MAX {
            numbers[node as usize] = order.len() as u32;
            order.push(node);
        }
    };
    let mut next = 0;
    for root in 0..graph.nodes as u32 {
        visit(root, &mut order);
        while let Some(&node) = order.get(next) {
            neighbours.of(node).for_each(|(neighbour, _)| visit(neighbour, &mut order));
            next += 1;
        }
    }
    numbers
}

impl Contraction {
    fn new(graph: &Graph, numbers: &[u32], is_reversed: bool) -> Self {
        let links =
            graph.links.iter().filter(|link| link.from != link.to && link.forward.min(link.backward).is_finite());
        let ends = |link: &Link| {
            let [from, to] = [link.from, link.to].map(|node| numbers[node as usize]);
            if is_reversed { [to, from] } else { [from, to] }
        };
        let mut degrees = vec![0_u32; graph.nodes];
        links.clone().flat_map(ends).for_each(|node| degrees[node as usize] += 1);
        let mut edges: Vec<Vec<Edge>> = degrees.iter().map(|&degree| Vec::with_capacity(degree as usize)).collect();
        for link in links {
            let [from, to] = ends(link);
            edges[from as usize].push(Edge { node: to, outward: link.forward, inward: link.backward });
            edges[to as usize].push(Edge { node: from, outward: link.backward, inward: link.forward });
        }
        for around in &mut edges {
            around.sort_unstable_by_key(|edge| edge.node);
            around.dedup_by(|next, kept| {
                let is_parallel = next.node == kept.node;
                if is_parallel {
                    kept.shorten(*next);
                }
                is_parallel
            });
        }
        // Without witnesses, d neighbours need d (d - 1) / 2 shortcuts.
        let standing = |around: &Vec<Edge>| Standing {
            growth: around.len().saturating_sub(1) as f32 / 2.0,
            level: 0,
            disturbed_in: 0,
        };
        Self {
            standings: edges.iter().map(standing).collect(),
            edges,
            core: (0..graph.nodes as u32).collect(),
            contracted: Vec::new(),
            tries_all: false,
            witnesses: Witnesses::new(graph.nodes),
        }
    }

    /// What one search across the core costs.
    fn search_work(&self) -> usize {
        self.core.iter().map(|&node| NODE_WORK + ARC_WORK * self.edges[node as usize].len()).sum()
    }

    fn may_contract(&self, node: u32) -> bool {
        let around = &self.edges[node as usize];
        around.len() <= MAX_NEIGHBOURS
            && around.iter().all(|edge| self.edges[edge.node as usize].len() <= MAX_NEIGHBOURS_BESIDE)
    }

    /// Returns whether any node could be tried.
    fn run_round(&mut self, round: u16, watch: &Watch) -> Result<bool> {
        let mut core = std::mem::take(&mut self.core);
        let mut scores: Vec<f32> = core.iter().map(|&node| self.standings[node as usize].score()).collect();
        let rank = if self.tries_all { scores.len() - 1 } else { (ROUND_SHARE * scores.len() as f64) as usize };
        let threshold = *scores.select_nth_unstable_by(rank, f32::total_cmp).1;
        // The core halves at a steady pace, so its logarithm tells the progress.
        let halvings = |nodes: usize| (100.0 * (nodes as f64).log2()) as usize;
        let (done, total) = (halvings(self.edges.len()) - halvings(core.len()), halvings(self.edges.len()) * 2 / 3);
        let (mut kept, mut has_tried_any) = (0, false);
        for index in 0..core.len() {
            if index % REPORT_EVERY == 0 {
                watch.report(STEP, done, total)?;
            }
            let (node, standing) = (core[index], self.standings[core[index] as usize]);
            let is_due = standing.score() <= threshold && standing.disturbed_in != round;
            if is_due && self.may_contract(node) {
                has_tried_any = true;
                self.witnesses.find_shortcuts(&self.edges, node);
                self.standings[node as usize].growth = self.growth(node);
                if self.standings[node as usize].score() <= threshold {
                    self.contract(node, round);
                    continue;
                }
            }
            core[kept] = node;
            kept += 1;
        }
        core.truncate(kept);
        self.core = core;
        Ok(has_tried_any)
    }

    /// Of the node whose shortcuts were found last.
    fn growth(&self, node: u32) -> f32 {
        let arcs = |one: f64, other: f64| u32::from(one.is_finite()) + u32::from(other.is_finite());
        let added: u32 = self.witnesses.shortcuts.iter().map(|link| arcs(link.forward, link.backward)).sum();
        let removed: u32 = self.edges[node as usize].iter().map(|edge| arcs(edge.outward, edge.inward)).sum();
        added as f32 / removed.max(1) as f32
    }

    /// Replaces the node whose shortcuts were found last.
    fn contract(&mut self, node: u32, round: u16) {
        let level = self.standings[node as usize].level + 1;
        for index in 0..self.edges[node as usize].len() {
            let neighbour = self.edges[node as usize][index].node as usize;
            let around = &mut self.edges[neighbour];
            if let Some(position) = around.iter().position(|edge| edge.node == node) {
                around.swap_remove(position);
            }
            let standing = &mut self.standings[neighbour];
            (standing.level, standing.disturbed_in) = (standing.level.max(level), round);
            standing.growth = standing.growth.min(around.len() as f32 / 2.0);
        }
        for &Link { from, to, forward, backward } in &self.witnesses.shortcuts {
            add(&mut self.edges[from as usize], Edge { node: to, outward: forward, inward: backward });
            add(&mut self.edges[to as usize], Edge { node: from, outward: backward, inward: forward });
        }
        self.contracted.push(node);
    }

    fn finish(self, mut numbers: Vec<u32>) -> Hierarchy {
        let order = || self.core.iter().chain(self.contracted.iter().rev()).map(|&node| node as usize);
        let mut ranks = vec![0; self.edges.len()];
        order().zip(0..).for_each(|(node, rank)| ranks[node] = rank);
        numbers.iter_mut().for_each(|number| *number = ranks[*number as usize]);
        let (mut upward, mut downward) = (Lists::default(), Lists::default());
        for (rank, node) in order().enumerate() {
            let arcs = |value: fn(&Edge) -> f64| {
                let open = self.edges[node].iter().filter(move |edge| value(edge).is_finite());
                let ranks = &ranks;
                open.map(move |edge| (ranks[edge.node as usize], value(edge)))
            };
            upward.push(arcs(|edge| edge.outward));
            downward.push(arcs(|edge| edge.inward).filter(|_| rank >= self.core.len()));
        }
        Hierarchy { ranks: numbers, core: self.core.len(), upward, downward }
    }
}

impl Edge {
    fn shorten(&mut self, other: Self) {
        (self.outward, self.inward) = (self.outward.min(other.outward), self.inward.min(other.inward));
    }
}

fn add(around: &mut Vec<Edge>, new: Edge) {
    match around.iter_mut().find(|edge| edge.node == new.node) {
        Some(edge) => edge.shorten(new),
        None => around.push(new),
    }
}

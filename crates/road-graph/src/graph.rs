//! Nodes and the links between them.

use crate::Lists;
use crate::error::{Error, Result};

/// Sums of whole numbers below this are exact, also where a shortcut and a search add the same links twice.
const EXACT_SUMS: f64 = (1_u64 << 51) as f64;
const MAX_DECIMALS: i32 = 12;

/// A connection between two nodes, with a length or a time in each direction. A closed direction has infinity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// The node at its start.
    pub from: u32,
    /// The node at its end.
    pub to: u32,
    /// The value from the start to the end.
    pub forward: f64,
    /// The value from the end to the start.
    pub backward: f64,
}

impl Link {
    /// A link that leads only from `from` to `to`.
    pub fn one_way(from: u32, to: u32, value: f64) -> Self {
        Self { from, to, forward: value, backward: f64::INFINITY }
    }

    /// A link with the same value in both directions.
    pub fn two_way(from: u32, to: u32, value: f64) -> Self {
        Self { from, to, forward: value, backward: value }
    }
}

/// A directed graph whose nodes are numbered from 0. Methods panic at a node that is out of range.
///
/// Values with few decimals are added as whole numbers, so that 0.1 and 0.2 make 0.3 and a path's value does not depend
/// on how it was found. Other values are added as they are, and paths are right up to rounding.
#[derive(Debug, Clone)]
pub struct Graph {
    pub(crate) nodes: usize,
    /// With their values multiplied by `scale`.
    pub(crate) links: Vec<Link>,
    pub(crate) scale: f64,
}

impl Graph {
    /// The most nodes, and the most links, that a graph may have.
    pub const MAX_SIZE: usize = 200_000_000;

    /// Refuses a link to a node that does not exist, and a value that is negative or NaN.
    pub fn new(nodes: usize, mut links: Vec<Link>) -> Result<Self> {
        check_size(nodes.max(links.len()), "nodes or links")?;
        let is_sound =
            |link: &&Link| (link.from.max(link.to) as usize) < nodes && link.forward >= 0.0 && link.backward >= 0.0;
        if let Some(link) = links.iter().find(|link| !is_sound(link)) {
            return Err(Error::Unusable(format!("{link:?} has no such node among {nodes}, or no value of 0 or more")));
        }
        let scale = whole_scale(&links);
        if let Some(scale) = scale {
            for link in &mut links {
                (link.forward, link.backward) = ((link.forward * scale).round(), (link.backward * scale).round());
            }
        }
        Ok(Self { nodes, links, scale: scale.unwrap_or(1.0) })
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The links, in the order in which they were given.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.links.iter().map(|&link| Link {
            forward: link.forward / self.scale,
            backward: link.backward / self.scale,
            ..link
        })
    }

    /// Each open direction of each link: from, to, and its scaled value.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (u32, u32, f64)> + Clone {
        let both = self
            .links
            .iter()
            .flat_map(|link| [(link.from, link.to, link.forward), (link.to, link.from, link.backward)]);
        both.filter(|(.., value)| value.is_finite())
    }

    /// The nodes that share a link with each node.
    pub(crate) fn neighbours(&self) -> Lists {
        let ends = self.links.iter().flat_map(|link| [(link.from, link.to, 0.0), (link.to, link.from, 0.0)]);
        Lists::gathered(self.nodes, ends)
    }

    /// The same graph with every link turned around.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.links.iter_mut().for_each(|link| std::mem::swap(&mut link.from, &mut link.to));
        self
    }
}

/// The least power of ten that makes every value whole, if sums then stay exact.
fn whole_scale(links: &[Link]) -> Option<f64> {
    let (mut decimals, mut scale, mut total) = (0, 1.0, 0.0);
    for value in links.iter().flat_map(|link| [link.forward, link.backward]).filter(|value| value.is_finite()) {
        total += value;
        while (value * scale).round() / scale != value {
            (decimals, scale) = (decimals + 1, scale * 10.0);
            if decimals > MAX_DECIMALS {
                return None;
            }
        }
    }
    (total * scale < EXACT_SUMS).then_some(scale)
}

pub(crate) fn check_size(count: usize, what: &str) -> Result<()> {
    if count > Graph::MAX_SIZE {
        return Err(Error::TooLarge(format!("the roads have more than the limit of {} {what}", Graph::MAX_SIZE)));
    }
    Ok(())
}

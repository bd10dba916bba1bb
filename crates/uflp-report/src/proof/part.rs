//! One part of a long proof, as it is stored.

use std::fmt;

use serde::{Deserialize, Serialize};
use uflp_certificate::State;
use uflp_core::SiteRule;

use super::LongProof;
use super::files::digest;
use crate::certificate::state_of;

pub(super) const FORMAT_VERSION: u32 = 1;

/// Such as `7.2` for the second part of the seventh.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Name(Vec<usize>);

impl Name {
    pub(super) const WHOLE: Self = Self(Vec::new());

    /// Which of so many shards runs it, counting from 1. Splitting one part moves no other.
    pub(super) fn shard(&self, shards: usize) -> usize {
        self.0.iter().map(|number| number - 1).sum::<usize>() % shards + 1
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers: Vec<String> = self.0.iter().map(ToString::to_string).collect();
        formatter.pad(&if numbers.is_empty() { "whole".to_owned() } else { numbers.join(".") })
    }
}

/// The plans that agree with some decisions on sites.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct OpenNode {
    /// A letter for each site: `1` if it is open, `0` if it is closed, and `-` if it is free.
    sites: String,
    /// It is verified that none of the plans costs less.
    pub bound: f64,
}

impl OpenNode {
    pub(super) fn new(states: &[State], bound: f64) -> Self {
        let letter = |state: &State| match state {
            State::Open => '1',
            State::Closed => '0',
            State::Free => '-',
        };
        Self { sites: states.iter().map(letter).collect(), bound }
    }

    pub(super) fn statuses(&self) -> Vec<SiteRule> {
        let status = |letter| match letter {
            b'1' => SiteRule::Required,
            b'0' => SiteRule::Excluded,
            _ => SiteRule::Free,
        };
        self.sites.bytes().map(status).collect()
    }

    pub(super) fn states(&self) -> Vec<State> {
        self.statuses().into_iter().map(state_of).collect()
    }
}

/// Each of its plans is in one of its open nodes, in one of its parts, or in a leaf that is closed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Part {
    pub format_version: u32,
    pub name: Name,
    /// The fingerprint of the problem.
    pub problem: String,
    /// A digest of the nodes that it began with.
    pub origin: String,
    /// The least verified bound of its closed leaves; `None` if there is none.
    pub closed_bound: Option<f64>,
    /// What it has taken so far.
    pub nodes: u64,
    pub seconds: f64,
    pub open: Vec<OpenNode>,
    /// The nodes that each of its own parts begins with, once it is split.
    pub parts: Vec<Vec<OpenNode>>,
}

impl Part {
    /// All plans of a problem, before any work.
    pub(super) fn whole(proof: &LongProof) -> Self {
        let states: Vec<State> = proof.problem.model.site_rules().iter().copied().map(state_of).collect();
        Self::new(Name::WHOLE, proof.fingerprint.clone(), vec![OpenNode::new(&states, f64::MIN)])
    }

    fn new(name: Name, problem: String, open: Vec<OpenNode>) -> Self {
        let (format_version, origin) = (FORMAT_VERSION, digest(&open));
        Self {
            format_version,
            name,
            problem,
            origin,
            closed_bound: None,
            nodes: 0,
            seconds: 0.0,
            open,
            parts: Vec::new(),
        }
    }

    /// Its own parts, before any work on them.
    pub(super) fn children(&self) -> impl Iterator<Item = Self> {
        let name = |number: usize| Name([&self.name.0[..], &[number]].concat());
        (1..).zip(&self.parts).map(move |(number, nodes)| Self::new(name(number), self.problem.clone(), nodes.clone()))
    }

    /// None of its plans costs less, apart from those of its own parts.
    pub(super) fn bound(&self) -> f64 {
        self.open.iter().map(|node| node.bound).chain(self.closed_bound).fold(f64::INFINITY, f64::min)
    }
}

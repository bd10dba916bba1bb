//! Makes a seed of a given kind, and learns from its cost.

use super::culprits::{Culprits, Part};
use super::effects::Effects;
use super::exchanges::{Exchange, Exchanges};
use super::kinds::Kind;
use super::links::Links;
use super::ones::Ones;
use super::survey::{Reading, Survey};
use crate::variants::bits::{copy, differences, fill};
use crate::{Bits, Random};

/// The share of the best tree's clusters and blocks that start at one of its least harmful bits.
const MILD_START: f64 = 0.8;

/// What a seed's cost will teach, beyond its bits.
#[derive(Debug, Clone)]
pub(super) enum Lesson {
    None,
    Exchange(Exchange),
    Part(Part),
    Reading(Reading),
}

/// The tree from which a seed grows.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) tree: &'a Bits,
    pub(super) cost: f64,
    pub(super) is_best: bool,
}

/// All that has been learnt of the objective.
pub(super) struct Knowledge {
    pub(super) effects: Effects,
    pub(super) culprits: Culprits,
    pub(super) exchanges: Exchanges,
    pub(super) survey: Survey,
    links: Links,
    ones: Ones,
}

impl Knowledge {
    pub(super) fn new(dimensions: usize, ones: Ones) -> Self {
        Self {
            effects: Effects::new(dimensions),
            culprits: Culprits::default(),
            exchanges: Exchanges::new(dimensions, ones.is_limited()),
            survey: Survey::new(dimensions),
            links: Links::new(dimensions),
            ones,
        }
    }

    /// Changes `seed`, which is a copy of the source. `None` if the kind has nothing to offer this time. `repeats`
    /// counts the failed attempts at this seed.
    pub(super) fn sow(
        &mut self,
        kind: Kind,
        repeats: usize,
        source: Source<'_>,
        mate: &Bits,
        seed: &mut Bits,
        random: &mut Random,
    ) -> Option<Lesson> {
        let tree = source.tree;
        let is_made = match kind {
            Kind::Probe => self.effects.probe(seed),
            Kind::Drift => match self.culprits.sow(seed, random) {
                Some(part) => return Some(Lesson::Part(part)),
                None => self.effects.drift(seed, random),
            },
            Kind::Nudge => self.effects.nudge(seed, random),
            Kind::Leap => self.effects.leap(seed, random),
            Kind::Survey => return self.survey.sow(seed, source.cost, random).map(Lesson::Reading),
            Kind::Flip => {
                self.exchanges.flip(tree, seed, random);
                true
            }
            Kind::Exchange => {
                return Some(
                    self.exchanges.exchange(repeats, tree, seed, random).map_or(Lesson::None, Lesson::Exchange),
                );
            }
            Kind::Cross => {
                let (tree, mate) = (tree.as_raw_slice(), mate.as_raw_slice());
                let halvings = 1 + random.below(2);
                fill(seed, |index| {
                    tree[index] ^ (0..halvings).fold(tree[index] ^ mate[index], |taken, _| taken & random.word())
                });
                true
            }
            Kind::Graft => self.links.graft(mate, tree, seed, random),
            Kind::Cluster => self.links.cluster(self.first_bit(source, random), tree, seed, random),
            Kind::Block => self.links.block(self.first_bit(source, random), tree, seed, random),
        };
        is_made.then_some(Lesson::None)
    }

    /// Brings a seed of `tree` that has left the range of ones back into it, and returns what it will teach now. `None`
    /// for a survey's reading, which only the very vector can answer: the survey is told that its cost is infinite.
    #[cold]
    pub(super) fn repair(
        &mut self,
        lesson: Lesson,
        tree: &Bits,
        mate: Option<&Bits>,
        seed: &mut Bits,
        random: &mut Random,
    ) -> Option<Lesson> {
        if let Lesson::Reading(reading) = lesson {
            self.survey.learn(reading, f64::INFINITY, &mut self.links);
            copy(tree, seed);
            return None;
        }
        self.exchanges.balance(self.ones, tree, mate, seed, random);
        Some(match lesson {
            Lesson::Part(_) => lesson,
            _ => Exchange::between(tree, seed).map_or(Lesson::None, Lesson::Exchange),
        })
    }

    fn first_bit(&self, source: Source<'_>, random: &mut Random) -> usize {
        let mild = (source.is_best && random.chance(MILD_START)).then(|| self.effects.mild_bit(random));
        mild.flatten().unwrap_or_else(|| random.below(source.tree.len()))
    }

    /// `difference` is the seed's cost less its source's.
    pub(super) fn learn(&mut self, lesson: &Lesson, cost: f64, difference: f64) {
        match lesson {
            Lesson::None => {}
            Lesson::Exchange(exchange) => self.exchanges.learn(*exchange, difference),
            Lesson::Part(part) => self.culprits.learn(part.clone(), difference > 0.0),
            Lesson::Reading(reading) => self.survey.learn(*reading, cost, &mut self.links),
        }
    }

    /// What any seed of the best tree teaches.
    pub(super) fn learn_effects(&mut self, seed: &Bits, difference: f64) {
        let flips = || differences(seed, self.effects.best());
        let first_two = (flips().next(), flips().nth(1));
        match first_two {
            (Some(position), None) => self.effects.set(position, difference),
            (Some(_), Some(_)) if difference > 0.0 && flips().all(|position| self.effects.seems_harmless(position)) => {
                self.culprits.suspect(flips());
            }
            _ => {}
        }
    }
}

//! `adaptive`: our variant for any binary objective. It sees costs and nothing else.
//!
//! While the best tree moves, nearly all seeds grow from it, guided by what has been learnt of each bit. Once it stands
//! still, the other trees sow from themselves, and may overtake it. When that brings nothing either, the stand is replanted.
//!
//! Where the number of ones is limited, a seed that leaves the range is brought back before anything else sees it.

mod culprits;
mod draws;
mod effects;
mod exchanges;
mod kinds;
mod knowledge;
mod links;
mod ones;
mod survey;
mod visited;
mod winners;

use std::ops::RangeInclusive;

use kinds::{Kind, Record, Weights};
use knowledge::{Knowledge, Lesson, Source};
use ones::Ones;
use visited::Visited;
use winners::Winners;

use super::SeedRule;
use super::bits::copy;
use crate::{Bits, Parents, Random, Review, StopReason};

/// The share of seeds that grow from the best tree while it moves.
const FOCUS: f64 = 0.95;
/// Once it has stood still for this many evaluations a dimension, the share falls as fast to the search tendency.
const FOCUS_SPAN: f64 = 0.3;
/// The share of the other seeds that a survey of full worth takes.
const SURVEY_SHARE: f64 = 0.7;
/// After this many seeds that were all seen before, the tree's surroundings are used up and seeds reach further.
const NEAR_ATTEMPTS: usize = 9;
const ATTEMPTS: usize = 32;
/// A stand is replanted after this many evaluations a dimension without a better tree.
const PATIENCE: usize = 22;
/// One that took long to get where it is would be dear to repeat, so it waits at least this part of that time.
const PATIENCE_OF_AGE: usize = 3;

#[derive(Debug)]
pub(crate) struct Tree {
    bits: Bits,
    origin: Origin,
}

/// How a seed was made. It travels with the seed, since a whole batch is sown before any of it is priced.
#[derive(Debug, Clone)]
struct Origin {
    from_best: bool,
    source_cost: f64,
    kind: Option<Kind>,
    lesson: Lesson,
}

impl Clone for Tree {
    fn clone(&self) -> Self {
        Self { bits: self.bits.clone(), origin: self.origin.clone() }
    }

    /// On a plateau the best tree is copied in every iteration, so this does not allocate.
    fn clone_from(&mut self, source: &Self) {
        copy(&source.bits, &mut self.bits);
        self.origin = source.origin.clone();
    }
}

impl Tree {
    fn planted(bits: Bits) -> Self {
        Self { bits, origin: Origin { from_best: false, source_cost: 0.0, kind: None, lesson: Lesson::None } }
    }
}

/// The present stand's progress, with times in evaluations.
struct Progress {
    best_cost: f64,
    age: usize,
    improved_at: usize,
    /// When the best tree last changed, for the better or along a plateau.
    moved_at: usize,
    has_sown: bool,
}

impl Progress {
    const NEW: Self = Self { best_cost: f64::INFINITY, age: 0, improved_at: 0, moved_at: 0, has_sown: false };
}

/// How an iteration's seeds are shared among the kinds.
#[derive(Clone, Copy)]
struct Shares {
    for_best: Weights,
    for_own: Weights,
    /// Of the seeds that would grow from their own tree, the share that the survey takes.
    survey: f64,
}

pub(crate) struct Adaptive {
    dimensions: usize,
    ones: Ones,
    knowledge: Knowledge,
    visited: Visited,
    winners: Winners,
    record: Record,
    stand: Progress,
    /// The share of ones in the last stand's best tree.
    density: Option<f64>,
    /// The best tree with the flips of all its seeds in this iteration that were no worse than it. Only one of them can
    /// take its place, so this is the next iteration's first seed.
    merger: Bits,
    /// `None` between iterations.
    shares: Option<Shares>,
}

impl Adaptive {
    /// Some vector must have a number of ones within `ones`.
    pub(crate) fn new(dimensions: usize, ones: &RangeInclusive<usize>) -> Self {
        let ones = Ones::new(dimensions, ones);
        Self {
            dimensions,
            ones,
            knowledge: Knowledge::new(dimensions, ones),
            visited: Visited::new(ones),
            winners: Winners::default(),
            record: Record::default(),
            stand: Progress::NEW,
            density: None,
            merger: Bits::repeat(false, dimensions),
            shares: None,
        }
    }

    fn share_of_ones(&self, bits: &Bits) -> f64 {
        bits.count_ones() as f64 / self.dimensions as f64
    }

    /// How long the best tree has not changed, in evaluations a dimension.
    fn stillness(&self) -> f64 {
        (self.stand.age - self.stand.moved_at) as f64 / self.dimensions as f64
    }

    /// Catches up with the best tree, and weighs the kinds of seed.
    fn begin_iteration(&mut self, best: &Bits, random: &mut Random) -> Shares {
        if !std::mem::replace(&mut self.stand.has_sown, true) {
            self.knowledge.effects.forget(random);
            self.knowledge.culprits.forget();
            copy(best, &mut self.merger);
        }
        if self.knowledge.effects.follow(best) {
            self.stand.moved_at = self.stand.age;
        }
        // 0 with as many ones as zeros, and 1 if all bits are alike. A survey's walk is mostly near 0, and what holds
        // there says little about a skewed tree. A tree that an end of the range holds back counts as wholly skewed.
        let lead = 2.0 * self.share_of_ones(best) - 1.0;
        let skew = if self.ones.binds(best) { 1.0 } else { lead * lead };
        let survey_worth = self.knowledge.survey.worth() * (1.0 - skew);
        let mut for_best = self.record.weigh(self.dimensions, self.stillness(), skew, survey_worth);
        let mut survey = SURVEY_SHARE * survey_worth;
        // A survey prices some vectors a second time, which in a space small enough to exhaust is too high a price.
        // A narrow range rules out most of its walk.
        if self.visited.is_exact() || !self.ones.is_wide() {
            for_best.exclude(Kind::Survey);
            survey = 0.0;
        }
        Shares { for_best, for_own: Weights::for_own_tree(self.winners.is_reunion()), survey }
    }

    fn grows_from_best(&self, parents: &Parents<'_, Tree>, random: &mut Random) -> bool {
        let share = (FOCUS * (2.0 - self.stillness() / FOCUS_SPAN).min(1.0)).max(parents.search_tendency);
        parents.tree.bits.as_raw_slice() == parents.best.bits.as_raw_slice() || random.chance(share)
    }

    /// Draws kinds until one gives a vector that is new.
    fn grow(
        &mut self,
        source: Source<'_>,
        mate: &Bits,
        mut weights: Weights,
        seed: &mut Bits,
        random: &mut Random,
    ) -> (Option<Kind>, Lesson) {
        let mut kind = weights.draw(random);
        for attempt in 0..ATTEMPTS {
            copy(source.tree, seed);
            // Promising exchanges are the likeliest to have been seen, and drawing afresh would starve the kind for that.
            if attempt > 0 && kind != Kind::Exchange {
                kind = weights.draw(random);
            }
            let Some(mut lesson) = self.knowledge.sow(kind, attempt, source, mate, seed, random) else {
                if !kind.follows_links() {
                    weights.exclude(kind);
                }
                continue;
            };
            if attempt >= NEAR_ATTEMPTS && matches!(lesson, Lesson::None | Lesson::Exchange(_)) {
                self.knowledge.exchanges.exchange(0, source.tree, seed, random);
                lesson = Lesson::None;
            }
            if self.ones.surplus(seed).is_some() {
                let mate = (kind == Kind::Cross).then_some(mate);
                let Some(amended) = self.knowledge.repair(lesson, source.tree, mate, seed, random) else { continue };
                lesson = amended;
            }
            if self.visited.insert(seed) || kind == Kind::Survey {
                return (Some(kind), lesson);
            }
            // It was priced before, and did not become the best tree.
            if let Lesson::Part(part) = lesson {
                self.knowledge.culprits.learn(part, true);
            }
        }
        self.visited.make_new(seed, self.ones, random);
        (None, Lesson::None)
    }
}

impl SeedRule for Adaptive {
    type Tree = Tree;
    type Vector = Bits;
    const TREES: usize = 6;
    const SEARCH_TENDENCY: f64 = 0.2;
    const SOWS_TOGETHER: bool = true;
    const LEARNS: bool = true;

    fn plant(&mut self, random: &mut Random) -> Tree {
        Tree::planted(self.winners.next().unwrap_or_else(|| {
            let density = self.density.unwrap_or_else(|| self.ones.density(random));
            let mut bits = Bits::repeat(false, self.dimensions);
            (0..self.dimensions).for_each(|position| bits.set(position, random.chance(density)));
            self.visited.make_new(&mut bits, self.ones, random);
            bits
        }))
    }

    fn adopt(&mut self, vector: &Bits, _: &mut Random) -> Tree {
        self.visited.insert(vector);
        Tree::planted(vector.clone())
    }

    fn sow(&mut self, parents: &Parents<'_, Tree>, seed: &mut Tree, random: &mut Random) {
        let best = Source { tree: &parents.best.bits, cost: self.stand.best_cost, is_best: true };
        let shares = self.shares.unwrap_or_else(|| self.begin_iteration(best.tree, random));
        if self.shares.replace(shares).is_none() {
            copy(&self.merger, &mut seed.bits);
            copy(best.tree, &mut self.merger);
            self.knowledge.exchanges.balance(self.ones, best.tree, None, &mut seed.bits, random);
            if seed.bits.as_raw_slice() != best.tree.as_raw_slice() && self.visited.insert(&seed.bits) {
                seed.origin = Origin { from_best: true, source_cost: best.cost, kind: None, lesson: Lesson::None };
                return;
            }
        }
        let (source, weights) = if self.grows_from_best(parents, random) {
            (best, shares.for_best)
        } else if random.chance(shares.survey) {
            (best, Weights::only(Kind::Survey))
        } else {
            (Source { tree: &parents.tree.bits, cost: parents.cost, is_best: false }, shares.for_own)
        };
        let mate =
            if !source.is_best && random.chance(parents.search_tendency) { best.tree } else { &parents.neighbour.bits };
        let (kind, lesson) = self.grow(source, mate, weights, &mut seed.bits, random);
        seed.origin = Origin { from_best: source.is_best, source_cost: source.cost, kind, lesson };
    }

    fn vector<'t>(&self, tree: &'t Tree) -> &'t Bits {
        &tree.bits
    }

    fn learn(&mut self, Tree { bits, origin }: &Tree, cost: f64) {
        self.stand.age += 1;
        // Two infinite costs are a tie.
        let difference = if cost == origin.source_cost { 0.0 } else { cost - origin.source_cost };
        self.knowledge.learn(&origin.lesson, cost, difference);
        if !origin.from_best {
            return;
        }
        self.knowledge.learn_effects(bits, difference);
        if let Some(kind) = origin.kind {
            self.record.note(kind, difference < 0.0);
            if difference < 0.0 && kind.follows_links() {
                self.knowledge.survey.credit();
            }
        }
        if difference <= 0.0 {
            let words = bits.as_raw_slice().iter().zip(self.knowledge.effects.best().as_raw_slice());
            for (merged, (seed, best)) in self.merger.as_raw_mut_slice().iter_mut().zip(words) {
                *merged = best ^ ((*merged ^ best) | (seed ^ best));
            }
        }
    }

    fn rivals_best(&self, seed: &Tree) -> bool {
        seed.origin.from_best
    }

    fn review(&mut self, stand: &[Tree], costs: &[f64]) -> Review {
        if self.visited.is_exhausted() {
            return Review::Stop(StopReason::Exhausted);
        }
        self.shares = None;
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        if least < self.stand.best_cost {
            (self.stand.best_cost, self.stand.improved_at) = (least, self.stand.age);
        }
        let patience = (PATIENCE * self.dimensions).max(self.stand.improved_at / PATIENCE_OF_AGE);
        if self.stand.age - self.stand.improved_at < patience {
            return Review::Continue;
        }
        let best = stand.iter().zip(costs).find(|&(_, &cost)| cost == least && cost < f64::INFINITY);
        let best = best.map(|(tree, _)| &tree.bits);
        self.winners.end_stand(best.map(|bits| (bits, least)), stand.len());
        (self.density, self.stand) = (best.map(|bits| self.share_of_ones(bits)), Progress::NEW);
        Review::Replant
    }
}

//! `hybrid`: the engine's stand loop, with every seed improved by local search.
//!
//! Here a tree and a seed are the Tree-Seed Algorithm's: a plan in the stand, and a candidate that is made from two of
//! them.

mod capacitated;
mod costs;
mod covering;
mod cross;
mod dive;
mod history;
mod index;
mod multicover;
mod parallel;
mod parameters;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use std::cell::OnceCell;
use std::sync::Arc;

pub(crate) use covering::{Annealing, Incidence, Weighting};
use fearless_simd::Level;
pub(crate) use history::History;
use parallel::Improve;
pub(crate) use parallel::Tables;
use parameters::stand::{DIVES_SHARE, EFFORT_DIVISOR, REGIONS_SHARE, SEARCH_TENDENCY, TREES};
use tsa_engine::{Interrupt, Parents, Random, Review, Variant};

use crate::allocation::Allocation;
use crate::bound::Node;
use crate::heuristic::Heuristic;
use crate::scaled::{Kind, ScaledCosts, Site, Value, indices};
use crate::workers::Workers;

/// A tree or a seed. It always keeps the statuses and the count. One that breaks a linear row has a higher value than
/// any that does not.
#[derive(Debug, Clone)]
pub(crate) struct Seed {
    /// The open sites in rising order.
    pub(crate) open: Vec<Site>,
    /// Its scaled cost, once improved.
    pub(crate) value: Value,
    /// With capacities, who is served where: once improved, or from the start if the seed was made from an assignment.
    pub(crate) allocation: Option<Arc<Allocation>>,
    /// With capacities, a similar plan whose prices to start from. The seed is then priced, and does not descend.
    guide: Option<Arc<Allocation>>,
    /// The root to dive from, in which case `open` is only a fallback.
    root: Option<Arc<Node>>,
    /// Drawn when the seed is sown, so that its walk is the same on any thread.
    walk_seed: u64,
    /// The walk ends after this many steps without a better plan.
    patience: u32,
    /// In a covering problem, the work that it may take instead.
    effort: u64,
    work: u64,
}

impl Seed {
    /// Lets it descend to a local optimum and no further.
    pub(crate) fn skip_walk(&mut self) {
        self.patience = 0;
    }
}

pub(crate) struct Hybrid<'a> {
    scaled: &'a ScaledCosts<'a>,
    local_search: Box<dyn Improve + 'a>,
    /// The number of open sites in the best plan; a guess at first.
    best_size: usize,
    history: History,
    is_covering: bool,
    has_long_walks: bool,
    /// The root of the branch and bound once its multipliers are good, where new trees are best planted by dives from
    /// it.
    root: OnceCell<Arc<Node>>,
}

impl<'a> Hybrid<'a> {
    pub(crate) fn new(scaled: &'a ScaledCosts<'a>, tables: &'a Tables<'a>, workers: &'a Workers, level: Level) -> Self {
        Self {
            scaled,
            local_search: parallel::local_search(scaled, tables, workers, level),
            best_size: scaled.free.len().isqrt() + scaled.required.len(),
            history: History::new(scaled),
            is_covering: matches!(tables, Tables::Covering(_) | Tables::Multicover(..)),
            has_long_walks: tables.have_long_walks(),
            root: OnceCell::new(),
        }
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    /// A seed with the given sites, changed at random where the rules demand it.
    pub(crate) fn seed_from(&self, open: Vec<Site>, random: &mut Random) -> Seed {
        Seed {
            open: within_rules(self.scaled, open, random),
            value: Value::MAX,
            allocation: None,
            guide: None,
            root: None,
            walk_seed: random.word(),
            patience: self.history.patience(),
            effort: 0,
            work: 0,
        }
    }

    /// A seed with capacities that has its assignment already.
    pub(crate) fn seed_of(&self, allocation: Arc<Allocation>, random: &mut Random) -> Seed {
        let seed = self.seed_from(allocation.open.clone(), random);
        Seed { allocation: Some(allocation), ..seed }
    }

    /// A seed with capacities whose sites are much like those of a plan.
    pub(crate) fn seed_near(&self, open: Vec<Site>, guide: Arc<Allocation>, random: &mut Random) -> Seed {
        Seed { guide: Some(guide), ..self.seed_from(open, random) }
    }

    /// Lets later trees be planted from this root.
    pub(crate) fn learn_root(&self, root: &Arc<Node>) {
        self.root.get_or_init(|| root.clone());
    }

    /// Whether it searches a pure covering problem, in which its walks beat any other way to new plans.
    pub(crate) fn is_covering(&self) -> bool {
        self.is_covering
    }

    pub(crate) fn has_long_walks(&self) -> bool {
        self.has_long_walks
    }

    fn effort(&self) -> u64 {
        self.history.work() / EFFORT_DIVISOR
    }

    pub(crate) fn can_dive(&self) -> bool {
        self.root.get().is_some()
    }

    /// A seed that dives from the root, or a random one where there is none.
    pub(crate) fn fresh_seed(&self, random: &mut Random) -> Seed {
        Seed { root: self.root.get().cloned(), ..self.random_seed(random) }
    }

    /// A seed that has each of the sites with the chance beside it.
    pub(crate) fn seed_by_chance(&self, chances: impl Iterator<Item = (Site, f32)>, random: &mut Random) -> Seed {
        let open = chances.filter(|&(_, chance)| random.chance(chance.into())).map(|(site, _)| site).collect();
        self.seed_from(open, random)
    }

    /// A seed of random sites, as many as the best plan has.
    pub(crate) fn random_seed(&self, random: &mut Random) -> Seed {
        let mut closed = self.scaled.free.clone();
        let open = (self.scaled.required.len()..self.best_size).filter_map(|_| random.take(&mut closed)).collect();
        self.seed_from(open, random)
    }
}

/// The sites in rising order, changed at random where the rules demand it. They may still break a linear row.
fn within_rules(scaled: &ScaledCosts<'_>, open: Vec<Site>, random: &mut Random) -> Vec<Site> {
    let repaired = scaled.rules.repair(indices(&open).collect(), |count| random.below(count));
    repaired.into_iter().map(|site| site as Site).collect()
}

impl Variant for Hybrid<'_> {
    type Tree = Seed;
    const TREES: usize = TREES;
    const SEARCH_TENDENCY: f64 = SEARCH_TENDENCY;
    const SOWS_TOGETHER: bool = true;

    fn plant(&mut self, random: &mut Random) -> Seed {
        Seed { effort: self.effort(), ..self.fresh_seed(random) }
    }

    fn sow(&mut self, parents: &Parents<'_, Seed>, seed: &mut Seed, random: &mut Random) {
        let mate = if random.chance(parents.search_tendency) { parents.best } else { parents.neighbour };
        if let Kind::Single(amounts) = self.scaled.kind
            && let (Some(tree), Some(mate)) = (&parents.tree.allocation, &mate.allocation)
        {
            *seed = if random.chance(DIVES_SHARE) {
                self.fresh_seed(random)
            } else if self.scaled.uses(Heuristic::AssignmentCrossover) {
                self.seed_of(capacitated::cross(amounts, tree, mate), random)
            } else {
                self.seed_of(tree.clone(), random)
            };
            return;
        }
        let (tree, mate) = (&parents.tree.open, &mate.open);
        if self.has_long_walks {
            let crossed =
                cross::by_regions(self.scaled, tree, mate).filter(|_| self.scaled.uses(Heuristic::RegionCrossover));
            *seed = Seed { effort: self.effort(), ..self.seed_from(crossed.unwrap_or_else(|| tree.clone()), random) };
            return;
        }
        // Where dives pay without capacities, plans differ in clusters that lie far apart.
        let has_clusters = self.scaled.kind.amounts().is_none() && self.can_dive();
        if (has_clusters || random.chance(REGIONS_SHARE))
            && self.scaled.uses(Heuristic::RegionCrossover)
            && let Some(open) = cross::by_regions(self.scaled, tree, mate)
        {
            *seed = self.seed_from(open, random);
            return;
        }
        if has_clusters && random.chance(DIVES_SHARE) {
            *seed = self.fresh_seed(random);
            return;
        }
        *seed = self.seed_from(cross::at_random(tree, mate, random), random);
    }

    fn improve(&mut self, seeds: &mut [Seed], interrupt: &Interrupt) -> usize {
        self.local_search.improve(seeds, interrupt)
    }

    fn price(&mut self, plan: &Seed, _cutoff: f64) -> f64 {
        if self.history.note_seed(plan.value, plan.work) {
            self.best_size = plan.open.len();
        }
        plan.value as f64
    }

    fn admits(&self, seed: &Seed, stand: &[Seed]) -> bool {
        stand.iter().all(|tree| tree.value != seed.value || tree.open != seed.open)
    }

    fn review(&mut self, stand: &[Seed], _: &[f64]) -> Review {
        self.history.review(stand.iter().map(|tree| tree.value).fold(Value::MAX, Value::min))
    }
}

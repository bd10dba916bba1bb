//! The loop as a variant sees it, against the published description.

use std::collections::BTreeSet;

use tsa_engine::{Control, Parents, Random, Review, Search, Variant};

use crate::settings;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Tree {
    place: usize,
    cost: usize,
    serial: usize,
}

/// Keeps its own copy of the stand by the published rules, and checks every call against it.
#[derive(Default)]
struct Witness {
    stand: Vec<Tree>,
    best: Option<Tree>,
    seeds: Vec<Tree>,
    seed_counts: BTreeSet<usize>,
    neighbours: BTreeSet<(usize, usize)>,
    serial: usize,
}

impl Witness {
    fn grow(&mut self, place: usize, random: &mut Random) -> Tree {
        self.serial += 1;
        Tree { place, cost: random.below(300), serial: self.serial }
    }

    fn end_turn(&mut self) {
        if let Some(&heir) = self.seeds.iter().min_by_key(|seed| seed.cost) {
            self.seed_counts.insert(self.seeds.len());
            if heir.cost < self.stand[heir.place].cost {
                self.stand[heir.place] = heir;
            }
        }
        self.seeds.clear();
    }
}

impl Variant for Witness {
    type Tree = Tree;

    fn plant(&mut self, random: &mut Random) -> Tree {
        let tree = self.grow(self.stand.len(), random);
        self.stand.push(tree);
        tree
    }

    fn sow(&mut self, parents: &Parents<'_, Tree>, seed: &mut Tree, random: &mut Random) {
        let place = parents.tree.place;
        if self.seeds.last().is_some_and(|last| last.place != place) {
            assert_eq!(self.seeds[0].place + 1, place, "trees take turns in order");
            self.end_turn();
        }
        assert_eq!((*parents.tree, *parents.neighbour), (self.stand[place], self.stand[parents.neighbour.place]));
        assert_eq!(Some(parents.best.cost), self.best.map(|best| best.cost), "B changes only between iterations");
        self.neighbours.insert((place, parents.neighbour.place));
        *seed = self.grow(place, random);
        self.seeds.push(*seed);
    }

    fn price(&mut self, tree: &Tree, _cutoff: f64) -> f64 {
        tree.cost as f64
    }

    fn review(&mut self, stand: &[Tree], _: &[f64]) -> Review {
        self.end_turn();
        assert_eq!(stand, self.stand);
        self.best = stand.iter().min_by_key(|tree| tree.cost).copied();
        Review::Continue
    }
}

/// Its trees are serial numbers, which cost as `costs` say in turn.
struct Drifter {
    costs: std::vec::IntoIter<f64>,
    bests: Vec<usize>,
    serial: usize,
}

impl Variant for Drifter {
    type Tree = usize;
    const TREES: usize = 2;
    const SOWS_TOGETHER: bool = true;

    fn plant(&mut self, _: &mut Random) -> usize {
        self.serial += 1;
        self.serial
    }

    fn sow(&mut self, parents: &Parents<'_, usize>, seed: &mut usize, random: &mut Random) {
        self.bests.push(*parents.best);
        *seed = self.plant(random);
    }

    fn price(&mut self, _: &usize, _: f64) -> f64 {
        self.costs.next().unwrap()
    }

    fn rivals_best(&self, _: &usize) -> bool {
        true
    }

    fn review(&mut self, stand: &[usize], _: &[f64]) -> Review {
        assert_eq!(stand[0], 1, "a rival of the best tree takes no other's place");
        Review::Continue
    }
}

#[test]
fn a_rival_of_the_best_tree_wins_a_tie() {
    let costs = vec![9.0, 5.0, 6.0, 7.0, 5.0, 5.0, 5.0, 4.0, 8.0, 8.0].into_iter();
    let settings = settings(|settings| settings.max_evaluations = Some(10));
    let mut search = Search::new(Drifter { costs, bests: Vec::new(), serial: 0 }, &settings, Control::new()).unwrap();
    while search.step().is_none() {}
    assert_eq!(search.variant().bests, [2, 2, 2, 2, 5, 5, 8, 8]);
}

#[test]
fn the_loop_follows_the_published_description() {
    for (trees, seed_counts) in [(40, 4..=10), (10, 1..=3), (2, 1..=1)] {
        let mut search = Search::new(Witness::default(), &settings(|s| s.trees = Some(trees)), Control::new()).unwrap();
        while search.step().is_none() {}
        let witness = search.variant();
        assert_eq!(witness.seed_counts, seed_counts.collect());
        assert_eq!(witness.neighbours.len(), trees * (trees - 1));
        assert!(witness.neighbours.iter().all(|(tree, neighbour)| tree != neighbour));
    }
}

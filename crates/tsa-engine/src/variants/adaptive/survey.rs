//! Finds links by bisection.
//!
//! A survey walks from the best tree to its complement, flipping one bit a step in a random order. A bit's effect stays
//! the same along the walk until a partner is flipped. So where it differs between two steps, halving the stretch between
//! them leads to a partner. The walk's own costs serve all bits, so each halving takes about one evaluation. A bit is
//! followed only up to its own step, as a later partner finds the link from its side.

use super::draws::shuffle;
use super::links::Links;
use crate::variants::bits::{copy, flip};
use crate::{Bits, Random};

/// How often the search for one bit's partners may go on in both halves. Where every bit acts on every other, it then
/// follows the greater change and finds the strongest links.
const FORKS: u8 = 4;
/// A change in an effect below this share of the cost is taken for rounding.
const NOISE: f64 = 1e-9;
/// The worth of surveying falls by this share with each evaluation, and rises by the next with each new link. It holds
/// steady at one link in ten evaluations.
const DECAY: f64 = 0.002;
const DISCOVERY: f64 = 0.02;
/// It is halved once this many readings a dimension have led to no better tree.
const CREDIT: f64 = 6.0;

/// A vector that the survey wants priced.
#[derive(Debug, Clone, Copy)]
pub(super) enum Reading {
    /// The walk after this many steps.
    Walk(usize),
    /// The same, with the stretch's bit flipped.
    Effect(usize, Stretch),
}

/// A bit's effect after some steps of the walk.
#[derive(Debug, Clone, Copy)]
struct Mark {
    step: usize,
    effect: f64,
}

/// A part of the walk in which a bit's partner is sought.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    /// The step at which the walk flips that bit.
    own_step: usize,
    /// `None` until its effect at the start of the walk is known.
    ends: Option<[Mark; 2]>,
    forks: u8,
}

pub(super) struct Survey {
    origin: Bits,
    /// The bit of each step, and the step of each bit.
    walk: Vec<usize>,
    steps: Vec<usize>,
    /// The cost after each number of steps; NaN while it is being priced.
    costs: Vec<Option<f64>>,
    /// The bits of this many steps have not been followed yet.
    unfollowed: usize,
    stretches: Vec<Stretch>,
    unpriced: usize,
    worth: f64,
    /// The readings so far, halved whenever links have bettered the best tree.
    unrewarded: usize,
}

impl Survey {
    pub(super) fn new(dimensions: usize) -> Self {
        Self {
            origin: Bits::repeat(false, dimensions),
            walk: (0..dimensions).collect(),
            steps: vec![0; dimensions],
            costs: vec![None; dimensions + 1],
            unfollowed: 0,
            stretches: Vec::new(),
            unpriced: 0,
            worth: 1.0,
            unrewarded: 0,
        }
    }

    /// From 1 while links are being found, down to 0 once all are known or they prove of no use.
    pub(super) fn worth(&self) -> f64 {
        let debt = self.unrewarded as f64 / (CREDIT * self.walk.len() as f64);
        self.worth / (1.0 + debt * debt)
    }

    pub(super) fn credit(&mut self) {
        self.unrewarded /= 2;
    }

    /// `seed` is a copy of the best tree, whose cost is `cost`. `None` while the last readings of a walk are being priced.
    pub(super) fn sow(&mut self, seed: &mut Bits, cost: f64, random: &mut Random) -> Option<Reading> {
        if self.stretches.is_empty() {
            if self.unfollowed == 0 && self.unpriced == 0 {
                self.set_out(seed, cost, random);
            }
            self.unfollowed = self.unfollowed.checked_sub(1)?;
            self.stretches.push(Stretch { own_step: self.unfollowed, ends: None, forks: FORKS });
        }
        let stretch @ Stretch { own_step, ends, .. } = *self.stretches.last()?;
        let step = ends.map_or(0, |[near, far]| near.step.midpoint(far.step));
        let unknown = [own_step + 1, own_step, step].into_iter().find(|&step| self.costs[step].is_none());
        copy(&self.origin, seed);
        self.walk[..unknown.unwrap_or(step)].iter().for_each(|&position| flip(seed, position));
        self.unpriced += 1;
        if let Some(step) = unknown {
            self.costs[step] = Some(f64::NAN);
            return Some(Reading::Walk(step));
        }
        self.stretches.pop();
        flip(seed, self.walk[own_step]);
        Some(Reading::Effect(step, stretch))
    }

    fn set_out(&mut self, best: &Bits, cost: f64, random: &mut Random) {
        copy(best, &mut self.origin);
        shuffle(&mut self.walk, random);
        self.walk.iter().enumerate().for_each(|(step, &position)| self.steps[position] = step);
        self.costs.fill(None);
        (self.costs[0], self.unfollowed) = (Some(cost), self.walk.len());
    }

    /// Readings must come back in the order in which they were sown, but one of infinite cost may come early.
    pub(super) fn learn(&mut self, reading: Reading, cost: f64, links: &mut Links) {
        self.unpriced -= 1;
        self.unrewarded += 1;
        match reading {
            Reading::Walk(step) => self.costs[step] = Some(cost),
            Reading::Effect(step, stretch) => self.halve(stretch, Mark { step, effect: cost - self.cost(step) }, links),
        }
    }

    fn cost(&self, step: usize) -> f64 {
        self.costs[step].expect("the walk is priced before an effect on it")
    }

    fn halve(&mut self, Stretch { own_step, ends, forks }: Stretch, here: Mark, links: &mut Links) {
        self.worth *= 1.0 - DECAY;
        let position = self.walk[own_step];
        let own = Mark { step: own_step, effect: self.cost(own_step + 1) - self.cost(own_step) };
        let halves = ends.map_or([[here, own], [here; 2]], |[near, far]| [[near, here], [here, far]]);
        let mut halves = halves.map(|half| (half, self.surprise(position, half, links)));
        halves.sort_by(|left, right| right.1.total_cmp(&left.1));
        let count = halves.iter().filter(|half| half.1 > 0.0).count().min(1 + usize::from(forks > 0));
        for &([near, far], _) in &halves[..count] {
            if far.step > near.step + 1 {
                self.stretches.push(Stretch { own_step, ends: Some([near, far]), forks: forks - u8::from(count > 1) });
            } else if links.add([position, self.walk[near.step]], &self.origin, far.effect - near.effect) && forks > 0 {
                self.worth = (self.worth + DISCOVERY).min(1.0);
            }
        }
    }

    /// By how much a bit's effect changes between two marks beyond what its known links explain; 0 if that shows no link.
    fn surprise(&self, position: usize, [near, far]: [Mark; 2], links: &Links) -> f64 {
        let passed = links.of(position).iter().filter(|link| (near.step..far.step).contains(&self.steps[link.partner]));
        let change = far.effect - near.effect;
        let surprise = (change - passed.map(|link| link.extra_cost(position, &self.origin)).sum::<f64>()).abs();
        let noise = NOISE * (self.cost(near.step).abs() + self.cost(far.step).abs() + near.effect.abs());
        let shows_link = near.step < far.step && surprise.is_finite() && surprise.min(change.abs()) > noise;
        if shows_link { surprise } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_survey_finds_the_pairs_of_a_quadratic_and_then_loses_its_worth() {
        let pairs: Vec<_> = (0..40).map(|first| (first, 40 + first * 7 % 30, 0.1 * (first + 1) as f64)).collect();
        let cost = |bits: &Bits| {
            let products = pairs.iter().filter(|pair| bits[pair.0] && bits[pair.1]).map(|pair| pair.2);
            products.sum::<f64>() + bits.iter_ones().map(|position| (position as f64).sqrt()).sum::<f64>()
        };
        let (mut survey, mut links, mut random) = (Survey::new(100), Links::new(100), Random::new(1));
        let (zeros, mut found_after) = (Bits::repeat(false, 100), Vec::new());
        for evaluations in [500, 3000] {
            for _ in 0..evaluations {
                let mut seed = zeros.clone();
                let reading = survey.sow(&mut seed, 0.0, &mut random).unwrap();
                survey.learn(reading, cost(&seed), &mut links);
            }
            found_after.push((0..100).map(|position| links.of(position).len()).sum::<usize>() / 2);
        }
        assert_eq!(found_after, [40, 40]);
        for &(first, second, product) in &pairs {
            let link = links.of(first)[0];
            assert!(link.partner == second && (link.extra_cost(first, &zeros) - product).abs() < 1e-9);
        }
        assert!(survey.worth() < 0.1);
    }
}

//! The spots that the ordinary solver may choose from. Promising ones are added, and those that stay unused are dropped.

use std::collections::HashMap;

use uflp_core::{Solution, Spot};

use super::Anywhere;
use super::parameters::candidates::{FEWEST, PER_SITE, SATURATED_USAGE, YOUNG_ROUNDS};
use super::placement::Placement;
use crate::first_plan;

#[derive(Clone, Copy)]
struct Candidate {
    spot: Spot,
    usage: f32,
    /// For how many relaxations in a row it has been unused.
    idle_rounds: u32,
}

#[derive(Clone, Default)]
pub(super) struct Candidates {
    list: Vec<Candidate>,
}

fn key(spot: Spot) -> [u64; 3] {
    spot.map(f64::to_bits)
}

impl Candidates {
    /// The centres of so many groups of customers, each as often as its demand fills a site, and at least `fewest` in all.
    pub(super) fn spread_over(problem: &Anywhere, groups: usize, fewest: usize) -> Self {
        let (model, space) = (&problem.model, problem.space());
        let groups = first_plan::paying_groups(model, 0.0, groups).expect("the pairs are those of a map");
        let mut sole_members = vec![None; groups.weights.len()];
        for (&group, &spot) in groups.groups.iter().zip(problem.customers()) {
            sole_members[group as usize] =
                Some(sole_members[group as usize].is_none_or(|it| it == Some(spot)).then_some(spot));
        }
        let centres = groups.pairs.spots().map_or(&[][..], |[_, centres]| centres);
        let demands = groups.sums((0..model.customers()).map(|customer| model.demand(customer)));
        let most = problem.most_worth_opening(f64::INFINITY).max(1);
        let mut list = Vec::new();
        for ((&centre, demand), sole_member) in centres.iter().zip(demands).zip(sole_members) {
            let spot = sole_member.flatten().unwrap_or_else(|| space.onto_surface(centre));
            let candidate = Candidate { spot, usage: 0.0, idle_rounds: 0 };
            list.extend(std::iter::repeat_n(candidate, problem.sites_for(demand).min(most)));
        }
        Self { list: list.iter().copied().cycle().take(list.len().max(fewest)).collect() }
    }

    pub(super) fn spots(&self) -> Vec<Spot> {
        self.list.iter().map(|candidate| candidate.spot).collect()
    }

    pub(super) fn usage(&self) -> impl Iterator<Item = f32> {
        self.list.iter().map(|candidate| candidate.usage)
    }

    /// Sets the usage to that of a plan, whose first sites are so many `existing` ones.
    pub(super) fn use_as_in(&mut self, solution: &Solution, existing: usize) {
        self.list.iter_mut().zip(existing..).for_each(|(it, site)| it.usage = f32::from(solution.is_open(site)));
    }

    /// Adds the spots that it lacks, and those of which the relaxation would use more than it has.
    pub(super) fn add(&mut self, spots: impl IntoIterator<Item = Spot>) {
        let mut least_usage = HashMap::new();
        for candidate in &self.list {
            let usage = least_usage.entry(key(candidate.spot)).or_insert(candidate.usage);
            *usage = candidate.usage.min(*usage);
        }
        for spot in spots {
            if least_usage.insert(key(spot), 0.0).is_none_or(|usage| usage >= SATURATED_USAGE) {
                self.list.push(Candidate { spot, usage: 0.0, idle_rounds: 0 });
            }
        }
    }

    /// A plan's sites among the existing ones and the candidates, to which it adds those that they lack.
    pub(super) fn include(&mut self, problem: &Anywhere, placement: &Placement) -> Solution {
        let mut numbers = HashMap::<_, Vec<usize>>::new();
        for (number, candidate) in self.list.iter().enumerate().rev() {
            numbers.entry(key(candidate.spot)).or_default().push(number);
        }
        let mut open: Vec<usize> = placement.plan.solution().open_sites().filter(|&it| it < problem.existing).collect();
        for &spot in &placement.spots {
            let number = numbers.get_mut(&key(spot)).and_then(Vec::pop).unwrap_or(self.list.len());
            if number == self.list.len() {
                self.list.push(Candidate { spot, usage: 0.0, idle_rounds: 0 });
            }
            open.push(problem.existing + number);
        }
        Solution::from_open(problem.existing + self.list.len(), open)
    }

    /// Takes in each one's usage and reduced cost in a relaxation that opens about so many `sites`. Beside the used ones
    /// and the young ones, it keeps a number of the cheapest.
    pub(super) fn review(&mut self, usage: &[f32], reduced_costs: &[f64], sites: usize) {
        for (candidate, &usage) in self.list.iter_mut().zip(usage) {
            candidate.usage = usage;
            candidate.idle_rounds = if usage > 0.0 { 0 } else { candidate.idle_rounds + 1 };
        }
        let (kept, mut sorted) = ((PER_SITE * sites).max(FEWEST), reduced_costs.to_vec());
        if kept < sorted.len() {
            let (limit, mut reduced_costs) =
                (*sorted.select_nth_unstable_by(kept, f64::total_cmp).1, reduced_costs.iter());
            self.list
                .retain(|it| reduced_costs.next().is_some_and(|&cost| cost < limit) || it.idle_rounds < YOUNG_ROUNDS);
        }
    }
}

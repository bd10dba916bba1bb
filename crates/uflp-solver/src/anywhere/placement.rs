//! A plan with the spots of its new sites, and improving it by the alternation of Cooper (1964): each site moves to the
//! median of its customers, and each customer to its best site, in turns.

use tsa_engine::{Interrupt, Random};
use uflp_core::{Model, Plan, Spot};

use super::Anywhere;
use super::median::{self, Member};
use super::parameters::placement::{
    ASSIGNING_WORK, LEAST_SAVING, MEDIAN_STEPS, MOST_MOVED, MOST_TRANSPORT_SITES, PACKING_SWEEPS,
};
use super::space::{moved, way};
use crate::allocation::{Packing, Transport, Verdict};
use crate::scaled::{Amounts, ScaledCosts};

#[derive(Clone)]
pub(super) struct Placement {
    /// Those of the new sites, which are all open.
    pub(super) spots: Vec<Spot>,
    /// Its sites are the existing ones, and then the new ones.
    pub(super) plan: Plan,
    pub(super) cost: f64,
    /// With capacities, the dual of each open site's load, from which the next assignment starts.
    prices: Vec<f64>,
}

impl Placement {
    /// From a plan of a model that `problem` gives for some spots.
    pub(super) fn of(problem: &Anywhere, model: &Model, plan: &Plan) -> Self {
        let (spots, existing) = (model.pairs().spots().map_or(&[][..], |[sites, _]| sites), problem.existing);
        let new: Vec<usize> = plan.solution().open_sites().filter(|&site| site >= existing).collect();
        let number = |site: usize| if site < existing { site } else { existing + new.partition_point(|&it| it < site) };
        Self {
            spots: new.iter().map(|&site| spots[site]).collect(),
            plan: plan.renumbered(existing + new.len(), number),
            cost: model.cost(plan),
            prices: Vec::new(),
        }
    }

    /// The sites of this plan, with the best assignment that is quickly found for the customers of `problem`, which may
    /// be others. `None` if they do not fit, or are too many for that to be quick. It adds to `work`.
    pub(super) fn assigned(&self, problem: &Anywhere, work: &mut u64, interrupt: &Interrupt) -> Option<Self> {
        let (model, solution, spots) = (problem.at(&self.spots), self.plan.solution(), self.spots.clone());
        *work += ASSIGNING_WORK * model.customers() as u64;
        let Some(amounts) = Amounts::new(&model).ok()? else {
            let plan = model.cheapest_plan(solution.clone());
            return Some(Self { spots, cost: model.cost(&plan), plan, prices: Vec::new() });
        };
        if solution.open_count() > MOST_TRANSPORT_SITES {
            return None;
        }
        let (open, mut transport, mut packing) =
            (ScaledCosts::open_sites(solution), Transport::new(&amounts), Packing::default());
        let guess =
            |site| open.binary_search(&site).ok().and_then(|slot| self.prices.get(slot).copied()).unwrap_or(0.0);
        let is_solved = transport.solve(&open, guess, f64::INFINITY, interrupt) == Verdict::Optimal;
        let allocation = is_solved.then(|| match amounts.is_single() {
            true => packing.pack(&amounts, &transport, PACKING_SWEEPS, f64::INFINITY, &mut Random::new(1), interrupt),
            false => Some(transport.allocation()),
        });
        *work += transport.work
            + packing.work
            + amounts.matrix.as_ref().map_or(0, |it| 4 * it.sites() * it.customers()) as u64;
        let plan = allocation??.plan(&amounts);
        Some(Self { spots, cost: model.cost(&plan), plan, prices: transport.prices() })
    }

    /// The same with a few sites moved towards customers, all drawn at random. Its plan is yet to be [assigned](Self::assigned).
    pub(super) fn shaken(&self, problem: &Anywhere, random: &mut Random) -> Self {
        let (mut shaken, customers) = (self.clone(), problem.customers());
        for _ in 0..(1 + random.below(MOST_MOVED)).min(self.spots.len()) {
            let (spot, goal) =
                (&mut shaken.spots[random.below(self.spots.len())], customers[random.below(customers.len())]);
            *spot = problem.space().onto_surface(moved(*spot, random.unit().sqrt(), way(*spot, goal)));
        }
        shaken
    }

    /// Alternates until that saves next to nothing, or `work` has grown by `most_work`.
    pub(super) fn polish(&mut self, problem: &Anywhere, most_work: u64, work: &mut u64, interrupt: &Interrupt) {
        let end = work.saturating_add(most_work);
        while *work < end && interrupt.check().is_none() {
            let before = self.cost;
            self.move_to_medians(problem, work);
            if let Some(assigned) = self.assigned(problem, work, interrupt).filter(|it| it.cost <= self.cost) {
                *self = assigned;
            }
            if before - self.cost <= LEAST_SAVING * (before - problem.shared_cost()).abs() {
                break;
            }
        }
    }

    fn move_to_medians(&mut self, problem: &Anywhere, work: &mut u64) {
        let (space, customers) = (problem.space(), problem.customers());
        let mut members = vec![Vec::new(); self.spots.len()];
        for (customer, shares) in self.plan.shares().enumerate() {
            for share in shares {
                let Some(new) = share.site.and_then(|site| site.checked_sub(problem.existing)) else { continue };
                let weight = share.fraction * problem.model.weight(customer);
                members[new].extend((weight > 0.0).then_some(Member { spot: customers[customer], weight }));
            }
        }
        for (spot, members) in self.spots.iter_mut().zip(&members) {
            (*spot, _) = median::approach(space, members, *spot, MEDIAN_STEPS);
        }
        *work += 6 * MEDIAN_STEPS as u64 * space.distance_work() * customers.len() as u64;
        self.cost = problem.at(&self.spots).cost(&self.plan);
    }
}

//! Large neighbourhood search under capacities, where sites have many customers each.
//!
//! A round divides the plan into districts of a few neighbouring open sites. Each district is a small problem of its own,
//! with the demand that those sites serve, some of the closed sites among them, and its customers merged. The districts
//! share nothing, so they are solved side by side and all their improvements hold together.

mod partition;

use std::collections::HashMap;
use std::time::Instant;

use tsa_engine::Random;
use uflp_core::{Model, Part, SiteRule, Solution, Sourcing};

use super::Job;
use super::parameters::districts::{GROWTH, MOST_CUSTOMERS, MOST_GROWTH, WORK};
use crate::allocation::Allocation;
use crate::outcome::Finding;
use crate::scaled::{Amount, Amounts, ScaledCosts, Site, indices};
use crate::workers::Workers;
use crate::{Control, Settings, least_cost};

#[derive(Default)]
struct District {
    /// Its open sites, and all its sites, in rising order.
    open: Vec<usize>,
    sites: Vec<usize>,
    /// The customers of its open sites, each with a site and the amount that it has there.
    shares: Vec<(usize, usize, Amount)>,
    seed: u64,
    /// The sites that serve it for less, if any were found.
    better: Option<Vec<usize>>,
    work: u64,
}

pub(super) struct Districts<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) scaled: &'a ScaledCosts<'a>,
    pub(super) amounts: &'a Amounts<'a>,
    pub(super) plan: &'a Allocation,
    /// Each site's usage at the root.
    pub(super) usage: &'a [f32],
    /// How many rounds have found nothing.
    pub(super) failures: u32,
}

impl Districts<'_> {
    /// One round. Returns better sites for the whole plan if it finds any, and the work.
    pub(super) fn search(
        &self,
        workers: &Workers,
        random: &mut Random,
        control: &mut Control<'_>,
    ) -> (Option<Vec<Site>>, u64) {
        let mut districts = self.partition(random);
        let clock = control.interrupt(self.job.settings.for_engine().time_limit);
        let (new_control, started) = (control.for_threads(workers.threads()), Instant::now() - clock.elapsed());
        let in_time = districts.iter_mut().take_while(|_| clock.check().is_none());
        workers.share(&mut workers.scratch::<()>(), in_time, |(), district| {
            let _span = tracing::debug_span!("district").entered();
            district.better = self.solve(district, &mut new_control(started));
        });

        let mut open: Vec<usize> = indices(&self.plan.open).collect();
        for District { open: old, better, .. } in &districts {
            let Some(better) = better else { continue };
            let changed: Vec<usize> = open.iter().filter(|site| !old.contains(site)).chain(better).copied().collect();
            // Each keeps the rules alone, but two may take the same room under them.
            if self.scaled.rules.allows(changed.iter().copied()) {
                open = changed;
            }
        }
        let mut open: Vec<Site> = open.into_iter().map(|site| site as Site).collect();
        open.sort_unstable();
        let work = districts.iter().map(|district| district.work).sum::<u64>() + 30 * self.plan.homes.len() as u64;
        tracing::debug!(
            districts = districts.len(),
            better = districts.iter().filter(|it| it.better.is_some()).count(),
            work,
            "searched the districts"
        );
        ((open != self.plan.open).then_some(open), work)
    }

    /// Districts grow as the small ones run out of improvements.
    fn growth(&self) -> f64 {
        (1.0 + GROWTH * f64::from(self.failures)).min(MOST_GROWTH)
    }

    /// Sites that serve a district for less than its open ones do.
    fn solve(&self, district: &mut District, control: &mut Control<'_>) -> Option<Vec<usize>> {
        let District { open, sites, shares, seed, work, .. } = district;
        let settings = Settings { seed: *seed, threads: Some(1), ..self.job.settings.for_a_step(None) };
        let mut run = |model: Model, hint: Solution| -> Option<Finding> {
            let job = Job {
                level: self.job.level,
                max_work: (WORK as f64 * self.growth().powi(2)) as u64,
                hints: vec![hint],
                ..Job::new(&model, &settings)
            };
            let found =
                least_cost::run(Job { is_neighbourhood: true, is_optional: true, ..job }, None, control).ok()?;
            *work += found.work + (20 * shares.len() * model.sites()) as u64;
            Some(found).filter(|found| found.cost.is_finite())
        };
        let statuses = sites.iter().map(|&site| self.amounts.model.site_rules()[site]).collect();
        let merged = self.model(open, sites, statuses, shares, shares.len() > MOST_CUSTOMERS)?;
        let present = Solution::from_open(sites.len(), (0..sites.len()).filter(|&index| open.contains(&sites[index])));
        let found = run(merged, present.clone()).filter(|found| found.solution != present)?;

        let chosen: Vec<usize> = found.solution.open_sites().map(|index| sites[index]).collect();
        let exact = self.model(open, &chosen, vec![SiteRule::Required; chosen.len()], shares, false)?;
        let fixed_costs = open.iter().map(|&site| self.amounts.model.fixed_costs()[site]);
        let cost: f64 = shares
            .iter()
            .map(|&(customer, site, amount)| self.amounts.cost_of_amount(customer, site, amount))
            .chain(fixed_costs)
            .sum();
        let all = exact.allowed_sites();
        run(exact, all).is_some_and(|found| found.cost < cost - 1e-9 * cost.abs()).then_some(chosen)
    }

    /// The problem of serving these shares from these sites, in place of the `open` ones. If it `merges`, the shares with
    /// the same two cheapest sites are one customer.
    fn model(
        &self,
        open: &[usize],
        sites: &[usize],
        statuses: Vec<SiteRule>,
        shares: &[(usize, usize, Amount)],
        merges: bool,
    ) -> Option<Model> {
        let (mut costs, mut demands, mut groups) = (Vec::new(), Vec::new(), HashMap::new());
        let mut row = vec![0.0; sites.len()];
        for &(customer, _, amount) in shares {
            let mut cheapest = [(f64::INFINITY, 0); 2];
            for (index, (cost, &site)) in row.iter_mut().zip(sites).enumerate() {
                *cost = self.amounts.cost_of_amount(customer, site, amount);
                if *cost < cheapest[1].0 {
                    cheapest = if *cost < cheapest[0].0 {
                        [(*cost, index), cheapest[0]]
                    } else {
                        [cheapest[0], (*cost, index)]
                    };
                }
            }
            let group = if merges {
                *groups.entry(cheapest.map(|(_, index)| index)).or_insert(demands.len())
            } else {
                demands.len()
            };
            if group == demands.len() {
                demands.push(0.0);
                costs.resize(costs.len() + sites.len(), 0.0);
            }
            demands[group] += amount as f64;
            costs[group * sites.len()..].iter_mut().zip(&row).for_each(|(sum, cost)| *sum += cost);
        }
        let open_elsewhere: Vec<usize> = indices(&self.plan.open).filter(|site| !open.contains(site)).collect();
        let limits = |limits: &[Amount]| sites.iter().map(|&site| limits[site] as f64).collect();
        let (capacities, min_loads) = (limits(&self.amounts.capacities), limits(&self.amounts.min_loads));
        let (open_elsewhere, sourcing) = (&open_elsewhere[..], Sourcing::Split);
        self.amounts
            .model
            .part(Part { sites, open_elsewhere, statuses, capacities, min_loads, sourcing, demands, costs })
            .ok()
    }
}

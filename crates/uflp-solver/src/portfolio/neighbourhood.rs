//! Large neighbourhood search: better plans from smaller problems, which are solved like any other.
//!
//! It takes turns with the branch and bound once the root is finished, where there are no capacities and the problem is
//! a map or has a narrow gap.
//!
//! Nearly all sites of an optimal plan have a positive usage or a small reduced cost at the root. A neighbourhood has
//! only those, so that its lists are short, and holds the incumbent as it is outside a few windows of some open sites
//! each.

use std::time::Instant;

use tsa_engine::Random;
use uflp_core::{Model, Reach, SiteRule, Solution};

use super::Job;
use super::parameters::neighbourhood::{
    AGREED_USAGE, CENTRE_TRIES, CUSTOMER_WORK, GROWTH_DIVISOR, LANES, MORE_RIVALS, MOST_WINDOWS, RIVALS_PER_SITE,
    ROOTS, WINDOW,
};
use crate::bound::Node;
use crate::bound::start::Duals;
use crate::scaled::ScaledCosts;
use crate::workers::Workers;
use crate::{Control, Settings};

#[derive(Default)]
pub(super) struct Neighbourhoods {
    pub(super) work: u64,
    /// The root's free sites of no usage, from the least reduced cost up.
    rivals: Option<Vec<usize>>,
}

/// A series of neighbourhoods, each around the best plan of those before it.
struct Lane {
    random: Random,
    best: Solution,
    work: u64,
}

impl Neighbourhoods {
    /// Searches a few lanes side by side for a while, and returns the best plan of each unless that is the incumbent.
    pub(super) fn search(
        &mut self,
        (job, scaled, workers): (&Job<'_>, &ScaledCosts<'_>, &Workers),
        (root, root_work): (&Node, u64),
        incumbent: &Solution,
        random: &mut Random,
        control: &mut Control<'_>,
    ) -> Vec<Solution> {
        let budget = (ROOTS * root_work as f64) as u64 + self.work / GROWTH_DIVISOR;
        let (rivals, duals) = (&*self.rivals.get_or_insert_with(|| rivals(scaled, root)), Duals::of(scaled, root));
        let clock = control.interrupt(job.settings.for_engine().time_limit);
        let (new_control, started) =
            (control.for_threads(workers.threads().min(LANES)), Instant::now() - clock.elapsed());
        let threads = Some(workers.threads().div_ceil(LANES));
        let mut lanes =
            [(); LANES].map(|()| Lane { random: Random::new(random.word()), best: incumbent.clone(), work: 0 });
        workers.share(&mut workers.scratch::<()>(), lanes.iter_mut(), |(), lane| {
            let _span = tracing::debug_span!("neighbourhood").entered();
            while lane.work < budget && clock.check().is_none() {
                let model = restricted(job.model, (root, rivals), &lane.best, &mut lane.random);
                let settings = Settings { seed: lane.random.word(), threads, ..job.settings.for_a_step(None) };
                let (max_work, duals) = (budget - lane.work, Some(duals.clone()));
                let mut small = Job {
                    level: job.level,
                    duals,
                    max_work,
                    is_neighbourhood: true,
                    is_optional: true,
                    ..Job::new(&model, &settings)
                };
                small.consider(lane.best.clone());
                // It fails only for want of memory, and the main search goes on without it.
                let found = super::run(small, &mut new_control(started)).ok();
                lane.work +=
                    found.as_ref().map_or(max_work, |found| found.work) + CUSTOMER_WORK * model.customers() as u64;
                found.into_iter().for_each(|found| lane.best = found.solution);
            }
        });
        self.work += lanes.iter().map(|lane| lane.work).sum::<u64>();
        lanes.into_iter().map(|lane| lane.best).filter(|best| best != incumbent).collect()
    }
}

fn rivals(scaled: &ScaledCosts<'_>, root: &Node) -> Vec<usize> {
    let gains = crate::bound::start::gains(scaled, root.multipliers.iter().copied());
    let mut sites: Vec<usize> =
        root.free.iter().map(|&site| site as usize).filter(|&site| root.usage[site] == 0.0).collect();
    sites.sort_by(|&one, &other| gains[other].total_cmp(&gains[one]));
    sites
}

fn restricted(model: &Model, (root, rivals): (&Node, &[usize]), incumbent: &Solution, random: &mut Random) -> Model {
    let windows: Vec<(usize, f64)> =
        (0..1 + random.below(MOST_WINDOWS)).map(|_| window(model, root, incumbent, random)).collect();
    let is_outside = |site: usize| windows.iter().all(|&(centre, radius)| model.pairs().length(centre, site) > radius);
    let count = (RIVALS_PER_SITE * (0.5 + random.unit()) * incumbent.open_count() as f64) as usize + MORE_RIVALS;
    let in_use = (0..model.sites()).filter(|&site| incumbent.is_open(site) || root.usage[site] > 0.0);
    let mut rules = vec![SiteRule::Excluded; model.sites()];
    for site in rivals.iter().copied().take(count).chain(in_use) {
        rules[site] = match (is_outside(site), incumbent.is_open(site)) {
            (true, true) => SiteRule::Required,
            (true, false) => SiteRule::Excluded,
            _ => model.site_rules()[site],
        };
    }
    model.clone().with_site_rules(rules).expect("there is a rule for each site")
}

/// A window, as a customer and a radius. It prefers a customer at whose nearest site the relaxation disagrees with the
/// incumbent.
fn window(model: &Model, root: &Node, incumbent: &Solution, random: &mut Random) -> (usize, f64) {
    let size = WINDOW.start + random.below(WINDOW.len().min(incumbent.open_count() / 3 + 1));
    let (open, mut nearest, mut centre) = (model.pairs().among(incumbent), Reach::default(), 0);
    for _ in 0..CENTRE_TRIES {
        centre = random.below(model.customers());
        open.nearest(centre, size, &mut nearest);
        if nearest.sites.first().is_none_or(|&site| root.usage[site as usize] <= AGREED_USAGE) {
            break;
        }
    }
    (centre, nearest.lengths.get(size - 1).copied().unwrap_or(f64::MAX))
}

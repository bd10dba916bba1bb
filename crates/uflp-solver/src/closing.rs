//! What a plan with capacities would cost without each of its sites.

use std::time::Instant;

use tsa_engine::{Interrupt, Random};
use uflp_core::{Model, Plan};

use crate::allocation::{Packing, Transport, Verdict};
use crate::scaled::{Amounts, ScaledCosts, Site};
use crate::workers::Workers;

/// The sites share this much work, in rough nanoseconds.
const MOST_WORK: u64 = 30_000_000_000;
/// The sweeps of annealing under single sourcing.
const PACKING_SWEEPS: u32 = 200;

/// What comes of closing one site while the other open ones stay.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Closing {
    /// The total cost then. It is the least if demand may be split, and otherwise the least that a short search finds.
    Costs(f64),
    /// The others cannot serve the demand.
    Impossible,
    /// They could if it were split, but the search found no way to give each customer one site.
    NotPacked,
    /// Working it out would take too long.
    Unknown,
}

/// For each of a plan's open sites in rising order, whatever the rules on sites say. `None` unless the model is of least
/// cost with capacities that may bind, and small enough.
#[doc(hidden)]
pub fn closings(model: &Model, plan: &Plan, threads: Option<usize>) -> Option<Vec<Closing>> {
    let mut open = ScaledCosts::open_sites(plan.solution());
    let (count, wider) = (open.len(), model.unserved_cost().map(|_| model.with_unserved_as_a_site()).transpose().ok()?);
    open.extend(wider.as_ref().map(|_| model.sites() as Site));
    let amounts = Amounts::new(wider.as_ref().unwrap_or(model)).ok()??;
    let interrupt = Interrupt::new(Instant::now(), None, None);

    let mut present = Transport::new(&amounts);
    present.work_limit = MOST_WORK / count.max(1) as u64;
    if present.solve(&open, |_| 0.0, f64::INFINITY, &interrupt) != Verdict::Optimal {
        return None;
    }
    let prices = present.prices();
    let guess = |site: Site| open.binary_search(&site).map_or(0.0, |slot| prices[slot]);
    let (workers, mut closings) = (Workers::new(threads), vec![Closing::Unknown; count]);
    workers.share(&mut workers.scratch(), closings.iter_mut().enumerate(), |packing: &mut Packing, (slot, closing)| {
        let (mut transport, others) = (Transport::new(&amounts), [&open[..slot], &open[slot + 1..]].concat());
        transport.work_limit = present.work_limit;
        match transport.solve(&others, guess, f64::INFINITY, &interrupt) {
            Verdict::Optimal => {}
            Verdict::Infeasible => return *closing = Closing::Impossible,
            Verdict::TooDear | Verdict::Interrupted => return,
        }
        let allocation = match amounts.is_single() {
            true => packing.pack(&amounts, &transport, PACKING_SWEEPS, f64::INFINITY, &mut Random::new(1), &interrupt),
            false => Some(transport.allocation()),
        };
        *closing = allocation.map_or(Closing::NotPacked, |allocation| Closing::Costs(allocation.cost));
    });
    Some(closings)
}

//! Single sourcing from given sites: the generalised assignment problem, by simulated annealing.
//!
//! It runs for each new set of sites that the search or a node comes upon. It starts from the optimal split plan, whose
//! duals show which other sites each customer could go to at little loss, and tries only those moves. Overloads are
//! allowed, at a penalty for each site that rises while the site is overloaded and falls while it is not. A load
//! below the least counts as an overload too.

use tsa_engine::{Interrupt, Random};
use uflp_core::Move;

use super::parameters::packing::{
    CHAIN_SHARE, COOLING, FIRST_TEMPERATURE, MOVE_WORK, OPTIONS_PER_CUSTOMER, OPTIONS_PER_SITE, PENALTY_DECAY,
    PENALTY_GROWTH, SHARES, SWAP_SHARE, TYPICAL_MOVES_PER_SITE,
};
use super::{Allocation, Transport};
use crate::scaled::{Amount, Amounts, Site, indices};

#[derive(Clone, Copy)]
struct Choice {
    slot: u32,
    /// The cost above the customer's cheapest open site.
    cost: f64,
}

/// A customer who has a choice.
#[derive(Clone, Copy)]
struct Mover {
    customer: u32,
    demand: Amount,
    /// Its range of `choices`.
    first: u32,
    count: u32,
    at: Choice,
    /// Its position among the members of its site.
    position: u32,
}

#[derive(Default)]
struct Bin {
    /// The load beyond the capacity; negative where there is room.
    excess: Amount,
    /// The same at the least load.
    least_excess: Amount,
    /// The penalty for a unit of overload, and the dual of the site's load, below whose size it never falls.
    penalty: f64,
    price: f64,
    members: Vec<u32>,
}

impl Bin {
    /// How far the load lies outside its limits after a change.
    #[inline]
    fn overload(&self, change: Amount) -> Amount {
        (self.excess + change).max(self.least_excess - self.excess - change).max(0)
    }

    /// What a change of load adds to the penalty.
    #[inline]
    fn surcharge(&self, change: Amount) -> f64 {
        self.penalty * (self.overload(change) - self.overload(0)) as f64
    }
}

#[derive(Default)]
pub(crate) struct Packing {
    choices: Vec<Choice>,
    movers: Vec<Mover>,
    bins: Vec<Bin>,
    /// Each customer's slot: at the start, and for the movers in the best plan so far.
    slots: Vec<u32>,
    cost: f64,
    overload: Amount,
    best_cost: f64,
    pub(crate) work: u64,
}

impl Packing {
    /// The best plan within the capacities that `sweeps` tries of each move find, if any. `transport` holds an optimal
    /// split plan. Moves that alone would add `allowance` to its cost are left out.
    pub(crate) fn pack(
        &mut self,
        amounts: &Amounts<'_>,
        transport: &Transport<'_>,
        sweeps: u32,
        allowance: f64,
        random: &mut Random,
        interrupt: &Interrupt,
    ) -> Option<Allocation> {
        let typical_loss = self.start(amounts, transport, allowance);
        self.best_cost = f64::INFINITY;
        self.keep_if_best();
        let typical_demand =
            self.movers.iter().map(|mover| mover.demand as f64).sum::<f64>() / self.movers.len().max(1) as f64;
        let mut temperature = FIRST_TEMPERATURE * typical_loss;
        let cooling = 1.0 - COOLING / f64::from(sweeps);
        let growth = 1.0 + PENALTY_GROWTH / f64::from(sweeps).max(100.0);
        let decay = 1.0 / (1.0 + PENALTY_DECAY * (growth - 1.0));
        self.bins.iter_mut().for_each(|bin| bin.penalty = bin.price.abs() + temperature / typical_demand);
        // A run that is still overloaded at its end goes on, with penalties that keep rising.
        for sweep in 0..sweeps + sweeps / 4 {
            if self.movers.is_empty() || sweep >= sweeps && self.best_cost.is_finite() || interrupt.check().is_some() {
                break;
            }
            (0..self.choices.len()).for_each(|_| self.try_move(temperature, random));
            self.work += MOVE_WORK * self.choices.len() as u64;
            temperature *= if sweep < sweeps { cooling } else { 1.0 };
            let relief = if 5 * sweep < 4 * sweeps || self.overload == 0 { decay } else { 1.0 };
            for bin in &mut self.bins {
                let (least, factor) = (bin.price.abs(), if bin.overload(0) > 0 { growth } else { relief });
                bin.penalty = least + (bin.penalty - least) * factor;
            }
        }
        let homes = self.slots.iter().map(|&slot| transport.open()[slot as usize]);
        let plan = || Allocation::single_sourced(amounts, transport.open().to_vec(), homes.collect());
        self.best_cost.is_finite().then(|| Allocation { prices: transport.prices(), ..plan() })
    }

    /// After [`pack`](Self::pack) has failed, moves customers out of the sites that are still overloaded, to the
    /// cheapest site with room, opening further ones if need be.
    pub(crate) fn relieve(&mut self, amounts: &Amounts<'_>, transport: &Transport<'_>) -> Option<Allocation> {
        let (model, demands) = (amounts.model, &amounts.demands);
        self.movers.iter().for_each(|mover| self.slots[mover.customer as usize] = mover.at.slot);
        let mut homes: Vec<Site> = self.slots.iter().map(|&slot| transport.open()[slot as usize]).collect();
        let (mut open, mut room) = (transport.open().to_vec(), amounts.capacities.clone());
        homes.iter().zip(demands).for_each(|(&site, demand)| room[site as usize] -= demand);
        let mut surcharges: Vec<f64> = model.fixed_costs().iter().map(|cost| cost.max(0.0)).collect();
        open.iter().for_each(|&site| surcharges[site as usize] = 0.0);
        let mut sites = Vec::new();
        while let Some(full) = room.iter().position(|&room| room < 0) {
            let tally = model.opening_rules().tally(indices(&open));
            let mut best = (f64::INFINITY, 0, 0);
            for customer in
                (0..homes.len()).filter(|&customer| homes[customer] as usize == full && demands[customer] > 0)
            {
                let (present, relief) = (amounts.cost(customer, full), demands[customer].min(-room[full]) as f64);
                // A large problem has no time for more than the near sites that are open already.
                let near = transport.costs(customer).map(|(slot, _)| transport.open()[slot] as usize);
                sites.clear();
                if amounts.is_large() {
                    sites.extend(near);
                } else {
                    sites.extend(0..room.len());
                }
                for &site in sites.iter().filter(|&&site| room[site] >= demands[customer]) {
                    let loss = (amounts.cost(customer, site) + surcharges[site] - present) / relief;
                    if loss < best.0 && (tally.permits(Move::Open(site)) || open.contains(&(site as Site))) {
                        best = (loss, customer, site);
                    }
                }
                self.work += if amounts.is_large() { 200 } else { room.len() as u64 };
            }
            let (_, customer, site) = Some(best).filter(|best| best.0.is_finite())?;
            (room[full], room[site]) = (room[full] + demands[customer], room[site] - demands[customer]);
            (homes[customer], surcharges[site]) = (site as Site, 0.0);
            if !open.contains(&homes[customer]) {
                open.push(homes[customer]);
            }
        }
        amounts.keeps_loads(&open, &homes).then(|| Allocation::single_sourced(amounts, open, homes))
    }

    /// Rounds the split plan and lists the moves. Returns what a typical useful move loses.
    fn start(&mut self, amounts: &Amounts<'_>, transport: &Transport<'_>, allowance: f64) -> f64 {
        let (slots, demands) = (transport.open().len(), &amounts.demands);
        let mut largest = vec![-1; demands.len()];
        self.slots.resize(demands.len(), 0);
        self.bins.resize_with(slots, Bin::default);
        for (slot, (bin, &site)) in self.bins.iter_mut().zip(transport.open()).enumerate() {
            (bin.excess, bin.price) = (-amounts.capacities[site as usize], transport.price(slot));
            bin.least_excess = bin.excess + amounts.min_loads[site as usize];
            bin.members.clear();
            for &(customer, amount) in transport.served(slot) {
                if amount > largest[customer as usize] {
                    (largest[customer as usize], self.slots[customer as usize]) = (amount, slot as u32);
                }
            }
        }

        // The moves from each site: their loss at the prices, the customer and the target.
        let mut moves: Vec<Vec<(f64, u32, u32)>> = vec![Vec::new(); slots];
        let mut own = Vec::new();
        for (customer, (&demand, &home)) in
            demands.iter().zip(&self.slots).enumerate().filter(|(_, (demand, _))| **demand > 0)
        {
            let home = home as usize;
            let paid = transport.unit_cost(customer, home) + self.bins[home].price;
            let fits = |slot: usize| amounts.capacities[transport.open()[slot] as usize] >= demand;
            let loss = |(slot, cost): (usize, f64)| (slot, (cost + self.bins[slot].price - paid) * demand as f64);
            let losses = transport.unit_costs(customer).map(loss);
            own.clear();
            own.extend(
                losses
                    .filter(|&(slot, loss)| loss < allowance && slot != home && fits(slot))
                    .map(|(slot, loss)| (loss, customer as u32, slot as u32)),
            );
            keep_least(&mut own, OPTIONS_PER_CUSTOMER);
            moves[home].extend(&own);
        }
        moves.iter_mut().for_each(|moves| keep_least(moves, OPTIONS_PER_SITE));
        let mut moves = moves.concat();
        self.work += (demands.len() * (4 * slots.min(50) + 60)) as u64;

        demands.iter().zip(&self.slots).for_each(|(demand, &slot)| self.bins[slot as usize].excess += demand);
        (self.cost, self.overload) = (0.0, self.bins.iter().map(|bin| bin.overload(0)).sum());
        self.choices.clear();
        self.movers.clear();
        moves.sort_unstable_by_key(|&(_, customer, slot)| (customer, slot));
        for options in moves.chunk_by(|one, next| one.1 == next.1) {
            let customer = options[0].1;
            let (demand, home) = (demands[customer as usize], self.slots[customer as usize]);
            let choice = |slot: u32| Choice {
                slot,
                cost: transport.unit_cost(customer as usize, slot as usize) * demand as f64,
            };
            let members = &mut self.bins[home as usize].members;
            let (first, count, position) = (self.choices.len() as u32, options.len() as u32 + 1, members.len() as u32);
            members.push(self.movers.len() as u32);
            self.movers.push(Mover { customer, demand, first, count, at: choice(home), position });
            self.choices.extend(options.iter().map(|option| option.2).chain([home]).map(choice));
        }
        keep_least(&mut moves, TYPICAL_MOVES_PER_SITE * slots);
        let typical_loss = moves.iter().map(|&(loss, ..)| loss).fold(0.0, f64::max);
        // Where all moves are free, any temperature will do.
        if typical_loss > 0.0 { typical_loss } else { 1.0 }
    }

    /// Sends one customer to another site, and perhaps one of that site's customers back or on.
    #[inline]
    fn try_move(&mut self, temperature: f64, random: &mut Random) {
        // One word gives all the draws, since a small bias does no harm.
        let word = random.word();
        let pick =
            |shift: u32, bits: u32, count: usize| (((word >> shift) & ((1 << bits) - 1)) as usize * count) >> bits;
        let index = pick(0, 24, self.movers.len());
        let mover = self.movers[index];
        let to = self.choices[mover.first as usize + pick(24, 7, mover.count as usize - 1)];
        let to = if to.slot == mover.at.slot { self.choices[(mover.first + mover.count - 1) as usize] } else { to };
        let (from_bin, to_bin) = (&self.bins[mover.at.slot as usize], &self.bins[to.slot as usize]);
        let (kind, mut change) = (pick(31, 3, SHARES as usize) as u64, to.cost - mover.at.cost);
        let mut ejected = None;
        if kind >= SWAP_SHARE + CHAIN_SHARE || to_bin.members.is_empty() {
            change += from_bin.surcharge(-mover.demand) + to_bin.surcharge(mover.demand);
        } else {
            let other_index = to_bin.members[pick(34, 10, to_bin.members.len())] as usize;
            let other = &self.movers[other_index];
            let options = &self.choices[other.first as usize..][..other.count as usize];
            let back = options.iter().find(|choice| choice.slot == mover.at.slot).filter(|_| kind < SWAP_SHARE);
            let onward = *back.unwrap_or(&options[pick(44, 7, options.len())]);
            if onward.slot == to.slot {
                return;
            }
            change += onward.cost - other.at.cost + to_bin.surcharge(mover.demand - other.demand);
            change += if onward.slot == mover.at.slot {
                from_bin.surcharge(other.demand - mover.demand)
            } else {
                from_bin.surcharge(-mover.demand) + self.bins[onward.slot as usize].surcharge(other.demand)
            };
            ejected = Some((other_index, onward));
        }
        // The leading zeros of a random word stand in for the logarithm of Metropolis's rule, which would differ in its
        // last bit between platforms.
        let draw = (word >> 51) as u32 | 1;
        let bits = f64::from(draw.leading_zeros() - 19) + f64::from(draw & 6) / 8.0;
        if change <= temperature * bits {
            self.put(index, to);
            ejected.into_iter().for_each(|(other, onward)| self.put(other, onward));
            self.keep_if_best();
        }
    }

    fn put(&mut self, index: usize, to: Choice) {
        let Mover { demand, at, position, .. } = self.movers[index];
        let members = &mut self.bins[at.slot as usize].members;
        members.swap_remove(position as usize);
        members.get(position as usize).into_iter().for_each(|&moved| self.movers[moved as usize].position = position);
        let members = &mut self.bins[to.slot as usize].members;
        (self.movers[index].at, self.movers[index].position) = (to, members.len() as u32);
        members.push(index as u32);
        for (slot, change) in [(at.slot, -demand), (to.slot, demand)] {
            let bin = &mut self.bins[slot as usize];
            self.overload += bin.overload(change) - bin.overload(0);
            bin.excess += change;
        }
        self.cost += to.cost - at.cost;
    }

    fn keep_if_best(&mut self) {
        if self.overload == 0 && self.cost < self.best_cost {
            self.best_cost = self.cost;
            self.movers.iter().for_each(|mover| self.slots[mover.customer as usize] = mover.at.slot);
            self.work += self.movers.len() as u64;
        }
    }
}

/// Keeps the `count` moves that lose least, in no order.
fn keep_least(moves: &mut Vec<(f64, u32, u32)>, count: usize) {
    if moves.len() > count {
        moves.select_nth_unstable_by(count, |one, other| {
            one.0.total_cmp(&other.0).then((one.1, one.2).cmp(&(other.1, other.2)))
        });
        moves.truncate(count);
    }
}

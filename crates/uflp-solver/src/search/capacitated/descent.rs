//! Descent by add, drop and swap moves where demand may be split.
//!
//! It improves every seed with capacities that is only a set of sites. Pricing a move takes a transportation problem.
//! The duals of the present plan's capacities, its prices, bound from below what each move changes, so only the few
//! moves with the best bounds are priced.

use tsa_engine::Interrupt;
use uflp_core::Move::{Close, Open, Swap};

use crate::allocation::{Transport, Verdict};
use crate::bound::Knapsack;
use crate::scaled::{Amount, Amounts, ScaledCosts, Site, indices};
use crate::search::parameters::capacitated_descent::{
    LEAST_SAVING, MAX_WORK, MOST_SAMPLED_PAIRS, PATIENCE, SWAPS_PER_SITE,
};

#[derive(Clone, Copy)]
struct Move {
    /// The change in cost is at least this.
    bound: f64,
    open: Option<Site>,
    close: Option<Site>,
    /// A guess at the price of the site that opens.
    price: f64,
}

/// What a customer pays at the present prices, at its cheapest site and at the next.
#[derive(Clone, Copy, Default)]
struct Payment {
    first: f64,
    second: f64,
    slot: usize,
}

pub(super) struct Descent<'a> {
    scaled: &'a ScaledCosts<'a>,
    amounts: &'a Amounts<'a>,
    /// The present plan's, and the one in which moves are tried.
    current: Transport<'a>,
    trial: Transport<'a>,
    /// For each site, the price of a unit of its capacity in the present plan.
    prices: Vec<f64>,
    payments: Vec<Payment>,
    /// For each closed site, the customers who would prefer it to their second site, with its cost for them.
    bidders: Vec<Vec<(u32, f64)>>,
    moves: Vec<Move>,
    knapsack: Knapsack,
    work: u64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, amounts: &'a Amounts<'a>) -> Self {
        Self {
            scaled,
            amounts,
            current: Transport::new(amounts),
            trial: Transport::new(amounts),
            prices: vec![0.0; scaled.site_count()],
            payments: vec![Payment::default(); scaled.customer_count()],
            bidders: vec![Vec::new(); scaled.site_count()],
            moves: Vec::new(),
            knapsack: Knapsack::default(),
            work: 0,
        }
    }

    /// The optimal split plan of the sites at which the descent ended.
    pub(super) fn transport(&self) -> &Transport<'a> {
        &self.current
    }

    pub(super) fn take_work(&mut self) -> u64 {
        [&mut self.work, &mut self.current.work, &mut self.trial.work, &mut self.knapsack.work]
            .map(std::mem::take)
            .iter()
            .sum()
    }

    /// Makes moves while they pay. It may take as much work as finding the start did, which is `earned`, and `MAX_WORK`
    /// in any case.
    pub(super) fn descend(&mut self, open: &mut Vec<Site>, earned: u64, interrupt: &Interrupt) {
        let budget = earned.max(MAX_WORK);
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            self.list_moves();
            // One move changes the prices only nearby, so the list stays good for those elsewhere.
            let mut failures = 0;
            for index in 0..self.moves.len() {
                if failures == PATIENCE || self.current.work + self.trial.work > budget || interrupt.check().is_some() {
                    break;
                }
                match self.try_move(open, self.moves[index], interrupt) {
                    Some(true) => has_moved = true,
                    Some(false) => failures += 1,
                    None => {}
                }
            }
        }
    }

    /// Makes a move if it pays. `None` if the rules or earlier moves forbid it.
    fn try_move(&mut self, open: &mut Vec<Site>, change: Move, interrupt: &Interrupt) -> Option<bool> {
        let mut sites = open.clone();
        if let Some(site) = change.close {
            sites.remove(sites.binary_search(&site).ok()?);
        }
        if let Some(site) = change.open {
            sites.insert(sites.binary_search(&site).err()?, site);
        }
        if !self.scaled.allows(&sites) || !self.amounts.may_hold_demand(&sites) {
            return None;
        }
        let guess = |site| if Some(site) == change.open { change.price } else { self.prices[site as usize] };
        // Where costs are whole and near 0, a share of them is less than the transportation problem's rounding.
        let is_whole = self.scaled.scale.whole_bits().is_some() && self.amounts.has_whole_units;
        let least_saving = if is_whole { 0.5 } else { f64::MIN_POSITIVE };
        let limit = self.current.cost() - LEAST_SAVING * self.current.cost().abs() - least_saving;
        let is_better = self.trial.solve(&sites, guess, limit, interrupt) == Verdict::Optimal;
        if is_better {
            std::mem::swap(&mut self.current, &mut self.trial);
            *open = sites;
            self.note_prices();
        }
        Some(is_better)
    }

    fn note_prices(&mut self) {
        for (slot, &site) in self.current.open().iter().enumerate() {
            self.prices[site as usize] = self.current.price(slot);
        }
    }

    /// Prices the sites, after opening more for any customers who cannot all be served, and closing others where the
    /// count or their least loads demand it. False if that fails. `guesses` has a price for each site to start from.
    pub(super) fn start(&mut self, open: &mut Vec<Site>, guesses: &[f64], interrupt: &Interrupt) -> bool {
        let (model, amounts) = (self.amounts.model, self.amounts);
        // A site is opened once at most, so that exchanges come to an end.
        let mut is_tried = vec![false; model.sites()];
        loop {
            match self.current.solve(open, |site| guesses[site as usize], f64::INFINITY, interrupt) {
                Verdict::Optimal => break,
                Verdict::Infeasible if interrupt.check().is_none() => {}
                _ => return false,
            }
            open.iter().for_each(|&site| is_tried[site as usize] = true);
            if let starved @ [_, ..] = &self.current.starved_sites()[..] {
                if !self.close_one_of(starved, open, &mut is_tried) {
                    return false;
                }
                continue;
            }
            let crowded = self.current.crowded_customers();
            let mut reached = vec![0; model.sites()];
            let stride = (crowded.len() * model.sites()).div_ceil(MOST_SAMPLED_PAIRS).max(1);
            for &customer in crowded.iter().step_by(stride) {
                let amount = amounts.demands[customer].max(1) * stride as Amount;
                for (site, reached) in reached.iter_mut().enumerate() {
                    *reached += if amounts.cost(customer, site).is_finite() { amount } else { 0 };
                }
            }
            self.work += (crowded.len() * model.sites() / stride) as u64;
            let relief = |site: Site| reached[site as usize].min(amounts.capacities[site as usize].max(1));
            loop {
                let tally = self.scaled.rules.tally(indices(open));
                let may_add = |site: Site| tally.permits(Open(site as usize));
                let may_swap = |site: Site, old: Site| tally.permits(Swap { open: site as usize, close: old as usize });
                let helpful =
                    self.scaled.free.iter().copied().filter(|&site| !is_tried[site as usize] && relief(site) > 0);
                let is_full = !helpful.clone().any(may_add);
                let may_enter =
                    |&site: &Site| if is_full { open.iter().any(|&old| may_swap(site, old)) } else { may_add(site) };
                let merit = |site: Site| {
                    relief(site) as f64 / if is_full { 1.0 } else { self.scaled.fixed[site as usize].max(1) as f64 }
                };
                let Some(site) = helpful.filter(may_enter).max_by(|&one, &other| merit(one).total_cmp(&merit(other)))
                else {
                    return false;
                };
                let replaceable = (0..open.len()).filter(|&slot| is_full && may_swap(site, open[slot]));
                if let Some(slot) = replaceable.min_by_key(|&slot| relief(open[slot])) {
                    open.remove(slot);
                }
                open.insert(open.partition_point(|&other| other < site), site);
                is_tried[site as usize] = true;
                if amounts.capacity_of(open) >= amounts.total_demand {
                    break;
                }
            }
        }
        self.note_prices();
        self.scaled.allows(open)
    }

    /// Closes the site with the highest least load among some that cannot all get theirs. Where the rules forbid that, it
    /// exchanges it for the untried site with the lowest.
    fn close_one_of(&self, starved: &[Site], open: &mut Vec<Site>, is_tried: &mut [bool]) -> bool {
        let (tally, min_load) = (self.scaled.rules.tally(indices(open)), |site: &usize| self.amounts.min_loads[*site]);
        let may_close = |&site: &usize| tally.permits(Close(site));
        let free = indices(starved).filter(|&site| self.scaled.rules.is_free(site));
        let Some(close) = free.max_by_key(|site| (may_close(site), min_load(site))) else { return false };
        if !may_close(&close) {
            let may_enter = |&site: &usize| !is_tried[site] && tally.permits(Swap { open: site, close });
            let Some(site) = indices(&self.scaled.free).filter(may_enter).min_by_key(min_load) else { return false };
            open.insert(open.partition_point(|&other| (other as usize) < site), site as Site);
            is_tried[site] = true;
        }
        open.retain(|&site| site as usize != close);
        true
    }

    /// Lists the moves that may pay, the most promising first.
    fn list_moves(&mut self) {
        let (model, amounts) = (self.amounts.model, self.amounts);
        let (open, fixed) = (self.current.open().to_vec(), model.fixed_costs());
        let spare: Amount = amounts.capacity_of(&open) - amounts.total_demand;
        self.collect_bids(&open);
        self.moves.clear();
        let closed: Vec<Site> =
            self.scaled.free.iter().copied().filter(|site| open.binary_search(site).is_err()).collect();
        // For each open site, the closed ones that its customers bid for: what adding one costs, less those bids.
        let mut rivals: Vec<Vec<(f64, Site)>> = vec![Vec::new(); open.len()];
        let mut bids = vec![0.0; open.len()];
        for &site in &closed {
            let bound = fixed[site as usize] - self.earnings(site, None);
            let price = self.knapsack.price;
            self.moves.push(Move { bound, open: Some(site), close: None, price });
            for &(customer, cost) in &self.bidders[site as usize] {
                let Payment { first, second, slot } = self.payments[customer as usize];
                let cost = cost + price * amounts.demands[customer as usize] as f64;
                bids[slot] += (second - cost).max(0.0) - (first - cost).max(0.0);
            }
            for (slot, bid) in bids.iter_mut().enumerate() {
                let is_enough = amounts.capacities[site as usize] + spare >= amounts.capacities[open[slot] as usize];
                if *bid > 0.0 && is_enough {
                    rivals[slot].push((bound - *bid, site));
                }
                *bid = 0.0;
            }
        }
        self.work += (closed.len() * open.len()) as u64;
        let mut losses = vec![0.0; open.len()];
        self.payments.iter().for_each(|payment| losses[payment.slot] += payment.second - payment.first);
        for (slot, &site) in open.iter().enumerate().filter(|&(_, &site)| self.scaled.rules.is_free(site as usize)) {
            let drop = losses[slot] + amounts.worth(site as usize, self.prices[site as usize]) - fixed[site as usize];
            self.moves.push(Move { bound: drop, open: None, close: Some(site), price: 0.0 });
            rivals[slot].sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
            for &(_, rival) in rivals[slot].iter().take(SWAPS_PER_SITE) {
                let bound = drop + fixed[rival as usize] - self.earnings(rival, Some(slot));
                self.moves.push(Move { bound, open: Some(rival), close: Some(site), price: self.knapsack.price });
            }
        }
        self.moves.retain(|change| change.bound < 0.0);
        self.moves.sort_by(|one, other| one.bound.total_cmp(&other.bound));
    }

    fn collect_bids(&mut self, open: &[Site]) {
        let unit = self.scaled.scale.unit();
        self.bidders.iter_mut().for_each(Vec::clear);
        for (customer, (payment, &demand)) in self.payments.iter_mut().zip(&self.amounts.demands).enumerate() {
            let (mut first, mut second, mut slot) = (f64::INFINITY, f64::INFINITY, 0);
            for (other, cost) in self.current.costs(customer) {
                let paid = cost + self.prices[open[other] as usize] * demand as f64;
                (first, second, slot) =
                    if paid < first { (paid, first, other) } else { (first, second.min(paid), slot) };
                self.work += 2;
            }
            // A customer with no second site would pay its ceiling, which is more than any good plan spends on it.
            *payment = Payment { first, second: second.min(first + self.scaled.ceiling(customer) as f64 * unit), slot };
            let ((sites, values), floor) = (self.scaled.list(customer), self.scaled.floors[customer]);
            let costs = indices(&sites[..sites.len() - 1]).zip(values.iter().map(|&value| floor + value as f64 * unit));
            for (site, cost) in costs.take_while(|&(_, cost)| cost < payment.second) {
                self.bidders[site].push((customer as u32, cost));
                self.work += 8;
            }
        }
    }

    /// The most that a closed site would earn, if the customers of the slot `closing` had to leave it.
    fn earnings(&mut self, site: Site, closing: Option<usize>) -> f64 {
        self.knapsack.reset(0.0);
        for &(customer, cost) in &self.bidders[site as usize] {
            let payment = self.payments[customer as usize];
            let profit = if Some(payment.slot) == closing { payment.second } else { payment.first } - cost;
            if profit > 0.0 {
                self.knapsack.offer(customer, profit, self.amounts.demands[customer as usize] as f64);
            }
        }
        self.work += 15 * self.bidders[site as usize].len() as u64;
        self.knapsack.fill(self.amounts.capacities[site as usize] as f64)
    }
}

//! Simulated annealing for maximal covering with a given number of sites.
//!
//! Each open site has a slot. In turn a slot's site is drawn afresh from all sites, with a chance that falls off with the
//! demand that would be left uncovered (the heat-bath rule). Tables give that demand for every site at once. A good plan
//! on a map is a dense packing of discs, which a descent from any start misses by far.

use tsa_engine::{Interrupt, Random};

use super::Incidence;
use crate::scaled::{Site, Value};
use crate::search::parameters::annealing::{FEWEST_SWEEPS, FIRST_TEMPERATURE, LAST_TEMPERATURE, MOST_CELLS, STAGES};

/// A site whose chance is this many halvings below the best one's is never drawn.
const HOPELESS: f32 = 10.0;

pub(crate) struct Annealing<'a> {
    incidence: &'a Incidence,
    demands: &'a [Value],
    open: Vec<Site>,
    uncovered: Value,
    /// For each customer, how many slots cover it, and their numbers joined by exclusive or.
    covers: Vec<(u32, u32)>,
    /// For each site, the uncovered demand within its reach.
    gains: Vec<Value>,
    /// For each slot and site, the demand within the site's reach that only the slot covers.
    kept: Vec<Value>,
    /// For each customer, the last move in which it was within reach of the new site only.
    marks: Vec<u64>,
    moves: u64,
    pub(crate) work: u64,
}

impl<'a> Annealing<'a> {
    /// Whether its tables for so many open sites are small enough.
    pub(crate) fn fits(sites: usize, open: usize) -> bool {
        (1..sites).contains(&open) && sites * open <= MOST_CELLS
    }

    /// `open` has at least one site.
    pub(crate) fn new(incidence: &'a Incidence, demands: &'a [Value], open: Vec<Site>) -> Self {
        let sites = incidence.site_count();
        let gain = |site| incidence.customers_of(site).iter().map(|&customer| demands[customer as usize]).sum();
        let mut annealing = Self {
            incidence,
            demands,
            uncovered: demands.iter().sum(),
            covers: vec![(0, 0); demands.len()],
            gains: (0..sites as Site).map(gain).collect(),
            kept: vec![0; open.len() * sites],
            marks: vec![0; demands.len()],
            moves: 0,
            work: (2 * incidence.entries() + open.len() * sites) as u64,
            open,
        };
        for (slot, site) in annealing.open.clone().into_iter().enumerate() {
            incidence.customers_of(site).iter().for_each(|&customer| annealing.change_cover(customer, slot, 1));
        }
        annealing
    }

    /// Cools over about so much work, or until no more than `enough` is uncovered. Returns the least uncovered demand that it
    /// has seen, with its sites, of which two may be the same where nothing is left to gain.
    pub(crate) fn cool(
        &mut self,
        work: u64,
        enough: Value,
        random: &mut Random,
        interrupt: &Interrupt,
    ) -> (Value, Vec<Site>) {
        let (mut best, start) = ((self.uncovered, self.open.clone()), self.work);
        let mut chances = Vec::new();
        // A short run could not undo what heat has done, and so only descends.
        let is_short = work < FEWEST_SWEEPS * (self.open.len() * self.gains.len()) as u64;
        for stage in if is_short { STAGES } else { 0 }..=STAGES {
            let worth = (self.demands.iter().sum::<Value>() - best.0) as f64 / self.open.len() as f64;
            let share = FIRST_TEMPERATURE + (LAST_TEMPERATURE - FIRST_TEMPERATURE) * (stage as f64 / STAGES as f64);
            let temperature = if stage < STAGES { worth * share } else { 0.0 };
            loop {
                let before = self.uncovered;
                for slot in 0..self.open.len() {
                    let site = self.draw(slot, temperature, &mut chances, random);
                    self.put(slot, site);
                    if self.uncovered < best.0 {
                        best = (self.uncovered, self.open.clone());
                    }
                }
                if best.0 <= enough || interrupt.check().is_some() {
                    return best;
                }
                let is_over = if stage < STAGES {
                    self.work - start >= work / STAGES * (stage + 1)
                } else {
                    self.uncovered == before
                };
                if is_over {
                    break;
                }
            }
        }
        best
    }

    fn draw(&mut self, slot: usize, temperature: f64, chances: &mut Vec<(f32, Site)>, random: &mut Random) -> Site {
        let kept = &self.kept[slot * self.gains.len()..][..self.gains.len()];
        let present = kept[self.open[slot] as usize];
        let least = present - (temperature * f64::from(HOPELESS)) as Value;
        let mut best = (present, self.open[slot]);
        chances.clear();
        for (site, covered) in (0..).zip(self.gains.iter().zip(kept).map(|(gain, kept)| gain + kept)) {
            if covered > least {
                chances.push(((covered - present) as f32, site));
                best = if covered > best.0 { (covered, site) } else { best };
            }
        }
        self.work += (50 + 2 * kept.len() / 3 + 10 * chances.len()) as u64;
        if temperature < 1.0 {
            return best.1;
        }
        let (mut total, coldness) = (0.0, (1.0 / temperature) as f32);
        for (chance, _) in chances.iter_mut() {
            total += about_two_to_the((*chance - (best.0 - present) as f32) * coldness);
            *chance = total;
        }
        let drawn = total * random.unit() as f32;
        chances.iter().find(|&&(chance, _)| chance > drawn).map_or(best.1, |&(_, site)| site)
    }

    /// Moves a slot to another site. Nothing changes for the customers whom both reach.
    fn put(&mut self, slot: usize, site: Site) {
        let old = std::mem::replace(&mut self.open[slot], site);
        if old == site {
            return;
        }
        let (leaving, arriving) = (self.incidence.customers_of(old), self.incidence.customers_of(site));
        self.moves += 1;
        arriving.iter().for_each(|&customer| self.marks[customer as usize] = self.moves);
        for &customer in leaving {
            if std::mem::take(&mut self.marks[customer as usize]) != self.moves {
                self.change_cover(customer, slot, -1);
            }
        }
        for &customer in arriving {
            if self.marks[customer as usize] == self.moves {
                self.change_cover(customer, slot, 1);
            }
        }
        self.work += 3 * (leaving.len() + arriving.len()) as u64;
    }

    /// A slot starts or stops covering a customer, as `sign` is 1 or -1.
    fn change_cover(&mut self, customer: u32, slot: usize, sign: i32) {
        let (count, slots) = self.covers[customer as usize];
        self.covers[customer as usize] = (count.wrapping_add_signed(sign), slots ^ slot as u32);
        let (others, other_slots) = if sign > 0 { (count, slots) } else { (count - 1, slots ^ slot as u32) };
        let (sites, width) = (self.incidence.sites_of(customer), self.gains.len());
        let change = Value::from(sign) * self.demands[customer as usize];
        if others == 0 {
            let kept = &mut self.kept[slot * width..][..width];
            for &site in sites {
                self.gains[site as usize] -= change;
                kept[site as usize] += change;
            }
            self.uncovered -= change;
        } else if others == 1 {
            let kept = &mut self.kept[other_slots as usize * width..][..width];
            sites.iter().for_each(|&site| kept[site as usize] -= change);
        }
        self.work += 20 + if others < 2 { 3 * sites.len() as u64 / 2 } else { 0 };
    }
}

/// Exact for whole exponents, and linear between them. The library's function would differ in its last bit between
/// platforms. The exponent is at most 0.
fn about_two_to_the(exponent: f32) -> f32 {
    f32::from_bits(((exponent.max(-100.0) + 127.0) * (1 << 23) as f32) as u32)
}

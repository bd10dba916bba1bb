//! The earnings at multipliers of 16 bits, with the costs rounded down to their unit. That gives a weaker bound than the costs
//! as they are, and is many times quicker, since the compiler turns its loop into vector instructions.

use crate::costs::Costs;
use crate::{Error, Problem};

#[derive(Default)]
pub(crate) struct Coarse {
    /// A 1 here is 2 to this power in the certificate's unit.
    shift: usize,
    /// Site after site, each customer's excess there, and last its excess unserved. Empty until it is needed.
    excesses: Vec<u16>,
    multipliers: Vec<u16>,
}

impl Coarse {
    /// Takes multipliers of two bytes each, lowers those that are above going unserved, and returns their sum.
    pub(crate) fn take_up(
        &mut self,
        problem: &Problem<'_>,
        costs: &Costs,
        shift: usize,
        bytes: &[u8],
    ) -> Result<i128, Error> {
        let (sites, customers) = (problem.states.len(), problem.customers);
        if self.excesses.is_empty() || shift != self.shift {
            let mut excesses = Vec::new();
            excesses.try_reserve((sites + 1) * customers).map_err(|_| Error::Memory)?;
            for site in (0..sites).map(Some).chain([None]) {
                for customer in 0..customers {
                    excesses.push((costs.excess(problem, customer, site)? >> shift).min(u16::MAX.into()) as u16);
                }
            }
            (self.shift, self.excesses) = (shift, excesses);
        }
        let multipliers = bytes.as_chunks().0.iter().zip(&self.excesses[sites * customers..]);
        self.multipliers.clear();
        self.multipliers.extend(multipliers.map(|(&bytes, &unserved)| u16::from_le_bytes(bytes).min(unserved)));
        Ok(costs.floor_sum + (i128::from(self.multipliers.iter().map(|&it| u64::from(it)).sum::<u64>()) << shift))
    }

    /// What the customers would pay a site above their costs there.
    pub(crate) fn earnings(&self, site: usize) -> i128 {
        // So many terms of 16 bits add up within 32.
        const BLOCK: usize = 1 << 16;
        let excesses = &self.excesses[site * self.multipliers.len()..][..self.multipliers.len()];
        let paid = |(multipliers, excesses): (&[u16], &[u16])| {
            multipliers.iter().zip(excesses).map(|(it, &excess)| u32::from(it.saturating_sub(excess))).sum::<u32>()
        };
        self.multipliers.chunks(BLOCK).zip(excesses.chunks(BLOCK)).map(|it| i128::from(paid(it))).sum::<i128>()
            << self.shift
    }
}

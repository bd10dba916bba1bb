//! Sharing the number of open sites among the regions: a multiple-choice knapsack, solved by dynamic programming.

use uflp_core::CountRange;

use crate::scaled::{Site, Value};

/// The value of a choice that cannot be made. Sums of it are never formed.
pub(super) const NONE: Value = Value::MAX / 2;

/// That a region opens so many sites, at this value. Every value here includes the count's dual for each site.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    pub(super) count: usize,
    pub(super) value: Value,
}

/// The free sites that are in no region, each of which opens or not at its reduced cost.
pub(super) struct Rest {
    /// From the cheapest up.
    pub(super) sites: Vec<(Value, Site)>,
    /// The value of opening the first so many, with all that no choice changes.
    totals: Vec<Value>,
    /// How many free sites may open in all, and the count's dual.
    counts: CountRange,
    count_dual: Value,
    /// How many of the sites have a negative reduced cost, with and without that dual.
    pub(super) paying: usize,
    paying_unpriced: usize,
}

impl Rest {
    pub(super) fn new(sites: Vec<(Value, Site)>, constant: Value, counts: CountRange, count_dual: Value) -> Self {
        let sums = sites.iter().scan(constant, |sum, &(reduced, _)| {
            *sum = sum.saturating_add(reduced).min(NONE);
            Some(*sum)
        });
        let totals = [constant].into_iter().chain(sums).collect();
        let paying_below = |limit| sites.iter().filter(|&&(reduced, _)| reduced < limit).count();
        Self { totals, counts, count_dual, paying: paying_below(0), paying_unpriced: paying_below(count_dual), sites }
    }

    pub(super) fn chosen(&self, count: usize) -> impl Iterator<Item = Site> {
        self.sites[..count].iter().map(|&(_, site)| site)
    }

    /// No completion has a lower value.
    pub(super) fn floor(&self) -> Value {
        let count = if self.count_dual > 0 { self.counts.most } else { self.counts.fewest };
        self.totals[self.paying] - self.count_dual * count as Value
    }

    /// The best completion where the regions open `elsewhere` sites: its value without the count's dual, and its count.
    fn complete(&self, elsewhere: usize) -> Option<(Value, usize)> {
        let (fewest, most) = (
            self.counts.fewest.saturating_sub(elsewhere),
            self.counts.most.checked_sub(elsewhere)?.min(self.sites.len()),
        );
        let count = (fewest <= most).then(|| self.paying_unpriced.clamp(fewest, most))?;
        Some((self.totals[count] - self.count_dual * (count + elsewhere) as Value, count))
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Combination {
    pub(super) value: Value,
    /// The index of each region's choice.
    pub(super) options: Vec<usize>,
    pub(super) rest_count: usize,
}

/// The combination of least value, if that is below `cutoff`, and the number of steps that it took.
pub(super) fn combine(regions: &[Vec<Choice>], rest: &Rest, cutoff: Value) -> (Option<Combination>, u64) {
    let least: Vec<Value> =
        regions.iter().map(|choices| choices.iter().map(|choice| choice.value).min().unwrap_or(NONE)).collect();
    if least.iter().any(|&value| value >= NONE) {
        return (None, least.len() as u64);
    }
    let base: Value = least.iter().sum();
    let allowance = cutoff - base - rest.floor();
    // For each count of the regions so far, from `first` on, the least excess over their cheapest choices.
    let (mut first, mut excesses) = (0, vec![0]);
    let mut trails: Vec<(usize, Vec<u32>)> = Vec::with_capacity(regions.len());
    let mut steps = 0;
    for (choices, least) in regions.iter().zip(least) {
        let usable = || (0..).zip(choices).filter(|(_, choice)| choice.value - least < allowance);
        let (Some(fewest), Some(most)) =
            (usable().map(|(_, it)| it.count).min(), usable().map(|(_, it)| it.count).max())
        else {
            return (None, steps);
        };
        let (mut next, mut trail) =
            (vec![NONE; excesses.len() + most - fewest], vec![0; excesses.len() + most - fewest]);
        for (index, choice) in usable() {
            for ((best, picked), excess) in
                next[choice.count - fewest..].iter_mut().zip(&mut trail[choice.count - fewest..]).zip(&excesses)
            {
                if excess + (choice.value - least) < *best {
                    (*best, *picked) = (excess + (choice.value - least), index);
                }
            }
            steps += 20 + excesses.len() as u64;
        }
        trails.push((first + fewest, trail));
        let end = next.iter().rposition(|&excess| excess < allowance).map_or(0, |last| last + 1);
        let start = next[..end].iter().position(|&excess| excess < allowance).unwrap_or(0);
        (first, excesses) = (first + fewest + start, next[start..end].to_vec());
    }

    let reached = (first..).zip(excesses).filter(|&(_, excess)| excess < allowance);
    let completed = reached
        .filter_map(|(count, excess)| rest.complete(count).map(|(value, more)| (base + excess + value, count, more)));
    let Some((value, mut count, rest_count)) = completed.min().filter(|&(value, ..)| value < cutoff) else {
        return (None, steps);
    };
    let mut options = vec![0; regions.len()];
    for (region, (first, trail)) in trails.iter().enumerate().rev() {
        options[region] = trail[count - first] as usize;
        count -= regions[region][options[region]].count;
    }
    (Some(Combination { value, options, rest_count }), steps)
}

#[cfg(test)]
mod tests {
    use tsa_engine::Random;

    use super::*;

    #[test]
    fn the_combination_is_the_best_of_all() {
        for seed in 0..3000 {
            let random = &mut Random::new(seed);
            let choices = |random: &mut Random| {
                (0..1 + random.below(3))
                    .map(|_| Choice { count: random.below(4), value: random.below(30) as Value })
                    .collect()
            };
            let regions: Vec<Vec<Choice>> = (0..3).map(|_| choices(random)).collect();
            let mut sites: Vec<(Value, Site)> = (0..4).map(|site| (random.below(20) as Value - 10, site)).collect();
            sites.sort_unstable();
            let (fewest, price, cutoff) = (random.below(9), random.below(11) as Value - 5, random.below(100) as Value);
            let counts = CountRange { fewest, most: fewest + random.below(3) };
            let value = |options: &[usize], more: usize| {
                let chosen: Vec<&Choice> =
                    regions.iter().zip(options).map(|(choices, &option)| choices.get(option)).collect::<Option<_>>()?;
                let count = more + chosen.iter().map(|choice| choice.count).sum::<usize>();
                let sum: Value = chosen
                    .iter()
                    .map(|choice| choice.value)
                    .chain(sites[..more].iter().map(|&(reduced, _)| reduced))
                    .sum();
                counts.contains(count).then_some(7 + sum - price * count as Value)
            };
            let least =
                (0..27 * 5).filter_map(|index| value(&[index % 3, index / 3 % 3, index / 9 % 3], index / 27)).min();
            let (found, _) = combine(&regions, &Rest::new(sites.clone(), 7, counts, price), cutoff);
            assert_eq!(found.as_ref().map(|found| found.value), least.filter(|&least| least < cutoff), "seed {seed}");
            found.inspect(|found| assert_eq!(value(&found.options, found.rest_count), Some(found.value)));
        }
    }
}

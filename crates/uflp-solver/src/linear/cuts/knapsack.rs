//! Lifted cover cuts for a row of integer columns, with the lifting of Letchford and Souli (2019).
//!
//! A cover is a set of items that do not all fit, so at most all but one are packed. Lifting counts a heavy item outside
//! it as several of them.

use super::Separator;
use super::rounding::Base;

impl Separator<'_> {
    pub(super) fn lifted_cover(&mut self, base: &Base<'_>) {
        let mut base = base.clone();
        for index in 0..base.terms.len() {
            if base.terms[index].coefficient < 0 {
                base.complement(index);
            }
        }
        base.terms.retain(|term| term.is_integer);
        self.work += 60 * base.terms.len() as u64;
        let (capacity, weight) = (base.limit, |item: usize| base.terms[item].coefficient);

        // The items of the highest values, the heaviest first among equals. One that fills the row alone is best lifted.
        let mut cover: Vec<usize> =
            (0..base.terms.len()).filter(|&item| base.terms[item].value > 1e-6 && weight(item) < capacity).collect();
        let rank = |item: usize| ((base.terms[item].value * 1e6).round() as i64, weight(item));
        cover.sort_by_key(|&item| std::cmp::Reverse(rank(item)));
        let totals = running_sums(cover.iter().map(|&item| weight(item)));
        let Some(last) = totals.iter().position(|&total| total > capacity) else { return };
        let mut total = totals[last];
        cover.truncate(last + 1);
        // The cover is made minimal, by dropping items of low value first.
        for index in (0..cover.len()).rev() {
            if total - weight(cover[index]) > capacity {
                total -= weight(cover.remove(index));
            }
        }

        // The `heavy` heaviest items get equal shares of the `room` that the others leave, so that the cover just fits.
        // Weights are multiplied by `heavy` from here on, which keeps them whole.
        cover.sort_by_key(|&item| std::cmp::Reverse(weight(item)));
        let (mut heavy, mut room) = (1, capacity - total + weight(cover[0]));
        while heavy < cover.len() && weight(cover[heavy]) * heavy as i128 > room {
            (heavy, room) = (heavy + 1, room + weight(cover[heavy]));
        }
        let cut_down = cover.iter().map(|&item| (weight(item) * heavy as i128).min(room));
        let sums = running_sums(cut_down);
        for term in &mut base.terms {
            term.coefficient = sums.partition_point(|&sum| sum < term.coefficient * heavy as i128) as i128;
        }
        cover[heavy..].iter().for_each(|&item| base.terms[item].coefficient = 1);
        base.limit = cover.len() as i128 - 1;
        if base.terms.iter().map(|term| term.coefficient as f64 * term.value).sum::<f64>() > base.limit as f64 + 1e-4 {
            self.offer_base(&base);
        }
    }
}

fn running_sums(numbers: impl Iterator<Item = i128>) -> Vec<i128> {
    let add = |sum: &mut i128, number: i128| {
        *sum += number;
        Some(*sum)
    };
    numbers.scan(0, add).collect()
}

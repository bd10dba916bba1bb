//! Descriptive statistics and rank tests, which agree with SciPy's. No sample may be empty.

#[cfg(test)]
mod tests;

use statrs::distribution::{ChiSquared, ContinuousCDF};
use statrs::function::erf::erfc;

/// Up to this size, and without ties, the rank-sum test counts arrangements instead of approximating.
const EXACT_SIZE: usize = 8;

pub(crate) fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

/// Sums differences from the first value, so that equal values have exactly that mean and no deviation.
pub(crate) fn mean(values: &[f64]) -> f64 {
    values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64
}

pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

/// Interpolates linearly between ascending values, as NumPy does.
pub(crate) fn quantile(ascending: &[f64], share: f64) -> f64 {
    let place = share * (ascending.len() - 1) as f64;
    let (below, above) = (ascending[place.floor() as usize], ascending[place.ceil() as usize]);
    below + (above - below) * place.fract()
}

/// Ranks from 1, where ties share their mean rank; and the sum of `t^3 - t` over the groups of `t` ties.
fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut ties, mut below) = (vec![0.0; values.len()], 0.0, 0.0);
    for group in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let size = group.len() as f64;
        group.iter().for_each(|&member| ranks[member] = below + (size + 1.0) / 2.0);
        ties += size.powi(3) - size;
        below += size;
    }
    (ranks, ties)
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RankSum {
    /// The pairs in which the first sample's value is the higher, with ties as halves.
    pub(crate) u: f64,
    pub(crate) p: f64,
    /// Vargha and Delaney's effect size: the chance that the first sample's value is the lower.
    pub(crate) a12: f64,
}

/// The two-sided Wilcoxon-Mann-Whitney test, with corrections for ties and continuity. All-equal samples give p = 1.
pub(crate) fn rank_sum(first: &[f64], second: &[f64]) -> RankSum {
    let (ranks, ties) = ranks(&[first, second].concat());
    let (m, n) = (first.len() as f64, second.len() as f64);
    let u = ranks[..first.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let lesser_u = u.min(m * n - u);
    let p = if ties == 0.0 && first.len().min(second.len()) <= EXACT_SIZE {
        2.0 * exact_tail(first.len().min(second.len()), first.len().max(second.len()), lesser_u as usize)
    } else {
        let variance = m * n / 12.0 * (m + n + 1.0 - ties / ((m + n) * (m + n - 1.0)));
        let distance = m * n / 2.0 - lesser_u - 0.5;
        if distance > 0.0 { erfc(distance / (2.0 * variance).sqrt()) } else { 1.0 }
    };
    RankSum { u, p: p.min(1.0), a12: 1.0 - u / (m * n) }
}

/// The chance of a statistic of at most `u`. Its distribution is that of the Gaussian binomial coefficient's terms.
fn exact_tail(small: usize, large: usize, u: usize) -> f64 {
    let mut chances = vec![0.0; u + 1];
    chances[0] = 1.0;
    for i in 1..=small {
        // Multiply by (1 - q^(large + i)) / (1 - q^i), and scale so that the total stays 1.
        (large + i..=u).rev().for_each(|k| chances[k] -= chances[k - large - i]);
        (i..=u).for_each(|k| chances[k] += chances[k - i]);
        chances.iter_mut().for_each(|chance| *chance *= i as f64 / (large + i) as f64);
    }
    chances.iter().sum()
}

/// Holm's step-down correction of a family of p-values.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut floor) = (vec![0.0; p_values.len()], 0.0_f64);
    for (step, test) in order.into_iter().enumerate() {
        floor = floor.max((p_values.len() - step) as f64 * p_values[test]).min(1.0);
        adjusted[test] = floor;
    }
    adjusted
}

#[derive(Debug, Clone)]
pub(crate) struct Friedman {
    pub(crate) blocks: usize,
    pub(crate) mean_ranks: Vec<f64>,
    pub(crate) chi_squared: f64,
    pub(crate) p: f64,
}

/// Friedman's test, corrected for ties, on rows of equal length. It needs a row and two columns.
pub(crate) fn friedman(rows: &[Vec<f64>]) -> Option<Friedman> {
    let columns = rows.first()?.len();
    let (n, k) = (rows.len() as f64, columns as f64);
    let distribution = ChiSquared::new(k - 1.0).ok()?;
    let (mut sums, mut ties) = (vec![0.0; columns], 0.0);
    for (ranks, row_ties) in rows.iter().map(|row| ranks(row)) {
        sums.iter_mut().zip(ranks).for_each(|(sum, rank)| *sum += rank);
        ties += row_ties;
    }
    let spread: f64 = sums.iter().map(|sum| (sum - n * (k + 1.0) / 2.0).powi(2)).sum();
    let untied = 1.0 - ties / (n * (k.powi(3) - k));
    let chi_squared = if spread == 0.0 { 0.0 } else { 12.0 * spread / (n * k * (k + 1.0)) / untied };
    let mean_ranks = sums.iter().map(|sum| sum / n).collect();
    Some(Friedman { blocks: rows.len(), mean_ranks, chi_squared, p: distribution.sf(chi_squared) })
}

//! The built-in variants behind plain functions.

use std::ops::RangeInclusive;

use crate::black_box::run;
use crate::settings::{MAX_RANGE_END, check_range};
use crate::variants::{Adaptive, Continuous, Decoded, Decoding, Sampling, SeedRule, Simlogic, Xor, aligned};
use crate::{Bits, Control, Objective, Outcome, Settings, SettingsError, with_cutoff};

/// A version of the algorithm for bit vectors.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// Learns what each bit does, which bits act together and which kinds of seed pay, and replants when it stalls.
    #[default]
    Adaptive,
    /// TSA-Mode of Ahmed, Kiran et al. (2024): a real number's bit is the parity of its floor.
    Modulo,
    /// TSA-Sig of the same paper: a real number's bit comes from its sigmoid.
    Sigmoid,
    /// TSA-XOR of the same paper: a seed is the exclusive or of two trees.
    Xor,
    /// SimLogicTSA of Cinar and Kiran (2018): seeds by logic gate or by Jaccard distance.
    Simlogic,
    /// A control: every vector is drawn uniformly.
    Random,
}

impl Binary {
    /// The stand size unless the settings give one.
    pub fn default_trees(self) -> usize {
        match self {
            Self::Adaptive => Adaptive::TREES,
            Self::Modulo | Self::Sigmoid => Decoded::TREES,
            Self::Xor => Xor::TREES,
            Self::Simlogic => Simlogic::TREES,
            Self::Random => Sampling::TREES,
        }
    }
}

/// Seeks the vector of `dimensions` bits with the least `objective`.
pub fn minimize_binary(
    version: Binary,
    dimensions: usize,
    objective: impl FnMut(&Bits) -> f64,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Bits>, SettingsError> {
    minimize_binary_from(version, dimensions, &[], objective, settings, control)
}

/// As [`minimize_binary`], for an objective that takes a [cutoff](with_cutoff).
pub fn minimize_binary_with_cutoff(
    version: Binary,
    dimensions: usize,
    objective: impl FnMut(&Bits, f64) -> f64,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Bits>, SettingsError> {
    minimize_binary_from(version, dimensions, &[], with_cutoff(objective), settings, control)
}

/// As [`minimize_binary`], from given vectors and for any [`Objective`].
///
/// The `starts` are priced first, as far as the limits allow, and the best of them are trees of the first stand. There
/// may be any number, or none.
///
/// ```
/// use tsa_engine::{Binary, Bits, Control, Settings, in_parallel, minimize_binary_from};
///
/// let misses = |bits: &Bits| (0..40).filter(|&position| bits[position] != (position < 35)).count() as f64;
/// let guess: Bits = (0..40).map(|position| position < 38).collect();
/// let mut settings = Settings::default();
/// settings.max_evaluations = Some(500);
/// let best = minimize_binary_from(Binary::Adaptive, 40, &[guess], in_parallel(2, misses), &settings, Control::new())?;
/// assert_eq!(best.cost, 0.0);
/// # Ok::<(), tsa_engine::SettingsError>(())
/// ```
pub fn minimize_binary_from(
    version: Binary,
    dimensions: usize,
    starts: &[Bits],
    objective: impl Objective<Bits>,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Bits>, SettingsError> {
    check_lengths(dimensions, starts.iter().map(Bits::len))?;
    let starts: Vec<Bits> = starts.iter().map(aligned).collect();
    let starts = starts.iter();
    let decoding = match version {
        Binary::Adaptive => {
            let mut settings = settings.clone();
            let ones = settings.ones.take().unwrap_or(0..=dimensions);
            check_ones(&ones, dimensions, starts.as_slice())?;
            return run(Adaptive::new(dimensions, &ones), starts, objective, &settings, control);
        }
        Binary::Xor => return run(Xor::new(dimensions, settings), starts, objective, settings, control),
        Binary::Simlogic => return run(Simlogic::new(dimensions, settings), starts, objective, settings, control),
        Binary::Random => return run(Sampling::new(dimensions), starts, objective, settings, control),
        Binary::Modulo => Decoding::Modulo,
        Binary::Sigmoid => Decoding::Sigmoid(settings.sigmoid_rule),
    };
    run(Decoded::new(dimensions, decoding, settings), starts, objective, settings, control)
}

/// Seeks the real vector with the least `objective`, within one `[low, high]` a dimension.
///
/// ```
/// use tsa_engine::{Control, Settings, minimize_continuous};
///
/// let bowl = |point: &[f64]| (point[0] - 3.0).powi(2) + (point[1] + 1.0).powi(2);
/// let outcome = minimize_continuous(&[[-5.0, 5.0]; 2], bowl, &Settings::default(), Control::new())?;
/// assert!((outcome.best[0] - 3.0).abs() < 1e-6);
/// # Ok::<(), tsa_engine::SettingsError>(())
/// ```
pub fn minimize_continuous(
    bounds: &[[f64; 2]],
    objective: impl FnMut(&[f64]) -> f64,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Vec<f64>>, SettingsError> {
    minimize_continuous_from(bounds, &[], objective, settings, control)
}

/// As [`minimize_continuous`], from given points within the bounds and for any [`Objective`]; see
/// [`minimize_binary_from`].
pub fn minimize_continuous_from(
    bounds: &[[f64; 2]],
    starts: &[Vec<f64>],
    objective: impl Objective<[f64]>,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Vec<f64>>, SettingsError> {
    check_lengths(bounds.len(), starts.iter().map(Vec::len))?;
    bounds.iter().try_for_each(|&range| check_range("a dimension's range", range, MAX_RANGE_END))?;
    for (start, point) in starts.iter().enumerate() {
        let is_outside = |(value, &[low, high]): (&f64, &[f64; 2])| !(low..=high).contains(value);
        if let Some(dimension) = point.iter().zip(bounds).position(is_outside) {
            return Err(SettingsError::StartOutOfBounds { start, dimension, value: point[dimension] });
        }
    }
    run(Continuous::new(bounds, settings), starts.iter().map(Vec::as_slice), objective, settings, control)
}

fn check_ones(range: &RangeInclusive<usize>, dimensions: usize, starts: &[Bits]) -> Result<(), SettingsError> {
    let (fewest, most) = (*range.start(), *range.end());
    if range.is_empty() {
        return Err(SettingsError::OnesEmpty { fewest, most });
    }
    if fewest > dimensions {
        return Err(SettingsError::OnesPastDimensions { fewest, dimensions });
    }
    match starts.iter().map(|start| start.count_ones()).enumerate().find(|(_, ones)| !range.contains(ones)) {
        Some((start, ones)) => Err(SettingsError::StartOnes { start, ones, fewest, most }),
        None => Ok(()),
    }
}

fn check_lengths(dimensions: usize, starts: impl Iterator<Item = usize>) -> Result<(), SettingsError> {
    if dimensions == 0 {
        return Err(SettingsError::NoDimensions);
    }
    match starts.enumerate().find(|&(_, length)| length != dimensions) {
        Some((start, length)) => Err(SettingsError::StartLength { start, length, dimensions }),
        None => Ok(()),
    }
}

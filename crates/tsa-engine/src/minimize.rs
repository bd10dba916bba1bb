//! The built-in variants behind plain functions.

use crate::settings::{MAX_RANGE_END, check_range};
use crate::variants::{Adaptive, Continuous, Decoded, Decoding, Sampling, Simlogic, Xor};
use crate::{Bits, Control, Outcome, Search, Settings, SettingsError, Variant};

/// A version of the algorithm for bit vectors.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// Learns which small changes pay, avoids pricing a vector twice, and replants when it stalls.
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
        type Objective = fn(&Bits, f64) -> f64;
        match self {
            Self::Adaptive => Adaptive::<Objective>::TREES,
            Self::Modulo | Self::Sigmoid => Decoded::<Objective>::TREES,
            Self::Xor => Xor::<Objective>::TREES,
            Self::Simlogic => Simlogic::<Objective>::TREES,
            Self::Random => Sampling::<Objective>::TREES,
        }
    }
}

/// Seeks the vector of `dimensions` bits with the least `objective`.
pub fn minimize_binary(
    version: Binary,
    dimensions: usize,
    mut objective: impl FnMut(&Bits) -> f64,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Bits>, SettingsError> {
    minimize_binary_with_cutoff(version, dimensions, |bits, _| objective(bits), settings, control)
}

/// As [`minimize_binary`], for an objective that can tell early that a vector is no good. Its second argument is a
/// cutoff: where the cost is that or more, any lower bound from the cutoff up gives the same search.
pub fn minimize_binary_with_cutoff(
    version: Binary,
    dimensions: usize,
    objective: impl FnMut(&Bits, f64) -> f64,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<Bits>, SettingsError> {
    if dimensions == 0 {
        return Err(SettingsError::NoDimensions);
    }
    let decoding = match version {
        Binary::Adaptive => return run(Adaptive::new(dimensions, objective), settings, control),
        Binary::Xor => return run(Xor::new(dimensions, objective, settings), settings, control),
        Binary::Simlogic => return run(Simlogic::new(dimensions, objective, settings), settings, control),
        Binary::Random => return run(Sampling::new(dimensions, objective), settings, control),
        Binary::Modulo => Decoding::Modulo,
        Binary::Sigmoid => Decoding::Sigmoid(settings.sigmoid_rule),
    };
    Ok(run(Decoded::new(dimensions, objective, decoding, settings), settings, control)?.map(|tree| tree.bits))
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
    if bounds.is_empty() {
        return Err(SettingsError::NoDimensions);
    }
    bounds.iter().try_for_each(|&range| check_range("a dimension's range", range, MAX_RANGE_END))?;
    let outcome = run(Continuous::new(bounds, objective, settings), settings, control)?;
    Ok(outcome.map(|point| point.as_flattened()[..bounds.len()].to_vec()))
}

fn run<V: Variant>(variant: V, settings: &Settings, control: Control<'_>) -> Result<Outcome<V::Tree>, SettingsError> {
    Ok(Search::new(variant, settings, control)?.run())
}

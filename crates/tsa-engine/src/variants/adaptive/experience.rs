//! What small changes have cost before, as a forecast of what they will cost next.

use super::visited::mix;

/// Clears one bit, sets one, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Change {
    pub(super) clear: Option<usize>,
    pub(super) set: Option<usize>,
}

impl Change {
    fn key(self) -> u64 {
        let code = |position: Option<usize>| position.map_or(0, |position| position as u64 + 1);
        code(self.clear) << 32 | code(self.set)
    }
}

const MAX_SLOTS: usize = 1 << 17;

pub(super) struct Experience {
    /// The last cost difference of each change, by its hash. A new change may push an old one out.
    differences: Vec<(u64, f64)>,
    /// For each bit, the running mean difference of the exchanges that set it.
    means: Vec<Option<f64>>,
}

impl Experience {
    pub(super) fn new(dimensions: usize) -> Self {
        let slots = (dimensions + 1).saturating_pow(2).saturating_mul(4).min(MAX_SLOTS).next_power_of_two();
        Self { differences: vec![(0, 0.0); slots], means: vec![None; dimensions] }
    }

    fn slot(&self, key: u64) -> usize {
        mix(key) as usize & (self.differences.len() - 1)
    }

    pub(super) fn learn(&mut self, change: Change, difference: f64) {
        if !difference.is_finite() {
            return;
        }
        let reverse = Change { clear: change.set, set: change.clear };
        for (change, difference) in [(change, difference), (reverse, -difference)] {
            let slot = self.slot(change.key());
            if difference > 0.0 || super::knob(0, 1.0) > 0.0 {
                self.differences[slot] =
                    (change.key(), if super::knob(1, 1.0) > 0.0 { difference.abs() } else { difference });
            }
        }
        if let Change { clear: Some(_), set: Some(position) } = change {
            let mean = self.means[position].get_or_insert(difference);
            *mean += super::knob(2, 0.2) * (difference - *mean);
        }
    }

    /// The expected cost difference; minus infinity for a bit that was never tried, so that it soon is.
    pub(super) fn forecast(&self, change: Change) -> f64 {
        match self.differences[self.slot(change.key())] {
            (key, difference) if key == change.key() => difference,
            _ => change
                .set
                .and_then(|position| self.means[position])
                .map_or(f64::NEG_INFINITY, |m| m * super::knob(3, 0.5)),
        }
    }
}

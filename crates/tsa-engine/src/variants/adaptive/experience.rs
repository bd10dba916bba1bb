//! What exchanges have cost before, as a forecast of what they will cost next.

use super::visited::mix;

const MAX_SLOTS: usize = 1 << 17;
/// The weight of the latest exchange in a bit's running mean.
const LEARNING_RATE: f64 = 0.1;

/// Clears one bit and sets another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exchange {
    pub(super) clear: usize,
    pub(super) set: usize,
}

impl Exchange {
    /// The same both ways round: two bits that stand in for each other do so in either direction.
    fn key(self) -> u64 {
        (self.clear.max(self.set) as u64) << 32 | self.clear.min(self.set) as u64
    }
}

pub(super) struct Experience {
    /// By hash, the size of the last cost difference of each pair. A new pair may push an old one out.
    pairs: Vec<(u64, f64)>,
    /// For each bit, the running mean difference of the exchanges that set it.
    means: Vec<Option<f64>>,
}

impl Experience {
    pub(super) fn new(dimensions: usize) -> Self {
        let slots = dimensions.saturating_pow(2).saturating_mul(4).min(MAX_SLOTS).next_power_of_two();
        Self { pairs: vec![(0, 0.0); slots], means: vec![None; dimensions] }
    }

    fn slot(&self, exchange: Exchange) -> usize {
        mix(exchange.key()) as usize & (self.pairs.len() - 1)
    }

    pub(super) fn learn(&mut self, exchange: Exchange, difference: f64) {
        if difference.is_finite() {
            let slot = self.slot(exchange);
            self.pairs[slot] = (exchange.key(), difference.abs());
            let mean = self.means[exchange.set].get_or_insert(difference);
            *mean += LEARNING_RATE * (difference - *mean);
        }
    }

    /// The expected cost difference; minus infinity for a bit that was never tried, so that it soon is.
    pub(super) fn forecast(&self, exchange: Exchange) -> f64 {
        match self.pairs[self.slot(exchange)] {
            (key, difference) if key == exchange.key() => difference,
            _ => self.means[exchange.set].unwrap_or(f64::NEG_INFINITY),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_prefers_the_pair_then_the_bit() {
        let mut experience = Experience::new(50);
        let exchange = |clear, set| Exchange { clear, set };
        experience.learn(exchange(0, 7), 10.0);
        experience.learn(exchange(1, 7), -30.0);
        experience.learn(exchange(2, 7), f64::INFINITY);
        assert_eq!(experience.forecast(exchange(7, 1)), 30.0);
        assert_eq!(experience.forecast(exchange(2, 7)), 6.0);
        assert_eq!(experience.forecast(exchange(2, 8)), f64::NEG_INFINITY);
    }
}

//! The kinds of seed, and how often each is sown.

use crate::Random;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Flips one bit, to measure its effect.
    Probe,
    /// Flips many bits that seem to do no harm.
    Drift,
    /// Flips one or two of the least harmful bits.
    Nudge,
    /// Flips several of the least harmful bits, or one while it drifts.
    Leap,
    /// Serves the search for links.
    Survey,
    /// Flips a one or a zero at random.
    Flip,
    /// Clears one bit and sets another.
    Exchange,
    /// Takes a half or a quarter of a mate's differences.
    Cross,
    /// Takes a linked group of a mate's differences.
    Graft,
    /// Flips linked bits that are cheaper to flip together than apart.
    Cluster,
    /// Flips a few linked bits, whatever their links say.
    Block,
}

impl Kind {
    pub(super) fn follows_links(self) -> bool {
        matches!(self, Self::Graft | Self::Cluster | Self::Block)
    }
}

const KINDS: usize = Kind::Block as usize + 1;
const ALL: [Kind; KINDS] = {
    use Kind::*;
    [Probe, Drift, Nudge, Leap, Survey, Flip, Exchange, Cross, Graft, Cluster, Block]
};

/// What a kind's weight gains if it betters the best tree once in as many seeds as there are bits.
const REWARD: f64 = 50.0;
/// A probe also teaches what the other kinds rely on.
const PROBE_REWARD: f64 = 3.0 * REWARD;
/// Counted as failures, so that one lucky seed does not take over.
const PRIOR_TRIALS: f64 = 10.0;
/// Results fade by a factor of e in as many seeds as there are bits, and this many more.
const LEAST_MEMORY: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct Weights([f64; KINDS]);

impl Weights {
    /// For a tree that sows from itself. These are fixed: the easiest gain for a poor tree is to copy a better one, and
    /// rewarding that would leave a stand of twins. Winners are local optima already, so crossing is what can improve them.
    pub(super) fn for_own_tree(is_reunion: bool) -> Self {
        Self(ALL.map(|kind| match kind {
            Kind::Flip => 1.0,
            Kind::Exchange => 6.5,
            Kind::Cross if is_reunion => 9.0,
            Kind::Cross => 1.5,
            Kind::Graft | Kind::Cluster => 0.6,
            _ => 0.0,
        }))
    }

    pub(super) fn only(kind: Kind) -> Self {
        Self(ALL.map(|other| f64::from(other == kind)))
    }

    /// A flip, which is always possible, if no kind is left.
    pub(super) fn draw(&self, random: &mut Random) -> Kind {
        let mut left = random.unit() * self.0.iter().sum::<f64>();
        let is_drawn = |&kind: &Kind| {
            left -= self.0[kind as usize];
            left < 0.0
        };
        ALL.into_iter().find(is_drawn).unwrap_or(Kind::Flip)
    }

    pub(super) fn exclude(&mut self, kind: Kind) {
        self.0[kind as usize] = 0.0;
    }
}

/// How the best tree's recent seeds of each kind have fared.
#[derive(Default)]
pub(super) struct Record {
    trials: [f64; KINDS],
    gains: [f64; KINDS],
    /// The seeds since the results last faded.
    fresh: f64,
}

impl Record {
    pub(super) fn note(&mut self, kind: Kind, is_gain: bool) {
        self.trials[kind as usize] += 1.0;
        self.gains[kind as usize] += f64::from(is_gain);
        self.fresh += 1.0;
    }

    /// The weights for the best tree's next seeds. `stillness` is how long it has not changed, in evaluations a
    /// dimension; `skew` and `survey_worth` are from 0 to 1.
    pub(super) fn weigh(&mut self, dimensions: usize, stillness: f64, skew: f64, survey_worth: f64) -> Weights {
        let dimensions = dimensions as f64;
        // The first term of the exponential's series; the function itself rounds differently from system to system.
        let kept = 1.0 / (1.0 + std::mem::take(&mut self.fresh) / (dimensions + LEAST_MEMORY));
        self.trials.iter_mut().chain(&mut self.gains).for_each(|count| *count *= kept);
        Weights(ALL.map(|kind| {
            let weight = match kind {
                Kind::Probe => 24.0,
                Kind::Drift => 4.0,
                Kind::Nudge => 16.0,
                Kind::Leap => 6.0,
                Kind::Survey => 1.0 + 12.0 * survey_worth,
                Kind::Flip => 0.0,
                // Where nearly all bits are alike, the count of the others seems to matter, and an exchange keeps it.
                Kind::Exchange => 3.0 + 60.0 * skew,
                // Other trees have something to give only once they have had time to climb.
                Kind::Cross => 0.3 + 20.0 * (stillness / 3.0).min(1.0),
                Kind::Graft => 1.0,
                Kind::Cluster => 10.0,
                Kind::Block => 3.0,
            };
            let rate = self.gains[kind as usize] / (self.trials[kind as usize] + PRIOR_TRIALS);
            weight + if kind == Kind::Probe { PROBE_REWARD } else { REWARD } * dimensions * rate
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kind_that_pays_takes_over_and_fades_again() {
        let (mut record, mut random) = (Record::default(), Random::new(1));
        let mut share_after = |seeds: usize, pays: bool| {
            let rounds = (0..seeds).map(|seed| {
                record.note(Kind::Block, pays && seed % 10 == 0);
                record.weigh(100, 0.0, 0.0, 1.0)
            });
            let weights = rounds.last().unwrap();
            (0..1000).filter(|_| weights.draw(&mut random) == Kind::Block).count()
        };
        assert!(share_after(100, true) > 800);
        assert!(share_after(1500, false) < 80);
    }
}

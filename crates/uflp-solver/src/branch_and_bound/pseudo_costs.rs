//! Pseudo-cost branching: what branching on each site has added to the lower bound so far, to choose the next one by.
//!
//! It is used wherever nodes get the precise bound. A rough bound varies too much to learn from.

use super::parameters::pseudo_costs::{OPTIMISM, RELIABLE_COUNT};
use crate::bound::Branching;
use crate::scaled::{Site, Value};

/// How far a branching lifted the bound, for each unit of usage that it moved.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lesson {
    key: u32,
    is_opened: bool,
    gain: f32,
}

impl Lesson {
    pub(super) fn of(Branching { key, is_opened, distance, bound_before }: Branching, bound: Value) -> Self {
        Self::of_trial(key, is_opened, (bound - bound_before).max(0) as f64, distance.into())
    }

    pub(super) fn of_trial(key: u32, is_opened: bool, gain: f64, distance: f64) -> Self {
        Self { key, is_opened, gain: gain as f32 / (distance as f32).max(0.05) }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

#[derive(Clone, Default)]
pub(super) struct PseudoCosts {
    /// By a branching's key, for closing and for opening. It is only as long as it needs to be.
    means: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl PseudoCosts {
    pub(super) fn learn(&mut self, Lesson { key, is_opened, gain }: Lesson) {
        self.means.resize(self.means.len().max(key as usize + 1), Default::default());
        for means in [&mut self.means[key as usize], &mut self.overall] {
            let mean = &mut means[usize::from(is_opened)];
            (mean.sum, mean.count) = (mean.sum + gain, mean.count + 1.0);
        }
    }

    /// Whether both sides have been seen often enough to go by.
    pub(super) fn is_reliable(&self, key: u32) -> bool {
        self.means.get(key as usize).is_some_and(|means| means.iter().all(|mean| mean.count >= RELIABLE_COUNT))
    }

    /// What closing and opening are expected to gain, for each unit of usage.
    pub(super) fn rates(&self, key: u32) -> [f64; 2] {
        [0, 1].map(|side| {
            let own = self.means.get(key as usize).map(|means| means[side]).filter(|own| own.count > 0.0);
            let Mean { sum, count } = own.unwrap_or(self.overall[side]);
            f64::from(sum / count.max(1.0))
        })
    }

    /// The product of what closing and opening a site of this usage are expected to gain, in averages.
    pub(super) fn promise(&self, site: Site, usage: f32) -> f32 {
        let gain = |side: usize| match (self.means.get(site as usize).map(|means| means[side]), self.overall[side]) {
            (Some(own), all) if own.count > 0.0 && all.sum > 0.0 => {
                (own.sum / own.count / (all.sum / all.count)).max(1e-3)
            }
            _ => OPTIMISM,
        };
        // Among sites of integral usage, an open one is the better choice.
        usage * (1.0 - usage) * gain(0) * gain(1) + usage * 1e-12
    }
}

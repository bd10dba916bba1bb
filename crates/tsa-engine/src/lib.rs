#![doc = include_str!("../README.md")]

mod black_box;
mod control;
mod meter;
mod minimize;
mod objective;
mod outcome;
mod random;
mod search;
mod settings;
mod variant;
mod variants;

pub use control::{Control, Improvement, Interrupt};
pub use minimize::{
    Binary, minimize_binary, minimize_binary_from, minimize_binary_with_cutoff, minimize_continuous,
    minimize_continuous_from,
};
pub use objective::{Objective, in_batches, in_parallel, with_cutoff};
pub use outcome::{Outcome, StopReason};
pub use random::Random;
pub use search::Search;
pub use settings::{OutOfRange, Settings, SettingsError, SigmoidRule, XorCondition};
pub use variant::{Parents, Review, Variant};

/// The vector that a binary objective prices. Bits past its length are zero, so its words can be read whole.
pub type Bits = bitvec::vec::BitVec<u64>;

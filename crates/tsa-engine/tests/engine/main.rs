//! The engine through its public API.

mod costly;
mod generality;
mod limits;
mod ones;
mod stand_loop;

use tsa_engine::{Binary, Bits, Settings};

const VERSIONS: [Binary; 6] =
    [Binary::Adaptive, Binary::Modulo, Binary::Sigmoid, Binary::Xor, Binary::Simlogic, Binary::Random];

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

fn rugged(bits: &Bits) -> f64 {
    bits.iter_ones().map(|position| (position * position % 23) as f64 - 11.0).sum::<f64>()
        + (bits.count_ones() % 3) as f64
}

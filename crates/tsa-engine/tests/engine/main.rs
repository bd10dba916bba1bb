//! The engine through its public API.

mod generality;
mod limits;
mod stand_loop;

use tsa_engine::{Binary, Settings};

const VERSIONS: [Binary; 6] =
    [Binary::Adaptive, Binary::Modulo, Binary::Sigmoid, Binary::Xor, Binary::Simlogic, Binary::Random];

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

//! `cargo xtask bench`: measures speed and quality, each beside its peer in the same run.

mod ablation;
mod anywhere;
mod arguments;
mod black_box;
mod capacities;
mod cases;
mod certificates;
mod covering;
mod figures;
mod highs;
mod hunt;
mod known;
mod large;
mod map;
mod maps;
mod paper;
mod plain;
mod planner;
mod popstar;
mod process;
mod proof;
mod questions;
mod roads;
mod rules;
mod scale;
mod search;
#[cfg(test)]
mod tests;

use std::io;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use tsa_common::table::{self, Table};

pub(crate) use self::arguments::Arguments;
use self::arguments::Part;

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut parts = arguments.parts.clone();
    ensure!(
        !parts.iter().any(|&part| arguments.lacks_peer(part)),
        "name the peer with --popstar PATH or --highs PYTHON"
    );
    if parts.is_empty() {
        parts.extend(Part::value_variants().iter().filter(|&&part| !arguments.lacks_peer(part)));
    }
    let cores = std::thread::available_parallelism()?;
    for part in parts {
        let tables = measure(part, arguments)?;
        let about = part.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string));
        table::write_markdown(&mut io::stdout(), &about.unwrap_or_default(), &format!("On {cores} cores."), &tables)?;
    }
    Ok(())
}

fn measure(part: Part, arguments: &Arguments) -> Result<Vec<Table>> {
    match part {
        Part::Paper => paper::measure(arguments),
        Part::BlackBox => black_box::measure(arguments),
        Part::Search => search::measure(arguments),
        Part::Popstar => popstar::measure(arguments),
        Part::Proof => proof::measure(arguments),
        Part::Certificates => certificates::measure(arguments),
        Part::Highs => highs::measure(arguments),
        Part::Capacities => capacities::measure(arguments),
        Part::Maps => maps::measure(arguments),
        Part::Questions => questions::measure(arguments),
        Part::Rules => rules::measure(arguments),
        Part::Hunt => hunt::measure(arguments),
        Part::Large => large::measure(arguments),
        Part::Anywhere => anywhere::measure(arguments),
        Part::Ablation => ablation::measure(arguments),
        Part::Roads => roads::measure(arguments),
        Part::Scale => scale::measure(arguments),
    }
}

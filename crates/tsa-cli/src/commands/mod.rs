//! One module a subcommand.

mod check;
mod completions;
mod distances;
mod export;
mod generate;
mod inspect;
mod instance_output;
mod proof;
mod report;
mod solve;
mod study;
mod sweep;

use std::time::Instant;

pub use check::read_plan;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Solve(Box<solve::SolveArgs>),
    Sweep(Box<sweep::SweepArgs>),
    Inspect(Box<inspect::InspectArgs>),
    Check(Box<check::CheckArgs>),
    Proof(proof::ProofArgs),
    Distances(Box<distances::DistancesArgs>),
    Export(Box<export::ExportArgs>),
    Generate(generate::GenerateArgs),
    Study(study::StudyArgs),
    Report(report::ReportArgs),
    Completions(completions::CompletionsArgs),
}

impl Command {
    /// `started` is when the process began, so that a time limit covers reading the input.
    pub(crate) fn run(self, started: Instant) -> anyhow::Result<()> {
        match self {
            Self::Solve(args) => args.run(started),
            Self::Sweep(args) => args.run(),
            Self::Inspect(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Proof(args) => args.run(started),
            Self::Distances(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Study(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}

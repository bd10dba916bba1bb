#![doc = include_str!("../README.md")]

mod alternatives;
mod anywhere;
mod breakdown;
mod certificate;
mod check;
mod comparison;
mod config;
mod distances;
mod error;
mod explain;
mod folder;
mod geojson;
mod input;
mod inspection;
mod load;
mod options;
mod outputs;
mod overload;
mod page;
mod parts;
mod plan_file;
mod problem;
mod proof;
mod question;
mod report;
mod rule_states;
mod rulebook;
mod rules;
mod sheets;
mod stated_plan;
mod summary;
mod sweep;
mod text_table;
mod today;
mod what_if;
mod words;

pub use certificate::Certified;
pub use check::{Checked, check, check_certificate, read_start};
pub use config::Config;
pub use distances::Distances;
pub use error::Error;
pub use folder::{Folder, check_writable, write_file};
pub use inspection::Inspection;
pub use options::Options;
#[doc(hidden)]
pub use options::{Declaration, Group, Kind};
pub use page::Background;
pub use problem::Problem;
#[doc(hidden)]
pub use proof::{LongProof, Merged, Run, Tally};
pub use report::Report;
pub use rules::Rules;
pub use sheets::{Cells, Column};
pub use sweep::{Series, Sweep};

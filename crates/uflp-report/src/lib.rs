#![doc = include_str!("../README.md")]

mod alternatives;
mod breakdown;
mod check;
mod comparison;
mod config;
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

pub use check::{Checked, check, read_start};
pub use config::Config;
pub use error::Error;
pub use folder::{Folder, write_file};
pub use inspection::Inspection;
pub use options::Options;
#[doc(hidden)]
pub use options::{Declaration, Group, Kind};
pub use page::Background;
pub use problem::Problem;
pub use report::Report;
pub use rules::Rules;
pub use sheets::{Cells, Column};
pub use sweep::{Series, Sweep};

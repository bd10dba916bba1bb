#![doc = include_str!("../README.md")]

mod breakdown;
mod check;
mod error;
mod explain;
mod folder;
mod geojson;
mod load;
mod overload;
mod page;
mod plan_file;
mod problem;
mod question;
mod report;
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
pub use error::Error;
pub use folder::{Folder, write_file};
pub use page::Background;
pub use problem::Problem;
pub use report::Report;
pub use rules::Rules;
pub use sheets::{Cells, Column};
pub use sweep::Sweep;

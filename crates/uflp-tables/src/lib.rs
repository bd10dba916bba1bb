#![doc = include_str!("../README.md")]

mod costs;
mod error;
mod file;
mod geometry;
mod headers;
mod load;
mod note;
mod numbers;
mod pairs;
mod places;
mod request;
mod tables;

pub use error::{Error, ErrorKind, Location};
pub use geometry::Coordinates;
pub use note::{Note, printable};
pub use request::{ColumnChoice, DecimalMark, Origin, PairFile, Request, Role, Setting};
pub use tables::{Place, Places, Tables};

#![doc = include_str!("../README.md")]

mod columns;
mod costs;
mod crs;
mod error;
mod file;
mod frame;
mod geometry;
mod headers;
mod load;
mod message;
mod note;
mod numbers;
mod pairs;
mod places;
mod reading;
mod request;
mod role;
mod sample;
mod shape;
mod tables;
mod wording;

pub use error::{Error, ErrorKind, Location};
pub use file::read_boundary;
pub use frame::{Frame, Value};
pub use geometry::Coordinates;
pub use message::{Hint, Message};
pub use note::Note;
pub use request::{ColumnChoice, DecimalMark, Origin, PairFile, Request, Setting};
pub use role::Role;
pub use tables::{Place, Places, Tables};
pub use wording::printable;

#![doc = include_str!("../README.md")]

mod connectivity;
mod error;
mod graph;
mod network;
mod osm;
mod paths;
mod watch;

pub use connectivity::Connections;
pub use error::Error;
pub use graph::{Graph, Link};
pub use network::{Approach, Joined, Lines, Network, Passage, Sketch, Surface};
pub use osm::{Extract, Measure, Profile, Travel, is_extract, speed_limit};
pub use paths::{Hubs, Lists};
pub use watch::Watch;

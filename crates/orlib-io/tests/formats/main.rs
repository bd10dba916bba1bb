//! The crate as its users see it.

mod public_data;

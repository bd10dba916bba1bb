//! Many runs: grid, statistics, tables, plots.

// Shared with this project's own binaries; not part of the promised API.
#[doc(hidden)]
pub mod catalogue;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod page;

//! Numbers in sentences and tables. For this project's own binaries; not part of the promised API.

/// As in `1 run` and `2 runs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

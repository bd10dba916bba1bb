//! Whether a large allocation will fit, asked beforehand because a failed one ends the process without a word.

mod linux;

use std::path::Path;

/// Less than this is not worth the system calls.
const SMALL_BYTES: usize = 16 << 20;
/// What the many small allocations that follow a large one may take.
const MARGIN_BYTES: usize = 32 << 20;

/// The process cannot get the memory that the work needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there is not enough memory: this needs about {} MB", needed.div_ceil(1_000_000))]
#[non_exhaustive]
pub struct OutOfMemory {
    /// The bytes needed in all, with those that are held already.
    pub needed: usize,
}

/// Checks that `more` bytes can be had beside the `held` bytes that the same work has taken so far.
pub fn check_memory(held: usize, more: usize) -> Result<(), OutOfMemory> {
    let wanted = more.saturating_add(MARGIN_BYTES);
    // A limit on the address space shows when reserving. A container's limit only shows when the pages are touched.
    let can_reserve = || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(wanted).is_ok();
    let is_free = || linux::free_bytes(Path::new("/")).is_none_or(|free| wanted as u64 <= free);
    let fits = more < SMALL_BYTES || can_reserve() && is_free();
    if fits { Ok(()) } else { Err(OutOfMemory { needed: held.saturating_add(wanted) }) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_than_any_machine_has_is_refused_with_the_total() {
        assert_eq!(check_memory(usize::MAX / 4, 1000), Ok(()));
        assert_eq!(check_memory(5, usize::MAX / 4).unwrap_err().needed, usize::MAX / 4 + MARGIN_BYTES + 5);
    }
}

//! Random choices that several kinds of seed make.

use crate::Random;

/// A number from 1 to `most`, as likely to be 1 as 2 or 3, as 4 to 7, and so on. That suits a size whose best order of
/// magnitude is unknown.
pub(super) fn size(most: usize, random: &mut Random) -> usize {
    let least = 1 << random.below(most.ilog2() as usize + 1);
    least + random.below(least.min(most + 1 - least))
}

pub(super) fn shuffle(items: &mut [usize], random: &mut Random) {
    for last in (1..items.len()).rev() {
        items.swap(last, random.below(last + 1));
    }
}

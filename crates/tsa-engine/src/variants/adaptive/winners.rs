//! The best trees of earlier stands, which now and then make up a stand of their own.

use crate::Bits;

/// Every third stand is one of winners. More often, and they stop meeting anything new.
const REUNION_PERIOD: usize = 3;

#[derive(Default)]
pub(super) struct Winners {
    /// From the best down.
    trees: Vec<(Bits, f64)>,
    stands: usize,
    /// How many of them the present stand has been given.
    returned: usize,
}

impl Winners {
    /// Ends a stand of `size` trees, with its best tree if it had one of finite cost.
    pub(super) fn end_stand(&mut self, winner: Option<(&Bits, f64)>, size: usize) {
        if let Some((tree, cost)) = winner.filter(|(tree, _)| self.trees.iter().all(|(known, _)| known != *tree)) {
            self.trees.insert(self.trees.partition_point(|&(_, known)| known <= cost), (tree.clone(), cost));
            self.trees.truncate(size);
        }
        (self.stands, self.returned) = (self.stands + 1, 0);
    }

    pub(super) fn is_reunion(&self) -> bool {
        self.stands > 0 && self.stands.is_multiple_of(REUNION_PERIOD)
    }

    /// The next winner to plant, if this stand is one of winners and any is left.
    pub(super) fn next(&mut self) -> Option<Bits> {
        let (tree, _) = self.trees.get(self.returned).filter(|_| self.is_reunion())?;
        self.returned += 1;
        Some(tree.clone())
    }
}

//! Sites that are joined into groups: a union-find forest.

pub(crate) struct Forest {
    parents: Vec<usize>,
}

impl Forest {
    /// Each of so many is a group of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The one who stands for a member's group.
    pub(crate) fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub(crate) fn join(&mut self, one: usize, other: usize) {
        let root = self.root(one);
        self.parents[root] = self.root(other);
    }
}

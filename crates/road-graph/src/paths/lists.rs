//! Many short lists in one allocation.

/// A list of indexes with values for each of some nodes or places.
#[derive(Debug, Clone, PartialEq)]
pub struct Lists {
    /// Where each list starts, and where the last one ends.
    starts: Vec<usize>,
    indexes: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], indexes: Vec::new(), values: Vec::new() }
    }
}

impl Lists {
    /// Each list in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = (usize, f64)> + Clone> + Clone {
        (0..self.len()).map(|list| self.of(list as u32).map(|(index, value)| (index as usize, value)))
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn of(&self, list: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        let range = self.starts[list as usize]..self.starts[list as usize + 1];
        self.indexes[range.clone()].iter().copied().zip(self.values[range].iter().copied())
    }

    /// Adds a list after the others.
    pub(crate) fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        for (index, value) in entries {
            self.indexes.push(index);
            self.values.push(value);
        }
        self.starts.push(self.indexes.len());
    }

    /// The lists of all `parts`, one after another.
    pub(crate) fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            (0..part.len() as u32).for_each(|list| all.push(part.of(list)));
        }
        all
    }

    /// Sorts `entries`, each a list with an index and a value, into `count` lists. They keep their order.
    pub(crate) fn gathered(count: usize, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(list, ..)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let total = starts[count + 1];
        let (mut indexes, mut values) = (vec![0; total], vec![0.0; total]);
        entries.for_each(|(list, index, value)| {
            let next = &mut starts[list as usize + 1];
            (indexes[*next], values[*next]) = (index, value);
            *next += 1;
        });
        starts.pop();
        Self { starts, indexes, values }
    }

    /// For each of `count` indexes, the lists that have it.
    pub(crate) fn transposed(&self, count: usize) -> Self {
        let entries = |list: u32| self.of(list).map(move |(index, value)| (index, list, value));
        Self::gathered(count, (0..self.len() as u32).flat_map(entries))
    }

    pub(crate) fn indexes_mut(&mut self) -> &mut [u32] {
        &mut self.indexes
    }
}

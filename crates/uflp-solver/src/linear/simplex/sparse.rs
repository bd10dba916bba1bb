//! Sparse vectors and matrices.

use crate::linear::parameters::simplex::NEGLIGIBLE;

/// All values, and a bit for each that may not be 0.
#[derive(Clone, Default)]
pub(super) struct SparseVector {
    values: Vec<f64>,
    marks: Vec<u64>,
}

impl SparseVector {
    pub(super) fn zeros(length: usize) -> Self {
        Self { values: vec![0.0; length], marks: vec![0; length.div_ceil(64)] }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    #[inline(always)]
    pub(super) fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, value: f64) {
        self.values[index] = value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub(super) fn add_multiple(&mut self, entries: &[(u32, f64)], factor: f64) {
        entries.iter().for_each(|&(index, value)| self.add(index as usize, factor * value));
    }

    /// An entry, which is then 0.
    #[inline(always)]
    pub(super) fn take(&mut self, index: usize) -> f64 {
        self.marks[index / 64] &= !(1 << (index % 64));
        std::mem::take(&mut self.values[index])
    }

    #[inline(always)]
    pub(super) fn dot(&self, entries: &[(u32, f64)]) -> f64 {
        let product = |&(index, value): &(u32, f64)| value * self.values[index as usize];
        // In four sums, so that an addition need not wait for the last.
        let (blocks, rest) = entries.as_chunks::<4>();
        let add = |sums: [f64; 4], block: &[(u32, f64); 4]| std::array::from_fn(|at| sums[at] + product(&block[at]));
        blocks.iter().fold([0.0; 4], add).into_iter().chain(rest.iter().map(product)).sum()
    }

    /// Replaces a list by the entries that are not negligible.
    pub(super) fn list_into(&self, entries: &mut Vec<(u32, f64)>) {
        entries.clear();
        self.for_each(|index, value| {
            if value.abs() > NEGLIGIBLE {
                entries.push((index as u32, value));
            }
        });
    }

    /// Visits the marked entries in rising order.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        for (word, &marks) in self.marks.iter().enumerate() {
            let mut left = marks;
            while left != 0 {
                let index = 64 * word + left.trailing_zeros() as usize;
                visit(index, self.values[index]);
                left &= left - 1;
            }
        }
    }

    pub(super) fn clear(&mut self) {
        for (word, marks) in self.marks.iter_mut().enumerate() {
            while *marks != 0 {
                self.values[64 * word + marks.trailing_zeros() as usize] = 0.0;
                *marks &= *marks - 1;
            }
        }
    }

    /// Solves a triangular system in the first `size` entries, with work only for the entries that are not 0. Each entry in turn is
    /// multiplied by its `scale`, and that multiple of its line is taken off the later ones. Returns how many numbers it
    /// has touched.
    #[inline(always)]
    pub(super) fn substitute<const RISING: bool>(
        &mut self,
        lines: &Lines,
        size: usize,
        scale: impl Fn(usize) -> f64,
    ) -> usize {
        let (words, mut touched) = (size.div_ceil(64), 0);
        for step in 0..words {
            let word = if RISING { step } else { words - 1 - step };
            let mut done = u64::MAX.unbounded_shl((size - 64 * word) as u32);
            while let left @ 1.. = self.marks[word] & !done {
                let bit = if RISING { left.trailing_zeros() } else { left.ilog2() };
                let index = 64 * word + bit as usize;
                let value = self.values[index] * scale(index);
                done |= 1 << bit;
                if value.abs() > NEGLIGIBLE {
                    self.values[index] = value;
                    self.add_multiple(lines.line(index), -value);
                    touched += 3 + lines.line(index).len();
                } else {
                    self.values[index] = 0.0;
                    self.marks[word] &= !(1 << bit);
                }
            }
        }
        touched + words
    }
}

/// A matrix by rows or by columns. Each line lists its entries, with their indices across.
#[derive(Clone)]
pub(in crate::linear) struct Lines {
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl Default for Lines {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lines {
    /// From each entry's line, its index across and its value.
    pub(super) fn gather(count: usize, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(line, ..)| starts[line as usize + 2] += 1);
        (2..count + 2).for_each(|line| starts[line] += starts[line - 1]);
        let mut gathered = vec![(0, 0.0); starts[count + 1] as usize];
        entries.for_each(|(line, across, value)| {
            let next = &mut starts[line as usize + 1];
            gathered[*next as usize] = (across, value);
            *next += 1;
        });
        starts.pop();
        Self { starts, entries: gathered }
    }

    /// `width` is the number of indices across.
    pub(super) fn transposed(&self, width: usize) -> Self {
        let of_line = |line: usize| self.line(line).iter().map(move |&(across, value)| (across, line as u32, value));
        Self::gather(width, (0..self.count()).flat_map(of_line))
    }

    /// Adds an entry to the line that is being written.
    #[inline(always)]
    pub(in crate::linear) fn push(&mut self, across: u32, value: f64) {
        self.entries.push((across, value));
    }

    pub(in crate::linear) fn end_line(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    pub(in crate::linear) fn discard_line(&mut self) {
        self.entries.truncate(self.starts[self.count()] as usize);
    }

    #[inline(always)]
    pub(super) fn line(&self, line: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }
}

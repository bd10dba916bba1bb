//! Dijkstra's algorithm, in memory that is used again for the next search.

use super::Lists;

/// The children of an entry of the queue. Four share a cache line.
const CHILDREN: usize = 4;

pub(super) struct Search {
    /// Infinite for the nodes that are not reached.
    values: Vec<f64>,
    reached: Vec<u32>,
    /// A heap of the nodes that are reached and not settled. The standard library's cannot lower a value, and in a dense
    /// core that is most of the work.
    queue: Vec<(f64, u32)>,
    /// Where each of those is in the queue.
    positions: Vec<u32>,
}

impl Search {
    pub(super) fn new(nodes: usize) -> Self {
        Self { values: vec![f64::INFINITY; nodes], reached: Vec::new(), queue: Vec::new(), positions: vec![0; nodes] }
    }

    /// Finds the paths from `origin` that are no longer than `limit`.
    pub(super) fn run(&mut self, arcs: &Lists, origin: u32, limit: f64) {
        self.start(origin);
        while let Some((node, value)) = self.settle() {
            for (next, arc) in arcs.of(node) {
                if value + arc <= limit {
                    self.offer(next, value + arc);
                }
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.reached.drain(..).for_each(|node| self.values[node as usize] = f64::INFINITY);
        self.queue.clear();
    }

    pub(super) fn start(&mut self, origin: u32) {
        self.clear();
        self.offer(origin, 0.0);
    }

    /// The nearest node that is not yet settled.
    #[inline]
    pub(super) fn settle(&mut self) -> Option<(u32, f64)> {
        let last = self.queue.pop()?;
        let Some(&(value, node)) = self.queue.first() else { return Some((last.1, last.0)) };
        let mut hole = 0;
        while let Some(children) = self.queue.get(CHILDREN * hole + 1..).filter(|children| !children.is_empty()) {
            let lesser = |one: usize, other: usize| {
                std::hint::select_unpredictable(children[other].0 < children[one].0, other, one)
            };
            let least = match children.len() {
                CHILDREN.. => lesser(lesser(0, 1), lesser(2, 3)),
                count => (1..count).fold(0, lesser),
            };
            if children[least].0 >= last.0 {
                break;
            }
            self.put(hole, children[least]);
            hole = CHILDREN * hole + 1 + least;
        }
        self.put(hole, last);
        Some((node, value))
    }

    /// Takes a path to a node if it is the shortest so far. That of a settled node never is.
    #[inline]
    pub(super) fn offer(&mut self, node: u32, value: f64) {
        if value < self.values[node as usize] {
            self.lower(node, value);
        }
    }

    /// Records a path to a node if it is the shortest so far, once the search has ended.
    #[inline]
    pub(super) fn note(&mut self, node: u32, value: f64) {
        let known = &mut self.values[node as usize];
        if value < *known && std::mem::replace(known, value) == f64::INFINITY {
            self.reached.push(node);
        }
    }

    fn lower(&mut self, node: u32, value: f64) {
        let mut hole = self.positions[node as usize] as usize;
        if std::mem::replace(&mut self.values[node as usize], value) == f64::INFINITY {
            self.reached.push(node);
            hole = self.queue.len();
            self.queue.push((value, node));
        }
        while hole > 0 && self.queue[(hole - 1) / CHILDREN].0 > value {
            self.put(hole, self.queue[(hole - 1) / CHILDREN]);
            hole = (hole - 1) / CHILDREN;
        }
        self.put(hole, (value, node));
    }

    #[inline]
    fn put(&mut self, position: usize, entry: (f64, u32)) {
        self.queue[position] = entry;
        self.positions[entry.1 as usize] = position as u32;
    }

    #[inline]
    pub(super) fn value(&self, node: u32) -> f64 {
        self.values[node as usize]
    }

    /// The nodes that the last search reached, with their values.
    pub(super) fn reached(&self) -> impl Iterator<Item = (u32, f64)> {
        self.reached.iter().map(|&node| (node, self.value(node)))
    }
}

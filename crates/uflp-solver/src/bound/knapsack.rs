//! Knapsacks, fractional and 0-1. The price of a knapsack is the dual of its capacity: the ratio of profit to weight of
//! the critical item, which is the first that does not fit.

use super::parameters::knapsack::{MAX_CELLS, SORTED_AT_ONCE, STEPS_BEFORE_SORTING};

/// The most items that the exact method weighs against the greedy choice, one to a bit. Past that it settles for a
/// bound.
const MAX_CORE: usize = 64;
/// The id of an item that has gone over to the other list.
const DROPPED: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Item {
    pub(crate) id: u32,
    profit: f64,
    weight: f64,
    ratio: f64,
}

/// A choice that differs from the greedy one in the items of `flips`, with its change in weight and in profit.
#[derive(Clone, Copy, Default)]
struct State {
    weight: f64,
    profit: f64,
    flips: u64,
}

/// Weights are whole numbers, so their sums are exact. Profits round as any sum does, which the caller allows for.
#[derive(Default)]
pub(crate) struct Knapsack {
    /// The items that are taken whole, and the others.
    pub(crate) taken: Vec<Item>,
    left: Vec<Item>,
    /// The item that is taken in part, with its fraction.
    pub(crate) partial: Option<(u32, f64)>,
    /// What a further unit of capacity would earn, were fractions allowed.
    pub(crate) price: f64,
    /// That of the items that are taken whole, before they are made integral.
    pub(crate) weight: f64,
    /// What flipping each item would lose at the price, its position in its list, and whether it is taken.
    core: Vec<(f64, u32, bool)>,
    states: Vec<State>,
    merged: Vec<State>,
    table: Vec<f64>,
    spare: Vec<Item>,
    pub(crate) work: u64,
}

impl Knapsack {
    /// Starts an empty knapsack. `guess` is the price that the caller expects, which only affects the speed.
    #[inline]
    pub(crate) fn reset(&mut self, guess: f64) {
        self.taken.clear();
        self.left.clear();
        (self.price, self.weight, self.partial) = (guess, 0.0, None);
    }

    /// Adds an item whose profit is not negative.
    #[inline]
    pub(crate) fn offer(&mut self, id: u32, profit: f64, weight: f64) {
        let item = Item { id, profit, weight, ratio: profit / weight };
        if item.ratio > self.price {
            self.weight += weight;
            self.taken.push(item);
        } else {
            self.left.push(item);
        }
    }

    /// Offers those of the items, as profit and weight, whose profit is positive. Their ids count from 0.
    ///
    /// Which side of the price an item falls on cannot be predicted, so each is written to both and counted in one.
    #[inline(always)]
    pub(crate) fn offer_all(&mut self, items: impl ExactSizeIterator<Item = (f64, f64)>) {
        self.spare.resize(self.spare.len().max(items.len() + 1), Item::default());
        let mut count = 0;
        for (id, (profit, weight)) in (0..).zip(items) {
            self.spare[count] = Item { id, profit, weight, ratio: 0.0 };
            count += usize::from(profit > 0.0);
        }
        self.taken.resize(count + 1, Item::default());
        self.left.resize(count + 1, Item::default());
        let (mut taken, mut left) = (0, 0);
        for item in &self.spare[..count] {
            let item = Item { ratio: item.profit / item.weight, ..*item };
            let is_taken = item.ratio > self.price;
            (self.taken[taken], self.left[left]) = (item, item);
            (taken, left) = (taken + usize::from(is_taken), left + usize::from(!is_taken));
            self.weight += item.weight * f64::from(is_taken);
        }
        self.taken.truncate(taken);
        self.left.truncate(left);
    }

    /// The most profit with fractions allowed: the items of the best ratios, and a part of the next.
    #[inline(always)]
    pub(crate) fn fill(&mut self, capacity: f64) -> f64 {
        self.work += 20 + 6 * (self.taken.len() + self.left.len()) as u64;
        let critical = if self.weight > capacity { self.shed(capacity) } else { self.top_up(capacity) };
        let profit: f64 = self.taken.iter().map(|item| item.profit).sum();
        self.price = critical.map_or(0.0, |item| item.ratio);
        self.left.extend(critical);
        self.partial = critical.map(|item| (item.id, (capacity - self.weight) / item.weight));
        profit + self.price * (capacity - self.weight)
    }

    /// Gives up the worst items until the rest fit, and returns the last.
    fn shed(&mut self, capacity: f64) -> Option<Item> {
        for step in 0.. {
            let item = pop_best(&mut self.taken, step, |item| -item.ratio)?;
            self.weight -= item.weight;
            if self.weight <= capacity {
                return Some(item);
            }
            self.left.push(item);
        }
        None
    }

    /// Takes the best of the other items while they fit, and returns the first that does not.
    fn top_up(&mut self, capacity: f64) -> Option<Item> {
        for step in 0.. {
            let item = pop_best(&mut self.left, step, |item| item.ratio)?;
            if self.weight + item.weight > capacity {
                return Some(item);
            }
            self.weight += item.weight;
            self.taken.push(item);
        }
        None
    }

    /// After [`fill`](Self::fill) gave `relaxed`, chooses whole items. Returns at least the most that any whole choice
    /// earns, and just that unless the knapsack is very hard.
    ///
    /// It is dynamic programming on an expanding core: flipping an item against the greedy choice loses at least the
    /// distance of its profit from its weight's worth at the price, so only the few near the critical one can pay.
    #[inline(always)]
    pub(crate) fn make_integral(&mut self, capacity: f64, relaxed: f64, max_states: usize) -> f64 {
        let (room, price) = (capacity - self.weight, self.price);
        if self.partial.take().is_none() || price * room == 0.0 {
            return relaxed;
        }
        // Profits are counted from the greedy choice's, which the fractions beat by this much.
        let headroom = price * room;
        self.core.clear();
        for (items, is_taken) in [(&self.taken, true), (&self.left, false)] {
            let losses = items
                .iter()
                .zip(0..)
                .map(|(item, position)| ((item.profit - price * item.weight).abs(), position, is_taken));
            self.core.extend(losses.filter(|&(loss, ..)| loss < headroom));
        }
        let removable: f64 =
            self.core.iter().filter(|entry| entry.2).map(|entry| self.taken[entry.1 as usize].weight).sum();
        self.work += 20 + 4 * (self.taken.len() + self.left.len()) as u64;
        if self.core.len() < MAX_CORE && self.core.len() as f64 * (room + removable) <= MAX_CELLS {
            return relaxed - headroom + self.fill_table((room + removable) as usize);
        }

        let (mut best, mut unexplored) = (State::default(), 0.0_f64);
        self.states.clear();
        self.states.push(best);
        for bit in 0..self.core.len() {
            if bit % SORTED_AT_ONCE == 0 {
                self.sort_next(bit);
            }
            let (loss, position, is_taken) = self.core[bit];
            let ceiling = |state: &State| state.profit + price * (room - state.weight) - loss;
            self.states.retain(|state| ceiling(state) > best.profit);
            if self.states.is_empty() || bit == MAX_CORE || self.states.len() > max_states {
                unexplored = self.states.iter().map(ceiling).fold(0.0, f64::max);
                break;
            }
            let (item, sign) =
                if is_taken { (self.taken[position as usize], -1.0) } else { (self.left[position as usize], 1.0) };
            self.merge(State { weight: sign * item.weight, profit: sign * item.profit, flips: 1 << bit });
            // The states rise in weight and in profit, so the last that fits is the best.
            let fitting = self.states[..self.states.partition_point(|state| state.weight <= room)].last();
            best = fitting.copied().filter(|state| state.profit > best.profit).unwrap_or(best);
        }
        self.flip(best.flips);
        relaxed - headroom + best.profit.max(unexplored)
    }

    /// The ids of the items of which nothing is taken.
    pub(crate) fn not_taken(&self) -> impl Iterator<Item = u32> {
        let partial = self.partial.map_or(DROPPED, |(id, _)| id);
        self.left.iter().map(|item| item.id).filter(move |&id| id != DROPPED && id != partial)
    }

    /// Moves the next few items of least loss to the positions from `first` on, in order. Most are never reached.
    fn sort_next(&mut self, first: usize) {
        let by_loss = |one: &(f64, u32, bool), other: &(f64, u32, bool)| {
            one.0.total_cmp(&other.0).then((one.1, one.2).cmp(&(other.1, other.2)))
        };
        let mut rest = &mut self.core[first..];
        self.work += 8 * rest.len() as u64 + 200;
        if rest.len() > SORTED_AT_ONCE {
            rest = rest.select_nth_unstable_by(SORTED_AT_ONCE, by_loss).0;
        }
        rest.sort_unstable_by(by_loss);
    }

    /// Chooses afresh among the core's items, by the textbook table of the best profit for each capacity up to `limit`.
    /// With small weights it is quicker than any list, since it has no branches. Returns the gain.
    #[inline(always)]
    fn fill_table(&mut self, limit: usize) -> f64 {
        let width = limit + 1;
        let item = |&(_, position, is_taken): &(f64, u32, bool)| {
            if is_taken { &self.taken[position as usize] } else { &self.left[position as usize] }
        };
        self.table.resize(self.table.len().max((self.core.len() + 1) * width), 0.0);
        self.table[..width].fill(0.0);
        for (row, entry) in self.core.iter().enumerate() {
            let (before, after) = self.table[row * width..][..2 * width].split_at_mut(width);
            let (profit, weight) = (item(entry).profit, (item(entry).weight as usize).min(width));
            after[..weight].copy_from_slice(&before[..weight]);
            for ((best, &without), &rest) in after[weight..].iter_mut().zip(&before[weight..]).zip(&*before) {
                *best = if rest + profit > without { rest + profit } else { without };
            }
        }
        let (mut capacity, mut flips, mut gain) = (limit, 0, self.table[self.core.len() * width + limit]);
        for (row, entry) in self.core.iter().enumerate().rev() {
            let is_packed = self.table[(row + 1) * width + capacity] != self.table[row * width + capacity];
            capacity -= if is_packed { item(entry).weight as usize } else { 0 };
            flips |= u64::from(is_packed != entry.2) << row;
            gain -= if entry.2 { item(entry).profit } else { 0.0 };
        }
        self.work += (self.core.len() * (25 + width / 4)) as u64;
        self.flip(flips);
        gain
    }

    /// Adds each state with one more flip, and drops those that another beats in both weight and profit.
    #[inline]
    fn merge(&mut self, flip: State) {
        let (states, mut plain, mut flipped) = (&self.states, 0, 0);
        let with_flip = |state: State| State {
            weight: state.weight + flip.weight,
            profit: state.profit + flip.profit,
            flips: state.flips | flip.flips,
        };
        self.merged.clear();
        let mut highest = f64::NEG_INFINITY;
        while plain < states.len() || flipped < states.len() {
            let is_plain = flipped == states.len()
                || plain < states.len() && states[plain].weight <= states[flipped].weight + flip.weight;
            let next = if is_plain { states[plain] } else { with_flip(states[flipped]) };
            (plain, flipped) = (plain + usize::from(is_plain), flipped + usize::from(!is_plain));
            if next.profit > highest {
                highest = next.profit;
                match self.merged.last_mut() {
                    Some(last) if last.weight == next.weight => *last = next,
                    _ => self.merged.push(next),
                }
            }
        }
        self.work += 20 + 12 * states.len() as u64;
        std::mem::swap(&mut self.states, &mut self.merged);
    }

    fn flip(&mut self, mut flips: u64) {
        while flips != 0 {
            let (_, position, is_taken) = self.core[flips.trailing_zeros() as usize];
            if is_taken {
                self.left.push(self.taken[position as usize]);
                self.taken[position as usize].id = DROPPED;
            } else {
                self.taken.push(self.left[position as usize]);
                self.left[position as usize].id = DROPPED;
            }
            flips &= flips - 1;
        }
        self.taken.retain(|item| item.id != DROPPED);
    }
}

/// Removes the item with the highest key. `step` counts the calls in a row on this list.
#[inline]
fn pop_best(items: &mut Vec<Item>, step: usize, key: impl Fn(&Item) -> f64) -> Option<Item> {
    if step < STEPS_BEFORE_SORTING {
        let (mut best, mut highest) = (0, key(items.first()?));
        for (index, item) in items.iter().enumerate() {
            (best, highest) = if key(item) > highest { (index, key(item)) } else { (best, highest) };
        }
        return Some(items.swap_remove(best));
    }
    if step == STEPS_BEFORE_SORTING {
        items.sort_unstable_by(|one, other| key(one).total_cmp(&key(other)).then(one.id.cmp(&other.id)));
    }
    items.pop()
}

//! The signs that the values of one row or column of a matrix are not distances or costs like the others.

use super::{SURE, Sign, names_an_id};

/// At most this many values of a line are looked at, evenly spread.
const SAMPLED_VALUES: usize = 128;
/// At most this many lines are judged at either edge.
const EDGE_LINES: usize = 100;
/// A line is compared with about this many others.
const REFERENCE_LINES: usize = 9;
/// Sums over the other lines are tried only where there are no more than this.
const MAX_SUMMED_LINES: usize = 5000;

/// Takes the place of a value such as 9999, which is neither a distance nor a blank.
pub(super) const NO_ROUTE: f64 = f64::NEG_INFINITY;

/// The rows of a matrix, or its columns.
pub(super) struct Lines<'a> {
    count: usize,
    length: usize,
    /// A line's value at a position. It is not finite where there is none.
    value: &'a dyn Fn(usize, usize) -> f64,
    positions: Vec<usize>,
    references: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(count: usize, length: usize, value: &'a dyn Fn(usize, usize) -> f64) -> Self {
        let spread = |all: usize, most: usize| {
            let taken = all.min(most);
            (0..taken).map(|index| (2 * index + 1) * all / (2 * taken)).collect()
        };
        Self {
            count,
            length,
            value,
            positions: spread(length, SAMPLED_VALUES),
            references: spread(count, REFERENCE_LINES),
        }
    }

    pub(super) fn judged(&self) -> impl Iterator<Item = usize> + use<> {
        let count = self.count;
        (0..count.min(EDGE_LINES)).chain(count.saturating_sub(EDGE_LINES).max(EDGE_LINES)..count)
    }

    pub(super) fn signs(&self, line: usize, label: &str) -> Vec<Sign> {
        if self.count < 2 || self.values(line).count() < 2 {
            return Vec::new();
        }
        let of_form = [self.counting(line, label), self.summing(line), self.blank_corner(line)];
        // A dummy place has one high value throughout, so those two signs count as one.
        let level = [self.constant(line), self.far_off(line)].into_iter().flatten().max_by_key(|sign| sign.weight);
        of_form.into_iter().chain([level, self.against_geometry(line)]).flatten().collect()
    }

    /// The sampled values that are there, with their positions.
    fn values(&self, line: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.positions.iter().map(move |&at| (at, (self.value)(line, at))).filter(|(_, value)| value.is_finite())
    }

    fn sorted(&self, line: usize) -> Vec<f64> {
        sorted(self.values(line).map(|(_, value)| value))
    }

    /// The median of a figure over the other reference lines.
    fn usual(&self, line: usize, figure: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        let others = self.references.iter().filter(|&&other| other != line);
        quantile(&sorted(others.filter_map(|&other| figure(other))), 0.5)
    }

    /// The share of a line's steps in which it changes by 1 for each position, up or down.
    fn unit_steps(&self, line: usize) -> Option<f64> {
        let steps = self.values(line).zip(self.values(line).skip(1));
        let by_one = steps.clone().filter(|((from, one), (to, next))| (next - one).abs() == (to - from) as f64).count();
        Some(by_one as f64 / steps.count() as f64).filter(|share| share.is_finite())
    }

    fn counting(&self, line: usize, label: &str) -> Option<Sign> {
        let (first_at, first) = self.values(line).next()?;
        let counts =
            first.fract() == 0.0 && self.values(line).all(|(at, value)| value - first == (at - first_at) as f64);
        let is_named = names_an_id(label) && self.values(line).all(|(_, value)| value.fract() == 0.0);
        // The distances between evenly spaced points on a line count up too.
        let is_usual = self.usual(line, |other| self.unit_steps(other)).is_some_and(|share| share >= 0.5);
        let weight = match (counts && !is_usual, self.values(line).count()) {
            (true, 6..) => SURE,
            (true, 4..) => 2 + 2 * u32::from(is_named),
            (true, 3) => 1 + u32::from(is_named),
            _ => return None,
        };
        Some(Sign { weight, words: "counts up by 1", is_of_size: false })
    }

    /// Only the first line and the last few are tried, against all the lines between.
    fn summing(&self, line: usize) -> Option<Sign> {
        let body = match line {
            0 => 1..self.count,
            _ if line + 4 >= self.count => 0..line,
            _ => return None,
        };
        if !(3..=MAX_SUMMED_LINES).contains(&body.len()) || self.values(line).count() < 4 {
            return None;
        }
        let is_share_of_sum = |divisor: usize| {
            self.values(line).all(|(at, value)| {
                let sum: f64 = body.clone().map(|other| (self.value)(other, at)).filter(|it| it.is_finite()).sum();
                sum > 0.0 && (value * divisor as f64 - sum).abs() <= 2e-3 * sum
            })
        };
        let sum =
            is_share_of_sum(1).then_some(Sign { weight: SURE, words: "is the sum of the others", is_of_size: false });
        let is_mean = || {
            is_share_of_sum(body.len())
                && self.against_any(line, body.start, |one, other| (one - other).abs() > 0.1 * one)
        };
        sum.or_else(|| is_mean().then_some(Sign { weight: 2, words: "is the mean of the others", is_of_size: false }))
    }

    fn against_any(&self, line: usize, other: usize, differs: impl Fn(f64, f64) -> bool) -> bool {
        self.values(line).any(|(at, value)| differs(value, (self.value)(other, at)))
    }

    /// Where margins run along two edges, the corner in which they meet is blank, and nothing else is.
    fn blank_corner(&self, line: usize) -> Option<Sign> {
        let is_blank = |line, at| {
            let value = (self.value)(line, at);
            !value.is_finite() && value != NO_ROUTE
        };
        let from_edge =
            |all: usize, is_reversed: bool| (0..all).map(move |at| if is_reversed { all - 1 - at } else { at });
        let corner_size = |&(lines_reversed, positions_reversed): &(bool, bool)| {
            let blank: Vec<usize> =
                from_edge(self.length, positions_reversed).take_while(|&at| is_blank(line, at)).collect();
            let &corner = blank.first()?;
            let margins: Vec<usize> =
                from_edge(self.count, lines_reversed).take_while(|&it| is_blank(it, corner)).collect();
            let fits = |line: usize| {
                let is_in_corner = |at: &usize| margins.contains(&line) && blank.contains(at);
                self.positions.iter().chain(&blank).all(|at| is_blank(line, *at) == is_in_corner(at))
            };
            let is_small = 2 * blank.len() < self.length && 2 * margins.len() < self.count;
            let is_corner = is_small
                && margins.contains(&line)
                && blank.len().max(margins.len()) <= EDGE_LINES
                && self.references.iter().chain(&margins).all(|&line| fits(line));
            is_corner.then_some(blank.len() * margins.len())
        };
        let cells = [(true, true), (true, false), (false, true), (false, false)].iter().find_map(corner_size)?;
        // One blank cell may as well be a pair without a route.
        Some(Sign {
            weight: if cells > 1 { 2 } else { 1 },
            words: "is blank in a corner, as a margin is",
            is_of_size: false,
        })
    }

    fn constant(&self, line: usize) -> Option<Sign> {
        let range = |line| Some(quantile(&self.sorted(line), 1.0)? - quantile(&self.sorted(line), 0.0)?);
        let weight = match self.values(line).count() {
            _ if range(line)? > 0.02 * self.usual(line, range).filter(|&usual| usual > 0.0)? => return None,
            6.. => 2,
            3.. => 1,
            _ => return None,
        };
        Some(Sign { weight, words: "is about the same throughout", is_of_size: true })
    }

    fn far_off(&self, line: usize) -> Option<Sign> {
        let own = self.sorted(line);
        let usual = |share| self.usual(line, |other| quantile(&self.sorted(other), share)).filter(|&it| it > 0.0);
        let (above, below) = (quantile(&own, 0.0)? / usual(0.9)?, usual(0.5)? / quantile(&own, 1.0)?);
        // A site amid the customers is rightly nearer than the remote ones.
        let is_impossible = self.violation(line).is_some_and(|ratio| ratio > 1.25);
        let (factor, words) = if above > below {
            (above, "has far larger values")
        } else {
            (if is_impossible { below } else { 0.0 }, "has far smaller values")
        };
        let weight = u32::from(factor >= 2.5)
            + u32::from(factor >= 5.0 && own.len() >= 3 && !(above > below && self.could_be_remote(line)));
        (weight > 0 && self.count >= 3).then_some(Sign { weight, words, is_of_size: true })
    }

    /// Whether a line varies no more than the distances to a remote place can: by the distance between the places of its
    /// least and its greatest value, which is at most the way between them through any other line's place.
    fn could_be_remote(&self, line: usize) -> bool {
        let by_value = |one: &(usize, f64), other: &(usize, f64)| one.1.total_cmp(&other.1);
        let ends = self.values(line).min_by(by_value).zip(self.values(line).max_by(by_value));
        let Some(((near, least), (far, most))) = ends else { return false };
        let detour = |other| Some((self.value)(other, near) + (self.value)(other, far)).filter(|it| it.is_finite());
        self.usual(line, detour).is_some_and(|detour| most - least <= 1.25 * detour)
    }

    /// How far a line breaks the triangle inequality against the others; 1 or less if it does not. For two places a
    /// and b, the distance between them is at least any |d(i, a) - d(i, b)| and at most any d(j, a) + d(j, b).
    fn violation(&self, line: usize) -> Option<f64> {
        self.usual(line, |other| {
            let both = self.values(line).map(|(at, one)| (one, (self.value)(other, at))).filter(|it| it.1.is_finite());
            // Not the very greatest difference, which may be a stand-in for a missing route.
            let at_least = quantile(&sorted(both.clone().map(|(one, other)| (one - other).abs())), 0.9)?;
            let at_most = both.map(|(one, other)| one + other).reduce(f64::min)?;
            (at_most > 0.0).then_some(at_least / at_most)
        })
    }

    fn against_geometry(&self, line: usize) -> Option<Sign> {
        let ratio = self.violation(line).filter(|&ratio| ratio > 2.0 && self.count >= 4)?;
        let usual = self.usual(line, |other| self.violation(other))?;
        let weight = 1 + u32::from(self.values(line).count() >= 6 && self.count >= 5);
        let words = "cannot be distances among the same places";
        (usual <= 1.1 && ratio > 2.5 * usual).then_some(Sign { weight, words, is_of_size: true })
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The value that this share of the sorted values does not exceed.
fn quantile(sorted: &[f64], share: f64) -> Option<f64> {
    sorted.get((share * sorted.len().checked_sub(1)? as f64) as usize).copied()
}

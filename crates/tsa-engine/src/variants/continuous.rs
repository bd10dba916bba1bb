//! The basic algorithm on real vectors (Kiran 2015).

use fearless_simd::{Level, dispatch, f64x4, prelude::*};

use super::SeedRule;
use super::lanes::{Chance, LANES, Lanes, one_to_two};
use crate::{OutOfRange, Parents, Random, Settings};

/// A real vector, padded with zeros to whole blocks.
pub(crate) type Point = Vec<[f64; LANES]>;

/// The seed rule `T[i] + a * (B - T[r])` if `u < ST`, else `T[i] + a * (T[i] - T[r])`.
pub(super) struct Rule {
    pub(super) level: Level,
    lanes: Lanes,
    low: Point,
    high: Point,
    step_range: [f64; 2],
    out_of_range: OutOfRange,
}

impl Rule {
    pub(super) fn new(bounds: &[[f64; 2]], settings: &Settings) -> Self {
        let ends = |end: usize| {
            let block =
                |ranges: &[[f64; 2]]| std::array::from_fn(|lane| ranges.get(lane).map_or(0.0, |range| range[end]));
            bounds.chunks(LANES).map(block).collect()
        };
        let &Settings { step_range, out_of_range, .. } = settings;
        Self {
            level: Level::new(),
            lanes: Lanes::new(settings.seed),
            low: ends(0),
            high: ends(1),
            step_range,
            out_of_range,
        }
    }

    pub(super) fn plant(&self, random: &mut Random) -> Point {
        let mut point = self.low.clone();
        for (value, high) in point.as_flattened_mut().iter_mut().zip(self.high.as_flattened()) {
            *value = high.min(*value + random.unit() * (high - *value));
        }
        point
    }

    /// Makes `seed` from the tree, the best tree and the neighbour. It uses no fused multiply-add, which some
    /// processors lack, so that all of them round alike.
    #[inline(always)]
    pub(super) fn sow<S: Simd>(&mut self, simd: S, points: [&Point; 3], tendency: f64, seed: &mut Point) {
        match self.out_of_range {
            OutOfRange::Clamp => self.sow_with::<S, false>(simd, points, tendency, seed),
            OutOfRange::Redraw => self.sow_with::<S, true>(simd, points, tendency, seed),
        }
    }

    #[inline(always)]
    fn sow_with<S: Simd, const REDRAWS: bool>(
        &mut self,
        simd: S,
        [tree, best, neighbour]: [&Point; 3],
        tendency: f64,
        seed: &mut Point,
    ) {
        let (mut draws, tendency) = (self.lanes.load(simd), Chance::new(simd, tendency));
        let (least_step, step_span) = (self.step_range[0], self.step_range[1] - self.step_range[0]);
        let blocks = seed.len();
        let (tree, best, neighbour) = (&tree[..blocks], &best[..blocks], &neighbour[..blocks]);
        let (lows, highs) = (&self.low[..blocks], &self.high[..blocks]);
        for (block, seed) in seed.iter_mut().enumerate() {
            let own = f64x4::load_array_ref(simd, &tree[block]);
            let (low, high) = (f64x4::load_array_ref(simd, &lows[block]), f64x4::load_array_ref(simd, &highs[block]));
            let words = draws.next();
            let step = one_to_two(words) * step_span + (least_step - step_span);
            let lead = tendency.hits(words).select(f64x4::load_array_ref(simd, &best[block]), own);
            let mut value = own + step * (lead - f64x4::load_array_ref(simd, &neighbour[block]));
            if REDRAWS {
                value = (value.simd_lt(low) | value.simd_gt(high))
                    .select(low + (one_to_two(draws.next()) - 1.0) * (high - low), value);
            }
            value.max(low).min(high).store_array(seed);
        }
        self.lanes.store(draws);
    }
}

pub(crate) struct Continuous {
    rule: Rule,
    dimensions: usize,
}

impl Continuous {
    pub(crate) fn new(bounds: &[[f64; 2]], settings: &Settings) -> Self {
        Self { rule: Rule::new(bounds, settings), dimensions: bounds.len() }
    }
}

impl SeedRule for Continuous {
    type Tree = Point;
    type Vector = [f64];

    fn plant(&mut self, random: &mut Random) -> Point {
        self.rule.plant(random)
    }

    fn sow(&mut self, parents: &Parents<'_, Point>, seed: &mut Point, _: &mut Random) {
        let points = [parents.tree, parents.best, parents.neighbour];
        dispatch!(self.rule.level, simd => self.rule.sow(simd, points, parents.search_tendency, seed));
    }

    fn adopt(&mut self, vector: &[f64], _: &mut Random) -> Point {
        let mut point = self.rule.low.clone();
        point.as_flattened_mut()[..self.dimensions].copy_from_slice(vector);
        point
    }

    fn vector<'t>(&self, tree: &'t Point) -> &'t [f64] {
        &tree.as_flattened()[..self.dimensions]
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::variants::parents;

    fn sown(variant: &mut Continuous, points: &[Point; 3], tendency: f64) -> Vec<f64> {
        let mut seed = points[0].clone();
        variant.sow(&parents(points, tendency), &mut seed, &mut Random::new(0));
        seed.as_flattened().to_vec()
    }

    #[test]
    fn a_fixed_step_gives_the_values_worked_out_on_paper() {
        let settings = Settings { step_range: [0.5, 0.5], ..Settings::default() };
        let mut variant = Continuous::new(&[[-10.0, 10.0]; 4], &settings);
        let points = [vec![[1.0, -2.0, 9.0, -9.0]], vec![[5.0, 0.0, 3.0, -10.0]], vec![[2.0, 4.0, -1.0, 10.0]]];
        assert_eq!(sown(&mut variant, &points, 1.0), [2.5, -4.0, 10.0, -10.0]);
        assert_eq!(sown(&mut variant, &points, 0.0), [0.5, -5.0, 10.0, -10.0]);
    }

    #[test]
    fn every_vector_width_equals_the_scalar_rule() {
        let unit = |word: u64| (word >> 12) as f64 / 2f64.powi(52);
        for (level, out_of_range) in [Level::new(), Level::baseline()]
            .into_iter()
            .flat_map(|level| [(level, OutOfRange::Clamp), (level, OutOfRange::Redraw)])
        {
            let settings = Settings { out_of_range, ..Settings::default() };
            let mut variant = Continuous::new(&[[-10.0, 10.0]; 52], &settings);
            variant.rule.level = level;
            let (mut generators, mut random) = (variant.rule.lanes.scalar(), Random::new(3));
            for _ in 0..50 {
                let points: [Point; 3] = std::array::from_fn(|_| variant.plant(&mut random));
                let [tree, best, neighbour] = points.each_ref().map(|point| point.as_flattened());
                let expected = (0..52).map(|j| {
                    let generator = &mut generators[j % LANES];
                    let word = generator.next_u64();
                    let (u, a) = (f64::from(word as u32) / 2f64.powi(32), unit(word) * 2.0 - 1.0);
                    let value = tree[j] + a * (if u < 0.3 { best[j] } else { tree[j] } - neighbour[j]);
                    match out_of_range {
                        OutOfRange::Clamp => value.clamp(-10.0, 10.0),
                        OutOfRange::Redraw => {
                            let fresh = -10.0 + unit(generator.next_u64()) * 20.0;
                            if value.abs() > 10.0 { fresh } else { value }
                        }
                    }
                });
                assert_eq!(sown(&mut variant, &points, 0.3), expected.collect::<Vec<_>>());
            }
        }
    }
}

//! The ways to price vectors: one by one, a batch in one call, or a batch on several threads.

use rayon::prelude::*;

/// The cost of vectors of type `X`. Any `FnMut(&X) -> f64` is one, and [`with_cutoff`], [`in_batches`] and
/// [`in_parallel`] make others.
///
/// All give the same search. Only its end can differ: a batch is counted whole, so after the vector that meets the
/// target, the rest of its batch may still better it.
pub trait Objective<X: ?Sized>: Pricing<X> {}

impl<X: ?Sized, T: Pricing<X>> Objective<X> for T {}

/// What the engine asks of an [`Objective`]. No other crate can name it, so it is free to change.
pub trait Pricing<X: ?Sized> {
    const IN_BATCHES: bool = false;

    /// Announces the vectors whose prices will be asked next, in this order.
    fn prepare(&mut self, _batch: &[&X]) {}

    fn price(&mut self, vector: &X, cutoff: f64) -> f64;
}

impl<X: ?Sized, F: FnMut(&X) -> f64> Pricing<X> for F {
    #[inline]
    fn price(&mut self, vector: &X, _: f64) -> f64 {
        self(vector)
    }
}

struct WithCutoff<F>(F);

impl<X: ?Sized, F: FnMut(&X, f64) -> f64> Pricing<X> for WithCutoff<F> {
    #[inline(always)]
    fn price(&mut self, vector: &X, cutoff: f64) -> f64 {
        self.0(vector, cutoff)
    }
}

struct InBatches<F> {
    objective: F,
    costs: std::vec::IntoIter<f64>,
}

impl<X: ?Sized, F: FnMut(&[&X]) -> Vec<f64>> Pricing<X> for InBatches<F> {
    const IN_BATCHES: bool = true;

    fn prepare(&mut self, batch: &[&X]) {
        let costs = (self.objective)(batch);
        assert!(costs.len() == batch.len(), "the objective gave {} costs for {} vectors", costs.len(), batch.len());
        self.costs = costs.into_iter();
    }

    fn price(&mut self, _: &X, _: f64) -> f64 {
        self.costs.next().expect("every vector was in the batch")
    }
}

/// An objective that can tell early that a vector is no good. Its second argument is a cutoff: where the cost is that or
/// more, any lower bound from the cutoff up gives the same search.
pub fn with_cutoff<X: ?Sized>(objective: impl FnMut(&X, f64) -> f64) -> impl Objective<X> {
    WithCutoff(objective)
}

/// An objective that prices a batch in one call, and returns a cost for each vector in turn.
///
/// A batch is a fresh stand, or 4 to 10 seeds of one tree in a stand of 40. For [`Adaptive`](crate::Binary::Adaptive) it
/// is the seeds of all trees, 6 to 12 by default. More trees make larger batches.
///
/// # Panics
/// The search panics if there are more or fewer costs than vectors.
pub fn in_batches<X: ?Sized>(objective: impl FnMut(&[&X]) -> Vec<f64>) -> impl Objective<X> {
    InBatches { objective, costs: Vec::new().into_iter() }
}

/// An objective whose [batches](in_batches) are shared among `workers` threads; 0 means one for each core. The result is
/// the same for any number. Waking the threads takes longer than a cheap objective does.
pub fn in_parallel<X: ?Sized + Sync>(workers: usize, objective: impl Fn(&X) -> f64 + Sync) -> impl Objective<X> {
    // Where threads cannot be had, the caller's own gives the same result.
    let pool = (workers != 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(workers).build().ok()).flatten();
    in_batches(move |batch: &[&X]| match &pool {
        Some(pool) => pool.install(|| batch.par_iter().with_max_len(1).map(|vector| objective(vector)).collect()),
        None => batch.iter().map(|vector| objective(vector)).collect(),
    })
}

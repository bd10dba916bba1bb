//! The values of a pair table as they are read: in a matrix, or in lists where most pairs are left out.

use uflp_core::{Instance, Pairs, check_memory};

use crate::error::{Error, ErrorKind, Result};

/// Up to this many pairs a matrix is taken at once. Beyond, lists become one when they hold this fraction of the pairs.
const FEW_PAIRS: usize = 1 << 22;
const LISTED_DIVISOR: usize = 6;
/// The solver's sorted lists and working tables take up to about twice as much again as the values.
const SOLVING_FACTOR: usize = 3;
/// Whether the memory suffices is asked each time the lists have grown by this many pairs.
const PAIRS_PER_CHECK: usize = 1 << 22;

/// A value for each pair: NaN if it is not given.
pub(crate) struct Values {
    sites: usize,
    customers: usize,
    store: Store,
}

enum Store {
    Matrix(Vec<f64>),
    /// For each customer, its sites in rising order; and how many pairs that is in all.
    Lists(Vec<Vec<(u32, f64)>>, usize),
}

impl Values {
    pub(crate) fn new(sites: usize, customers: usize) -> Self {
        Self { sites, customers, store: Store::Matrix(Vec::new()) }
    }

    /// Marks every pair as not given.
    pub(crate) fn clear(&mut self) {
        self.store = match self.pair_count() {
            pairs @ ..=FEW_PAIRS if self.fits_a_matrix() => Store::Matrix(vec![f64::NAN; pairs]),
            _ => Store::Lists(vec![Vec::new(); self.customers], 0),
        };
    }

    pub(crate) fn pair_count(&self) -> usize {
        self.sites * self.customers
    }

    fn fits_a_matrix(&self) -> bool {
        Instance::check_size(self.sites, self.customers).is_ok()
    }

    pub(crate) fn get(&self, site: usize, customer: usize) -> f64 {
        match &self.store {
            Store::Matrix(values) => values[customer * self.sites + site],
            Store::Lists(lists, _) => {
                place_in(&lists[customer], site).map_or(f64::NAN, |place| lists[customer][place].1)
            }
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, site: usize, customer: usize, value: f64) -> Result<()> {
        let (lists, count) = match &mut self.store {
            Store::Matrix(values) => {
                values[customer * self.sites + site] = value;
                return Ok(());
            }
            Store::Lists(lists, count) => (lists, count),
        };
        match place_in(&lists[customer], site) {
            Ok(place) => lists[customer][place].1 = value,
            Err(place) => {
                lists[customer].insert(place, (site as u32, value));
                *count += 1;
            }
        }
        let count = *count;
        if count > self.pair_count() / LISTED_DIVISOR && self.fits_a_matrix() {
            self.make_matrix()?;
        } else if count > Instance::MAX_PAIRS {
            return Err(too_large(format!("the table has more than the limit of {} pairs", Instance::MAX_PAIRS)));
        } else if count.is_multiple_of(PAIRS_PER_CHECK)
            && check_memory(0, (count + PAIRS_PER_CHECK) * size_of::<(u32, f64)>()).is_err()
        {
            return Err(too_large(format!("there is not enough memory for more than {count} pairs")));
        }
        Ok(())
    }

    fn make_matrix(&mut self) -> Result<()> {
        let (mut values, bytes) = (Vec::new(), self.pair_count() * size_of::<f64>());
        if check_memory(0, bytes).is_err() || values.try_reserve_exact(self.pair_count()).is_err() {
            let (sites, customers) = (self.sites, self.customers);
            let [needed, solving] = [bytes, SOLVING_FACTOR * bytes].map(|bytes| bytes.div_ceil(1_000_000));
            return Err(too_large(format!(
                "there is not enough memory: {sites} sites and {customers} customers need {needed} MB for their costs, \
                 and up to {solving} MB to be solved"
            )));
        }
        values.resize(self.pair_count(), f64::NAN);
        self.for_each(|site, customer, value| values[customer * self.sites + site] = value);
        self.store = Store::Matrix(values);
        Ok(())
    }

    /// Visits every pair that may be given, customer after customer.
    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for customer in 0..self.customers {
            match &self.store {
                Store::Matrix(values) => {
                    let row = &values[customer * self.sites..][..self.sites];
                    row.iter().enumerate().for_each(|(site, &value)| visit(site, customer, value));
                }
                Store::Lists(lists, _) => {
                    lists[customer].iter().for_each(|&(site, value)| visit(site as usize, customer, value))
                }
            }
        }
    }

    /// How many pairs can be served.
    pub(crate) fn finite_count(&self) -> usize {
        let mut count = 0;
        self.for_each(|_, _, value| count += usize::from(value.is_finite()));
        count
    }

    /// The pairs that have a finite value and that `is_kept` accepts by their site and customer.
    pub(crate) fn into_pairs(self, is_kept: impl Fn(usize, usize) -> bool) -> Result<Pairs, uflp_core::ModelError> {
        let kept = |site, customer, value: f64| {
            if value.is_finite() && is_kept(site, customer) { value } else { f64::INFINITY }
        };
        match self.store {
            Store::Matrix(mut values) => {
                for (customer, row) in values.chunks_exact_mut(self.sites).enumerate() {
                    row.iter_mut().enumerate().for_each(|(site, value)| *value = kept(site, customer, *value));
                }
                Ok(Pairs::from_matrix(self.sites, values)?)
            }
            Store::Lists(lists, _) => {
                let row = |(customer, list): (usize, Vec<(u32, f64)>)| {
                    list.into_iter().map(move |(site, value)| (site as usize, kept(site as usize, customer, value)))
                };
                Pairs::from_lists(self.sites, lists.into_iter().enumerate().map(row))
            }
        }
    }
}

/// Most tables list a customer's sites in their order, so the end is looked at first.
#[inline]
fn place_in(list: &[(u32, f64)], site: usize) -> Result<usize, usize> {
    match list.last() {
        Some(&(last, _)) if last as usize >= site => list.binary_search_by_key(&(site as u32), |&(site, _)| site),
        _ => Err(list.len()),
    }
}

fn too_large(message: String) -> Error {
    Error::new(ErrorKind::TooLarge, format!("too large: {message}"))
}

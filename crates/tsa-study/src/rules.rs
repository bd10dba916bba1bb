//! The rules that a study puts on all its instances.

use orlib_io::Benchmark;
use uflp_core::{Instance, Model};
use uflp_report::{Error, Options};
use xxhash_rust::xxh3::xxh3_128;

use crate::checksums::{amounts_checksum, costs_checksum};

/// The options of `tsa solve` that the config sets.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Rules(pub(crate) Options);

/// An error's text, with each option as its key in the config.
pub(crate) fn worded(error: &Error) -> String {
    error.message().worded(|hint| match &hint.value {
        Some(value) if value.starts_with(char::is_lowercase) => format!("{} = {value:?}", hint.setting),
        Some(value) => format!("{} = {value}", hint.setting),
        None => hint.setting.to_owned(),
    })
}

impl Rules {
    /// Those under which the catalogue of capacitated instances has its optima.
    pub(crate) fn split() -> Self {
        Self::default().with("capacities", "split")
    }

    /// With one capacity for every site, if there is one.
    pub(crate) fn with_capacity(self, capacity: Option<f64>) -> Self {
        capacity.into_iter().fold(self, |rules, capacity| rules.with("capacity", &capacity.to_string()))
    }

    fn with(mut self, key: &str, text: &str) -> Self {
        self.0.set(key, text).expect("the option is declared, and takes this text");
        self
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.0.get(key).is_some()
    }

    pub(crate) fn are_none(&self) -> bool {
        *self == Self::default()
    }

    /// Whether they pose the problem whose optima the catalogue of capacitated instances has.
    pub(crate) fn are_split_alone(&self) -> bool {
        let mut others = self.clone();
        others.0.remove("capacity");
        others == Self::split()
    }

    /// The file's problem under these rules.
    pub(crate) fn model(&self, file: Benchmark) -> Result<Model, String> {
        // A study's checksums read every pair.
        Instance::check_size(file.model.sites(), file.model.customers()).map_err(|error| error.to_string())?;
        Ok(self.0.apply_to_benchmark(file, |_| {}).map_err(|error| worded(&error))?.model().clone())
    }

    /// Tells a model from every other, so that no run is taken for one under other rules. Without rules it is the
    /// catalogue's checksum, from which seeds derive.
    pub(crate) fn checksum(&self, model: &Model) -> String {
        if self.are_none() {
            return costs_checksum(model);
        }
        let (amounts, flags) = (amounts_checksum(model), self.0.flags().join(" "));
        let text = format!("{amounts} {flags} {} {}", model.min_open(), model.max_open());
        format!("{:032x}", xxh3_128(text.as_bytes()))
    }
}

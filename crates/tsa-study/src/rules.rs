//! The rules that a study puts on all its instances: capacities, and a price for unserved demand.

use orlib_io::Benchmark;
use serde::Deserialize;
use uflp_core::{Instance, Model, Sourcing};
use xxhash_rust::xxh3::xxh3_128;

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Capacities {
    Split,
    Single,
}

impl Capacities {
    fn sourcing(self) -> Sourcing {
        if self == Self::Split { Sourcing::Split } else { Sourcing::Single }
    }
}

/// The keys of the config, which mean what the flags of `tsa solve` do.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) capacities: Option<Capacities>,
    pub(crate) capacity: Option<f64>,
    pub(crate) unserved_cost: Option<f64>,
}

impl Rules {
    pub(crate) fn checked(self) -> Result<Self, String> {
        for (key, value) in [("capacity", self.capacity), ("unserved_cost", self.unserved_cost)] {
            if let Some(value) = value.filter(|value| !(0.0..f64::INFINITY).contains(value)) {
                return Err(format!("{key} is {value}; expected a number of 0 or more"));
            }
        }
        if self.capacity.is_some() && self.capacities.is_none() {
            return Err(r#"capacity needs capacities = "split" or capacities = "single""#.into());
        }
        Ok(self)
    }

    pub(crate) fn are_none(self) -> bool {
        self == Self::default()
    }

    /// Whether they pose the problem whose optima the catalogue of capacitated instances has.
    pub(crate) fn are_split_alone(self) -> bool {
        self.capacities == Some(Capacities::Split) && self.unserved_cost.is_none()
    }

    /// The file's problem under these rules.
    pub(crate) fn model(self, file: Benchmark) -> Result<Model, String> {
        let has_demands = file.has_usable_demands();
        let Benchmark { model, capacities, demands, .. } = file;
        // A study's checksums read every pair.
        Instance::check_size(model.sites(), model.customers()).map_err(|error| error.to_string())?;
        let [stated, demands] = [capacities, demands].map(|amounts| amounts.filter(|_| has_demands));
        let capacities = self.capacity.map(|capacity| vec![capacity; model.sites()]).or(stated);
        let mut model = demands.into_iter().try_fold(model, Model::with_demands);
        if let Some(rule) = self.capacities {
            let capacities = capacities.ok_or("it has no capacities; give every site one with capacity = X")?;
            model = model.and_then(|model| model.with_capacities(capacities, rule.sourcing()));
        }
        let model = model.and_then(|model| self.unserved_cost.into_iter().try_fold(model, Model::with_unserved_cost));
        model.map_err(|error| error.to_string())
    }

    /// The flags that give `tsa solve` the same rules.
    pub(crate) fn flags(self) -> Vec<String> {
        let flags = [
            self.capacities.map(|rule| format!("--capacities={}", rule.sourcing().name())),
            self.capacity.map(|capacity| format!("--capacity={capacity}")),
            self.unserved_cost.map(|price| format!("--unserved-cost={price}")),
        ];
        flags.into_iter().flatten().collect()
    }

    /// Tells a model from every other, so that no run is taken for one under other rules. Without rules it is the
    /// catalogue's checksum, from which seeds derive.
    pub(crate) fn checksum(self, model: &Model) -> String {
        if self.are_none() {
            return crate::catalogue::costs_checksum(model);
        }
        let limits = (model.min_open(), model.max_open());
        let text = format!(
            "{} {} {} {}",
            crate::catalogue::amounts_checksum(model),
            self.flags().join(" "),
            limits.0,
            limits.1
        );
        format!("{:032x}", xxh3_128(text.as_bytes()))
    }
}

//! The solver's settings: its defaults, then a TOML file, then flags.

use std::path::Path;

use anyhow::anyhow;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use uflp_solver::{Algorithm, OutOfRange, Settings, SigmoidRule, XorCondition};

use crate::{UsageError, terminal};

const LIMITS: &str = "Limits";
const OPEN_POINTS: &str = "What the paper leaves open";

// Numbers may begin with a hyphen, so that -5 reaches the check that explains it and is not taken for a flag.
#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SettingsArgs {
    /// auto searches and proves, hybrid only searches, and the rest see nothing but a plan's cost [default: auto]
    #[arg(short, long, value_name = "NAME", value_parser = named::<Algorithm>(algorithm_names()))]
    algorithm: Option<Algorithm>,

    /// Seeds the random numbers [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,

    /// Threads for auto and hybrid [default: all cores]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,

    /// The search tendency, from 0 to 1: how often a seed draws on the best tree
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    st: Option<f64>,

    /// The stand size
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    trees: Option<usize>,

    /// Stop this long after the start, reading included [default for auto: 10]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, help_heading = LIMITS)]
    time_limit: Option<f64>,

    /// Stop after pricing this many plans [default without a time limit: 80000, except for auto and hybrid]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = LIMITS)]
    max_evaluations: Option<u64>,

    /// Stop at this cost or below
    #[arg(long, value_name = "COST", allow_hyphen_values = true, help_heading = LIMITS)]
    target: Option<f64>,

    /// Stop auto once the plan is proven this close to the optimum
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = percentage, help_heading = LIMITS)]
    gap: Option<f64>,

    /// The range of the numbers behind the bits of modulo and sigmoid [default: -10,10]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range, help_heading = OPEN_POINTS)]
    search_range: Option<[f64; 2]>,

    /// The range of their scaling factor a [default: -1,1]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range, help_heading = OPEN_POINTS)]
    step_range: Option<[f64; 2]>,

    /// What they do with a number that leaves the search range [default: clamp]
    #[arg(long, value_name = "RULE", value_parser = named::<OutOfRange>(["clamp", "redraw"]))]
    #[arg(help_heading = OPEN_POINTS)]
    out_of_range: Option<OutOfRange>,

    /// How sigmoid turns a number into a bit [default: threshold]
    #[arg(long, value_name = "RULE", value_parser = named::<SigmoidRule>(["threshold", "draw"]))]
    #[arg(help_heading = OPEN_POINTS)]
    sigmoid_rule: Option<SigmoidRule>,

    /// When xor uses the best tree: if ST < u, or if u < ST [default: as-written]
    #[arg(long, value_name = "RULE", value_parser = named::<XorCondition>(["as-written", "reversed"]))]
    #[arg(help_heading = OPEN_POINTS)]
    xor_condition: Option<XorCondition>,
}

impl SettingsArgs {
    /// The validated settings, over the `base` of a `config` file. A wrong flag is bad usage, and a wrong file bad input.
    pub(crate) fn resolve(&self, base: &Settings, config: Option<&Path>) -> anyhow::Result<Settings> {
        let settings = self.override_settings(base.clone());
        if let Err(error) = settings.validate() {
            // Compared as text, since an error that holds NaN does not equal itself.
            let is_in_file = base.validate().is_err_and(|in_file| in_file.to_string() == error.to_string());
            return Err(match config {
                Some(path) if is_in_file => anyhow!("{}: {error}", path.display()),
                _ => UsageError(error.to_string()).into(),
            });
        }
        for name in settings.unused() {
            terminal::warn(format_args!("the setting {name} has no effect on {}", settings.algorithm));
        }
        Ok(settings)
    }

    fn override_settings(&self, mut settings: Settings) -> Settings {
        settings.algorithm = self.algorithm.unwrap_or(settings.algorithm);
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.threads = self.threads.or(settings.threads);
        settings.st = self.st.or(settings.st);
        settings.trees = self.trees.or(settings.trees);
        settings.time_limit = self.time_limit.or(settings.time_limit);
        settings.max_evaluations = self.max_evaluations.or(settings.max_evaluations);
        settings.target = self.target.or(settings.target);
        settings.gap = self.gap.or(settings.gap);
        settings.search_range = self.search_range.or(settings.search_range);
        settings.step_range = self.step_range.or(settings.step_range);
        settings.out_of_range = self.out_of_range.or(settings.out_of_range);
        settings.sigmoid_rule = self.sigmoid_rule.or(settings.sigmoid_rule);
        settings.xor_condition = self.xor_condition.or(settings.xor_condition);
        settings
    }
}

fn algorithm_names() -> impl Iterator<Item = &'static str> {
    Algorithm::ALL.iter().map(|algorithm| algorithm.name())
}

/// One of `names`, which help and completions list. It is read as the settings file reads it.
fn named<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names)
        .try_map(|name| -> Result<T, value::Error> { T::deserialize(name.into_deserializer()) })
}

fn percentage(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.strip_suffix('%').unwrap_or(text).parse()
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    let ends = text.trim_matches(['[', ']']).split_once(',');
    let range = ends.and_then(|(low, high)| Some([low.trim().parse().ok()?, high.trim().parse().ok()?]));
    range.ok_or("expected two numbers with a comma between them, as in -10,10")
}

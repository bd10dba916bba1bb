//! Turns a config's algorithms, where any setting may be a list, into one arm for each combination.

use std::collections::BTreeSet;

use serde_json::{Map, Value};
use toml::Table;
use tsa_common::wording;
use uflp_report::{Group, Options};
use uflp_solver::{Algorithm, Settings};

use super::numbers;
use crate::arm::{Arm, BEST_KNOWN, Values, has_local_search};

const MAX_ARMS: usize = 500;

/// `entries` are those of `algorithms`, each with its line.
pub(super) fn arms<'a>(
    common: &Table,
    entries: impl Iterator<Item = (usize, &'a toml::Value)>,
) -> Result<Vec<Arm>, String> {
    for settings in combinations(common).map_err(|problem| format!("in [settings], {problem}"))? {
        parse_settings(&settings).map_err(|problem| format!("in [settings], {problem}"))?;
    }
    let mut arms: Vec<Arm> = Vec::new();
    for (line, entry) in entries {
        let place = |problem| format!("in the algorithm at line {line}, {problem}");
        for arm in expand(common, entry).map_err(place)? {
            match arms.iter().find(|earlier| earlier.key == arm.key) {
                None => arms.push(arm),
                Some(earlier) if earlier.label == arm.label => {}
                Some(earlier) => return Err(place(format!("{} repeats {}: {}", arm.label, earlier.label, arm.key))),
            }
        }
        if arms.len() > MAX_ARMS {
            return Err(too_many());
        }
    }
    let labels: Vec<String> = arms.iter().map(|arm| distinct_label(arm, &arms)).collect();
    let mut seen = BTreeSet::new();
    if let Some(label) = labels.iter().find(|&label| !seen.insert(label)) {
        return Err(format!("two algorithms have the label {label:?}"));
    }
    Ok(arms.into_iter().zip(labels).map(|(arm, label)| Arm { label, ..arm }).collect())
}

fn expand(common: &Table, entry: &toml::Value) -> Result<Vec<Arm>, String> {
    let mut own = match entry {
        toml::Value::String(_) => Table::from_iter([("algorithm".to_owned(), entry.clone())]),
        toml::Value::Table(table) => table.clone(),
        _ => return Err(format!("expected a name or a table, found {entry}")),
    };
    let names = own.remove("algorithm").ok_or("the key algorithm is missing, as in algorithm = \"modulo\"")?;
    let label = own.remove("label").map(|label| name("label", &label)).transpose()?;
    let parameters = match own.remove("parameters") {
        None => vec![Values::new()],
        Some(toml::Value::Table(table)) => combinations(&table)?,
        Some(other) => return Err(format!("parameters is {other}; expected a table")),
    };
    let settings = combinations(&common.clone().into_iter().chain(own.clone()).collect())?;
    let names = choices("algorithm", &names)?;
    if names.len() * settings.len() * parameters.len() > MAX_ARMS {
        return Err(too_many());
    }

    let mut arms = Vec::new();
    for algorithm in names {
        let algorithm = name("algorithm", algorithm)?;
        for settings in &settings {
            let settings = effective(&algorithm, settings)?;
            let label = label.as_ref().unwrap_or(&algorithm);
            arms.extend(parameters.iter().map(|own| Arm::new(label, &algorithm, settings.clone(), own.clone())));
        }
    }
    if let Some(key) = own.keys().find(|&key| arms.iter().all(|arm| !arm.settings.contains_key(key))) {
        return Err(format!("{key} has no effect on {}", arms[0].algorithm));
    }
    if let Some(arm) = arms.iter().find(|arm| arm.built_in().is_some() && !arm.parameters.is_empty()) {
        return Err(format!("parameters are for algorithms of your own, and {} is built in", arm.algorithm));
    }
    Ok(arms)
}

fn name(key: &str, value: &toml::Value) -> Result<String, String> {
    let text = value.as_str().filter(|text| !text.trim().is_empty() && !text.contains(char::is_control));
    text.map(str::to_owned).ok_or_else(|| format!("{key} is {value}; expected a name on one line"))
}

fn combinations(table: &Table) -> Result<Vec<Values>, String> {
    table.iter().try_fold(vec![Values::new()], |so_far, (key, value)| {
        let choices = choices(key, value)?.iter().map(|choice| json(key, choice)).collect::<Result<Vec<_>, _>>()?;
        if so_far.len() * choices.len() > MAX_ARMS {
            return Err(too_many());
        }
        let extended = |values: &Values, choice: &Value| {
            values.clone().into_iter().chain([(key.clone(), choice.clone())]).collect()
        };
        Ok(so_far.iter().flat_map(|values| choices.iter().map(|choice| extended(values, choice))).collect())
    })
}

/// A list offers choices, except that a range is itself a list of two numbers.
fn choices<'a>(key: &str, value: &'a toml::Value) -> Result<&'a [toml::Value], String> {
    match value.as_array().map(Vec::as_slice) {
        Some([]) => Err(format!("{key} is an empty list")),
        Some(list) if !matches!(key, "search_range" | "step_range") || list[0].is_array() => Ok(list),
        _ => Ok(std::slice::from_ref(value)),
    }
}

fn json(key: &str, value: &toml::Value) -> Result<Value, String> {
    Ok(match value {
        toml::Value::String(text) => text.as_str().into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) if number.is_finite() => {
            let (number, is_count) = (Value::from(*number), matches!(key, "max_evaluations" | "trees" | "threads"));
            numbers::whole(&number).filter(|_| is_count).map_or(number, Value::from)
        }
        toml::Value::Boolean(flag) => (*flag).into(),
        toml::Value::Array(list) => list.iter().map(|item| json(key, item)).collect::<Result<_, _>>()?,
        _ => return Err(format!("{key} is {value}; expected a finite number, a text or a list")),
    })
}

/// The solver's settings, without a target that is still to be looked up.
fn parse_settings(values: &Values) -> Result<Settings, String> {
    let mut known = Map::new();
    let mut settings = Settings::default();
    // One key at a time, so that the message can name the one at fault.
    for (key, value) in values {
        match key.as_str() {
            "seed" | "seeds" | "runs" | "algorithm" | "algorithms" | "instances" => {
                return Err(format!("{key} is out of place: seeds, runs and the lists belong at the top of the file"));
            }
            _ if Options::declarations().iter().any(|it| it.key == key && it.group == Group::Rules) => {
                return Err(format!("{key} is out of place: the rules of the problem belong at the top of the file"));
            }
            "target" if value == BEST_KNOWN => continue,
            _ => known.insert(key.clone(), value.clone()),
        };
        settings = serde_json::from_value(known.clone().into())
            .map_err(|error| format!("{key} = {value}: {}", wording::plain(error)))?;
    }
    Ok(settings)
}

/// The checked values that mean something to the algorithm. Dropping the rest keeps it from running twice over.
fn effective(algorithm: &str, values: &Values) -> Result<Values, String> {
    let mut settings = parse_settings(values)?;
    let built_in = algorithm.parse::<Algorithm>().ok();
    settings.algorithm = built_in.unwrap_or_default();
    // The stand size of a researcher's own algorithm is unknown, so its budget cannot be held against one.
    if built_in.is_none() {
        settings.max_evaluations = settings.max_evaluations.filter(|&budget| budget == 0);
    }
    settings.validate().map_err(|error| error.to_string())?;
    let mut unused = built_in.map_or_else(Vec::new, |_| settings.unused());
    // The solver does not list `threads`, though only a local search uses them.
    if built_in.is_some_and(|algorithm| !has_local_search(algorithm)) {
        unused.push("threads");
    }
    Ok(values.clone().into_iter().filter(|(key, _)| !unused.contains(&key.as_str())).collect())
}

/// The arm's label, followed by the values that set it apart from others with the same label.
fn distinct_label(arm: &Arm, arms: &[Arm]) -> String {
    let namesakes: Vec<&Arm> = arms.iter().filter(|other| other.label == arm.label).collect();
    let mut label = arm.label.clone();
    if namesakes.iter().any(|other| other.algorithm != arm.algorithm) {
        label += &format!(" {}", arm.algorithm);
    }
    for pair @ (key, value) in &Vec::from_iter(arm.named_values()) {
        if namesakes.iter().any(|other| other.named_values().all(|theirs| &theirs != pair)) {
            label += &format!(" {}={value}", key.trim_start_matches("parameters."));
        }
    }
    label
}

fn too_many() -> String {
    format!("the algorithms and their settings make more than {MAX_ARMS} combinations")
}

//! The published files.

use std::path::{Path, PathBuf};
use std::{env, fs};

use orlib_io::{Format, read_instance, read_instance_from, read_solution, write_instance};

pub(crate) fn data_folder() -> PathBuf {
    let beside_workspace = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    env::var_os("TSA_DATA_MIRROR").map_or_else(beside_workspace, PathBuf::from)
}

/// The instance files, and the solution files.
fn published_files() -> (Vec<PathBuf>, Vec<PathBuf>) {
    let entries = |folder: PathBuf| fs::read_dir(folder).expect("the public data").map(|entry| entry.unwrap().path());
    let files = entries(data_folder()).filter(|path| path.is_dir()).flat_map(entries);
    files.partition(|path| path.extension().is_none_or(|extension| extension != "opt" && extension != "bub"))
}

#[test]
#[ignore = "needs the public data in ../shared/data"]
fn every_instance_loads_and_survives_conversion() {
    let (instances, _) = published_files();
    assert!(instances.len() >= 15, "found only {instances:?}");
    for path in instances {
        let instance = read_instance(&path).unwrap();
        for format in [Format::OrLibrary, Format::Simple] {
            let mut text = Vec::new();
            write_instance(&mut text, &instance, format).unwrap();
            assert_eq!(read_instance_from(&text[..], "copy").unwrap(), instance, "{path:?} as {format}");
        }
    }
}

#[test]
#[ignore = "needs the public data in ../shared/data"]
fn every_solution_recomputes_to_its_cost() {
    let (_, solutions) = published_files();
    assert!(solutions.len() >= 15, "found only {solutions:?}");
    for path in solutions {
        let instance = read_instance(path.with_extension("")).unwrap();
        let file = read_solution(&path, &instance).unwrap();
        let cost = instance.cost(&file.solution);
        assert!(file.states_cost(cost), "{path:?} states {} and costs {cost}", file.stated_cost);
        assert!(!file.states_cost(cost * 1.00002), "{path:?} accepts a wrong cost");
    }
}

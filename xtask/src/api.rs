//! `cargo xtask api`: holds the libraries' public API against that of every release.
//!
//! cargo-semver-checks does the same more thoroughly, but takes longer to build than all other checks take to run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::terminal::say;
use crate::workspace;

/// Every release, the oldest first.
const RELEASES: [&str; 2] = ["772e1ab", "79e4bf6"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The commits whose API must be kept
    #[arg(long, value_name = "COMMIT", default_values = RELEASES)]
    against: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let now = public_items(&workspace::path(""))?;
    for commit in &arguments.against {
        let before = public_items(&check_out(commit)?)?;
        let breaks = breaks(&before, &now);
        breaks.iter().for_each(say);
        ensure!(breaks.is_empty(), "these changes would break programs written against {commit}");
        say(format_args!("All {} public items of {commit} are kept.", before.len()));
    }
    Ok(())
}

/// The crates that promise an API. The command's library and the Python module are only for each other.
fn libraries(root: &Path) -> Result<Vec<String>> {
    let mut libraries = Vec::new();
    for entry in std::fs::read_dir(root.join("crates"))? {
        let entry = entry?;
        let name = entry.file_name().display().to_string();
        if entry.path().join("src/lib.rs").exists() && !matches!(&*name, "tsa-cli" | "tsa-python") {
            libraries.push(name);
        }
    }
    Ok(libraries)
}

/// Unpacks the commit's files, and returns their folder.
fn check_out(commit: &str) -> Result<PathBuf> {
    let archive = Command::new("git").args(["archive", commit]).current_dir(workspace::path("")).output()?;
    ensure!(archive.status.success(), "git has no commit {commit}; a shallow clone needs `git fetch --unshallow`");
    // A folder for each, since Cargo would take the older files of one release for those that it has built of another.
    let folder = workspace::path("target/api/released").join(commit);
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    tar::Archive::new(&archive.stdout[..]).unpack(&folder)?;
    Ok(folder)
}

/// One line for each public item of the libraries in the workspace at `root`.
fn public_items(root: &Path) -> Result<BTreeSet<String>> {
    let (libraries, target) = (libraries(root)?, workspace::path("target/api/build"));
    // All workspaces write the same files, so those of another must not pass for up to date.
    let _ = std::fs::remove_dir_all(target.join("doc"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["doc", "--quiet", "--no-deps", "--lib", "--target-dir"]).arg(&target).current_dir(root);
    cargo.args(libraries.iter().flat_map(|name| ["--package", name]));
    // rustdoc's JSON is not stable yet.
    cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", "-Z unstable-options --output-format json");
    ensure!(cargo.status()?.success(), "cannot document {}", root.display());
    let mut items = BTreeSet::new();
    for name in &libraries {
        let json = target.join("doc").join(name.replace('-', "_")).with_extension("json");
        let api = public_api::Builder::from_rustdoc_json(&json).omit_blanket_impls(true).build();
        let api = api.with_context(|| format!("cannot read {}", json.display()))?;
        // Whether a private field has a name makes no difference to a caller.
        items.extend(api.items().map(|item| without_modules(item.to_string().trim_end_matches("(_)"))));
    }
    Ok(items)
}

/// Drops the modules from each type's path, since it names the private one in which the type is defined.
fn without_modules(item: &str) -> String {
    let is_in_path = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | ':');
    let shorten = |piece: &str| {
        let segments: Vec<&str> = piece.split("::").collect();
        let is_foreign = segments[0] != item_crate(item);
        match segments.iter().position(|segment| segment.starts_with(char::is_uppercase)) {
            Some(kind @ 2..) if is_foreign => [&segments[..1], &segments[kind..]].concat().join("::"),
            _ => piece.to_owned(),
        }
    };
    item.split_inclusive(|letter| !is_in_path(letter)).map(shorten).collect()
}

/// The crate of a declaration. The paths of its own types are public ones, and so are kept whole.
fn item_crate(item: &str) -> &str {
    let subject = item.rsplit_once(" for ").map_or(item, |(_, subject)| subject);
    subject.split([' ', '<', '&']).find_map(|word| Some(word.split_once("::")?.0)).unwrap_or_default()
}

/// The items that are gone or changed, and the variants and fields that were added to a type that could be matched or
/// built in full.
fn breaks(before: &BTreeSet<String>, now: &BTreeSet<String>) -> Vec<String> {
    fn name(declaration: &str) -> &str {
        declaration.split(['<', '(', ' ']).next().unwrap_or_default().trim_end_matches(':')
    }
    let closed_types =
        before.iter().filter_map(|item| item.strip_prefix("pub enum ").or(item.strip_prefix("pub struct ")));
    let closed_types: BTreeSet<&str> = closed_types.map(name).collect();
    let grows_closed_type = |item: &&String| {
        let parent = item.strip_prefix("pub ").and_then(|member| name(member).rsplit_once("::"));
        parent.is_some_and(|(parent, _)| closed_types.contains(parent))
    };
    let added =
        now.difference(before).filter(grows_closed_type).map(|item| format!("added to an exhaustive type: {item}"));
    before.difference(now).map(|item| format!("gone or changed: {item}")).chain(added).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_item_and_a_new_variant_of_an_exhaustive_enum_are_breaks() {
        let set = |items: &[&str]| items.iter().map(ToString::to_string).collect();
        let kept = ["pub enum a::Rule", "#[non_exhaustive] pub enum a::Error"];
        let before = set(&[kept[0], kept[1], "pub fn a::solve(u8)"]);
        let now = set(&[
            kept[0],
            kept[1],
            "pub fn a::solve(u16)",
            "pub a::Rule::New",
            "pub a::Error::New(u8)",
            "pub fn a::Rule::new()",
        ]);
        assert_eq!(
            breaks(&before, &now),
            ["gone or changed: pub fn a::solve(u8)", "added to an exhaustive type: pub a::Rule::New"]
        );
    }

    #[test]
    fn only_other_crates_modules_are_dropped() {
        assert_eq!(
            without_modules("pub fn a::make::Kind::of(&b::inner::Plan) -> u8"),
            "pub fn a::make::Kind::of(&b::Plan) -> u8"
        );
    }
}

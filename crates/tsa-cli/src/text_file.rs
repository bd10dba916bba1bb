//! Small text files, however an editor or a shell saved them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, ensure};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// Reads UTF-8 or UTF-16, which is what PowerShell's `>` writes. The limit guards against naming the wrong file.
pub(crate) fn read(path: &Path, max_mebibytes: u64) -> anyhow::Result<String> {
    let limit = max_mebibytes << 20;
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        let length = file.metadata()?.len();
        if length > limit { Ok(length) } else { Ok(file.take(limit + 1).read_to_end(&mut bytes)? as u64) }
    });
    let length = read.with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(length <= limit, "{} is larger than the limit of {max_mebibytes} MiB", path.display());

    // A byte-order mark overrides this guess.
    let encoding = match bytes[..] {
        [1..=0x7f, 0, ..] => UTF_16LE,
        [0, 1..=0x7f, ..] => UTF_16BE,
        _ => UTF_8,
    };
    Ok(encoding.decode(&bytes).0.into_owned())
}

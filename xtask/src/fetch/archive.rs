//! Reads tar archives without letting them choose where anything is written.

use std::io::Read;

use anyhow::{Result, bail, ensure};

/// Several times the largest published instance, and the largest published suite.
const MAX_FILE_BYTES: u64 = 256 << 20;
const MAX_TOTAL_BYTES: u64 = 2 << 30;

/// Visits the ordinary files of a gzip or bzip2 tar archive, by their bare names.
///
/// Folders in a member's path are dropped. Links, devices, hidden files and names with odd characters are passed over.
pub(super) fn for_each_file(archive: &[u8], mut visit: impl FnMut(&str, &[u8]) -> Result<()>) -> Result<()> {
    let unpacked: Box<dyn Read> = match archive {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(archive)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::read::MultiBzDecoder::new(archive)),
        _ => bail!("it is neither a gzip nor a bzip2 file"),
    };
    let mut content = Vec::new();
    let mut archive = tar::Archive::new(unpacked.take(MAX_TOTAL_BYTES));
    for member in archive.entries()? {
        let mut member = member?;
        let path = String::from_utf8_lossy(&member.path_bytes()).into_owned();
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        if !member.header().entry_type().is_file() || !is_plain(name) {
            continue;
        }
        let size = member.size();
        ensure!(size <= MAX_FILE_BYTES, "{name} unpacks to {size} bytes, and the limit is {MAX_FILE_BYTES}");
        content.clear();
        ensure!(member.read_to_end(&mut content)? as u64 == size, "it ends in the middle of {name}");
        visit(name, &content)?;
    }
    ensure!(archive.into_inner().limit() > 0, "it unpacks to more than {MAX_TOTAL_BYTES} bytes");
    Ok(())
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || "._-".contains(character))
}

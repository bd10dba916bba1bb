//! The checksum that ends each line, since a damaged line may still be valid JSON.

use xxhash_rust::xxh3::xxh3_64;

const START: &str = ",\"xxh3\":\"";
const LENGTH: usize = START.len() + 16 + "\"}".len();

fn ending(content: &[u8]) -> String {
    format!("{START}{:016x}\"}}", xxh3_64(content))
}

/// Gives a JSON object a last member, which holds the hash of all the bytes before it.
pub(super) fn append(object: &mut Vec<u8>) {
    object.pop();
    object.extend(ending(object).into_bytes());
}

/// Whether the line matches its checksum, if it has one.
pub(super) fn verify(line: &[u8]) -> Option<bool> {
    // A copy made on Windows may have gained carriage returns.
    let line = line.trim_ascii_end();
    let (content, written) = line.split_at(line.len().checked_sub(LENGTH)?);
    written.starts_with(START.as_bytes()).then(|| written == ending(content).as_bytes())
}

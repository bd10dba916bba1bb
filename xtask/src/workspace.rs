//! Where the checkout keeps things.

use std::path::{Path, PathBuf};

/// A path from the root of the checkout.
pub(crate) fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace").join(relative)
}

/// The mirror that tests read the public instances from.
#[cfg(test)]
pub(crate) fn public_data() -> String {
    let named = std::env::var(tsa_study::catalogue::MIRROR_VARIABLE).ok().filter(|mirror| !mirror.is_empty());
    // Tests run in xtask's folder, and a relative mirror is meant from the root.
    path(named.as_deref().unwrap_or("../shared/data")).display().to_string()
}

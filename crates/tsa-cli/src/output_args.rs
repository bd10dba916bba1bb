//! The flags that say what `solve` and `sweep` print and write.

use std::path::{Path, PathBuf};

use uflp_report::{Background, Folder, Options, Problem};

use crate::terminal;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Print one JSON object in place of text
    #[arg(long)]
    pub(crate) json: bool,

    /// Write the results and a page with a map to this folder
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
}

type Prepare = fn(&Path, Vec<PathBuf>) -> Result<Folder, uflp_report::Error>;

impl OutputArgs {
    /// Reads and checks all that the files need, so that a long search does not end in an error. `None` without a folder.
    pub(crate) fn prepare(
        &self,
        problem: &Problem,
        options: &Options,
        config: Option<&Path>,
        prepare: Prepare,
    ) -> anyhow::Result<Option<(Folder, Background)>> {
        let Some(path) = &self.out else { return Ok(None) };
        let background = options.background(problem, |note| terminal::note(note))?;
        let inputs = options.inputs(config);
        Ok(Some((prepare(path, inputs)?, background)))
    }
}

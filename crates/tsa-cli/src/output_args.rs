//! The flags that say what `solve` and `sweep` print and write.

use std::path::{Path, PathBuf};

use uflp_report::{Background, Folder, Problem};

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

    /// A region's boundary to draw on the map: GeoJSON or a shapefile, in the coordinates of the places
    #[arg(long, value_name = "FILE", requires = "out")]
    outline: Option<PathBuf>,

    /// Where the street map comes from once the page's reader switches it on, with {z}, {x} and {y} [default: OpenStreetMap]
    #[arg(long, value_name = "URL", requires = "out")]
    tiles: Option<String>,

    /// The credit that the provider of --tiles asks for
    #[arg(long, value_name = "TEXT", requires = "tiles")]
    attribution: Option<String>,
}

type Prepare = fn(&Path, Vec<PathBuf>) -> Result<Folder, uflp_report::Error>;

impl OutputArgs {
    /// Reads and checks all that the files need, so that a long search does not end in an error. `None` without a folder.
    pub(crate) fn prepare(
        &self,
        problem: &Problem,
        config: Option<&PathBuf>,
        prepare: Prepare,
    ) -> anyhow::Result<Option<(Folder, Background)>> {
        let Some(path) = &self.out else { return Ok(None) };
        let mut background = Background::default();
        if let Some(address) = &self.tiles {
            background = background.with_tiles(address, self.attribution.as_deref())?;
        }
        if let Some(outline) = &self.outline {
            background = background.with_outline(outline, problem, |note| terminal::note(note))?;
        }
        let inputs = problem.inputs().iter().chain(config).chain(&self.outline).cloned().collect();
        Ok(Some((prepare(path, inputs)?, background)))
    }
}

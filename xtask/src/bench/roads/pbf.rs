//! Writes made-up streets as an OpenStreetMap extract in PBF.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use super::grid::Street;

const BLOCK_ELEMENTS: usize = 8000;
const STRINGS: [&str; 10] = ["", "highway", "residential", "maxspeed", "oneway", "no", "yes", "30", "60", "110"];

/// A message of Protocol Buffers.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn varint(mut self, mut number: u64) -> Self {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
        self
    }

    fn number(self, field: u64, number: usize) -> Self {
        self.varint(field << 3).varint(number as u64)
    }

    fn bytes(self, field: u64, bytes: &[u8]) -> Self {
        let mut message = self.varint(field << 3 | 2).varint(bytes.len() as u64);
        message.0.extend(bytes);
        message
    }

    /// Each number as its signed difference from the one before.
    fn differences(self, field: u64, numbers: impl IntoIterator<Item = i64>) -> Self {
        let mut last = 0;
        let differences = numbers.into_iter().map(|number| number - std::mem::replace(&mut last, number));
        self.bytes(field, &differences.map(|it| (it << 1 ^ it >> 63) as u64).fold(Self::default(), Self::varint).0)
    }
}

/// `positions` are longitudes and latitudes.
pub(super) fn write(path: &Path, positions: &[[f64; 2]], streets: &[Street]) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    write_block(&mut file, "OSMHeader", &Message::default().bytes(4, b"OsmSchema-V0.6").bytes(4, b"DenseNodes"))?;
    let strings = STRINGS.iter().fold(Message::default(), |table, text| table.bytes(1, text.as_bytes()));
    let data = |group: Message| Message::default().bytes(1, &strings.0).bytes(2, &group.0);
    for (positions, first) in positions.chunks(BLOCK_ELEMENTS).zip((1..).step_by(BLOCK_ELEMENTS)) {
        let steps = |axis: usize| positions.iter().map(move |position| (position[axis] * 1e7).round() as i64);
        let nodes = Message::default().differences(1, first..first + positions.len() as i64);
        let nodes = nodes.differences(8, steps(1)).differences(9, steps(0));
        write_block(&mut file, "OSMData", &data(Message::default().bytes(2, &nodes.0)))?;
    }
    for (streets, first) in streets.chunks(BLOCK_ELEMENTS).zip((1..).step_by(BLOCK_ELEMENTS)) {
        let add = |group: Message, (street, id): (&Street, usize)| {
            let indexes =
                |texts: [&str; 3]| texts.map(|text| STRINGS.iter().position(|it| *it == text).unwrap_or(0) as u8);
            let values =
                indexes(["residential", &street.speed.to_string(), if street.is_one_way { "yes" } else { "no" }]);
            let way = Message::default()
                .number(1, id)
                .bytes(2, &indexes(["highway", "maxspeed", "oneway"]))
                .bytes(3, &values);
            group.bytes(3, &way.differences(8, street.ends.map(|node| node as i64 + 1)).0)
        };
        write_block(&mut file, "OSMData", &data(streets.iter().zip(first..).fold(Message::default(), add)))?;
    }
    Ok(file.flush()?)
}

fn write_block(file: &mut impl Write, kind: &str, content: &Message) -> Result<()> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&content.0)?;
    let blob = Message::default().number(2, content.0.len()).bytes(3, &packer.finish()?);
    let header = Message::default().bytes(1, kind.as_bytes()).number(3, blob.0.len());
    Ok(file.write_all(&[&(header.0.len() as u32).to_be_bytes()[..], &header.0, &blob.0].concat())?)
}

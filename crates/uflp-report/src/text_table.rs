//! Names and tables on a terminal.

use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Drops the middle of a long name, since similar names often differ only at the end.
pub(crate) fn shortened(name: String) -> String {
    const HEAD: usize = 27;
    const TAIL: usize = 12;
    fn fitting(letters: impl Iterator<Item = char>, mut room: usize) -> usize {
        let fits = |letter: &char| room.checked_sub(letter.width().unwrap_or(0)).map(|left| room = left).is_some();
        letters.take_while(fits).map(char::len_utf8).sum()
    }
    if name.width() <= HEAD + 1 + TAIL {
        return name;
    }
    let (head, tail) = (fitting(name.chars(), HEAD), fitting(name.chars().rev(), TAIL));
    format!("{}…{}", &name[..head], &name[name.len() - tail..])
}

/// Each column starts with its heading. Those from `numbers` on align right, and with `has_total` the last row is ruled off.
pub(crate) fn write_table(
    writer: &mut dyn Write,
    columns: &[Vec<String>],
    numbers: usize,
    has_total: bool,
) -> io::Result<()> {
    let widths: Vec<usize> =
        columns.iter().map(|cells| cells.iter().map(|cell| cell.width()).max().unwrap_or(0)).collect();
    let rows = columns.first().map_or(0, Vec::len);
    for row in 0..rows {
        if has_total && row == rows - 1 {
            writeln!(writer, "  {}", "-".repeat(widths.iter().map(|width| width + 2).sum::<usize>() - 2))?;
        }
        let aligned = |(index, (cells, width)): (usize, (&Vec<String>, &usize))| {
            let (cell, padding) = (&cells[row], " ".repeat(width - cells[row].width()));
            if index < numbers { format!("  {cell}{padding}") } else { format!("  {padding}{cell}") }
        };
        writeln!(writer, "{}", columns.iter().zip(&widths).enumerate().map(aligned).collect::<String>().trim_end())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_keeps_both_ends() {
        assert_eq!(shortened("Leeds".to_owned()), "Leeds");
        for letter in ["W", "倉"] {
            let short = shortened(format!("A{}Z", letter.repeat(300)));
            assert!(short.width() <= 40 && short.starts_with('A') && short.ends_with('Z'), "{short}");
        }
    }
}

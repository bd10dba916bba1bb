//! One table, as Markdown, LaTeX or HTML. For this project's own binaries; not part of the promised API.

use std::io::{self, Write};

use crate::page::escape;

/// A longer LaTeX table may break across pages.
const ROWS_A_PAGE: usize = 25;

/// A table of plain text.
#[derive(Debug, Clone)]
pub struct Table {
    /// Its heading.
    pub caption: String,
    /// Small print under the heading; may be empty.
    pub note: String,
    /// The column headings.
    pub header: Vec<String>,
    /// So many columns on the left hold text, and the rest numbers.
    pub text_columns: usize,
    /// Groups of rows, with a rule between groups.
    pub groups: Vec<Vec<Vec<Field>>>,
}

/// A table's cell.
#[derive(Debug, Clone)]
pub struct Field {
    /// What it says.
    pub text: String,
    /// Whether it marks the best value.
    pub bold: bool,
}

impl<T: std::fmt::Display> From<T> for Field {
    fn from(text: T) -> Self {
        Self { text: text.to_string(), bold: false }
    }
}

impl Field {
    fn markup(&self, escape: impl Fn(&str) -> String, [open, close]: [&str; 2]) -> String {
        if self.bold { format!("{open}{}{close}", escape(&self.text)) } else { escape(&self.text) }
    }
}

impl Table {
    /// A table without rows.
    pub fn new(caption: impl Into<String>, note: impl Into<String>, text: &[&str], numbers: &[&str]) -> Self {
        let header = text.iter().chain(numbers).map(|&name| name.into()).collect();
        Self { caption: caption.into(), note: note.into(), header, text_columns: text.len(), groups: Vec::new() }
    }

    fn alignments(&self, text: &'static str, number: &'static str) -> impl Iterator<Item = &'static str> {
        (0..self.header.len()).map(move |column| if column < self.text_columns { text } else { number })
    }

    fn markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\n## {}\n", markdown(&self.caption))?;
        if !self.note.is_empty() {
            writeln!(out, "{}\n", markdown(&self.note))?;
        }
        writeln!(out, "| {} |", join(self.header.iter().map(|name| markdown(name)), " | "))?;
        writeln!(out, "|{}|", join(self.alignments("---", "---:"), "|"))?;
        for row in self.groups.iter().flatten() {
            writeln!(out, "| {} |", join(row.iter().map(|field| field.markup(markdown, ["**", "**"])), " | "))?;
        }
        Ok(())
    }

    fn latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let row =
            |row: &Vec<Field>| join(row.iter().map(|field| field.markup(latex, ["\\textbf{", "}"])), " & ") + " \\\\\n";
        let body = join(self.groups.iter().map(|group| join(group.iter().map(row), "")), "\\midrule\n");
        let head = format!("\\toprule\n{} \\\\\n\\midrule", join(self.header.iter().map(|name| latex(name)), " & "));
        let caption = format!("\\textbf{{{}.}} {}", latex(&self.caption), latex(&self.note));
        let columns = join(self.alignments("l", "r"), "");
        if self.groups.iter().flatten().count() <= ROWS_A_PAGE {
            writeln!(
                out,
                "\n\\bigskip\\noindent\\begin{{minipage}}{{\\textwidth}}\\centering\n{caption}\\par\\medskip"
            )?;
            writeln!(
                out,
                "\\begin{{tabular}}{{{columns}}}\n{head}\n{body}\\bottomrule\n\\end{{tabular}}\n\\end{{minipage}}"
            )
        } else {
            writeln!(out, "\n\\begin{{longtable}}{{{columns}}}\n\\caption*{{{caption}}} \\\\\n{head}\n\\endfirsthead")?;
            writeln!(out, "{head}\n\\endhead\n{body}\\bottomrule\n\\end{{longtable}}")
        }
    }

    /// The note and the table; the caption is left to the card around them.
    pub(crate) fn html(&self, out: &mut dyn Write) -> io::Result<()> {
        let classes = || self.alignments("", r#" class="number""#);
        write!(out, r#"<p class="note">{}</p><div class="table-scroll"><table><thead><tr>"#, escape(&self.note))?;
        for (name, class) in self.header.iter().zip(classes()) {
            write!(out, "<th{class}>{}</th>", escape(name))?;
        }
        writeln!(out, "</tr></thead>")?;
        for group in &self.groups {
            write!(out, "<tbody>")?;
            for row in group {
                write!(out, "<tr>")?;
                for (field, class) in row.iter().zip(classes()) {
                    write!(out, "<td{class}>{}</td>", field.markup(|text| escape(text).to_string(), ["<b>", "</b>"]))?;
                }
                writeln!(out, "</tr>")?;
            }
            write!(out, "</tbody>")?;
        }
        writeln!(out, "</table></div>")
    }
}

/// Writes a Markdown page of tables.
pub fn write_markdown(out: &mut dyn Write, title: &str, introduction: &str, tables: &[Table]) -> io::Result<()> {
    writeln!(out, "# {}\n\n{}", markdown(title), markdown(introduction))?;
    tables.iter().try_for_each(|table| table.markdown(out))
}

/// Writes a whole document for `pdflatex`. Each table can be pasted into one that loads `booktabs` and `longtable`.
pub fn write_latex(out: &mut dyn Write, title: &str, introduction: &str, tables: &[Table]) -> io::Result<()> {
    let preamble = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=18mm]{geometry}
\usepackage{booktabs,longtable}
\setlength{\LTcapwidth}{\textwidth}
\begin{document}";
    writeln!(out, "{preamble}\n\\section*{{{}}}\n{}\n\n\\small", latex(title), latex(introduction))?;
    tables.iter().try_for_each(|table| table.latex(out))?;
    writeln!(out, "\n\\end{{document}}")
}

fn join(parts: impl Iterator<Item = impl Into<String>>, separator: &str) -> String {
    parts.map(Into::into).collect::<Vec<String>>().join(separator)
}

fn markdown(text: &str) -> String {
    let escaped = |character: char| match character {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '$' | '#' => format!("\\{character}"),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    text.chars().map(escaped).collect()
}

/// Letters that LaTeX's default fonts lack are spelled by code point, since one of them would stop the compiler.
fn latex(text: &str) -> String {
    let escaped = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        // At the start of a row, these would be read as options of the row before.
        '[' | ']' | '*' | '(' => format!("{{{character}}}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        _ if character.is_control() => " ".into(),
        ' '..='~' => character.into(),
        'À'..='ž' if !"ÐÞðþ×÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character) => character.into(),
        _ => format!("{{[U+{:04X}]}}", u32::from(character)),
    };
    text.chars().map(escaped).collect()
}

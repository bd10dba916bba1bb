//! The offline HTML page of every report.
//!
//! A report is an [`askama`] template, which escapes each value unless told otherwise, inside a [`Page`]:
//!
//! ```
//! use askama::Template;
//! use tsa_common::page::{KeyFigures, Page};
//!
//! #[derive(Template)]
//! #[template(ext = "html", source = r#"{{ figures }}<section class="card"><h2>{{ site }}</h2></section>"#)]
//! struct Body<'a> {
//!     figures: KeyFigures,
//!     site: &'a str,
//! }
//!
//! let body = Body { figures: KeyFigures::new([("Open sites", 3)]), site: "<Leeds>" };
//! let mut html = Vec::new();
//! Page { title: "Plan", subtitle: "From sites.csv", style: "", body }.write(&mut html)?;
//! let html = String::from_utf8(html)?;
//! assert!(html.contains("<dd>3</dd>") && html.contains("<h2>&#60;Leeds&#62;</h2>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Class of the stylesheet | Use |
//! |---|---|
//! | `card` | A `<section>` that starts with an `<h2>` |
//! | `table-scroll` | Around a wide or long table |
//! | `number` | On a cell, to align it right |
//! | `grid` | Figures side by side |
//! | `note`, `warning` | Small print; a highlighted box |
//! | `legend` | A row of `<span>`s, each led by an `<i>` with a background |
//! | `badge`, `good`, `bad` | A short label; its colours, which like all others are CSS variables |

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

use askama::Template;
use askama::filters::HtmlSafe;

const SHARED_STYLE: &str = include_str!("../templates/page.css");

/// A whole page. Its policy allows inline scripts, styles and `data:` images, and forbids every network request.
#[derive(Debug)]
pub struct Page<'a, Body> {
    /// Plain text.
    pub title: &'a str,
    /// Plain text.
    pub subtitle: &'a str,
    /// CSS that follows the shared stylesheet. It is not escaped, and is static so that it cannot be a user's text.
    pub style: &'static str,
    /// An HTML template.
    pub body: Body,
}

/// Private, so that no page is written without [`replace_controls`].
#[derive(Template)]
#[template(path = "page.html")]
struct Frame<'a, Body: Template> {
    page: &'a Page<'a, Body>,
    images: &'a str,
}

impl<Body: Template> Page<'_, Body> {
    /// Writes the page, with [`replace_controls`] applied to all of it, body included.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_allowing(out, "")
    }

    /// The same with a policy that also allows images from these sources, in the words of a content security policy.
    pub fn write_allowing(&self, out: &mut dyn Write, images: &str) -> io::Result<()> {
        let html = Frame { page: self, images }.render().map_err(askama::Error::into_io_error)?;
        writeln!(out, "{}", replace_controls(&html))
    }
}

/// Puts U+FFFD in the place of each control character other than a tab or a line end.
///
/// Escaping leaves them alone, yet HTML does not allow them, and most make an SVG file unreadable.
pub fn replace_controls(markup: &str) -> Cow<'_, str> {
    let is_barred = |character: char| character.is_control() && !matches!(character, '\t' | '\n' | '\r');
    if markup.contains(is_barred) { markup.replace(is_barred, "\u{fffd}").into() } else { markup.into() }
}

/// A row of key figures, to be placed in a template as `{{ figures }}`.
#[derive(Debug, Template)]
#[template(path = "key_figures.html")]
pub struct KeyFigures {
    figures: Vec<(String, String)>,
}

impl KeyFigures {
    /// From labels and values, both plain text.
    pub fn new(figures: impl IntoIterator<Item = (impl Display, impl Display)>) -> Self {
        Self { figures: figures.into_iter().map(|(label, value)| (label.to_string(), value.to_string())).collect() }
    }
}

impl HtmlSafe for KeyFigures {}

#[cfg(test)]
mod tests {
    use super::*;

    fn page_of(text: &str) -> String {
        let mut html = Vec::new();
        Page { title: text, subtitle: text, style: "a > b {}", body: KeyFigures::new([(text, text)]) }
            .write(&mut html)
            .unwrap();
        String::from_utf8(html).unwrap()
    }

    #[test]
    fn markup_and_control_characters_stay_text_in_frame_and_body() {
        let html = page_of("<a b='c'>\"&\u{1b}\u{85}é\r\n");
        assert_eq!(html.matches("&#60;a b=&#39;c&#39;&#62;&#34;&#38;\u{fffd}\u{fffd}é\r\n").count(), 5);
    }

    #[test]
    fn a_page_has_both_styles_and_forbids_requests() {
        let html = page_of("");
        assert!(html.contains(&format!("{SHARED_STYLE}a > b {{}}</style>")));
        assert!(html.contains(r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none';"#));
    }
}

//! Tables that are already in memory.

/// A table in memory, read as a file with these headers and rows would be.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// What stands for it in place of a path, in a [`Request`](crate::Request) and in messages.
    pub name: String,
    /// The columns' names.
    pub headers: Vec<String>,
    /// The rows below them. Messages number the first of them 2, as in a file.
    pub rows: Vec<Vec<Value>>,
    /// Makes it a GIS layer: the column, from 0, that holds each row's geometry as well-known text.
    pub geometry: Option<usize>,
    /// The coordinate system of that column, as `EPSG:27700` or as well-known text.
    pub crs: Option<String>,
}

/// One cell of a [`Frame`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Text, which may spell a number or a point. Empty text is a blank cell.
    Text(String),
    /// A number. NaN is a missing value.
    Number(f64),
}

impl Frame {
    /// A table with no rows yet.
    pub fn new(name: impl Into<String>, headers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let headers = headers.into_iter().map(Into::into).collect();
        Self { name: name.into(), headers, rows: Vec::new(), geometry: None, crs: None }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

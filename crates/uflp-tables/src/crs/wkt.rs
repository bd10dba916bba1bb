//! The syntax of a coordinate system's well-known text: WKT 1 in the dialects of GDAL and Esri, and WKT 2.

/// Real definitions nest seven deep.
const MAX_DEPTH: usize = 32;
const UNITS: [&str; 4] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

/// A keyword and what stands in its brackets, as in `UNIT["metre",1,AUTHORITY["EPSG","9001"]]`.
#[derive(Default)]
pub(super) struct Node {
    /// In upper case.
    keyword: String,
    /// The names and numbers, without their quotes.
    pub values: Vec<String>,
    children: Vec<Node>,
}

impl Node {
    /// A node without a keyword, whose children are those of the text: Esri writes a vertical system beside the
    /// horizontal one. Brackets that are left open end with the text.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (mut open, mut node) = (Vec::new(), Self::default());
        let (mut word, mut is_quoted) = (String::new(), false);
        for letter in text.chars().chain([']'; MAX_DEPTH]) {
            match letter {
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => word.push(letter),
                '[' if open.len() == MAX_DEPTH => return None,
                '[' => {
                    let keyword = std::mem::take(&mut word).trim().to_uppercase();
                    open.push(std::mem::replace(&mut node, Self { keyword, ..Self::default() }));
                }
                ',' | ']' => {
                    node.values.extend((!word.trim().is_empty()).then(|| word.trim().to_owned()));
                    word.clear();
                    if let Some(parent) = open.pop_if(|_| letter == ']') {
                        let child = std::mem::replace(&mut node, parent);
                        node.children.push(child);
                    }
                }
                _ => word.push(letter),
            }
        }
        (!node.children.is_empty()).then_some(node)
    }

    pub(super) fn children<'a>(&'a self, keywords: &'a [&str]) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(|child| keywords.contains(&&*child.keyword))
    }

    pub(super) fn child<'a>(&'a self, keywords: &'a [&str]) -> Option<&'a Self> {
        self.children(keywords).next()
    }

    /// The first node with one of the keywords: this one, or one at any depth within it.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if keywords.contains(&&*self.keyword) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(keywords))
    }

    pub(super) fn name(&self) -> &str {
        self.values.first().map_or("", String::as_str)
    }

    /// The name's letters and digits in lower case, since each dialect spaces and spells it in its own way.
    pub(super) fn key(&self) -> String {
        key(self.name())
    }

    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The number after the name.
    pub(super) fn value(&self) -> Option<f64> {
        self.number(1)
    }

    /// Its own unit, or that of its first axis.
    pub(super) fn unit(&self) -> Option<&Self> {
        self.child(&UNITS).or_else(|| self.child(&["AXIS"])?.child(&UNITS))
    }

    /// The size of its unit of angle. A degree is exactly 1, to however few digits the text gives it in radians.
    pub(super) fn degrees_per_unit(&self) -> Option<f64> {
        let degrees = self.unit()?.value()?.to_degrees();
        Some(if (degrees - 1.0).abs() < 0.01 { 1.0 } else { degrees })
    }

    pub(super) fn epsg_code(&self) -> Option<u32> {
        self.children(&["AUTHORITY", "ID"]).find(|id| id.key() == "epsg")?.values.get(1)?.parse().ok()
    }
}

pub(super) fn key(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

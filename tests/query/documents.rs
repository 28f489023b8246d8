//! Seeded well-formed documents as trees, in which every value knows its spelling and its characters.

use crate::common::utf16;
use fastrand::Rng;

pub const NAMES: [&str; 5] = ["a", "b", "c", "é", "p:q"];
pub const ATTRIBUTES: [&str; 3] = ["x", "y", "ü"];

/// Spellings and their characters, the same in text and in attribute values.
const WORDS: [(&str, &str); 14] = [
    ("1", "1"),
    ("2", "2"),
    ("10", "10"),
    (" 2.50 ", " 2.50 "),
    ("-3", "-3"),
    ("red", "red"),
    ("r&#101;d", "red"),
    ("Red fox", "Red fox"),
    ("café", "café"),
    ("caf&#xE9;", "café"),
    ("&lt;&amp;>", "<&>"),
    ("&#x1F98A;", "🦊"),
    ("&inner;", "in&1"),
    ("&outer;", "(in&1)"),
];
const TEXTS: [(&str, &str); 5] = [
    ("\n  ", "\n  "),
    ("one\ntwo", "one\ntwo"),
    ("<![CDATA[red]]>", "red"),
    ("<![CDATA[<a x='1'>&lt;</a></b><c>]]>", "<a x='1'>&lt;</a></b><c>"),
    ("&#13;", "\r"),
];
const ASIDES: [&str; 3] = ["<!-- red -->", "<!-- <a>1</a></c><b x='2'> <c/> -->", "<?note <a> red?>"];
const DOCTYPE: &str = "<!DOCTYPE a [\n<!ENTITY inner 'in&amp;1'> <!-- <a> -->\n<!ENTITY outer \"(&inner;)\">]>\n";

#[derive(Debug, Clone, Default)]
pub struct Value {
    pub raw: String,
    pub chars: String,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    pub name: &'static str,
    /// All from the white space before the name to the opening quote.
    pub lead: String,
    pub quote: char,
    pub value: Value,
}

#[derive(Debug, Clone)]
pub struct Element {
    pub name: &'static str,
    pub attributes: Vec<Attribute>,
    /// Written before the `>` of each tag.
    pub padding: &'static str,
    /// `None` for an empty-element tag.
    pub children: Option<Vec<Node>>,
}

#[derive(Debug, Clone)]
pub enum Node {
    Element(Element),
    Text(Value),
    /// A comment, an instruction, or what an edit has put in.
    Markup(String),
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn value(rng: &mut Rng, extras: &[(&'static str, &'static str)]) -> Value {
    let mut value = Value::default();
    for _ in 0..pick(rng, &[1, 1, 1, 2, 3]) {
        let (raw, chars) = if rng.u8(..4) == 0 { pick(rng, extras) } else { pick(rng, &WORDS) };
        value.raw += raw;
        value.chars += chars;
    }
    value
}

fn element(rng: &mut Rng, depth: usize, children: usize) -> Element {
    let mut attributes = Vec::new();
    for name in ATTRIBUTES {
        if rng.u8(..3) == 0 {
            let (quote, lead) = pick(rng, &[('"', [" ", "="]), ('"', [" ", "="]), ('\'', ["\n ", " = "])]);
            let value = value(rng, &[("", ""), ("a\nb\t", "a b "), ("&#10;", "\n")]);
            attributes.push(Attribute { name, lead: format!("{}{quote}", lead.join(name)), quote, value });
        }
    }
    let mut nodes = Vec::new();
    for _ in 0..children {
        let grandchildren = if depth < 5 { pick(rng, &[0, 1, 1, 1, 3, 5]) } else { 0 };
        nodes.push(match rng.u8(..10) {
            0 => Node::Markup(pick(rng, &ASIDES).into()),
            1..6 if !matches!(nodes.last(), Some(Node::Text(_))) => Node::Text(value(rng, &TEXTS)),
            _ => Node::Element(element(rng, depth + 1, grandchildren)),
        });
    }
    let children = Some(nodes).filter(|nodes| !nodes.is_empty() || rng.bool());
    Element { name: pick(rng, &NAMES), attributes, padding: pick(rng, &["", "", "", " "]), children }
}

/// A root with this many children.
pub fn tree(seed: u64, children: usize) -> Element {
    let mut root = element(&mut Rng::with_seed(seed), 0, children);
    let value = Value { raw: "urn:p".into(), chars: "urn:p".into() };
    root.attributes.push(Attribute { name: "xmlns:p", lead: " xmlns:p='".into(), quote: '\'', value });
    root
}

/// A written value: its offset in the text, its path and its characters.
pub type Written = (usize, String, String);

impl Element {
    fn write(&self, parent: &str, out: &mut String, values: &mut Vec<Written>) {
        let Self { name, padding, .. } = self;
        let path = format!("{parent}/{name}");
        *out += &format!("<{name}");
        for Attribute { name, lead, quote, value } in &self.attributes {
            *out += lead;
            values.push((out.len(), format!("{path}/@{name}"), value.chars.clone()));
            *out += &format!("{}{quote}", value.raw);
        }
        *out += padding;
        let Some(children) = &self.children else { return *out += "/>" };
        *out += ">";
        for child in children {
            match child {
                Node::Element(element) => element.write(&path, out, values),
                Node::Markup(raw) => *out += raw,
                Node::Text(value) => {
                    values.push((out.len(), path.clone(), value.chars.clone()));
                    *out += &value.raw;
                }
            }
        }
        *out += &format!("</{name}{padding}>");
    }

    /// The document without its XML declaration, and its values.
    pub fn text(&self) -> (String, Vec<Written>) {
        let (mut out, mut values) = (DOCTYPE.to_owned(), Vec::new());
        self.write("", &mut out, &mut values);
        (out + "\n", values)
    }
}

/// The ways in which people save a document.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Saved {
    Utf8,
    WithMark,
    CrLf,
    Latin1,
    Utf16Le,
    Utf16Be,
}

impl Saved {
    pub const ALL: [Self; 6] = [Self::Utf8, Self::WithMark, Self::CrLf, Self::Latin1, Self::Utf16Le, Self::Utf16Be];

    pub fn by_seed(seed: u64) -> Self {
        Self::ALL[seed as usize % Self::ALL.len()]
    }

    /// The text, or its beginning, after a fitting declaration.
    pub fn save(self, text: &str) -> Vec<u8> {
        let declared = |mark, name| format!("{mark}<?xml version='1.0' encoding=\"{name}\"?>\n{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::WithMark => declared("\u{feff}", "UTF-8").into(),
            Self::CrLf => declared("", "utf-8").replace('\n', "\r\n").into(),
            Self::Latin1 => declared("", "ISO-8859-1").chars().map(|c| u8::try_from(c).unwrap()).collect(),
            Self::Utf16Le | Self::Utf16Be => {
                let text = declared("", "UTF-16");
                let bytes = utf16(text.as_bytes(), self == Self::Utf16Be);
                let mark: &[u8] = if self == Self::Utf16Be { b"\xfe\xff" } else { b"\xff\xfe" };
                [mark, bytes.strip_prefix(mark).unwrap_or(&bytes)].concat()
            }
        }
    }
}

//! The core function library: names, arguments and results.

use super::Type;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Boolean,
    Ceiling,
    Concat,
    Contains,
    Count,
    False,
    Floor,
    Lang,
    Last,
    LocalName,
    Name,
    NamespaceUri,
    NormalizeSpace,
    Not,
    Number,
    Position,
    Round,
    StartsWith,
    String,
    StringLength,
    Substring,
    SubstringAfter,
    SubstringBefore,
    Sum,
    Translate,
    True,
}

/// What is made of a node set where it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Exists,
    Count,
    /// The name of its first node.
    Name,
    /// The string value of its first node.
    Text,
    /// The string values of all its nodes.
    Texts,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Signature {
    /// The least and the most arguments. One that may be left out, if it is the only one, is the context node.
    pub(crate) arguments: [usize; 2],
    pub(crate) takes: Use,
    pub(crate) gives: Type,
}

/// `id()` is not here, since it alone gives nodes.
const NAMES: [(&str, Function); 26] = [
    ("boolean", Function::Boolean),
    ("ceiling", Function::Ceiling),
    ("concat", Function::Concat),
    ("contains", Function::Contains),
    ("count", Function::Count),
    ("false", Function::False),
    ("floor", Function::Floor),
    ("lang", Function::Lang),
    ("last", Function::Last),
    ("local-name", Function::LocalName),
    ("name", Function::Name),
    ("namespace-uri", Function::NamespaceUri),
    ("normalize-space", Function::NormalizeSpace),
    ("not", Function::Not),
    ("number", Function::Number),
    ("position", Function::Position),
    ("round", Function::Round),
    ("starts-with", Function::StartsWith),
    ("string", Function::String),
    ("string-length", Function::StringLength),
    ("substring", Function::Substring),
    ("substring-after", Function::SubstringAfter),
    ("substring-before", Function::SubstringBefore),
    ("sum", Function::Sum),
    ("translate", Function::Translate),
    ("true", Function::True),
];

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, function)| function)
    }

    pub(crate) fn signature(self) -> Signature {
        let (arguments, takes, gives) = match self {
            Self::Boolean | Self::Not => ([1, 1], Use::Exists, Type::Boolean),
            Self::Ceiling | Self::Floor | Self::Round => ([1, 1], Use::Text, Type::Number),
            Self::Concat => ([2, usize::MAX], Use::Text, Type::String),
            Self::Contains | Self::StartsWith => ([2, 2], Use::Text, Type::Boolean),
            Self::Count => ([1, 1], Use::Count, Type::Number),
            Self::False | Self::True => ([0, 0], Use::Exists, Type::Boolean),
            Self::Lang => ([1, 1], Use::Text, Type::Boolean),
            Self::Last | Self::Position => ([0, 0], Use::Exists, Type::Number),
            Self::LocalName | Self::Name | Self::NamespaceUri => ([0, 1], Use::Name, Type::String),
            Self::NormalizeSpace | Self::String => ([0, 1], Use::Text, Type::String),
            Self::Number | Self::StringLength => ([0, 1], Use::Text, Type::Number),
            Self::Substring => ([2, 3], Use::Text, Type::String),
            Self::SubstringAfter | Self::SubstringBefore => ([2, 2], Use::Text, Type::String),
            Self::Sum => ([1, 1], Use::Texts, Type::Number),
            Self::Translate => ([3, 3], Use::Text, Type::String),
        };
        Signature { arguments, takes, gives }
    }
}

impl Use {
    /// Whether nothing but a node set will do.
    pub(crate) fn needs_nodes(self) -> bool {
        match self {
            Self::Count | Self::Name | Self::Texts => true,
            Self::Exists | Self::Text => false,
        }
    }
}

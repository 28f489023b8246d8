//! Tests on names as they are written.

use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum NameTest {
    Exact(String),
    /// `*:name`: with any prefix, or none.
    Local(String),
    /// `prefix:*`.
    Prefix(String),
}

/// The prefix, which may be empty, and the local name.
#[inline]
pub(crate) fn split_name(name: &[u8]) -> (&[u8], &[u8]) {
    name.iter().position(|&byte| byte == b':').map_or((&[], name), |colon| (&name[..colon], &name[colon + 1..]))
}

impl fmt::Display for NameTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(name) => f.write_str(name),
            Self::Local(name) => write!(f, "*:{name}"),
            Self::Prefix(prefix) => write!(f, "{prefix}:*"),
        }
    }
}

impl NameTest {
    #[inline]
    pub(crate) fn accepts(&self, name: &[u8]) -> bool {
        match self {
            Self::Exact(exact) => exact.as_bytes() == name,
            Self::Local(local) => name.ends_with(local.as_bytes()) && split_name(name).1.len() == local.len(),
            Self::Prefix(prefix) => split_name(name).0 == prefix.as_bytes(),
        }
    }

    /// Whether a name with other characters than ASCII can pass.
    pub(crate) fn reaches_beyond_ascii(&self) -> bool {
        match self {
            Self::Exact(exact) => !exact.is_ascii(),
            Self::Local(_) | Self::Prefix(_) => true,
        }
    }
}

//! The attribute `xsi:nil` of XML Schema, by which an element says that it has no value.

pub(crate) const NAMESPACE: &[u8] = b"http://www.w3.org/2001/XMLSchema-instance";

/// The prefix of an attribute that has the right local name.
#[inline]
pub(crate) fn prefix(attribute: &[u8]) -> Option<&[u8]> {
    attribute.strip_suffix(b":nil").filter(|prefix| *prefix != b"xmlns")
}

pub(crate) fn is_true(value: &[u8]) -> bool {
    matches!(value.trim_ascii(), b"true" | b"1")
}

//! Checks the tokens that a walk meets, and keeps the first fault of each kind.

use super::Visitor;
use super::item::{Backing, Item};
use super::places::{is_local, width};
use super::walker::Walker;
use crate::query::{Error, Warning};
use crate::scan::{Kind, Span};
use crate::xml::Unread;
use crate::xml::check;

const LZCS: &str = "LZCS text, which `xwrt -d --lzcs` expands";

/// Where a fault lies: so many of the document's bytes after a place.
#[derive(Debug, Clone, Copy)]
pub(super) struct FaultPlace {
    place: u64,
    ahead: u64,
    /// It was found in the last bytes of the input, so a cut may be all that is wrong.
    is_at_end: bool,
}

impl FaultPlace {
    pub(super) fn offset(self) -> u64 {
        self.place + self.ahead
    }
}

#[derive(Debug, Default)]
pub(super) struct Findings {
    flaw: Option<(FaultPlace, String)>,
    invalid: Option<(FaultPlace, &'static str)>,
    /// The last invalid byte that was met before a value that holds one was read.
    pub(super) invalid_value: Option<FaultPlace>,
    entity: Option<(Option<FaultPlace>, String)>,
    /// The first entity met that stands for a file.
    pub(super) file: Option<String>,
    /// An end tag was out of place, which is reason enough for elements to stay open.
    pub(super) is_misnested: bool,
    pub(super) is_at_end: bool,
    cut: Option<Warning>,
}

impl Findings {
    fn place(&self, place: u64, ahead: usize) -> FaultPlace {
        FaultPlace { place, ahead: ahead as u64, is_at_end: self.is_at_end }
    }

    #[cold]
    pub(super) fn flaw(&mut self, place: u64, ahead: usize, cause: impl FnOnce() -> String) {
        let fault = self.place(place, ahead);
        self.flaw.get_or_insert_with(|| (fault, cause()));
    }

    pub(super) fn cut(&mut self, offset: u64, element: Option<String>) {
        if !self.is_misnested {
            self.flaw.take_if(|(fault, _)| fault.is_at_end);
            self.invalid.take_if(|(fault, _)| fault.is_at_end && fault.offset() + size_of::<char>() as u64 > offset);
            self.cut = Some(Warning::CutShort { offset, element });
        }
    }

    pub(super) fn local_places(&mut self) -> impl Iterator<Item = &mut u64> {
        let entity = self.entity.as_mut().and_then(|entity| entity.0.as_mut());
        let places = [self.flaw.as_mut().map(|flaw| &mut flaw.0), self.invalid.as_mut().map(|one| &mut one.0), entity];
        let places = places.into_iter().flatten().chain(&mut self.invalid_value);
        places.map(|fault| &mut fault.place).filter(|place| is_local(**place))
    }

    /// Their places must have been made into offsets.
    pub(super) fn warnings(&self, unread: &Unread) -> impl Iterator<Item = Warning> {
        let flaw = self.flaw.clone().map(|(fault, cause)| Warning::IllFormed { offset: fault.offset(), cause });
        let invalid = self.invalid.map(|(fault, encoding)| Warning::Undecodable { offset: fault.offset(), encoding });
        let entity = self.entity.clone().or_else(|| Some((None, unread.entity.clone()?)));
        let entity = entity.map(|(fault, name)| Warning::UnknownEntity { name, offset: fault.map(FaultPlace::offset) });
        [flaw, self.cut.clone(), invalid, entity].into_iter().flatten()
    }
}

impl<V: Visitor> Walker<'_, V> {
    /// Checks an item that may have a fault in its characters or, if it `is_lax`, in its markup.
    /// `is_decoded` tells the spans whose holes are all filled.
    #[inline(never)]
    pub(super) fn examine(
        &mut self,
        item: &Item,
        is_lax: bool,
        backing: &Backing<'_>,
        is_decoded: impl Fn(Span) -> bool,
    ) -> Result<(), Error> {
        let token = item.token;
        if is_lax
            && matches!(token.kind, Kind::StartTag | Kind::EmptyTag | Kind::EndTag)
            && self.findings.flaw.is_none()
        {
            let attributes: Vec<_> = item.attributes.iter().map(|&(attribute, _)| attribute).collect();
            if let Some((at, cause)) = check::tag(token, &attributes, backing.text, &self.resolver) {
                self.findings.flaw(backing.place(at), 0, || cause);
            }
        }
        let parts = item.attributes.iter().flat_map(|(attribute, _)| [Some(attribute.name), attribute.value]).flatten();
        let mut spans = std::iter::once(token.inner).chain(parts).filter(|&span| is_decoded(span));
        spans.try_for_each(|span| self.examine_span(span, token.kind, backing))
    }

    fn examine_span(&mut self, span: Span, kind: Kind, backing: &Backing<'_>) -> Result<(), Error> {
        let (bytes, place) = (backing.fill(span, &mut self.filled), backing.place(span.start as usize));
        let is_aside = matches!(kind, Kind::Comment | Kind::Instruction);
        if !is_aside && bytes.iter().all(u8::is_ascii_alphanumeric) {
            return Ok(());
        }
        let (findings, resolver) = (&mut self.findings, &self.resolver);
        let ahead = |at: usize| if backing.is_entity { 0 } else { width(&bytes[..at], resolver.encoding()) };
        if kind == Kind::Text && check::has_lzcs_mark(bytes, self.seen) {
            return Err(Error::StillPacked { looks_like: LZCS });
        }
        let seeks_value = resolver.checks_values() && !resolver.unread.has_invalid_bytes;
        if (findings.invalid.is_none() || seeks_value)
            && let Some(at) = resolver.charset().first_invalid(bytes)
        {
            let fault = findings.place(place, ahead(at));
            findings.invalid.get_or_insert((fault, resolver.encoding_name()));
            findings.invalid_value = seeks_value.then_some(fault).or(findings.invalid_value);
        }
        if findings.flaw.is_some() {
            return Ok(());
        }
        let flaw = check::characters(bytes, kind, resolver, |at, name| {
            if findings.file.is_none() && resolver.is_file(name) {
                findings.file = Some(String::from_utf8_lossy(name).into_owned());
            }
            if findings.entity.is_none() && resolver.is_amiss(name) {
                // The document may be sound, so its offset is not worth decoding the rest of a block for.
                let fault = backing.holes.is_empty().then(|| findings.place(place, ahead(at)));
                findings.entity = Some((fault, String::from_utf8_lossy(name).into_owned()));
            }
        });
        if let Some((at, cause)) = flaw.or_else(|| is_aside.then(|| check::aside(bytes, kind, resolver))?) {
            findings.flaw(place, ahead(at), || cause);
        }
        Ok(())
    }

    /// Takes note of an end tag that closes this many elements, which is not one.
    #[cold]
    pub(super) fn misnested(&mut self, name: &[u8], closed: usize, place: u64) {
        let (charset, top) = (self.resolver.charset(), self.open.iter().next_back());
        // Tags in a comment that a cut has left open are no tags.
        self.findings.is_misnested |= closed == 0 && !self.findings.is_at_end;
        self.findings
            .flaw(place, 0, || check::misplaced(&charset.lossy(name), top.map(|top| charset.lossy(top)).as_deref()));
    }
}

//! The rules of XML that one token can break. The scanner is lenient; this says where it had to be.

use super::prescan::{Among, first_suspect};
use super::{Context, Reference, Resolver, is_declaration, predefined, reference};
use crate::scan::{Attribute, Kind, Scanner, Span, Token, is_blank, is_trail};
use ahash::AHashSet;

/// How much after an `&` can belong to its reference.
pub(crate) const REFERENCE_REACH: usize = 512;
/// With more attributes than this, a table finds a repeated name sooner than comparing does.
const FEW_ATTRIBUTES: usize = 32;

/// A broken rule: where in the bytes that were checked, and in words.
pub(crate) type Flaw = (usize, String);

/// Whether XML 1.0 can hold a character at all.
pub(crate) fn is_allowed(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

pub(crate) fn forbidden(c: char) -> String {
    format!("XML cannot hold the character U+{:04X}", u32::from(c))
}

/// By the fifth edition of XML 1.0.
pub(crate) fn is_name(name: &str) -> bool {
    let starts = |c: char| {
        matches!(c, 'a'..='z' | 'A'..='Z' | '_' | ':' | '\u{c0}'..='\u{2ff}' | '\u{370}'..='\u{1fff}' | '\u{200c}' | '\u{200d}')
            && !matches!(c, '×' | '÷' | '\u{37e}')
            || matches!(c, '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}')
            || matches!(c, '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
    };
    let goes_on = |c| starts(c) || matches!(c, '0'..='9' | '-' | '.' | '·' | '\u{300}'..='\u{36f}' | '‿' | '⁀');
    name.starts_with(starts) && name.chars().all(goes_on)
}

/// Checks the characters of a token of this kind; for a tag, those of one attribute's value. Each
/// entity that needs a declaration goes to `entity`, with its place.
pub(crate) fn characters(
    bytes: &[u8],
    kind: Kind,
    resolver: &Resolver,
    entity: impl FnMut(usize, &[u8]),
) -> Option<Flaw> {
    characters_among(bytes, kind, if kind == Kind::Text { Among::Text } else { Among::Markup }, resolver, entity)
}

/// Whether no value of a decoded container can draw a warning. `bytes` holds them all.
pub(crate) fn is_clean(bytes: &[u8], among: Among, resolver: &Resolver) -> bool {
    let mut is_amiss = false;
    let flaw = characters_among(bytes, Kind::Text, among, resolver, |_, name| is_amiss |= resolver.is_amiss(name));
    flaw.is_none() && !is_amiss && resolver.charset().first_invalid(bytes).is_none()
}

fn characters_among(
    bytes: &[u8],
    kind: Kind,
    among: Among,
    resolver: &Resolver,
    mut entity: impl FnMut(usize, &[u8]),
) -> Option<Flaw> {
    let (charset, is_text) = (resolver.charset(), kind == Kind::Text);
    let mut at = 0;
    loop {
        at += first_suspect(&bytes[at..], among);
        let cause = match bytes[at..] {
            [] => return None,
            [b'&', ..] if is_text || matches!(kind, Kind::StartTag | Kind::EmptyTag) => {
                let near = &bytes[at..bytes.len().min(at + REFERENCE_REACH)];
                let name = &near[..near.iter().position(|&byte| byte == b';').map_or(0, |end| end + 1)];
                let text = if name.is_ascii() { near.into() } else { charset.decode(name) };
                match reference(&text) {
                    Some((Reference::Character(c), len)) => {
                        if !(is_allowed(c) || resolver.is_xml_1_1() && matches!(c, '\u{1}'..' ')) {
                            return Some((at, forbidden(c)));
                        }
                        at += len - 1;
                        None
                    }
                    Some((Reference::Entity(name), _)) => {
                        if predefined(name).is_none() {
                            entity(at, name);
                        }
                        None
                    }
                    None if near.starts_with(b"&#") => Some("a character reference names no character".into()),
                    None => Some("an `&` starts no reference; it must be written as &amp;".into()),
                }
            }
            [b'<', ..] => Some("a `<` starts no complete markup".into()),
            [b']', b'>', ..] if is_text && bytes[..at].ends_with(b"]") && !is_trail(bytes, at - 1, charset.leads()) => {
                return Some((at - 1, "a `]]>` ends nothing".into()));
            }
            [0xef, 0xbf, last @ (0xbe | 0xbf), ..] if *charset.decode(&bytes[at..at + 3]) == bytes[at..at + 3] => {
                Some(forbidden(if last == 0xbe { '\u{fffe}' } else { '\u{ffff}' }))
            }
            [control @ ..b' ', ..] => Some(forbidden(control.into())),
            _ => None,
        };
        if let Some(cause) = cause {
            return Some((at, cause));
        }
        at += 1;
    }
}

/// Checks what lies between the delimiters of a comment or an instruction, apart from its characters.
pub(crate) fn aside(body: &[u8], kind: Kind, resolver: &Resolver) -> Option<Flaw> {
    if kind == Kind::Comment {
        let at = memchr::memmem::find(body, b"--").or(body.strip_suffix(b"-").map(<[u8]>::len))?;
        return Some((at, "a comment holds `--`".into()));
    }
    if is_declaration(body) {
        return declaration(&body[b"xml".len()..]).is_none().then(|| (0, "the XML declaration is malformed".into()));
    }
    let target = resolver.charset().lossy(body.split(|&byte| is_blank(byte)).next()?);
    let is_reserved = target.eq_ignore_ascii_case("xml");
    (is_reserved || !is_name(&target)).then(|| (0, "a processing instruction has no proper target".into()))
}

/// `None` unless these are the fields of an XML declaration.
fn declaration(mut rest: &[u8]) -> Option<()> {
    let mut field = |name: &str| {
        let after =
            rest.first().filter(|&&byte| is_blank(byte)).and(rest.trim_ascii_start().strip_prefix(name.as_bytes()))?;
        let (quote @ (b'"' | b'\''), after) =
            after.trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start().split_first()?
        else {
            return None;
        };
        let len = memchr::memchr(*quote, after)?;
        rest = &after[len + 1..];
        Some(&after[..len])
    };
    field("version")?.strip_prefix(b"1.").filter(|minor| !minor.is_empty() && minor.iter().all(u8::is_ascii_digit))?;
    field("encoding");
    let is_proper = field("standalone").is_none_or(|value| matches!(value, b"yes" | b"no"));
    (is_proper && rest.trim_ascii().is_empty()).then_some(())
}

/// The first attribute whose name an earlier one has.
#[inline]
pub(crate) fn repeated<T>(attributes: &[T], name: impl Fn(&T) -> Span, text: &[u8]) -> Option<Span> {
    if attributes.len() > FEW_ATTRIBUTES {
        let mut seen = AHashSet::new();
        return attributes.iter().map(name).find(|name| !seen.insert(name.of(text)));
    }
    let mut seen = 0_u64;
    attributes.iter().enumerate().find_map(|(index, attribute)| {
        let (span, own) = (name(attribute), name(attribute).of(text));
        let bit = 1 << ((own.len() * 11 + usize::from(own[0]) * 5 + usize::from(own[own.len() - 1])) % 64);
        let is_repeat = seen & bit != 0 && attributes[..index].iter().any(|other| name(other).of(text) == own);
        seen |= bit;
        is_repeat.then_some(span)
    })
}

/// Checks a tag in `text`, apart from its values.
pub(crate) fn tag(token: Token, attributes: &[Attribute], text: &[u8], resolver: &Resolver) -> Option<Flaw> {
    let shown = |name: Span| resolver.charset().lossy(name.of(text));
    let flaw = |name: Span, cause: String| Some((name.start as usize, cause));
    let mut names = std::iter::once(token.inner).chain(attributes.iter().map(|attribute| attribute.name));
    if let Some(name) = names.find(|&name| !is_name(&shown(name))) {
        return flaw(name, format!("`{}` is no XML name", shown(name)));
    }
    for &Attribute { name, quote, .. } in attributes {
        if quote.is_none() {
            return flaw(name, format!("the attribute {} needs one value, in quotes", shown(name)));
        }
        if !is_blank(text[name.start as usize - 1]) {
            return flaw(name, format!("the attribute {} needs a space before it", shown(name)));
        }
    }
    let name = repeated(attributes, |attribute| attribute.name, text)?;
    flaw(name, format!("the attribute {} is given twice", shown(name)))
}

/// Whether an attribute has no value in quotes, or is given twice.
pub(crate) fn has_broken_attribute(attributes: &[Attribute], text: &[u8]) -> bool {
    attributes.iter().any(|one| one.quote.is_none()) || repeated(attributes, |one| one.name, text).is_some()
}

/// Whether no token in `text` would draw a warning by itself.
pub(crate) fn is_sound(text: &[u8], resolver: &Resolver) -> bool {
    let (mut scanner, mut is_amiss) = (resolver.scanner(text), false);
    while let Some(token) = scanner.next() {
        let is_tag = matches!(token.kind, Kind::StartTag | Kind::EmptyTag);
        let entity = |_, name: &[u8]| is_amiss |= resolver.is_amiss(name);
        let bytes = if is_tag { &token.span.of(text)[1..] } else { token.inner.of(text) };
        if characters(bytes, token.kind, resolver, entity).is_some()
            || (matches!(token.kind, Kind::Comment | Kind::Instruction) && aside(bytes, token.kind, resolver).is_some())
            || (is_tag && tag(token, scanner.attributes(), text, resolver).is_some())
        {
            return false;
        }
    }
    !is_amiss && resolver.charset().first_invalid(text).is_none()
}

/// Queries read one in two references, but XML does not allow it.
fn surrogate_pair(text: &[u8]) -> Option<Flaw> {
    let is_pair = |&at: &usize| reference(&text[at..]).is_some_and(|(_, len)| text[at + 1..at + len].contains(&b'&'));
    memchr::memchr_iter(b'&', text).find(is_pair).map(|at| (at, "a character reference names half a character".into()))
}

/// What a stretch of content has at its own top level, besides white space, comments and instructions.
#[derive(Debug, Default)]
pub(crate) struct Content {
    pub(crate) has_text: bool,
    pub(crate) has_elements: bool,
}

/// Checks that UTF-8 text could stand inside an element. Each entity that needs a declaration goes to `entity`. The error
/// is the broken rule, or `None` for a declaration.
pub(crate) fn content(
    text: &[u8],
    resolver: &Resolver,
    mut entity: impl FnMut(&[u8], Context),
) -> Result<Content, Option<String>> {
    let (mut scanner, mut open, mut content) = (Scanner::new(text), Vec::new(), Content::default());
    let shown = String::from_utf8_lossy;
    while let Some(token) = scanner.next() {
        let inner = token.inner.of(text);
        let mut value = |span: Span, context| {
            characters(span.of(text), token.kind, resolver, |_, name| entity(name, context))
                .or_else(|| surrogate_pair(span.of(text)))
        };
        let flaw = match token.kind {
            Kind::Text => value(token.inner, Context::Text),
            Kind::StartTag | Kind::EmptyTag => {
                let mut values = scanner.attributes().iter().filter_map(|attribute| attribute.value);
                tag(token, scanner.attributes(), text, resolver)
                    .or_else(|| values.find_map(|one| value(one, Context::Attribute)))
            }
            Kind::EndTag => {
                let due = open.pop();
                (due != Some(inner)).then(|| (0, misplaced(&shown(inner), due.map(shown).as_deref())))
            }
            Kind::Doctype => return Err(None),
            Kind::Instruction if is_declaration(inner) => return Err(None),
            Kind::Comment | Kind::Instruction => aside(inner, token.kind, resolver),
            Kind::Cdata => None,
        };
        flaw.map_or(Ok(()), |(_, cause)| Err(Some(cause)))?;
        let is_text = token.kind == Kind::Cdata || (token.kind == Kind::Text && !inner.trim_ascii().is_empty());
        content.has_text |= is_text && open.is_empty();
        content.has_elements |= matches!(token.kind, Kind::StartTag | Kind::EmptyTag);
        open.extend((token.kind == Kind::StartTag).then_some(inner));
    }
    open.pop().map_or(Ok(content), |name| Err(Some(format!("<{}> is never closed", shown(name)))))
}

/// Words for an end tag that is not that of the innermost open element, `due`.
pub(crate) fn misplaced(name: &str, due: Option<&str>) -> String {
    due.map_or_else(|| format!("</{name}> closes nothing"), |due| format!("</{name}> stands where </{due}> is due"))
}

/// Whether text holds an escape of LZCS, or a reference to a place before `reach`.
pub(crate) fn has_lzcs_mark(text: &[u8], reach: u64) -> bool {
    // No place in text of this length takes more digits in base 62.
    let digits = reach.max(1).ilog(62) as usize + 1;
    memchr::memchr_iter(b'<', text).filter_map(|at| text[at + 1..].strip_prefix(b"@")).any(|rest| {
        let len = rest.iter().take(digits).take_while(|byte| byte.is_ascii_alphanumeric()).count();
        rest.get(len) == Some(if len == 0 { &b';' } else { &b'>' })
    })
}

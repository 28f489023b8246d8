//! Edits against the same change made to the tree that a document was written from.

use crate::documents::{Element, Node, Saved, tree};
use crate::{common, pack, texts};
use std::io::Cursor;
use xwrt::Archive;
use xwrt::query::{Edit, Error, Input, Query};

const TEXT: &str = "1 < \"é\" & 'b'";
const XML: &str = "<new é='1'>&amp;<b/></new>";

#[derive(Debug, Clone, Copy, PartialEq)]
enum Action {
    Set,
    Delete,
    InsertAfter,
    AppendChild,
}

fn escaped() -> String {
    TEXT.replace('&', "&amp;").replace('<', "&lt;")
}

/// Changes the nodes that `is_match` picks, given their parent's name.
fn change(element: &mut Element, action: Action, is_match: &impl Fn(&str, &Node) -> bool) {
    let Some(children) = &mut element.children else { return };
    for mut child in std::mem::take(children) {
        let is_hit = is_match(element.name, &child);
        if let Node::Element(inner) = &mut child {
            change(inner, action, is_match);
        }
        match (is_hit.then_some(action), &mut child) {
            (Some(Action::Delete), _) => continue,
            (Some(Action::Set), Node::Element(inner)) => inner.children = Some(vec![Node::Markup(escaped())]),
            (Some(Action::Set), _) => child = Node::Markup(escaped()),
            (Some(Action::AppendChild), Node::Element(inner)) => {
                inner.children.get_or_insert_default().push(Node::Markup(XML.into()));
            }
            _ => {}
        }
        children.push(child);
        children.extend((is_hit && action == Action::InsertAfter).then(|| Node::Markup(XML.into())));
    }
}

fn change_attributes(element: &mut Element, action: Action) {
    element.attributes.retain(|attribute| action != Action::Delete || attribute.name != "y");
    for attribute in element.attributes.iter_mut().filter(|attribute| attribute.name == "y") {
        attribute.value.raw =
            escaped().replace(attribute.quote, if attribute.quote == '"' { "&quot;" } else { "&apos;" });
    }
    for child in element.children.iter_mut().flatten() {
        if let Node::Element(inner) = child {
            change_attributes(inner, action);
        }
    }
}

fn edited<'a>(expression: &str, edit: &Edit, input: impl Into<Input<'a>>) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    Query::new(expression).unwrap().edit(edit, input, &mut output).map(|_| output)
}

#[test]
fn an_edit_changes_its_matches_and_no_other_byte() {
    let edits = [
        (Action::Set, Edit::set(TEXT).unwrap()),
        (Action::Delete, Edit::delete()),
        (Action::InsertAfter, Edit::insert_after(XML).unwrap()),
        (Action::AppendChild, Edit::append_child(XML).unwrap()),
    ];
    // An empty-element tag has no end tag whose padding could be kept.
    let unpadded = |text: String| text.replace(" >", ">");
    for seed in 0..30 {
        let (root, saved) = (tree(seed, 70), Saved::by_seed(seed));
        let bytes = saved.save(&unpadded(root.text().0).replace(" />", "/>"));
        let cut = bytes.len() / 4 * 2;
        let archive = [pack(&bytes[..cut], 1024 << (seed % 4)), pack(&bytes[cut..], 1024)].concat();
        for (action, edit) in &edits {
            let check = |expression: &str, change: &dyn Fn(&mut Element)| {
                let mut root = root.clone();
                change(&mut root);
                let expected = saved.save(&unpadded(root.text().0).replace(" />", "/>"));
                assert!(edited(expression, edit, &bytes).unwrap() == expected, "{action:?} {expression}, seed {seed}");
                let archive = edited(expression, edit, &archive).unwrap();
                assert!(xwrt::decompress(&archive).unwrap() == expected, "{action:?} {expression}, seed {seed}");
                assert_eq!(texts("//a/b", &archive), texts("//a/b", &expected));
            };
            let is_b = |_: &str, node: &Node| matches!(node, Node::Element(Element { name: "b", .. }));
            check("/*//b", &|root| change(root, *action, &is_b));
            let holds_b = |_: &str, node: &Node| matches!(node, Node::Element(inner) if inner.children.iter().flatten().any(|child| is_b("", child)));
            check("/*//*[b]", &|root| change(root, *action, &holds_b));
            if *action != Action::AppendChild {
                let is_text = |parent: &str, node: &Node| parent == "é" && matches!(node, Node::Text(_));
                check("//é/text()", &|root| change(root, *action, &is_text));
            }
            if matches!(action, Action::Set | Action::Delete) {
                check("//@y", &|root| change_attributes(root, *action));
            }
        }
    }
}

#[test]
fn untouched_blocks_are_copied() {
    let archive = pack(&common::records(1, 50_000), 4096);
    let mut output = Vec::new();
    let query = Query::new("//order[@id=200]/price").unwrap();
    let summary = query.edit(&Edit::set("9.50").unwrap(), Input::stream(&archive[..]), &mut output).unwrap();
    assert_eq!((summary.count, summary.rewritten_blocks), (1, 1));
    assert_eq!(texts("//order[@id=200]/price", &output), ["9.50"]);
    assert_eq!(edited("//missing", &Edit::delete(), &archive).unwrap(), archive);
}

#[test]
fn a_deletion_may_span_blocks() {
    let document = format!("<r><a>{}</a><c>{}</c></r>", "<b>1</b>".repeat(900), "<b>2</b>".repeat(900));
    let archive = edited("/r/a", &Edit::delete(), &pack(document.as_bytes(), 1024)).unwrap();
    assert_eq!(xwrt::decompress(&archive).unwrap(), format!("<r><c>{}</c></r>", "<b>2</b>".repeat(900)).as_bytes());
    let blocks = Archive::open(Cursor::new(archive)).unwrap().blocks().unwrap();
    assert!(blocks[2..blocks.len() - 1].iter().all(|block| block.open_elements().eq([b"r", b"c"])));
    let frames = [pack(document.as_bytes(), 1024), pack(b"<s/>", 1024)].concat();
    assert_eq!(xwrt::decompress(&edited("/r", &Edit::delete(), &frames).unwrap()).unwrap(), b"<s/>");
}

#[test]
fn what_is_set_is_read_back() {
    let text = "\t<a>]]>\r\n&amp;'\"ж🦊";
    for saved in Saved::ALL {
        for expression in ["/r/e", "/r/@a", "/r/@b", "/r/@c", "/r/@d"] {
            let output = edited(expression, &Edit::set(text).unwrap(), &saved.save("<r a='' b=\"\" c=1 d><e /></r>"));
            assert_eq!(texts(expression, &output.unwrap()), [text], "{expression} in {saved:?}");
        }
    }
}

#[test]
fn unfit_edits_are_refused_with_the_cause() {
    let (latin1, fragment) = (Saved::Latin1.save("<a/>"), Edit::insert_after("<ж/>").unwrap());
    let refusals = [
        (Edit::insert_after("<a>").err(), "<a> is never closed"),
        (Edit::insert_after("<a></b>").err(), "</b> stands where </a> is due"),
        (Edit::append_child("</a><a>").err(), "</a> closes nothing"),
        (Edit::append_child("<!-- a").err(), "no complete markup"),
        (Edit::append_child("a & b").err(), "&amp;"),
        (Edit::append_child("<a b=c/>").err(), "in quotes"),
        (Edit::append_child("<?xml version='1.0'?>").err(), "declaration"),
        (Edit::set("\0").err(), "U+0000"),
        (edited("//@b", &fragment, "<a b='1'/>").err(), "is an attribute"),
        (edited("//br", &Edit::delete(), "<p>1<br>2</p>").err(), "at byte 4 has no end tag"),
        (edited("/a", &fragment, &latin1).err(), "cannot spell \"ж\""),
        (edited("/a", &fragment, &[&pack(b"<a/>", 1024)[..], b"junk"].concat()).err(), "would be lost"),
    ];
    for (error, words) in refusals {
        assert!(matches!(&error, Some(Error::Edit(cause)) if cause.contains(words)), "{words}: {error:?}");
    }
}

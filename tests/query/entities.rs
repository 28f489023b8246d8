//! A reference never vanishes: it has its value, or stays as written with a warning.

use crate::forms::{Case, assert_fails, bytes, quietly};
use xwrt::query::{Dtd, Edit, Error, Query};

const EXTERNAL: &str = "<!DOCTYPE d SYSTEM 'd.dtd'>";

#[test]
fn standard_names_resolve_under_an_external_dtd() {
    let case = Case::new(&format!("{EXTERNAL}<d>§<p k='M&uuml;ller'><a>M&uuml;ller</a></p><p><a>Meier</a></p></d>"));
    assert_eq!(case.texts("//a"), quietly(&["Müller", "Meier"]));
    assert_eq!(case.texts("//p[a='Müller']/@k"), quietly(&["Müller"]));
    assert_eq!(case.strict_count("//p[@k='Müller']"), Ok(1));
    assert_eq!(case.grep("Müller"), quietly(&["Müller", "Müller"]));
    let kept = bytes(&format!("{EXTERNAL}<d>§<p k='M&uuml;ller'><a>M&uuml;ller</a></p></d>"));
    assert_eq!(case.edited("//p[a!='Müller']", &Edit::delete()), Ok(kept));

    let names = "&nvlt;&agr;&OHgr;&sfgr;&Sgr;&udiagr;&Aacgr;&b.alpha;&b.piv;&b.Omega;&b.Gammad;&b.pi;";
    assert_eq!(Case::new(&format!("{EXTERNAL}<d>{names}</d>")).texts("/d"), quietly(&["<\u{20d2}αΩςΣΰΆ𝛂𝛡𝛀𝟊𝛑"]));
}

#[test]
fn an_unknown_entity_stays_as_written_and_stops_an_edit_that_rests_on_it() {
    let prologs = [EXTERNAL, "", "<!DOCTYPE d [<!ENTITY own SYSTEM 'own.xml'>]>", "<!DOCTYPE d [%more;]>"];
    for prolog in prologs {
        let case = Case::new(&format!("{prolog}<d>§<p id='1'><a>x&own;y</a></p></d>"));
        let warned = Ok((vec!["x&own;y".to_owned()], vec!["unknown own".to_owned()]));
        assert_eq!((case.texts("//a"), case.grep("&own;")), (warned.clone(), warned), "{prolog}");
        assert_fails(case.edited("//p[a!='z']", &Edit::delete()), "rests on the entity &own;, which is unknown; --dtd");
        let set = bytes(&format!("{prolog}<d>§<p id='1'><a>z</a></p></d>"));
        assert_eq!(case.edited("//p[@id=1]/a/text()", &Edit::set("z").unwrap()), Ok(set));
    }
    assert_fails(Case::new(&format!("{EXTERNAL}<d>&own;</d>")).strict_count("/d[.='']"), "&own; is unknown");
    assert_eq!(Case::new("<d>&uuml;</d>").texts("/d").unwrap(), (vec!["&uuml;".into()], vec!["unknown uuml".into()]));
}

#[test]
fn a_supplied_dtd_follows_the_internal_subset() {
    let main = "<?xml encoding='latin1'?><!ENTITY % draft 'IGNORE'><!ENTITY % name 'own'><!ENTITY % who 'J\\xf6rg'>\r\n\
        <![%draft;[<!ENTITY state 'draft'><![IGNORE[ ' ]]>]]><![ INCLUDE [<!ENTITY state 'final'>]]>\
        <!ENTITY %name; 'by\r\n%who;'><!ENTITY own 'second'><!ENTITY uuml 'ue'><!ENTITY % module SYSTEM 'm.ent'>%module;\
        <!ENTITY % common 'k NMTOKENS #IMPLIED'><!ATTLIST a %common;>";
    let files = [main, "<!ENTITY late '&own;!'>"];
    let body = "<d>§<a k=' x  y '>&state; &late; &uuml;&ouml;</a></d>";
    for prolog in [EXTERNAL, ""] {
        let case = Case::new(&format!("{prolog}{body}")).with_dtd(&files);
        assert_eq!(case.texts("//a[@k='x y']"), quietly(&["final by\nJörg! ueö"]));
        assert_eq!(case.strict_count("//a[contains(.,'Jörg')]"), Ok(1));
        assert_eq!(case.grep("final").unwrap().0.len(), 1);
    }
    let subset = "<!DOCTYPE d SYSTEM 'd.dtd' [<!ENTITY % draft 'INCLUDE'><!ENTITY own 'mine'>]>";
    assert_eq!(Case::new(&format!("{subset}{body}")).with_dtd(&files).texts("//a"), quietly(&["draft mine! ueö"]));
    assert!(matches!(Dtd::new(["<html>"]), Err(Error::Dtd(cause)) if cause.contains("`<html`")));
}

#[test]
fn parameter_entities_are_bounded() {
    let levels: String = (1..30).map(|n| format!("<!ENTITY % e{n} '{}'>", format!("%e{};", n - 1).repeat(9))).collect();
    for subset in [format!("<!ENTITY % e0 '{}'>{levels}", "x".repeat(99)), "<!ENTITY % a '&#37;a;'>%a;".into()] {
        let outcome = Query::new("/d").unwrap().count(&format!("<!DOCTYPE d [{subset}]><d/>"));
        assert!(matches!(outcome, Err(Error::EntityExpansion { .. })), "{outcome:?}");
    }
}

#[test]
fn attributes_follow_their_first_declaration_and_keep_an_entitys_spaces() {
    let subset = "<!ENTITY e '&#xD;&#xA;'><!ENTITY f '\r\n'><!ATTLIST a c CDATA #IMPLIED t ID #IMPLIED>\
        <!ATTLIST a c NMTOKENS #IMPLIED t CDATA #IMPLIED>";
    let case = Case::new(&format!("<!DOCTYPE d [{subset}]><d>§<a e='1&e;2&f;3' c=' x ' t=' x '/></d>"));
    assert_eq!(case.texts("//a/@*"), quietly(&["1  2 3", " x ", "x"]));
}

#[test]
fn two_references_spell_a_surrogate_pair() {
    let case = Case::new("<d>§<sms body='&#55357;&#56832;!'>&#xD83D;&#xDE00;</sms></d>");
    assert_eq!(case.texts("//sms[.='😀']/@body"), quietly(&["😀!"]));
    assert_eq!(case.grep("😀"), quietly(&["😀!", "😀"]));
    let (texts, warnings) = Case::new("<d>&#55357;x</d>").texts("/d").unwrap();
    assert!(texts == ["&#55357;x"] && warnings[0].contains("at byte 3: a character reference names no character"));
}

#[test]
fn elements_in_an_entity_are_nodes() {
    let prolog = "<!DOCTYPE d [<!ENTITY b '1<b k=\"v\">in</b>2'><!ENTITY via '(&b;)'>]>";
    let case = Case::new(&format!("{prolog}<d>§<a>x&via;y</a>§<c/></d>"));
    assert_eq!(case.texts("//b"), quietly(&["in"]));
    assert_eq!(case.texts("//a[b/@k='v']/text()"), quietly(&["x(1", "2)y"]));
    assert_eq!(case.texts("//a"), quietly(&["x(1in2)y"]));
    assert_fails(case.edited("//b", &Edit::delete()), "lies inside an entity");
    assert_fails(case.edited("//a[b]", &Edit::delete()), "rests on nodes inside the entity &via;");
    assert_eq!(case.edited("//c", &Edit::delete()), Ok(bytes(&format!("{prolog}<d>§<a>x&via;y</a>§</d>"))));
    assert_eq!(crate::matches("//a", &format!("{prolog}<a>&b;</a>")), [b"<a>&b;</a>"]);
    assert_fails(Case::new("<!DOCTYPE d [<!ENTITY b '<b>&b;</b>'>]><d>&b;</d>").texts("//b"), "refers to itself");
}

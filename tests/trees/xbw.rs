//! Both XBW layouts give back any bytes.

use crate::common;
use crate::documents::{soup, well_formed};
use fastrand::Rng;
use xwrt::{Form, Options};

const FORMS: [Form; 2] = [Form::Xbw, Form::Index];

#[track_caller]
fn assert_comes_back(document: &[u8], options: &Options) {
    for form in FORMS {
        let archive = xwrt::compress(document, &options.clone().form(form)).unwrap();
        let start = document[..document.len().min(300)].escape_ascii();
        assert!(xwrt::decompress(&archive).unwrap() == document, "{form:?}: {start}");
    }
}

#[test]
fn any_bytes_come_back() {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let size = rng.usize(..if round % 10 == 0 { 2000 } else { 30 });
        let mut document = if rng.bool() { soup(&mut rng, size) } else { well_formed(&mut rng, size).into() };
        if round % 7 == 0 {
            document = common::utf16(&document, rng.bool());
        }
        assert_comes_back(&document, &Options::new().threads(1).block_size(1 << rng.u8(10..14)));
    }
}

#[test]
fn documents_of_many_pieces_come_back_whatever_the_threads() {
    for generate in [common::records, common::prose, common::odd_spellings, common::mangled, common::raw_bytes] {
        let document = generate(2, 200_000);
        assert_comes_back(&document, &Options::new());
        for form in FORMS {
            let pack = |threads| xwrt::compress(&document, &Options::new().form(form).threads(threads)).unwrap();
            assert!(pack(1) == pack(3));
        }
    }
}

#[test]
fn extreme_trees_come_back() {
    let deep = "<a>".repeat(200_000) + "x" + &"</a>".repeat(200_000);
    let unclosed = "<a><b>".repeat(50_000);
    let distinct: String = (0..70_000).map(|number| format!("<e{number} a='{number}'>x</e{number}>")).collect();
    let wide = format!("<a {}/>", (0..1000).map(|number| format!("k{number}='v' ")).collect::<String>());
    let long = format!("<a>{}</a>", "\0\u{1}ab".repeat(200_000));
    for document in [deep, unclosed, distinct, wide, long, "</a>".repeat(100_000), "<".repeat(100_000)] {
        assert_comes_back(document.as_bytes(), &Options::new());
    }
}

#[test]
fn noise_is_stored() {
    let noise = common::noise(1, 100_000);
    for form in FORMS {
        assert!(xwrt::compress(&noise, &Options::new().form(form)).unwrap().len() < noise.len() + 200);
    }
}

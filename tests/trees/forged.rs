//! Payloads with changed bytes and checksums to match: nothing may panic or hang.

use crate::documents::well_formed;
use fastrand::Rng;
use std::io::Cursor;
use std::ops::Range;
use xwrt::query::Query;
use xwrt::xbw::{self, Index};
use xwrt::{Error, Form, Options};

fn checksum(bytes: &[u8]) -> [u8; 4] {
    (twox_hash::XxHash3_64::oneshot(bytes) as u32).to_le_bytes()
}

/// The bodies of the parts: the stretches that follow their own checksum.
fn parts(archive: &[u8]) -> Vec<Range<usize>> {
    let all = (4..archive.len()).flat_map(|start| (start + 1..archive.len()).map(move |end| start..end));
    all.filter(|body| archive[body.start - 4..body.start] == checksum(&archive[body.clone()])).collect()
}

fn walk(archive: &[u8]) -> Result<(), xbw::Error> {
    let index = Index::open(Cursor::new(archive))?;
    let mut waiting: Vec<_> = index.roots()?.collect();
    while let Some(element) = waiting.pop().transpose()? {
        let _ = (element.name()?, element.attributes()?, element.text()?, element.parent()?);
        waiting.extend(element.children()?);
    }
    Ok(())
}

#[test]
fn a_forged_payload_never_gives_other_bytes() {
    let expressions = ["//a//*", "//*[contains(.,'x')]", "/r/*[@id='x']/@k", "//*[b='y']"];
    let (mut rng, queries) = (Rng::with_seed(1), expressions.map(|expression| Query::new(expression).unwrap()));
    for round in 0..12 {
        let small = "<r><a id='x'>xy</a><a id='y'><b>y</b>x</a><a id='x'>x</a><a><a id='x'>fox</a></a></r>";
        let document = if round < 3 { small.into() } else { well_formed(&mut rng, 4 * round) };
        let form = if round % 4 == 0 { Form::Xbw } else { Form::Index };
        let archive = xwrt::compress(document.as_bytes(), &Options::new().form(form)).unwrap();
        let (parts, mut refused) = (parts(&archive), 0);
        for _ in 0..250 {
            let (body, mut forged) = (rng.choice(&parts).unwrap().clone(), archive.clone());
            let [a, b] = [(); 2].map(|()| rng.usize(body.clone()));
            match rng.u8(..3) {
                0 => forged[a] ^= 1 << rng.u8(..8),
                1 => forged[a] = rng.u8(..8),
                _ => forged.swap(a, b),
            }
            let sum = checksum(&forged[body.clone()]);
            forged[body.start - 4..body.start].copy_from_slice(&sum);
            match xwrt::decompress(&forged) {
                Ok(bytes) => assert_eq!(bytes, document.as_bytes()),
                Err(Error::Corrupt { .. } | Error::Unsupported { .. }) => refused += 1,
                Err(error) => panic!("{error}"),
            }
            let _ = (walk(&forged), xwrt::Listing::read(&forged[..]));
            for query in &queries {
                let _ = (query.count(&forged), query.matches(&forged, |_| Ok(())));
            }
        }
        assert!(refused > 125, "only {refused} forgeries were refused");
    }
}

//! Model files are read as warily as archives.

use crate::{MODEL, message, pack, pack_with, train};
use liblzma::stream::{Filters, LzmaOptions, Stream};
use std::io::Read;
use xwrt::{DecodeOptions, Error, Model};

fn summed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend((twox_hash::XxHash3_64::oneshot(&bytes) as u32).to_le_bytes());
    bytes
}

fn take_varint(bytes: &mut &[u8]) -> usize {
    let len = bytes.iter().position(|&byte| byte < 0x80).unwrap() + 1;
    bytes.split_off(..len).unwrap().iter().rfold(0, |value, &byte| value << 7 | usize::from(byte & 0x7f))
}

/// The three sections, unpacked.
fn sections(model: &Model) -> [Vec<u8>; 3] {
    let mut rest = &model.as_bytes()[5..];
    [(); 3].map(|()| {
        let ([_coder, _len, packed], mut section) = ([(); 3].map(|()| take_varint(&mut rest)), Vec::new());
        let stream = Stream::new_raw_decoder(Filters::new().lzma2(&LzmaOptions::new_preset(1).unwrap())).unwrap();
        liblzma::read::XzDecoder::new_stream(rest.split_off(..packed).unwrap(), stream)
            .read_to_end(&mut section)
            .unwrap();
        section
    })
}

/// A file with a right checksum that stores these sections.
fn file(sections: &[Vec<u8>; 3]) -> Vec<u8> {
    let stored = |section: &Vec<u8>| {
        let len = [section.len() as u8 | 0x80, (section.len() >> 7) as u8 | 0x80, (section.len() >> 14) as u8];
        [&[0][..], &len, &len, section].concat()
    };
    summed(b"\xf8XWM\x01".iter().copied().chain(sections.iter().flat_map(stored)).collect())
}

#[test]
fn every_cut_and_flip_is_an_error() {
    let mut bytes = MODEL.as_bytes().to_vec();
    for at in 0..bytes.len() {
        let cut = Model::from_bytes(&bytes[..at]);
        bytes[at] ^= 1 << (at % 8);
        for outcome in [cut, Model::from_bytes(&bytes)] {
            assert!(
                matches!((outcome, at), (Err(Error::NotAModel), ..4) | (Err(Error::CorruptModel { .. }), 4..)),
                "{at}"
            );
        }
        bytes[at] ^= 1 << (at % 8);
    }
}

#[test]
fn models_and_archives_are_told_apart() {
    assert!(matches!(Model::from_bytes(&pack(b"<a/>", 6)), Err(Error::NotAModel)));
    let error = xwrt::decompress(MODEL.as_bytes()).unwrap_err().to_string();
    assert_eq!(error, "not an xwrt archive: it is an xwrt model, which `xwrt -D` reads");
}

#[test]
fn a_later_version_is_no_damage_and_sizes_are_bounded() {
    let error = |body: &[u8]| Model::from_bytes(&summed([b"\xf8XWM", body].concat())).unwrap_err().to_string();
    assert!(error(&[2]).ends_with("needs a newer xwrt: unknown model version 2"));
    assert!(error(&[1, 99, 0, 0]).ends_with("needs a newer xwrt: unknown back end in a model 99"));
    let [.., lessons] = sections(&MODEL);
    let newer_phrase = Model::from_bytes(&file(&[b"a\0".to_vec(), vec![1, 9], lessons])).unwrap_err();
    assert!(newer_phrase.to_string().ends_with("needs a newer xwrt: unknown kind of phrase in a model 9"));
    assert_eq!(error(&[1, 3, 0xff, 0xff, 0xff, 0x7f]), "the model is damaged: a size or count is over its limit");
    let endless = b"\xf8XWM".chain(std::io::repeat(1));
    assert_eq!(Model::read(endless).unwrap_err().to_string(), "the model is damaged: it is too long");
}

#[test]
fn a_forged_model_is_refused_or_gives_the_bytes_back() {
    let (sound, mut rng) = (sections(&train((0..4).map(message)).model), fastrand::Rng::with_seed(1));
    let mut accepted = 0;
    for round in 0..240 {
        let mut forged = sound.clone();
        let section = &mut forged[round % 3];
        for _ in 0..rng.usize(1..4) {
            let at = if rng.bool() { rng.usize(..section.len()) } else { section.len() - 1 - rng.usize(..90) };
            section[at] = if rng.bool() { rng.u8(..10) } else { rng.u8(..) };
        }
        match Model::from_bytes(&file(&forged)) {
            Ok(model) => {
                let archive = pack_with(&message(2), if round % 16 == 0 { 12 } else { 2 }, &model);
                assert_eq!(xwrt::decompress_with(&archive, &DecodeOptions::new().model(&model)).unwrap(), message(2));
                accepted += 1;
            }
            Err(error) => assert!(matches!(error, Error::CorruptModel { .. } | Error::Unsupported { .. }), "{error}"),
        }
    }
    assert!((40..200).contains(&accepted), "{accepted}");
}

//! What a model does for documents of its kind, and that it does no harm to any other bytes.

use crate::{LEVELS, MODEL, common, message, pack, pack_with, train, unpack};
use xwrt::DecodeOptions;

fn odd_inputs(seed: u64) -> Vec<Vec<u8>> {
    let len = 30 + seed as usize * 211;
    let nested: String =
        (0..90).map(|depth| format!("\n{}<a>", ["\t", " ", " \t"][seed as usize % 3].repeat(depth))).collect();
    let zeros = message(seed).iter().map(|&byte| if byte == b'e' { 0 } else { byte }).collect();
    let mut odd_utf16 = common::utf16(&message(seed), seed.is_multiple_of(2));
    odd_utf16.pop();
    let generated = [common::odd_spellings, common::mangled, common::raw_bytes, common::prose, common::records];
    let made = [nested.into_bytes(), zeros, odd_utf16, message(seed)[..1 + 9 * seed as usize].to_vec()];
    generated.iter().map(|make| make(seed, len)).chain(made).collect()
}

#[test]
fn a_document_of_its_kind_takes_under_a_fifth() {
    for level in LEVELS {
        let (mut with, mut without) = (0, 0);
        for bytes in (100..120).map(message) {
            let archive = pack_with(&bytes, level, &MODEL);
            assert!(unpack(&archive).unwrap() == bytes);
            (with, without) = (with + archive.len(), without + pack(&bytes, 6).len());
        }
        assert!(5 * with < without, "level {level}: {with} against {without}");
    }
}

#[test]
fn a_document_of_another_kind_costs_no_more_than_without() {
    for (number, bytes) in (0..6).flat_map(odd_inputs).enumerate() {
        let archive = pack_with(&bytes, 6, &MODEL);
        assert!(unpack(&archive).unwrap() == bytes && archive.len() <= pack(&bytes, 6).len(), "input {number}");
    }
}

/// A model of the odd inputs themselves wins on their like, so its coders really are tried on them.
#[test]
fn any_bytes_come_back_through_a_model() {
    let model = train((0..12).flat_map(odd_inputs)).model;
    let (options, mut modelled) = (DecodeOptions::new().model(&model), 0);
    for (number, bytes) in (10..19).flat_map(odd_inputs).enumerate() {
        let archive = pack_with(&bytes, LEVELS[number / 9 % LEVELS.len()], &model);
        assert!(xwrt::decompress_with(&archive, &options).unwrap() == bytes, "input {number}");
        modelled += usize::from(!archive.starts_with(&xwrt::MAGIC));
    }
    assert!(modelled > 50, "{modelled}");
}

#[test]
fn long_runs_and_long_documents_come_back() {
    let runs = [b"-".repeat(9000), b"a".repeat(9000), b"1 ".repeat(9000), b"<b x=''/>".repeat(3000)];
    let model = train(runs.clone()).model;
    for bytes in runs.into_iter().chain([(0..150).flat_map(message).collect()]) {
        for model in [&model, &MODEL] {
            let archive = pack_with(&bytes, 3, model);
            assert!(xwrt::decompress_with(&archive, &DecodeOptions::new().model(model)).unwrap() == bytes);
        }
    }
}

#[test]
fn a_large_input_does_without_the_model() {
    let bytes = common::records(1, 300 << 10);
    assert!(pack_with(&bytes, 1, &MODEL) == pack(&bytes, 1));
}

#[test]
fn threads_share_a_model_and_leave_no_trace_in_it() {
    let pack_all =
        || (100..110).map(|seed| pack_with(&message(seed), LEVELS[seed as usize % 3], &MODEL)).collect::<Vec<_>>();
    let shared =
        std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(pack_all)).map(|thread| thread.join().unwrap()));
    let alone = pack_all();
    assert!(shared.iter().all(|archives| *archives == alone));
}

//! Training depends on the samples alone, keeps to its size, and reports what it measured.

use crate::{MODEL, common, message, pack, pack_with, train};
use xwrt::{DecodeOptions, Error, Trainer};

#[test]
fn order_and_doubles_make_no_difference() {
    assert_eq!(train((0..100).rev().chain(0..30).map(message)).model, *MODEL);
}

#[test]
fn packed_samples_are_unpacked_and_models_passed_over() {
    let sample = |seed: u64| match seed % 3 {
        0 => pack(&message(seed), 6),
        1 => zstd::encode_all(&message(seed)[..], 1).unwrap(),
        _ => message(seed),
    };
    assert_eq!(train((0..100).map(sample).chain([MODEL.as_bytes().to_vec()])).model, *MODEL);
}

#[test]
fn the_gain_is_that_on_documents_held_aside() {
    let training = train((0..100).map(message));
    assert_eq!((training.samples, training.kept, training.held_aside), (100, 100, 10));
    let mean = |size: &dyn Fn(&[u8]) -> usize| (100..140).map(|seed| size(&message(seed)) as f64).sum::<f64>() / 40.0;
    let unseen =
        [mean(&<[u8]>::len), mean(&|bytes| pack(bytes, 6).len()), mean(&|bytes| pack_with(bytes, 6, &MODEL).len())];
    for (reported, unseen) in [training.original, training.without_model, training.with_model].into_iter().zip(unseen) {
        assert!((0.8..1.25).contains(&(reported as f64 / 10.0 / unseen)), "{reported} against {unseen}");
    }
}

#[test]
fn progress_runs_to_its_end() {
    let (mut trainer, mut steps) = (Trainer::new(), Vec::new());
    trainer.add(&message(1)[..]).unwrap();
    let training = trainer.finish_with_progress(|done, all| steps.push((done, all))).unwrap();
    assert!(steps.iter().copied().eq((1..=steps.len()).map(|done| (done, steps.len()))), "{steps:?}");
    let archive = pack_with(&message(2), 6, &training.model);
    assert_eq!(xwrt::decompress_with(&archive, &DecodeOptions::new().model(&training.model)).unwrap(), message(2));
}

#[test]
fn nothing_trains_nothing() {
    let mut trainer = Trainer::new();
    trainer.add(&b""[..]).unwrap();
    assert!(matches!(trainer.finish(), Err(Error::NoSamples)));
}

#[test]
fn a_model_keeps_to_its_size() {
    let training = train([common::noise(1, 600 << 10)]);
    assert_eq!((training.samples, training.kept), (10, 3));
    assert!(training.model.as_bytes().len() <= 256 << 10);
}

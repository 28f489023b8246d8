//! Any bytes are safe to read as a frame with a model at hand, and come back when packed with it.
#![no_main]

use std::sync::LazyLock;
use xwrt::{Model, Options, Trainer};
use xwrt_fuzz::{common, limits};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let mut trainer = Trainer::new();
    for seed in 0..8 {
        trainer.add(&common::records(seed, 300)[..]).and_then(|()| trainer.add(&common::prose(seed, 200)[..])).unwrap();
    }
    trainer.finish().unwrap().model
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (limits, level) = (limits().model(&MODEL), if data.len().is_multiple_of(2) { 6 } else { 12 });
    let _ = xwrt::decompress_with(data, &limits);
    let mut frame = xwrt::compress(data, &Options::new().level(level).model(&MODEL).threads(1)).unwrap();
    assert!(xwrt::decompress_with(&frame, &limits).unwrap() == data);
    // A frame must name this model to reach its decoders, which the fuzzer would hardly guess.
    if let [.., back, mask] = *data {
        let at = frame.len() - 1 - usize::from(back) % frame.len();
        frame[at] ^= mask;
        let _ = xwrt::decompress_with(&frame, &limits);
    }
});

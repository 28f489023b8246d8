//! Any bytes are safe to load as a model, and documents come back under whatever loads.
#![no_main]

use xwrt::{Model, Options};
use xwrt_fuzz::{common, limits};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(model) = Model::from_bytes(file) else { return };
    let document = [common::records(1, 200), common::prose(1, 100)].concat();
    for level in [6, 12] {
        let frame = xwrt::compress(&document, &Options::new().level(level).model(&model).threads(1)).unwrap();
        assert!(xwrt::decompress_with(&frame, &limits().model(&model)).unwrap() == document);
    }
});

//! Any bytes are safe to load as a model, and documents come back under whatever loads.

use super::{common, limits};
use xwrt::{Model, Options};

pub fn run(file: &[u8]) {
    let Ok(model) = Model::from_bytes(file) else { return };
    let document = [common::records(1, 200), common::prose(1, 100)].concat();
    for level in [6, 12] {
        let frame = xwrt::compress(&document, &Options::new().level(level).model(&model).threads(1)).unwrap();
        assert!(xwrt::decompress_with(&frame, &limits().model(&model)).unwrap() == document);
    }
}

//! Any bytes are safe to read as a frame with a model at hand, and come back when packed with it.

use super::limits;
use std::sync::LazyLock;
use xwrt::{Model, Options};

/// The golden compact frames name it, so they serve as seeds.
static MODEL: LazyLock<Model> =
    LazyLock::new(|| Model::from_bytes(include_bytes!("../../../archives/good-1.model")).unwrap());

pub fn run(data: &[u8]) {
    let (limits, level) = (limits().model(&MODEL), if data.len().is_multiple_of(2) { 6 } else { 12 });
    if xwrt::is_archive(data) {
        return drop(xwrt::decompress_with(data, &limits));
    }
    let mut frame = xwrt::compress(data, &Options::new().level(level).model(&MODEL).threads(1)).unwrap();
    assert!(xwrt::decompress_with(&frame, &limits).unwrap() == data);
    if let [.., back, mask] = *data {
        let at = frame.len() - 1 - usize::from(back) % frame.len();
        frame[at] ^= mask;
        let _ = xwrt::decompress_with(&frame, &limits);
    }
}

//! Small documents: the compact frame, and models.

#[cfg(all(unix, feature = "cli"))]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod files;
mod frames;
mod packing;
#[cfg(all(unix, feature = "cli"))]
#[allow(dead_code)]
#[path = "../command/shell.rs"]
mod shell;
mod training;

use std::sync::LazyLock;
use xwrt::{DecodeOptions, Error, Model, Options, Trainer};

/// A message of one kind, with fixed, common, repeated and new values, at varying depths.
fn message(seed: u64) -> Vec<u8> {
    const GOODS: [&str; 6] = ["green tea", "oak shelf", "brass lamp", "wool rug", "stone jar", "linen cloth"];
    let mut rng = fastrand::Rng::with_seed(seed);
    let (id, status) = (rng.u32(..1_000_000), ["open", "paid", "sent"][rng.usize(..3)]);
    let name: String = (0..rng.usize(4..9)).map(|_| rng.lowercase()).collect();
    let mut xml =
        format!("<?xml version=\"1.0\"?>\n<order xmlns=\"urn:shop:orders\" id=\"{id}\" status=\"{status}\">\n");
    xml += &format!("  <buyer>{name}</buyer>\n  <mail>{name}@example.org</mail>\n");
    for line in 0..rng.usize(1..5) {
        let (goods, price) = (GOODS[rng.usize(..GOODS.len())], rng.u32(1..90));
        let item = |margin| {
            format!(
                "{margin}<item line=\"{line}\">\n{margin}  <name>{goods}</name>\n{margin}  <price>{price}.50</price>\n{margin}</item>\n"
            )
        };
        xml += &if rng.bool() { item("  ") } else { format!("  <gift>\n{}  </gift>\n", item("    ")) };
    }
    format!("{xml}  <note>Send order {id} to <b>{name}</b> with care.</note>\n</order>\n").into_bytes()
}

fn train(samples: impl IntoIterator<Item = Vec<u8>>) -> xwrt::Training {
    let mut trainer = Trainer::new();
    samples.into_iter().for_each(|sample| trainer.add(&sample[..]).unwrap());
    trainer.finish().unwrap()
}

/// Trained on the messages below 100.
static MODEL: LazyLock<Model> = LazyLock::new(|| train((0..100).map(message)).model);
/// A level for each way of spelling and of searching.
const LEVELS: [u32; 3] = [6, 9, 12];

fn pack(bytes: &[u8], level: u32) -> Vec<u8> {
    xwrt::compress(bytes, &Options::new().level(level)).unwrap()
}

fn pack_with(bytes: &[u8], level: u32, model: &Model) -> Vec<u8> {
    xwrt::compress(bytes, &Options::new().level(level).model(model)).unwrap()
}

fn with_model() -> DecodeOptions {
    DecodeOptions::new().threads(1).model(&MODEL)
}

fn unpack(archive: &[u8]) -> Result<Vec<u8>, Error> {
    xwrt::decompress_with(archive, &with_model())
}

/// A frame of each method, with its original bytes, and last a full frame.
fn frames() -> Vec<(Vec<u8>, Vec<u8>)> {
    let numbers: String = (0..300).map(|id| format!("<n>{}</n>", 1000 + 7 * id)).collect();
    let mut frames =
        Vec::from([common::noise(1, 40), message(200), numbers.into_bytes()].map(|bytes| (pack(&bytes, 6), bytes)));
    for (level, bytes) in [(6, message(201)), (12, message(202)), (6, common::utf16(&message(203), false))] {
        frames.push((pack_with(&bytes, level, &MODEL), bytes));
    }
    frames.push((xwrt::compress(&message(204), &Options::new().block_size(1024)).unwrap(), message(204)));
    frames
}

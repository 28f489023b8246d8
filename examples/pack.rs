//! Packs standard input to standard output in bounded memory: `cargo run --example pack < a.xml > a.xml.xwrt`.

use std::io;
use xwrt::{Encoder, Error, Options};

fn main() -> Result<(), Error> {
    let mut encoder = Encoder::new(io::stdout().lock(), &Options::new().level(3))?;
    encoder.read_from(io::stdin().lock())?;
    encoder.finish().map(drop)
}

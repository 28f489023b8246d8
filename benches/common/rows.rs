//! A document of regular rows with rising ids.

use std::io::{self, BufWriter, Write};

const ROW_LEN: u64 = 97;

/// Writes about `len` bytes.
pub fn write(len: u64, output: impl Write) -> io::Result<()> {
    write_seeded(1, len, output)
}

pub fn write_seeded(seed: u64, len: u64, output: impl Write) -> io::Result<()> {
    let (mut rows, mut rng) = (BufWriter::new(output), fastrand::Rng::with_seed(seed));
    rows.write_all(b"<db>\n")?;
    for id in 0..len / ROW_LEN {
        let (a, price, note) = (rng.u32(..100_000), rng.u32(..1000), rng.u32(..500));
        let price = format!("{}.{:02}", price / 100, price % 100);
        writeln!(
            rows,
            "<row id=\"{id:09}\"><a>{a:09}</a><b/><price>{price}</price><note>Shelf {note:03}, aisle 7</note></row>"
        )?;
    }
    rows.write_all(b"</db>\n")?;
    rows.flush()
}

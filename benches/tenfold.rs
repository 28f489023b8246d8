//! Each kind of work on generated rows, and on ten times as many: processor time and peak memory on one thread.
//!
//! `cargo bench --bench tenfold`

#[path = "common/mod.rs"]
mod process;
#[path = "common/rows.rs"]
mod rows;

use flate2::write::GzEncoder;
use process::{MIB, Usage};
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// Past the size at which a table keeps its values, so that both inputs are read in the same way.
const SMALL_MIB: u64 = 100;
/// The first makes the archive that the others read.
const WORK: [&str; 11] = [
    "-l1 rows.xml",
    "-l1 -c --recompress rows.xml.gz",
    "--query sum(//row/price) rows.xml.xwrt",
    "--query sum(//row/price) rows.xml.gz",
    "--query //price[.>9]/../note rows.xml.xwrt",
    "--query count(//row[@id=//row[price>9]/a]) rows.xml.xwrt",
    "--paths rows.xml.xwrt",
    "--table //row rows.xml.xwrt",
    "--table //row --format parquet rows.xml",
    "--table //row --column double=price*2 rows.xml.xwrt",
    "--train -c rows.xml",
];

fn main() -> io::Result<()> {
    let [small, large] = [SMALL_MIB, 10 * SMALL_MIB].map(|mib| measure(mib, tempfile::tempdir()?.path()));
    println!("Seconds for {SMALL_MIB} MiB, times as long for ten times that, and peak MiB for both");
    for ((line, small), large) in WORK.iter().zip(small?).zip(large?) {
        let ratio = large.seconds / small.seconds;
        println!("{:6.2} {ratio:6.1} {:5.0} {:5.0}  {line}", small.seconds, small.peak_mib, large.peak_mib);
    }
    Ok(())
}

fn measure(mib: u64, folder: &Path) -> io::Result<Vec<Usage>> {
    rows::write(mib * MIB, File::create(folder.join("rows.xml"))?)?;
    let mut gzip = GzEncoder::new(File::create(folder.join("rows.xml.gz"))?, flate2::Compression::fast());
    io::copy(&mut File::open(folder.join("rows.xml"))?, &mut gzip)?;
    gzip.finish()?;
    let run = |line: &&str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
        command.args(["-q", "-T1"]).args(line.split(' ')).current_dir(folder);
        process::wait(command.stdout(Stdio::null()).spawn()?)
    };
    WORK.iter().map(run).collect()
}

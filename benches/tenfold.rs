//! Each kind of work on generated rows, and on ten times as many: processor time and peak memory on one thread.
//!
//! `cargo bench --bench tenfold`, or with `-- rows`, `-- collections` or `-- versions` for one part.

#[path = "common/mod.rs"]
mod process;
#[path = "common/rows.rs"]
mod rows;

use flate2::write::GzEncoder;
use process::{MIB, Usage};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// Past the size at which a flat table keeps its values, so that both inputs are read in the same way.
const SMALL_MIB: u64 = 100;
/// The first makes the archive that the others read.
const WORK: [&str; 12] = [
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
    "--table //row --nested --format arrow rows.xml.xwrt",
    "--train -c rows.xml",
];

/// For a tar file of documents of this length.
const MEMBER_LEN: u64 = 8 << 10;
const COLLECTION_WORK: [&str; 5] = [
    "-l1 rows.tar",
    "--members rows.tar.xwrt",
    "--query //price[.>9]/../note rows.tar.xwrt",
    "--table //row --column f=$file --column price rows.tar",
    "--table /db --nested --skip-broken --format jsonl rows.tar.xwrt",
];

/// For a new version against the one before, which is as large.
const VERSION_MIB: u64 = 60;
const VERSION_WORK: [&str; 3] = ["-c new.xml", "--patch-from old.xml new.xml", "--patch-from old.xml -t new.xml.xwrt"];

fn main() -> io::Result<()> {
    let parts: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |part: &str| parts.is_empty() || parts.iter().any(|wanted| wanted == part);
    if is_wanted("rows") {
        compare(SMALL_MIB, &WORK, write_rows)?;
    }
    if is_wanted("collections") {
        compare(SMALL_MIB, &COLLECTION_WORK, write_collection)?;
    }
    if is_wanted("versions") {
        compare(VERSION_MIB, &VERSION_WORK, write_versions)?;
    }
    Ok(())
}

fn compare(small_mib: u64, work: &[&str], write: fn(u64, &Path) -> io::Result<()>) -> io::Result<()> {
    let [small, large] = [small_mib, 10 * small_mib].map(|mib| {
        let folder = tempfile::tempdir()?;
        write(mib * MIB, folder.path())?;
        work.iter().map(|line| measure(line, folder.path())).collect::<io::Result<Vec<Usage>>>()
    });
    println!("Seconds for {small_mib} MiB, times as long for ten times that, and peak MiB for both");
    for ((line, small), large) in work.iter().zip(small?).zip(large?) {
        let ratio = large.seconds / small.seconds;
        println!("{:6.2} {ratio:6.1} {:5.0} {:5.0}  {line}", small.seconds, small.peak_mib, large.peak_mib);
    }
    Ok(())
}

fn write_rows(len: u64, folder: &Path) -> io::Result<()> {
    rows::write(len, File::create(folder.join("rows.xml"))?)?;
    let mut gzip = GzEncoder::new(File::create(folder.join("rows.xml.gz"))?, flate2::Compression::fast());
    io::copy(&mut File::open(folder.join("rows.xml"))?, &mut gzip)?;
    gzip.finish().map(drop)
}

fn write_collection(len: u64, folder: &Path) -> io::Result<()> {
    let mut tar = tar::Builder::new(BufWriter::new(File::create(folder.join("rows.tar"))?));
    for number in 0..len / MEMBER_LEN {
        let (mut document, mut header) = (Vec::new(), tar::Header::new_gnu());
        rows::write_seeded(number, MEMBER_LEN, &mut document)?;
        header.set_size(document.len() as u64);
        tar.append_data(&mut header, format!("rows/{number}.xml"), &document[..])?;
    }
    tar.into_inner()?.flush()
}

/// In the new version the two halves have changed places. Of each thousand rows, one has gone and ten have another price.
fn write_versions(len: u64, folder: &Path) -> io::Result<()> {
    let path = folder.join("old.xml");
    rows::write(len, File::create(&path)?)?;
    let (mut second, mut new) = (File::open(&path)?, BufWriter::new(File::create(folder.join("new.xml"))?));
    second.seek(io::SeekFrom::Start(len / 2))?;
    let mut rng = fastrand::Rng::with_seed(2);
    for line in BufReader::new(second.chain(File::open(&path)?.take(len / 2))).lines() {
        match rng.u32(..1000) {
            0 => {}
            1..=10 => writeln!(new, "{}", line?.replace("<price>", &format!("<price>{}", rng.u32(1..100))))?,
            _ => writeln!(new, "{}", line?)?,
        }
    }
    new.flush()
}

fn measure(line: &str, folder: &Path) -> io::Result<Usage> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
    command.args(["-q", "-T1"]).args(line.split(' ')).current_dir(folder);
    process::wait(command.stdout(Stdio::null()).spawn()?)
}

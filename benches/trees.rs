//! The tree forms: LZCS on a collection of forms, and the size and speed of the XBW forms.
//!
//! `cargo bench --bench trees -- [FILE [EXPRESSION]]`
//!
//! FILE is `lineitem.xml` in the folder `XWRT_CORPUS`, or else the generated forms. `xz` and `xmllint`
//! are timed beside xwrt if they are installed.

use fastrand::Rng;
use std::error::Error;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use xwrt::xbw::Index;
use xwrt::{Form, Options, lzcs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const XWRT: &str = env!("CARGO_BIN_EXE_xwrt");
const FORMS: usize = 10_000;
const CURSOR_STEPS: u32 = 100_000;
const LINEITEM_QUERY: &str = r#"//T/L_COMMENT[contains(.,"furious")]"#;
const FORMS_QUERY: &str = r#"//line/product[contains(.,"ba")]"#;

fn main() -> Result<()> {
    let mut args = std::env::args().skip(1).filter(|arg| arg != "--bench");
    let folder = tempfile::tempdir()?;
    let forms = forms();
    collection(&forms)?;

    let lineitem = std::env::var_os("XWRT_CORPUS").map(|corpus| Path::new(&corpus).join("lineitem.xml"));
    let (file, expression) = match (args.next(), lineitem) {
        (Some(file), _) => (PathBuf::from(file), args.next().unwrap_or("//*/*".into())),
        (None, Some(file)) => (file, LINEITEM_QUERY.into()),
        (None, None) => {
            fs::write(folder.path().join("forms.xml"), &forms)?;
            (folder.path().join("forms.xml"), FORMS_QUERY.into())
        }
    };
    let archive = folder.path().join("index.xwrt");
    building(&file, &archive)?;
    counting(&file, &archive, &expression)?;
    walking(&archive)
}

/// Invoices of a few sellers to a few hundred customers, for a few hundred products.
fn forms() -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let mut words = |count: usize| {
        let syllable = |rng: &mut Rng| [rng.choice(*b"bdklmnprst"), rng.choice(*b"aeiou")];
        let word =
            |_| (0..rng.usize(2..5)).flat_map(|_| syllable(&mut rng)).flatten().map(char::from).collect::<String>();
        (0..count).map(word).collect::<Vec<_>>().join(" ")
    };
    let party = |_| format!("<name>{}</name><street>{}</street><city>{}</city>", words(2), words(2), words(1));
    let parties: Vec<String> = (0..500).map(party).collect();
    let products: Vec<String> = (0..300).map(|_| words(4)).collect();
    let terms: Vec<String> = (0..5).map(|_| words(40)).collect();
    let mut out = String::from("<invoices>\n");
    for number in 0..FORMS {
        let (seller, customer, day) = (rng.usize(..terms.len()), &parties[rng.usize(..500)], number * 336 / FORMS);
        out += &format!("<invoice><number>{number}</number><date>2024-{:02}-{:02}</date>", day / 28 + 1, day % 28 + 1);
        out += &format!("<seller>{}</seller><customer>{customer}</customer>", parties[seller]);
        for _ in 0..rng.usize(1..6) {
            let (item, units) = (rng.usize(..products.len()), rng.u8(1..5));
            let (product, price) = (&products[item], item * 7 % 90 + 5);
            out += &format!("<line><product>{product}</product><price>{price}</price><units>{units}</units></line>");
        }
        out += &format!("<terms>{}</terms></invoice>\n", terms[seller]);
    }
    (out + "</invoices>\n").into_bytes()
}

fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (job(), started.elapsed().as_secs_f64())
}

fn collection(forms: &[u8]) -> Result<()> {
    println!("{:<28} {:>10} {:>8} {:>10} {:>12}", format!("{FORMS} forms"), "bytes", "%", "pack MB/s", "unpack MB/s");
    let row = |name: &str, len: usize, seconds: [f64; 2]| {
        let [pack, unpack] = seconds.map(|seconds| forms.len() as f64 / 1e6 / seconds);
        println!("{name:<28} {len:>10} {:>8.2} {pack:>10.0} {unpack:>12.0}", 100.0 * len as f64 / forms.len() as f64);
    };
    println!("{:<28} {:>10}", "original", forms.len());
    let (mut text, mut back) = (Vec::new(), Vec::new());
    let (packed, pack) = timed(|| lzcs::compress(forms, &mut text, &lzcs::Options::new()));
    let (unpacked, unpack) = timed(|| lzcs::expand(&text[..], &mut back, &lzcs::Options::new()));
    assert!(packed? < unpacked? && back == forms);
    row("--lzcs", text.len(), [pack, unpack]);

    let levels = [1, 2, 6, 9].map(|level| (format!("-l{level}"), Options::new().level(level)));
    let trees =
        [("--xbw", Form::Xbw), ("--index", Form::Index)].map(|(flag, form)| (flag.into(), Options::new().form(form)));
    let staged =
        levels.iter().map(|(flag, options)| (format!("--lzcs, then {flag}"), options, &text[..], [pack, unpack]));
    let direct = levels.iter().chain(&trees).map(|(flag, options)| (flag.clone(), options, forms, [0.0; 2]));
    for (name, options, input, before) in staged.chain(direct) {
        let (archive, pack) = timed(|| xwrt::compress(input, &options.clone().threads(1)));
        let archive = archive?;
        let (back, unpack) = timed(|| xwrt::decompress_with(&archive, &xwrt::DecodeOptions::new().threads(1)));
        assert!(back? == input);
        row(&name, archive.len(), [before[0] + pack, before[1] + unpack]);
    }
    Ok(())
}

/// The output of a command and the best time of some runs, its start included; `None` if it is not installed.
fn run(runs: usize, program: &str, args: &[&str], file: impl AsRef<OsStr>) -> Option<(Vec<u8>, f64)> {
    let once = |_| {
        let (output, seconds) = timed(|| Command::new(program).args(args).arg(&file).output());
        output.ok().map(|output| (output.stdout, seconds))
    };
    (0..runs).filter_map(once).min_by(|a, b| a.1.total_cmp(&b.1))
}

fn building(file: &Path, archive: &Path) -> Result<()> {
    println!("\n{:<28} {:>10} {:>8}", file.file_name().unwrap_or_default().display(), "bytes", "s");
    println!("{:<28} {:>10}", "original", fs::metadata(file)?.len());
    for (name, program, flag) in [("xwrt", XWRT, "--index"), ("xwrt", XWRT, "--xbw"), ("xz", "xz", "-6")] {
        let Some((packed, seconds)) = run(1, program, &[flag, "-T1", "-c"], file) else { continue };
        println!("{:<28} {:>10} {seconds:>8.2}", format!("{name} {flag}"), packed.len());
        if flag == "--index" {
            fs::write(archive, packed)?;
        }
    }
    Ok(())
}

fn counting(file: &Path, archive: &Path, expression: &str) -> Result<()> {
    println!("\n{expression}\n{:<28} {:>10} {:>8} {:>10}", "", "count", "ms", "x index");
    let args = ["-T1", "--count", "--query", expression];
    let index = run(30, XWRT, &args, archive).ok_or("xwrt did not start")?;
    let (base, plain) = (index.1, run(3, XWRT, &args, file));
    let xmllint = run(3, "xmllint", &["--xpath", &format!("count({expression})")], file);
    for (name, outcome) in [("xwrt, index", Some(index)), ("xwrt, plain file", plain), ("xmllint, plain file", xmllint)]
    {
        let Some((count, seconds)) = outcome else { continue };
        let count = String::from_utf8_lossy(&count);
        println!("{name:<28} {:>10} {:>8.1} {:>10.1}", count.trim(), 1e3 * seconds, seconds / base);
    }
    Ok(())
}

/// A random walk from a cold start: up to a parent, or down to any child.
fn walking(archive: &Path) -> Result<()> {
    let (index, mut rng) = (Index::open(File::open(archive)?)?, Rng::with_seed(1));
    let root = index.roots()?.next().ok_or("the file has no element")??;
    println!("\n{:<28} {:>10}", "cursor", "µs a step");
    for (name, reads) in [("move and name", false), ("move, and read each leaf", true)] {
        let (mut cursor, started) = (root, Instant::now());
        for _ in 0..CURSOR_STEPS {
            let children = cursor.children()?.len();
            if reads && children == 0 {
                std::hint::black_box((cursor.attributes()?, cursor.text()?));
            }
            let next =
                if children > 0 && rng.bool() { cursor.child(rng.usize(..children))? } else { cursor.parent()? };
            cursor = next.unwrap_or(root);
            std::hint::black_box(cursor.name()?);
        }
        println!("{name:<28} {:>10.2}", (started.elapsed() / CURSOR_STEPS).as_secs_f64() * 1e6);
    }
    Ok(())
}

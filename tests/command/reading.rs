//! How queries and tables meet their input: plans, junk after compressed data, and threads.

use crate::shell::Shell;
use std::io::Read;

#[test]
fn a_plan_is_printed_and_nothing_is_run() {
    let shell = Shell::with_archives();
    for mode in ["--query //a[@id=7]/b/..", "--query //a[@id=7] --delete", "--table //a[@id=7]"] {
        let before = (shell.names(), shell.read("big.xwrt"));
        let plan = shell.ok(&format!("set -f; xwrt {mode} --explain big.xwrt"));
        for line in ["passes: ", "route: ", "containers: ", "pruning: "] {
            assert!(plan.contains(line), "{mode}: {plan}");
        }
        assert!(before == (shell.names(), shell.read("big.xwrt")), "{mode}");
    }
    shell.exits("xwrt --explain a.xml", 1, "--query");
}

#[test]
fn junk_after_compressed_data_draws_a_warning_beside_the_answer() {
    let shell = Shell::new();
    let document = b"<r><a>1</a><a>2</a></r>".as_slice();
    let (mut gzip, mut bzip2) = (Vec::new(), Vec::new());
    flate2::read::GzEncoder::new(document, flate2::Compression::fast()).read_to_end(&mut gzip).unwrap();
    bzip2::read::BzEncoder::new(document, bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    for packed in [gzip, bzip2] {
        for junk in ["\n", "some more"] {
            shell.write("junk", &[&packed, junk.as_bytes()].concat());
            let warning = format!("junk follows the compressed data, from byte {}", packed.len());
            assert_eq!(shell.exits("xwrt --query 'sum(//a)' junk", 0, &warning), "3\n");
            assert_eq!(shell.exits("cat junk | xwrt --query //a --text", 0, &warning), "1\n2\n");
            assert_eq!(shell.exits("xwrt --table //a --column v=. junk", 0, &warning), "v\n1\n2\n");
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn one_thread_means_that_none_is_started() {
    let shell = Shell::with_archives();
    shell.ok("gzip -k big.xml");
    for mode in ["--query //* --count", "--query //*/.. --text", "--grep e", "--paths", "--table /*/*"] {
        for file in ["big.xml", "big.xml.gz", "big.xwrt"] {
            let script =
                format!("set -f; strace -o trace -e trace=process xwrt -q -T1 {mode} {file} >out && cat trace");
            let trace = shell.ok(&script);
            assert!(trace.contains("execve") && !trace.contains("clone"), "{mode} {file}: {trace}");
        }
    }
}

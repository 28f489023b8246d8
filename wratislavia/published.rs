//! The Wratislavia corpus and the figures published for it, from tables 1 to 3 of the XWRT paper.

use crate::measure::Document;

/// The compressors of `File::bits`. XWRT is version 2.1.
pub const COMPRESSORS: [&str; 6] = ["gzip", "bzip2", "LZMA", "XWRT -l2", "XWRT -l6", "SCMPPM"];
pub const GZIP: usize = 0;
pub const BZIP2: usize = 1;
pub const LZMA: usize = 2;
pub const XWRT_DEFLATE: usize = 3;
pub const XWRT_LZMA: usize = 4;
pub const SCMPPM: usize = 5;

#[derive(Debug)]
pub struct File {
    pub name: &'static str,
    pub len: u64,
    /// Bits per character.
    pub bits: [f64; 6],
    /// Percent saved by the transform alone; by gzip; by the dictionary, spaces, numbers, letter sequences and
    /// containers, each over the step before; and by all steps over gzip, a static dictionary included.
    pub savings: [f64; 8],
}

const fn file(name: &'static str, len: u64, bits: [f64; 6], savings: [f64; 8]) -> File {
    File { name, len, bits, savings }
}

#[rustfmt::skip]
pub const FILES: [File; 7] = [
    file("DBLP", 133_862_735, [1.463, 0.955, 0.943, 0.864, 0.747, 0.693],
        [69.09, 81.66, 31.80, 0.00, 4.33, 1.83, 8.01, 41.07]),
    file("Enwikibooks", 156_300_597, [2.339, 1.891, 1.686, 1.734, 1.505, 1.621],
        [58.09, 70.76, 23.14, 0.00, 1.91, 1.38, 0.33, 26.00]),
    file("Enwikinews", 46_418_850, [2.248, 1.675, 1.462, 1.590, 1.300, 1.398],
        [59.17, 71.84, 26.13, 0.05, 3.19, 1.73, -0.51, 29.83]),
    file("Lineitem", 32_295_475, [0.721, 0.335, 0.421, 0.276, 0.243, 0.242],
        [85.89, 90.91, 41.54, 0.00, 26.72, 0.99, 10.41, 61.99]),
    file("Shakespeare", 7_894_983, [2.182, 1.491, 1.646, 1.481, 1.348, 1.293],
        [71.06, 72.64, 28.61, 0.00, 0.02, 1.38, 3.88, 33.41]),
    file("SwissProt", 114_820_211, [0.985, 0.608, 0.478, 0.475, 0.388, 0.417],
        [65.62, 87.65, 33.02, 0.14, 13.90, 3.23, 13.71, 51.68]),
    file("UWM", 2_337_522, [0.553, 0.321, 0.368, 0.315, 0.278, 0.274],
        [81.67, 93.07, 30.66, 2.07, 7.02, 3.39, 6.80, 44.90]),
];

/// An edition that differs in length by more than one part in this many is another document.
const EDITION_TOLERANCE: u64 = 20;

impl File {
    /// Whether the document is this file, or a close edition of it.
    pub fn is(&self, document: &Document) -> bool {
        document.name.eq_ignore_ascii_case(&format!("{}.xml", self.name))
            && document.len.abs_diff(self.len) <= self.len / EDITION_TOLERANCE
    }
}

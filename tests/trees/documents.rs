//! Seeded documents, from well-formed to hopeless.

use fastrand::Rng;

pub const NAMES: [&str; 4] = ["a", "b", "c", "item"];
pub const ATTRIBUTES: [&str; 2] = ["id", "k"];
/// Several spellings of the same characters, so that raw bytes and characters often disagree.
const WORDS: [&str; 14] =
    ["x", "y", "xy", "yx", "fox", " ", "\n", "\r\n", "\t", "&amp;", "&#120;", "&#x79;", "&lt;", "é"];

fn words(rng: &mut Rng) -> String {
    let kinds = if rng.bool() { 6 } else { WORDS.len() };
    (0..rng.usize(..4)).map(|_| WORDS[rng.usize(..kinds)]).collect()
}

/// One root element around about `nodes` nodes of every kind.
pub fn well_formed(rng: &mut Rng, nodes: usize) -> String {
    let (mut out, mut open) = (String::from("<r>"), Vec::new());
    for _ in 0..nodes {
        match rng.u8(..16) {
            0..8 if open.len() < 6 => {
                let name = NAMES[rng.usize(..NAMES.len())];
                out += &format!("<{name}");
                for attribute in ATTRIBUTES {
                    let quote = if rng.u8(..4) == 0 { '\'' } else { '"' };
                    if rng.u8(..3) == 0 {
                        out += &format!(" {attribute}={quote}{}{quote}", words(rng));
                    }
                }
                match rng.u8(..6) {
                    0 => out += "/>",
                    1..4 => out += &format!(">{}</{name}>", words(rng)),
                    _ => {
                        out.push('>');
                        open.push(name);
                    }
                }
            }
            ..11 => out.extend(open.pop().map(|name| format!("</{name}>"))),
            11 => out += ["<![CDATA[x&y]]>", "<![CDATA[y]]>", "<!--xy-->", "<?go xy?>"][rng.usize(..4)],
            _ => out += &words(rng),
        }
    }
    out.extend(open.iter().rev().map(|name| format!("</{name}>")));
    out + "</r>"
}

/// Scraps of markup and odd bytes in any order.
pub fn soup(rng: &mut Rng, scraps: usize) -> Vec<u8> {
    let all = b"<a>|</a>|<b>|</b>|<br>|<a/>|<a>some text</a>|<b k='v' id=7 on>|</c >|<!--|-->|<![CDATA[|]]>|<?|?>|\
        <!DOCTYPE r [|]>|<|>|@|<@|<@3>|<@;|\"|\n  |some text|\0|\x01|\x02|\xff|&amp;";
    let all: Vec<&[u8]> = all.split(|&byte| byte == b'|').collect();
    let kinds = rng.usize(4..=all.len());
    (0..scraps).flat_map(|_| all[rng.usize(..kinds)]).copied().collect()
}

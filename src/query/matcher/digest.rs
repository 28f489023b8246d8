//! Shortens the string value of a huge element, such as the root in `//*[contains(., "x")]`, to what its tests can see.

use memchr::memmem;

/// No constant holds this byte, since it is not UTF-8.
const GAP: u8 = 0xff;

/// Appends `text` or a short stand-in for it. Within any longer string, the stand-in is equal to,
/// starts with and contains the same constants, and is just as little a number.
pub(super) fn digest(text: &[u8], constants: &[Box<[u8]>], out: &mut Vec<u8>) {
    let reach = constants.iter().map(|constant| constant.len()).max().unwrap_or(0);
    let may_be_number = text.trim_ascii().iter().all(|byte| b"0123456789.eE+-".contains(byte));
    if text.len() <= 2 * reach || may_be_number {
        return out.extend_from_slice(text);
    }
    out.extend_from_slice(&text[..reach]);
    out.push(GAP);
    for constant in constants.iter().filter(|constant| memmem::find(text, constant).is_some()) {
        out.extend_from_slice(constant);
        out.push(GAP);
    }
    out.extend_from_slice(&text[text.len() - reach..]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::syntax::to_number;

    #[test]
    fn a_digest_passes_the_same_tests() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = |most: usize| -> Vec<u8> { (0..rng.usize(..=most)).map(|_| b"a1 "[rng.usize(..3)]).collect() };
        for _ in 0..20_000 {
            let constants = [random(4).into(), random(4).into()];
            let (before, text, after) = (random(2), random(16), random(2));
            let mut short = Vec::new();
            digest(&text, &constants, &mut short);
            let [whole, short] = [text, short].map(|middle| [&before[..], &middle, &after].concat());
            let tests = |text: &[u8], c: &[u8]| {
                (text == c, text.starts_with(c), memmem::find(text, c).is_some(), to_number(text).to_bits())
            };
            constants.iter().for_each(|constant| assert_eq!(tests(&whole, constant), tests(&short, constant)));
        }
    }
}

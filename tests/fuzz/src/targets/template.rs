//! Structured input. A tiny block would be stored plain, so a short template is repeated, and filled in afresh each time.

use fastrand::Rng;

/// About `len` bytes of `record`, in which these bytes are placeholders:
///
/// | Byte | Becomes | Byte | Becomes |
/// |---|---|---|---|
/// | `#` | A counter | `$` | A decimal |
/// | `%` | A number | `*` | A float |
/// | `~` | A word | `+` | A time of day |
/// | `^` | A date | `` ` `` | Four characters of base64 |
/// | `{` | An earlier value of the counter | `}` | The last placeholder's value again |
///
/// A `|` starts a stretch that is sometimes left out.
pub fn document(record: &[u8], len: usize) -> Vec<u8> {
    let (mut rng, mut bytes, mut value) = (Rng::with_seed(1), record.to_vec(), String::new());
    for counter in 0..len / record.len().max(1) {
        let mut is_skipping = false;
        for &byte in record {
            value = match byte {
                b'|' => {
                    is_skipping = !is_skipping && rng.bool();
                    continue;
                }
                _ if is_skipping => continue,
                b'#' => counter.to_string(),
                b'{' => rng.usize(..=counter).to_string(),
                b'%' => (rng.u32(..) >> rng.u8(..32)).to_string(),
                b'$' => format!("{}.{:02}", rng.i32(-9..99), rng.u8(..100)),
                b'*' => (rng.f32() * 90.0).to_string(),
                b'~' => format!("{}o{}e", rng.char('a'..'j'), rng.char('k'..'t')),
                b'^' => format!("20{:02}-02-{:02}", rng.u8(..30), rng.u8(1..30)),
                b'+' => format!("{:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60)),
                b'`' => (0..4).map(|_| rng.alphanumeric()).collect(),
                b'}' => value,
                _ => {
                    bytes.push(byte);
                    continue;
                }
            };
            bytes.extend(value.bytes());
        }
    }
    bytes
}

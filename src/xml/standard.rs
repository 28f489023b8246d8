//! The entities that HTML, MathML and ISO 8879 name, which most external DTDs take over.

/// The Greek letters from alpha on, as the ISO sets spell them before `gr`. The final sigma has no capital.
const GREEK: &str = "a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh";
/// The same in the bold set, after `b.`, which goes on with variants. A dash holds a place that has no name.
const BOLD_SMALL: &str = "alpha beta gamma delta epsi zeta eta thetas iota kappa lambda mu nu xi - pi rho sigmav \
                          sigma tau upsi phi chi psi omega - epsiv thetav kappav phiv rhov piv";
const BOLD_CAPITAL: &str = "- - Gamma Delta - - - Theta - - Lambda - - Xi - Pi - - Sigma - Upsi Phi - Psi Omega";
/// Letters with an accent or a diaeresis, and the characters for them in the same order.
const MARKED: (&str, &str) =
    ("aac Aac eac Eac eeac EEac iac Iac idia idi Idi oac Oac ohac OHac uac Uac udia udi Udi", "άΆέΈήΉίΊΐϊΪόΌώΏύΎΰϋΫ");

/// Appends the characters of a standard entity, and returns whether there is one of this name.
pub(super) fn put_standard(name: &[u8], out: &mut Vec<u8>) -> bool {
    let mut key = [b'&'; htmlize::ENTITY_MAX_LENGTH];
    let Some([_, inner @ .., last]) = key.get_mut(..name.len() + 2) else { return false };
    inner.copy_from_slice(name);
    *last = b';';
    if let Some(text) = htmlize::ENTITIES.get(&key[..name.len() + 2]) {
        out.extend_from_slice(text);
        return true;
    }
    str::from_utf8(name).ok().and_then(greek).map(|c| out.extend(c.encode_utf8(&mut [0; 4]).bytes())).is_some()
}

/// The three Greek sets of ISO 8879 that HTML left out.
fn greek(name: &str) -> Option<char> {
    let rank = |list: &str, name: &str| list.split(' ').position(|one| one == name && one != "-");
    let after = |first: char, rank: usize| char::from_u32(u32::from(first) + rank as u32);
    match name.strip_prefix("b.") {
        Some("Gammad") => return Some('\u{1d7ca}'),
        Some("gammad") => return Some('\u{1d7cb}'),
        Some(bold) => {
            let small = rank(BOLD_SMALL, bold).and_then(|rank| after('\u{1d6c2}', rank));
            return small.or_else(|| after('\u{1d6a8}', rank(BOLD_CAPITAL, bold)?));
        }
        None => {}
    }
    let letter = name.strip_suffix("gr")?;
    (rank(MARKED.0, letter).and_then(|rank| MARKED.1.chars().nth(rank)))
        .or_else(|| after('α', rank(GREEK, letter)?))
        .or_else(|| after('Α', rank(&GREEK.replace("sf", "-").to_ascii_uppercase(), letter)?))
}

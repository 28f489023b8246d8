//! Finds where a structure repeats itself, as that of regular records does, so that one record's work
//! can stand for all.

/// The longest period that is sought, and how far it must hold to count.
const MAX_PERIOD: usize = 256;
const PROBE: usize = 2 * MAX_PERIOD;
/// Where none is found, so many items pass before the next search.
const STRIDE: usize = 4096;

/// Cuts `items` into stretches, each with the number of times that it comes in a row.
pub(crate) fn periods<T: Eq>(mut items: &[T]) -> impl Iterator<Item = (&[T], usize)> {
    std::iter::from_fn(move || {
        let first = items.first()?;
        let holds = |&len: &usize| items[len] == *first && items[..PROBE] == items[len..len + PROBE];
        let (len, times) = match (items.len() >= STRIDE).then(|| (1..=MAX_PERIOD).find(holds)).flatten() {
            Some(len) => {
                let pairs = items.chunks_exact(PROBE).zip(items[len..].chunks_exact(PROBE));
                (len, 1 + pairs.take_while(|(earlier, later)| earlier == later).count() * PROBE / len)
            }
            None => (items.len().min(STRIDE), 1),
        };
        Some((&items.split_off(..len * times)?[..len], times))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stretches_make_the_whole() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut stretch = |_| (0..rng.usize(1..300)).map(|_| rng.u8(..3)).collect::<Vec<_>>().repeat(rng.usize(..600));
        let items: Vec<u8> = (0..20).flat_map(&mut stretch).collect();
        assert_eq!(periods(&items).flat_map(|(stretch, times)| stretch.repeat(times)).collect::<Vec<_>>(), items);
        assert!(periods(&items).map(|(stretch, _)| stretch.len()).sum::<usize>() < items.len() / 2);
    }

    #[test]
    fn a_structure_that_repeats_reads_back() {
        let mut rng = fastrand::Rng::with_seed(2);
        // With more shapes than codes of one byte, and records that open or close more than they should.
        let mut text: String = (0..300).map(|number| format!("<s{number}/>")).collect();
        for _ in 0..60 {
            let tag = |_| ["<a>", "</a>", "</a >", "<b>", "</b>", "<s1/>", "<s299/>", "<a><b/></a>"][rng.usize(..8)];
            text += &(0..7).map(tag).collect::<String>().repeat(1500);
        }
        let written = crate::split::split(text.as_bytes(), true).skeleton;
        let mut read = crate::split::Skeleton { structure: Vec::new(), ..written.clone() };
        read.read_structure(&written.write_structure(), &crate::base::fault::Budget::new(1 << 30)).unwrap();
        assert!(read == written);
    }
}

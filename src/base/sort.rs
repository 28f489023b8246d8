//! Stable sorts that share one compiled body. Each call of a sort in the standard library compiles a copy of its own.

use std::cmp::Ordering;

/// Sorts by a number that is worked out once for each item.
pub(crate) fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    permute(items, order_of_keys(items.iter().map(key).zip(0..).collect()));
}

/// The same, with the greatest first.
pub(crate) fn by_falling_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    by_key(items, |item| !key(item));
}

/// Sorts by a comparison, which costs an indirect call each time.
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    permute(items, order_by(items.len(), &|a, b| compare(&items[a], &items[b])));
}

fn order_of_keys(mut keys: Vec<(u64, u32)>) -> Vec<usize> {
    keys.sort_unstable();
    keys.iter().map(|&(_, index)| index as usize).collect()
}

fn order_by(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Moves the item at `order[n]` to place `n`, a cycle at a time.
fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            items.swap(at, order[at]);
            at = std::mem::replace(&mut order[at], at);
        }
        order[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_standard_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..60 {
            let items: Vec<(u64, usize)> = (0..len).map(|index| (rng.u64(..9), index)).collect();
            let [mut expected, mut keyed, mut compared] = [(); 3].map(|()| items.clone());
            expected.sort_by_key(|item| std::cmp::Reverse(item.0));
            by_falling_key(&mut keyed, |item| item.0);
            by(&mut compared, |a, b| b.0.cmp(&a.0));
            assert_eq!((&keyed, &compared), (&expected, &expected));
        }
    }
}

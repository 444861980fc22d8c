//! Sets of orders as version 1 stores them, by their lexicographic ranks.
//!
//! The first word counts the ranks, and the rest hold the gaps between them in Elias's gamma code, from the
//! low bit of each word up: for a gap of `n + 1` bits, `n` zeros, a one, and the gap's `n` low bits. The first gap
//! is the first rank plus 1.

/// Each order, as `make` gives it from its slots. `None` if the words are not a set of orders of `outer` stages.
pub fn orders<T>(words: &[u32], outer: usize, make: fn(Vec<usize>) -> T) -> Option<Vec<T>> {
    let (&count, gaps) = words.split_first()?;
    let word = |index: usize| u128::from(gaps.get(index).copied().unwrap_or(0));
    let (mut orders, mut next, mut at) = (Vec::new(), 0, 0);
    for _ in 0..count {
        let first = at / 32;
        let bits = (word(first) | word(first + 1) << 32 | word(first + 2) << 64) >> (at % 32);
        let length = Some(bits.trailing_zeros() as usize).filter(|&length| length <= 24)?;
        next += (bits >> (length + 1)) as usize & ((1 << length) - 1) | 1 << length;
        at += 2 * length + 1;
        orders.push(make(of_rank(next - 1, outer)?));
    }
    Some(orders)
}

fn of_rank(rank: usize, outer: usize) -> Option<Vec<usize>> {
    let mut left: Vec<usize> = (1..=outer).collect();
    let factorial = |n: usize| (1..=n).product::<usize>();
    let slots = (0..outer).rev().map(|after| left.remove(rank / factorial(after) % (after + 1)));
    (rank < factorial(outer)).then(|| slots.collect())
}

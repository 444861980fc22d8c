//! Sets of orders, packed into the discrete part of a cell.
//!
//! No words at all stand for every order. Otherwise the first word counts the ranks, and the rest
//! hold the gaps between them in Elias's gamma code, from the low bit of each word up: for a gap of
//! `n + 1` bits, `n` zeros, a one, and the gap's `n` low bits. The first gap is the first rank plus 1.

/// `ranks` must increase, and be below `2^24`.
pub fn pack(ranks: &[u32]) -> Vec<u32> {
    let (mut words, mut next) = (vec![ranks.len() as u32], 0);
    let (mut bits, mut held) = (0u128, 0);
    for &rank in ranks {
        let gap = rank + 1 - std::mem::replace(&mut next, rank + 1);
        let length = gap.ilog2();
        bits |= u128::from((gap ^ 1 << length) << 1 | 1) << (held + length);
        held += 2 * length + 1;
        while held >= 32 {
            words.push(bits as u32);
            (bits, held) = (bits >> 32, held - 32);
        }
    }
    words.extend((held > 0).then_some(bits as u32));
    words.shrink_to_fit();
    words
}

/// The ranks, in increasing order, or `None` if the words are not a set of ranks below `orders`.
pub fn unpack(words: &[u32], orders: usize) -> Option<Vec<u32>> {
    let Some((&count, gaps)) = words.split_first() else {
        return Some((0..orders as u32).collect());
    };
    let word = |index: usize| u128::from(gaps.get(index).copied().unwrap_or(0));
    let (mut ranks, mut next, mut at) = (Vec::with_capacity(orders.min(count as usize)), 0, 0);
    for _ in 0..count {
        let first = at / 32;
        let bits = (word(first) | word(first + 1) << 32 | word(first + 2) << 64) >> (at % 32);
        let length = Some(bits.trailing_zeros() as usize).filter(|&length| length <= 24)?;
        next += (bits >> (length + 1)) as usize & ((1 << length) - 1) | 1 << length;
        at += 2 * length + 1;
        ranks.push(Some(next - 1).filter(|&rank| rank < orders)? as u32);
    }
    Some(ranks)
}

pub fn is_empty(words: &[u32]) -> bool {
    words.first() == Some(&0)
}

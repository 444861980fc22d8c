//! Between vector lanes and their plain arrays.

use crate::numeric::lanes::{Lanes, PlainLanes};
use pulp::Simd;

pub fn widen<S: Simd>(vector: &[Lanes<S>]) -> Vec<PlainLanes> {
    vector.iter().map(|entry| PlainLanes(entry.store())).collect()
}

pub fn narrow<'a, S: Simd>(
    wide: impl IntoIterator<Item = &'a PlainLanes>,
    vector: &mut [Lanes<S>],
) {
    for (wide, entry) in wide.into_iter().zip(vector) {
        (0..S::F64_LANES).for_each(|lane| entry.set(lane, wide.0[lane]));
    }
}

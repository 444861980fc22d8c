//! A symplectic ring in three planes: rotations between thin sextupoles and octupoles.
//!
//! The variables are `q1, p1, q2, p2, q3, p3`. These numbers define the benchmark. They were fixed
//! before any search was run on it, and every published box count rests on them.

use crate::TaylorModel;
use std::f64::consts::TAU;

/// Turns of phase in each plane in one pass. No combination of them up to order 11 is within 0.001
/// of a whole number.
pub const TUNES: [f64; 3] = [0.2978, 0.197, 0.2369];

/// A rotation, and then the kick of the potential `strength * Re((u + i w)^poles) / poles`, where
/// `u` and `w` are combinations of the three positions.
struct RingCell {
    /// The share of each tune that the rotation takes.
    shares: [f64; 3],
    poles: usize,
    strength: f64,
    u: [f64; 3],
    w: [f64; 3],
}

#[rustfmt::skip]
const CELLS: [RingCell; 5] = [
    RingCell { shares: [0.10, 0.25, 0.15], poles: 3, strength: 0.5, u: [1.0, 0.0, 0.3], w: [0.0, 1.0, 0.2] },
    RingCell { shares: [0.25, 0.10, 0.20], poles: 4, strength: 0.2, u: [1.0, 0.2, -0.4], w: [0.1, 0.9, 0.3] },
    RingCell { shares: [0.15, 0.30, 0.10], poles: 3, strength: -0.35, u: [0.8, -0.3, 0.5], w: [0.2, 1.0, -0.4] },
    RingCell { shares: [0.30, 0.15, 0.25], poles: 4, strength: -0.125, u: [0.6, 0.1, 0.7], w: [-0.3, 0.8, 0.2] },
    RingCell { shares: [0.20, 0.20, 0.30], poles: 3, strength: 0.3, u: [0.4, 0.2, 1.0], w: [0.5, -0.7, 0.1] },
];

/// The cosine and the sine of so many turns, correctly rounded, so that they are the same on every
/// machine.
pub fn phase(turns: f64) -> (f64, f64) {
    (core_math::cos(TAU * turns), core_math::sin(TAU * turns))
}

/// Where one pass takes the point `x`. In each plane, a rotation multiplies `q + i p` by a phase.
pub fn one_turn(x: &[TaylorModel]) -> Vec<TaylorModel> {
    let mut x = x.to_vec();
    for cell in &CELLS {
        for (plane, pair) in x.chunks_mut(2).enumerate() {
            let (cos, sin) = phase(cell.shares[plane] * TUNES[plane]);
            let (q, p) = (&pair[0] * cos - &pair[1] * sin, &pair[0] * sin + &pair[1] * cos);
            (pair[0], pair[1]) = (q, p);
        }
        let along = |v: [f64; 3]| &x[0] * v[0] + &x[2] * v[1] + &x[4] * v[2];
        let (u, w) = (along(cell.u), along(cell.w));
        let (mut real, mut imaginary) = (u.clone(), w.clone());
        for _ in 2..cell.poles {
            (real, imaginary) = (&real * &u - &imaginary * &w, &real * &w + &imaginary * &u);
        }
        for plane in 0..3 {
            let slope = &real * cell.u[plane] - &imaginary * cell.w[plane];
            x[2 * plane + 1] = &x[2 * plane + 1] - slope * cell.strength;
        }
    }
    x
}

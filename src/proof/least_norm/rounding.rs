//! How far the formulas of the bounds can be off when they are evaluated in plain doubles.
//!
//! A formula is evaluated once on the largest sizes that its inputs may have. That bounds its rounding error for all
//! smaller inputs, so that the search itself needs no intervals on wide boxes.

use super::Question;
use super::arithmetic::MinAbs;
use super::bound::{Multipliers, Room, Side, StageBounds, Totals, lower_bound};
use super::patterns::MAX_LISTED;
use super::power_cut::PowerExpansion;
use crate::Interval;
use crate::numeric::{Enclosure, Norm, Number, Real, Rigorous};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::OnceLock;

/// An estimate must clear its error this many times, so that intervals, which round outward, agree with it.
pub const SAFETY: f64 = 4.0;
/// The errors hold for multipliers and cutoffs of at most these sizes.
pub const LONGEST: f64 = 1.01;
const LARGEST_CUTOFF: f64 = 256.0;
const LARGEST_RADIUS: f64 = 0.125;
/// There is an error for each multiple of this that bounds the centres, up to [`SIZES`] of them.
const SIZE_STEP: f64 = 0.25;
const SIZES: usize = 32;

/// Any real of at most this `size`, and a double that is within `error` of it. Only upper ends count.
#[derive(Debug, Clone, Copy)]
pub struct Rounding {
    size: Interval,
    error: Interval,
}

impl Rounding {
    /// Any double of at most this size.
    pub fn up_to(size: f64) -> Self {
        Self { size: Interval::point(size.abs()), error: Interval::zero() }
    }

    pub fn error(self) -> f64 {
        if self.error.is_bounded() { self.error.hi() } else { f64::INFINITY }
    }

    /// Rounding to nearest adds `2^-53` of the size, or less than the least normal number.
    fn rounded(size: Interval, error: Interval) -> Self {
        let own = (size + error).scale(0.5 * f64::EPSILON) + Interval::point(f64::MIN_POSITIVE);
        Self { size, error: error + own }
    }
}

impl Add for Rounding {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::rounded(self.size + other.size, self.error + other.error)
    }
}

impl Sub for Rounding {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Rounding {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::rounded(
            self.size * other.size,
            self.error * (other.size + other.error) + self.size * other.error,
        )
    }
}

impl Neg for Rounding {
    type Output = Self;

    fn neg(self) -> Self {
        self
    }
}

impl Number for Rounding {
    fn constant(&self, value: f64) -> Self {
        Self::up_to(value)
    }

    fn over(&self, divisor: u32) -> Self {
        Self::rounded(self.size.over(divisor), self.error.over(divisor))
    }
}

impl MinAbs for Rounding {
    fn absolute(self) -> Self {
        self
    }

    fn lesser(self, other: Self) -> Self {
        Self { size: self.size.hull(other.size), error: self.error.hull(other.error) }
    }
}

/// For each norm, count of outer stages and size.
type Errors = [[[OnceLock<f64>; SIZES]; MAX_LISTED + 1]; 2];

/// The error that `formula` gives for sides that are as large as any of these. It is infinite beyond the table.
fn looked_up(
    errors: &Errors,
    norm: Norm,
    sides: &[Side<f64>],
    cutoff: f64,
    formula: impl FnOnce(&[Side<f64>]) -> f64,
) -> f64 {
    let largest = sides.iter().map(|side| side.centre.abs()).max_by(f64::total_cmp);
    let is_small =
        cutoff.abs() <= LARGEST_CUTOFF && sides.iter().all(|side| side.radius <= LARGEST_RADIUS);
    let steps = (largest.unwrap_or(0.0) / SIZE_STEP).ceil();
    let row = errors[usize::from(norm == Norm::Two)].get(sides.len() - 1);
    match row.filter(|_| steps < SIZES as f64 && is_small) {
        Some(row) => {
            let side = Side { centre: steps * SIZE_STEP, radius: LARGEST_RADIUS, sign: 1.0 };
            *row[steps as usize].get_or_init(|| formula(&vec![side; sides.len()]))
        }
        None => f64::INFINITY,
    }
}

fn longest<const P: usize>() -> Multipliers<f64, P> {
    Multipliers { size: LONGEST, powers: [LONGEST; P], nested: [LONGEST; 4] }
}

/// Of [`lower_bound`], with these sides in any pattern.
pub fn of_lower_bound(question: &Question, sides: &[Side<f64>], cutoff: f64) -> f64 {
    static ERRORS: Errors =
        [const { [const { [const { OnceLock::new() }; SIZES] }; MAX_LISTED + 1] }; 2];
    looked_up(&ERRORS, question.norm, sides, cutoff, |sides| {
        let stages: Vec<_> = sides
            .iter()
            .map(|side| StageBounds::new(side.map(Rounding::up_to), question.norm))
            .collect();
        let order: Vec<usize> = (1..sides.len()).collect();
        lower_bound(
            &stages,
            &order,
            &Totals::new(&stages, LARGEST_CUTOFF),
            &longest().map(Rounding::up_to),
            &mut Room::new(Rounding::up_to(0.0)),
        )
        .error()
    })
}

/// Of each number in a cut of the power sums.
pub fn of_cut(question: &Question, sides: &[Side<f64>], cutoff: f64) -> f64 {
    static ERRORS: Errors =
        [const { [const { [const { OnceLock::new() }; SIZES] }; MAX_LISTED + 1] }; 2];
    looked_up(&ERRORS, question.norm, sides, cutoff, |sides| {
        let cut = PowerExpansion::new(Rounding::up_to(0.0), sides, question.norm, LARGEST_CUTOFF)
            .cut(longest());
        cut.limits.into_iter().flatten().chain([cut.bound]).map(Rounding::error).fold(0.0, f64::max)
    })
}

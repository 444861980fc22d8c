//! The optimum, the minimizers and the solutions to any number of digits.

use super::claim::{PartClaim, Region};
use super::task::Task;
use crate::numeric::{DecimalInterval, Iv, Precise, Real, Rigorous};
use crate::problem::{Aim, Tape};
use crate::proof::existence;
use crate::runtime::deadline;
use rug::Float;

pub const MOST_DIGITS: usize = 100_000;
/// Bits beyond those that the digits take. The second is for a value in which much cancels.
const GUARD_BITS: [u32; 2] = [64, 1024];

/// What a claim that is proved implies.
pub struct Digits {
    /// Holds the sum of the parts' minima. It is unknown unless both ends are finite.
    pub minimum: Precise,
    /// For each part and region, a box that holds its only minimizer or solution.
    pub points: Vec<Vec<Option<Vec<Precise>>>>,
}

/// A few more are printed, so that the digits that were asked for agree at both ends, as a rule.
const SPARE_DIGITS: usize = 3;

pub fn in_decimal(x: &Precise, digits: usize) -> DecimalInterval {
    DecimalInterval::new(x, digits + SPARE_DIGITS)
}

impl Digits {
    pub fn optimum(&self, maximize: bool, digits: usize) -> Option<DecimalInterval> {
        let optimum = if maximize { -self.minimum.clone() } else { self.minimum.clone() };
        // Fewer digits than a double has would widen what is proved already.
        optimum.is_bounded().then(|| in_decimal(&optimum, digits.max(f64::DIGITS as usize)))
    }
}

/// Whether about `digits` digits are known. Around zero, those are digits after the point.
pub fn has_digits(x: &Precise, digits: usize) -> bool {
    let size = if x.may_be_zero() { Float::with_val(53, 1) } else { x.mid().abs() };
    x.is_bounded() && Float::with_val(53, x.hi() - x.lo()) <= size >> bits_of(digits)
}

/// A precision that is ample for a constant with so many digits.
pub fn bits_for(digits: usize) -> u32 {
    bits_of(digits) + GUARD_BITS[0]
}

fn bits_of(digits: usize) -> u32 {
    (digits as f64 * std::f64::consts::LOG2_10).ceil() as u32
}

pub fn refine<'a>(
    parts: impl Iterator<Item = (&'a Task<Iv>, &'a PartClaim)> + Clone,
    aim: Aim,
    digits: usize,
) -> Digits {
    let with = |guard: u32| {
        let bits = bits_of(digits) + guard;
        let mut all = Digits { minimum: Precise::point(0.0), points: Vec::new() };
        for (task, claim) in parts.clone() {
            let tape = task.tape_in(bits);
            let points: Vec<_> =
                claim.regions.iter().map(|region| point(task, &tape, region, aim, bits)).collect();
            all.minimum = all.minimum + minimum(&tape, claim, &points, bits);
            all.points.push(points);
        }
        all
    };
    let first = with(GUARD_BITS[0]);
    let mut sides = first.points.iter().flatten().flatten().flatten();
    let is_enough = sides.all(|side| has_digits(side, digits))
        && (aim == Aim::Solve || has_digits(&first.minimum, digits));
    if is_enough || deadline::has_passed() { first } else { with(GUARD_BITS[1]) }
}

/// The region's point is in `only`, and this proves that there is no other there.
fn point(
    task: &Task<Iv>,
    tape: &Tape<Precise>,
    region: &Region,
    aim: Aim,
    bits: u32,
) -> Option<Vec<Precise>> {
    let only = region.only.as_deref().filter(|_| !deadline::has_passed())?;
    if aim != Aim::Solve {
        return task.only_precise_minimizer(only, tape, bits);
    }
    let side = |(i, &side): (usize, &Iv)| match task.bounds[i].lower {
        Some(bound) if task.is_fixed(i) => task.constant(bound, bits),
        _ => Precise::from_interval(side, bits),
    };
    let sides: Vec<Precise> = only.iter().enumerate().map(side).collect();
    let (unknowns, equations) = task.square_system();
    if unknowns.is_empty() {
        Some(sides)
    } else {
        Some(existence::only_zero(tape, &equations, &unknowns, &sides)?.0)
    }
}

/// The regions hold all that counts. One with a single minimizer is bounded and smooth, so its least value
/// is at that point, which is feasible.
fn minimum(
    tape: &Tape<Precise>,
    claim: &PartClaim,
    points: &[Option<Vec<Precise>>],
    bits: u32,
) -> Precise {
    let objective = |sides: &[Precise]| {
        let mut values = Vec::new();
        tape.evaluate(sides, &mut values);
        values.swap_remove(tape.roots[0] as usize)
    };
    let convert = |sides: &[Iv]| {
        sides.iter().map(|&side| Precise::from_interval(side, bits)).collect::<Vec<_>>()
    };
    let mut lower = Float::with_val(53, f64::INFINITY);
    let mut upper = Float::with_val(53, claim.upper());
    let lessen = |end: &mut Float, other: &Float| {
        if *other < *end {
            *end = other.clone();
        }
    };
    if let Some(witness) = &claim.witness {
        lessen(&mut upper, objective(&convert(&witness.sides)).hi());
    }
    for (region, point) in claim.regions.iter().zip(points) {
        let value = objective(point.as_deref().unwrap_or(&convert(&region.sides)));
        let proved = Float::with_val(53, claim.lower);
        lessen(&mut lower, if *value.lo() > proved { value.lo() } else { &proved });
        if point.is_some() {
            lessen(&mut upper, value.hi());
        }
    }
    Precise::new(lower, upper)
}

//! Linear inequalities between a column and its operands.

use super::column::{Lifting, Ranges, Term};
use super::curve::Curve;
use crate::numeric::{Binary, Enclosure};
use crate::proof::format::Short;
use serde::{Deserialize, Serialize};

/// Which cut of which column. Its coefficients follow from the box.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CutName {
    pub column: u32,
    /// Whether it bounds the column above.
    pub is_upper: bool,
    /// Each side has two kinds. A curve's first is a tangent, and its second is the secant.
    pub is_second: bool,
    /// Where a tangent touches.
    pub at: Short,
}

/// `sign * column >= slopes . operands + offset`, at every point that counts.
#[derive(Debug, Clone, Copy)]
pub struct Cut {
    pub sign: f64,
    pub slopes: [f64; 2],
    pub offset: f64,
}

impl<E: Enclosure> Lifting<E> {
    /// `None` if there is no such cut on this box.
    pub fn cut(&self, name: CutName, ranges: &Ranges<E>) -> Option<Cut> {
        let term = &self.columns.get(name.column as usize)?.term;
        let (range, [a, b]) =
            (ranges.columns[name.column as usize], ranges.operands[name.column as usize]);
        let sign = if name.is_upper { -1.0 } else { 1.0 };
        let (slopes, offset) = match *term {
            Term::Product => mccormick(a, b, name),
            Term::Curve(curve, is_whole) => {
                // Only bends that follow from the operand alone use the range, and they need the plain one.
                let value =
                    if matches!(curve, Curve::Function(_)) { curve.value(a) } else { range };
                let signed = Signed { curve, sign, x: a, bend: curve.bend(a, value).scale(sign) };
                let (slope, offset) = if name.is_second {
                    signed.secant()
                } else {
                    signed.tangent(name.at.get(), is_whole)
                }?;
                ([slope, 0.0], offset)
            }
            // A line below the curve at the quotient, times the denominator.
            Term::Perspective(curve) if b.lo() >= 0.0 => {
                let x = Some(curve.domain_in(a / b)).filter(|x| !x.is_empty())?;
                let signed =
                    Signed { curve, sign, x, bend: curve.bend(x, curve.value(x)).scale(sign) };
                let (slope, offset) = if name.is_second {
                    signed.secant()
                } else {
                    signed.tangent(name.at.get(), false)
                }?;
                ([slope, offset.lo()], E::zero())
            }
            Term::Extreme(function) => {
                let (own, other, slopes) =
                    if name.is_second { (b, a, [0.0, sign]) } else { (a, b, [sign, 0.0]) };
                // `max(a, b)` is `a + max(0, b - a)`.
                let is_tight = (function == Binary::Min) == name.is_upper;
                (
                    slopes,
                    if is_tight {
                        E::zero()
                    } else {
                        E::zero().combine(function, other - own).scale(sign)
                    },
                )
            }
            _ => return None,
        };
        let cut = Cut { sign, slopes, offset: offset.lo() };
        (cut.offset.is_finite() && slopes.iter().all(|slope| slope.is_finite())).then_some(cut)
    }
}

/// McCormick's: `(a - end of a) (b - end of b)` has a known sign.
fn mccormick<E: Enclosure>(a: E, b: E, name: CutName) -> ([f64; 2], E) {
    let sign = if name.is_upper { -1.0 } else { 1.0 };
    let end_of_a = if name.is_second { a.hi() } else { a.lo() };
    let end_of_b = if name.is_second != name.is_upper { b.hi() } else { b.lo() };
    ([sign * end_of_b, sign * end_of_a], E::point(end_of_a).scale_by(&(-sign * end_of_b)))
}

/// A curve times a sign, which is to be bounded below on `x`. `bend` encloses its second derivative.
struct Signed<E> {
    curve: Curve<E>,
    sign: f64,
    x: E,
    bend: E,
}

impl<E: Enclosure> Signed<E> {
    /// `None` where it is undefined.
    fn at(&self, point: f64) -> Option<E> {
        point
            .is_finite()
            .then(|| self.curve.value(E::point(point)))
            .filter(|value| value.is_bounded())
            .map(|value| value.scale(self.sign))
    }

    /// Taylor's theorem. At whole numbers, a convex curve is above its chord between two neighbouring ones.
    fn tangent(&self, at: f64, is_whole: bool) -> Option<(f64, E)> {
        let Self { x, bend, .. } = *self;
        (bend.lo() > f64::NEG_INFINITY).then_some(())?;
        let left = at.floor().max(x.lo().ceil()).min(x.hi().floor() - 1.0);
        let has_chord = is_whole && bend.lo() >= 0.0 && left >= x.lo() && left.abs() < 1e15;
        let point = if has_chord { left } else { at.clamp(x.lo(), x.hi()) };
        let value = self.at(point)?;
        let slopes = match has_chord {
            true => self.at(left + 1.0)? - value,
            false => self.curve.slope(E::point(point), value.scale(self.sign)).scale(self.sign),
        };
        // Where `x` has no end, the slope's rounding must be harmless on that side.
        let slope = if x.hi() == f64::INFINITY { slopes.lo() } else { slopes.hi() };
        slopes.is_bounded().then_some(())?;
        let step = x - E::point(point);
        let sag = step.sqr().scale(bend.lo().min(0.0)).scale(0.5);
        Some((
            slope,
            value - E::point(point).scale(slope) + (slopes - E::point(slope)) * step + sag,
        ))
    }

    /// A curve less any line is at least its lesser end, but for `bend * width^2 / 8`.
    fn secant(&self) -> Option<(f64, E)> {
        let Self { x, bend, .. } = *self;
        (bend.hi() < f64::INFINITY).then_some(())?;
        let (left, right) = (self.at(x.lo())?, self.at(x.hi())?);
        let slope =
            Some((right.mid() - left.mid()) / x.width()).filter(|slope| slope.is_finite())?;
        let ends =
            (left - E::point(x.lo()).scale(slope)).hull(right - E::point(x.hi()).scale(slope));
        Some((slope, ends - E::new(0.0, x.width()).sqr().scale(bend.hi().max(0.0)).scale(0.125)))
    }
}

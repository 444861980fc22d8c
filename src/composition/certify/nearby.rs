//! Whether an exact solution lies near typed numbers.

use super::equations::all_stages;
use crate::composition::coefficients::Number;
use crate::composition::conditions::Layout;
use crate::interval::{Binary, Function, Precise, Real};
use crate::verify::{Rigorous, System, enclose_zero};
use rug::ops::Pow;
use rug::{Float, Rational};

/// Enough for a rough start, and then to double the digits up to the most that are allowed.
pub const NEWTON_STEPS: usize = 40;
/// A number may be off by this many units in its last place and still count as typed correctly.
const UNITS_ALLOWED: i32 = 100;

pub fn exactly(x: &[f64], bits: u32) -> Vec<Precise> {
    x.iter().map(|&x| Precise::exactly(Float::with_val(bits, x))).collect()
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The greatest difference between the two points in any coordinate.
pub fn distance(a: &[Precise], b: &[Precise]) -> Precise {
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).apply(Function::Abs));
    gaps.fold(Precise::point(0.0), |greatest, gap| greatest.combine(Binary::Max, gap))
}

/// `1e-9`, or 100 units in the last place of the longest number if that is larger. Fractions and
/// whole numbers are taken to be exact.
///
/// A solution that is about as far away as the numbers are large says nothing about them. So the
/// radius is at most 1% of the largest, or up to 5% if half a unit in the last place needs that.
pub fn default_radius(numbers: &[Number]) -> Rational {
    let digits = numbers.iter().filter_map(|number| number.digits);
    let longest = digits.max_by_key(|digits| (digits.significant, -digits.last_place));
    let longest = longest.filter(|digits| digits.last_place != 0);
    let unit = longest.map(|digits| power_of_ten(digits.last_place)).unwrap_or_default();
    let radius = (unit.clone() * UNITS_ALLOWED).max(power_of_ten(-9));
    let largest = numbers.iter().map(|number| number.value.clone().abs()).max().unwrap_or_default();
    if largest == 0 {
        return power_of_ten(-9);
    }
    let for_rounding = (unit / 2u32).min(largest.clone() / 20u32);
    radius.min(for_rounding.max(largest / 100u32))
}

/// The box of all points within a radius of some numbers.
pub struct Neighbourhood {
    pub centre: Vec<Precise>,
    pub radius: Precise,
}

/// A proved solution, and how far it is from the typed numbers.
#[derive(Debug, Clone)]
pub struct Solution {
    pub unknowns: Vec<Precise>,
    pub distance: Precise,
}

impl Neighbourhood {
    pub fn new(values: &[Rational], radius: &Rational, bits: u32) -> Self {
        let centre = values.iter().map(|value| Precise::from_rational(value, bits)).collect();
        Self { centre, radius: Precise::from_rational(radius, bits) }
    }

    /// Proves a solution of `system` by Newton's method from the centre, at whatever distance.
    pub fn solve(&self, system: &mut impl System<Precise>, layout: Layout) -> Option<Solution> {
        let mirror = self.centre.iter().rev();
        let start: Vec<Precise> = match layout {
            Layout::General => self.centre.clone(),
            Layout::Palindrome(stages) => {
                let means = self.centre.iter().zip(mirror).map(|(a, b)| (a + b).scale(0.5));
                means.take(stages.div_ceil(2)).collect()
            }
        };
        let unknowns = enclose_zero(system, &start, |_| true, NEWTON_STEPS)?.tight;
        let distance = distance(&all_stages(layout, &unknowns), &self.centre);
        distance.is_known().then_some(Solution { unknowns, distance })
    }

    pub fn holds(&self, solution: &Solution) -> bool {
        solution.distance.hi() <= self.radius.lo()
    }

    /// Whether the box may hold a palindrome.
    pub fn meets_palindromes(&self) -> bool {
        let reversed: Vec<Precise> = self.centre.iter().rev().cloned().collect();
        distance(&self.centre, &reversed).scale(0.5).lo() <= self.radius.hi()
    }

    /// The first function of `system` that is proved to have no zero in the box, and its range there.
    pub fn refute(&self, system: &mut impl System<Precise>) -> Option<(usize, Precise)> {
        let reach = self.radius.mirrored();
        let sides: Vec<Precise> = self.centre.iter().map(|x| x + &reach).collect();
        let first = |ranges: Vec<Precise>| {
            ranges.into_iter().enumerate().find(|(_, range)| !range.may_be_zero())
        };
        first(system.values(&sides)?).or_else(|| {
            // The mean value form is much narrower where terms cancel.
            let changes = system.linearize(&sides)?.1.times_vector(&vec![reach; sides.len()]);
            let values = system.values(&self.centre)?;
            first(values.iter().zip(&changes).map(|(value, change)| value + change).collect())
        })
    }
}

/// How far typed digits agree with an exact solution.
pub struct Agreement {
    /// The significant digits of the longest number.
    pub typed: usize,
    /// About how many significant digits are right in every number that has that many.
    pub right: usize,
    /// Whether a number is off by much more than its last place.
    pub is_misleading: bool,
}

/// `None` if all the numbers are fractions.
pub fn agreement(numbers: &[Number], exact: &[Precise]) -> Option<Agreement> {
    let typed = numbers.iter().filter_map(|number| Some(number.digits?.significant)).max()?;
    let mut agreement = Agreement { typed, right: typed, is_misleading: false };
    for (number, exact) in numbers.iter().zip(exact) {
        let Some(digits) = number.digits else { continue };
        let error =
            (exact - &Precise::from_rational(&number.value, exact.bits())).apply(Function::Abs);
        let units = Float::with_val(53, error.lo() / power_of_ten(digits.last_place));
        agreement.is_misleading |= units > UNITS_ALLOWED;
        if units > 1 {
            let wrong = units.log10().to_f64().ceil() as usize;
            agreement.right = agreement.right.min(digits.significant.saturating_sub(wrong));
        }
    }
    Some(agreement)
}

//! Whether an exact solution lies near typed numbers.

use super::conditions::Layout;
use super::equations::all_stages;
use crate::numeric::{Binary, Function, Precise, Real, Rigorous};
use crate::proof::existence::{System, enclose_zero};
use rug::{Float, Rational};

/// Enough for a rough start, and then to double the digits up to the most that are allowed.
pub const NEWTON_STEPS: usize = 40;

pub fn exactly(x: &[f64], bits: u32) -> Vec<Precise> {
    x.iter().map(|&x| Precise::exactly(&Float::with_val(bits, x))).collect()
}

/// The greatest difference between the two points in any coordinate.
pub fn distance(a: &[Precise], b: &[Precise]) -> Precise {
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).apply(Function::Abs));
    gaps.fold(Precise::point(0.0), |greatest, gap| greatest.combine(Binary::Max, gap))
}

/// The box of all points within a radius of some numbers.
pub struct Neighbourhood {
    pub centre: Vec<Precise>,
    pub radius: Precise,
}

/// A proved solution, and how far it is from the typed numbers.
#[derive(Debug, Clone)]
pub struct NearbySolution {
    pub unknowns: Vec<Precise>,
    pub distance: Precise,
}

impl Neighbourhood {
    pub fn new(values: &[Rational], radius: &Rational, bits: u32) -> Self {
        let centre = values.iter().map(|value| Precise::rational(value, bits)).collect();
        Self { centre, radius: Precise::rational(radius, bits) }
    }

    /// Proves a solution of `system` by Newton's method from the centre, at whatever distance.
    pub fn solve(
        &self,
        system: &mut impl System<Precise>,
        layout: Layout,
    ) -> Option<NearbySolution> {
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
        distance.is_bounded().then_some(NearbySolution { unknowns, distance })
    }

    pub fn holds(&self, solution: &NearbySolution) -> bool {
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

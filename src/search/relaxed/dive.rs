//! A good point, from narrowing one variable at a time toward the program's solution.

use super::blame::blame;
use super::fractions::is_fraction;
use super::rounds::{Relaxer, Targets};
use super::scout::Scout;
use crate::numeric::{Enclosure, Iv, Real};
use crate::proof::minimum::lifted::Ranges;
use crate::runtime::deadline;

/// A dive may take a second choice this often, after the first has failed.
const MOST_RETREATS: usize = 4;
/// The second choice for a continuous variable is this share of its width to each side of its value.
const WINDOW: f64 = 0.15;

/// Dives take turns at which way to round.
pub struct Dive<'g> {
    pub turn: u32,
    /// A good point, or nothing.
    pub guide: &'g [f64],
    /// A solution above this is of no use.
    pub goal: f64,
}

impl Dive<'_> {
    /// Goes on from the program's solution on `sides`. Returns whether it ends at one that is whole and of use.
    pub fn run(&self, relaxer: &mut Relaxer<'_>, scout: &mut Scout<'_>, sides: &[Iv]) -> bool {
        let (mut sides, mut retreats) = (sides.to_vec(), 0);
        let mut ranges = relaxer.whole.clone();

        for _ in 0..2 * sides.len() {
            let fraction = self.rounding(&relaxer.program.point, &relaxer.program.task.integer);
            let Some((variable, choices)) = fraction.or_else(|| fixing(relaxer, &ranges, &sides))
            else {
                return true;
            };
            let (start, value, point) =
                (relaxer.program.start(), relaxer.program.value(), relaxer.program.point.clone());
            let targets = Targets { lower: value, goal: self.goal, limit: self.goal };
            let survives = |&choice: &Iv| {
                scout
                    .bound(relaxer, &sides, Some((variable, choice)), Some(&start), targets)
                    .is_finite()
            };
            match choices.iter().position(survives) {
                Some(place) if retreats + place <= MOST_RETREATS && !deadline::has_passed() => {
                    retreats += place
                }
                _ => {
                    relaxer.program.point = point;
                    return fraction.is_none();
                }
            }
            sides.clone_from(&scout.case.sides);
            ranges.clone_from(&scout.work.ranges);
        }
        false
    }

    /// The fraction that is nearest to where it is to go, and its two sides in the order to try.
    fn rounding(&self, point: &[f64], integer: &[bool]) -> Option<(usize, [Iv; 2])> {
        let goes_up = |i: usize| match (self.turn % 3, self.guide.get(i)) {
            (0, _) => true,
            (1, Some(&good)) => good > point[i],
            _ => point[i].round() > point[i],
        };
        let distance = |i: usize| {
            (point[i] - if goes_up(i) { point[i].ceil() } else { point[i].floor() }).abs()
        };
        let fractions = (0..integer.len()).filter(|&i| integer[i] && is_fraction(point[i]));
        let variable = fractions.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
        let (down, up) =
            (Iv::at_most(point[variable].floor()), Iv::at_least(point[variable].ceil()));
        Some((variable, if goes_up(variable) { [up, down] } else { [down, up] }))
    }
}

/// The variable that is most to blame, at its value or near it. Once one factor of each product is fixed, the
/// program is exact.
fn fixing(relaxer: &Relaxer<'_>, ranges: &Ranges<Iv>, sides: &[Iv]) -> Option<(usize, [Iv; 2])> {
    let shares = blame(relaxer, ranges);
    let blamed = (0..sides.len()).filter(|&i| shares[i] > 0.0 && sides[i].width() > 0.0);
    let variable = blamed.max_by(|&a, &b| shares[a].total_cmp(&shares[b]))?;
    let (side, x) = (sides[variable], relaxer.program.point[variable]);
    let x = Iv::point(
        if relaxer.program.task.integer[variable] { x.round() } else { x }
            .clamp(side.lo(), side.hi()),
    );
    Some((variable, [x, x + Iv::symmetric(WINDOW * side.width().min(10.0 * (1.0 + x.mag())))]))
}

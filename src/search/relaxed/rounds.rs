//! Solves a box's program, and adds the cuts that its solution breaks, in turn.

use super::program::{Program, RowName, Start};
use crate::numeric::{Enclosure, Iv, Real};
use crate::proof::minimum::Task;
use crate::proof::minimum::lifted::{Affine, Lifting, Ranges, Term};
use crate::proof::split_point;
use crate::search::linear::Ending;

const MOST_RAYS: usize = 2;
/// Breaking ties may cost this share of the gap.
const JITTER: f64 = 1e-4;
const MOST_STALLS: usize = 2;
const MOST_ROUNDS: usize = 30;
/// A round stalls if it closes less than this share of the gap.
const STALL: f64 = 0.05;

/// How a column's value in the solution differs from what its operands give.
#[derive(Debug, Clone, Copy, Default)]
pub struct Breach {
    /// Zero if the difference is on the side that gains nothing.
    pub size: f64,
    /// Whether more tangents would do away with it.
    pub is_curable: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Targets {
    /// What is known of the box already.
    pub lower: f64,
    /// The bound that settles it, and one that rejects it.
    pub goal: f64,
    pub limit: f64,
}

pub struct Relaxer<'a> {
    pub program: Program<'a>,
    /// For each column, whether too low a value can gain anything, and the same for too high a value.
    pulls: Vec<[bool; 2]>,
    /// The ranges on the whole domain.
    pub whole: Ranges<Iv>,
    pub breaches: Vec<Breach>,
}

impl<'a> Relaxer<'a> {
    pub fn new(task: &'a Task<Iv>, lifting: &'a Lifting<Iv>, whole: Ranges<Iv>) -> Self {
        Self {
            program: Program::new(task, lifting),
            pulls: pulls(task, lifting, &whole),
            whole,
            breaches: Vec::new(),
        }
    }

    /// Bounds the objective on the `ranges`.
    pub fn bound(
        &mut self,
        ranges: &Ranges<Iv>,
        start: Option<&Start>,
        Targets { lower, goal, limit }: Targets,
    ) -> Ending {
        self.program.load(ranges, start.unwrap_or(&Start::default()));
        if start.is_none() {
            self.add_first_cuts(ranges);
        }
        let objective = &self.program.lifting.rows[0];
        self.program.aim_at(objective);
        self.program.jitter(JITTER * (goal - lower));
        self.program.simplex.prepare();
        let mut ending = self.refine(ranges, goal, limit);
        for _ in 0..MOST_RAYS {
            if ending != Ending::Optimal || !self.program.drop_margins_of_ray(objective) {
                break;
            }
            self.program.simplex.prepare();
            ending = self.refine(ranges, goal, limit);
        }
        ending
    }

    /// The bound that a program has ended with. It is finite only if there is a solution.
    pub fn outcome(&self, ending: Ending) -> f64 {
        match ending {
            Ending::Infeasible | Ending::Costly => f64::INFINITY,
            Ending::Optimal if !self.program.simplex.is_far() => self.program.value(),
            _ => f64::NEG_INFINITY,
        }
    }

    /// What the breaches would add to the cost, to first order.
    pub fn doubt(&self) -> f64 {
        self.program
            .weights()
            .iter()
            .zip(&self.breaches)
            .map(|(weight, breach)| weight * breach.size)
            .sum()
    }

    fn refine(&mut self, ranges: &Ranges<Iv>, goal: f64, limit: f64) -> Ending {
        let (mut previous, mut stalls) = (f64::NEG_INFINITY, 0);
        for round in 1.. {
            let ending = self.program.solve(limit);
            if ending != Ending::Optimal {
                return ending;
            }
            let value = self.program.value();
            let gap = if goal < f64::MAX { goal - value } else { value.abs() };
            stalls = if value - previous < STALL * gap { stalls + 1 } else { 0 };
            previous = value;
            let is_last = round == MOST_ROUNDS || stalls >= MOST_STALLS || gap < 0.0;
            if self.separate(ranges, !is_last) == 0 {
                break;
            }
        }
        Ending::Optimal
    }

    pub fn add_first_cuts(&mut self, ranges: &Ranges<Iv>) {
        for (column, own) in
            self.program.lifting.columns.iter().enumerate().filter(|own| !own.1.is_bond)
        {
            let side = ranges.operands[column][0];
            for is_upper in [false, true]
                .into_iter()
                .filter(|&is_upper| self.pulls[column][usize::from(is_upper)])
            {
                let places = match own.term {
                    Term::Curve(..) => &[0.01, 0.5, 0.99].map(|share| split_point(side, share))[..],
                    _ => &[0.0],
                };
                for &at in places {
                    self.program.add_cut(RowName::cut(column, is_upper, false, at), ranges, false);
                }
                self.program.add_cut(RowName::cut(column, is_upper, true, 0.0), ranges, false);
            }
        }
    }

    /// Finds the breaches of the latest solution. If it `may_cut`, it adds cuts and returns how many.
    pub fn separate(&mut self, ranges: &Ranges<Iv>, may_cut: bool) -> usize {
        let program = &mut self.program;
        let mut added = 0;
        self.breaches.clear();
        self.breaches.resize(program.point.len(), Breach::default());
        for (column, own) in
            program.lifting.columns.iter().enumerate().skip(program.task.bounds.len())
        {
            let sides = ranges.operands[column];
            let operand = |k: usize| {
                program.value_of(&own.operands[k].0).max(sides[k].lo()).min(sides[k].hi())
            };
            let (value, at) = match own.term {
                Term::Product => (operand(0) * operand(1), 0.0),
                Term::Curve(curve, _) => (curve.value(operand(0)), operand(0)),
                Term::Perspective(curve) => {
                    let at = operand(0) / operand(1).max(1e-30);
                    (operand(1) * curve.value(at), at.min(1e30))
                }
                Term::Extreme(function) => (operand(0).combine(function, operand(1)), 0.0),
                _ => continue,
            };
            let excess = program.value_of(&own.value) - value;
            let is_upper = excess > 0.0;
            if excess.is_nan() {
                continue;
            }
            if excess.abs() <= 1e-10 * program.frames[column].unit + 1e-15 * value.abs()
                || !self.pulls[column][usize::from(is_upper)]
            {
                continue;
            }
            let (side, bend) = match own.term {
                Term::Curve(curve, _) => (sides[0], curve.bend(sides[0], ranges.columns[column])),
                Term::Perspective(curve) => {
                    let side = curve.domain_in(sides[0] / sides[1]);
                    (side, curve.bend(side, curve.value(side)))
                }
                _ => (sides[0], Iv::entire()),
            };
            let bend = bend.scale(-excess.signum());
            let (is_convex, is_concave) = (bend.lo() >= 0.0, bend.hi() <= 0.0);
            if !own.is_bond {
                self.breaches[column] =
                    Breach { size: excess.abs().min(1e100), is_curable: is_convex };
            }
            if may_cut {
                let mut add = |is_second, at| {
                    program.add_cut(RowName::cut(column, is_upper, is_second, at), ranges, true)
                };
                let at = rounded_within(at, side, if is_convex { 24 } else { 8 });
                // At the end of its domain a curve may have no tangent.
                let is_at_end = is_convex && (at <= side.lo() || at >= side.hi());
                let inside = || at + 0.01 * (split_point(side, 0.5) - at);
                added += usize::from(
                    !is_concave && (add(false, at) || (is_at_end && add(false, inside()))),
                );
                added += usize::from(!is_convex && add(true, 0.0));
            }
        }
        added
    }
}

/// A number near `at` with about this many more binary digits than it takes to be within the `side`.
pub fn rounded_within(at: f64, side: Iv, bits: i32) -> f64 {
    let unit = (side.width().min(at.abs()).log2().floor() - f64::from(bits)).exp2();
    if unit.is_normal() { (at / unit).round() * unit } else { at }
}

/// Follows each row down through the terms that are monotone on the whole domain.
fn pulls(task: &Task<Iv>, lifting: &Lifting<Iv>, whole: &Ranges<Iv>) -> Vec<[bool; 2]> {
    let mut pulls: Vec<[bool; 2]> =
        lifting.columns.iter().map(|column| [column.is_bond; 2]).collect();
    let pull =
        |pulls: &mut [[bool; 2]], function: &Affine<Iv>, factor: Iv, [down, up]: [bool; 2]| {
            for &(column, weight) in &function.terms {
                let slope = weight * factor;
                let (rises, falls) =
                    (slope.hi() > 0.0 || slope.is_empty(), slope.lo() < 0.0 || slope.is_empty());
                pulls[column][0] |= (down && rises) || (up && falls);
                pulls[column][1] |= (up && rises) || (down && falls);
            }
        };
    for (row, function) in lifting.rows.iter().enumerate() {
        let has_lower_limit = row > 0 && task.limits[row - 1].outer.lo().is_finite();
        pull(&mut pulls, function, Iv::point(1.0), [true, has_lower_limit]);
    }
    for (column, own) in lifting.columns.iter().enumerate().rev() {
        let ([a, b], sides) = (whole.operands[column], pulls[column]);
        let slopes = match own.term {
            Term::Product => [b, a],
            Term::Curve(curve, _) if curve.bend(a, whole.columns[column]) != Iv::entire() => {
                [curve.slope(a, whole.columns[column]); 2]
            }
            Term::Extreme(_) => [Iv::point(1.0); 2],
            _ => [Iv::entire(); 2],
        };
        own.operands
            .iter()
            .zip(slopes)
            .filter(|_| !own.is_bond)
            .for_each(|(operand, slope)| pull(&mut pulls, &operand.0, slope, sides));
    }
    pulls
}

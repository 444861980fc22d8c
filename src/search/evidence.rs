//! Guesses why a search is undecided, from its worst box and its best point.

use super::diagnosis::{Cause, Diagnosis, place};
use crate::numeric::{Enclosure, Iv, Precise, Real, Regularity, Rigorous};
use crate::problem::{Op, Slot, Tape};
use crate::proof::minimum::{Limit, Task};
use crate::proof::{Cell, Witness};

/// A variable without a bound has run away once it is this large.
const FAR: f64 = 1e15;
/// A gap of up to this many times the rounding at one point is rounding's fault.
const ROUNDING_FACTOR: f64 = 1e3;
/// Each probe evaluates the whole objective, so only so many variables are tried.
const MOST_PROBED: usize = 100;
/// Interval constants are to blame if they make this share of the gap at one point.
const SHARE_OF_GAP: f64 = 0.1;
/// At this precision, what is left of a value's width comes from interval constants.
pub const BITS: u32 = 512;
/// A value is lost to underflow if it is below the first of these while no variable is below the second.
const VANISHING: [f64; 2] = [1e-150, 1e-20];

/// The part of a problem that has the widest gap, as the search left it.
pub struct Evidence<'a> {
    pub task: &'a Task<Iv>,
    /// The same tape with [`BITS`] bits.
    pub precise: Tape<Precise>,
    pub names: Vec<&'a str>,
    pub has_interval_constant: bool,
    pub maximize: bool,
    /// The box with the least bound.
    pub worst: &'a Cell,
    pub witness: Option<&'a Witness>,
}

impl Evidence<'_> {
    pub fn diagnose(&self) -> Diagnosis {
        let tape = &self.task.tape;
        let mut values = Vec::new();
        tape.evaluate(&self.worst.sides, &mut values);
        let regularity = |slot: usize| tape.ops[slot].regularity(&values, values[slot]);
        let first_at_most = |level| (0..values.len()).find(|&slot| regularity(slot) <= level);
        let has_no_bound = self.worst.lower == f64::NEG_INFINITY;

        if let Some(diagnosis) = self.unbounded_objective().filter(|_| has_no_bound) {
            return diagnosis;
        }
        if self.has_interval_constant && self.are_constants_to_blame(&values) {
            let text = "an interval constant leaves the optimum uncertain by more than the \
                        tolerance: narrow it, ask for a larger tolerance, or make it a variable";
            return Diagnosis::new(Cause::IntervalConstant, text.to_owned());
        }
        if let Some(variable) = (0..self.names.len()).find(|&i| self.has_run_away(i)) {
            let name = self.names[variable];
            let text = format!(
                "the variable `{name}` is unbounded, and the boxes far out along it cannot be ruled \
                 out: give it bounds, however wide"
            );
            return Diagnosis::new(Cause::UnboundedVariable, text);
        }
        // An overflow makes what follows look like a pole, and a pole looks like an overflow.
        let pole = first_at_most(Regularity::Unknown);
        let overflow = values.iter().position(|value| value.mag() == f64::INFINITY);
        if let Some(slot) = pole.into_iter().chain(overflow).min() {
            let divides = matches!(tape.ops[slot], Op::Div(..) | Op::Power(_, ..0));
            return if pole == Some(slot) || divides {
                self.pole(slot)
            } else {
                self.overflow(slot)
            };
        }
        if let Some(slot) = first_at_most(Regularity::Defined) {
            return self.jump(slot);
        }
        // No rounding is left at this precision.
        let straddles_a_jump = |op: &Op<Precise>| match op {
            Op::Constant(value) | Op::Sum(value, _) => value.width() > f64::EPSILON,
            _ => false,
        };
        if !self.has_interval_constant && self.precise.ops.iter().any(straddles_a_jump) {
            let text = "a constant is on a jump of a function, and rounding hides on which side: write its value instead";
            return Diagnosis::new(Cause::Jump, text.to_owned());
        }
        self.no_feasible_point().unwrap_or_else(Diagnosis::rounding)
    }

    fn overflow(&self, slot: usize) -> Diagnosis {
        let text = format!(
            "a value overflows double precision near {}: scale the problem, or narrow the bounds",
            self.place_of(slot)
        );
        Diagnosis::new(Cause::Overflow, text)
    }

    fn pole(&self, slot: usize) -> Diagnosis {
        if self.is_constant(slot) {
            let text = "a constant is at or near a pole, or the edge of a function's domain, and is \
                        not proved to be defined: write its value instead";
            return Diagnosis::new(Cause::Pole, text.to_owned());
        }
        let [tiny, ordinary] = VANISHING;
        let variables = self.task.tape.variables_of(slot as Slot);
        let has_vanished = |value: &Precise| {
            (value.is_positive() || value.is_negative()) && value.to_interval().mag() < tiny
        };
        if variables.iter().all(|&i| self.worst.sides[i].mig() > ordinary)
            && self.precise_at(&self.worst.sides)[..slot].iter().any(has_vanished)
        {
            let text = format!(
                "a value underflows double precision near {}: scale the problem, or narrow the bounds",
                self.place_of(slot)
            );
            return Diagnosis::new(Cause::Overflow, text);
        }
        Diagnosis::pole(&self.place_of(slot))
    }

    fn jump(&self, slot: usize) -> Diagnosis {
        let text = format!(
            "a function jumps near {}, and rounding hides on which side a point is: solve each \
             side of the jump by itself",
            self.place_of(slot)
        );
        Diagnosis::new(Cause::Jump, text)
    }

    fn is_constant(&self, slot: usize) -> bool {
        self.task.tape.variables_of(slot as Slot).is_empty()
    }

    /// The slots at the middle of a box, with next to no rounding.
    fn precise_at(&self, sides: &[Iv]) -> Vec<Precise> {
        let middle = |side: &Iv| Precise::from_interval(Iv::point(side.mid()), BITS);
        let mut values = Vec::new();
        self.precise.evaluate(&sides.iter().map(middle).collect::<Vec<_>>(), &mut values);
        values
    }

    /// Whether interval constants blur the objective by much of the gap, or blur a constraint that
    /// may be active. `values` are on the worst box.
    fn are_constants_to_blame(&self, values: &[Iv]) -> bool {
        let is_endless = |op: &Op<Iv>| match op {
            Op::Constant(value) | Op::Sum(value, _) => !value.is_bounded(),
            _ => false,
        };
        if self.task.tape.ops.iter().any(is_endless) {
            return true;
        }
        let at_worst = self.precise_at(&self.worst.sides);
        let blur = |slot: usize| {
            let value = at_worst[slot].clone();
            if value.is_bounded() { value.width() } else { 0.0 }
        };
        let upper = self.witness.map_or(f64::INFINITY, |witness| witness.upper);
        let is_blurred = |(slot, limit): (usize, &Limit<Iv>)| {
            !values[slot].within(limit.inner) && blur(slot) > SHARE_OF_GAP * values[slot].width()
        };
        blur(self.task.tape.roots[0] as usize) > SHARE_OF_GAP * (upper - self.worst.lower)
            || self.task.constraints().any(is_blurred)
    }

    fn has_run_away(&self, variable: usize) -> bool {
        let (side, bounds) = (self.worst.sides[variable], self.task.bounds[variable]);
        (bounds.lower.is_none() && side.lo() < -FAR) || (bounds.upper.is_none() && side.hi() > FAR)
    }

    /// Where the worst box is, in the variables that `slot` depends on.
    fn place_of(&self, slot: usize) -> String {
        let variables = self.task.tape.variables_of(slot as Slot);
        place(variables.iter().map(|&i| (self.names[i], self.worst.sides[i])))
    }

    fn objective_at(&self, point: &[f64]) -> Iv {
        let sides: Vec<Iv> = point.iter().map(|&x| Iv::point(x)).collect();
        let mut values = Vec::new();
        self.task.tape.evaluate(&sides, &mut values);
        self.task.objective(&values)
    }

    /// Whether the objective falls toward the best point without levelling off. Each probe is
    /// twice as many orders of magnitude nearer, so even `ln(ln(x))` keeps its pace.
    fn unbounded_objective(&self) -> Option<Diagnosis> {
        let witness = self.witness?;
        let best: Vec<f64> = witness.sides.iter().map(|side| side.mid()).collect();
        let keeps_falling = |probe: &dyn Fn(i32) -> Vec<f64>| {
            let [far, middle, near] = [1, 2, 4].map(|step| self.objective_at(&probe(step)));
            let (first, second) = (far - middle, middle - near);
            first.lo() > 0.0 && second.lo() > 0.9 * first.hi() && near.hi() >= witness.upper
        };
        let outward = |step: i32| {
            let drawn_in = |&x: &f64| {
                if x.abs() > FAR { x.abs().powf(f64::from(step) / 8.0).copysign(x) } else { x }
            };
            best.iter().map(drawn_in).collect()
        };
        let falls_to_a_pole = |i: usize| {
            [-1.0, 1.0].into_iter().any(|sign| {
                keeps_falling(&|step| {
                    let mut point = best.clone();
                    point[i] += sign * 1e-3f64.powi(step) * best[i].abs().max(1.0);
                    point
                })
            })
        };
        let (side, value) =
            if self.maximize { ("above", -witness.upper) } else { ("below", witness.upper) };
        let head = format!("the objective seems unbounded {side}: it reaches {value:.3e}");
        // An exponential overflows long before its variable is large.
        let falls_to_overflow = |i: usize| {
            witness.upper < -1e300
                && keeps_falling(&|step| {
                    let mut point = best.clone();
                    point[i] *= f64::from(step) / 8.0;
                    point
                })
        };
        let runs_away = |&i: &usize| {
            let bounds = self.task.bounds[i];
            let is_free =
                if best[i] > 0.0 { bounds.upper.is_none() } else { bounds.lower.is_none() };
            is_free && ((best[i].abs() > FAR && keeps_falling(&outward)) || falls_to_overflow(i))
        };
        let probed = || 0..best.len().min(MOST_PROBED);
        let text = match probed().find(runs_away) {
            Some(i) => {
                format!(
                    "{head} as `{}` grows in size. Give that variable bounds, or check the signs",
                    self.names[i]
                )
            }
            _ if probed().any(falls_to_a_pole) => format!(
                "{head} at a pole near {}. Move the bounds or add a constraint to leave that point out",
                place(self.names.iter().copied().zip(witness.sides.iter().copied()))
            ),
            _ => return None,
        };
        Some(Diagnosis::new(Cause::UnboundedObjective, text))
    }

    fn no_feasible_point(&self) -> Option<Diagnosis> {
        let centre: Vec<f64> = self.worst.sides.iter().map(|side| side.mid()).collect();
        let at_centre = self.objective_at(&centre);
        let rounding = at_centre.width().max(f64::EPSILON * at_centre.mag());
        let upper = self.witness.map_or(f64::INFINITY, |witness| witness.upper);
        if self.task.limits.is_empty() || upper - self.worst.lower <= ROUNDING_FACTOR * rounding {
            return None;
        }
        let advice = if self.task.limits.iter().any(|limit| limit.is_equality()) {
            "remove any equality that follows from the others, or use --relax-equalities 1e-8"
        } else {
            "the constraints may leave no room there. State an equality as one, or loosen them a little"
        };
        let place = place(self.names.iter().copied().zip(self.worst.sides.iter().copied()));
        let text = format!("no feasible point could be proved near {place}: {advice}");
        Some(Diagnosis::new(Cause::NoFeasiblePoint, text))
    }
}

//! The conditions that a table meets, and those of the next few grades, as functions of all its entries.

use super::Targets;
use crate::integrators::accuracy::exponent;
use crate::integrators::survey::Survey;
use crate::numeric::circuit::Circuit;
use crate::numeric::{Number, Precise, Rigorous};
use crate::proof::method::definition::Definition;
use crate::proof::method::goal::Goal;
use crate::proof::method::subject::Subject;
use crate::proof::method::table::Family;
use crate::proof::order::OrderConditions;
use std::cell::OnceCell;

/// Rounding explains an offset of up to 2 to this power of units in the last place.
pub const ROUNDING: f64 = 5.0;
/// Of a grade with more conditions, an even sample is taken.
const MOST_CONDITIONS: usize = 120;
/// Grades are followed this far past the first that fails, and at least up to the second number.
const GRADES_AHEAD: usize = 3;
const LEAST_TOP_GRADE: usize = 8;
/// With no order to aim at, one that fails only above this grade is taken to be right.
const MOST_DOUBTED_GRADE: usize = 8;

/// Some conditions of one grade.
pub struct Rung {
    pub circuit: Circuit,
    /// At the typed numbers.
    pub residuals: Vec<Precise>,
    pub gradients: Vec<Vec<f64>>,
    /// The length of each gradient, or 1 in place of 0.
    pub slopes: Vec<f64>,
}

impl Rung {
    fn new(circuit: Circuit, filled: &Subject) -> Self {
        let x: Vec<f64> = filled.method.values.iter().map(|value| value.to_f64()).collect();
        let gradients = circuit.jacobian(&x).1;
        let slope = |row: &Vec<f64>| {
            Some(row.iter().map(|x| x * x).sum::<f64>().sqrt())
                .filter(|&size| size > 1e-13)
                .unwrap_or(1.0)
        };
        Self {
            residuals: circuit.values(&filled.given()),
            slopes: gradients.iter().map(slope).collect(),
            gradients,
            circuit,
        }
    }

    /// The logarithm to base 2 of how far the numbers must move for each condition.
    pub fn offsets(&self) -> impl Iterator<Item = f64> {
        let offset = |(residual, slope): (&Precise, &f64)| {
            exponent(&Precise::exactly(&residual.mid())) - slope.log2()
        };
        self.residuals.iter().zip(&self.slopes).map(offset)
    }
}

/// The grades of one row of weights, or the sums of the rows.
pub struct Ladder<'a> {
    make: Box<dyn Fn(usize) -> Option<Circuit> + 'a>,
    filled: &'a Subject,
    rungs: Vec<OnceCell<Option<Rung>>>,
    /// How many grades the typed numbers meet, and how many they should.
    pub met: usize,
    pub target: Option<usize>,
}

impl Ladder<'_> {
    pub fn rung(&self, grade: usize) -> Option<&Rung> {
        let cell = self.rungs.get(grade - 1)?;
        cell.get_or_init(|| Some(Rung::new((self.make)(grade)?, self.filled))).as_ref()
    }

    /// How many conditions fail in so many grades after those that are met.
    pub fn failing(&self, grades: usize, rounding: f64) -> usize {
        let rungs = (self.met + 1..=self.met + grades).filter_map(|grade| self.rung(grade));
        rungs.flat_map(Rung::offsets).filter(|&offset| offset > rounding).count()
    }
}

pub struct Ladders<'a> {
    pub filled: &'a Subject,
    pub all: Vec<Ladder<'a>>,
    /// The logarithm to base 2 of the offset that rounding explains.
    pub rounding: f64,
}

impl<'a> Ladders<'a> {
    /// `filled` has the entries of `typed`, and then zeros.
    pub fn new(
        (typed, filled): (&Subject, &'a Subject),
        unit: f64,
        goal_to: &'a dyn Fn(usize) -> Goal,
        targets: &Targets,
    ) -> Self {
        let (method, rounding) = (&filled.method, unit + ROUNDING);
        let mut all = Vec::new();
        if method.family == Family::RungeKutta && method.has_nodes() {
            let circuit = Circuit::of(method.values.len(), |x| {
                let tableau = method.tableau(x);
                let sums = tableau.apply(&vec![x[0].constant(1.0); method.stages()], false);
                sums.into_iter().zip(tableau.nodes).map(|(sum, node)| sum - node).collect()
            });
            let rung = Rung::new(circuit, filled);
            let met = usize::from(rung.offsets().all(|offset| offset <= rounding));
            all.push(Ladder {
                make: Box::new(|_| None),
                filled,
                rungs: vec![Some(rung).into()],
                met,
                target: Some(1),
            });
        }
        for (goal_to, target) in [(goal_to, targets.main), (&Goal::Embedded, targets.embedded)] {
            if !goal_to(1).fits(method) {
                continue;
            }
            let mut survey = Survey::new(typed, goal_to);
            let top = target.unwrap_or(MOST_DOUBTED_GRADE);
            let met = (1..=top)
                .take_while(|&grade| {
                    survey.grade(grade).is_some_and(|own| own.offset() <= rounding)
                })
                .count();
            let make = move |grade: usize| {
                let definition = Definition::new(method, &goal_to(grade), grade)?.sufficient();
                let stride = definition.count().div_ceil(MOST_CONDITIONS);
                let sample = definition.only(|place| place % stride == 0);
                Some(Circuit::of(method.values.len(), |x| sample.values(x)))
            };
            let rungs =
                (0..(met + GRADES_AHEAD).max(LEAST_TOP_GRADE).min(top.max(LEAST_TOP_GRADE + 2)))
                    .map(|_| OnceCell::new())
                    .collect();
            all.push(Ladder { make: Box::new(make), filled, rungs, met, target });
        }
        Self { filled, all, rounding }
    }

    /// The places of the ladders to mend, in turn: those that fall short, and then those that may.
    pub fn troubles(&self) -> Vec<usize> {
        let places = || 0..self.all.len();
        let short = places().filter(|&place| self.all[place].target > Some(self.all[place].met));
        let doubted = places().filter(|&place| {
            self.all[place].target.is_none() && self.all[place].met < MOST_DOUBTED_GRADE
        });
        short.chain(doubted).collect()
    }
}

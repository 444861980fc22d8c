//! How nearly the given numbers meet the conditions of each grade. That decides what is worth proving.

use super::accuracy::exponent;
use crate::numeric::{Dual, Precise};
use crate::proof::method::definition::Definition;
use crate::proof::method::finding::{Evidence, Fact, Finding};
use crate::proof::method::goal::Goal;
use crate::proof::method::subject::{Subject, greatest};
use crate::proof::order::OrderConditions;
use crate::runtime::deadline;
use rand::{RngExt, SeedableRng};

/// A condition's slope is estimated along so many random directions. With fewer, one of thousands would
/// seem flat.
const DIRECTIONS: usize = 4;
/// A simple condition is named if it fails by so many powers of two more than the radius allows.
const CLEAR_FAILURE: f64 = 7.0;
const MOST_TRIED: usize = 4;

pub struct Grade {
    pub residuals: Vec<Precise>,
    /// For each condition, the logarithm to base 2 of how far the numbers must move to meet it.
    pub offsets: Vec<f64>,
}

impl Grade {
    pub fn new(subject: &Subject, definition: &Definition<'_>) -> Self {
        let residuals = definition.values(&subject.given());
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut slopes = vec![0.0f64; residuals.len()];
        for _ in 0..DIRECTIONS {
            let moving = |value: &rug::Rational| Dual {
                value: value.to_f64(),
                slope: random.random_range(-1.0..1.0),
            };
            let changes =
                definition.values(&subject.method.values.iter().map(moving).collect::<Vec<_>>());
            slopes
                .iter_mut()
                .zip(changes)
                .for_each(|(slope, change)| *slope = slope.max(change.slope.abs()));
        }
        let offset = |(residual, slope): (&Precise, f64)| match residual.may_be_zero() {
            true => f64::NEG_INFINITY,
            // No number needs to move by more than its size.
            false => (exponent(residual) - slope.log2()).min(0.0),
        };
        Self { offsets: residuals.iter().zip(slopes).map(offset).collect(), residuals }
    }

    pub fn offset(&self) -> f64 {
        self.offsets.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }
}

/// The grades of one kind of order, as far as they have been needed.
pub struct Survey<'a> {
    pub subject: &'a Subject,
    /// The goal that ends at a grade.
    goal_to: Box<dyn Fn(usize) -> Goal + 'a>,
    grades: Vec<Grade>,
}

impl<'a> Survey<'a> {
    pub fn new(subject: &'a Subject, goal_to: impl Fn(usize) -> Goal + 'a) -> Self {
        Self { subject, goal_to: Box::new(goal_to), grades: Vec::new() }
    }

    pub fn goal(&self, grade: usize) -> Goal {
        (self.goal_to)(grade)
    }

    /// `None` if the conditions are too many, or the time is up.
    pub fn grade(&mut self, grade: usize) -> Option<&Grade> {
        while self.grades.len() < grade {
            let next = self.grades.len() + 1;
            let goal = Some(self.goal(next))
                .filter(|goal| goal.fits(&self.subject.method) && !deadline::has_passed())?;
            let definition = Definition::new(&self.subject.method, &goal, next)?;
            self.grades.push(Grade::new(self.subject, &definition));
        }
        self.grades.get(grade.checked_sub(1)?)
    }

    /// The greatest offset up to this grade, of those that are known.
    pub fn offset_to(&self, grade: usize) -> f64 {
        self.grades.iter().take(grade).map(Grade::offset).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn residual_to(&self, grade: usize) -> Option<Precise> {
        let grades = self.grades.get(..grade)?;
        Some(greatest(grades.iter().flat_map(|own| self.subject.moduli(&own.residuals))))
    }

    /// The last grade up to which no offset is above this one.
    pub fn reach(&mut self, offset: f64) -> usize {
        (1..)
            .take_while(|&grade| self.grade(grade).is_some_and(|own| own.offset() <= offset))
            .count()
    }

    /// Proves that a condition of this grade fails within the radius, which is a decimal.
    pub fn refute(&mut self, grade: usize, goal: &Goal, radius: &str) -> Option<(Finding, Fact)> {
        let (subject, size) = (self.subject, rug::Float::parse(radius).ok()?);
        let size = rug::Float::with_val(53, size).log2().to_f64();
        let offsets = &self.grade(grade)?.offsets;
        let mut worst: Vec<usize> =
            (0..offsets.len()).filter(|&index| offsets[index] > size - 1.0).collect();
        let simplest = worst.iter().copied().find(|&index| offsets[index] > size + CLEAR_FAILURE);
        worst.sort_by(|&a, &b| offsets[b].total_cmp(&offsets[a]));
        simplest.into_iter().chain(worst.into_iter().take(MOST_TRIED)).find_map(|index| {
            let by = Evidence::Refutation { radius: radius.to_owned(), grade, index };
            let finding = Finding { goal: goal.clone(), by };
            finding.prove(subject).map(|fact| (finding, fact))
        })
    }
}

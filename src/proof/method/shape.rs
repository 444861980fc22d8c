//! An exact splitting or composition next to a given one.
//!
//! Where the coefficients have a symmetry, some conditions follow from the others, and Krawczyk's test fails
//! on all of them together. So the unknowns are chosen to have that symmetry exactly.

use super::definition::Definition;
use super::goal::Goal;
use super::subject::Subject;
use super::table::{Family, Method, Place};
use crate::numeric::circuit::Circuit;
use crate::numeric::{Number, Precise};
use crate::proof::existence::enclose_polynomial_zero;
use crate::proof::order::OrderConditions;
use crate::proof::order::conditions::Layout;
use crate::proof::order::equations::all_stages;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    /// The logarithm of a palindrome has only odd powers of the step size, so even grades need no conditions.
    pub is_palindrome: bool,
    /// The splitting is a composition of Strang steps, and has at least the order of that composition.
    pub is_strang: bool,
}

impl Shape {
    pub fn fits(self, method: &Method) -> bool {
        let operators = method.operators();
        let alternates = operators.windows(2).all(|pair| pair[0] != pair[1]);
        !method.family.is_tableau()
            && (!self.is_palindrome || operators.iter().eq(operators.iter().rev()))
            && (!self.is_strang || (alternates && operators.len() >= 3 && operators.len() % 2 == 1))
    }

    /// The steps or the flows whose conditions are solved, before any are mirrored.
    fn listed(self, method: &Method) -> usize {
        if self.is_strang { method.places.len() / 2 } else { method.places.len() }
    }

    /// Which value of the method each unknown is.
    pub fn unknowns(self, method: &Method) -> Vec<usize> {
        let (listed, parts) = (self.listed(method), 1 + usize::from(method.is_complex()));
        let count = if self.is_palindrome { listed.div_ceil(2) } else { listed };
        let places = (0..count).map(|k| if self.is_strang { 2 * k + 1 } else { k });
        places.flat_map(|place| place * parts..(place + 1) * parts).collect()
    }

    /// Those steps or flows, from the unknowns.
    fn list<R: Number>(self, method: &Method, unknowns: &[R]) -> Vec<R> {
        let numbers: Vec<&[R]> = unknowns.chunks(1 + usize::from(method.is_complex())).collect();
        let layout = if self.is_palindrome {
            Layout::Palindrome(self.listed(method))
        } else {
            Layout::General
        };
        all_stages(layout, &numbers).concat()
    }

    /// Every value of the method, from the unknowns.
    pub fn values<R: Number>(self, method: &Method, unknowns: &[R]) -> Vec<R> {
        let list = self.list(method, unknowns);
        if !self.is_strang {
            return list;
        }
        let parts = 1 + usize::from(method.is_complex());
        let zeros = vec![list[0].constant(0.0); parts];
        let padded = [&zeros[..], &list, &zeros].concat();
        let mut values = Vec::new();
        for (before, step) in padded.chunks(parts).zip(padded.chunks(parts).skip(1)) {
            values.extend(before.iter().zip(step).map(|(a, b)| a.plus(b).over(2)));
            values.extend_from_slice(step);
        }
        values.truncate(method.values.len());
        values
    }

    /// Whether the given numbers have it, to within their radius.
    pub fn is_near(self, subject: &Subject) -> bool {
        let (method, given) = (&subject.method, subject.given());
        let unknowns =
            || self.unknowns(method).iter().map(|&i| given[i].clone()).collect::<Vec<_>>();
        self.fits(method) && subject.near(self.values(method, &unknowns()), 0).is_some()
    }

    /// Those whose conditions do not follow from the shape.
    pub fn grades(self, goal: &Goal) -> impl Iterator<Item = usize> {
        (1..=goal.top_grade()).step_by(if self.is_palindrome { 2 } else { 1 })
    }

    /// Equations in the unknowns that imply the goal, by grade.
    pub fn equations(self, method: &Method, goal: &Goal) -> Option<Circuit> {
        self.fits(method).then_some(())?;
        let steps = Method {
            family: Family::Composition,
            places: (0..self.listed(method)).map(Place::Step).collect(),
            values: self.list(
                method,
                &self
                    .unknowns(method)
                    .iter()
                    .map(|&i| method.values[i].clone())
                    .collect::<Vec<_>>(),
            ),
            has_own_nodes: false,
        };
        let (listed, goal) =
            if self.is_strang { (&steps, &Goal::Order(goal.top_grade())) } else { (method, goal) };

        let mut conditions = Vec::new();
        let unknowns = self.unknowns(method).len();
        for grade in self.grades(goal) {
            conditions.push(Definition::new(listed, goal, grade)?.sufficient());
            (conditions.iter().map(Definition::count).sum::<usize>() <= unknowns).then_some(())?;
        }
        Some(Circuit::of(unknowns, |x| {
            let list = self.list(method, x);
            conditions.iter().flat_map(|of_grade| of_grade.values(&list)).collect()
        }))
    }

    /// Encloses a method of this shape that has the goal. `typed` encloses the given values.
    pub fn prove(
        self,
        method: &Method,
        goal: &Goal,
        typed: &[Precise],
        mobility: &[f64],
    ) -> Option<Vec<Precise>> {
        let (equations, places) = (self.equations(method, goal)?, self.unknowns(method));
        let start: Vec<Precise> = places.iter().map(|&i| typed[i].clone()).collect();
        let mobility: Vec<f64> = places.iter().map(|&i| mobility[i]).collect();
        Some(self.values(method, &enclose_polynomial_zero(&equations, &start, &mobility)?))
    }
}

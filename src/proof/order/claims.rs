//! All that a certification proves, one claim to a line. The run and the checker both collect
//! their claims here, so that they say the same.

use super::conditions::Layout;
use super::equations::size;
use super::global::Least;
use super::nearby::NearbySolution;
use super::statement::{Existence, Local, Statement};
use super::wording;
use crate::Problem;
use crate::numeric::{Enclosure, Precise, Real};

/// The best method is another if it is this many times further from the given numbers than the
/// solution that is proved next to them.
const ANOTHER_METHOD: f64 = 3.0;
/// A smaller difference of two sizes would not show in their printed norms.
const VISIBLE_EXCESS: f64 = 1e-11;

#[derive(Debug, Clone, Default)]
pub struct Claims {
    /// How the given method compares with the least.
    comparison: Option<String>,
    existence: String,
    next_order: Option<String>,
    local: Option<String>,
    global: Option<String>,
    bounds: Vec<String>,
}

impl Claims {
    /// `order` is `None` for a system.
    pub fn new(statement: &Statement, order: Option<usize>, existence: &Existence) -> Self {
        Self { existence: wording::existence(statement, order, existence), ..Self::default() }
    }

    pub fn add_next_order(&mut self, statement: &Statement, next: usize, existence: &Existence) {
        self.next_order = Some(wording::next_order(statement, next, existence));
    }

    pub fn add_local(
        &mut self,
        statement: &Statement,
        order: Option<usize>,
        layout: Layout,
        local: &Local,
    ) {
        self.local = Some(wording::local(statement, order, layout, local));
    }

    /// Returns whether the best method is the given one.
    pub fn add_global(
        &mut self,
        statement: &Statement,
        order: usize,
        given: &NearbySolution,
        least: &Least,
    ) -> bool {
        self.global = Some(wording::global(statement, order, least));
        let layout = Layout::Palindrome(statement.values.len());
        let distance = statement.distance_to(layout, &least.best);
        let excess = size(statement.norm, layout, &given.unknowns)
            - size(statement.norm, layout, &least.best);
        // Rounding the least method gives a neighbour of it that is a hair larger, and no other method.
        let is_another = distance.lo() > given.distance.clone().scale(ANOTHER_METHOD).hi();
        let is_larger = is_another && *excess.lo() > VISIBLE_EXCESS;
        let is_input = !is_larger && *distance.hi() <= statement.radius;
        if !is_input {
            self.comparison = Some(wording::comparison(statement, given, least, is_larger));
        }
        is_input
    }

    /// Says so, and returns warnings, if the solution or the local minimizer after it in `points` is
    /// not proved to be within the bounds.
    pub fn add_bounds(&mut self, system: &Problem, points: &[Vec<Precise>]) -> Vec<String> {
        let mut warnings = Vec::new();
        for (point, which) in points.iter().zip(["solution", "local minimizer"]) {
            let coordinates =
                || system.variables.iter().zip(point.iter().map(Precise::to_interval));
            let outside =
                coordinates().find(|(variable, x)| x.meet(variable.bounds.outer).is_empty());
            let doubtful = coordinates().find(|(variable, x)| {
                x.lo() < variable.bounds.inner.0 || x.hi() > variable.bounds.inner.1
            });
            if let Some((variable, _)) = outside.or(doubtful) {
                let verb = if outside.is_some() { "is" } else { "may be" };
                let remark = format!(
                    "the {which}, `{}` {verb} outside its bounds, which are not used",
                    variable.name
                );
                self.bounds.push(format!("In {remark}."));
                warnings.push(format!("in {remark}"));
            }
        }
        warnings
    }

    /// What a certificate states, and its checker compares. The other lines follow from these, and
    /// the checker proves them for itself.
    pub fn stated(&self) -> String {
        let sentences = [Some(&self.existence), self.local.as_ref(), self.global.as_ref()];
        sentences.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    pub fn lines(&self) -> String {
        let existence = Some(self.existence.clone());
        let lines = [&self.comparison, &existence, &self.next_order, &self.local, &self.global];
        lines
            .into_iter()
            .flatten()
            .chain(&self.bounds)
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join("\n")
    }
}

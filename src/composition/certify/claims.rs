//! All that a certification proves, one claim to a line. The run and the checker both collect
//! their claims here, so that they say the same.

use super::equations::size;
use super::global::Least;
use super::nearby::Solution;
use super::statement::{Existence, Local, Statement};
use super::wording;
use crate::Problem;
use crate::composition::conditions::Layout;
use crate::interval::{Enclosure, Precise};
use crate::verify::Rigorous;

#[derive(Debug, Clone, Default)]
pub struct Claims {
    /// How the given method compares with the least.
    comparison: Option<String>,
    existence: String,
    next_order: Option<String>,
    local: Option<String>,
    global: Option<String>,
    bounds: Option<String>,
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

    pub fn add_global(
        &mut self,
        statement: &Statement,
        order: usize,
        given: &Solution,
        least: &Least,
    ) {
        self.global = Some(wording::global(statement, order, least));
        let layout = Layout::Palindrome(statement.values.len());
        let is_input = *statement.distance_to(layout, &least.best).hi() <= statement.radius;
        if is_input {
            return;
        }
        // Every list that the typed digits may stand for must be larger, not only the one proved.
        let near = statement.neighbourhood();
        let sides: Vec<Precise> = near.centre.iter().map(|x| x + &near.radius.mirrored()).collect();
        let best_size = size(statement.norm, layout, &least.best);
        let is_larger = size(statement.norm, Layout::General, &sides).lo() > best_size.hi();
        self.comparison = Some(wording::comparison(statement, given, least, is_larger));
    }

    /// Says so, and returns a warning, if one of the `points` is not proved to be within the bounds.
    pub fn add_bounds<'a>(
        &mut self,
        system: &Problem,
        points: impl IntoIterator<Item = &'a Vec<Precise>>,
    ) -> Option<String> {
        let mut doubtful = None;
        for (variable, x) in points.into_iter().flat_map(|point| system.variables.iter().zip(point))
        {
            let x = x.to_interval();
            let (lower, upper) = variable.bounds.inner;
            if x.meet(variable.bounds.outer).is_empty() {
                doubtful = Some((&variable.name, "is"));
                break;
            } else if x.lo() < lower || x.hi() > upper {
                doubtful.get_or_insert((&variable.name, "may be"));
            }
        }
        let (name, verb) = doubtful?;
        let warning = format!("`{name}` {verb} outside its bounds, which are not used");
        self.bounds = Some(format!("The variable {warning}."));
        Some(warning)
    }

    /// What a certificate states, and its checker compares. The other lines follow from these, and
    /// the checker proves them for itself.
    pub fn stated(&self) -> String {
        let sentences = [Some(&self.existence), self.local.as_ref(), self.global.as_ref()];
        sentences.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    pub fn lines(&self) -> String {
        let existence = Some(self.existence.clone());
        let lines = [
            &self.comparison,
            &existence,
            &self.next_order,
            &self.local,
            &self.global,
            &self.bounds,
        ];
        lines.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join("\n")
    }
}

//! The search for splittings, and those that it finds.

use super::flow_system::FlowSystem;
use crate::continuation::{Discovery, Findings, Solution};
use crate::integrators::certify::Structure;
use crate::integrators::table::Sheet;
use crate::proof::method::goal::Goal;
use crate::proof::method::least::Splittings;
use crate::proof::method::table::{Family, Place};
use crate::{Error, Result};

const MOST_STAGES: usize = 50;
const MOST_ORDER: usize = 10;

/// Which real splittings to search. One of an even order is a palindrome of `2 stages + 1` flows, and one
/// of an odd order has `2 stages` flows.
///
/// ```
/// use taylorbound::{continuation::Discovery, integrator::SplittingSearch};
/// let findings = SplittingSearch::new(4, 4).discover(&Discovery::new())?;
/// assert!((findings.solutions[0].norm1 - 2.975057).abs() < 1e-6);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SplittingSearch {
    orders: Vec<usize>,
    stages: usize,
    structure: Structure,
    starts_with_b: bool,
}

/// A splitting that a search has found.
///
/// ```
/// use taylorbound::{continuation::Discovery, integrator::SplittingSearch};
/// let leapfrog = &SplittingSearch::new(2, 1).discover(&Discovery::new().digits(2))?.solutions[0];
/// assert!(leapfrog.to_sheet(&[]).to_file().ends_with("a 0.50\nb 1.0\na 0.50\n"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Splitting {
    /// Every flow's coefficient, in decimal and in the order of time.
    pub coefficients: Vec<String>,
    /// The sum of their absolute values.
    pub norm1: f64,
    /// Their Euclidean length.
    pub norm2: f64,
    /// The largest error of an order condition at the coefficients as printed.
    pub residual: f64,
    /// The 2-norm of the residuals of the first order that it lacks. They are those of words, or on
    /// `y'' = f(y)` those of trees, each over its number of symmetries.
    pub error_coefficient: f64,
    goal: Goal,
    places: Vec<Place>,
}

impl SplittingSearch {
    /// Those for any two operators that start with `a`.
    pub fn new(order: usize, stages: usize) -> Self {
        Self::of_generalized_order(&[order], stages)
    }

    /// The same for an order such as `[10, 6, 4]`, where `B` is small.
    pub fn of_generalized_order(orders: &[usize], stages: usize) -> Self {
        Self {
            orders: orders.to_vec(),
            stages,
            structure: Structure::General,
            starts_with_b: false,
        }
    }

    /// The problems that the order is about.
    #[must_use]
    pub fn structure(self, structure: Structure) -> Self {
        Self { structure, ..self }
    }

    /// Starts with `b`. That matters only where the two operators have different parts to play.
    #[must_use]
    pub fn starting_with_b(self, starts_with_b: bool) -> Self {
        Self { starts_with_b, ..self }
    }

    /// Searches for those with the least norm, or the least error.
    pub fn discover(&self, settings: &Discovery) -> Result<Findings<Splitting>> {
        let family = self.family(settings)?;
        let system = FlowSystem::new(&family, settings.objective)?;
        let pattern = family.pattern();
        let splitting = |Solution { values, norm1, norm2, residual }| {
            let unknowns: Vec<f64> = values.iter().filter_map(|value| value.parse().ok()).collect();
            let mirrored = values.iter().rev().skip(1).filter(|_| family.is_palindrome);
            Splitting {
                coefficients: values.iter().chain(mirrored).cloned().collect(),
                norm1,
                norm2,
                residual,
                error_coefficient: system.error_coefficient(&unknowns),
                goal: family.goal.clone(),
                places: pattern.places.clone(),
            }
        };
        Ok(settings.run(&system, &family.description())?.map(splitting))
    }

    fn family(&self, settings: &Discovery) -> Result<Splittings> {
        let goal = match (&self.orders[..], self.structure) {
            (&[order], Structure::General) => Goal::Order(order),
            (&[order], Structure::Rkn) => Goal::Rkn(order),
            (_, Structure::General) => Goal::Generalized(self.orders.clone()),
            _ => {
                return Err(Error::invalid(
                    "a generalized order is about any two operators, and not about y'' = f(y)",
                ));
            }
        };
        if !(1..=MOST_STAGES).contains(&self.stages) || self.orders.last() > Some(&MOST_ORDER) {
            return Err(Error::TooLarge(format!(
                "the search takes orders up to {MOST_ORDER}, and from 1 to {MOST_STAGES} stages"
            )));
        }
        let is_palindrome = self.orders.iter().all(|order| order % 2 == 0);
        let flows = 2 * self.stages + usize::from(is_palindrome);
        let family = Splittings {
            goal,
            flows,
            is_palindrome,
            starts_with_b: self.starts_with_b,
            norm: settings.norm,
        };
        match family.goal.fits(&family.pattern()) {
            true => Ok(family),
            false => Err(Error::invalid(
                "an order must be from 1 to 40, and the numbers of a generalized one must not increase",
            )),
        }
    }
}

impl Splitting {
    /// The name of each coefficient, such as `a 2`.
    pub fn entries(&self) -> Vec<String> {
        self.places.iter().map(Place::to_string).collect()
    }

    /// The method for a file or for arrays, with `notes` among its comments.
    pub fn to_sheet(&self, notes: &[&str]) -> Sheet {
        let entries = self
            .places
            .iter()
            .zip(&self.coefficients)
            .map(|(&place, value)| (place, vec![value.clone()]));
        let mut sheet = Sheet::new(Family::Splitting, &self.goal, entries.collect());
        sheet.comments.extend([
            format!("1-norm: {:.12}", self.norm1),
            format!("2-norm: {:.12}", self.norm2),
            format!("error coefficient: {:.4e}", self.error_coefficient),
        ]);
        sheet.comments.extend(notes.iter().map(|&note| note.to_owned()));
        sheet
    }
}

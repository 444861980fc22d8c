//! Proofs about typed coefficients: their order, and that their norm is least.
//!
//! This asks the questions and looks for the proofs. `proof::order` and `proof::least_norm` conclude.

mod assessment;
mod descent;
mod explorer;
mod global;
mod method;
mod pricing;
mod run;
mod splits;
mod typed_digits;

pub use assessment::{Assessment, GlobalMinimum, LocalMinimum, NextOrder, Outcome, Suspect};

use super::coefficients::Coefficients;
use super::table::Table;
use crate::numeric::{Norm, decimal};
use crate::proof::order::statement::MAX_DIGITS;
use crate::{Budget, Error, Problem, Progress, Result};
use rug::Rational;
use std::path::PathBuf;
use std::sync::Arc;

/// What to prove about some coefficients.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients, Outcome};
/// let yoshida = "0.784513610477560 0.235573213359357 -1.17767998417887 1.315186320683906";
/// let typed = Coefficients::parse(yoshida)?.mirrored();
/// let assessment = Certification::new().order(6).local(true).global(true).method(&typed)?;
/// assert_eq!(assessment.status, Outcome::Proved);
/// assert!(assessment.global.unwrap().is_input);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct Certification {
    order: Option<usize>,
    generalized: Vec<usize>,
    embedded: Option<usize>,
    structure: Option<Structure>,
    within: Option<String>,
    digits: usize,
    local: bool,
    global: bool,
    norm: Norm,
    budget: Budget,
    certificate: Option<PathBuf>,
    progress: Option<Observer>,
}

/// The problems on which a splitting is to have its order.
///
/// ```
/// use taylorbound::integrator::{Certification, Structure, Table};
/// let leapfrog = Table::parse("a 1/2 \n b 1 \n a 1/2")?;
/// let assessment = Certification::new().structure(Structure::Rkn).table(&leapfrog)?;
/// assert_eq!(assessment.rkn_order, Some(2));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// Any two operators.
    General,
    /// `y'' = f(y)`, where `a` drifts and `b` kicks.
    Rkn,
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

impl std::fmt::Debug for Certification {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (f.debug_struct("Certification").field("order", &self.order).field("norm", &self.norm))
            .field("local", &self.local)
            .field("global", &self.global)
            .finish_non_exhaustive()
    }
}

impl Default for Certification {
    fn default() -> Self {
        Self {
            order: None,
            generalized: Vec::new(),
            embedded: None,
            structure: None,
            within: None,
            digits: 40,
            local: false,
            global: false,
            norm: Norm::One,
            budget: Budget::new(),
            certificate: None,
            progress: None,
        }
    }
}

impl Certification {
    /// Finds the highest order that can be proved, with enclosures to 40 digits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Proves or refutes this order. That of a real composition may be from 1 to 16.
    #[must_use]
    pub fn order(mut self, order: usize) -> Self {
        self.order = Some(order);
        self
    }

    /// Proves or refutes a splitting's generalized order, such as `[10, 6, 4]`, where `B` is small.
    #[must_use]
    pub fn generalized_order(mut self, orders: &[usize]) -> Self {
        self.generalized = orders.to_vec();
        self
    }

    /// Proves or refutes this order of a tableau's embedded method too.
    #[must_use]
    pub fn embedded_order(mut self, order: usize) -> Self {
        self.embedded = Some(order);
        self
    }

    /// The problems that a splitting's order is about. By default they are any, and a higher order on
    /// `y'' = f(y)` is reported beside it.
    #[must_use]
    pub fn structure(mut self, structure: Structure) -> Self {
        self.structure = Some(structure);
        self
    }

    /// How far the exact solution may be from each typed number, as a decimal such as `"1e-12"`.
    ///
    /// The default is `1e-9`, or 100 units in the last place of the longest number if that is larger.
    /// Fractions and whole numbers count as exact. It is capped at 1% of the largest number, or at
    /// up to 5% if rounding to the typed digits needs that much.
    #[must_use]
    pub fn within(mut self, radius: impl Into<String>) -> Self {
        self.within = Some(radius.into());
        self
    }

    /// The significant digits on which the two ends of each enclosure agree, up to 10,000.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = digits;
        self
    }

    /// Also proves a strict local minimizer of the norm by descent from the input.
    #[must_use]
    pub fn local(mut self, local: bool) -> Self {
        self.local = local;
        self
    }

    /// Also encloses the least norm of all palindromic methods of the same order and stages.
    #[must_use]
    pub fn global(mut self, global: bool) -> Self {
        self.global = global;
        self
    }

    /// The norm to minimize. The default is the 1-norm.
    #[must_use]
    pub fn norm(mut self, norm: Norm) -> Self {
        self.norm = norm;
        self
    }

    /// Limits the threads and the time. Its checkpoints and cluster apply to the global search.
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Writes a certificate of the claim for [`check`](crate::check), unless nothing is decided.
    #[must_use]
    pub fn certificate(mut self, path: impl Into<PathBuf>) -> Self {
        self.certificate = Some(path.into());
        self
    }

    /// Calls `observer` now and then during the global search, with bounds of the least norm.
    #[must_use]
    pub fn progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(observer));
        self
    }

    /// Certifies the stages of a composition method.
    pub fn method(&self, stages: &Coefficients) -> Result<Assessment> {
        Ok(run::method(self, stages)?.0)
    }

    /// Certifies a method of any family, measures it, and looks for entries that are mistyped.
    ///
    /// ```
    /// use taylorbound::integrator::{Certification, Outcome, Table};
    /// let kutta = Table::parse("A = [0 0 0; 1/2 0 0; 1 2 0] \n b = [1/6 2/3 1/6]")?;
    /// let assessment = Certification::new().order(3).table(&kutta)?;
    /// assert_eq!(assessment.status, Outcome::Refuted);
    /// assert_eq!((&*assessment.suspects[0].entry, &*assessment.suspects[0].should_be), ("a 3 1", "-1"));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn table(&self, table: &Table) -> Result<Assessment> {
        method::table(self, table)
    }

    /// Certifies an approximate solution of the equations of `system`, of which there may be fewer
    /// than variables.
    ///
    /// ```
    /// use taylorbound::{Problem, composition::{Certification, Coefficients}};
    /// let system = Problem::parse("variables x, y; constraints x^2 + y^2 = 4; x = y; end")?;
    /// let point = Coefficients::parse("x = 1.4142136, y = 1.4142136")?;
    /// let assessment = Certification::new().solution(&system, &point)?;
    /// assert!(assessment.coefficients[0].lower().starts_with("1.41421356237309504880"));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn solution(&self, system: &Problem, point: &Coefficients) -> Result<Assessment> {
        run::solution(self, system, point)
    }

    fn checked_digits(&self) -> Result<usize> {
        match self.digits {
            1..=MAX_DIGITS => Ok(self.digits),
            _ => Err(Error::invalid(format!("the digits must be from 1 to {MAX_DIGITS}"))),
        }
    }

    fn radius(&self) -> Result<Option<Rational>> {
        match self.within.as_deref().map(decimal::parse).transpose().map_err(Error::invalid)? {
            Some(radius) if radius <= 0 => Err(Error::invalid("the radius must be positive")),
            radius => Ok(radius),
        }
    }
}

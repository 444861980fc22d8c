//! Proofs about typed coefficients: their order, and that their norm is least.
//!
//! This asks the questions and looks for the proofs. `proof::order` and `proof::least_norm` conclude.

mod assessment;
mod descent;
mod explorer;
mod global;
mod run;
mod typed_digits;

pub use assessment::{Assessment, GlobalMinimum, LocalMinimum, NextOrder, Outcome};

use super::coefficients::Coefficients;
use crate::numeric::Norm;
use crate::{Budget, Problem, Progress, Result};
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
    within: Option<String>,
    digits: usize,
    local: bool,
    global: bool,
    norm: Norm,
    budget: Budget,
    certificate: Option<PathBuf>,
    progress: Option<Observer>,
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

    /// Proves or refutes this order, from 1 to 16.
    #[must_use]
    pub fn order(mut self, order: usize) -> Self {
        self.order = Some(order);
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
        run::method(self, stages)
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
}

//! The settings of `minimize`.

use super::driver::{Goal, Refinement};
use super::status::Progress;
use crate::proof::method::least::Splittings;
use crate::proof::minimum::Slack;
use crate::proof::minimum::digits::MOST_DIGITS;
use crate::taylor::bounders::Bounder;
use crate::{Budget, Error, Result};
use std::path::PathBuf;
use std::sync::Arc;

/// By default, optimizers are located to this share of their size or of their side.
const LOCATION_SHARE: f64 = 1e-3;
/// The boxes that may go to locating the optimizers by default, however short the proof was.
const LOCATION_BOXES: u64 = 2000;
/// With more variables than this, boxes cost more and splits locate less, so fewer are allowed.
const LOCATION_VARIABLES: usize = 10;
/// How many cells the queue may gain in that, beyond doubling.
const LOCATION_GROWTH: u64 = 200;

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Global optimization with proof, by branch and bound.
///
/// ```
/// use taylorbound::{Builder, Minimizer};
/// let builder = Builder::new();
/// let (x, y) = (builder.variable("x", -2.0, 2.0), builder.variable("y", -2.0, 2.0));
/// (x * x + y * y).constrain_equal(1.0);
/// let problem = builder.objective(x * y)?;
/// let minimum = Minimizer::new().abs_tol(1e-10).rel_tol(0.0).minimize(&problem)?;
/// assert!(minimum.optimum.contains(-0.5) && minimum.optimum.wid() <= 1e-10);
/// assert_eq!(minimum.optimizers.len(), 2);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct Minimizer {
    pub(super) bounder: Bounder,
    pub(crate) taylor_order: Option<usize>,
    abs_tol: f64,
    rel_tol: f64,
    pub(super) max_boxes: u64,
    optimizer_width: Option<f64>,
    pub(super) slack: Slack,
    pub(super) budget: Budget,
    pub(super) certificate: Option<PathBuf>,
    pub(super) progress: Option<Observer>,
    pub(super) trace: bool,
    pub(super) digits: Option<usize>,
    pub(super) about: Option<Splittings>,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self {
            bounder: Bounder::Auto,
            taylor_order: None,
            abs_tol: 1e-8,
            rel_tol: 1e-8,
            max_boxes: u64::MAX,
            optimizer_width: None,
            slack: Slack::NONE,
            budget: Budget::new(),
            certificate: None,
            progress: None,
            trace: false,
            digits: None,
            about: None,
        }
    }
}

impl std::fmt::Debug for Minimizer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Minimizer")
            .field("bounder", &self.bounder)
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}

impl Minimizer {
    /// The `auto` bounder, both tolerances 1e-8, and the default [`Budget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// What rejects and shrinks boxes. Any but `Auto` uses only that method and a point search.
    #[must_use]
    pub fn bounder(self, bounder: Bounder) -> Self {
        Self { bounder, ..self }
    }

    /// Fixes the order of the Taylor models. Otherwise `Auto` adapts it, and the rest use 5.
    #[must_use]
    pub fn taylor_order(self, order: usize) -> Self {
        Self { taylor_order: Some(order), ..self }
    }

    /// The search is done when `upper - lower <= max(abs_tol, rel_tol * abs(upper))`.
    #[must_use]
    pub fn abs_tol(self, abs_tol: f64) -> Self {
        Self { abs_tol, ..self }
    }

    /// See [`Minimizer::abs_tol`].
    #[must_use]
    pub fn rel_tol(self, rel_tol: f64) -> Self {
        Self { rel_tol, ..self }
    }

    /// Also encloses each unique optimizer, and so the optimum, to about this many digits.
    ///
    /// ```
    /// use taylorbound::{Minimizer, Problem};
    /// let problem = Problem::from_expression("x*ln(x)", &["x=0..1"])?;
    /// let optimum = Minimizer::new().digits(30).minimize(&problem)?.digits.unwrap();
    /// assert!(optimum.lower().starts_with("-0.36787944117144232159552377016"));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    #[must_use]
    pub fn digits(self, digits: usize) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Stops after this many boxes.
    #[must_use]
    pub fn max_boxes(self, max_boxes: u64) -> Self {
        Self { max_boxes, ..self }
    }

    /// Once the optimum is proved, goes on splitting until no box that is left is wider than this.
    /// Infinity stops at once. By default it aims at a thousandth of each side, and gives up after
    /// a quarter more boxes, or 2,000.
    #[must_use]
    pub fn optimizer_width(self, width: f64) -> Self {
        Self { optimizer_width: Some(width), ..self }
    }

    /// Solves the problem in which each equality may be off by `slack`.
    #[must_use]
    pub fn relax_equalities(self, slack: f64) -> Self {
        Self { slack: Slack { equalities: slack, ..self.slack }, ..self }
    }

    /// Solves the problem in which each equality and each inequality may be off by `slack`. Bounds and
    /// integers are never relaxed.
    ///
    /// ```
    /// use taylorbound::{Minimizer, Problem};
    /// let problem = Problem::from_expression("x", &["x=0..9"])?.with_constraints(&["2*x >= 4"])?;
    /// assert!(Minimizer::new().relax_constraints(1.0).minimize(&problem)?.optimum.contains(1.5));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    #[must_use]
    pub fn relax_constraints(self, slack: f64) -> Self {
        Self { slack: Slack { inequalities: slack, ..self.slack }, ..self }
    }

    /// The threads, time and memory to use, and checkpoints.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Writes a certificate, which [`check`](crate::check) verifies.
    #[must_use]
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Calls `observer` about ten times a second, and more often at the start.
    #[must_use]
    pub fn progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(observer)), ..self }
    }

    /// Keeps the history and the first boxes in the result, for plots.
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Says in the certificate that the problem is that of these methods.
    pub(crate) fn about(self, methods: Splittings) -> Self {
        Self { about: Some(methods), ..self }
    }

    pub(super) fn check_settings(&self) -> Result<()> {
        for (name, value) in [
            ("absolute tolerance", self.abs_tol),
            ("relative tolerance", self.rel_tol),
            ("relaxation of equalities", self.slack.equalities),
            ("relaxation of constraints", self.slack.inequalities),
        ] {
            if !(0.0..f64::INFINITY).contains(&value) {
                return Err(Error::invalid(format!(
                    "the {name} must be a finite number, zero or more, not {value}"
                )));
            }
        }
        if let Some(width) = self.optimizer_width.filter(|width| width.is_nan() || *width <= 0.0) {
            return Err(Error::invalid(format!(
                "the width of optimizers must be positive, not {width}"
            )));
        }
        if self.digits.is_some_and(|digits| !(1..=MOST_DIGITS).contains(&digits)) {
            return Err(Error::invalid(format!(
                "the number of digits must be from 1 to {MOST_DIGITS}"
            )));
        }
        self.taylor_order.map_or(Ok(()), crate::taylor::check_order)
    }

    /// `units` has the typical width of each variable of each part.
    pub(super) fn goal<'a>(&self, units: impl Iterator<Item = &'a [f64]>) -> Goal {
        let width = |unit: &f64| self.optimizer_width.unwrap_or(LOCATION_SHARE * unit);
        let widths: Vec<Vec<f64>> = units.map(|part| part.iter().map(width).collect()).collect();
        let most_variables =
            widths.iter().map(Vec::len).fold(LOCATION_VARIABLES, usize::max) as u64;
        let refinement = match self.optimizer_width {
            None => Some(Refinement {
                widths,
                relative: LOCATION_SHARE,
                boxes: (LOCATION_BOXES * (LOCATION_VARIABLES as u64).pow(3))
                    .div_ceil(most_variables.saturating_pow(3)),
                growth: LOCATION_GROWTH,
            }),
            Some(f64::INFINITY) => None,
            Some(_) => Some(Refinement {
                widths,
                relative: f64::INFINITY,
                boxes: u64::MAX,
                growth: u64::MAX,
            }),
        };
        Goal {
            abs_tol: self.abs_tol,
            rel_tol: self.rel_tol,
            max_boxes: self.max_boxes,
            refinement,
            is_exhaustive: false,
        }
    }

    /// Tells the observer the state of the search, which always minimizes.
    pub(super) fn show(&self, now: &Progress, maximize: bool) {
        if let Some(observer) = &self.progress {
            observer(&now.oriented(maximize));
        }
    }

    /// The gaps that do not part two clusters. Shrinking leaves small ones between neighbours.
    pub(super) fn nearness(&self, units: &[f64]) -> Vec<f64> {
        let width = self.optimizer_width.unwrap_or(f64::INFINITY);
        units.iter().map(|unit| width.min(LOCATION_SHARE * unit.min(1.0))).collect()
    }
}

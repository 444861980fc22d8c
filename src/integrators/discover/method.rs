//! Discovered methods, and the forms in which they are written out.

use super::system::OrderSystem;
use crate::Result;
use crate::continuation::{Discovery, Findings, LeveledSystem, Solution};

/// The first line of a coefficient file.
const FORMAT_LINE: &str = "# taylorbound coefficients, format 1";

/// Searches for palindromic methods of this order and number of stages with the least norm.
///
/// The order must be even, up to 14, and the stages odd, up to 255. An unknown for each order
/// condition takes 3, 7, 15, 31 and 67 stages at orders 4, 6, 8, 10 and 12.
///
/// ```
/// use taylorbound::{composition, continuation::Discovery};
/// let findings = composition::discover(4, 3, &Discovery::new().digits(12))?;
/// // The triple jump, whose outer coefficient is 1 / (2 - 2^(1/3)).
/// assert_eq!(findings.solutions[0].coefficients[0], "1.35120719196");
/// # Ok::<(), taylorbound::Error>(())
/// ```
pub fn discover(order: usize, stages: usize, settings: &Discovery) -> Result<Findings<Method>> {
    let system = OrderSystem::new(order, stages)?.for_objective(settings.objective);
    let findings = settings.run(&system, &format!("order {order}, {stages} stages"))?;
    let method = |Solution { values, norm1, norm2, residual }| {
        let half: Vec<f64> = values.iter().filter_map(|value| value.parse().ok()).collect();
        let coefficients = values.iter().chain(values.iter().rev().skip(1)).cloned().collect();
        let error_coefficient = system.error_coefficient(&half);
        let leading_error = system.error_to_minimize().map(|terms| terms.length(&half));
        Method { order, coefficients, norm1, norm2, residual, error_coefficient, leading_error }
    };
    Ok(findings.map(method))
}

/// The coefficients `g` with which `S(g_s h) ... S(g_1 h)` has a high order, for any symmetric
/// second-order step `S`.
///
/// ```
/// use taylorbound::{composition, continuation::Discovery};
/// let method = &composition::discover(6, 9, &Discovery::new())?.solutions[0];
/// assert_eq!(method.coefficients.len(), 9);
/// assert!(method.residual < 1e-38);
/// assert!(method.to_file(&["for the pendulum"]).contains("# order: 6\n"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Method {
    /// The order whose conditions it solves.
    pub order: usize,
    /// Every stage's coefficient, in decimal.
    pub coefficients: Vec<String>,
    /// The sum of their absolute values.
    pub norm1: f64,
    /// Their Euclidean length.
    pub norm2: f64,
    /// The largest error of an order condition at the coefficients as printed. One too small for
    /// an `f64` is rounded up to `f64::MIN_POSITIVE`.
    pub residual: f64,
    /// The 2-norm of the local error's term in `h^(order + 1)`, in the basis of words. Figures in
    /// a Hall or Lyndon basis are not comparable with it.
    pub error_coefficient: f64,
    /// What [`Objective::Error`](crate::continuation::Objective::Error) makes least, if it is the objective: the
    /// same for Strang steps `exp(A/2) exp(B) exp(A/2)`, in the words of `A` and `B`.
    pub leading_error: Option<f64>,
}

impl Method {
    /// The text of a coefficient file, with `notes` among its comments.
    pub fn to_file(&self, notes: &[&str]) -> String {
        let facts = [
            format!("order: {}", self.order),
            format!("stages: {}", self.coefficients.len()),
            format!("1-norm: {:.12}", self.norm1),
            format!("2-norm: {:.12}", self.norm2),
            format!("error coefficient: {:.4e}", self.error_coefficient),
        ];
        let leading = self.leading_error.map(|error| format!("leading error: {error:.4e}"));
        listing(
            facts.iter().chain(&leading).map(String::as_str).chain(notes.iter().copied()),
            &self.coefficients,
        )
    }
}

impl Solution {
    /// The text of a coefficient file that lists the values, with `notes` among its comments.
    pub fn to_file(&self, notes: &[&str]) -> String {
        listing(notes.iter().copied(), &self.values)
    }
}

fn listing<'a>(comments: impl Iterator<Item = &'a str>, numbers: &[String]) -> String {
    // A line break inside a comment would turn the rest of it into a coefficient.
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let comments = comments.map(|comment| format!("# {}", comment.replace(is_break, " ")));
    let lines = [FORMAT_LINE.to_owned()].into_iter().chain(comments).chain(numbers.iter().cloned());
    lines.map(|line| line + "\n").collect()
}

//! What a search returns.

use super::refine::largest;
use super::system::LeveledSystem;
use crate::numeric::Norm;
use rug::Float;
use serde::{Deserialize, Serialize};

/// The result of a search. It is a floating-point result and proves nothing: in particular, a
/// better solution may exist, and so may a solution when none was found.
///
/// ```
/// use taylorbound::{composition, continuation::Discovery};
/// let findings = composition::discover(6, 9, &Discovery::new().sweeps(3))?;
/// assert_eq!(findings.sweeps, 3);
/// assert!(findings.solutions[0].norm1 < 3.825);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Findings<T = Solution> {
    /// The best distinct solutions, best first.
    pub solutions: Vec<T>,
    /// With [`Objective::Error`](super::Objective::Error), solutions by rising norm, each with a smaller error
    /// than any that was found with a smaller norm. Otherwise it is empty.
    pub trade_off: Vec<T>,
    /// The sweeps completed. The same settings with this many sweeps and no time limit give the
    /// same solutions.
    pub sweeps: usize,
    /// The sweep that first found the least norm, or 0 if none found anything. If it is far below
    /// `sweeps`, the search has stopped improving.
    pub best_sweep: usize,
    /// Whether an interrupt, or a time limit that came before the sweeps asked for, ended it.
    pub cut_short: bool,
    /// What it took.
    pub work: Work,
}

impl Findings {
    pub(crate) fn map<T>(self, convert: impl Fn(Solution) -> T) -> Findings<T> {
        let Self { solutions, trade_off, sweeps, best_sweep, cut_short, work } = self;
        let [solutions, trade_off] =
            [solutions, trade_off].map(|all| all.into_iter().map(&convert).collect());
        Findings { solutions, trade_off, sweeps, best_sweep, cut_short, work }
    }
}

/// A solution of a system of equations.
///
/// ```
/// use taylorbound::{Problem, continuation::{Discovery, Norm}};
/// let line = Problem::parse("variables x in [-9,9]; y in [-9,9]; constraints x + 2*y = 1; end")?;
/// let findings = Discovery::new().norm(Norm::Two).digits(5).solve(&line)?;
/// assert_eq!(findings.solutions[0].values, ["0.20000", "0.40000"]);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Each variable in decimal, in the order of declaration.
    pub values: Vec<String>,
    /// The sum of the absolute values.
    pub norm1: f64,
    /// The Euclidean length.
    pub norm2: f64,
    /// The largest error of an equation at `values` as printed. One too small for an `f64` is
    /// rounded up to `f64::MIN_POSITIVE`.
    pub residual: f64,
}

impl Solution {
    /// Rounds `x` to `digits` significant digits.
    pub(super) fn new(system: &impl LeveledSystem, x: &[Float], digits: usize) -> Self {
        // What is this far below the largest entry is the rounding error of an exact zero.
        let noise = largest(x) >> (super::bits_for(digits) + 32);
        let print =
            |x: &Float| if *x.as_abs() <= noise { "0".to_owned() } else { decimal(x, digits) };
        let values: Vec<String> = x.iter().map(print).collect();
        let read = |(text, x): (&String, &Float)| {
            Float::parse(text)
                .map_or_else(|_| x.clone(), |parsed| Float::with_val(x.prec(), parsed))
        };
        let printed: Vec<Float> = values.iter().zip(x).map(read).collect();
        let residual = largest(&system.precise_jacobian(&printed).0);
        let rounded: Vec<f64> = printed.iter().map(Float::to_f64).collect();
        Self {
            values,
            norm1: system.space().norm(Norm::One, &rounded),
            norm2: system.space().norm(Norm::Two, &rounded),
            residual: if residual == 0 { 0.0 } else { residual.to_f64().max(f64::MIN_POSITIVE) },
        }
    }
}

/// With an exponent only where the plain form would be padded with many zeros.
fn decimal(x: &Float, digits: usize) -> String {
    let (negative, figures, exponent) = x.to_sign_string_exp(10, Some(digits));
    let sign = if negative { "-" } else { "" };
    match exponent.unwrap_or(0) {
        point @ -8..=0 => format!("{sign}0.{}{figures}", "0".repeat(-point as usize)),
        point if point as usize == figures.len() => format!("{sign}{figures}"),
        point if point > 0 && (point as usize) < figures.len() => {
            format!("{sign}{}.{}", &figures[..point as usize], &figures[point as usize..])
        }
        point if figures.len() == 1 => format!("{sign}{figures}e{}", point - 1),
        point => format!("{sign}{}.{}e{}", &figures[..1], &figures[1..], point - 1),
    }
}

/// Counts of what a search did.
///
/// ```
/// use taylorbound::{composition, continuation::Discovery};
/// let work = composition::discover(6, 9, &Discovery::new().sweeps(2))?.work;
/// assert!(work.newton_steps > work.curves && work.curves > 0);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Work {
    /// The curves followed.
    pub curves: u64,
    /// Those of them that came back to their start.
    pub closed_curves: u64,
    /// The points that were found again and dropped.
    pub duplicates: u64,
    /// The Newton steps, on curves and towards levels.
    pub newton_steps: u64,
}

impl Work {
    pub(super) fn add(&mut self, other: &Self) {
        self.curves += other.curves;
        self.closed_curves += other.closed_curves;
        self.duplicates += other.duplicates;
        self.newton_steps += other.newton_steps;
    }
}

/// Where a search is, between two rounds.
///
/// ```
/// use taylorbound::{composition, continuation::Discovery};
/// let settings = Discovery::new().sweeps(1).on_progress(|progress| {
///     assert!(progress.level <= progress.levels);
/// });
/// composition::discover(6, 9, &settings)?;
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The sweeps completed.
    pub sweeps: usize,
    /// How many equations hold at the current level.
    pub level: usize,
    /// How many equations there are.
    pub levels: usize,
    /// The points in hand at the current level.
    pub population: usize,
    /// The least norm of a complete solution so far, or the least error if that is the objective.
    pub best_norm: Option<f64>,
}

/// Counts the work of a task, and tells it when to give up.
pub(super) struct Meter<'a> {
    pub work: Work,
    pub stop: &'a dyn Fn() -> bool,
}

#[cfg(test)]
mod tests {
    #[test]
    fn decimals_show_just_the_digits_asked_for() {
        let cases = [
            (-0.012_36, 3, "-0.0124"),
            (9.996, 3, "10.0"),
            (123.4, 3, "123"),
            (12_345.0, 3, "1.23e4"),
            (2.6e-20, 1, "3e-20"),
        ];
        for (value, digits, text) in cases {
            assert_eq!(super::decimal(&rug::Float::with_val(53, value), digits), text);
        }
    }
}

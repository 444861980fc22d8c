//! The figures by which designers compare methods.

use super::definition::Definition;
use super::goal::Goal;
use super::stability::{Stability, reach_of_sign};
use super::subject::{Exact, Subject, greatest, length};
use super::table::{Family, Method, Place, Row};
use crate::numeric::{DecimalInterval, Function, Number, Precise, Real};
use crate::proof::order::OrderConditions;
use crate::runtime::deadline;
use serde::Serialize;

const DIGITS: usize = 15;
/// The terms of an error coefficient cancel to about 1e-12, and those of a stability polynomial further.
const ERROR_BITS: u32 = 128;
const STABILITY_BITS: u32 = 320;
/// The determinant of a full matrix takes the fourth power of this many operations.
const MOST_IMPLICIT_STAGES: usize = 40;

/// Enclosures for one method. Each is `None` if it does not apply, or would take too long.
///
/// ```
/// use taylorbound::integrator::{Certification, Table};
/// let midpoint = Table::parse("a 2 1 1/2 \n b 2 1")?;
/// let measures = Certification::new().table(&midpoint)?.measures.unwrap();
/// assert!(measures.real_stability_interval.unwrap().to_interval().contains(2.0));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// The 2-norm of the residuals of the next order. A tree's is divided by its number of symmetries,
    /// and words count as they are. For `y'' = f(y)`, this is of the position.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub principal_error_norm: Option<DecimalInterval>,
    /// The same of the velocity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub velocity_error_norm: Option<DecimalInterval>,
    /// The principal error norm of the embedded method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub embedded_error_norm: Option<DecimalInterval>,
    /// The greatest `x` such that the stability function is within 1 from `-x` to 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub real_stability_interval: Option<DecimalInterval>,
    /// The same from `-i x` to `i x`. Rounding can decide it, so it needs a method that is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imaginary_stability_interval: Option<DecimalInterval>,
    /// The greatest `q` such that the weights and the rows that they use integrate polynomials below the degree `q`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage_order: Option<DecimalInterval>,
    /// The greatest absolute value of a flow, a step, or an entry of the matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_coefficient: Option<DecimalInterval>,
    /// The sum of those absolute values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub norm1: Option<DecimalInterval>,
    /// The root of the sum of their squares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub norm2: Option<DecimalInterval>,
}

fn shown(x: &Precise) -> DecimalInterval {
    DecimalInterval::new(x, DIGITS)
}

impl Measures {
    /// Those of the `exact` method that has the goal, or else of the given numbers.
    pub(crate) fn new(subject: &Subject, goal: &Goal, exact: Option<&Exact>) -> Self {
        let (method, given) = (&subject.method, subject.given());
        let values = exact.map_or(&given, |exact| &exact.values);
        let is_counted =
            |own: &(&Place, Precise)| !matches!(own.0, Place::Node(_) | Place::Weight(..));
        let sizes = method.places.iter().zip(subject.moduli(values)).filter(is_counted);
        let sizes: Vec<Precise> = sizes.map(|own| own.1).collect();
        let mut measures = Self {
            largest_coefficient: Some(shown(&greatest(sizes.clone()))),
            norm1: Some(shown(&sizes.iter().fold(Precise::point(0.0), |sum, x| &sum + x))),
            norm2: Some(shown(&length(sizes.into_iter()))),
            ..Self::default()
        };
        let rounded: Vec<Precise> = values.iter().map(|x| x.with_bits(ERROR_BITS)).collect();
        if matches!(goal, Goal::Embedded(_)) {
            return measures;
        }
        let next = goal.next();
        let order = next.top_grade() - 1;
        [measures.principal_error_norm, measures.velocity_error_norm] =
            error_norms(method, &next, &rounded);
        if let Goal::Pair(_, embedded) = *goal {
            [measures.embedded_error_norm, _] =
                error_norms(method, &Goal::Embedded(embedded + 1), &rounded);
        }
        if method.family == Family::RungeKutta {
            measures.add_stability(method, values, exact, order);
            measures.stage_order = exact.map(|exact| stage_order(method, exact, order));
        }
        measures
    }

    fn add_stability(
        &mut self,
        method: &Method,
        values: &[Precise],
        exact: Option<&Exact>,
        order: usize,
    ) {
        let is_full =
            method.places.iter().any(|place| matches!(place, Place::Matrix(i, j) if j > i));
        if is_full && method.stages() > MOST_IMPLICIT_STAGES {
            return;
        }
        let [real, mut imaginary] = if exact.is_some_and(|exact| exact.is_given) {
            let function = Stability::new(&method.tableau(&method.values));
            let enclosed = |terms: Vec<_>| {
                terms.iter().map(|x| Precise::rational(x, STABILITY_BITS)).collect()
            };
            [false, true].map(|axis| enclosed(function.margin(axis)))
        } else {
            let rounded: Vec<Precise> =
                values.iter().map(|x| x.with_bits(STABILITY_BITS)).collect();
            let function = Stability::new(&method.tableau(&rounded));
            [false, true].map(|axis| function.margin(axis))
        };
        let reach = |terms: &[Precise]| DecimalInterval::between(&reach_of_sign(terms), DIGITS);
        self.real_stability_interval = Some(reach(&real));
        // `R(z) R(-z)` is 1 up to the order, since `R(z)` is `exp(z)` that far.
        imaginary.iter_mut().take(order + 1).for_each(|term| *term = term.constant(0.0));
        self.imaginary_stability_interval = exact.map(|_| reach(&imaginary));
    }

    /// Each that there is, with its name in words.
    pub fn named(&self) -> Vec<(&'static str, &DecimalInterval)> {
        let all = [
            ("principal error norm", &self.principal_error_norm),
            ("error norm of the velocity", &self.velocity_error_norm),
            ("error norm of the embedded method", &self.embedded_error_norm),
            ("real stability interval", &self.real_stability_interval),
            ("imaginary stability interval", &self.imaginary_stability_interval),
            ("stage order", &self.stage_order),
            ("largest coefficient", &self.largest_coefficient),
            ("1-norm", &self.norm1),
            ("2-norm", &self.norm2),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?))).collect()
    }
}

/// Of the conditions of the goal's last grade: those on `y`, and any on its derivative.
fn error_norms(method: &Method, goal: &Goal, values: &[Precise]) -> [Option<DecimalInterval>; 2] {
    // The trees with leaves would count the same errors again.
    let method = &Method { has_own_nodes: false, ..method.clone() };
    let definition =
        Definition::new(method, goal, goal.top_grade()).filter(|_| !deadline::has_passed());
    let Some(definition) = definition else { return [None, None] };
    let mut squares: [Option<Precise>; 2] = [None, None];
    for (index, residual) in definition.values(values).into_iter().enumerate() {
        let (row, symmetry) = definition.tree(index).unwrap_or((Row::B, 1));
        let term = residual / Precise::rational(&symmetry.into(), ERROR_BITS);
        let sum = squares[usize::from(row.is_derivative)].get_or_insert_with(|| term.constant(0.0));
        *sum = &*sum + &term.powi(2);
    }
    squares.map(|sum| sum.map(|sum| shown(&sum.apply(Function::Sqrt))))
}

fn stage_order(method: &Method, exact: &Exact, order: usize) -> DecimalInterval {
    let [least, most] = match exact.is_given {
        true => [first_failure(method, &method.values, |x| *x != 0) - 1; 2],
        false => {
            let most = first_failure(method, &exact.values, |x| !x.may_be_zero()) - 1;
            [exact.least_stage_order.min(order), most]
        }
    };
    shown(&Precise::somewhere_in(least as f64, most as f64, 53))
}

/// The least `k` for which the weights, or a row that they use, are seen not to integrate `c^(k - 1)`.
pub fn first_failure<R: Number>(
    method: &Method,
    values: &[R],
    is_nonzero: impl Fn(&R) -> bool,
) -> usize {
    let (tableau, used) = (method.tableau(values), method.used_stages(&[Row::B]));
    let mut powers = vec![values[0].constant(1.0); used.len()];
    let fails = |&k: &u32| {
        let mut total = -values[0].constant(1.0).over(k);
        tableau.row(Row::B).iter().zip(&powers).for_each(|(b, power)| total.accumulate(b, power));
        let sums = tableau.apply(&powers, false);
        powers = powers.iter().zip(&tableau.nodes).map(|(power, node)| power.times(node)).collect();
        is_nonzero(&total)
            || (0..used.len())
                .any(|i| used[i] && is_nonzero(&(sums[i].clone() - powers[i].over(k))))
    };
    // No rule with `s` nodes integrates the degree `2 s`.
    let most = 2 * used.len() as u32;
    (1..=most).find(fails).unwrap_or(most + 1) as usize
}

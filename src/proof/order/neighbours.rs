//! The proof that a local minimizer is smaller than every other method near it.
//!
//! It works with the search's necessary sums, which curve ten times less than the words do. Even they are nearly
//! dependent, so their multipliers are large and their terms cancel. The Hessians keep that in the mean value form:
//! the weights are applied to third derivatives, before those meet the region's width.

use super::conditions::Layout;
use super::equations::LeastSize;
use crate::Interval;
use crate::numeric::matrix::sum;
use crate::numeric::{Dual, Enclosure, Matrix, Number, Real, Rigorous};
use crate::proof::existence::{Curved, System, is_least_solution};
use crate::proof::least_norm::Question;
use crate::proof::least_norm::patterns::MAX_LISTED;

/// `point` must hold a local minimizer among the methods, at which `conditions` independent equations define them.
/// Proves that every other method within `reach` of it, in each unknown, is larger.
///
/// If the sums are as many and independent too, their solutions are a manifold of the same dimension that holds the
/// methods. So near the minimizer the two sets agree, and it is a Kuhn-Tucker point of the sums.
pub fn are_larger(question: &Question, conditions: usize, point: &[Interval], reach: f64) -> bool {
    if conditions != question.power_sums() + question.nested_sums() || question.outer() > MAX_LISTED
    {
        return false;
    }
    let region: Vec<Interval> = point.iter().map(|&x| x + Interval::symmetric(reach)).collect();
    let mut sums = Sums::new(*question, &region);
    // The 1-norm has no derivatives if a stage may be zero, and then this proves nothing.
    let layout = Layout::Palindrome(question.stages);
    let mut problem =
        LeastSize { equations: &mut sums, norm: question.norm, layout, kinks: Vec::new() };
    is_least_solution(&mut problem, point, &region)
}

/// Each sum's derivatives by the first one, two and all three of the unknowns `by`.
fn derivatives(question: &Question, x: &[Interval], by: [usize; 3]) -> Vec<[Interval; 3]> {
    fn moving<N: Number>(value: N, is_moving: bool) -> Dual<N> {
        Dual { slope: value.constant(is_moving.into()), value }
    }
    let nested = |(k, &value)| moving(moving(moving(value, k == by[0]), k == by[1]), k == by[2]);
    let sums = question.sums(&x.iter().enumerate().map(nested).collect::<Vec<_>>());
    sums.iter()
        .map(|own| [own.value.value.slope, own.value.slope.slope, own.slope.slope.slope])
        .collect()
}

/// The sums, with what their Hessians need on one region.
struct Sums {
    question: Question,
    region: Vec<Interval>,
    centre: Vec<Interval>,
    /// At `(i, j)`, each sum's second derivative at the centre.
    second: Matrix<Vec<Interval>>,
    /// For each unknown, the derivatives of those by it, on the region.
    third: Vec<Matrix<Vec<Interval>>>,
}

impl Sums {
    fn new(question: Question, region: &[Interval]) -> Self {
        let centre: Vec<Interval> = region.iter().map(|side| Interval::point(side.mid())).collect();
        let all = |x: &[Interval], k: usize, degree: usize| {
            Matrix::from_fn(x.len(), x.len(), |i, j| {
                derivatives(&question, x, [i, j, k]).iter().map(|own| own[degree - 1]).collect()
            })
        };
        let third = (0..region.len()).map(|k| all(region, k, 3)).collect();
        Self { question, region: region.to_vec(), second: all(&centre, 0, 2), third, centre }
    }
}

impl System<Interval> for Sums {
    fn values(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        Some(self.question.sums(x)).filter(|sums| sums.iter().all(|own| own.is_bounded()))
    }

    fn linearize(&mut self, x: &[Interval]) -> Option<(Vec<Interval>, Matrix<Interval>)> {
        let values = self.values(x)?;
        let columns: Vec<_> =
            (0..x.len()).map(|k| derivatives(&self.question, x, [k; 3])).collect();
        let jacobian = Matrix::from_fn(values.len(), x.len(), |row, k| columns[k][row][0]);
        jacobian.is_bounded().then_some((values, jacobian))
    }
}

impl Curved<Interval> for Sums {
    fn hessian(&mut self, x: &[Interval], weights: &[Interval]) -> Option<Matrix<Interval>> {
        let weighted =
            |each: &[Interval]| sum(weights.iter().zip(each).map(|(&weight, &own)| weight * own));
        let entry = |i, j| {
            let change = |k: usize| weighted(&self.third[k][(i, j)]) * (x[k] - self.centre[k]);
            weighted(&self.second[(i, j)]) + sum((0..x.len()).map(change))
        };
        let is_inside = x.iter().zip(&self.region).all(|(side, &region)| side.within(region));
        is_inside.then(|| Matrix::from_fn(x.len(), x.len(), entry)).filter(Matrix::is_bounded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integrators::shipped::Shipped;
    use crate::numeric::Norm;

    /// A tiny box around half of a shipped method.
    fn around_half(order: usize, stages: usize) -> Vec<Interval> {
        let half = Shipped::find(order, stages).unwrap().coefficients().take(stages.div_ceil(2));
        half.map(|g| Interval::point(g.parse().unwrap()) + Interval::symmetric(1e-15)).collect()
    }

    #[test]
    fn only_a_minimizer_is_least_and_only_nearby() {
        let point = around_half(8, 17);
        let question = Question { order: 8, stages: 17, norm: Norm::One };
        assert!(are_larger(&question, 8, &point, 1e-5));
        assert!(!are_larger(&question, 8, &point, 0.1) && !are_larger(&question, 9, &point, 1e-5));
    }

    /// Order 6 with 7 stages has three real solutions, and no unknown to spare.
    #[test]
    fn an_isolated_method_is_not_least_where_others_may_be() {
        let point = around_half(6, 7);
        let question = Question { order: 6, stages: 7, norm: Norm::Two };
        assert!(are_larger(&question, 4, &point, 1e-5) && !are_larger(&question, 4, &point, 5.0));
    }

    /// At order 2, every list of positive stages has the least 1-norm.
    #[test]
    fn a_flat_direction_proves_nothing() {
        let point = [Interval::point(0.25), Interval::point(0.125), Interval::point(0.25)];
        assert!(!are_larger(&Question { order: 2, stages: 5, norm: Norm::One }, 1, &point, 1e-5));
        let point = [Interval::point(0.2) + Interval::symmetric(1e-15); 3];
        assert!(are_larger(&Question { order: 2, stages: 5, norm: Norm::Two }, 1, &point, 1e-5));
    }
}

//! The search's evaluators and the shipped methods, against the definition of order.

use super::system::OrderSystem;
use crate::continuation::{LeveledSystem, Random};
use crate::integrators::shipped::Shipped;
use crate::numeric::lanes::Lanes;
use crate::proof::order::OrderConditions;
use crate::proof::order::conditions::{Conditions, Layout};
use nalgebra::{DMatrix, DVector};
use pulp::Scalar;
use rand::{RngExt, SeedableRng};
use rug::Float;

type Linearization = (DVector<f64>, DMatrix<f64>);

fn lanes(values: &[f64]) -> Vec<Lanes<Scalar>> {
    values.iter().map(|&value| Lanes::splat(Scalar::new(), value)).collect()
}

fn numbers(lanes: &[Lanes<Scalar>]) -> Vec<f64> {
    lanes.iter().map(|entry| entry.get(0)).collect()
}

/// The first `count` equations as the search sees them.
fn fast(system: &OrderSystem, count: usize, x: &DVector<f64>) -> Linearization {
    let (mut values, mut rows) = (lanes(&vec![0.0; count]), lanes(&vec![0.0; count * x.len()]));
    system.evaluator(Scalar::new(), count).linearize(&lanes(x.as_slice()), &mut values, &mut rows);
    (DVector::from_vec(numbers(&values)), DMatrix::from_row_slice(count, x.len(), &numbers(&rows)))
}

fn defined(order: usize, x: &DVector<f64>) -> Linearization {
    let conditions = Conditions::new(order, Layout::Palindrome(2 * x.len() - 1)).unwrap();
    let (values, rows) = conditions.jacobian(x.as_slice());
    let jacobian = DMatrix::from_row_slice(rows.len(), x.len(), &rows.concat());
    (DVector::from_vec(values), jacobian)
}

fn project(
    mut x: DVector<f64>,
    equations: impl Fn(&DVector<f64>) -> Linearization,
) -> DVector<f64> {
    for _ in 0..12 {
        let (values, jacobian) = equations(&x);
        x -= jacobian.svd(true, true).solve(&values, 0.0).unwrap();
    }
    x
}

fn noise(length: usize, size: f64, random: &mut Random) -> DVector<f64> {
    DVector::from_fn(length, |_, _| random.random_range(-size..size))
}

#[test]
fn the_sums_and_the_definition_have_the_same_solutions() {
    let random = &mut Random::seed_from_u64(1);
    for (order, stages) in [(4, 5), (6, 13), (8, 25), (10, 41)] {
        let system = OrderSystem::new(order, stages).unwrap();
        let (count, n) = (system.equations(), stages.div_ceil(2));
        let method = Shipped::find(order, stages).unwrap();
        let half =
            DVector::from_iterator(n, method.coefficients().take(n).map(|g| g.parse().unwrap()));
        for _ in 0..5 {
            let start = &half + noise(n, 2e-4, random);
            assert!(defined(order, &start).0.amax() > 1e-7);
            let by_sums = project(start.clone(), |x| fast(&system, count, x));
            assert!((&by_sums - &half).amax() > 1e-6, "it is another solution");
            assert!(defined(order, &by_sums).0.amax() < 1e-14, "order {order}");
            let by_definition = project(start.clone(), |x| defined(order, x));
            assert!(fast(&system, count, &by_definition).0.amax() < 1e-12, "order {order}");
            let one_short = project(start, |x| fast(&system, count - 1, x));
            assert!(defined(order, &one_short).0.amax() > 1e-13, "order {order}");
        }
    }
}

#[test]
fn above_order_ten_the_further_conditions_are_those_of_the_definition() {
    let system = OrderSystem::new(12, 69).unwrap();
    let x = noise(35, 0.4, &mut Random::seed_from_u64(2));
    let ((values, rows), (exact, exact_rows)) = (fast(&system, 34, &x), defined(12, &x));
    assert_eq!(values.rows(16, 18), exact.rows(16, 18));
    assert_eq!(rows.rows(16, 18), exact_rows.rows(16, 18));
}

#[test]
fn the_derivatives_at_every_level_match_differences() {
    const SHIFT: f64 = 1e-6;
    let random = &mut Random::seed_from_u64(3);
    let (system, n) = (OrderSystem::new(12, 67).unwrap(), 34);
    for count in (1..=18).chain([34]) {
        let [x, direction] = [0.5, 1.0].map(|size| noise(n, size, random));
        let weights = noise(count, 1.0, random);
        let [behind, here, ahead] =
            [-SHIFT, 0.0, SHIFT].map(|t| fast(&system, count, &(&x + t * &direction)));
        let slopes = (ahead.0 - behind.0) / (2.0 * SHIFT);
        for (exact, difference) in (here.1 * &direction).iter().zip(&slopes) {
            assert!((exact - difference).abs() < 1e-7 * (1e-2 + exact.abs()), "level {count}");
        }
        let mut evaluator = system.evaluator(Scalar::new(), count);
        let mut product = lanes(&vec![0.0; n]);
        evaluator.linearize(
            &lanes(x.as_slice()),
            &mut lanes(&vec![0.0; count]),
            &mut lanes(&vec![0.0; count * n]),
        );
        evaluator.curvature(&lanes(weights.as_slice()), &lanes(direction.as_slice()), &mut product);
        let difference = (ahead.1 - behind.1).tr_mul(&weights) / (2.0 * SHIFT);
        let error = DVector::from_vec(numbers(&product)) - &difference;
        assert!(error.amax() <= 1e-7 * difference.amax(), "level {count}");
    }
}

#[test]
fn every_shipped_method_has_its_order_and_no_more() {
    for method in Shipped::all() {
        let parse = |text| Float::with_val(200, Float::parse(text).unwrap());
        let stages: Vec<Float> = method.coefficients().map(parse).collect();
        assert_eq!(stages.len(), method.stages);
        let residual = |order| {
            let values = Conditions::new(order, Layout::General).unwrap().values(&stages);
            values.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max)
        };
        assert!(residual(method.order) < 1e-37, "{method:?}");
        assert!(residual(method.order + 1) > 1e-9, "{method:?}");
    }
}

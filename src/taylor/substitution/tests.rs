use crate::taylor::shape::Shape;
use crate::{Polynomial, Space, TaylorModel, interval};
use proptest::prelude::*;
use rug::Rational;
use rug::ops::Pow;

fn exact(x: f64) -> Rational {
    Rational::from_f64(x).unwrap()
}

fn value(polynomial: &Polynomial, point: &[Rational]) -> Rational {
    let term = |(exponents, c): (Vec<u32>, f64)| {
        point.iter().zip(exponents).fold(exact(c), |product, (x, e)| product * x.clone().pow(e))
    };
    polynomial.terms().map(term).sum()
}

fn polynomial(variables: usize, degree: usize, values: &[f64]) -> Polynomial {
    let shape = Shape::dense(variables, degree);
    let exponents = |monomial: &[u32]| -> Vec<u32> {
        (0..variables as u32).map(|v| monomial.iter().filter(|&&w| w == v).count() as u32).collect()
    };
    let terms = shape.monomials().iter().map(|m| exponents(m)).zip(values.iter().copied().cycle());
    Polynomial::new(variables, terms).unwrap()
}

fn holds(set: crate::Interval, x: &Rational) -> bool {
    set.inf() <= *x && *x <= set.sup()
}

fn coefficient() -> impl Strategy<Value = f64> {
    prop_oneof![6 => -2.0..2.0, 2 => Just(0.0), 1 => 0.0..1e-9]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    /// The arguments are any functions that their models hold, and the comparison is exact.
    #[test]
    fn models_hold_the_exact_values(
        (variables, order, count) in (1..4usize, 0..6usize, 1..11usize),
        degrees in prop::collection::vec(0..7usize, 10),
        values in prop::collection::vec(coefficient(), 37),
        size in prop::sample::select(&[1.0, 1.0, 1.0, 1e-310, 1e-150, 1e150, 1e307][..]),
        spread in prop::sample::select(&[1.0, 0.1, 1e-3, 1e-12, 1e-170, 0.0, 1e60][..]),
        doubt in prop::sample::select(&[0.0, 0.0, 1e-3][..]),
        t in prop::array::uniform2(prop_oneof![Just(-1.0), Just(1.0), -1.0..1.0]),
        is_high in any::<[bool; 3]>(),
    ) {
        let space = Space::new(&[interval(-1.0, 1.0).unwrap(); 2], order).unwrap();
        let at = t.map(exact);
        let argument = |i: usize| {
            let mut single = space.variables()[0].single();
            for (k, c) in single.coefficients.iter_mut().enumerate() {
                *c = values[(7 * i + k) % 37] * if k == 0 { 1.0 } else { spread };
            }
            let ends = [-0.5 * doubt * spread, doubt * spread];
            single.remainder = crate::numeric::Enclosure::new(ends[0], ends[1]);
            let model = TaylorModel::from_single(space.clone(), &single, single.range(), true);
            let truth = value(&model.polynomial(), &at) + exact(ends[usize::from(is_high[i])]);
            (model, truth)
        };
        let (arguments, truths): (Vec<_>, Vec<_>) = (0..variables).map(argument).unzip();
        let scaled: Vec<f64> = values.iter().map(|c| c * size).collect();
        let all: Vec<_> = (0..count).map(|k| polynomial(variables, degrees[k], &scaled[k..])).collect();
        let models = Polynomial::evaluate_all_on(&all, &arguments).unwrap();
        prop_assert_eq!(models.len(), count);
        for (polynomial, model) in all.iter().zip(&models) {
            let truth = value(polynomial, &truths);
            prop_assert!(holds(model.range(), &truth));
            prop_assert!(holds(model.remainder(), &(truth - value(&model.polynomial(), &at))));
        }
    }
}

#[test]
fn the_remainder_falls_with_the_order() {
    let large = polynomial(2, 9, &[1.0, -0.5, 0.25]);
    let width = |radius: f64| {
        let x = Space::new(&[interval(0.5 - radius, 0.5 + radius).unwrap(); 2], 4).unwrap();
        let x = x.variables();
        large.evaluate_on(&[x[0].sin(), &x[0] * &x[1]]).unwrap().remainder().wid()
    };
    let ratio = width(0.01) / width(0.005);
    assert!((30.0..36.0).contains(&ratio), "{ratio}");
}

//! What users do with models directly, and products in any number of variables.

use super::*;
use crate::generic::Numeric;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::HashMap;

proptest! {
    #![proptest_config(cases(800))]

    #[test]
    fn fixing_truncating_and_evaluating_enclose(
        space in space(), a in sample(), at in fractions(), other in fractions(), order in 0..7usize,
    ) {
        let (model, x, y) = (a.model(&space), point(&space, at), point(&space, other));
        let value = a.value(&space, &x);
        prop_assert!(encloses(&model.fix(0, x[0]).unwrap(), &[y[0], x[1]], &value));
        let short = model.truncate(order);
        prop_assert!(encloses(&short, &x, &value));
        prop_assert!(short.polynomial().terms().all(|(e, _)| (e[0] + e[1]) as usize <= order));
        let sub_box = [0, 1].map(|i| Interval::new(x[i].min(y[i]), x[i].max(y[i])));
        let values = model.evaluate_box(&sub_box).unwrap();
        prop_assert!(values.inf() <= value && value <= values.sup());
        let lower = Space::new(&space.domain(), order).unwrap();
        let rebuilt = TaylorModel::new(&lower, &model.polynomial(), model.remainder()).unwrap();
        prop_assert!(encloses(&rebuilt, &x, &value));
    }

    #[test]
    fn antiderivatives_start_where_they_are_told(
        space in space(), a in sample(), at in fractions(), from in fractions(), shift in -1.0..1.0f64,
    ) {
        let a = Sample { remainder: a.remainder + Iv::point(shift), ..a };
        let a = Sample { offset: a.remainder.mid(), ..a };
        let (model, x, start) = (a.model(&space), point(&space, at), point(&space, from)[1]);
        let primitive = |x: &[f64]| {
            let t = scaled(&space, x);
            model.polynomial().terms().fold(t[1].clone() * a.offset, |sum, (e, c)| {
                sum + t[0].clone().pow(e[0]) * t[1].clone().pow(e[1] + 1) * c / (e[1] + 1)
            })
        };
        let integral = (primitive(&x) - primitive(&[x[0], start])) * space.radius()[1];
        prop_assert!(encloses(&model.antiderivative_from(1, start).unwrap(), &x, &integral));
    }

    #[test]
    fn a_model_that_encloses_another_holds_its_functions(
        space in space(), a in sample(), at in fractions(), order in 0..7usize, share in 0.5..2.0f64,
    ) {
        let (inner, x) = (a.model(&space), point(&space, at));
        let short = inner.truncate(order);
        let outer = short.with_remainder(short.remainder() * Interval::new(share, share)).unwrap();
        prop_assert!(!outer.encloses(&inner).unwrap() || encloses(&outer, &x, &a.value(&space, &x)));
    }
}

/// Small whole coefficients, so that a product is exact and every coefficient can be compared.
fn whole_model(space: &Space, random: &mut Xoshiro256PlusPlus) -> TaylorModel {
    let shape = space.layout.shape.clone();
    let coefficients = (0..shape.len()).map(|_| f64::from(random.random_range(-9..=9))).collect();
    let single = Single { shape, coefficients, remainder: Iv::zero() };
    TaylorModel::from_single(space.clone(), &single, Iv::entire(), true)
}

#[test]
fn products_have_every_term_in_any_number_of_variables() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (variables, top) in (1..=13).zip([12, 10, 8, 7, 6, 5, 4, 4, 4, 3, 3, 3, 3]) {
        for order in 0..=top {
            let space = Space::new(&vec![Interval::new(-1.0, 1.0); variables], order).unwrap();
            let [a, b] =
                [(); 2].map(|()| whole_model(&space.clone().keep_polynomials(true), &mut random));
            let (mut expected, right) = (HashMap::new(), Vec::from_iter(b.polynomial().terms()));
            for (e, c) in a.polynomial().terms() {
                for (f, d) in &right {
                    let sum: Vec<u32> = e.iter().zip(f).map(|(e, f)| e + f).collect();
                    if sum.iter().sum::<u32>() as usize <= order {
                        *expected.entry(sum).or_insert(0.0) += c * d;
                    }
                }
            }
            expected.retain(|_, c| *c != 0.0);
            let product: HashMap<_, _> = (a * b).polynomial().terms().collect();
            assert_eq!(product, expected, "{variables} variables at order {order}");
        }
    }
}

#[test]
fn functions_and_polynomials_enclose_in_any_number_of_variables() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for (variables, order) in (1..=9).flat_map(|n| [(n, 2), (n, 5)]) {
        let unit = Interval::new(-1.0, 1.0);
        let space = Space::new(&vec![unit; variables], order).unwrap();
        let small = |_| {
            (whole_model(&space, &mut random).truncate(2).with_remainder(Interval::new(0.0, 0.0)))
                .unwrap()
                / 16384.0
                + 0.5
        };
        let arguments: Vec<TaylorModel> = (0..variables).map(small).collect();
        let outer = whole_model(&Space::new(&vec![unit; variables], 4).unwrap(), &mut random);
        let (outer, sine) = (outer.polynomial(), arguments[0].sin());
        let composed = outer.evaluate_on(&arguments).unwrap();
        for _ in 0..4 {
            let x: Vec<f64> = (0..variables).map(|_| random.random_range(-1.0..=1.0)).collect();
            let at =
                |model: &TaylorModel| polynomial_value(&model.polynomial(), &scaled(&space, &x));
            let values: Vec<Float> = arguments.iter().map(at).collect();
            assert!(encloses(&sine, &x, &values[0].clone().sin()));
            assert!(encloses(&composed, &x, &polynomial_value(&outer, &values)));
        }
        assert!(order < 5 || sine.remainder().wid() < 1e-4, "{sine:?}");
    }
}

#[test]
fn a_wide_remainder_need_not_cost_the_polynomial() {
    let (unit, space) = (Interval::new(-1.0, 1.0), |keep| {
        Space::new(&[Interval::new(-1.0, 1.0)], 3).unwrap().keep_polynomials(keep)
    });
    let sum = |keep| 0.02 * space(keep).variable(0).unwrap() + unit;
    assert_eq!([true, false].map(|keep| sum(keep).coefficient(&[1])), [0.02; 2]);
    assert_eq!([true, false].map(|keep| sum(keep).sin().coefficient(&[1]) != 0.0), [true, false]);
}

#[test]
fn one_function_serves_every_kind_of_number() {
    fn formula<T: Numeric>(x: &T) -> T {
        let mut y = x.powi(3).max(&x.constant(0.1)) - x.erf().scale(0.5);
        y += x.ln_1p();
        y *= x.cosh();
        y /= x.powf(1.5);
        y -= x.constant_in(Interval::new(0.25, 0.25));
        -y
    }
    let x = 0.75f64;
    let erf = exact(x).erf().to_f64();
    let expected = 0.25 - (x * x * x - erf / 2.0 + x.ln_1p()) * x.cosh() / x.powf(1.5);
    assert!((formula(&x) - expected).abs() < 1e-14);
    let side = Interval::new(0.7, 0.8);
    let model = formula(&Space::new(&[side], 6).unwrap().variable(0).unwrap());
    let at_point = model.evaluate(&[x + 1e-9]).unwrap();
    assert!((at_point.mid() - expected).abs() < 1e-5 && at_point.wid() < 1e-5);
    assert!(formula(&side).contains(expected));
}

#[test]
fn the_printed_remainder_takes_in_the_rounding_of_the_coefficients() {
    let space = Space::new(&[Interval::new(0.0, 1.0)], 3).unwrap();
    let tenth = space.constant(Interval::new(0.1, 0.1));
    // The double is 5.551e-18 above one tenth.
    assert_eq!(tenth.to_string(), "0.1 + [-5.56e-18, 5.56e-18]");
    assert_eq!(
        format!("{:.0}", space.constant(Interval::new(1.25, 1.25))),
        "1e0 + [-2.50e-1, 2.50e-1]"
    );
    assert!(format!("{tenth:.65535}").len() < 1000);
    // This gap is below the least double, and must not round to zero.
    let least = space.constant(Interval::new(5e-324, 5e-324));
    assert_eq!(least.to_string(), "5e-324 + [-4.95e-324, 4.95e-324]");
}

#[test]
fn misuse_of_the_parts_is_an_error() {
    let space = Space::new(&[Interval::new(0.0, 1.0)], 3).unwrap();
    let x = space.variable(0).unwrap();
    assert!(space.variable(1).is_err() && x.with_remainder(Interval::EMPTY).is_err());
    assert!(x.with_remainder(Interval::new(0.0, f64::INFINITY)).is_err());
    assert!(TaylorModel::new(&space, &x.polynomial(), Interval::EMPTY).is_err());
    for (variable, value) in [(1, 0.5), (0, 1.5), (0, f64::NAN), (usize::MAX, 0.0)] {
        assert!(x.fix(variable, value).is_err() && x.antiderivative_from(variable, value).is_err());
    }
    assert!(x.evaluate_box(&[Interval::new(0.5, 1.5)]).is_err() && x.evaluate_box(&[]).is_err());
    let other = Space::new(&[Interval::new(0.0, 2.0)], 3).unwrap().variable(0).unwrap();
    assert!(x.encloses(&other).is_err());
    let in_two = Polynomial::new(2, [([1, 1], 1.0)]).unwrap();
    assert!(TaylorModel::new(&space, &in_two, Interval::new(0.0, 0.0)).is_err());
    assert!(format!("{:?}", x.exp()).len() < 120);
}

mod library;

use super::reference::Terms;
use super::*;
use crate::numeric::series::Analytic;
use crate::numeric::testing::{self, EXACT_BITS, cases, exact, fraction, holds, number, point_of};
use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Function, Iv, Real, Rigorous};
use crate::{Interval, interval};
use proptest::prelude::*;
use rug::Float;
use rug::ops::Pow;

/// The polynomial's exact value at the scaled point `t`.
fn polynomial_value(polynomial: &Polynomial, t: &[Float]) -> Float {
    polynomial.terms().fold(Float::new(2 * EXACT_BITS), |sum, (exponents, coefficient)| {
        let powers = t.iter().zip(exponents).map(|(t, e)| t.clone().pow(e));
        sum + powers.fold(exact(coefficient), |product, power| product * power)
    })
}

fn scaled(space: &Space, x: &[f64]) -> Vec<Float> {
    let each = x.iter().zip(space.centre()).zip(space.radius());
    each.map(|((&x, c), r)| if r == 0.0 { exact(0.0) } else { (exact(x) - c) / r }).collect()
}

/// The guarantee itself, checked with no rounding that could hide a missing error term.
fn encloses(model: &TaylorModel, x: &[f64], value: &Float) -> bool {
    let polynomial = polynomial_value(&model.polynomial(), &scaled(model.space(), x));
    let doubt = (value.clone().abs() + 1e-320) >> 1500;
    let gap = -(polynomial - value);
    let near = |set: Interval, v: &Float| {
        v.clone() + &doubt >= set.inf() && v.clone() - &doubt <= set.sup()
    };
    near(model.remainder(), &gap) && near(model.range(), value)
}

/// A function of two variables that a model encloses: its polynomial plus a constant.
#[derive(Debug, Clone)]
struct Sample {
    coefficients: Vec<f64>,
    remainder: Iv,
    offset: f64,
}

impl Sample {
    fn model(&self, space: &Space) -> TaylorModel {
        let shape = space.layout.shape.clone();
        let coefficients = self.coefficients[..shape.len()].to_vec();
        let single = Single { shape, coefficients, remainder: self.remainder };
        TaylorModel::from_single(space.clone(), &single, single.range(), true)
    }

    fn value(&self, space: &Space, x: &[f64]) -> Float {
        polynomial_value(&self.model(space).polynomial(), &scaled(space, x)) + self.offset
    }

    fn reference(&self, space: &Space) -> ReferenceModel {
        let all = space.layout.shape.monomials().iter().zip(&self.coefficients).skip(1);
        let terms: Terms = all.map(|(m, &c)| (m.to_vec(), Interval::point(c))).collect();
        let (constant, remainder) = (Interval::point(self.coefficients[0]), self.remainder.cast());
        ReferenceModel { constant, terms, remainder, known: self.model(space).range() }
    }
}

/// Coefficients that fall off like a function's on a small box, at ordinary and extreme scales.
fn sample() -> impl Strategy<Value = Sample> {
    let scale = prop_oneof![6 => Just(1.0), 1 => number()];
    let noise = prop_oneof![Just(0.0), (1..40).prop_map(|k: i32| 0.4f64.powi(k))];
    let parts = (proptest::collection::vec(-2.0..2.0f64, 28), 0..22i32, scale, noise, fraction());
    parts.prop_map(|(values, smallness, scale, noise, place)| {
        let degree = |k: usize| ((8 * k + 1).isqrt() as i32 - 1) / 2;
        let size = |k: usize| 0.25f64.powi(smallness * degree(k)) * (scale / 2.0);
        let remainder = Iv::new(-0.3 * noise, noise).scale(size(1));
        let coefficients = values.iter().enumerate().map(|(k, v)| v * size(k)).collect();
        Sample { coefficients, remainder, offset: point_of(remainder, place) }
    })
}

fn space() -> impl Strategy<Value = Space> {
    let side =
        || (-3.0..3.0f64, 0..30i32).prop_map(|(lo, k)| Interval::new(lo, lo + 0.5f64.powi(k)));
    (side(), side(), 0..7usize).prop_map(|(a, b, order)| Space::new(&[a, b], order).unwrap())
}

fn point(space: &Space, fractions: [f64; 2]) -> Vec<f64> {
    space.sides.iter().zip(fractions).map(|(&side, at)| point_of(side, at)).collect()
}

fn fractions() -> impl Strategy<Value = [f64; 2]> {
    [fraction(), fraction()]
}

macro_rules! every_function {
    ($x:expr) => {{
        use Function::*;
        let x = $x;
        [
            (Sqrt, x.sqrt()),
            (Exp, x.exp()),
            (Ln, x.ln()),
            (Sin, x.sin()),
            (Cos, x.cos()),
            (Tan, x.tan()),
            (Asin, x.asin()),
            (Acos, x.acos()),
            (Atan, x.atan()),
            (Sinh, x.sinh()),
            (Cosh, x.cosh()),
            (Tanh, x.tanh()),
            (Asinh, x.asinh()),
            (Acosh, x.acosh()),
            (Atanh, x.atanh()),
            (Cbrt, x.cbrt()),
            (Expm1, x.exp_m1()),
            (Log1p, x.ln_1p()),
            (Log2, x.log2()),
            (Log10, x.log10()),
            (Erf, x.erf()),
            (Erfc, x.erfc()),
            (Abs, x.abs()),
        ]
    }};
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn arithmetic_encloses(
        space in space(), a in sample(), b in sample(), at in fractions(), c in number(),
        exponent in -5..8i32,
    ) {
        let x = point(&space, at);
        let (f, g, u, v) = (a.model(&space), b.model(&space), a.value(&space, &x), b.value(&space, &x));
        let u = || u.clone();
        let results = [
            (&f + &g, u() + &v), (&f - &g, u() - &v), (&f * &g, u() * &v), (&f / &g, u() / &v),
            (&f * c, u() * c), (c - &f, c - u()), (&f / c, u() / c), (c / &f, c / u()),
            (f.min(&g), u().min(&v)), (f.max(&g), u().max(&v)), (f.sweep(1e-4), u()),
            (f.powi(exponent), u().pow(exponent)), (f.powf(1.75), u().pow(1.75)),
        ];
        for (case, (model, value)) in results.iter().enumerate() {
            match value.is_finite() {
                true => prop_assert!(encloses(model, &x, value), "case {case}"),
                false => prop_assert!(!model.is_defined_everywhere(), "case {case}"),
            }
        }
        prop_assert!(holds(f.evaluate(&x).unwrap(), &u()));
    }

    #[test]
    fn functions_enclose(space in space(), a in sample(), at in fractions()) {
        let x = point(&space, at);
        let argument = Float::with_val(1700, a.value(&space, &x));
        for (function, model) in every_function!(a.model(&space)) {
            match testing::apply(function, &argument) {
                Some(value) if !value.is_finite() => {}
                Some(value) => prop_assert!(encloses(&model, &x, &value), "{function:?}"),
                None => prop_assert!(!model.is_defined_everywhere(), "{function:?}"),
            }
        }
    }

    #[test]
    fn every_vector_width_agrees_with_one_lane(
        space in space(), samples in proptest::collection::vec(sample(), 8),
    ) {
        let models: Vec<TaylorModel> = samples.iter().map(|sample| sample.model(&space)).collect();
        for width in Width::available() {
            let x = ModelBatch::with_width(&models[..width.lanes], width).unwrap();
            let formula = |x: ModelBatch| (&x * x.exp() - x.sqrt().max(&x.asin())).models();
            for (x, together) in models.iter().zip(formula(x)) {
                let alone = &formula(ModelBatch::with_width(std::slice::from_ref(x), Width::ONE).unwrap())[0];
                prop_assert_eq!(alone.single().coefficients, together.single().coefficients);
                prop_assert_eq!(alone.remainder(), together.remainder());
            }
        }
    }

    #[test]
    fn reference_models_enclose_and_match_the_kernels(
        space in space(), a in sample(), b in sample(), at in fractions(), f in testing::function(),
    ) {
        let (x, order) = (point(&space, at), space.order());
        let (u, v) = (a.value(&space, &x), b.value(&space, &x));
        let product = a.model(&space) * b.model(&space);
        let image = a.model(&space).map(|dense| dense.apply(Analytic::Named(f)));
        let plain_product = a.reference(&space).product(&b.reference(&space), order, product.range());
        let plain_image = a.reference(&space).function(Analytic::Named(f), order, image.range());
        let image_value = testing::apply(f, &Float::with_val(1700, &u));
        let t: Vec<Iv> = scaled(&space, &x).iter().map(|t| crate::numeric::Precise::exactly(&t.clone()).to_interval()).collect();
        for (plain, tuned, value) in [(plain_product, product, Some(u * v)), (plain_image, image, image_value)] {
            let term = |(m, c): (&Vec<u32>, &Interval)| m.iter().fold(c.cast::<Iv>(), |p, &i| p * t[i as usize]);
            let sum = plain.terms.iter().map(term).fold(plain.constant.cast::<Iv>(), |sum, term| sum + term);
            prop_assert!(value.iter().all(|value| holds(sum + plain.remainder.cast(), value)));
            if tuned.polynomial().terms().count() > 1 {
                for (monomial, coefficient) in &plain.terms {
                    let fast = tuned.single().coefficients[space.layout.shape.place(monomial).unwrap()];
                    prop_assert!(coefficient.radius_about(fast) <= 2.0 * tuned.remainder().wid());
                }
            }
        }
    }

    #[test]
    fn reexpansion_encloses(space in space(), a in sample(), corners in [fractions(), fractions()], at in fractions()) {
        let [p, q] = corners.map(|corner| point(&space, corner));
        let sub_box: Vec<Interval> = (0..2).map(|i| Interval::new(p[i].min(q[i]), p[i].max(q[i]))).collect();
        let smaller = a.model(&space).reexpand(&sub_box).unwrap();
        let x = point(smaller.space(), at);
        prop_assert!(encloses(&smaller, &x, &a.value(&space, &x)));
    }

    /// Re-expansion has offsets and scales that are only a rounding wide, which other error terms would hide.
    #[test]
    fn substitution_holds_for_every_offset_and_scale(
        a in sample(), order in 0..7usize, middles in [-0.4..0.4f64, -0.4..0.4f64], chosen in fractions(), at in fractions(),
    ) {
        let space = Space::new(&[Interval::new(-1.0, 1.0); 2], order).unwrap();
        let (model, x) = (a.model(&space), point(&space, at));
        let [offset, scale] = middles.map(|middle| Iv::new(middle - 0.01, middle + 0.01));
        let mut single = model.single();
        single.substitute(space.layout.chains(0), offset, scale);
        let substituted = TaylorModel::from_single(space.clone(), &single, single.range(), true);

        let moved = exact(point_of(scale, chosen[1])) * x[0] + point_of(offset, chosen[0]);
        let value = polynomial_value(&model.polynomial(), &[moved, exact(x[1])]) + a.offset;
        prop_assert!(encloses(&substituted, &x, &value));
    }

    #[test]
    fn antiderivatives_enclose(space in space(), a in sample(), at in fractions(), shift in -1.0..1.0f64) {
        // A remainder that does not straddle zero is the case that the slides get wrong.
        let a = Sample { remainder: a.remainder + Iv::point(shift), ..a };
        let a = Sample { offset: a.remainder.mid(), ..a };
        let (model, x) = (a.model(&space), point(&space, at));
        let t = scaled(&space, &x);
        let integral = model.polynomial().terms().fold(t[0].clone() * a.offset, |sum, (e, c)| {
            sum + t[0].clone().pow(e[0] + 1) * t[1].clone().pow(e[1]) * c / (e[0] + 1)
        });
        prop_assert!(encloses(&model.antiderivative(0).unwrap(), &x, &(integral * space.radius()[0])));
    }

    #[test]
    fn polynomials_of_models_enclose(
        space in space(), outer in sample(), a in sample(), b in sample(), at in fractions(),
    ) {
        let (inner, x) = ([a.model(&space), b.model(&space)], point(&space, at));
        let values = [a.value(&space, &x), b.value(&space, &x)];
        let polynomial = outer.model(&Space::new(&space.domain(), 6).unwrap()).polynomial();
        let model = polynomial.evaluate_on(&inner).unwrap();
        prop_assert!(encloses(&model, &x, &polynomial_value(&polynomial, &values)));

        let Ok(ranges) = Space::new(&[inner[0].range(), inner[1].range()], 5) else { return Ok(()) };
        let frames = ranges.centre().into_iter().zip(ranges.radius());
        let t: Vec<Float> = values.iter().zip(frames).map(|(v, (c, r))| if r == 0.0 { exact(0.0) } else { (v.clone() - c) / r }).collect();
        let value = polynomial_value(&outer.model(&ranges).polynomial(), &t) + outer.offset;
        prop_assert!(encloses(&outer.model(&ranges).compose(&inner).unwrap(), &x, &value));
    }
}

#[test]
fn remainders_shrink_at_the_order_plus_one() {
    for order in 1..=5 {
        let widths = |radius: f64| {
            let sides = [0.4, 0.3].map(|centre| Interval::new(centre - radius, centre + radius));
            let v = Space::new(&sides, order).unwrap().variables();
            let inner = &v[0] + &v[0] * &v[1];
            let mut models = every_function!(&inner).to_vec();
            models[13].1 = (&inner + 1.0).acosh();
            models[22].1 = inner.powf(-1.5);
            models.into_iter().map(|(f, model)| (f, model.remainder().wid())).collect::<Vec<_>>()
        };
        for ((function, wide), (_, narrow)) in widths(0.02).into_iter().zip(widths(0.01)) {
            let observed = (wide / narrow).log2();
            assert!((observed - (order + 1) as f64).abs() < 0.4, "{function:?} {order} {observed}");
        }
    }
}

#[test]
fn the_promised_sizes_work() {
    for (variables, order) in [(20, 3), (6, 10), (1, 60)] {
        let space = Space::new(&vec![Interval::new(0.0, 0.001); variables], order).unwrap();
        let sum = space.variables().into_iter().reduce(|a, b| a + b).unwrap();
        let one = sum.exp() * (-&sum).exp();
        assert!(one.range().contains(1.0) && one.range().wid() < 1e-6, "{}", one.range());
    }
}

#[test]
fn the_arcsine_is_right_outside_its_addition_formula() {
    let x = &Space::new(&[Interval::new(-1.0, 1.0)], 8).unwrap().variables()[0];
    let model = (x.powi(2) * 1.8 - 0.9).asin();
    for x in [-1.0, 0.0, 0.5, 1.0] {
        assert!(encloses(&model, &[x], &(exact(x * x) * 1.8f64 - 0.9f64).asin()));
    }
}

#[test]
fn misuse_is_an_error() {
    let unit = interval(0.0, 1.0).unwrap();
    assert!(Space::new(&[Interval::ENTIRE], 2).is_err());
    assert!(Space::new(&[unit; 20], 30).unwrap_err().to_string().contains("memory"));
    assert!(Space::new(&[unit], usize::MAX).is_err());
    let x = &Space::new(&[unit], 3).unwrap().variables()[0];
    for point in [&[1.0000001][..], &[f64::NAN], &[], &[0.5, 0.5]] {
        assert!(x.evaluate(point).is_err());
    }
    assert!(x.reexpand(&[interval(0.5, 2.0).unwrap()]).is_err());
    assert!(x.compose(&[x + 1.0]).is_err() && x.antiderivative(1).is_err());
    let mixed = x + &Space::new(&[unit], 4).unwrap().variables()[0];
    assert!(mixed.range().is_entire() && mixed.sin().evaluate(&[0.5]).is_err());
    assert!(!(x * f64::NAN).is_defined_everywhere());
    assert!(Polynomial::new(1, [([1], 1.0), ([1], 2.0)]).is_err());
}

#[test]
fn polynomials_differentiate() {
    let slope = Polynomial::new(2, [([1, 1], 1.0), ([0, 3], 2.0)]).unwrap().derivative(1).unwrap();
    assert_eq!(slope.terms().collect::<Vec<_>>(), [(vec![1, 0], 1.0), (vec![0, 2], 6.0)]);
}

proptest! {
    #![proptest_config(cases(500))]

    /// With no constant, no remainder and nothing cut off, only the rounding terms can enclose.
    #[test]
    fn rounding_alone_reaches_the_remainder(a in sample(), b in sample(), at in fractions(), c in 0.1..9.0f64) {
        let space = Space::new(&[Interval::new(-1.0, 1.0); 2], 6).unwrap();
        let bare = |sample: Sample| {
            let kept = |(k, c): (usize, &f64)| if (1..6).contains(&k) { *c } else { 0.0 };
            let coefficients = sample.coefficients.iter().enumerate().map(kept).collect();
            Sample { coefficients, remainder: Iv::zero(), offset: 0.0 }
        };
        let (a, b, x) = (bare(a), bare(b), point(&space, at));
        let (f, u, v) = (a.model(&space), a.value(&space, &x), b.value(&space, &x));
        prop_assert!(encloses(&(&f * b.model(&space)), &x, &(u.clone() * v)));
        prop_assert!(encloses(&f.powi(3), &x, &u.clone().pow(3)));
        prop_assert!(encloses(&(&f * Interval::new(c, 1.01 * c)), &x, &(u * c)));
    }
}

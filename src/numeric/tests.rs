use super::series::{Analytic, abs_line};
use super::testing::*;
use super::*;
use inari::Interval;
use proptest::prelude::*;
use rug::ops::Pow;
use rug::{Float, Rational};

/// The fast result must hold the reference result: certificates replay on that.
fn covers(fast: Iv, reference: Interval) -> bool {
    reference.is_empty() || reference.cast::<Iv>().within(fast)
}

fn precise_holds(enclosure: &Precise, value: Option<&Float>) -> bool {
    !enclosure.is_bounded() || value.is_some_and(|v| enclosure.lo() <= v && v <= enclosure.hi())
}

fn binary() -> impl Strategy<Value = Binary> {
    proptest::sample::select(vec![Binary::Pow, Binary::Min, Binary::Max, Binary::Atan2])
}

fn analytic() -> impl Strategy<Value = Analytic<Iv>> {
    prop_oneof![
        6 => function().prop_map(Analytic::Named),
        1 => (-9..9).prop_map(Analytic::WholePower),
        1 => (-4.0..4.0).prop_map(|p| Analytic::RealPower(Iv::point(p))),
    ]
}

proptest! {
    #![proptest_config(cases(10_000))]

    #[test]
    fn arithmetic_encloses(a in any_interval(), b in any_interval(), s in fraction(), t in fraction()) {
        let (x, y) = (exact(point_of(a, s)), exact(point_of(b, t)));
        let (ra, rb): (Interval, Interval) = (a.cast(), b.cast());
        let (pa, pb) = (Precise::from_interval(a, 70), Precise::from_interval(b, 70));
        let cases = [
            (a + b, ra + rb, &pa + &pb, Some(x.clone() + &y)),
            (a - b, ra - rb, &pa - &pb, Some(x.clone() - &y)),
            (a * b, ra * rb, &pa * &pb, Some(x.clone() * &y)),
            (a / b, ra / rb, &pa / &pb, (y != 0).then(|| x.clone() / &y)),
        ];
        for (fast, reference, precise, value) in cases {
            prop_assert!(value.iter().all(|v| holds(fast, v)), "{fast:?}");
            prop_assert!(covers(fast, reference), "{fast:?} {reference}");
            prop_assert!(precise_holds(&precise, value.as_ref()));
        }
        prop_assert_eq!((a + b).cast::<Interval>(), ra + rb);
        prop_assert!(holds(a.scale(y.to_f64()), &(x.clone() * &y)));
        prop_assert!(holds((a * b).unmultiply(b, Iv::entire()), &x));
        prop_assert!(a.contains(a.mid()) && a.mid().is_finite());
    }

    #[test]
    fn whole_powers_enclose(a in any_interval(), exponent in -13..13, s in fraction()) {
        let x = Float::with_val(1000, point_of(a, s));
        let value = (exponent >= 0 || x != 0).then(|| x.pow(exponent));
        prop_assert!(value.iter().all(|v| holds(a.powi(exponent), v)));
        prop_assert!(covers(a.powi(exponent), a.cast::<Interval>().powi(exponent)));
        prop_assert!(precise_holds(&Precise::from_interval(a, 70).powi(exponent), value.as_ref()));
    }

    #[test]
    fn functions_enclose(f in function(), a in any_interval(), s in fraction()) {
        let value = apply(f, &Float::with_val(256, point_of(a, s)));
        let fast = a.apply(f);
        prop_assert!(value.iter().all(|v| holds(fast, v)), "{fast:?}");
        prop_assert!(covers(fast, a.cast::<Interval>().apply(f)), "{fast:?}");
        prop_assert!(value.is_some() || f.regularity(a, fast) == Regularity::Unknown);
        prop_assert!(precise_holds(&Precise::from_interval(a, 70).apply(f), value.as_ref()));
    }

    #[test]
    fn functions_of_two_enclose(
        f in binary(), a in any_interval(), b in any_interval(), s in fraction(), t in fraction()
    ) {
        let at = |x, fraction| Float::with_val(256, point_of(x, fraction));
        let value = combine(f, &at(a, s), &at(b, t));
        let fast = a.combine(f, b);
        prop_assert!(value.iter().all(|v| holds(fast, v)), "{fast:?}");
        prop_assert!(covers(fast, a.cast::<Interval>().combine(f, b.cast())), "{fast:?}");
        prop_assert!(value.is_some() || f.regularity(a, b) == Regularity::Unknown);
        let precise = Precise::from_interval(a, 70).combine(f, Precise::from_interval(b, 70));
        prop_assert!(precise_holds(&precise, value.as_ref()));
    }

    #[test]
    fn real_powers_enclose_and_are_sharp(
        x in prop_oneof![number().prop_map(f64::abs), 0.0..4.0f64, (-9..9).prop_map(|k| 1.0 + f64::from(k) * 2e-16)],
        y in prop_oneof![number(), -3.0..3.0f64, -2500.0..2500.0f64],
    ) {
        let (x, y) = (Iv::point(x), Iv::point(y));
        let reference = x.cast::<Interval>().pow(y.cast());
        let (fast, sharp) = (x.combine(Binary::Pow, y), x.sharp_power(y));
        prop_assert!(covers(fast, reference) && covers(sharp, reference), "{fast:?} {reference}");
        if fast.lo() > 1e-280 && fast.hi() < 1e300 {
            let units = fast.width() / (fast.lo() * f64::EPSILON);
            prop_assert!(units <= 6.0 + 2.0 * y.mag().min(1100.0), "{units}");
        }
    }

    #[test] fn series_enclose(
        g in analytic(), centre in -3.0..3.0f64, size in 0..30, order in 0..12usize,
        (s, t, noise) in (fraction(), fraction(), 0.0..0.3f64),
    ) {
        let radius = 1.7 * 0.6f64.powi(size);
        let polynomial = Iv::new(centre - 0.5 * radius, centre + radius);
        let remainder = Iv::new(-0.1 * noise * radius, noise * radius);
        let ranges = [polynomial, remainder, polynomial + remainder];
        let mut coefficients = Vec::new();
        let Some(tail) = g.expand(centre, ranges, order, &mut coefficients) else { return Ok(()) };
        let p = point_of(polynomial, s);
        let x = Float::with_val(256, p) + point_of(remainder, t);
        let value = match g {
            Analytic::Named(f) => apply(f, &x).unwrap(),
            Analytic::WholePower(exponent) => x.pow(exponent),
            Analytic::RealPower(exponent) => x.pow(exponent.lo()),
        };
        let step = Iv::point(p) - Iv::point(centre);
        let sum = coefficients.iter().rev().fold(Iv::zero(), |sum, &c| sum * step + c);
        prop_assert!(holds(sum + tail, &value), "{:?} {value}", sum + tail);
    }

    #[test]
    fn the_line_holds_abs(a in any_interval(), s in fraction()) {
        let ((slope, offset), x) = (abs_line(a), exact(point_of(a, s)));
        prop_assert!(holds(offset, &(x.clone().abs() - x * slope)));
    }

    #[test]
    fn printed_digits_bracket_the_number(x in number()) {
        let value = Rational::from_f64(x).unwrap();
        let [lower, upper] = [format_lower(x), format_upper(x)].map(|t| decimal::parse(&t).unwrap());
        prop_assert!(lower <= value && value <= upper);
        prop_assert!(Iv::rational(&lower, 53).lo() >= x.next_down());
        prop_assert_eq!(Iv::rational(&value, 53), Iv::point(x));
    }
}

#[test]
fn decimals_are_exact() {
    for (text, top, bottom) in [("0.1", 1, 10), ("-.5", -1, 2), ("1.e3", 1000, 1), ("25E-2", 1, 4)]
    {
        assert_eq!(decimal::parse(text).unwrap(), Rational::from((top, bottom)));
    }
    for text in ["", ".", "1e", "1,5", "--1", "1e99999", "1_000", "0x10", "1e+-2"] {
        assert!(decimal::parse(text).is_err(), "{text}");
    }
    let enclose = |text| Iv::rational(&decimal::parse(text).unwrap(), 53);
    assert_eq!(enclose("0.1"), Iv::new(0.1f64.next_down(), 0.1));
    assert_eq!(enclose("1e400"), Iv::at_least(f64::MAX));
    assert_eq!(enclose("1e-400"), Iv::new(0.0, 5e-324));
}

#[test]
fn function_names_follow_the_enum() {
    for (index, (function, _)) in Function::NAMES.into_iter().enumerate() {
        assert_eq!(function as usize, index);
    }
}

#[test]
fn precise_functions_are_sharp() {
    for (function, _) in Function::NAMES {
        let x = if function == Function::Acosh { (4, 3) } else { (1, 3) };
        let value = Precise::rational(&x.into(), 300).apply(function);
        assert!(Float::with_val(53, value.hi() - value.lo()) < 1e-85, "{function:?}");
    }
}

#[test]
fn precise_sines_keep_their_extremes_where_the_precision_runs_out() {
    for (offset, function) in (0..100).flat_map(|k| [(k, Function::Sin), (k, Function::Cos)]) {
        let start: Float = (Float::with_val(300, 1) << 64) + 2 * offset;
        let end = |step: f64| Float::with_val(64, start.clone() + step);
        let range = Precise::new(end(0.0), end(2.0)).apply(function);
        for step in [0.3, 1.0, 1.7] {
            assert!(precise_holds(&range, apply(function, &(start.clone() + step)).as_ref()));
        }
    }
}

use super::*;
use crate::numeric::testing::cases;
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::problem::testing::{expression, holds_value};
use crate::problem::{Node, Problem};
use proptest::prelude::*;

/// The range of `text`, and whether it is proved to be defined, where each of `x`, `y` and `z` is
/// `anchor + share * t^power` and `t` is in `scale`.
fn expand(
    text: &str,
    parts: &[(f64, Iv, i64)],
    scale: Iv,
    order: usize,
) -> Result<(Iv, bool), Halt> {
    let problem = Problem::parse(&format!("variables x; y; z; minimize {text};")).unwrap();
    let root = problem.objective.unwrap();
    let mut algebra = Algebra::<Iv>::new(order);
    let t = algebra.scale(scale)?;
    let mut formulas = Bindings::default();
    for id in problem.graph.below(&[root]) {
        if let Node::Variable(index) = *problem.graph.node(id) {
            let (anchor, share, power) = parts[index as usize];
            let step = algebra.power(&t, power.into())?.times(&algebra.unknown(share)?)?;
            formulas.insert(id, algebra.unknown(Iv::point(anchor))?.plus(&step));
        }
    }
    algebra.evaluate(&problem.graph, &[root], &mut formulas, |_| Iv::entire())?;
    Ok((algebra.sharpest_range(&formulas[&root])?, algebra.is_defined()))
}

#[test]
fn limits_are_sharp() {
    for (text, power, limit) in [
        ("(x - sin(x))/x^3", 1, 1.0 / 6.0),
        ("x^x", 1, 1.0),
        ("sqrt(x)*ln(x)^2", 1, 0.0),
        ("1/x - 1/expm1(x)", 1, 0.5),
        ("x^9*exp(-x)", -1, 0.0),
        ("sqrt(x^2 + 3*x) - x", -1, 1.5),
        ("x*(pi/2 - atan(x))", -1, 1.0),
        ("ln(cosh(x)) - x + ln(2)", -1, 0.0),
    ] {
        let (range, is_defined) =
            expand(text, &[(0.0, Iv::point(1.0), power)], Iv::new(0.0, 1e-24), 5).unwrap();
        assert!(
            is_defined && range.within(Iv::new(limit - 1e-8, limit + 1e-8)),
            "{text}: {range:?}"
        );
    }
}

#[test]
fn what_is_nowhere_defined_has_no_range() {
    for text in ["ln(-x)", "1/(0.1*3*x - 0.3*x)", "sqrt(sin(x) - x)", "acosh(cos(x))"] {
        let outcome = expand(text, &[(0.0, Iv::point(1.0), 1)], Iv::new(0.0, 1e-3), 5);
        assert_eq!(outcome, Err(Halt::Undefined), "{text}");
    }
}

/// An anchor, the ends of a share in quarters, and a power of the scale.
fn part() -> impl Strategy<Value = (f64, [i32; 2], i64)> {
    let anchor = proptest::sample::select(vec![0.0, 0.0, 0.0, 1.0, -1.0, 0.5]);
    let share = prop_oneof![Just([4, 4]), Just([-4, -4]), Just([-4, 4]), [-4..=4, -4..=4]];
    (anchor, share, proptest::sample::select(vec![1, 1, 1, 2, 0, -1, -1, -2]))
}

proptest! {
    #![proptest_config(cases(6000))]

    #[test]
    fn formulas_hold_their_values(
        text in expression(),
        parts in [part(), part(), part()],
        (top, depth, order) in (0..12i32, 0..8i32, 1..7usize),
        reaches_zero in any::<bool>(),
    ) {
        let share = |ends: [i32; 2]| ends.map(|end| f64::from(end) / 4.0);
        let hull = |ends| Iv::point(share(ends)[0]).hull(Iv::point(share(ends)[1]));
        let t = 0.5f64.powi(top + depth);
        let scale = Iv::new(if reaches_zero { 0.0 } else { t }, 0.5f64.powi(top));
        let outcome = expand(&text, &parts.map(|(anchor, ends, power)| (anchor, hull(ends), power)), scale, order);
        let problem = Problem::parse(&format!("variables x; y; z; minimize {text};")).unwrap();
        for (t, end) in [(t, 0), (t, 1), (scale.hi(), 0), (scale.hi(), 1)] {
            // These sums are exact in doubles.
            let x = parts.map(|(anchor, ends, power)| anchor + share(ends)[end] * t.powi(power as i32));
            match (problem.exact_objective(&x), outcome) {
                (Some(value), Ok((range, _))) => prop_assert!(holds_value(range, &value), "{x:?} {range:?}"),
                (Some(_), Err(halt)) => prop_assert_eq!(halt, Halt::TooHard, "{:?}", x),
                (None, Ok((_, true))) => {
                    let mut values = Vec::new();
                    let tape = problem.tape::<Iv>(&[problem.objective.unwrap()], 53);
                    tape.evaluate(&x.map(Iv::point), &mut values);
                    prop_assert!(values.iter().all(|value| !value.is_empty()), "{x:?}");
                }
                (None, _) => {}
            }
        }
    }
}

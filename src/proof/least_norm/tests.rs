use super::arithmetic::{Balls, MinAbs};
use super::bound::{Multipliers, Side, Totals, expand, lower_bound};
use super::shrink::{RootGuess, shrink};
use super::sieve::Sieve;
use super::*;
use crate::Interval;
use crate::integrators::shipped::Shipped;
use crate::numeric::lanes::Lanes;
use crate::numeric::testing::{cases, exact, number};
use crate::numeric::{Enclosure, Iv, Norm, Real, Rigorous, decimal};
use crate::proof::order::OrderConditions;
use crate::proof::order::conditions::{Conditions, Layout};
use proptest::collection::vec;
use proptest::prelude::*;
use rug::Rational;
use rug::ops::Pow;

fn rational(x: f64) -> Rational {
    Rational::from_f64(x).unwrap()
}

/// The weighted sum of `term` over half a palindrome that is listed from the middle outward.
fn half_sum(half: &[Rational], term: impl Fn(Rational) -> Rational) -> Rational {
    half.iter().cloned().map(&term).sum::<Rational>() - term(half[0].clone()) / 2
}

/// The four nested sums, straight from their definition.
fn nested_sums(half: &[Rational]) -> [Rational; 4] {
    let mut sums: [Rational; 4] = Default::default();
    for k in 1..half.len() {
        let power = |n: u32| half[k].clone().pow(n);
        let [a, b]: [Rational; 2] =
            [1u32, 3].map(|n| half_sum(&half[..k], |g| g.pow(n)) + power(n) / 2);
        let square: Rational = a.clone().square();
        sums[0] += power(3) * &square;
        sums[1] += power(5) * &square;
        sums[2] += power(3) * square.square();
        sums[3] += power(3) * a * b;
    }
    sums
}

fn norm() -> impl Strategy<Value = Norm> {
    prop_oneof![Just(Norm::One), Just(Norm::Two)]
}

/// How far a side reaches on either hand of a point. Often the point is at a corner.
fn margins(count: usize) -> impl Strategy<Value = Vec<[f64; 2]>> {
    let margin = || prop_oneof![2 => Just(0.0), 3 => 0.0..1.0f64];
    (vec([margin(), margin()], count), 0.3..7.0f64).prop_map(|(margins, digits)| {
        margins.into_iter().map(|pair| pair.map(|x| x * 10f64.powf(-digits))).collect()
    })
}

fn widened(point: &[Iv], margins: &[[f64; 2]]) -> Vec<Iv> {
    point.iter().zip(margins).map(|(&x, [below, above])| x + Iv::new(-below, *above)).collect()
}

proptest! {
    #![proptest_config(cases(300))]

    /// Each sum is a combination of the definition's conditions, for any palindrome at all.
    #[test]
    fn the_nested_sums_vanish_where_the_definition_holds(half in vec((-99..99i32, 1..50i32), 2..7)) {
        let half: Vec<Rational> = half.into_iter().map(Rational::from).collect();
        let inward: Vec<Rational> = half.iter().rev().cloned().collect();
        let layout = Layout::Palindrome(2 * half.len() - 1);
        let word = |word: &[u8]| Conditions::of_words(vec![word.to_vec()], layout).values(&inward).remove(0);
        let (a, b) = ((word(&[1]) + 1u8) / 2u8, word(&[3]) / 2u8);
        // The integral of (x - a)^n dy is a sum of those of x^k dy, which are k! times a word.
        let moment = |n: u32, letter: u8| -> Rational {
            let term = |k: u32| {
                let factor: u32 = (n - k + 1..=n).product();
                word(&[vec![1; k as usize], vec![letter]].concat()) * (-a.clone()).pow(n - k) * factor
            };
            (0..=n).map(term).sum()
        };
        let mixed = word(&[1, 3, 3]) + word(&[3, 1, 3]) - word(&[3, 3]) * &a - word(&[1, 3]) * &b
            + word(&[3]) * a.clone() * &b;
        let [s0, s1, s2, s3] = nested_sums(&half).map(|sum| sum * 2u8);
        prop_assert_eq!(moment(2, 3), s0 + word(&[5]) / 12u8);
        prop_assert_eq!(moment(2, 5), s1.clone() + word(&[7]) / 12u8);
        prop_assert_eq!(moment(4, 3), s2 + s1 / 2u8 + word(&[7]) / 80u8);
        prop_assert_eq!(mixed, s3 + word(&[7]) / 12u8);
    }
}

proptest! {
    #![proptest_config(cases(20_000))]

    /// Few multipliers are used at once, and few sides are wide, so that no slack hides a lost term.
    #[test]
    fn the_bound_is_below_the_lagrangian(
        point in vec(-1.2..1.2f64, 2..5),
        margins in vec(vec(prop_oneof![3 => Just(0.0), 2 => 0.0..0.8f64, 1 => 0.0..0.02f64], 2), 4),
        weights in vec(prop_oneof![2 => Just(0.0), 1 => -3.0..3.0f64], 9),
        cancel in proptest::option::of(0..4usize),
        norm in norm(),
    ) {
        let margins: Vec<[f64; 2]> = margins.iter().map(|pair| [pair[0], pair[1]]).collect();
        let sides = widened(&point.iter().map(|&x| Iv::point(x)).collect::<Vec<_>>(), &margins);
        let around: Vec<_> = sides.iter().map(|&side| Side::around(side)).collect();
        let mut chosen = Multipliers {
            size: weights[8].abs(),
            powers: std::array::from_fn(|j| weights[j]),
            nested: std::array::from_fn(|j| weights[4 + j]),
        };
        let lagrangian = |half: &[f64], chosen: &Multipliers<f64, 4>| {
            let half: Vec<Rational> = half.iter().map(|&x| rational(x)).collect();
            let size = half_sum(&half, |g| if norm == Norm::One { g.abs() } else { g.square() });
            let powers = [1u32, 3, 5, 7].map(|n| half_sum(&half, |g| g.pow(n)) - Rational::from((u8::from(n == 1), 2)));
            let all = powers.into_iter().zip(chosen.powers).chain(nested_sums(&half).into_iter().zip(chosen.nested));
            all.map(|(sum, weight)| sum * rational(weight)).sum::<Rational>() + (size - 1u8) * rational(chosen.size)
        };
        if let Some(k) = cancel.filter(|&k| k < point.len()) {
            // As in a search, cancel a slope, so that the terms of higher order decide.
            let mut at: Vec<f64> = around.iter().map(|side| side.centre).collect();
            let before = lagrangian(&at, &chosen);
            at[k] += 1e-9;
            chosen.powers[0] -= (lagrangian(&at, &chosen) - before).to_f64() * if k == 0 { 2e9 } else { 1e9 };
        }
        let stages = expand(Interval::zero(), &around, norm);
        let mut totals = Totals::new(&stages, 2.0);
        // The bound is for points with the right sums of g and g^3. Allow for this point's errors.
        let half: Vec<Rational> = point.iter().map(|&x| rational(x)).collect();
        let errors = [half_sum(&half, |g| g) - rational(0.5), half_sum(&half, |g| g.pow(3u32))];
        for (j, error) in errors.iter().enumerate() {
            let sum = totals.powers[j];
            totals.slack[j] = totals.slack[j] - sum.abs() + (sum - Iv::rational(error, 53).cast::<Interval>()).abs();
        }
        let order: Vec<usize> = (1..point.len()).collect();
        let bound = lower_bound(&stages, &order, &totals, &chosen.map(Interval::point));
        prop_assert!(rational(bound.lo()) <= lagrangian(&point, &chosen));
    }

    #[test]
    fn balls_enclose_exact_results(x in [number(), number(), number(), number()], steps in vec((0..5u8, 0..8usize, 0..8usize), 1..8)) {
        let ball = |x| Balls::thin(Lanes::splat(pulp::Scalar, x));
        let mut values: Vec<_> = x.iter().map(|&x| (ball(x), rational(x))).collect();
        for (operation, i, j) in steps {
            let ((a, p), (b, q)) = (values[i % values.len()].clone(), values[j % values.len()].clone());
            let (result, value) = match operation {
                0 => (a + b, p + q),
                1 => (a - b, p - q),
                2 => (a * b, p * q),
                3 => (a.lesser(-b), p.min(-q)),
                _ => (a.absolute(), p.abs()),
            };
            let (centre, radius) = (result.centre.get(0), result.radius.get(0));
            prop_assert!(!radius.is_finite() || (value.clone() - rational(centre)).abs() <= exact(radius));
            values.push((result, value));
        }
    }
}

/// A shipped method's sorted stages, the rank of its order if orders are listed, and its size.
fn sorted(method: &Shipped, question: &Question, orders: &[Order]) -> (Vec<Iv>, Option<usize>, Iv) {
    // The digits are right to far more places than a double has.
    let enclose = |g| Iv::rational(&decimal::parse(g).unwrap(), 53) + Iv::symmetric(1e-30);
    let all: Vec<Iv> = method.coefficients().map(enclose).collect();
    let term = |g: Iv| if question.norm == Norm::One { g.absolute() } else { g.sqr() };
    let size = all.iter().fold(Iv::zero(), |sum, &g| sum + term(g));
    let half = &all[question.outer()..];
    let mut places: Vec<usize> = (1..half.len()).collect();
    places.sort_by(|&a, &b| half[a].mid().total_cmp(&half[b].mid()));
    let is_ours = |order: &Order| places.iter().zip(1..).all(|(&place, k)| order[place - 1] == k);
    let rank = if question.nested_sums() == 0 { Some(0) } else { orders.iter().position(is_ours) };
    ([0].iter().chain(&places).map(|&k| half[k]).collect(), rank, size)
}

#[test]
fn no_box_loses_a_known_method() {
    for method in Shipped::all().iter().filter(|method| !(19..=21).contains(&method.stages)) {
        for (order, norm) in [(method.order, Norm::One), (method.order, Norm::Two), (2, Norm::One)]
        {
            let question = Question { order, stages: method.stages, norm };
            let orders = question.orders();
            let (point, rank, size) = sorted(method, &question, &orders);
            proptest!(cases(300), |(margins in margins(point.len()), spare in prop_oneof![Just(0.0), 0.0..0.1f64])| {
                let (mut sides, cutoff) = (widened(&point, &margins), size.hi() + spare);
                let lower = shrink(&question, &mut sides, cutoff, RootGuess::Fast);
                prop_assert!(lower.is_some_and(|lower| lower <= size.hi()));
                prop_assert!(sides.iter().zip(&point).all(|(side, &x)| !side.meet(x).is_empty()));
                if let Some(rank) = rank.filter(|_| !orders.is_empty()) {
                    let sieve = Sieve::new(&question, &sides, cutoff);
                    let sifted = sieve.sift(&orders, &[rank as u32]);
                    prop_assert_eq!(sifted.kept.len() + sifted.close.len(), 1);
                    prop_assert!(sieve.least_size(&orders[rank]) <= size.hi());
                }
            });
        }
    }
}

#[test]
fn the_vector_lanes_reject_what_the_reference_rejects() {
    let question = Question { order: 8, stages: 15, norm: Norm::One };
    let orders = question.orders();
    let (point, _, size) = sorted(&Shipped::find(8, 15).unwrap(), &question, &orders);
    let sides: Vec<Interval> = point.iter().map(|&x| (x + Iv::symmetric(0.02)).cast()).collect();
    let (sieve, all) =
        (Sieve::new(&question, &sides, size.hi()), order_sets::unpack(&[], 5040).unwrap());
    let survives = |rank: &u32| sieve.least_size(&orders[*rank as usize]).is_finite();
    let expected: Vec<u32> = all.iter().copied().filter(survives).collect();
    assert!((10..4000).contains(&expected.len()), "{}", expected.len());
    assert_eq!(sieve.sift(&orders, &all).kept, expected);
}

#[test]
fn every_order_is_listed_once() {
    let orders = Question { order: 6, stages: 11, norm: Norm::One }.orders();
    assert!(orders.len() == 120 && orders.is_sorted_by(|a, b| a < b));
    assert!(orders.iter().all(|order| (1..=5).all(|stage| order[..5].contains(&stage))));
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn packed_ranks_read_back_and_noise_never_panics(
        set in proptest::collection::btree_set(prop_oneof![0..40u32, 0..3_628_800u32], 0..60),
        noise in vec(prop_oneof![0..9u32, any::<u32>()], 0..6),
    ) {
        let set: Vec<u32> = set.into_iter().collect();
        prop_assert_eq!(order_sets::unpack(&order_sets::pack(&set), 3_628_800), Some(set));
        let is_set = |ranks: Vec<u32>| ranks.is_sorted_by(|a, b| a < b) && ranks.last() < Some(&720);
        prop_assert!(order_sets::unpack(&noise, 720).is_none_or(is_set));
    }
}

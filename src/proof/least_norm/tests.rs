use super::arithmetic::MinAbs;
use super::bound::{Multipliers, Room, Side, Totals, expand, lower_bound};
use super::examine::Examination;
use super::patterns::{MAX_LISTED, Pattern, Patterns, Ties};
use super::power_cut::PowerExpansion;
use super::rounding::Rounding;
use super::shrink::{Manner, shrink};
use super::sieve::Sieve;
use super::*;
use crate::Interval;
use crate::integrators::shipped::Shipped;
use crate::numeric::testing::cases;
use crate::numeric::{Enclosure, Iv, Norm, Real, Rigorous, decimal};
use crate::proof::Cell;
use crate::proof::order::OrderConditions;
use crate::proof::order::conditions::{Conditions, Layout};
use proptest::collection::vec;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rug::Rational;
use rug::ops::Pow;
use std::collections::BTreeSet;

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
        let bound = lower_bound(&stages, &order, &totals, &chosen.map(Interval::point), &mut Room::new(Interval::zero()));
        prop_assert!(rational(bound.lo()) <= lagrangian(&point, &chosen));
    }

    #[test]
    fn rounding_bounds_the_error_of_doubles(x in vec((-3.0..3.0f64, 1.0..1.5f64), 4), steps in vec((0..5u8, 0..8usize, 0..8usize), 1..8)) {
        let mut values: Vec<_> = x.iter().map(|&(x, room)| (Rounding::up_to(x * room), x, rational(x))).collect();
        for (operation, i, j) in steps {
            let ((a, x, p), (b, y, q)) = (values[i % values.len()].clone(), values[j % values.len()].clone());
            let (bound, double, value) = match operation {
                0 => (a + b, x + y, p + q),
                1 => (a - b, x - y, p - q),
                2 => (a * b, x * y, p * q),
                3 => (a.lesser(-b), x.lesser(-y), p.min(-q)),
                _ => (a.absolute(), x.absolute(), p.abs()),
            };
            prop_assert!((value.clone() - rational(double)).abs() <= rational(bound.error()));
            values.push((bound, double, value));
        }
    }

    #[test]
    fn intervals_stay_within_the_errors_of_the_formulas(
        sides in vec((-2.0..2.0f64, 0.0..0.125f64), 2..12),
        weights in vec(prop_oneof![Just(0.0), -1.0..1.0f64], 10),
        norm in norm(),
    ) {
        let question = Question { order: 8, stages: 2 * sides.len() - 1, norm };
        let sides: Vec<_> = sides.iter().map(|&(centre, radius)| Side { centre, radius, sign: centre.signum() }).collect();
        let is_within = |exact: Interval, double: f64, error: f64| {
            error < 1e-4 && (exact - Interval::point(double)).mag() <= rounding::SAFETY * error
        };
        let error = rounding::of_lower_bound(&question, &sides, 7.0);
        prop_assert!(is_within(bound(Interval::zero(), &sides, norm, &weights), bound(0.0, &sides, norm, &weights), error));
        let exact = PowerExpansion::new(Interval::zero(), &sides, norm, 7.0).cut(chosen(&weights));
        let double = PowerExpansion::new(0.0, &sides, norm, 7.0).cut(chosen(&weights));
        let limits = exact.limits.into_iter().flatten().zip(double.limits.into_iter().flatten());
        for (exact, double) in limits.chain([(exact.bound, double.bound)]) {
            prop_assert!(is_within(exact, double, rounding::of_cut(&question, &sides, 7.0)));
        }
    }
}

fn chosen<const P: usize>(weights: &[f64]) -> Multipliers<f64, P> {
    Multipliers {
        size: weights[9],
        powers: std::array::from_fn(|j| weights[j]),
        nested: std::array::from_fn(|j| weights[5 + j]),
    }
}

fn bound<T: MinAbs>(zero: T, sides: &[Side<f64>], norm: Norm, weights: &[f64]) -> T {
    let (stages, order) = (expand(zero, sides, norm), (1..sides.len()).collect::<Vec<_>>());
    lower_bound(
        &stages,
        &order,
        &Totals::new(&stages, 7.0),
        &chosen(weights).map(|x| zero.constant(x)),
        &mut Room::new(zero),
    )
}

/// A shipped method as the search sees it.
struct Known {
    question: Question,
    sorted: Vec<Iv>,
    /// For each place from the middle outward.
    slots: Vec<usize>,
    size: Iv,
}

impl Known {
    fn new(method: &Shipped, order: usize, norm: Norm) -> Self {
        let question = Question { order, stages: method.stages, norm };
        // The digits are right to far more places than a double has.
        let enclose = |g| Iv::rational(&decimal::parse(g).unwrap(), 53) + Iv::symmetric(1e-30);
        let all: Vec<Iv> = method.coefficients().map(enclose).collect();
        let term = |g: Iv| if norm == Norm::One { g.absolute() } else { g.sqr() };
        let half = &all[question.outer()..];
        let mut places: Vec<usize> = (1..half.len()).collect();
        places.sort_by(|&a, &b| half[a].mid().total_cmp(&half[b].mid()));
        let slot = |place| match question.nested_sums() {
            0 => place,
            _ => 1 + places.iter().position(|&own| own == place).unwrap(),
        };
        Self {
            question,
            sorted: [0].iter().chain(&places).map(|&k| half[k]).collect(),
            slots: (1..half.len()).map(slot).collect(),
            size: all.iter().fold(Iv::zero(), |sum, &g| sum + term(g)),
        }
    }

    fn all() -> Vec<Self> {
        Shipped::all()
            .iter()
            .flat_map(|method| {
                [(method.order, Norm::One), (method.order, Norm::Two), (2, Norm::One)]
                    .map(|(order, norm)| Self::new(method, order, norm))
            })
            .collect()
    }

    fn pattern(&self, ties: Ties) -> Pattern {
        Pattern::of_slots(self.slots.iter().map(|&slot| *ties.class_of(slot).start()))
    }

    fn is_in(&self, cell: &Cell) -> bool {
        let is_listed = |own: Patterns| own.list.contains(&self.pattern(own.ties));
        cell.lower <= self.size.hi()
            && cell.sides.iter().zip(&self.sorted).all(|(side, &x)| !side.meet(x).is_empty())
            && self.question.patterns(&cell.discrete).is_none_or(is_listed)
    }
}

#[test]
fn no_box_loses_a_known_method() {
    for known in Known::all() {
        let Known { question, sorted, size, .. } = &known;
        proptest!(cases(200), |(margins in margins(sorted.len()), spare in prop_oneof![Just(0.0), 0.0..0.1f64], is_brief: bool)| {
            let (mut sides, cutoff) = (widened(sorted, &margins), size.hi() + spare);
            let lower = shrink(question, &mut sides, cutoff, if is_brief { Manner::Brief } else { Manner::Thorough });
            let cell = Cell { lower: lower.unwrap_or(f64::INFINITY), ..Cell::new(0, sides.clone()) };
            prop_assert!(known.is_in(&cell));
            if let Some(all) = question.patterns(&[]) {
                let ties = all.ties.overlapping(&sides);
                let (sieve, pattern) = (Sieve::new(question, &ties.hulls(&sides), cutoff), known.pattern(ties));
                let sifted = sieve.sift(&[pattern]);
                prop_assert_eq!(sifted.kept.len() + sifted.close.len(), 1);
                prop_assert!(sieve.least_size(pattern) <= size.hi());
            }
        });
    }
}

/// The splits and the prices are ones that no search would choose, as a certificate's may be.
#[test]
fn some_child_of_every_step_holds_a_known_method() {
    let mut random = Random::seed_from_u64(1);
    for known in Known::all() {
        let (question, mut cell) = (&known.question, known.question.root());
        for _ in 0..150 {
            // Narrower sides would cut through the enclosures of its stages.
            if examine::widest(&cell.sides) < 1e-11 {
                break;
            }
            let slot = (0..cell.sides.len())
                .max_by_key(|&slot| {
                    (cell.sides[slot].width() * random.random_range(0.3..1.0)).to_bits()
                })
                .unwrap();
            let point = [
                None,
                None,
                Some(known.sorted[slot].mid() + 1e-12),
                Some(random.random_range(-1.0..1.0)),
            ][random.random_range(0..4)];
            let prices =
                Some(std::array::from_fn(|j| random.random_range(-1.0..1.0) * 2f64.powi(j as i32)));
            let cutoff = known.size.hi();
            let step = Examination {
                cutoff,
                threshold: cutoff - TOLERANCE,
                split: Some(slot),
                point,
                prices,
            };
            let children = step.reduction(question, step.remains(question, &cell)).children(0);
            cell = children
                .into_iter()
                .find(|child| known.is_in(child))
                .unwrap_or_else(|| panic!("{question:?} {step:?}"));
        }
        assert_eq!(cell.discrete.is_empty(), question.outer() > MAX_LISTED, "{question:?}");
    }
}

#[test]
fn the_sums_vanish_at_known_methods_and_no_price_lifts_their_bound() {
    for known in Known::all() {
        let Known { question, sorted, slots, size } = &known;
        let outer = slots.iter().rev().map(|&slot| sorted[slot]);
        let unknowns: Vec<Iv> = outer.chain([sorted[0]]).collect();
        assert!(
            question.sums(&unknowns).iter().all(|sum| sum.contains(0.0) && sum.width() < 1e-12)
        );
        proptest!(cases(50), |(margins in margins(sorted.len()), prices in proptest::array::uniform5(-30.0..30.0f64))| {
            prop_assert!(separable::least_size(question, &widened(sorted, &margins), &prices) <= size.hi());
            prop_assert!(separable::least_size(question, sorted, &prices) > size.hi() - 1e-9);
        });
    }
}

#[test]
fn the_vector_lanes_reject_what_the_reference_rejects() {
    let Known { question, sorted, size, .. } =
        Known::new(&Shipped::find(8, 15).unwrap(), 8, Norm::One);
    let sides: Vec<Interval> = sorted.iter().map(|&x| (x + Iv::symmetric(0.02)).cast()).collect();
    let (sieve, all) =
        (Sieve::new(&question, &sides, size.hi()), Patterns::all(7).refined(Ties::NONE).list);
    let survives = |pattern: &Pattern| sieve.least_size(*pattern).is_finite();
    let expected: Vec<Pattern> = all.iter().copied().filter(survives).collect();
    assert!((10..4000).contains(&expected.len()), "{}", expected.len());
    assert_eq!(sieve.sift(&all).kept, expected);
}

#[test]
fn ranks_are_lexicographic() {
    // The gaps 1, 2 and 3, which give the ranks 0, 2 and 5.
    let read = Patterns::read(&[3, 0b110_0101], 3).unwrap();
    assert_eq!(read.list, [[1, 2, 3], [2, 1, 3], [3, 2, 1]].map(Pattern::of_slots));
    assert_eq!(Patterns::read(&[3, 0b110_0101], 2), None);
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_order_comes_from_one_pattern(mut levels in vec(0..4u8, 7)) {
        levels.sort_unstable();
        let sides: Vec<Iv> = levels.iter().map(|&level| Iv::new(level.into(), f64::from(level) + 1.0)).collect();
        let some = Patterns::all(6).refined(Ties::all(6).overlapping(&sides));
        prop_assert_eq!(Patterns::read(&some.words(), 6), Some(some.clone()));
        let orders = some.refined(Ties::NONE);
        prop_assert!(Patterns::read(&orders.words(), 6).is_some());
        prop_assert_eq!([orders.list.len(), orders.list.iter().collect::<BTreeSet<_>>().len()], [720; 2]);
    }

    #[test]
    fn noise_is_refused_or_is_orders(
        noise in vec(prop_oneof![0..9u32, 0x111..0x334u32, (0..16u32).prop_map(|ties| ties | 1 << 31), any::<u32>()], 1..6),
    ) {
        for order in Patterns::read(&noise, 3).map(|own| own.refined(Ties::NONE).list).unwrap_or_default() {
            prop_assert_eq!((0..3).map(|place| order.slot(place)).collect::<BTreeSet<_>>(), BTreeSet::from([1, 2, 3]));
        }
    }
}

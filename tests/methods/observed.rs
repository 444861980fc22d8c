//! The orders that are proved, against those of real steps in high precision.

use crate::{BITS, NYSTROM5, RK4, assess_with, dormand_prince, entries, number, rounded};
use rug::Float;
use std::ops::{Add, Mul};
use taylorbound::continuation::Discovery;
use taylorbound::integrator::{Certification, SplittingSearch, Structure};

/// A step is so short that the next term of the error is lost in the first.
const SHORT: i32 = 14;

/// The order that the gap between one step and two half steps shows.
fn observed(gap: impl Fn(&Float) -> Float) -> usize {
    let [long, short] = [SHORT, SHORT + 1].map(|power| gap(&(number("1") >> power)).abs());
    let order = (long / short).log2().to_f64() - 1.0;
    assert!((order - order.round()).abs() < 0.1, "{order}");
    order.round() as usize
}

fn order_of(step: impl Fn(&[Float], &Float) -> Vec<Float>, start: &[&str]) -> usize {
    let start: Vec<Float> = start.iter().map(|text| number(text)).collect();
    observed(|h| {
        let half = h.clone() / 2;
        let pairs = step(&start, h).into_iter().zip(step(&step(&start, &half), &half));
        pairs.map(|(a, b)| (a - b).abs()).reduce(Add::add).unwrap()
    })
}

/// The method that is proved, and its order.
fn exact(text: &str) -> (String, usize) {
    let assessment = assess_with(Certification::new().digits(100), text);
    (assessment.repaired.unwrap().to_file(), assessment.order.unwrap())
}

fn entry(table: &str, name: &str) -> Float {
    entries(table).iter().find(|own| own.0 == name).map_or(number("0"), |own| number(own.1))
}

/// `start + h * sum of weight * slope`, with the weights whose names start so.
fn combined(
    table: &str,
    row: &str,
    start: &[Float],
    h: &Float,
    slopes: &[Vec<Float>],
) -> Vec<Float> {
    let mut sum = start.to_vec();
    for (index, slope) in (1..).zip(slopes) {
        let weight = entry(table, &format!("{row} {index}")) * h;
        sum.iter_mut().zip(slope).for_each(|(sum, slope)| *sum += &weight * slope);
    }
    sum
}

fn force(y: &[Float], time: &Float) -> Vec<Float> {
    vec![(y[0].clone() * &y[1] + time).sin(), (y[0].clone() * time).exp() - y[1].clone().square()]
}

/// The state ends with the time. Iteration solves for the stages of an implicit method.
fn runge_kutta_order(table: &str, weights: &str) -> usize {
    let step = |state: &[Float], h: &Float| {
        let mut slopes = vec![vec![number("0"); 2]; 7];
        for stage in (1..=7).cycle().take(7 * 16) {
            let y = combined(table, &format!("a {stage}"), &state[..2], h, &slopes);
            slopes[stage - 1] = force(&y, &(entry(table, &format!("c {stage}")) * h + &state[2]));
        }
        [combined(table, weights, &state[..2], h, &slopes), vec![h.clone() + &state[2]]].concat()
    };
    order_of(step, &["0.3", "0.8", "0.6"])
}

#[test]
fn tableaux_have_the_order_that_is_proved() {
    let gauss = "c 1 0.211324865405187\nc 2 0.788675134594813\na 1 1 0.25\na 1 2 -0.038675134594813\n\
        a 2 1 0.538675134594813\na 2 2 0.25\nb 1 0.5\nb 2 0.5";
    let with_wrong_node = RK4.replace("c 3 1/2", "c 3 1/3");
    let with_wrong_row = RK4.replace("a 3 2 1/2", "a 3 1 1/4\na 3 2 1/4");
    let pair = rounded(&dormand_prince(), 16);
    for (text, order) in
        [(RK4, 4), (gauss, 4), (&with_wrong_node, 1), (&with_wrong_row, 2), (&pair, 5)]
    {
        let (table, proved) = exact(text);
        assert_eq!((proved, runge_kutta_order(&table, "b")), (order, order), "{text}");
    }
    assert_eq!(runge_kutta_order(&exact(&pair).0, "bhat"), 4);
}

#[test]
fn nystrom_tableaux_have_the_order_that_is_proved() {
    let with_wrong_row = NYSTROM5.replace("a 3 1 -1/27\na 3 2 7/27", "a 3 2 6/27");
    for (text, order) in [(rounded(NYSTROM5, 14), 5), (with_wrong_row, 3)] {
        let (table, proved) = exact(&text);
        let step = |state: &[Float], h: &Float| {
            let (y, v) = state.split_at(2);
            let drifted = |share: Float| [0, 1].map(|k| share.clone() * h * &v[k] + &y[k]);
            let (square, mut forces) = (h.clone().square(), Vec::new());
            for stage in 1..=4 {
                let start = drifted(entry(&table, &format!("c {stage}")));
                forces.push(force(
                    &combined(&table, &format!("a {stage}"), &start, &square, &forces),
                    &number("1"),
                ));
            }
            [
                combined(&table, "b", &drifted(number("1")), &square, &forces),
                combined(&table, "bp", v, h, &forces),
            ]
            .concat()
        };
        assert_eq!((proved, order_of(step, &["0.3", "0.8", "-0.5", "0.9"])), (order, order));
    }
}

/// Each flow is a shear, and so exact. With `bend`, the first is no drift.
fn shears(table: &str, bend: i32, small: &Float) -> impl Fn(&[Float], &Float) -> Vec<Float> {
    move |state, h| {
        let mut state = state.to_vec();
        for (name, time) in entries(table) {
            let (y, v) = state.split_at_mut(2);
            let time = number(time) * h;
            if name == "a" {
                let slopes = force(v, &number("1"));
                (0..2).for_each(|k| y[k] += (slopes[k].clone() * bend + &v[k]) * &time);
            } else {
                v.iter_mut()
                    .zip(force(y, &number("1")))
                    .for_each(|(v, kick)| *v += kick * &time * small);
            }
        }
        state
    }
}

fn found(search: SplittingSearch) -> String {
    let findings = search.discover(&Discovery::new().digits(100).sweeps(3).solutions(1)).unwrap();
    findings.solutions[0].to_sheet(&[]).to_file()
}

const PHASE: [&str; 4] = ["0.3", "0.8", "-0.5", "0.9"];

#[test]
fn splittings_have_the_orders_that_are_proved() {
    let one = number("1");
    for (search, general, rkn) in [
        (SplittingSearch::new(3, 3), 3, None),
        (SplittingSearch::new(4, 4), 4, None),
        (SplittingSearch::new(6, 7).structure(Structure::Rkn), 4, Some(6)),
    ] {
        let table = found(search);
        let assessment =
            assess_with(Certification::new().structure(Structure::General), &rounded(&table, 17));
        assert_eq!((assessment.order, assessment.rkn_order), (Some(general), rkn));
        assert_eq!(order_of(shears(&table, 1, &one), &PHASE), general);
        assert_eq!(order_of(shears(&table, 0, &one), &PHASE), rkn.unwrap_or(general));
    }
}

#[test]
fn a_generalized_order_shows_where_the_second_operator_is_small() {
    let table = found(SplittingSearch::of_generalized_order(&[8, 4], 5));
    assert_eq!(
        assess_with(Certification::new(), &rounded(&table, 20)).generalized_order,
        Some(vec![8, 4])
    );
    for (small, order) in [("1", 4), ("1e-35", 8)] {
        assert_eq!(order_of(shears(&table, 1, &number(small)), &PHASE), order);
    }
}

#[derive(Clone)]
struct Complex(Float, Float);

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Mul for &Complex {
    type Output = Complex;
    fn mul(self, other: Self) -> Complex {
        let part = |a: &Float, b: &Float| Float::with_val(BITS, a * b);
        Complex(
            part(&self.0, &other.0) - part(&self.1, &other.1),
            part(&self.0, &other.1) + part(&self.1, &other.0),
        )
    }
}

#[test]
fn a_complex_composition_has_the_order_that_is_proved() {
    let assessment = assess_with(
        Certification::new().digits(100),
        "[0.5+0.288675134594813j, 0.5-0.288675134594813j]",
    );
    let parts = assessment.coefficients.iter().zip(&assessment.imaginary_parts);
    let steps: Vec<Complex> =
        parts.map(|(re, im)| Complex(number(re.lower()), number(im.lower()))).collect();
    let step = |state: &[Float], h: &Float| {
        let [mut y, mut v] = [0, 2].map(|k| Complex(state[k].clone(), state[k + 1].clone()));
        for step in &steps {
            let half = step * &Complex(h.clone() / 2, number("0"));
            y = y + &half * &(&v * &v);
            v = v + &(half.clone() + half.clone()) * &(&y * &(&y * &y));
            y = y + &half * &(&v * &v);
        }
        vec![y.0, y.1, v.0, v.1]
    };
    assert_eq!((assessment.order, order_of(step, &PHASE)), (Some(3), 3));
}

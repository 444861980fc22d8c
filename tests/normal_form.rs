//! The rebuilt normal form defect, against its value in 160-bit arithmetic.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rug::Float;
use std::sync::LazyLock;
use taylorbound::reproduce::{Experiment, NormalFormDefect};
use taylorbound::{Bounder, Budget, Interval, Minimizer, Polynomial, Space, Status, interval};

const BITS: u32 = 160;

static DEFECT: LazyLock<NormalFormDefect> = LazyLock::new(|| NormalFormDefect::new().unwrap());

/// The terms of each component of each map.
static TERMS: LazyLock<Vec<Vec<Terms>>> =
    LazyLock::new(|| DEFECT.maps().map(|map| map.iter().map(Terms::of).collect()).collect());

/// Coefficients, each with the places of its monomial's two halves in a table of [`powers`].
struct Terms(Vec<(usize, usize, f64)>);

impl Terms {
    fn of(polynomial: &Polynomial) -> Self {
        let place = |e: &[u32]| (e[0] + 11 * e[1] + 121 * e[2]) as usize;
        let mut terms: Vec<_> =
            polynomial.terms().map(|(e, c)| (place(&e[..3]), place(&e[3..]), c)).collect();
        terms.sort_by_key(|term| term.0);
        Self(terms)
    }

    fn value(&self, [first, second]: &[Vec<Float>; 2]) -> Float {
        let (mut sum, mut factor) = (Float::new(BITS), Float::new(53));
        for run in self.0.chunk_by(|a, b| a.0 == b.0) {
            let mut inner = Float::new(BITS);
            for &(_, place, c) in run {
                rug::Assign::assign(&mut factor, c);
                inner += &second[place] * &factor;
            }
            sum += inner * &first[run[0].0];
        }
        sum
    }
}

/// Every product of three numbers' powers up to 10.
fn powers(x: &[Float]) -> Vec<Float> {
    let mut table = vec![Float::with_val(BITS, 1)];
    for x in x {
        for place in 0..10 * table.len() {
            table.push(table[place].clone() * x);
        }
    }
    table
}

/// How much the three maps change each radius.
fn defects(x: &[Float]) -> [Float; 3] {
    let y = TERMS.iter().fold(x.to_vec(), |y, map| {
        let tables = [powers(&y[..3]), powers(&y[3..])];
        map.iter().map(|terms| terms.value(&tables)).collect()
    });
    let radius = |v: &[Float], i: usize| v[2 * i].clone().hypot(&v[2 * i + 1]);
    [0, 1, 2].map(|i| radius(&y, i) - radius(x, i))
}

fn value(x: &[Float]) -> Float {
    defects(x).into_iter().fold(Float::new(BITS), |sum, defect| sum + defect.square())
}

fn precise(x: &[f64]) -> Vec<Float> {
    x.iter().map(|&x| Float::with_val(BITS, x)).collect()
}

fn holds(set: Interval, x: &Float) -> bool {
    set.inf() <= *x && *x <= set.sup()
}

#[test]
fn the_maps_are_dense() {
    assert!(TERMS.iter().flatten().all(|terms| terms.0.len() > 8000));
    assert_eq!(TERMS.iter().flatten().count(), 18);
}

#[test]
fn the_defects_vanish_through_order_ten() {
    let direction = [1.0, 0.7, -0.4, 0.9, 0.6, -0.8];
    let at = |size: f64| defects(&precise(&direction.map(|x| x * size)));
    for (wide, narrow) in at(0.04).into_iter().zip(at(0.02)) {
        let order = (wide / narrow).to_f64().log2();
        assert!((10.5..12.0).contains(&order), "{order}");
    }
}

#[test]
fn the_ring_is_symplectic_through_its_order() {
    let ring = DEFECT.maps().nth(1).unwrap();
    let point = [0.02, -0.01, 0.015, 0.01, -0.02, 0.005];
    let slope = |p: &Polynomial, j| p.derivative(j).unwrap().evaluate(&point).unwrap().mid();
    let jacobian: Vec<Vec<f64>> =
        ring.iter().map(|p| (0..6).map(|j| slope(p, j)).collect()).collect();
    assert!(jacobian[0][4].abs() > 1e-4 && jacobian[2][4].abs() > 1e-4, "the planes are coupled");
    for (i, f) in jacobian.iter().enumerate() {
        for (j, g) in jacobian.iter().enumerate().skip(i + 1) {
            let bracket: f64 = [0, 2, 4].map(|k| f[k] * g[k + 1] - f[k + 1] * g[k]).iter().sum();
            let expected = f64::from(i % 2 == 0 && j == i + 1);
            assert!((bracket - expected).abs() < 1e-13, "{i} {j} {bracket}");
        }
    }
}

#[test]
fn models_hold_the_precise_values() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (order, radius) in [(0, 1e-9), (2, 1e-4), (5, 1e-6), (5, 0.01), (5, 0.04), (7, 0.005)] {
        let side = interval(0.11 - radius, 0.11 + radius).unwrap();
        let model = DEFECT.model(&Space::new(&[side; 6], order).unwrap().variables()).unwrap();
        for k in 0..6 {
            let inside = [(); 6].map(|()| random.random_range(side.inf()..side.sup()));
            let x = [[side.inf(); 6], [side.sup(); 6]].get(k).copied().unwrap_or(inside);
            let truth = value(&precise(&x));
            assert!(holds(model.evaluate(&x).unwrap(), &truth) && holds(model.range(), &truth));
        }
    }
}

/// No sample is above the enclosure, and the best is in it. Half of the samples lie near the best
/// point, where a wrong bound would show.
fn check_maxima(samples: usize) {
    let minimizer = Minimizer::new().bounder(Bounder::Ldb).abs_tol(1e-10).rel_tol(0.0);
    let minimizer = minimizer.optimizer_width(f64::INFINITY);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for (d, published) in (2..=6).zip([31, 172, 989, 6_641, 49_821]) {
        let maximum = DEFECT.maximize(d, &minimizer).unwrap();
        assert!(maximum.status == Status::Proved && maximum.optimum.wid() <= 1e-10);
        assert!(maximum.boxes <= published && maximum.defined_everywhere);
        assert!(d < 6 || (1e-6..1e-3).contains(&maximum.optimum.mid()));
        let best: Vec<f64> = maximum.best_point.unwrap().iter().map(|x| x.mid()).collect();
        let mut points: Vec<Vec<f64>> = (0..1 << d)
            .map(|k| (0..d).map(|i| f64::from(1 + 2 * (k >> i & 1))).collect())
            .collect();
        for k in 0..samples {
            let reach = if k % 2 == 0 { 2.0 } else { 10f64.powf(random.random_range(-7.0..0.0)) };
            let near = |&x: &f64| random.random_range((x - reach).max(1.0)..=(x + reach).min(3.0));
            points.push(best.iter().map(near).collect());
        }
        let at = |mut scaled: Vec<f64>| {
            scaled.resize(6, 2.0);
            value(&precise(&scaled).into_iter().map(|x| x / 20).collect::<Vec<_>>())
        };
        let greatest = points.into_iter().map(at).max_by(Float::total_cmp).unwrap();
        assert!(holds(maximum.optimum, &greatest), "d = {d}: {greatest} {}", maximum.optimum);
    }
}

#[test]
fn the_maxima_agree_with_sampling() {
    check_maxima(40);
}

#[test]
#[ignore = "takes minutes"]
fn the_maxima_agree_with_dense_sampling() {
    check_maxima(4000);
}

#[test]
fn the_maximum_over_two_phases_agrees_with_sampling() {
    let outcome = Experiment::NormalFormPhases.run(&Budget::new()).unwrap();
    let rows: serde_json::Value = outcome.report.rows_json().parse().unwrap();
    let end = |row: usize, end: usize| {
        rows[row]["optimum"][end].as_str().unwrap().parse::<f64>().unwrap()
    };
    assert!(outcome.is_complete && rows[0]["d"] == 2 && rows[1]["d"] == 3, "{rows}");
    assert!(end(1, 0) <= 4.0156309734e-6 && 4.0156309733e-6 <= end(1, 1));
    assert!(end(1, 1) - end(1, 0) <= 1e-6 * end(1, 1));

    let at = |[p1, p2]: [f64; 2]| {
        let planes = precise(&[p1, p2, 0.5]).into_iter().flat_map(|p| [p.clone().cos(), p.sin()]);
        value(&planes.map(|x| x * 0.1875).collect::<Vec<_>>()).to_f64()
    };
    let around = |centre: [f64; 2], step: f64, reach: i32| {
        let steps = (-reach..=reach).map(move |k| f64::from(k) * step);
        let points =
            steps.clone().flat_map(|a| steps.clone().map(move |b| [centre[0] + a, centre[1] + b]));
        points.map(|p| (at(p), p)).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    };
    let best =
        (1..14).fold(around([0.0; 2], 0.3, 10), |best, k| around(best.1, 0.3 * 0.55f64.powi(k), 1));
    assert!(best.0 <= end(0, 1) && best.0 > 0.9999 * end(0, 0), "{best:?} {rows}");
}

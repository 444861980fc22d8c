use super::quadratic::Quadratic;
use super::*;
use crate::numeric::testing::{cases, exact, fraction, holds, point_of};
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::problem::testing::*;
use crate::proof::range::bound;
use crate::{Interval, Space};
use proptest::prelude::*;
use rug::Float;

/// Small whole numbers give ties and singular matrices; the rest give the general case.
fn entry() -> impl Strategy<Value = f64> {
    prop_oneof![(-2..3).prop_map(|k: i32| f64::from(k)), -2.0..2.0f64]
}

fn quadratic() -> impl Strategy<Value = Quadratic<Iv>> {
    (1..5usize, proptest::collection::vec(entry(), 20), 0.0..3.0f64).prop_map(
        |(n, c, convexity)| {
            let pairs = (0..n).flat_map(|i| (i..n).map(move |j| (i, j)));
            let diagonal = |i, j| if i == j { convexity.floor() * 2.0 } else { 0.0 };
            Quadratic {
                constant: Iv::zero(),
                linear: c[..n].iter().map(|&c| Iv::point(c)).collect(),
                second: pairs
                    .zip(&c[n..])
                    .map(|((i, j), c)| (i, j, Iv::point(c + diagonal(i, j))))
                    .collect(),
            }
        },
    )
}

fn value(form: &Quadratic<Iv>, t: &[f64]) -> Float {
    let linear = form.linear.iter().zip(t).map(|(c, &t)| exact(c.lo()) * t);
    let second = form.second.iter().map(|&(i, j, c)| exact(c.lo()) * t[i] * t[j]);
    linear.chain(second).fold(exact(0.0), |sum, term| sum + term)
}

/// A point of nearly least value, by exact coordinate descent from every corner.
fn minimizer(form: &Quadratic<Iv>) -> Vec<f64> {
    let (n, mut hessian) = (form.linear.len(), Vec::new());
    form.hessian(&mut hessian);
    let descend = |corner: usize| {
        let mut t: Vec<f64> =
            (0..n).map(|i| if corner >> i & 1 == 1 { 1.0 } else { -1.0 }).collect();
        for i in (0..n).cycle().take(400 * n) {
            let others = (0..n).filter(|&j| j != i).map(|j| hessian[i * n + j].mid() * t[j]);
            let (g, h) = (form.linear[i].mid() + others.sum::<f64>(), hessian[i * n + i].mid());
            t[i] = if h > 0.0 { (-g / h).clamp(-1.0, 1.0) } else { -g.signum() };
        }
        t
    };
    (0..1 << n).map(descend).min_by(|a, b| value(form, a).total_cmp(&value(form, b))).unwrap()
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn every_bounder_encloses(text in expression(), sides in sides(), at in samples(), order in 0..6usize) {
        let problem = problem(&text, &sides);
        let values: Vec<_> = at.iter().map(|at| problem.exact_objective(&point_in(&sides, at))).collect();
        for &bounder in Bounder::ALL {
            let range = bound(&problem, bounder, Some(order)).unwrap().range;
            prop_assert!(values.iter().flatten().all(|v| holds_value(range, v)), "{bounder} {range}");
        }
    }

    #[test]
    fn reduction_keeps_what_is_below_the_cutoff(text in expression(), sides in sides(), at in samples()) {
        let problem = problem(&text, &sides);
        let model = problem.taylor_model(3).unwrap();
        for x in at.iter().map(|at| point_in(&sides, at)) {
            let Some(value) = problem.exact_objective(&x) else { continue };
            for bounder in [Bounder::Ldb, Bounder::Qfb] {
                let kept = reduce_domain(&model, value.to_f64().next_up(), bounder).unwrap();
                prop_assert!(kept.is_some_and(|kept| kept.iter().zip(&x).all(|(side, &x)| side.contains(x))));
            }
        }
    }

    #[test]
    fn quadratic_bounders_hold_and_are_sharp(form in quadratic(), at in proptest::collection::vec(fraction(), 4)) {
        let least = value(&form, &minimizer(&form));
        let (mut qfb, mut t) = (qfb::Qfb::default(), Vec::new());
        let (fast, dominated) = (qfb.bound(&form, f64::INFINITY, &mut t), qdb::bound(&form, f64::INFINITY));
        prop_assert!(fast <= least && dominated <= least);
        prop_assert!(least.to_f64() - dominated < 1e-3, "{least} {dominated}");
        prop_assert!(qfb.correction.iter().any(|&c| c > 0.0) || least.to_f64() - fast < 1e-3);

        let point: Vec<f64> = at[..form.linear.len()].iter().map(|&at| point_of(Iv::symmetric(1.0), at)).collect();
        for point in [point, minimizer(&form)] {
            let limit = value(&form, &point).to_f64().next_up();
            qfb.bound(&form, limit, &mut t);
            prop_assert!(t.iter().zip(&point).all(|(t, &x)| t.contains(x)));
            let n = point.len();
            let anchor = super::qfb::Anchor { point: at[..n].to_vec(), correction: at[4 - n..].to_vec() };
            qfb.bound_about(&form, &anchor, limit, &mut t);
            prop_assert!(t.iter().zip(&point).all(|(t, &x)| t.contains(x)));
        }
    }

    #[test]
    fn the_ordered_decomposition_multiplies_back(form in quadratic()) {
        let (n, mut hessian) = (form.linear.len(), Vec::new());
        form.hessian(&mut hessian);
        let rows: Vec<Vec<f64>> = hessian.chunks(n).map(|row| row.iter().map(|h| h.mid()).collect()).collect();
        let ldl = OrderedLdl::new(&rows).unwrap();
        let (order, l, d) = (ldl.permutation(), ldl.lower_factor(), ldl.pivots());
        for i in 0..n {
            prop_assert!((i < ldl.positive_pivots() && d[i].inf() > 0.0) || (i >= ldl.positive_pivots() && d[i].sup() < 0.0));
            for j in 0..n {
                let product = (0..n).fold(Interval::zero(), |sum, k| sum + l[i][k] * d[k] * l[j][k]);
                let correction = if i == j { ldl.correction()[order[i]] } else { 0.0 };
                prop_assert!(holds(product, &(exact(rows[order[i]][order[j]]) + correction)));
                prop_assert!(product.wid() < 1e-9);
            }
        }
    }
}

#[test]
fn overestimation_falls_at_each_bounders_order() {
    // The minimum is 2, at the origin, which is off the centre of each box.
    let gap = |bounder: fn(&crate::TaylorModel) -> Interval, r: f64| {
        let sides = [Interval::new(-0.6 * r, r), Interval::new(-r, 0.3 * r)];
        let v = Space::new(&sides, 4).unwrap().variables();
        let (a, b) = (&v[0] + &v[1] * 0.5, &v[1] - &v[0] * 0.25);
        2.0 - bounder(&(a.exp() - a + b.exp() - b)).inf()
    };
    let order = |bounder| (gap(bounder, 0.02) / gap(bounder, 0.01)).log2();
    assert!((order(term_by_term) - 2.0).abs() < 0.1);
    assert!(order(super::qfb) > 2.9, "{}", order(super::qfb));
    assert!(order(super::qdb) > 2.9, "{}", order(super::qdb));
}

#[test]
fn ldb_is_sharp_where_the_slope_dominates() {
    let x = &Space::new(&[Interval::new(0.0, 0.5)], 12).unwrap().variables()[0];
    let range = super::ldb(&x.exp());
    assert!(range.inf() <= 1.0 && 1.0 - range.inf() < 1e-13, "{range}");
}

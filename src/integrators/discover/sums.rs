//! The order conditions up to order 10 as sums over the stages, which is fast.
//!
//! Let `A`, `B`, `C` and `E` be the running sums of `g`, `g^3`, `g^5` and `g^3 A`, taken from the
//! centre of the palindrome outward with the last term halved. Each condition is then a sum of
//! `g^a A^b` over half of the stages, perhaps times `B`, `C` or `E`. A gradient, or a Hessian
//! times a vector, takes one pass outward and one pass inward.

use crate::continuation::LaneSystem;
use crate::numeric::Number;
use crate::numeric::lanes::{Lanes, kernel};
use pulp::Simd;

/// The highest order whose conditions are listed here.
pub(super) const MAX_ORDER: usize = 10;

const B: usize = 0;
const C: usize = 1;
const E: usize = 2;

/// The sum over the stages of `g^g_power A^a_power`, times the running sum `factor` if any.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sum {
    g_power: usize,
    a_power: usize,
    factor: Option<usize>,
}

const fn sum(g_power: usize, a_power: usize, factor: Option<usize>) -> Sum {
    Sum { g_power, a_power, factor }
}

/// In the order in which the search adds them.
const SUMS: [Sum; 16] = [
    sum(1, 0, None),
    sum(3, 0, None),
    sum(5, 0, None),
    sum(7, 0, None),
    sum(9, 0, None),
    sum(3, 2, None),
    sum(5, 2, None),
    sum(7, 2, None),
    sum(3, 1, Some(B)),
    sum(5, 1, Some(B)),
    sum(3, 1, Some(C)),
    sum(3, 4, None),
    sum(5, 4, None),
    sum(3, 3, Some(B)),
    sum(3, 2, Some(E)),
    sum(3, 6, None),
];

/// The conditions for `order`, or those for order 10 if it is higher. The power sums are first.
pub(super) fn of_order(order: usize) -> Vec<Sum> {
    let grade = |sum: &Sum| sum.g_power + sum.a_power + sum.factor.map_or(0, |f| [3, 5, 4][f]);
    SUMS.into_iter().filter(|sum| grade(sum) < order).collect()
}

/// What one stage contributes.
#[derive(Clone, Copy)]
struct Stage<S: Simd> {
    /// `g, g^3, ..., g^9`, and their derivatives.
    g: [Lanes<S>; 5],
    g_slope: [Lanes<S>; 5],
    /// `1, A, ..., A^6`.
    a: [Lanes<S>; 7],
    running: [Lanes<S>; 3],
}

impl<S: Simd> Stage<S> {
    /// The derivative by `g` of this stage's term in a running sum. Only the term of `E` depends
    /// on `A` too, with the derivative `g^3`.
    #[inline(always)]
    fn term_slope(&self, running: usize) -> Lanes<S> {
        match running {
            B => self.g_slope[1],
            C => self.g_slope[2],
            _ => self.g_slope[1] * self.a[1],
        }
    }
}

/// Second derivatives at one stage, with `g` and `A` taken as independent.
#[derive(Clone, Copy)]
struct Curvature<S: Simd> {
    gg: Lanes<S>,
    ga: Lanes<S>,
    aa: Lanes<S>,
    /// The derivatives by `g` and by `A` of what multiplies each running sum.
    cofactor: [[Lanes<S>; 2]; 3],
}

/// Evaluates some sums. Stages are listed from the outside in, so the middle stage is last.
pub(super) struct SumEvaluator<'a, S: Simd> {
    simd: S,
    sums: &'a [Sum],
    /// How many of `B`, `C` and `E`, in this order, are needed.
    running_sums: usize,
    stages: Vec<Stage<S>>,
    curvatures: Vec<Curvature<S>>,
    /// The changes of `A`, `B`, `C` and `E` along a direction.
    changes: Vec<[Lanes<S>; 4]>,
}

impl<'a, S: Simd> SumEvaluator<'a, S> {
    pub fn new(simd: S, sums: &'a [Sum], unknowns: usize) -> Self {
        let o = Lanes::splat(simd, 0.0);
        let stage = Stage { g: [o; 5], g_slope: [o; 5], a: [o; 7], running: [o; 3] };
        Self {
            simd,
            sums,
            running_sums: sums.iter().filter_map(|sum| sum.factor).max().map_or(0, |f| f + 1),
            stages: vec![stage; unknowns],
            curvatures: vec![Curvature { gg: o, ga: o, aa: o, cofactor: [[o; 2]; 3] }; unknowns],
            changes: vec![[o; 4]; unknowns],
        }
    }

    #[inline(always)]
    fn prepare(&mut self, x: &[Lanes<S>]) {
        let zero = Lanes::splat(self.simd, 0.0);
        let half = zero.constant(0.5);
        let mut totals = [zero; 4];
        for (from_middle, (stage, &g)) in self.stages.iter_mut().zip(x).rev().enumerate() {
            let square = g * g;
            let mut even = zero.constant(1.0);
            for i in 0..5 {
                stage.g[i] = even * g;
                stage.g_slope[i] = even * zero.constant((2 * i + 1) as f64);
                even = even * square;
            }
            // The middle stage straddles the centre: the sums are zero there, and count half of it.
            let own = if from_middle == 0 { zero } else { half };
            let a = totals[0].add_product(own, g);
            stage.a[0] = zero.constant(1.0);
            for i in 1..7 {
                stage.a[i] = stage.a[i - 1] * a;
            }
            totals[0] = a.add_product(half, g);
            let terms = [stage.g[1], stage.g[2], stage.g[1] * a];
            for r in 0..3 {
                stage.running[r] = totals[r + 1].add_product(own, terms[r]);
                totals[r + 1] = stage.running[r].add_product(half, terms[r]);
            }
        }
    }

    /// Returns the value of one sum and writes its gradient.
    #[inline(always)]
    fn differentiate(&self, sum: Sum, gradient: &mut [Lanes<S>]) -> Lanes<S> {
        let zero = Lanes::splat(self.simd, 0.0);
        let (half, a_power) = (zero.constant(0.5), zero.constant(sum.a_power as f64));
        let (g, a) = ((sum.g_power / 2).min(4), sum.a_power.min(6));
        let last = self.stages.len() - 1;
        let (outer, middle) = (&self.stages[..last], &self.stages[last]);
        // The derivatives of the whole sum by `A` and by the factor, over the stages so far.
        let (mut value, mut by_a, mut by_factor) = (zero, zero, zero);
        if a == 0 {
            for (stage, entry) in outer.iter().zip(gradient.iter_mut()) {
                value = value + stage.g[g];
                *entry = stage.g_slope[g];
            }
            gradient[last] = half * middle.g_slope[g];
            return value.add_product(half, middle.g[g]) - if g == 0 { half } else { zero };
        }
        let Some(factor) = sum.factor else {
            for (stage, entry) in outer.iter().zip(gradient.iter_mut()) {
                value = value.add_product(stage.g[g], stage.a[a]);
                let own = a_power * stage.g[g] * stage.a[a - 1];
                *entry = by_a.add_product(half, own).add_product(stage.g_slope[g], stage.a[a]);
                by_a = by_a + own;
            }
            gradient[last] = half * by_a;
            return value;
        };
        for (stage, entry) in outer.iter().zip(gradient.iter_mut()) {
            let (cofactor, running) = (stage.g[g] * stage.a[a], stage.running[factor]);
            value = value.add_product(cofactor, running);
            let by_term = by_factor.add_product(half, cofactor);
            let mut own = a_power * stage.g[g] * stage.a[a - 1] * running;
            if factor == E {
                own = own.add_product(by_term, stage.g[1]);
            }
            let direct = stage.g_slope[g] * stage.a[a] * running;
            *entry =
                by_a.add_product(half, own) + direct.add_product(by_term, stage.term_slope(factor));
            (by_a, by_factor) = (by_a + own, by_factor + cofactor);
        }
        gradient[last] = half * by_a.add_product(by_factor, middle.term_slope(factor));
        value
    }

    /// Adds one sum's second derivatives, times `multiplier`, to every stage's.
    #[inline(always)]
    fn add_curvature(&mut self, sum: Sum, multiplier: Lanes<S>) {
        let (g, a) = ((sum.g_power / 2).min(4), sum.a_power.min(6));
        if g == 0 {
            return;
        }
        let half = multiplier.constant(0.5);
        let (g_power, a_power) = (sum.g_power as f64, sum.a_power as f64);
        let for_gg = multiplier * half.constant(g_power * (g_power - 1.0));
        let for_a = multiplier * half.constant(a_power);
        let for_aa = multiplier * half.constant(a_power * (a_power - 1.0));
        let last = self.stages.len() - 1;
        let (outer, middle) = self.curvatures.split_at_mut(last);
        let (inner, mut by_factor) = (&self.stages[last], half.constant(0.0));
        if a == 0 {
            for (stage, total) in self.stages.iter().zip(outer) {
                total.gg = total.gg.add_product(for_gg, stage.g[g - 1]);
            }
            middle[0].gg = middle[0].gg.add_product(half * for_gg, inner.g[g - 1]);
            return;
        }
        let (six, twenty) = (half.constant(6.0), half.constant(20.0));
        for (stage, total) in self.stages.iter().zip(outer) {
            let gg = stage.g[g - 1] * stage.a[a];
            let ga = stage.g_slope[g] * stage.a[a - 1];
            let aa = stage.g[g] * stage.a[a.saturating_sub(2)];
            let Some(factor) = sum.factor else {
                total.gg = total.gg.add_product(for_gg, gg);
                total.ga = total.ga.add_product(for_a, ga);
                total.aa = total.aa.add_product(for_aa, aa);
                continue;
            };
            let (running, weighted) = (stage.running[factor], multiplier * stage.a[a]);
            let cofactor = weighted * stage.g[g];
            let by_term = by_factor.add_product(half, cofactor);
            by_factor = by_factor + cofactor;
            let term_gg = match factor {
                B => six * stage.g[0],
                C => twenty * stage.g[1],
                _ => {
                    total.ga = total.ga.add_product(by_term, stage.g_slope[1]);
                    six * stage.g[0] * stage.a[1]
                }
            };
            total.gg = total.gg.add_product(for_gg * running, gg).add_product(by_term, term_gg);
            total.ga = total.ga.add_product(for_a * running, ga);
            total.aa = total.aa.add_product(for_aa * running, aa);
            let [by_g, by_a] = &mut total.cofactor[factor];
            *by_g = by_g.add_product(weighted, stage.g_slope[g]);
            *by_a = by_a.add_product(for_a * stage.g[g], stage.a[a - 1]);
        }
        let term_gg = match sum.factor {
            Some(B) => six * inner.g[0],
            Some(C) => twenty * inner.g[1],
            _ => return,
        };
        middle[0].gg = middle[0].gg.add_product(half * by_factor, term_gg);
    }

    /// The Hessian times one direction, when `RUNNING` of the running sums are in use.
    #[inline(always)]
    fn multiply<const RUNNING: usize>(&mut self, direction: &[Lanes<S>], product: &mut [Lanes<S>]) {
        let zero = Lanes::splat(self.simd, 0.0);
        let (half, last) = (zero.constant(0.5), self.stages.len() - 1);
        let (middle, stages) = (&self.stages[last], &self.stages[..last]);
        let (changes, curvatures) = (&mut self.changes[..last], &self.curvatures[..=last]);
        let mut totals = [half * direction[last]; 4];
        for r in 0..RUNNING {
            totals[r + 1] = totals[0] * middle.term_slope(r);
        }
        for i in (0..last).rev() {
            changes[i][0] = totals[0].add_product(half, direction[i]);
            totals[0] = totals[0] + direction[i];
            for r in 0..RUNNING {
                let mut term = stages[i].term_slope(r) * direction[i];
                if r == E {
                    term = term.add_product(stages[i].g[1], changes[i][0]);
                }
                changes[i][r + 1] = totals[r + 1].add_product(half, term);
                totals[r + 1] = totals[r + 1] + term;
            }
        }
        let (mut by_a, mut by_factor) = (zero, [zero; 3]);
        for i in 0..last {
            let (dg, da, local) = (direction[i], changes[i][0], &curvatures[i]);
            let mut direct = (local.gg * dg).add_product(local.ga, da);
            let mut own = (local.ga * dg).add_product(local.aa, da);
            for (r, by_factor) in by_factor.iter_mut().enumerate().take(RUNNING) {
                let ([of_g, of_a], change) = (local.cofactor[r], changes[i][r + 1]);
                let cofactor = (of_g * dg).add_product(of_a, da);
                let by_term = by_factor.add_product(half, cofactor);
                *by_factor = *by_factor + cofactor;
                direct =
                    direct.add_product(of_g, change).add_product(by_term, stages[i].term_slope(r));
                own = own.add_product(of_a, change);
                if r == E {
                    own = own.add_product(by_term, stages[i].g[1]);
                }
            }
            product[i] = direct + by_a.add_product(half, own);
            by_a = by_a + own;
        }
        for (r, &by_factor) in by_factor.iter().enumerate().take(RUNNING) {
            by_a = by_a.add_product(by_factor, middle.term_slope(r));
        }
        product[last] = (half * by_a).add_product(curvatures[last].gg, direction[last]);
    }
}

impl<S: Simd> LaneSystem<S> for SumEvaluator<'_, S> {
    fn linearize(&mut self, x: &[Lanes<S>], values: &mut [Lanes<S>], gradients: &mut [Lanes<S>]) {
        kernel(
            self.simd,
            #[inline(always)]
            || {
                self.prepare(x);
                for (j, &sum) in self.sums.iter().enumerate() {
                    values[j] = self.differentiate(sum, &mut gradients[j * x.len()..][..x.len()]);
                }
            },
        );
    }

    fn curvature(
        &mut self,
        multipliers: &[Lanes<S>],
        directions: &[Lanes<S>],
        products: &mut [Lanes<S>],
    ) {
        kernel(
            self.simd,
            #[inline(always)]
            || {
                let (o, n) = (Lanes::splat(self.simd, 0.0), self.stages.len());
                self.curvatures.fill(Curvature { gg: o, ga: o, aa: o, cofactor: [[o; 2]; 3] });
                for (&sum, &multiplier) in self.sums.iter().zip(multipliers) {
                    self.add_curvature(sum, multiplier);
                }
                for (direction, product) in directions.chunks(n).zip(products.chunks_mut(n)) {
                    match self.running_sums {
                        0 => self.multiply::<0>(direction, product),
                        1 => self.multiply::<1>(direction, product),
                        2 => self.multiply::<2>(direction, product),
                        _ => self.multiply::<3>(direction, product),
                    }
                }
            },
        );
    }
}

//! The choice of multipliers, by least squares. Any choice gives a true bound.
//!
//! For conditions with values `F`, and rows `J` that hold their slopes and curvatures scaled to the
//! box, `(J J')^-1 F` has the greatest value at the centre for its variation over the box.
//!
//! A certificate does not store multipliers: its checker makes the same choice, with the same
//! roundings. So a change to any operation here needs a new certificate version.

use super::Question;
use super::arithmetic::{Aligned, MinAbs, half};
use super::bound::{Multipliers, Room, Side, StageBounds, Totals};
use crate::numeric::Norm;
use std::array::from_fn;
use std::ops::Div;

/// How much a remainder counts against a slope of the same size. Chosen by counting boxes.
const REMAINDER_WEIGHT: f64 = 4.0;
/// Keeps the normal equations solvable where the conditions are dependent.
const DAMPING: f64 = 1e-12;

/// The power sums on one box, made orthonormal.
pub struct StageFrame<const P: usize> {
    /// Row `i` holds the weights of the power sums in combination `i`.
    mix: [[f64; P]; P],
    /// The value of each combination.
    values: [f64; P],
    /// For each stage, the scaled slope of each combination.
    slopes: Vec<[f64; P]>,
    /// The scaled slopes of the size, and its excess at the centre.
    size_slopes: Vec<f64>,
    excess: f64,
}

#[inline(always)]
fn dot<T: MinAbs>(a: &[T], b: &[T]) -> T {
    let mut sum = a[0].constant(0.0);
    for (&a, &b) in a.iter().zip(b) {
        sum = sum + a * b;
    }
    sum
}

impl<const P: usize> StageFrame<P> {
    pub fn new(question: &Question, stages: &[StageBounds<f64, P>], cutoff: f64) -> Self {
        let (totals, n) = (Totals::new(stages, cutoff), stages.len());
        let scale = |k: usize| stages[k].radius * if k == 0 { 0.5 } else { 1.0 };
        let (mut mix, mut values) = ([[0.0; P]; P], [0.0; P]);
        let mut rows: [Vec<f64>; P] = from_fn(|_| vec![0.0; 2 * n]);
        for j in 0..question.power_sums().min(P) {
            let (done, rest) = rows.split_at_mut(j);
            let row = &mut rest[0];
            (mix[j][j], values[j]) = (1.0, totals.powers[j]);
            for (k, stage) in stages.iter().enumerate() {
                let bend = stage.powers[j][2] * scale(k) * stage.radius;
                (row[k], row[n + k]) = (stage.powers[j][1] * scale(k), 0.7 * bend);
                values[j] += 0.5 * bend;
            }
            let floor = DAMPING * DAMPING * dot(row, row) + f64::MIN_POSITIVE;
            for (i, earlier) in done.iter().enumerate() {
                let overlap = dot(row, earlier);
                row.iter_mut().zip(earlier).for_each(|(x, y)| *x -= overlap * y);
                mix[j] = from_fn(|p| mix[j][p] - overlap * mix[i][p]);
                values[j] -= overlap * values[i];
            }
            let inverse = 1.0 / (dot(row, row) + floor).sqrt();
            row.iter_mut().chain(&mut mix[j]).for_each(|x| *x *= inverse);
            values[j] *= inverse;
        }
        let slopes = (0..n).map(|k| from_fn(|j| rows[j][k])).collect();
        let size_slopes = (0..n).map(|k| stages[k].size[1] * scale(k)).collect();
        Self { mix, values, slopes, size_slopes, excess: totals.size }
    }

    #[inline(always)]
    fn unmixed<T: MinAbs>(&self, size: T, weights: [T; P]) -> Multipliers<T, P> {
        let zero = size.constant(0.0);
        let mut powers = [zero; P];
        for (i, &weight) in weights.iter().enumerate() {
            for (power, &entry) in powers.iter_mut().zip(&self.mix[i]).take(i + 1) {
                *power = *power + weight * zero.constant(entry);
            }
        }
        Multipliers { size, powers, nested: [zero; 4] }
    }

    /// The share of the size's slopes along each combination.
    fn size_overlaps(&self) -> [f64; P] {
        from_fn(|j| self.slopes.iter().zip(&self.size_slopes).map(|(q, s)| q[j] * s).sum())
    }

    /// Multipliers under which the size varies least over the box.
    pub fn for_size(&self) -> Multipliers<f64, P> {
        self.unmixed(1.0, self.size_overlaps().map(|overlap| -overlap))
    }

    /// Multipliers that may reject the box, and then two that may cut each end of each side.
    pub fn for_cuts(&self) -> impl Iterator<Item = Multipliers<f64, P>> {
        let (overlaps, whole) = (self.size_overlaps(), dot(&self.size_slopes, &self.size_slopes));
        let free = whole * (1.0 + DAMPING) - dot(&overlaps, &overlaps);
        let size = ((self.excess - dot(&overlaps, &self.values)) / free).max(0.0);
        let rejection = self.unmixed(size, from_fn(|j| self.values[j] - size * overlaps[j]));
        // The power sums can pin down only a stage that they lean on.
        let pinned = self.slopes.iter().filter(|slopes| dot(*slopes, *slopes) > 0.25);
        let ends = pinned.flat_map(|slopes| [*slopes, slopes.map(|slope| -slope)]);
        std::iter::once(rejection).chain(ends.map(|weights| self.unmixed(0.0, weights)))
    }
}

impl StageFrame<4> {
    /// Multipliers for the stages in one order. `sides` runs from the middle outward.
    #[inline(always)]
    pub fn for_order<T>(
        &self,
        question: &Question,
        sides: &[Side<T>],
        room: &mut Room<T>,
    ) -> Multipliers<T, 4>
    where
        T: MinAbs + Div<Output = T>,
    {
        let (zero, sums) = (sides[0].centre.constant(0.0), question.nested_sums());
        let mut rows = LinearRows::new(sides, question.norm, room);
        let LinearRows { values, gram } = &mut rows;
        values[4] = zero.constant(self.excess);
        let mut overlaps = Aligned([[zero; 4]; 5]);
        let overlaps = &mut overlaps.0;
        for (k, (side, slopes)) in sides.iter().zip(&room.slopes).enumerate() {
            let (square, mut plain) = (side.centre * side.centre, [zero; 4]);
            let mut power = if k == 0 { half(side.radius) } else { side.radius };
            for j in 0..4 {
                plain[j] = power * zero.constant((2 * j + 1) as f64);
                power = power * square;
                let mut mixed = zero;
                for (&plain, &entry) in plain[..=j].iter().zip(&self.mix[j]) {
                    mixed = mixed + plain * zero.constant(entry);
                }
                for i in 0..5 {
                    overlaps[i][j] = overlaps[i][j] + slopes[i] * mixed;
                }
            }
            for i in 0..5 {
                for j in 0..i + 1 {
                    gram[i][j] = gram[i][j] + slopes[i] * slopes[j];
                }
            }
        }
        // Take out what the power sums can cancel, and solve for the rest by elimination.
        let mut weights = [zero; 4];
        for (weight, &value) in weights.iter_mut().zip(&self.values) {
            *weight = zero.constant(value);
        }
        for i in 0..5 {
            gram[i][i] = gram[i][i] * zero.constant(1.0 + DAMPING) + zero.constant(1e-100);
            values[i] = values[i] - dot(&overlaps[i], &weights);
            for j in 0..i + 1 {
                gram[i][j] = gram[i][j] - dot(&overlaps[i], &overlaps[j]);
            }
        }
        let used = |i: usize| i < sums || i == 4;
        let mut inverses = [zero; 5];
        for k in (0..5).filter(|&k| used(k)) {
            inverses[k] = zero.constant(1.0) / gram[k][k];
            let pivots: [T; 5] = from_fn(|j| gram[j][k]);
            for i in k + 1..5 {
                let factor = gram[i][k] * inverses[k];
                values[i] = values[i] - factor * values[k];
                for (j, earlier) in pivots.iter().enumerate().take(i + 1).skip(k + 1) {
                    gram[i][j] = gram[i][j] - factor * *earlier;
                }
            }
        }
        let mut found = [zero; 5];
        for k in (0..5).rev().filter(|&k| used(k)) {
            for i in k + 1..5 {
                values[k] = values[k] - gram[i][k] * found[i];
            }
            found[k] = values[k] * inverses[k];
            if k == 4 {
                // The size is bounded on one side only.
                found[k] = -(-found[k]).lesser(zero);
            }
            for j in 0..4 {
                weights[j] = weights[j] - found[k] * overlaps[k][j];
            }
        }
        let [m0, m1, m2, m3, size] = found;
        Multipliers { nested: [m0, m1, m2, m3], ..self.unmixed(size, weights) }
    }
}

/// The four nested sums and the size, for one order.
#[repr(align(64))]
struct LinearRows<T> {
    values: [T; 5],
    /// The lower triangle of the products of the sums' remainders.
    gram: [[T; 5]; 5],
}

impl<T: MinAbs> LinearRows<T> {
    /// Leaves each stage's slopes, times its radius, in the `room`.
    #[inline(always)]
    fn new(sides: &[Side<T>], norm: Norm, room: &mut Room<T>) -> Self {
        let zero = sides[0].centre.constant(0.0);
        let mut rows = Self { values: [zero; 5], gram: [[zero; 5]; 5] };
        // As in the bound: `A`, `B`, and how far the stages inside can move them.
        let (Room { places, slopes }, mut passed) = (room, [zero; 4]);
        for (k, (place, side)) in places.iter_mut().zip(sides).enumerate() {
            let Side { centre, radius, sign } = *side;
            let square = centre * centre;
            let reach = zero.constant(3.0) * (square + centre.absolute() * radius) * radius;
            for (i, own) in [centre, square * centre, radius, reach].into_iter().enumerate() {
                place[i] = passed[i] + half(own);
                passed[i] = if k == 0 { place[i] } else { passed[i] + own };
            }
            let slope = if norm == Norm::One { sign } else { centre + centre };
            slopes[k][4] = if k == 0 { half(slope * radius) } else { slope * radius };
        }
        let a_slack = passed[2] + (passed[0] - zero.constant(0.5)).absolute();
        let b_slack = passed[3] + passed[1].absolute();
        let (mut by_a, mut by_b) = ([zero; 4], zero);
        for k in (1..sides.len()).rev() {
            let (g, radius, [a, b, a_moves, b_moves]) =
                (sides[k].centre, sides[k].radius, places[k]);
            let a_moves = a_moves.lesser(a_slack - a_moves);
            let b_moves = b_moves.lesser(b_slack - b_moves);
            let (g2, a2, twice) = (g * g, a * a, a + a);
            let (u, du, dv) = (g2 * g, zero.constant(3.0) * g2, zero.constant(5.0) * g2 * g2);
            // Each term is a power of `g` times a function of `A`.
            let (power, power_slope) = ([u, u * g2, u, u], [du, dv, du, du]);
            let place = [a2, a2, a2 * a2, a * b];
            let place_slope = [twice, twice, (twice + twice) * a2, b];
            let place_bend = [u, power[1], zero.constant(6.0) * a2 * u, zero];
            let mut cross = [zero; 4];
            let mut bend = [zero; 4];
            for j in 0..4 {
                let own = power[j] * place_slope[j];
                let direct = if j == 3 { place[j] + by_b + half(u * a) } else { place[j] };
                rows.values[j] = rows.values[j] + power[j] * place[j];
                slopes[k][j] = (power_slope[j] * direct + by_a[j] + half(own)) * radius;
                by_a[j] = by_a[j] + own;
                cross[j] = power_slope[j] * place_slope[j] * (radius * a_moves);
                bend[j] = place_bend[j] * half(a_moves * a_moves);
            }
            by_b = by_b + u * a;
            for i in 0..4 {
                for j in 0..i + 1 {
                    rows.gram[i][j] = rows.gram[i][j] + cross[i] * cross[j] + bend[i] * bend[j];
                }
            }
            let with_b = (du * a.absolute() * radius + u.absolute() * a_moves) * b_moves;
            rows.gram[3][3] = rows.gram[3][3] + with_b * with_b;
        }
        let Side { centre, radius, .. } = sides[0];
        by_a[3] = by_a[3] + zero.constant(3.0) * centre * centre * by_b;
        for (i, &by_a) in by_a.iter().enumerate() {
            slopes[0][i] = half(by_a * radius);
            for j in 0..i + 1 {
                rows.gram[i][j] = rows.gram[i][j] * zero.constant(REMAINDER_WEIGHT);
            }
        }
        rows
    }
}

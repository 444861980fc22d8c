//! From a minimizer in `f64` to one with any number of digits.

use super::system::LeveledSystem;
use crate::numeric::Norm;
use rug::Float;
use rug::ops::NegAssign;

/// Bits beyond those asked for, which cover the condition of the equations.
const GUARD_BITS: u32 = 96;
/// About how many bits of a point from the search are right.
const START_BITS: u32 = 24;

/// The solution next to `start`, right to about `bits` bits relative to its largest entry, or
/// `None` if Newton's method finds none there.
///
/// Unknowns at a bound, or at zero for the 1-norm, stay there. The rest solve the Kuhn-Tucker
/// equations. If those are singular, as when the minimizer is not isolated, they solve only the
/// system itself, as they do when the error is what is least.
pub(super) fn refine(
    system: &impl LeveledSystem,
    norm: Norm,
    start: &[f64],
    bits: u32,
) -> Option<Vec<Float>> {
    let precision = bits + GUARD_BITS;
    let (mut x, mut free) = (Vec::new(), Vec::new());
    for (i, (&value, &(low, high))) in start.iter().zip(&system.space().bounds).enumerate() {
        if value == low || value == high {
            x.push(system.precise_bound(i, value == high, precision));
        } else {
            x.push(Float::with_val(precision, value));
            free.extend((norm == Norm::Two || value != 0.0).then_some(i));
        }
    }
    let size = super::system::largest(start);
    let size = if size > 0.0 { size } else { 1.0 };
    let newton = Refiner { system, norm, free, bits, size };
    let is_sound = |x: &Vec<Float>| {
        let near = x.iter().zip(start).all(|(x, start)| (x.to_f64() - start).abs() < 1e-5 * size);
        near && newton.solves_system(x)
    };
    let is_least_norm = system.error_to_minimize().is_none();
    let stationary = is_least_norm.then(|| newton.stationary(x.clone())).flatten().filter(is_sound);
    stationary.or_else(|| newton.feasible(x).filter(is_sound))
}

struct Refiner<'a, Y> {
    system: &'a Y,
    norm: Norm,
    free: Vec<usize>,
    bits: u32,
    size: f64,
}

impl<Y: LeveledSystem> Refiner<'_, Y> {
    fn stationary(&self, mut x: Vec<Float>) -> Option<Vec<Float>> {
        let (n, precision) = (self.free.len(), self.bits + GUARD_BITS);
        let unit = |i| (0..x.len()).map(|j| Float::with_val(53, u8::from(i == j))).collect();
        let identity: Vec<Vec<Float>> = (0..x.len()).map(unit).collect();
        // With the identity for a Hessian, the multipliers are those of least squares.
        let mut multipliers = self.kuhn_tucker_step(&x, &identity).split_off(n);
        let (mut hessian, mut hessian_bits, mut right_bits) = (Vec::new(), 0, START_BITS);
        for _ in 0..100 {
            // The Hessian is the costly part, and one that is right to b bits still gains b bits a
            // step. It is renewed only while many steps would be left without that.
            if self.bits.saturating_sub(right_bits) > 8 * hessian_bits || hessian.is_empty() {
                hessian_bits = right_bits;
                let rounded = |values: &[Float]| -> Vec<Float> {
                    let bits = if right_bits == START_BITS { 53 } else { 2 * right_bits + 64 };
                    values.iter().map(|value| Float::with_val(bits.min(precision), value)).collect()
                };
                hessian = self.system.precise_hessian(&rounded(&x), &rounded(&multipliers));
                if self.norm == Norm::Two {
                    for (i, weight) in self.system.space().weights.iter().enumerate() {
                        hessian[i][i] += weight;
                    }
                }
            }
            let mut step = self.kuhn_tucker_step(&x, &hessian);
            multipliers = step.split_off(n);
            right_bits = self.advance(&mut x, &step)?.max(START_BITS + 1);
            if right_bits >= self.bits {
                return Some(x);
            }
        }
        None
    }

    /// The step in the free unknowns, then the new multipliers.
    fn kuhn_tucker_step(&self, x: &[Float], hessian: &[Vec<Float>]) -> Vec<Float> {
        let (values, rows) = self.system.precise_jacobian(x);
        let number = |value: &Float| Float::with_val(self.bits + GUARD_BITS, value);
        let mut matrix = Vec::new();
        for &i in &self.free {
            let slope = if self.norm == Norm::One { x[i].clone().signum() } else { x[i].clone() };
            let entries =
                self.free.iter().map(|&j| &hessian[i][j]).chain(rows.iter().map(|r| &r[i]));
            matrix.push(
                entries.map(number).chain([slope * -self.system.space().weights[i]]).collect(),
            );
        }
        for (row, value) in rows.iter().zip(values) {
            let zeros = rows.iter().map(|_| Float::new(value.prec()));
            let entries = self.free.iter().map(|&j| number(&row[j])).chain(zeros);
            matrix.push(entries.chain([-value.clone()]).collect());
        }
        solve(matrix, self.free.len() + rows.len(), 0.0)
    }

    fn feasible(&self, mut x: Vec<Float>) -> Option<Vec<Float>> {
        for _ in 0..30 {
            let (values, rows) = self.system.precise_jacobian(&x);
            let scaled = |(row, value): (Vec<Float>, Float)| {
                let scale = largest(&row).max(&Float::with_val(53, f64::MIN_POSITIVE));
                let entries = self.free.iter().map(|&j| row[j].clone()).chain([-value]);
                entries.map(|entry| entry / &scale).collect()
            };
            let matrix = rows.into_iter().zip(values).map(scaled).collect();
            if self.advance(&mut x, &solve(matrix, self.free.len(), 1e-12))? >= self.bits {
                return Some(x);
            }
        }
        None
    }

    /// Takes the step and returns how many leading bits it left alone, or `None` if it is wild.
    fn advance(&self, x: &mut [Float], step: &[Float]) -> Option<u32> {
        for (&i, entry) in self.free.iter().zip(step) {
            x[i] += entry;
        }
        if !step.iter().all(Float::is_finite) {
            return None;
        }
        let exponent = (largest(step) / self.size).get_exp();
        exponent.map_or(Some(u32::MAX), |exponent| u32::try_from(-exponent).ok().filter(|&b| b > 8))
    }

    /// Whether each residual is what an error in the last bits would cause.
    fn solves_system(&self, x: &[Float]) -> bool {
        let (values, rows) = self.system.precise_jacobian(x);
        let allowed = |row: &[Float]| (largest(row) * self.size) >> self.bits;
        values.into_iter().zip(&rows).all(|(value, row)| value.abs() <= allowed(row))
    }
}

pub(super) fn largest(values: &[Float]) -> Float {
    values
        .iter()
        .fold(Float::new(53), |largest, value| Float::with_val(53, &*value.as_abs()).max(&largest))
}

/// Gaussian elimination with complete pivoting on rows that end with their right-hand side.
/// The unknowns that are left when no pivot is above `negligible` are zero.
fn solve(mut rows: Vec<Vec<Float>>, unknowns: usize, negligible: f64) -> Vec<Float> {
    let mut open: Vec<usize> = (0..unknowns).collect();
    let mut pivots = Vec::new();
    while !rows.is_empty() && !open.is_empty() {
        let places = (0..rows.len()).flat_map(|r| (0..open.len()).map(move |c| (r, c)));
        let entry = |(r, c): (usize, usize)| rows[r][open[c]].as_abs();
        let best =
            places.reduce(|best, place| if *entry(place) > *entry(best) { place } else { best });
        let Some((r, c)) = best.filter(|&place| *entry(place) > negligible) else { break };
        let (pivot_row, column) = (rows.swap_remove(r), open.swap_remove(c));
        for row in &mut rows {
            let mut factor = row[column].clone() / &pivot_row[column];
            factor.neg_assign();
            for &j in open.iter().chain([&unknowns]) {
                row[j] += &factor * &pivot_row[j];
            }
        }
        pivots.push((column, pivot_row));
    }
    let mut solution = vec![Float::new(53); unknowns];
    for (column, row) in pivots.into_iter().rev() {
        let mut rest = row[unknowns].clone();
        for (entry, known) in row.iter().zip(&solution) {
            rest -= entry * known;
        }
        solution[column] = rest / &row[column];
    }
    solution
}

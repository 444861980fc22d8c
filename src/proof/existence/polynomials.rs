//! A zero of many polynomials, to many digits.
//!
//! This is [Krawczyk's test](super::krawczyk) too. But the matrices have few digits and are made only a
//! few times, so that hundreds of unknowns take a fraction of a second.

use crate::numeric::circuit::Circuit;
use crate::numeric::{Matrix, Number, Precise, Real, Rigorous};
use crate::runtime::deadline;
use rug::Float;

/// The matrices have this many bits, or a share of the solution's. Each step then gains as many, less those
/// of the condition number, which is 1e14 for Feagin's methods.
const LEAST_MATRIX_BITS: u32 = 128;
const MATRIX_SHARE: u32 = 8;
const MOST_STEPS: usize = 100;
const MOST_INVERSES: usize = 12;
/// A new inverse is made when a step gains fewer bits than this.
const LEAST_GAIN: i32 = 24;
const INFLATIONS: usize = 3;

/// Encloses a zero of `equations` next to `start`. One unknown moves for each equation, and the rest keep
/// their sides. An unknown with a small `mobility` moves only if it must.
pub fn enclose_polynomial_zero(
    equations: &Circuit,
    start: &[Precise],
    mobility: &[f64],
) -> Option<Vec<Precise>> {
    if equations.count() == 0 {
        return Some(start.to_vec());
    }
    let bits = start.first()?.bits();
    let system = Polynomials { equations, bits: LEAST_MATRIX_BITS.max(bits / MATRIX_SHARE) };
    let mut x: Vec<Float> = start.iter().map(Precise::mid).collect();
    let jacobian = system.jacobian_near(&x);
    let weighted = |i, j| Float::with_val(system.bits, &jacobian[(i, j)] * mobility[j]);
    let unknowns = Matrix::from_fn(jacobian.rows, x.len(), weighted).basis(|_| true)?;
    let inverse = system.newton(&mut x, &unknowns, jacobian)?;
    let mut centre = start.to_vec();
    unknowns.iter().for_each(|&i| centre[i] = Precise::exactly(&x[i]));
    system.krawczyk(centre, &unknowns, &inverse)
}

struct Polynomials<'a> {
    equations: &'a Circuit,
    /// Those of the matrices.
    bits: u32,
}

impl Polynomials<'_> {
    fn jacobian_near(&self, x: &[Float]) -> Matrix<Float> {
        let rounded: Vec<Float> = x.iter().map(|x| Float::with_val(self.bits, x)).collect();
        Matrix::new(self.equations.count(), x.len(), self.equations.jacobian(&rounded).1.concat())
    }

    /// Moves the unknowns until rounding stops them, and returns the last inverse of the Jacobian.
    fn newton(
        &self,
        x: &mut [Float],
        unknowns: &[usize],
        jacobian: Matrix<Float>,
    ) -> Option<Matrix<Float>> {
        let mut inverse = jacobian.with_columns(unknowns).inverse()?;
        let (mut inverses, mut last) = (1, i32::MAX);
        let near_rounding = (self.bits as i32 - x[0].prec() as i32).min(-(x[0].prec() as i32) / 2);
        for _ in 0..MOST_STEPS {
            deadline::allow(x.len() * x.len())?;
            let values = self.equations.values(x);
            let mut size = i32::MIN / 2;
            for (row, &i) in unknowns.iter().enumerate() {
                let mut step = x[i].constant(0.0);
                inverse.row(row).iter().zip(&values).for_each(|(c, f)| step.accumulate(c, f));
                step.is_finite().then_some(())?;
                size = size.max(step.get_exp().unwrap_or(size));
                x[i] -= step;
            }
            let is_slow = size > last.saturating_sub(LEAST_GAIN);
            if is_slow && size < near_rounding {
                return Some(inverse);
            }
            last = size;
            if is_slow {
                inverses += 1;
                (inverses <= MOST_INVERSES && size < 0).then_some(())?;
                inverse = self.jacobian_near(x).with_columns(unknowns).inverse()?;
                last = i32::MAX;
            }
        }
        None
    }

    /// The proof. `inverse` may be any matrix.
    fn krawczyk(
        &self,
        centre: Vec<Precise>,
        unknowns: &[usize],
        inverse: &Matrix<Float>,
    ) -> Option<Vec<Precise>> {
        let steps = inverse.applied_to(&self.equations.values(&centre));
        let mut reach = steps.iter().fold(centre[0].grain(), |all, step| all.hull(step.mirrored()));
        for _ in 0..INFLATIONS {
            reach = reach.scale(4.0);
            let mut sides = centre.clone();
            unknowns.iter().for_each(|&i| sides[i] = &centre[i] + &reach);
            let defect = self.defect(&sides, unknowns, inverse)?;
            // These are the offsets from the centre, of the box and of its image.
            let spread = defect.times_vector(&vec![reach.clone(); unknowns.len()]);
            let image: Vec<Precise> = spread.iter().zip(&steps).map(|(a, b)| a - b).collect();
            if image.iter().all(|offset| offset.strictly_within(&reach)) {
                unknowns.iter().zip(&image).for_each(|(&i, offset)| sides[i] = &centre[i] + offset);
                return Some(sides);
            }
        }
        None
    }

    /// Encloses `I - inverse * Jacobian` on the box.
    fn defect(
        &self,
        sides: &[Precise],
        unknowns: &[usize],
        inverse: &Matrix<Float>,
    ) -> Option<Matrix<Precise>> {
        let rounded: Vec<Precise> = sides.iter().map(|side| side.with_bits(self.bits)).collect();
        let (rows, n) = (self.equations.jacobian(&rounded).1, unknowns.len());
        let mut defect = Matrix::from_fn(n, n, |i, j| rounded[0].constant((i == j).into()));
        let negated = inverse.map(|entry| -Precise::exactly(entry));
        for (k, row) in rows.iter().enumerate() {
            deadline::allow(n * n)?;
            for (j, slope) in unknowns.iter().map(|&i| &row[i]).enumerate() {
                if !slope.is_zero() {
                    (0..n).for_each(|i| defect[(i, j)].accumulate(&negated[(i, k)], slope));
                }
            }
        }
        Some(defect)
    }
}

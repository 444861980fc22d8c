//! The normal form transformation of the ring, degree by degree.
//!
//! It solves `A(M(x)) = N(A(x))`, where `N` turns each plane by an angle that depends on the radii.
//! With `z = q + i p` in each plane the linear part of `M` is diagonal, so each monomial of the
//! residual goes into `A` after one division, or into `N` if it commutes with the rotations.

use super::map::{Exponents, Map, MapTerms, origin};
use super::ring::{TUNES, one_turn, phase};
use crate::Result;
use nalgebra::Complex;

type Scalar = Complex<f64>;

const ONE: Scalar = Scalar::new(1.0, 0.0);
const I: Scalar = Scalar::new(0.0, 1.0);

/// `A`'s inverse, `M` and `A`, each cut at `order`.
pub fn maps(order: usize) -> Result<[Map; 3]> {
    let (mut forward, mut inverse) = (Map::identity(), Map::identity());
    let mut normal = Map::of(&one_turn(&origin(1)?));
    for k in 2..=order {
        let x = origin(k)?;
        let mut residual = Map::default();
        residual.add(1.0, &Map::of(&forward.on(&one_turn(&x))?), k);
        residual.add(-1.0, &Map::of(&normal.on(&forward.on(&x)?)?), k);
        let [removable, resonant] = separate(&residual);
        forward.add(1.0, &removable, k);
        normal.add(1.0, &resonant, k);
        let round_trip = Map::of(&forward.on(&inverse.on(&x)?)?);
        inverse.add(-1.0, &round_trip, k);
    }
    Ok([inverse, Map::of(&one_turn(&origin(order)?)), forward])
}

/// The terms to add to `A` and to `N` that cancel a residual of one degree.
fn separate(residual: &Map) -> [Map; 2] {
    let (half, mut maps) = (ONE * 0.5, [Map::default(), Map::default()]);
    for (plane, tune) in TUNES.into_iter().enumerate() {
        let mut complex = MapTerms::<Scalar>::new();
        for (terms, unit) in residual.0[2 * plane..].iter().zip([ONE, I]) {
            terms.iter().for_each(|(e, &c)| *complex.entry(*e).or_default() += unit * c);
        }
        let mut parts = [MapTerms::new(), MapTerms::new()];
        for (exponents, c) in in_basis(complex, [[half, half], [-half * I, half * I]]) {
            let winding = |j: usize| f64::from(exponents[2 * j]) - f64::from(exponents[2 * j + 1]);
            if (0..3).all(|j| winding(j) == f64::from(j == plane)) {
                parts[1].insert(exponents, c);
            } else {
                let turns = (0..3).map(|j| winding(j) * TUNES[j]).sum();
                parts[0].insert(exponents, c / (rotation(tune) - rotation(turns)));
            }
        }
        for (map, part) in maps.iter_mut().zip(parts) {
            for (exponents, c) in in_basis(part, [[ONE, I], [ONE, -I]]) {
                map.0[2 * plane].insert(exponents, c.re);
                map.0[2 * plane + 1].insert(exponents, c.im);
            }
        }
    }
    maps
}

fn rotation(turns: f64) -> Scalar {
    let (cos, sin) = phase(turns);
    Scalar::new(cos, sin)
}

/// Replaces the two variables of each plane by the combinations of two new ones in `rows`.
fn in_basis(mut terms: MapTerms<Scalar>, rows: [[Scalar; 2]; 2]) -> MapTerms<Scalar> {
    for first in [0, 2, 4] {
        for (exponents, c) in std::mem::take(&mut terms) {
            // The coefficient of each power of the second new variable.
            let mut powers = vec![c];
            for (row, &count) in rows.iter().zip(&exponents[first..]) {
                for _ in 0..count {
                    powers.push(Scalar::default());
                    for k in (1..powers.len()).rev() {
                        powers[k] = powers[k] * row[0] + powers[k - 1] * row[1];
                    }
                    powers[0] *= row[0];
                }
            }
            for (k, &c) in powers.iter().enumerate() {
                let mut new: Exponents = exponents;
                (new[first], new[first + 1]) = ((powers.len() - 1 - k) as u32, k as u32);
                *terms.entry(new).or_default() += c;
            }
        }
    }
    terms
}

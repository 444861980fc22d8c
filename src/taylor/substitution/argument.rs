//! The arguments of a substitution, and the coefficients that go through it together.

use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::taylor::model::TaylorModel;
use crate::taylor::single::Single;

/// One coefficient of each of `L` polynomials.
pub type LaneCoefficients<const L: usize> = [f64; L];

/// `sum += factor * x`, with one rounding.
#[inline(always)]
pub fn add_multiple<const L: usize>(
    sum: &mut LaneCoefficients<L>,
    factor: f64,
    x: LaneCoefficients<L>,
) {
    // A closure would not be inlined in every build, and would then lose the caller's vector instructions.
    for lane in 0..L {
        sum[lane] = factor.mul_add(x[lane], sum[lane]);
    }
}

/// An argument as `centre + h`, where `h` is within `doubt` of a polynomial with no constant.
pub struct Argument {
    pub centre: f64,
    /// At least `abs(h)`.
    pub reach: f64,
    pub doubt: f64,
    /// Those of that polynomial, after a constant that does not count.
    pub coefficients: Vec<f64>,
    /// The place and the coefficient of each term of that polynomial that is not zero.
    pub terms: Vec<(u32, f64)>,
    /// For each degree, how many terms have at most that degree, and their 1-norm.
    pub heads: Vec<(usize, f64)>,
    /// For each degree, the 1-norm of the terms above it.
    pub tails: Vec<f64>,
}

impl Argument {
    pub fn of(model: &TaylorModel) -> Self {
        let Single { shape, coefficients, remainder } = model.single();
        let constant = Iv::point(coefficients[0]) + remainder;
        let centre = constant.mid();
        let (mut terms, mut heads, mut norms) = (Vec::new(), vec![(0, 0.0)], Vec::new());
        for degree in &shape.degrees()[1..] {
            let own = degree.all().map(|place| (place as u32, coefficients[place]));
            terms.extend(own.filter(|term| term.1 != 0.0));
            let norm: f64 = coefficients[degree.all()].iter().map(|c| c.abs()).sum();
            heads.push((terms.len(), heads[heads.len() - 1].1 + norm));
            norms.push(norm);
        }
        let tails = (0..heads.len()).map(|degree| norms[degree..].iter().sum()).collect();
        let reach = model.range().cast::<Iv>().radius_about(centre);
        Self {
            centre,
            reach,
            doubt: constant.radius_about(centre),
            coefficients,
            terms,
            heads,
            tails,
        }
    }
}

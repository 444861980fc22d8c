//! Lower bounds of a Lagrangian on a box.
//!
//! The stages `g` of half a palindrome are listed from the middle outward, and the middle has
//! weight 1/2 in every sum. With `size(g)` for `|g|` or `g^2`, and any multipliers,
//!
//! ```text
//! L = |s| (sum size(g) - cutoff/2) + l0 (sum g - 1/2) + l1 sum g^3 + l2 sum g^5 + ...
//!     + sum (m0 g^3 A^2 + m1 g^5 A^2 + m2 g^3 A^4 + m3 g^3 A B)
//! ```
//!
//! is at most zero at each method whose size is within the cutoff, if the multipliers of the sums
//! that its order does not require are zero. So a box on which `L > 0` holds no such method,
//! whatever the rank of the Jacobian. Each function here is a formula in exact real numbers, which
//! a rigorous [`MinAbs`] encloses. `docs/certify.md` derives them.

use super::arithmetic::{MinAbs, half};
use super::patterns::MAX_LISTED;
use crate::numeric::{Enclosure, Norm};

/// The power sums that are used, of the eight that the highest order has.
pub const POWERS: usize = 5;

/// `n choose d`, for the powers `n = 1, 3, ..., 9` and `d = 1..=4`.
const BINOMIALS: [[f64; 4]; 5] = [
    [1.0, 0.0, 0.0, 0.0],
    [3.0, 3.0, 1.0, 0.0],
    [5.0, 10.0, 10.0, 5.0],
    [7.0, 21.0, 35.0, 35.0],
    [9.0, 36.0, 84.0, 126.0],
];

/// A side of a box lies within `radius` of `centre`. `sign` is 1 or -1.
#[derive(Debug, Clone, Copy)]
pub struct Side<T> {
    pub centre: T,
    pub radius: T,
    pub sign: T,
}

impl Side<f64> {
    pub fn around(side: impl Enclosure) -> Self {
        let centre = side.mid();
        Self { centre, radius: side.radius_about(centre), sign: 1f64.copysign(centre + 0.0) }
    }
}

impl<T: Copy> Side<T> {
    #[inline(always)]
    pub fn map<U>(self, change: impl Fn(T) -> U) -> Side<U> {
        Side { centre: change(self.centre), radius: change(self.radius), sign: change(self.sign) }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Multipliers<T, const P: usize> {
    pub size: T,
    pub powers: [T; P],
    pub nested: [T; 4],
}

impl<T: Copy, const P: usize> Multipliers<T, P> {
    #[inline(always)]
    pub fn map<U>(self, change: impl Fn(T) -> U) -> Multipliers<U, P> {
        let (powers, nested) = (self.powers.map(&change), self.nested.map(&change));
        Multipliers { size: change(self.size), powers, nested }
    }
}

impl<T: MinAbs + std::ops::Div<Output = T>, const P: usize> Multipliers<T, P> {
    /// The sum of the sizes. In doubles it is at least each, or NaN.
    #[inline(always)]
    pub fn length(&self) -> T {
        let mut sum = self.size.absolute();
        for multiplier in self.powers.iter().chain(&self.nested) {
            sum = sum + multiplier.absolute();
        }
        sum
    }

    #[inline(always)]
    pub fn normalized(mut self) -> Self {
        let scale = self.size.constant(1.0) / self.length();
        self.size = self.size * scale;
        for multiplier in self.powers.iter_mut().chain(&mut self.nested) {
            *multiplier = *multiplier * scale;
        }
        self
    }
}

/// One stage `g = centre + d` with `|d| <= radius`, and its first `P >= 3` odd powers.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct StageBounds<T, const P: usize> {
    pub radius: T,
    /// The coefficients of `1, d, d^2, d^3` in each power, and a bound of the rest over `d^2`.
    pub powers: [[T; 5]; P],
    /// The coefficients of a quadratic in `d` that is at most `size(g)`.
    pub size: [T; 3],
    /// How far `g^3` and `g^5` can be from their tangents at the centre.
    bend: [T; 2],
    /// How far they can be from their values at the centre.
    reach: [T; 2],
}

impl<T: MinAbs, const P: usize> StageBounds<T, P> {
    #[inline(always)]
    pub fn new(side: Side<T>, norm: Norm) -> Self {
        let Side { centre, radius, sign } = side;
        let (zero, one, square) = (centre.constant(0.0), centre.constant(1.0), radius * radius);
        let largest = centre.absolute() + radius;
        let mut plain = [one; 10];
        plain[1] = centre;
        for n in 2..2 * P {
            plain[n] = plain[n - 1] * centre;
        }
        let mut powers = [[centre, one, zero, zero, zero]; P];
        // Lagrange's form of the rest is `(n choose 4) x^(n-4) d^4`, for some `x` in the side.
        let mut rest = largest * square;
        for j in 1..P {
            powers[j][0] = plain[2 * j + 1];
            for d in 1..4 {
                powers[j][d] = one.constant(BINOMIALS[j][d - 1]) * plain[2 * j + 1 - d];
            }
            if j > 1 {
                powers[j][4] = one.constant(BINOMIALS[j][3]) * rest;
                rest = rest * largest * largest;
            }
        }
        let (mut bend, mut reach) = ([zero; 2], [zero; 2]);
        for j in 0..2 {
            let [_, slope, second, third, rest] = powers[j + 1];
            bend[j] = (second.absolute() + third * radius + rest) * square;
            reach[j] = slope * radius + bend[j];
        }
        let size = match norm {
            Norm::One => [sign * centre, sign, zero],
            Norm::Two => [plain[2], centre + centre, one],
        };
        Self { radius, powers, size, bend, reach }
    }

    /// `[slope, curvature]` such that, from the centre, `for_size * size(g)` plus the powers times
    /// `weights` changes by at least `slope d + curvature d^2`. Needs `for_size >= 0`.
    #[inline(always)]
    pub fn parabola(&self, for_size: T, weights: &[T; P]) -> [T; 2] {
        let [_, slope, second, _, _] = self.powers[1];
        let mut slope = for_size * self.size[1] + weights[0] + weights[1] * slope;
        let (mut second, mut third) = (for_size * self.size[2] + weights[1] * second, weights[1]);
        for (&weight, power) in weights.iter().zip(&self.powers).skip(2) {
            slope = slope + weight * power[1];
            second = second + weight * power[2] - weight.absolute() * power[4];
            third = third + weight * power[3];
        }
        [slope, second - third.absolute() * self.radius]
    }

    /// At most the least value of the parabola on the side.
    #[inline(always)]
    pub fn dip(&self, [slope, curvature]: [T; 2]) -> T {
        let steep = slope.absolute();
        // The first choice is the value at the lower end. The second is below an inner vertex.
        ((curvature * self.radius).lesser(half(steep)) - steep) * self.radius
    }
}

/// The stages of a box, in the arithmetic of `like`.
#[inline(always)]
pub fn expand<T: MinAbs, const P: usize>(
    like: T,
    sides: &[Side<f64>],
    norm: Norm,
) -> Vec<StageBounds<T, P>> {
    let mut stages = Vec::with_capacity(sides.len());
    for side in sides {
        stages.push(StageBounds::new(side.map(|x| like.constant(x)), norm));
    }
    stages
}

/// What does not depend on the order of the stages.
#[derive(Debug, Clone, Copy)]
pub struct Totals<T, const P: usize> {
    /// The brackets of `L` at the centre of the box.
    pub size: T,
    pub powers: [T; P],
    /// For `g` and `g^3`: the sum of how far the stages can move, plus the sum's error at the centre.
    pub slack: [T; 2],
}

impl<T: MinAbs, const P: usize> Totals<T, P> {
    #[inline(always)]
    pub fn new(stages: &[StageBounds<T, P>], cutoff: f64) -> Self {
        let zero = stages[0].radius.constant(0.0);
        let (mut size, mut powers, mut slack) = (zero.constant(-cutoff), [zero; P], [zero; 2]);
        powers[0] = zero.constant(-1.0);
        for (k, stage) in stages.iter().enumerate() {
            size = size + stage.size[0];
            slack = [slack[0] + stage.radius, slack[1] + stage.reach[0]];
            for (sum, power) in powers.iter_mut().zip(&stage.powers) {
                *sum = *sum + power[0];
            }
            if k == 0 {
                // So far: the middle stage and the whole method's totals, which count half.
                for sum in powers.iter_mut().chain(&mut slack).chain([&mut size]) {
                    *sum = half(*sum);
                }
            }
        }
        let slack = [slack[0] + powers[0].absolute(), slack[1] + powers[1].absolute()];
        Self { size, powers, slack }
    }

    /// The part of `L` without the nested sums, at the centre.
    #[inline(always)]
    pub fn at_centre(&self, multipliers: &Multipliers<T, P>) -> T {
        let mut value = multipliers.size.absolute() * self.size;
        for (&multiplier, &sum) in multipliers.powers.iter().zip(&self.powers) {
            value = value + multiplier * sum;
        }
        value
    }
}

/// Room for each stage's numbers, which is costly to clear for each pattern.
#[repr(align(64))]
pub struct Room<T> {
    pub places: [[T; 4]; MAX_LISTED + 1],
    pub slopes: [[T; 5]; MAX_LISTED + 1],
}

impl<T: Copy> Room<T> {
    #[inline(always)]
    pub fn new(zero: T) -> Self {
        Self { places: [[zero; 4]; MAX_LISTED + 1], slopes: [[zero; 5]; MAX_LISTED + 1] }
    }
}

/// A lower bound of `L` over the points of the box with `sum g = 1/2` and `sum g^3 = 0`.
///
/// `stages[0]` is the middle, and `order` says which stands in each other place, from the middle outward. A
/// method of order 2 need not make `sum g^3` zero, and then the nested multipliers are zero.
#[inline(always)]
pub fn lower_bound<T: MinAbs>(
    stages: &[StageBounds<T, 4>],
    order: &[usize],
    totals: &Totals<T, 4>,
    multipliers: &Multipliers<T, 4>,
    room: &mut Room<T>,
) -> T {
    let (middle, zero) = (&stages[0], totals.size.constant(0.0));
    // For each stage: `A` and `B` at the centre, and bounds of how far they move. As the totals are
    // fixed, they move no further than the stages on either side of them allow.
    let places = &mut room.places;
    let mut passed = [middle.powers[0][0], middle.powers[1][0], middle.radius, middle.reach[0]];
    for sum in &mut passed {
        *sum = half(*sum);
    }
    for (place, &k) in places.iter_mut().zip(order) {
        let stage = &stages[k];
        let own = [stage.powers[0][0], stage.powers[1][0], stage.radius, stage.reach[0]];
        for i in 0..4 {
            place[i] = passed[i] + half(own[i]);
            passed[i] = passed[i] + own[i];
        }
        for i in 0..2 {
            place[i + 2] = place[i + 2].lesser(totals.slack[i] - place[i + 2]).absolute();
        }
    }
    let (for_size, [m0, m1, m2, m3]) = (multipliers.size.absolute(), multipliers.nested);
    let (two, four, six) = (zero.constant(2.0), zero.constant(4.0), zero.constant(6.0));
    let mut bound = totals.at_centre(multipliers);
    // The multipliers of `g` and `g^3` gain the derivatives by `A` and `B` of the stages outside.
    let mut inherited = multipliers.powers;
    for (&[a, b, a_moves, b_moves], &k) in places[..order.len()].iter().zip(order).rev() {
        let stage = &stages[k];
        let (u, v, square) = (stage.powers[1][0], stage.powers[2][0], a * a);
        // The stage adds `g^3 by_u + g^5 by_v`, and these are their derivatives by `A`.
        let (quartic, mixed) = (m2 * square, m3 * b);
        let (by_u, by_v) = ((m0 + quartic) * square + mixed * a, m1 * square);
        let (by_ua, by_va) = (two * (m0 + two * quartic) * a + mixed, two * m1 * a);
        let (by_a, by_b) = (u * by_ua + v * by_va, m3 * u * a);
        let mut weights = inherited;
        weights[0] = weights[0] + half(by_a);
        weights[1] = weights[1] + half(by_b) + by_u;
        weights[2] = weights[2] + by_v;
        inherited[0] = inherited[0] + by_a;
        inherited[1] = inherited[1] + by_b;
        bound = bound + u * by_u + v * by_v + stage.dip(stage.parabola(for_size, &weights));

        // What is left has the factor (change of `A`)(change of `g`), (change of `A`)^2 or
        // (change of `B`).
        let cross = (stage.powers[1][1] * by_ua + stage.powers[2][1] * by_va).absolute();
        let cross = cross * stage.radius
            + by_ua.absolute() * stage.bend[0]
            + by_va.absolute() * stage.bend[1];
        let (by_uaa, largest) = (m0 + six * quartic, (u.absolute() + stage.reach[0]) * a_moves);
        let curvature = u * by_uaa + v * m1
            - by_uaa.absolute() * stage.reach[0]
            - m1.absolute() * stage.reach[1]
            - m2.absolute() * largest * (four * a.absolute() + a_moves);
        let with_b = m3.absolute() * b_moves * (stage.reach[0] * a.absolute() + largest);
        bound = bound + (curvature.lesser(zero) * a_moves - cross) * a_moves - with_b;
    }
    bound + half(middle.dip(middle.parabola(for_size, &inherited)))
}

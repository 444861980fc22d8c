//! A bound of the size from the power sums alone, which needs no list of orders.
//!
//! For any prices `p`, put `f(g) = size(g) + p0 g + p1 g^3 + ... + p4 g^9`. The power sums are fixed, so a
//! method's size is twice the weighted sum of `f` over half of it, less `p0`. That is at least what the least
//! value of `f` on each side gives.

use super::Question;
use super::arithmetic::{MinAbs, half};
use super::bound::{Multipliers, Side, StageBounds};
use crate::numeric::{Enclosure, Norm};

pub use super::bound::POWERS;
pub type Prices = [f64; POWERS];

/// A side is cut into pieces until the bound of each is this near the least value that was seen.
const SLACK: f64 = 1e-5;
/// Absurd prices get no more pieces than this.
const MOST_PIECES: usize = 400;

/// `f` at the centre of a piece, and a lower bound on all of it.
fn on_piece<T: MinAbs>(zero: T, piece: Side<f64>, norm: Norm, prices: &Prices) -> [T; 2] {
    let stage = StageBounds::<T, POWERS>::new(piece.map(|x| zero.constant(x)), norm);
    let prices = prices.map(|price| zero.constant(price));
    let terms = prices.iter().zip(&stage.powers);
    let value = terms.fold(stage.size[0], |sum, (&price, power)| sum + price * power[0]);
    [value, value + stage.dip(stage.parabola(zero.constant(1.0), &prices))]
}

/// Pieces that cover `side`, and a point where `f` is about least. Floating point decides, so that every interval
/// type gets the same.
pub fn pieces<E: Enclosure>(side: E, norm: Norm, prices: &Prices) -> (Vec<Side<f64>>, f64) {
    let value = |g: f64| on_piece(0.0, Side::around(E::point(g)), norm, prices)[0];
    let mut least = (f64::INFINITY, side.lo());
    for g in [side.lo(), side.hi(), 0f64.max(side.lo()).min(side.hi())] {
        least = if value(g) < least.0 { (value(g), g) } else { least };
    }
    let (mut open, mut done) = (std::collections::VecDeque::from([side]), Vec::new());
    while let Some(next) = open.pop_front() {
        let piece = Side::around(next);
        let [value, bound] = on_piece(0.0, piece, norm, prices);
        least = if value < least.0 { (value, piece.centre) } else { least };
        if bound < least.0 - SLACK && open.len() + done.len() < MOST_PIECES {
            let cut = if next.lo() < 0.0 && next.hi() > 0.0 { 0.0 } else { piece.centre };
            open.extend([E::new(next.lo(), cut), E::new(cut, next.hi())]);
        } else {
            done.push(piece);
        }
    }
    (done, least.1)
}

/// A lower bound of the size of the methods in a box.
pub fn least_size<E: Enclosure>(question: &Question, sides: &[E], prices: &Prices) -> f64 {
    let is_tame = |x: f64| x.abs() < 1e30;
    if !(prices.iter().all(|&price| is_tame(price)) && sides.iter().all(|side| is_tame(side.mag())))
    {
        return 0.0;
    }
    let prices =
        question.permitted(Multipliers { size: 1.0, powers: *prices, nested: [0.0; 4] }).powers;
    let least = |&side: &E| {
        let bound = |piece| on_piece(E::zero(), piece, question.norm, &prices)[1];
        let bounds = pieces(side, question.norm, &prices).0.into_iter().map(bound);
        bounds.reduce(E::lesser).unwrap_or(E::entire())
    };
    let sum = sides[1..].iter().map(least).fold(half(least(&sides[0])), |sum, term| sum + term);
    let size = sum.scale(2.0) - E::point(prices[0]);
    if size.is_bounded() { size.lo().max(0.0) } else { 0.0 }
}

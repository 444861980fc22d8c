//! The set of methods that a search covers, in the coordinates of the search.

use super::arithmetic::MinAbs;
use super::bound::Multipliers;
use super::patterns::{MAX_LISTED, Pattern, Patterns};
use crate::numeric::{Enclosure, Iv, Norm, Number, Rigorous};
use crate::proof::Cell;

/// The palindromic methods of one even order and number of stages.
///
/// A box has a side for the middle stage, and then one for each outer stage of one half, by
/// increasing value. An even number of stages has a middle stage of zero. The *size* of a method is
/// its 1-norm, or the square of its 2-norm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Question {
    pub order: usize,
    pub stages: usize,
    pub norm: Norm,
}

impl Question {
    pub fn outer(&self) -> usize {
        self.stages / 2
    }

    /// How many of the sums of `g, g^3, g^5, ...` the order fixes.
    pub fn power_sums(&self) -> usize {
        self.order / 2
    }

    /// How many of the sums of `g^3 A^2, g^5 A^2, g^3 A^4, g^3 A B` the order makes zero.
    pub fn nested_sums(&self) -> usize {
        match self.order {
            ..6 => 0,
            6..8 => 1,
            8.. => 4,
        }
    }

    /// The power sums and then the nested sums, each of which is zero for a method with these [`Self::unknowns`].
    pub fn sums<R: Number>(&self, unknowns: &[R]) -> Vec<R> {
        let zero = unknowns[0].constant(0.0);
        let (mut powers, mut nested) =
            (vec![zero.clone(); self.power_sums().max(3)], vec![zero; 4]);
        for (place, g) in unknowns.iter().rev().enumerate() {
            let square = g.times(g);
            let own: Vec<R> =
                std::iter::successors(Some(g.clone()), |power| Some(power.times(&square)))
                    .take(powers.len())
                    .collect();
            let [a, b] = [0, 1].map(|j| powers[j].plus(&own[j].over(2)));
            let is_middle = place == 0 && self.stages % 2 == 1;
            for (sum, power) in powers.iter_mut().zip(&own) {
                *sum = sum.plus(&power.over(1 + u32::from(is_middle)));
            }
            if !is_middle {
                let a2 = a.times(&a);
                let terms = [
                    own[1].times(&a2),
                    own[2].times(&a2),
                    own[1].times(&a2.times(&a2)),
                    own[1].times(&a.times(&b)),
                ];
                nested.iter_mut().zip(&terms).for_each(|(sum, term)| *sum = sum.plus(term));
            }
        }
        powers[0] = powers[0].plus(&powers[0].constant(-0.5));
        [&powers[..self.power_sums()], &nested[..self.nested_sums()]].concat()
    }

    /// `multipliers`, with zero for each sum that the order leaves free.
    #[inline(always)]
    pub fn permitted<T: MinAbs, const P: usize>(
        &self,
        mut multipliers: Multipliers<T, P>,
    ) -> Multipliers<T, P> {
        let zero = multipliers.size.constant(0.0);
        multipliers.powers[self.power_sums().min(P)..].fill(zero);
        multipliers.nested[self.nested_sums()..].fill(zero);
        multipliers
    }

    /// The patterns of a cell, from its discrete part. `None` if there are too many to list. If the conditions are
    /// the same in every order, the sorted one stands for all.
    pub fn patterns(&self, discrete: &[u32]) -> Option<Patterns> {
        match self.outer() {
            outer if outer > MAX_LISTED => None,
            outer if !discrete.is_empty() => Patterns::read(discrete, outer),
            outer if self.nested_sums() == 0 => Some(Patterns::sorted(outer)),
            outer => Some(Patterns::all(outer)),
        }
    }

    /// Whether the order of the stages matters, and there are too many orders to list.
    pub fn cannot_finish(&self) -> bool {
        self.outer() > MAX_LISTED && self.nested_sums() > 0
    }

    /// The cell of all the methods.
    pub fn root(&self) -> Cell {
        let mut sides = vec![Iv::entire(); self.outer() + 1];
        if self.stages.is_multiple_of(2) {
            sides[0] = Iv::zero();
        }
        Cell::new(0, sides)
    }

    /// The first half of the palindrome, with any middle stage, from the sides of a box. With no
    /// `pattern`, the stages increase from the middle outward.
    pub fn unknowns<T: Copy>(&self, sides: &[T], pattern: Option<Pattern>) -> Vec<T> {
        let place = |k: usize| pattern.map_or(k + 1, |pattern| pattern.slot(k));
        let outer = (0..self.outer()).rev().map(|k| sides[place(k)]);
        outer.chain((self.stages % 2 == 1).then_some(sides[0])).collect()
    }

    /// A bound of the difference in any stage between `method` and a method of `cell`. If the
    /// conditions are the same in every order, the latter is rearranged to suit.
    pub fn distance(&self, cell: &Cell, method: &[Iv]) -> f64 {
        let mut method = method.to_vec();
        if self.nested_sums() == 0 {
            method[..self.outer()].sort_by(|a, b| b.mid().total_cmp(&a.mid()));
        }
        let in_pattern = |sides: &[Iv], pattern| {
            let gaps = self.unknowns(sides, pattern).into_iter().zip(&method);
            gaps.map(|(side, &g)| {
                (side.cast::<inari::Interval>() - g.cast::<inari::Interval>()).mag()
            })
            .fold(0.0, f64::max)
        };
        match self.patterns(&cell.discrete) {
            _ if self.nested_sums() == 0 => in_pattern(&cell.sides, None),
            Some(Patterns { ties, list }) if !cell.discrete.is_empty() => {
                let hulls = ties.hulls(&cell.sides);
                list.iter().map(|&pattern| in_pattern(&hulls, Some(pattern))).fold(0.0, f64::max)
            }
            _ => f64::INFINITY,
        }
    }
}

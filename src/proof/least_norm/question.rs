//! The set of methods that a search covers, in the coordinates of the search.

use super::arithmetic::MinAbs;
use super::bound::Multipliers;
use super::order_sets;
use super::orders::{self, MAX_LISTED, Order};
use crate::numeric::{Enclosure, Iv, Norm, Rigorous};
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

    /// Every order of the outer stages; or only the sorted one, if the conditions are the same in
    /// all; or none, if there are too many to list.
    pub fn orders(&self) -> Vec<Order> {
        match (self.outer() > MAX_LISTED, self.nested_sums()) {
            (true, _) => Vec::new(),
            (false, 0) => orders::list(self.outer(), 1),
            (false, _) => orders::list(self.outer(), usize::MAX),
        }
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
    /// `order`, the stages increase from the middle outward.
    pub fn unknowns<T: Copy>(&self, sides: &[T], order: Option<&Order>) -> Vec<T> {
        let place = |k: usize| order.map_or(k + 1, |order| order[k].into());
        let outer = (0..self.outer()).rev().map(|k| sides[place(k)]);
        outer.chain((self.stages % 2 == 1).then_some(sides[0])).collect()
    }

    /// A bound of the difference in any stage between `method` and a method of `cell`. If the
    /// conditions are the same in every order, the latter is rearranged to suit.
    pub fn distance(&self, cell: &Cell, orders: &[Order], method: &[Iv]) -> f64 {
        let mut method = method.to_vec();
        if self.nested_sums() == 0 {
            method[..self.outer()].sort_by(|a, b| b.mid().total_cmp(&a.mid()));
        }
        let in_order = |order: Option<&Order>| {
            let gaps = self.unknowns(&cell.sides, order).into_iter().zip(&method);
            gaps.map(|(side, &g)| {
                (side.cast::<inari::Interval>() - g.cast::<inari::Interval>()).mag()
            })
            .fold(0.0, f64::max)
        };
        match order_sets::unpack(&cell.discrete, orders.len()) {
            _ if self.nested_sums() == 0 => in_order(None),
            Some(ranks) if !orders.is_empty() => {
                ranks.iter().map(|&rank| in_order(Some(&orders[rank as usize]))).fold(0.0, f64::max)
            }
            _ => f64::INFINITY,
        }
    }
}

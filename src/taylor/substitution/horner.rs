//! Horner's scheme in several variables, on models that have no constant.
//!
//! With `m` a monomial and `m x[i]` its children, `q(m) = c(m) + sum(h[i] q(m x[i]))`, and the
//! value is `q(1)`. A `q` that is later multiplied by `d` arguments is cut at `d` below the order.
//! Most monomials have a high degree, so most of the products are short.

use super::argument::{Argument, LaneCoefficients, add_multiple};
use crate::numeric::width::Aligned;
use crate::taylor::kernel::{ROUNDOFF, SAFETY, UNDERFLOW};
use crate::taylor::layout::{DenseLayout, Multiples};
use crate::taylor::polynomial::{MonomialIndex, Tree};

/// The `q` of the monomial of one degree that is being worked on.
struct HornerLevel<const L: usize> {
    monomial: usize,
    /// How many of its children are in the sum.
    done: usize,
    coefficients: Aligned,
    /// How many of the first coefficients may be other than zero.
    live: usize,
    /// What it can differ from the true `q` by, before the margin for this sum's own rounding.
    error: LaneCoefficients<L>,
}

pub struct Horner<'a, const L: usize> {
    layout: &'a DenseLayout,
    multiples: &'a Multiples,
    tree: &'a Tree,
    arguments: &'a [Argument],
    levels: Vec<HornerLevel<L>>,
    /// The rounding error of a `q`, as a share of the size of its products.
    relative: f64,
}

impl<'a, const L: usize> Horner<'a, L> {
    pub fn new(
        layout: &'a DenseLayout,
        addressing: &'a MonomialIndex,
        arguments: &'a [Argument],
    ) -> Self {
        let (shape, order) = (&layout.shape, layout.order);
        let multiples = layout.multiples.get_or_init(|| Multiples::new(shape, order));
        let level = |degree: usize| HornerLevel {
            monomial: 0,
            done: 0,
            coefficients: Aligned::zeros(L * shape.count_up_to(order - degree)),
            live: 1,
            error: [0.0; L],
        };
        let levels = (0..=order.min(addressing.shape.degrees().len() - 1)).map(level).collect();
        let relative = arguments.len() as f64 * multiples.longest_sum as f64 * ROUNDOFF;
        Self { layout, multiples, tree: addressing.tree(), arguments, levels, relative }
    }

    /// Evaluates the terms of `polynomials` up to the order. Returns a bound of the error of
    /// [`Horner::result`], which is not finite after an overflow.
    #[inline(always)]
    pub fn run(&mut self, polynomials: &[LaneCoefficients<L>]) -> LaneCoefficients<L> {
        let mut depth = 0;
        self.begin(0, 0, polynomials);
        loop {
            let is_deepest = depth + 1 == self.levels.len();
            let level = &mut self.levels[depth];
            match self.tree.children[level.monomial].get(level.done).filter(|_| !is_deepest) {
                Some(&child) => {
                    level.done += 1;
                    depth += 1;
                    self.begin(depth, child as usize, polynomials);
                }
                None if depth == 0 => return level.error.map(|error| error * SAFETY),
                None => {
                    self.add_to_parent(depth);
                    depth -= 1;
                }
            }
        }
    }

    pub fn result(&self) -> &[LaneCoefficients<L>] {
        self.levels[0].coefficients.as_chunks::<L>().0
    }

    #[inline(always)]
    fn begin(&mut self, depth: usize, monomial: usize, polynomials: &[LaneCoefficients<L>]) {
        let level = &mut self.levels[depth];
        let coefficients = level.coefficients.as_chunks_mut::<L>().0;
        coefficients[1..level.live].fill([0.0; L]);
        coefficients[0] = polynomials[monomial];
        (level.monomial, level.done, level.live, level.error) = (monomial, 0, 1, [0.0; L]);
    }

    #[inline(always)]
    fn add_to_parent(&mut self, depth: usize) {
        let (above, below) = self.levels.split_at_mut(depth);
        let (parent, child) = (&mut above[depth - 1], &below[0]);
        let q = &child.coefficients.as_chunks::<L>().0[..child.live];
        if q == [[0.0; L]] && child.error == [0.0; L] {
            return;
        }
        let h = &self.arguments[self.tree.parents[child.monomial].1 as usize];
        let sum = parent.coefficients.as_chunks_mut::<L>().0;
        let order = self.layout.order + 1 - depth;
        // With `p` the polynomial of `h`, and `Q` the true `q`: h Q = h (Q - q) + (h - p) q + p q.
        let mut error = [UNDERFLOW; L];
        add_multiple(&mut error, h.reach, child.error);
        for (degree, places) in self.layout.shape.degrees().iter().enumerate() {
            let Some(own) = q.get(places.all()) else { break };
            // A space with no variables has only the degree zero.
            let room = (order - degree).min(h.heads.len() - 1);
            let ((count, kept), dropped) = (h.heads[room], h.tails[room]);
            let mut norm = [0.0; L];
            for (&coefficient, row) in own.iter().zip(&self.multiples.rows[places.all()]) {
                add_multiple(&mut norm, 1.0, std::array::from_fn(|lane| coefficient[lane].abs()));
                for &(place, factor) in &h.terms[..count] {
                    add_multiple(&mut sum[row[place as usize] as usize], factor, coefficient);
                }
            }
            add_multiple(&mut error, h.doubt + dropped + (self.relative * kept + UNDERFLOW), norm);
        }
        add_multiple(&mut parent.error, 1.0, error);
        parent.live = sum.len();
    }
}

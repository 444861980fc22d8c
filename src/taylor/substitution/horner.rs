//! Horner's scheme in several variables, on models that have no constant.
//!
//! With `m` a monomial and `m x[i]` its children, `q(m) = c(m) + sum(h[i] q(m x[i]))`, and the
//! value is `q(1)`. A `q` that is later multiplied by `d` arguments is cut at `d` below the order.
//! Most monomials have a high degree, so most of the products are short.

use super::argument::{Argument, LaneCoefficients, add_multiple};
use crate::numeric::width::Aligned;
use crate::taylor::kernel::{ROUNDOFF, SAFETY, UNDERFLOW};
use crate::taylor::layout::{DenseLayout, Multiples};
use crate::taylor::polynomial::{MonomialIndex, Tree, Visit};
use crate::taylor::table::{GROUP, ProductTable};

/// The `q` of the monomial of one degree that is being worked on.
struct HornerLevel<const L: usize> {
    /// The monomial's last variable.
    variable: usize,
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
            variable: 0,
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
        let (mut depth, mut at) = (0, 0);
        loop {
            let next = self.tree.walk.get(at);
            // Each monomial that the next one does not descend from is complete.
            while depth >= next.map_or(1, |visit| visit.degree.max(1) as usize) {
                self.add_to_parent(depth);
                depth -= 1;
            }
            let Some(visit) = next else { return self.levels[0].error.map(|error| error * SAFETY) };
            depth = visit.degree as usize;
            self.begin(visit, polynomials);
            at = if depth + 1 == self.levels.len() { visit.after as usize } else { at + 1 };
        }
    }

    pub fn result(&self) -> &[LaneCoefficients<L>] {
        self.levels[0].coefficients.as_chunks::<L>().0
    }

    #[inline(always)]
    fn begin(&mut self, visit: &Visit, polynomials: &[LaneCoefficients<L>]) {
        let level = &mut self.levels[visit.degree as usize];
        let coefficients = level.coefficients.as_chunks_mut::<L>().0;
        coefficients[1..level.live].fill([0.0; L]);
        coefficients[0] = polynomials[visit.place as usize];
        (level.variable, level.live, level.error) = (visit.variable as usize, 1, [0.0; L]);
    }

    #[inline(always)]
    fn add_to_parent(&mut self, depth: usize) {
        let (above, below) = self.levels.split_at_mut(depth);
        let (parent, child) = (&mut above[depth - 1], &below[0]);
        let q = &child.coefficients.as_chunks::<L>().0[..child.live];
        if q.len() == 1 && q[0].iter().chain(&child.error).all(|&x| x == 0.0) {
            return;
        }
        let h = &self.arguments[child.variable];
        let sum = parent.coefficients.as_chunks_mut::<L>().0;
        let order = self.layout.order + 1 - depth;
        let is_dense = q.len() > 1 && 3 * h.terms.len() > h.coefficients.len();
        if is_dense {
            add_dense_product(
                self.layout.horner(),
                order.min(h.heads.len() - 1),
                &h.coefficients,
                q,
                sum,
            );
        }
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
                for &(place, factor) in &h.terms[..if is_dense { 0 } else { count }] {
                    add_multiple(&mut sum[row[place as usize] as usize], factor, coefficient);
                }
            }
            add_multiple(&mut error, h.doubt + dropped + (self.relative * kept + UNDERFLOW), norm);
        }
        add_multiple(&mut parent.error, 1.0, error);
        parent.live = sum.len();
    }
}

/// Adds `h q` up to the degree `top`, without the constant of `h`. Each sum stays in a register, which is far faster than
/// adding each product in memory, unless most of `h` is zero.
#[inline(always)]
fn add_dense_product<const L: usize>(
    table: &ProductTable,
    top: usize,
    h: &[f64],
    q: &[LaneCoefficients<L>],
    sum: &mut [LaneCoefficients<L>],
) {
    for degree in 1..=top {
        for (terms, outputs, pairs) in table.runs(degree) {
            let (groups, singles) = outputs.as_chunks::<GROUP>();
            let (of_groups, of_singles) = pairs.split_at(groups.len() * GROUP * terms);
            for (group, pairs) in
                groups.iter().zip(of_groups.as_chunks::<GROUP>().0.chunks_exact(terms))
            {
                let mut sums = group.map(|place| sum[place as usize]);
                for pairs in pairs {
                    for k in 0..GROUP {
                        add_multiple(
                            &mut sums[k],
                            h[pairs[k][0] as usize],
                            q[pairs[k][1] as usize],
                        );
                    }
                }
                for k in 0..GROUP {
                    sum[group[k] as usize] = sums[k];
                }
            }
            for (&place, pairs) in singles.iter().zip(of_singles.chunks_exact(terms)) {
                let mut own = sum[place as usize];
                pairs
                    .iter()
                    .for_each(|&[i, j]| add_multiple(&mut own, h[i as usize], q[j as usize]));
                sum[place as usize] = own;
            }
        }
    }
}

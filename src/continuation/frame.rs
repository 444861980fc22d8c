//! The linear algebra that every Newton step shares: a frame adapted to the constraints.
//!
//! QR of the constraints' gradients splits a step into a normal part, which restores the
//! constraints, and a tangent part. The multipliers follow from the point by least squares, so
//! they are not unknowns, and only a small system in the tangent space is left to solve.

use super::qr::Qr;
use super::system::{LaneSystem, LeveledSystem};
use crate::numeric::Number;
use crate::numeric::lanes::{Lanes, dot, kernel};
use pulp::Simd;

/// The first `level` equations are constraints. One more may be *released*: it is evaluated and
/// has a multiplier, but need not vanish.
pub(super) struct Frame<'a, S: Simd> {
    simd: S,
    evaluator: Box<dyn LaneSystem<S> + 'a>,
    weights: Vec<Lanes<S>>,
    level: usize,
    /// The gradients of the constraints, of the released equation, and of the objective.
    qr: Qr<S>,
    pub values: Vec<Lanes<S>>,
    multipliers: Vec<Lanes<S>>,
    /// An orthonormal basis of the tangent space, then the normal step.
    directions: Vec<Lanes<S>>,
    products: Vec<Lanes<S>>,
    /// The normal step's product with the released equation's gradient.
    pub released_change: Lanes<S>,
    /// The Lagrangian's Hessian on the tangent space, by rows.
    pub hessian: Vec<Lanes<S>>,
    /// The Lagrangian's gradient on the tangent space, as it will be after the normal step.
    pub gradient: Vec<Lanes<S>>,
}

impl<'a, S: Simd> Frame<'a, S> {
    pub fn new(simd: S, system: &'a impl LeveledSystem, level: usize, release: bool) -> Self {
        let n = system.space().dimension();
        let (count, freedom) = (level + usize::from(release), n - level);
        Self {
            simd,
            evaluator: system.evaluator(simd, count),
            weights: system.space().weights.iter().map(|&w| Lanes::splat(simd, w)).collect(),
            level,
            qr: Qr::new(simd, n, level, count - level + 1),
            values: Lanes::zeros(simd, count),
            multipliers: Lanes::zeros(simd, count),
            directions: Lanes::zeros(simd, n * (freedom + 1)),
            products: Lanes::zeros(simd, n * freedom),
            released_change: Lanes::splat(simd, 0.0),
            hessian: Lanes::zeros(simd, freedom * freedom),
            gradient: Lanes::zeros(simd, freedom),
        }
    }

    /// The dimension of the tangent space.
    #[inline(always)]
    pub fn freedom(&self) -> usize {
        self.gradient.len()
    }

    /// Evaluates and factors at `x`, and finds the normal step and, if asked, the tangent basis.
    pub fn linearize(&mut self, x: &[Lanes<S>], with_tangents: bool) {
        let (n, count, level) = (x.len(), self.values.len(), self.level);
        self.evaluator.linearize(x, &mut self.values, &mut self.qr.entries[..n * count]);
        kernel(
            self.simd,
            #[inline(always)]
            || {
                let zero = Lanes::splat(self.simd, 0.0);
                for ((entry, &x), &w) in
                    self.qr.column_mut(count).iter_mut().zip(x).zip(&self.weights)
                {
                    *entry = w * x;
                }
                self.qr.factor();
                let first = if with_tangents { 0 } else { n - level };
                self.directions[first * n..].fill(zero);
                for i in first..n - level {
                    self.directions[i * n + level + i] = zero.constant(1.0);
                }
                let normal = &mut self.directions[n * (n - level)..][..level];
                for (entry, &value) in normal.iter_mut().zip(&self.values) {
                    *entry = -value;
                }
                self.qr.solve_transposed(normal);
                self.released_change = dot(self.simd, normal, self.qr.column(level));
                self.qr.apply(&mut self.directions[first * n..]);
            },
        );
    }

    /// The shortest step that makes the linearized constraints vanish.
    #[inline(always)]
    pub fn normal(&self) -> &[Lanes<S>] {
        self.direction(self.freedom())
    }

    #[inline(always)]
    pub fn direction(&self, index: usize) -> &[Lanes<S>] {
        &self.directions[index * self.weights.len()..][..self.weights.len()]
    }

    /// The gradient of half the squared 2-norm, on the tangent space.
    #[inline(always)]
    pub fn objective_slope(&self) -> &[Lanes<S>] {
        &self.qr.column(self.values.len())[self.level..]
    }

    /// The released equation's gradient on the tangent space.
    #[inline(always)]
    pub fn released_slope(&self) -> &[Lanes<S>] {
        &self.qr.column(self.level)[self.level..]
    }

    /// Finds `hessian` and `gradient` for the Lagrangian with these multipliers of the objective
    /// and of the released equation. The second must be zero if none is released.
    pub fn reduce(&mut self, objective: Lanes<S>, released: Lanes<S>) {
        let (n, count, level) = (self.weights.len(), self.values.len(), self.level);
        let freedom = self.freedom();
        kernel(
            self.simd,
            #[inline(always)]
            || {
                let (of_objective, of_released) = (self.qr.column(count), self.qr.column(level));
                for i in 0..n {
                    let sum = (objective * of_objective[i]).add_product(released, of_released[i]);
                    if i < level {
                        self.multipliers[i] = -sum;
                    } else {
                        self.gradient[i - level] = sum;
                    }
                }
                self.qr.solve(&mut self.multipliers);
                self.multipliers[level..].fill(released);
                let tangents = &self.directions[..n * freedom];
                self.evaluator.curvature(&self.multipliers, tangents, &mut self.products);
                for i in 0..freedom {
                    let product = &mut self.products[i * n..][..n];
                    for ((entry, &z), &w) in
                        product.iter_mut().zip(&tangents[i * n..]).zip(&self.weights)
                    {
                        *entry = entry.add_product(objective * w, z);
                    }
                    for j in 0..=i {
                        let entry = dot(self.simd, product, &tangents[j * n..]);
                        self.hessian[i * freedom + j] = entry;
                        self.hessian[j * freedom + i] = entry;
                    }
                    let normal = &self.directions[n * freedom..];
                    self.gradient[i] = self.gradient[i] + dot(self.simd, product, normal);
                }
            },
        );
    }
}

//! One Newton step towards the curve between two levels, and the curve's tangent.
//!
//! On the curve the constraints hold, and on their tangent space the gradients `p` of the
//! objective and `q` of the released equation are parallel: `a p + b q = 0`.

use super::frame::Frame;
use super::qr::Qr;
use super::system::LeveledSystem;
use crate::numeric::Number;
use crate::numeric::lanes::{Lanes, add_multiple, dot, kernel};
use pulp::Simd;

pub(super) struct Corrector<'a, S: Simd> {
    simd: S,
    frame: Frame<'a, S>,
    /// The transposed Jacobian of `a p + b q`, by the tangent coordinates and by the ratio `a : b`.
    qr: Qr<S>,
    /// The Newton step and the null vector, in those coordinates.
    solutions: Vec<Lanes<S>>,
    /// The length that `q` had at the start of the curve. Zero asks for it to be measured.
    pub released_scale: Lanes<S>,
    /// The step to the curve, at right angles to the tangent.
    pub step: Vec<Lanes<S>>,
    /// The unit tangent, in either direction.
    pub tangent: Vec<Lanes<S>>,
    /// The released equation after the step, and its derivative along the tangent.
    pub value: Lanes<S>,
    pub slope: Lanes<S>,
}

impl<'a, S: Simd> Corrector<'a, S> {
    pub fn new(simd: S, system: &'a impl LeveledSystem, level: usize) -> Self {
        let frame = Frame::new(simd, system, level, true);
        let (n, freedom) = (system.space().dimension(), frame.freedom());
        let zero = Lanes::splat(simd, 0.0);
        Self {
            simd,
            frame,
            qr: Qr::new(simd, freedom + 1, freedom, 0),
            solutions: Lanes::zeros(simd, 2 * (freedom + 1)),
            released_scale: zero,
            step: Lanes::zeros(simd, n),
            tangent: Lanes::zeros(simd, n),
            value: zero,
            slope: zero,
        }
    }

    pub fn solve(&mut self, x: &[Lanes<S>]) {
        self.frame.linearize(x, true);
        kernel(
            self.simd,
            #[inline(always)]
            || {
                // With one degree of freedom, the constraints alone are the curve.
                if self.frame.freedom() > 1 {
                    self.solve_in_tangent_space(x);
                } else {
                    self.solutions[2] = self.value.constant(1.0);
                }
                self.assemble();
            },
        );
    }

    #[inline(always)]
    fn solve_in_tangent_space(&mut self, x: &[Lanes<S>]) {
        let (simd, freedom) = (self.simd, self.frame.freedom());
        let zero = Lanes::splat(simd, 0.0);
        let (p, q) = (self.frame.objective_slope(), self.frame.released_slope());
        let (pp, pq, qq) = (dot(simd, p, p), dot(simd, p, q), dot(simd, q, q));
        self.released_scale = zero.if_below(self.released_scale, self.released_scale, qq.sqrt());
        // Either gradient can pass through zero, so fit the multipliers along the longer one.
        let p_size = pp * self.released_scale * self.released_scale;
        let q_size = qq * dot(simd, x, x);
        let scale = q_size.if_below(p_size, pp * self.released_scale, qq).recip();
        let a = q_size.if_below(p_size, -pq, qq) * scale;
        let b = q_size.if_below(p_size, pp, -pq) * scale;
        let inverse_length = q_size.if_below(p_size, pp, qq).sqrt().recip();
        for i in 0..freedom {
            self.qr.column_mut(i)[freedom] = q_size.if_below(p_size, p[i], q[i]) * inverse_length;
        }
        self.frame.reduce(a, b);
        self.solutions.fill(zero);
        for i in 0..freedom {
            let row = &self.frame.hessian[i * freedom..][..freedom];
            self.qr.column_mut(i)[..freedom].copy_from_slice(row);
            self.solutions[i] = -self.frame.gradient[i];
        }
        self.solutions[2 * freedom + 1] = zero.constant(1.0);
        self.qr.factor();
        self.qr.solve_transposed(&mut self.solutions);
        self.qr.apply(&mut self.solutions);
    }

    /// Turns the solutions in tangent coordinates into vectors of unknowns.
    #[inline(always)]
    fn assemble(&mut self) {
        let (simd, frame, freedom) = (self.simd, &self.frame, self.frame.freedom());
        let (step, null) = self.solutions.split_at_mut(freedom + 1);
        let (step, null) = (&mut step[..freedom], &mut null[..freedom]);
        let inverse_length = dot(simd, null, null).sqrt().recip();
        for entry in null.iter_mut() {
            *entry = *entry * inverse_length;
        }
        // This is the pseudo-arclength condition: the step does not move along the curve.
        add_multiple(step, -dot(simd, step, null), null);
        self.step.copy_from_slice(frame.normal());
        self.tangent.fill(Lanes::splat(simd, 0.0));
        for i in 0..freedom {
            add_multiple(&mut self.step, step[i], frame.direction(i));
            add_multiple(&mut self.tangent, null[i], frame.direction(i));
        }
        let change = frame.released_change + dot(simd, step, frame.released_slope());
        self.value = frame.values[frame.values.len() - 1] + change;
        self.slope = dot(simd, null, frame.released_slope());
    }
}

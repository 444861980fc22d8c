//! QMLoc: points that approach the minimum of a convex quadratic on a box.
//!
//! This is floating point, and only chooses.

use crate::runtime::deadline;

/// Steps of feasible steepest descent, as Berz and Makino take them, before Newton steps on the
/// free variables take over. Steepest descent alone crawls along narrow valleys.
const DESCENT_STEPS: usize = 3;

/// Factors the symmetric `n` by `n` matrix in place as `L L'`. False unless it is definite.
pub fn cholesky(a: &mut [f64], n: usize) -> bool {
    for i in 0..n {
        let (above, rest) = a.split_at_mut(i * n);
        for j in 0..i {
            rest[j] = (rest[j] - dot(&rest[..j], &above[j * n..][..j])) / above[j * n + j];
        }
        let pivot = rest[i] - dot(&rest[..i], &rest[..i]);
        if !(pivot > 0.0 && pivot.is_finite()) {
            return false;
        }
        rest[i] = pivot.sqrt();
    }
    true
}

/// Solves `L L' x = b` in place.
pub fn cholesky_solve(l: &[f64], b: &mut [f64]) {
    let n = b.len();
    for i in 0..n {
        b[i] = (b[i] - dot(&l[i * n..][..i], &b[..i])) / l[i * n + i];
    }
    for i in (0..n).rev() {
        let x = b[i] / l[i * n + i];
        b[i] = x;
        b[..i].iter_mut().zip(&l[i * n..]).for_each(|(b, l)| *b -= l * x);
    }
}

/// In four sums, which the compiler makes one vector.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    (sums[0] + sums[2])
        + (sums[1] + sums[3])
        + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The problem `min g . x + x' G x / 2` for `lower <= x <= upper`, and work space for it.
#[derive(Debug, Clone, Default)]
pub struct QmLoc {
    /// `G`, row by row. It should be positive definite.
    pub matrix: Vec<f64>,
    pub linear: Vec<f64>,
    /// A box that holds zero.
    pub bounds: Vec<(f64, f64)>,
    /// The latest point.
    pub x: Vec<f64>,
    gradient: Vec<f64>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    free: Vec<usize>,
    factor: Vec<f64>,
}

impl QmLoc {
    /// Moves from zero until the minimum is reached, or is seen to be above `enough`. Returns the
    /// number of steps.
    pub fn locate(&mut self, enough: f64) -> usize {
        let n = self.linear.len();
        self.x.clear();
        self.x.resize(n, 0.0);
        let most = 2 * DESCENT_STEPS + 2 * n.min(20);
        for step in 0..most {
            if deadline::has_passed_after(n * n * n / 3) {
                return step;
            }
            self.gradient.clear();
            let rows = self.matrix.chunks(n.max(1)).zip(&self.linear);
            self.gradient.extend(rows.map(|(row, g)| g + dot(row, &self.x)));
            let value = 0.5 * (dot(&self.linear, &self.x) + dot(&self.gradient, &self.x));
            // By convexity, the tangent plane at x bounds the minimum.
            let fall = |i: usize| {
                let (g, (lower, upper)) = (self.gradient[i], self.bounds[i]);
                g * (self.x[i] - if g > 0.0 { lower } else { upper })
            };
            let gap: f64 = (0..n).map(fall).sum();
            if value - gap > enough || gap <= 1e-14 * value.abs() {
                return step;
            }
            let steepest = step < DESCENT_STEPS && enough < f64::INFINITY;
            if steepest || !self.newton_direction() {
                self.steepest_direction();
            }
            if !self.advance(value) && !steepest {
                // The Newton step cannot release a variable that the next one would need.
                self.steepest_direction();
                if !self.advance(value) {
                    return step;
                }
            }
        }
        most
    }

    fn is_blocked(&self, i: usize, direction: f64) -> bool {
        let (lower, upper) = self.bounds[i];
        (self.x[i] <= lower && direction <= 0.0) || (self.x[i] >= upper && direction >= 0.0)
    }

    fn steepest_direction(&mut self) {
        self.direction.clear();
        for i in 0..self.x.len() {
            let down = -self.gradient[i];
            self.direction.push(if self.is_blocked(i, down) { 0.0 } else { down });
        }
    }

    fn newton_direction(&mut self) -> bool {
        let (n, mut free) = (self.x.len(), std::mem::take(&mut self.free));
        free.clear();
        free.extend((0..n).filter(|&i| !self.is_blocked(i, -self.gradient[i])));
        let found = loop {
            self.factor.clear();
            for &i in &free {
                let row = &self.matrix[i * n..][..n];
                self.factor.extend(free.iter().map(|&j| row[j]));
            }
            if free.is_empty()
                || deadline::has_passed_after(free.len().pow(3) / 3)
                || !cholesky(&mut self.factor, free.len())
            {
                break false;
            }
            self.trial.clear();
            self.trial.extend(free.iter().map(|&i| -self.gradient[i]));
            cholesky_solve(&self.factor, &mut self.trial);
            self.direction.clear();
            self.direction.resize(n, 0.0);
            free.iter().zip(&self.trial).for_each(|(&i, &step)| self.direction[i] = step);
            let before = free.len();
            free.retain(|&i| !self.is_blocked(i, self.direction[i]));
            if free.len() == before {
                break true;
            }
        };
        self.free = free;
        found
    }

    fn value_at(&self, x: &[f64]) -> f64 {
        let rows = self.matrix.chunks(x.len()).zip(&self.linear).zip(x);
        rows.map(|((row, g), xi)| xi * (g + 0.5 * dot(row, x))).sum()
    }

    /// Moves along the direction to the line's minimum or to the box, or to that minimum's
    /// projection on the box if it is lower. False if that gains nothing.
    fn advance(&mut self, value: f64) -> bool {
        let (n, d) = (self.x.len(), &self.direction);
        let curvature: f64 = self.matrix.chunks(n).zip(d).map(|(row, di)| di * dot(row, d)).sum();
        let slope = dot(&self.gradient, d);
        let best = if curvature > 0.0 { -slope / curvature } else { f64::MAX };
        let room = |i: usize| match d[i] {
            0.0 => f64::INFINITY,
            _ => {
                ((if d[i] > 0.0 { self.bounds[i].1 } else { self.bounds[i].0 }) - self.x[i]) / d[i]
            }
        };
        let length = (0..n).map(room).fold(best, f64::min);
        let gain = -length * (slope + 0.5 * length * curvature);
        if !(gain > 0.0 && gain.is_finite()) {
            return false;
        }
        let along = |length: f64| {
            let (x, bounds) = (&self.x, &self.bounds);
            // A step that ends on a face must end exactly on it.
            let stretch = move |i: usize| if room(i) <= length { 2.0 } else { 1.0 };
            (0..n)
                .map(move |i| (x[i] + stretch(i) * length * d[i]).max(bounds[i].0).min(bounds[i].1))
        };
        let mut trial = std::mem::take(&mut self.trial);
        trial.clear();
        trial.extend(along(best));
        if length < best && self.value_at(&trial) > value - gain {
            trial.clear();
            trial.extend(along(length));
        }
        self.trial = std::mem::replace(&mut self.x, trial);
        gain > 1e-15 * value.abs() || length < best
    }
}

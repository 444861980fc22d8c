//! The ordered LDL decomposition of Berz and Makino, in interval arithmetic.

use crate::interval::{Enclosure, Iv};
use crate::{Error, Interval, Result, deadline};

/// A pivot is made at least this large, relative to the matrix.
const LEAST_PIVOT: f64 = 1e-12;

/// `P' (H + C) P = L D L'` for every symmetric `H` in an interval matrix, with a diagonal `C`.
#[derive(Debug, Clone)]
pub struct Ldl<E> {
    /// The variable that each step eliminates.
    pub order: Vec<usize>,
    /// Row by row, in the order of the steps: `L` below the diagonal, and `D` on it.
    factors: Vec<E>,
    /// The diagonal of `C`, by variable.
    pub correction: Vec<f64>,
    /// How many of the pivots, from the first, are positive. The rest are negative.
    pub positive: usize,
    /// Whether `H` is proved not to be positive semidefinite. False proves nothing.
    pub indefinite: bool,
    column: Vec<E>,
}

impl<E> Default for Ldl<E> {
    fn default() -> Self {
        Self {
            order: Vec::new(),
            factors: Vec::new(),
            correction: Vec::new(),
            positive: 0,
            indefinite: false,
            column: Vec::new(),
        }
    }
}

impl<E: Enclosure> Ldl<E> {
    /// Factors with a correction that makes every pivot positive, and so proves `H + C` positive
    /// definite. False if that overflows.
    pub fn factor_definite(&mut self, matrix: &[E], n: usize) -> bool {
        let floor = self.start(matrix, n);
        (0..n).all(|step| self.eliminate(step, 1.0, floor).is_some())
    }

    /// Factors with the positive pivots first and the negative ones last.
    fn factor_ordered(&mut self, matrix: &[E], n: usize) -> bool {
        let floor = self.start(matrix, n);
        for step in 0..n {
            if (step..n).all(|k| self.factors[k * n + k].lo() <= floor) {
                // The rest gives negative pivots only if it is nearly negative semidefinite.
                let mut trial = self.clone();
                let small = |correction: Option<f64>| correction.is_some_and(|c| c <= 1e3 * floor);
                if (step..n).all(|k| small(trial.eliminate(k, -1.0, floor))) {
                    *self = trial;
                    return true;
                }
            }
            if self.eliminate(step, 1.0, floor).is_none() {
                return false;
            }
        }
        true
    }

    fn start(&mut self, matrix: &[E], n: usize) -> f64 {
        self.factors.clear();
        self.factors.extend_from_slice(matrix);
        self.order.clear();
        self.order.extend(0..n);
        self.correction.clear();
        self.correction.resize(n, 0.0);
        (self.positive, self.indefinite) = (0, false);
        (LEAST_PIVOT * matrix.iter().fold(0.0, |most, entry| entry.mag().max(most))).max(1e-150)
    }

    /// Takes as pivot the diagonal entry that is largest in the direction of `sign`, corrects it
    /// to have that sign, and eliminates. Returns the size of the correction.
    fn eliminate(&mut self, step: usize, sign: f64, floor: f64) -> Option<f64> {
        let (n, a) = (self.order.len(), &mut self.factors);
        deadline::allow(n * n)?;
        let directed = |x: E| if sign > 0.0 { x } else { -x };
        let size = |k: usize| directed(a[k * n + k]).lo();
        let best = (step + 1..n).fold(step, |best, k| if size(k) > size(best) { k } else { best });
        if best != step {
            // Only the lower triangle is kept up to date.
            (0..step).for_each(|k| a.swap(step * n + k, best * n + k));
            (step + 1..best).for_each(|k| a.swap(k * n + step, best * n + k));
            (best + 1..n).for_each(|k| a.swap(k * n + step, k * n + best));
            a.swap(step * n + step, best * n + best);
            self.order.swap(step, best);
        }
        let entry = a[step * n + step];
        self.column.clear();
        self.column.extend((step + 1..n).map(|k| a[k * n + step]));
        // A pivot no smaller than its column keeps the entries of `L` at most 1. The largest
        // diagonal entry of a semidefinite matrix is that large already.
        let target = self.column.iter().fold(floor, |most, entry| entry.mig().max(most));
        let correction = (target - directed(entry).lo()).max(0.0);
        if sign > 0.0 && correction > 0.0 && !self.indefinite {
            // Earlier corrections only add, so a negative minor here shows one in `H`.
            let minor = |(k, off): (usize, &E)| (entry * a[k * n + k] - off.sqr()).hi() < 0.0;
            self.indefinite = entry.hi() < 0.0 || (step + 1..).zip(&self.column).any(minor);
        }
        // A little more, since adding the correction rounds.
        let correction = if correction > 0.0 { correction * (1.0 + 1e-14) } else { 0.0 };
        let pivot = entry + E::point(sign * correction);
        if !(pivot.is_bounded() && directed(pivot).lo() > 0.0) {
            return None;
        }
        a[step * n + step] = pivot;
        self.correction[self.order[step]] = sign * correction;
        self.positive += usize::from(sign > 0.0);
        for (offset, &entry) in self.column.iter().enumerate().filter(|(_, entry)| !entry.is_zero())
        {
            let row = &mut a[(step + 1 + offset) * n + step..][..offset + 2];
            let multiplier = entry / pivot;
            row[0] = multiplier;
            for (place, &other) in row[1..].iter_mut().zip(&self.column) {
                *place = *place - multiplier * other;
            }
        }
        Some(correction)
    }

    /// Encloses the diagonal entry of `(H + C)^-1` for the variable of `step`.
    pub fn inverse_diagonal(&mut self, step: usize) -> E {
        let (n, solution) = (self.order.len(), &mut self.column);
        solution.clear();
        solution.push(E::point(1.0));
        let mut sum = E::point(1.0) / self.factors[step * n + step];
        for row in step + 1..n {
            let entries = self.factors[row * n + step..].iter().zip(&*solution);
            let entry = -entries.fold(E::zero(), |sum, (&l, &x)| sum + l * x);
            sum = sum + entry.sqr() / self.factors[row * n + row];
            solution.push(entry);
        }
        sum
    }
}

/// The ordered LDL decomposition `P' (H + C) P = L D L'` of a symmetric matrix `H`.
///
/// `L` is unit lower triangular. The pivots in `D` are proved positive up to some place, and
/// negative after it. The diagonal correction `C` is zero unless a pivot would be near zero, or
/// small beside the rest of its column. On `[-1, 1]^n` it changes `t' H t / 2` by at most half the
/// sum of its sizes.
///
/// ```
/// use taylorbound::bounders::OrderedLdl;
/// let ldl = OrderedLdl::new(&[[-1.0, 1.0], [1.0, 4.0]])?;
/// assert_eq!((ldl.permutation(), ldl.positive_pivots()), (&[1, 0][..], 1));
/// assert!(ldl.pivots()[1].contains(-1.25));
/// assert_eq!(ldl.correction(), [0.0, 0.0]);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct OrderedLdl(Ldl<Iv>);

impl OrderedLdl {
    /// Decomposes the matrix with these rows, which must be symmetric and finite.
    pub fn new(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        let (n, at) = (rows.len(), |i: usize, j: usize| rows[i].as_ref()[j]);
        let sound = rows.iter().all(|row| row.as_ref().len() == n)
            && (0..n).all(|i| (0..=i).all(|j| at(i, j).is_finite() && at(i, j) == at(j, i)));
        if !sound {
            return Err(Error::invalid("the matrix must be square, symmetric and finite"));
        }
        let entries = rows.iter().flat_map(|row| row.as_ref()).map(|&x| Iv::new(x, x));
        let mut ldl = Ldl::default();
        match ldl.factor_ordered(&entries.collect::<Vec<_>>(), n) {
            true => Ok(Self(ldl)),
            false => Err(Error::invalid("the decomposition overflows")),
        }
    }

    /// The row of `H` that each pivot comes from.
    pub fn permutation(&self) -> &[usize] {
        &self.0.order
    }

    /// Encloses the diagonal of `D`.
    pub fn pivots(&self) -> Vec<Interval> {
        self.0.factors.iter().step_by(self.0.order.len() + 1).map(|pivot| pivot.cast()).collect()
    }

    /// How many pivots, from the first, are positive.
    pub fn positive_pivots(&self) -> usize {
        self.0.positive
    }

    /// Encloses the rows of `L`.
    pub fn lower_factor(&self) -> Vec<Vec<Interval>> {
        let n = self.0.order.len();
        let entry = |i: usize, j: usize| match j < i {
            true => self.0.factors[i * n + j].cast(),
            false => Interval::new(f64::from(i == j), f64::from(i == j)),
        };
        (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
    }

    /// The diagonal of `C`, in the order of the rows of `H`.
    pub fn correction(&self) -> &[f64] {
        &self.0.correction
    }
}

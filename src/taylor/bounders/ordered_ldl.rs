//! The ordered LDL decomposition of Berz and Makino, by itself.

use crate::numeric::ldl::Ldl;
use crate::numeric::{Enclosure, Iv};
use crate::{Error, Interval, Result};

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

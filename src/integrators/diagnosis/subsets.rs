//! Sets of directions that, to first order, explain what fails.

use super::directions::Direction;
use nalgebra::{DMatrix, DVector};

/// All sets of a size are tried if there are no more than this. Otherwise only those within one row are.
const MOST_SETS: f64 = 400_000.0;
/// A set must leave less than this share of the squared residual. A large slip is far from linear.
const MOST_LEFT: f64 = 0.3;
/// Many sets may leave no more than this. Those within few rows then come first.
const NOTHING_LEFT: f64 = 1e-6;
/// Directions that are this near to dependent do no more than fewer would.
const LEAST_PIVOT: f64 = 1e-10;

/// The normal equations of some conditions, in all the directions.
pub struct LeastSquares {
    gram: DMatrix<f64>,
    right: DVector<f64>,
}

impl LeastSquares {
    pub fn new(slopes: &DMatrix<f64>, residuals: &DVector<f64>) -> Self {
        Self { gram: slopes.tr_mul(slopes), right: slopes.tr_mul(residuals) / residuals.norm() }
    }

    /// The share of the squared residual that the best move along these directions leaves, by Cholesky's method.
    fn left_by(&self, set: &[usize]) -> Option<f64> {
        let (mut factor, mut solved) =
            ([[0.0; super::MOST_CHANGES]; super::MOST_CHANGES], [0.0; super::MOST_CHANGES]);
        for (i, &own) in set.iter().enumerate() {
            for (j, &other) in set[..=i].iter().enumerate() {
                let entry = self.gram[(own, other)]
                    - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f64>();
                (j < i || entry > LEAST_PIVOT * self.gram[(own, own)]).then_some(())?;
                factor[i][j] = if j < i { entry / factor[j][j] } else { entry.sqrt() };
            }
            solved[i] = (self.right[own] - (0..i).map(|k| factor[i][k] * solved[k]).sum::<f64>())
                / factor[i][i];
        }
        // Rounding can make it negative.
        Some((1.0 - solved.iter().map(|x| x * x).sum::<f64>()).abs())
    }
}

fn for_each_subset(
    pool: &[usize],
    size: usize,
    set: &mut Vec<usize>,
    visit: &mut impl FnMut(&[usize]),
) {
    if set.len() == size {
        return visit(set);
    }
    for (place, &next) in pool.iter().enumerate() {
        set.push(next);
        for_each_subset(&pool[place + 1..], size, set, visit);
        set.pop();
    }
}

/// The sets of this size that explain the first grade that fails, in the order of how well they explain
/// the `wider` conditions.
pub fn promising(
    directions: &[Direction],
    size: usize,
    [first, wider]: &[LeastSquares; 2],
) -> Vec<Vec<usize>> {
    let count = |pool: &[usize]| {
        (0..size).map(|k| pool.len().saturating_sub(k) as f64 / (k + 1) as f64).product::<f64>()
    };
    let mut all: Vec<usize> = (0..directions.len()).collect();
    all.sort_by_key(|&place| directions[place].row);
    let mut pools: Vec<&[usize]> = vec![&all];
    if count(&all) > MOST_SETS {
        pools = all.chunk_by(|&a, &b| directions[a].row == directions[b].row).collect();
    }
    let mut found: Vec<(f64, Vec<usize>)> = Vec::new();
    for pool in pools.into_iter().filter(|pool| count(pool) <= MOST_SETS) {
        for_each_subset(pool, size, &mut Vec::new(), &mut |set| {
            // Some members may matter only to the later grades.
            let early: Vec<usize> =
                set.iter().copied().filter(|&own| first.gram[(own, own)] > 0.0).collect();
            if first.left_by(&early).map_or(size > 1, |left| left < MOST_LEFT) {
                let rows = set.chunk_by(|&a, &b| directions[a].row == directions[b].row).count();
                found.extend(
                    wider
                        .left_by(set)
                        .map(|left| (left.max(NOTHING_LEFT) * rows as f64, set.to_vec())),
                );
            }
        });
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|own| own.1).collect()
}

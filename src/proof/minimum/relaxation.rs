//! Constraints, through the linear parts of their Taylor models and through the Lagrangian.
//!
//! Multipliers, pivots and penalties are chosen in floating point. Any choice is sound.

use super::Task;
use crate::numeric::Enclosure;
use crate::runtime::deadline;
use crate::taylor::bounders::ldb::cut;
use crate::taylor::bounders::quadratic::Quadratic;

/// The Taylor models of a task's roots on one box.
pub trait Models<E> {
    /// Writes the model of the sum of `weight * root`.
    fn combine(&mut self, weights: &[(usize, f64)], out: &mut Quadratic<E>);
}

/// At every point that still counts, `linear . t` lies in `range`.
#[derive(Debug, Clone)]
pub struct Row<E> {
    pub linear: Vec<E>,
    /// Encloses the rest of the constraint's model.
    rest: E,
    pub range: E,
}

impl<E: Enclosure> Row<E> {
    /// The most that the left side can be.
    pub fn size(&self) -> f64 {
        self.linear.iter().map(|c| c.mag()).sum()
    }
}

/// The constraints on one box, and work space for their tests.
#[derive(Debug, Clone)]
pub struct Relaxation<E> {
    pub rows: Vec<Row<E>>,
    /// The objective, or the Lagrangian once that is formed.
    pub form: Quadratic<E>,
    weights: Vec<(usize, f64)>,
    /// The rows in floating point, each followed by its weights on the original rows.
    tableau: Vec<f64>,
    combined: Vec<E>,
}

impl<E: Enclosure> Default for Relaxation<E> {
    fn default() -> Self {
        let form = Quadratic::default();
        Self {
            rows: Vec::new(),
            form,
            weights: Vec::new(),
            tableau: Vec::new(),
            combined: Vec::new(),
        }
    }
}

/// Narrows `t` to where `linear . t` lies in `range`. False if it nowhere does.
fn confine<E: Enclosure>(linear: &mut [E], range: E, t: &mut [E]) -> bool {
    [range.hi(), -range.lo()].into_iter().all(|limit| {
        let possible = limit == f64::INFINITY || cut(0.0, linear, limit, t) <= limit;
        linear.iter_mut().for_each(|c| *c = -*c);
        possible && !t.iter().any(|side| side.is_empty())
    })
}

impl<E: Enclosure> Relaxation<E> {
    /// Makes `count` rows that say nothing.
    pub fn blank(&mut self, count: usize, variables: usize) {
        self.rows.resize(count, Row { linear: Vec::new(), rest: E::zero(), range: E::entire() });
        for row in &mut self.rows {
            row.linear.clear();
            row.linear.resize(variables, E::zero());
            row.range = E::entire();
        }
    }

    /// Takes a new box: makes its rows, and leaves the objective in `form`.
    pub fn load(&mut self, task: &Task<E>, models: &mut impl Models<E>) {
        self.blank(task.limits.len(), 0);
        for (index, (row, limit)) in self.rows.iter_mut().zip(&task.limits).enumerate() {
            models.combine(&[(index + 1, 1.0)], &mut self.form);
            row.linear.clone_from(&self.form.linear);
            row.rest = self.form.rest();
            row.range = limit.outer - row.rest;
        }
        models.combine(&[(0, 1.0)], &mut self.form);
    }

    /// Takes a new box, but makes no rows.
    pub fn load_objective(&mut self, models: &mut impl Models<E>) {
        self.rows.clear();
        models.combine(&[(0, 1.0)], &mut self.form);
    }

    /// Narrows `t` by each row alone. False if no point is left.
    pub fn confine_by_rows(&mut self, t: &mut [E]) -> bool {
        self.rows.iter_mut().all(|row| confine(&mut row.linear, row.range, t))
    }

    /// Makes `form` a model that holds the objective at every feasible point: the Lagrangian with
    /// these `multipliers`. Without the objective, it holds zero there.
    pub fn lagrangian(
        &mut self,
        task: &Task<E>,
        models: &mut impl Models<E>,
        with_objective: bool,
        multipliers: &[f64],
    ) {
        self.weights.clear();
        self.weights.extend(with_objective.then_some((0, 1.0)));
        self.weights
            .extend((1..).zip(multipliers.iter().copied()).filter(|weight| weight.1 != 0.0));
        models.combine(&self.weights, &mut self.form);
        for (limit, &multiplier) in task.limits.iter().zip(multipliers) {
            self.form.constant = self.form.constant - limit.outer.scale(multiplier);
        }
    }

    /// Narrows the rows, given that the Lagrangian's lower bound is at most `gap` below the cutoff.
    /// That bound took each constraint at its limit, and each step away from it costs its multiplier.
    pub fn tighten(&mut self, task: &Task<E>, multipliers: &[f64], gap: f64) {
        for ((row, limit), &multiplier) in self.rows.iter_mut().zip(&task.limits).zip(multipliers) {
            let edge = E::point(if multiplier > 0.0 { limit.outer.hi() } else { limit.outer.lo() });
            if multiplier != 0.0 && !edge.is_empty() && gap >= 0.0 {
                let near = edge - E::new(0.0, gap) / E::point(multiplier);
                row.range = near.meet(limit.outer) - row.rest;
            }
        }
    }

    /// Narrows `t` by combinations of the rows that each single out one variable. With `choose`,
    /// picks the `pivots` as (row, variable); without, follows them. False if no point is left.
    pub fn eliminate(
        &mut self,
        pivots: &mut Vec<(usize, usize)>,
        choose: bool,
        t: &mut [E],
    ) -> bool {
        let (n, rows) = (t.len(), &self.rows);
        let used: Vec<usize> = match choose {
            true => {
                (0..rows.len()).filter(|&j| rows[j].range.width() < 2.0 * rows[j].size()).collect()
            }
            false => pivots.iter().map(|pivot| pivot.0).collect(),
        };
        let (m, width) = (used.len(), n + used.len());
        self.tableau.clear();
        for (k, &j) in used.iter().enumerate() {
            self.tableau.extend(
                rows[j].linear.iter().map(|c| c.mid()).chain((0..m).map(|i| f64::from(i == k))),
            );
        }
        // Exact rows get some doubt too, so that no pivot is mere rounding.
        let doubt = |&j: &usize| rows[j].range.width() + 1e-6 * rows[j].size();
        let doubts: Vec<f64> = used.iter().map(doubt).collect();
        let mut done: Vec<(usize, usize)> = Vec::new();
        while let Some((k, variable)) = match choose {
            true => self.best_pivot(&doubts, &done, n),
            false => pivots.get(done.len()).map(|pivot| (done.len(), pivot.1)),
        } {
            if deadline::has_passed_after(2 * m * width) {
                pivots.clear();
                return true;
            }
            let pivot_row = self.tableau[k * width..][..width].to_vec();
            for (_, row) in
                self.tableau.chunks_mut(width).enumerate().filter(|(other, _)| *other != k)
            {
                let factor = row[variable] / pivot_row[variable];
                row.iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
            done.push((k, variable));
        }
        *pivots = done.iter().map(|&(k, variable)| (used[k], variable)).collect();
        // One row alone is no combination.
        done.iter().rev().filter(|_| done.len() > 1).all(|&(k, _)| {
            if deadline::has_passed_after(m * n) {
                return true;
            }
            let (weights, mut range) = (&self.tableau[k * width + n..][..m], E::zero());
            self.combined.clear();
            self.combined.resize(n, E::zero());
            for (&weight, &j) in
                weights.iter().zip(&used).filter(|(w, _)| **w != 0.0 && w.is_finite())
            {
                range = range + self.rows[j].range.scale(weight);
                for (sum, c) in
                    self.combined.iter_mut().zip(&self.rows[j].linear).filter(|(_, c)| !c.is_zero())
                {
                    *sum = *sum + c.scale(weight);
                }
            }
            range.is_empty() || confine(&mut self.combined, range, t)
        })
    }

    /// The entry that is largest beside its row's doubt, among those that say something.
    fn best_pivot(
        &self,
        doubts: &[f64],
        done: &[(usize, usize)],
        n: usize,
    ) -> Option<(usize, usize)> {
        let (mut best, mut choice) = (0.25, None);
        for (k, row) in self.tableau.chunks((n + doubts.len()).max(1)).enumerate() {
            if done.iter().any(|pivot| pivot.0 == k) {
                continue;
            }
            let doubt: f64 =
                row[n..].iter().zip(doubts).map(|(weight, doubt)| weight.abs() * doubt).sum();
            for (variable, entry) in row[..n].iter().enumerate() {
                if entry.abs() > best * doubt {
                    (best, choice) = (entry.abs() / doubt, Some((k, variable)));
                }
            }
        }
        choice
    }

    /// Adds to `form` each row's penalty times `(linear . t - middle)^2 - radius^2`, where the
    /// radius reaches the row's whole range from that middle. That is never
    /// positive at a point that counts, and it makes the form convex across the constraints.
    pub fn penalize(&mut self, penalties: &[f64], middles: &[f64]) {
        for ((row, &penalty), &middle) in self.rows.iter().zip(penalties).zip(middles) {
            if !(penalty > 0.0 && row.range.is_bounded())
                || deadline::has_passed_after(row.linear.len().pow(2))
            {
                continue;
            }
            let radius = E::at_most(row.range.radius_about(middle)).meet(E::at_least(0.0));
            self.form.constant =
                self.form.constant + (E::point(middle).sqr() - radius.sqr()).scale(penalty);
            let terms = || row.linear.iter().copied().enumerate().filter(|(_, c)| !c.is_zero());
            for (i, a) in terms() {
                let twice = a.scale(penalty).scale(2.0);
                self.form.linear[i] = self.form.linear[i] - twice.scale(middle);
                self.form.second.push((i, i, a.sqr().scale(penalty)));
                self.form
                    .second
                    .extend(terms().filter(|term| term.0 > i).map(|(j, b)| (i, j, twice * b)));
            }
        }
    }
}

//! Linear rows that hold at every point of a box that counts, and their combinations.

use crate::numeric::Enclosure;
use crate::runtime::deadline;
use crate::taylor::bounders::ldb::cut;

/// A row is eliminated with only if its range is narrower than this many times its size.
const WIDEST_USEFUL_RANGE: f64 = 2.0;
/// Exact rows get this much doubt too, as a share of their size, so that no pivot is mere rounding.
const LEAST_DOUBT: f64 = 1e-6;
/// A pivot that is smaller beside its row's doubt would narrow nothing.
const LEAST_PIVOT: f64 = 0.25;

/// Pairs of a row and a variable. Any are sound.
pub type Pivots = Vec<(usize, usize)>;

/// At every point that counts, `linear . t` lies in `range`, for some coefficients within `linear`.
#[derive(Debug, Clone)]
pub struct Row<E> {
    pub linear: Vec<E>,
    /// For a constraint, encloses the rest of its model.
    pub rest: E,
    pub range: E,
}

impl<E: Enclosure> Row<E> {
    /// About the most that the left side can be.
    pub fn size(&self) -> f64 {
        self.linear.iter().map(|c| c.mag()).sum()
    }

    /// False if the left side is nowhere in the range.
    pub fn can_hold(&self) -> bool {
        // The factor covers the rounding of a sum of up to a million terms.
        !self.range.meet(E::symmetric(self.size() * (1.0 + 1e-9))).is_empty()
    }
}

#[derive(Debug, Clone)]
pub struct Relaxation<E> {
    pub rows: Vec<Row<E>>,
    tableau: Tableau,
    combined: Vec<E>,
}

impl<E> Default for Relaxation<E> {
    fn default() -> Self {
        Self { rows: Vec::new(), tableau: Tableau::default(), combined: Vec::new() }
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

    /// Narrows `t` by each row alone. False if no point is left.
    pub fn confine_by_rows(&mut self, t: &mut [E]) -> bool {
        self.rows.iter_mut().all(|row| confine(&mut row.linear, row.range, t))
    }

    /// Narrows `t` by combinations of the rows that each single out one variable. It follows the
    /// `pivots`, or else chooses and sets them. False if no point is left.
    pub fn eliminate(&mut self, pivots: &mut Option<Pivots>, t: &mut [E]) -> bool {
        let Self { rows, tableau, combined } = self;
        let Some(done) = tableau.reduce(rows, t.len(), pivots.as_deref()) else { return true };
        *pivots =
            Some(done.iter().map(|&(place, variable)| (tableau.used[place], variable)).collect());
        // One row alone is no combination.
        if done.len() < 2 {
            return true;
        }
        for &(place, _) in done.iter().rev() {
            if deadline::has_passed_after(rows.len() * t.len()) {
                break;
            }
            let mut range = E::zero();
            combined.clear();
            combined.resize(t.len(), E::zero());
            for (&weight, &index) in tableau.weights(place).iter().zip(&tableau.used) {
                if weight != 0.0 && weight.is_finite() {
                    range = range + rows[index].range.scale(weight);
                    for (sum, c) in
                        combined.iter_mut().zip(&rows[index].linear).filter(|(_, c)| !c.is_zero())
                    {
                        *sum = *sum + c.scale(weight);
                    }
                }
            }
            if !range.is_empty() && !confine(combined, range, t) {
                return false;
            }
        }
        true
    }
}

/// Gauss-Jordan elimination in floating point. It only chooses the weights of the combinations.
#[derive(Debug, Clone, Default)]
struct Tableau {
    /// The rows that take part.
    used: Vec<usize>,
    variables: usize,
    /// For each of those, its coefficients and then its weights on the original rows.
    entries: Vec<f64>,
}

impl Tableau {
    fn width(&self) -> usize {
        self.variables + self.used.len()
    }

    fn weights(&self, place: usize) -> &[f64] {
        &self.entries[place * self.width()..][self.variables..self.width()]
    }

    /// Returns each pivot as its place among the used rows, and its variable.
    fn reduce<E: Enclosure>(
        &mut self,
        rows: &[Row<E>],
        variables: usize,
        given: Option<&[(usize, usize)]>,
    ) -> Option<Pivots> {
        let is_useful = |&j: &usize| rows[j].range.width() < WIDEST_USEFUL_RANGE * rows[j].size();
        self.used = match given {
            Some(pivots) => pivots
                .iter()
                .map(|&(row, _)| (row < rows.len()).then_some(row))
                .collect::<Option<_>>()?,
            None => (0..rows.len()).filter(is_useful).collect(),
        };
        self.variables = variables;
        self.entries.clear();
        for (place, &j) in self.used.iter().enumerate() {
            self.entries.extend(rows[j].linear.iter().map(|c| c.mid()));
            self.entries
                .extend((0..self.used.len()).map(|other| if other == place { 1.0 } else { 0.0 }));
        }
        let doubts: Vec<f64> = self
            .used
            .iter()
            .map(|&j| rows[j].range.width() + LEAST_DOUBT * rows[j].size())
            .collect();

        let mut done = Pivots::new();
        loop {
            let next = match given {
                Some(pivots) => pivots.get(done.len()).map(|&(_, variable)| (done.len(), variable)),
                None => self.best_pivot(&doubts, &done),
            };
            let Some((place, variable)) = next else { return Some(done) };
            deadline::allow(2 * self.entries.len())?;
            self.pivot_on(place, variable);
            done.push((place, variable));
        }
    }

    fn pivot_on(&mut self, place: usize, variable: usize) {
        let width = self.width();
        let pivot_row = self.entries[place * width..][..width].to_vec();
        for (other, row) in self.entries.chunks_mut(width).enumerate() {
            if other != place {
                let factor = row[variable] / pivot_row[variable];
                row.iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
        }
    }

    /// The entry that is largest beside its row's doubt, among those that say something.
    fn best_pivot(&self, doubts: &[f64], done: &[(usize, usize)]) -> Option<(usize, usize)> {
        let mut best = LEAST_PIVOT;
        let mut choice = None;
        for (place, row) in self.entries.chunks(self.width().max(1)).enumerate() {
            if done.iter().any(|pivot| pivot.0 == place) {
                continue;
            }
            let (coefficients, weights) = row.split_at(self.variables);
            let doubt: f64 =
                weights.iter().zip(doubts).map(|(weight, doubt)| weight.abs() * doubt).sum();
            for (variable, entry) in coefficients.iter().enumerate() {
                if entry.abs() > best * doubt {
                    best = entry.abs() / doubt;
                    choice = Some((place, variable));
                }
            }
        }
        choice
    }
}

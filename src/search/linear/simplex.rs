//! The dual simplex method for small programs that are scaled to sizes near 1.
//!
//! Each independent member is at the bound that its price asks for. A step brings a dependent member that is
//! outside its bounds to one of them. The cost only rises, so every iterate's prices give a bound.

use super::basis::Basis;
use crate::runtime::deadline;
use crate::taylor::bounders::qmloc::dot;

/// Stands in for an infinite bound.
const FAR: f64 = 1e6;
const FEASIBILITY: f64 = 1e-9;
/// A price may have the wrong sign by this much, if that gives a larger pivot.
const PRICE_TOLERANCE: f64 = 1e-11;
const NEGLIGIBLE_CHANGE: f64 = 1e-14;
const MODEST_PRICE: f64 = 1e5;
const LEAST_PIVOT: f64 = 1e-8;
/// When a basis is taken from another program, a smaller pivot means that it no longer fits.
const LEAST_RESTORED_PIVOT: f64 = 1e-5;
/// The worst few violations are compared by the lengths of their edges.
const COMPARED: usize = 4;
/// A step takes the square of this many operations.
const MOST_ACTIVE: usize = 800;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    /// The multipliers prove that, and have nothing to do with the cost.
    Infeasible,
    /// The cost has passed the limit.
    Costly,
    Unfinished,
}

/// An independent member whose move would help, and the rise in the prices at which it starts to.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    member: usize,
    slope: f64,
    ratio: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Simplex {
    basis: Basis,
    pub costs: Vec<f64>,
    /// For each member.
    pub bounds: Vec<(f64, f64)>,
    pub values: Vec<f64>,
    /// For each independent member, the slope of the cost by it. For a row, that is its multiplier.
    pub prices: Vec<f64>,
    /// For each row, whether its lower and its upper bound say more than those of the columns do.
    binding: Vec<(bool, bool)>,
    /// For each member, what the columns make of it. Only dependent ones use it.
    activities: Vec<f64>,
    cost: f64,
    /// What each solved column is still to move by.
    changes: Vec<f64>,
    pub steps: u64,
    candidates: Vec<Candidate>,
}

impl Simplex {
    /// Starts a program with columns that have these costs and bounds, and with no rows.
    pub fn start(&mut self, columns: impl Iterator<Item = (f64, (f64, f64))>) {
        self.costs.clear();
        self.bounds.clear();
        self.binding.clear();
        for (cost, bounds) in columns {
            self.costs.push(cost);
            self.bounds.push(bounds);
        }
        self.basis.clear(self.costs.len());
        self.values.clear();
        self.values.resize(self.costs.len(), 0.0);
        self.prices.clone_from(&self.values);
        self.activities.clone_from(&self.values);
    }

    /// Adds a row, unless the bounds imply it. Returns whether it was added.
    pub fn add_row(&mut self, entries: &[(u32, f64)], (lower, upper): (f64, f64)) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        for &(column, entry) in entries {
            let (lo, hi) = self.bounds[column as usize];
            least += entry * if entry > 0.0 { lo } else { hi };
            most += entry * if entry > 0.0 { hi } else { lo };
        }
        if lower <= least && most <= upper {
            return false;
        }
        self.basis.add_row(entries);
        self.binding.push((least < lower, upper < most));
        // A row with a price of the wrong sign can then go to its other end, as a column does.
        self.bounds.push((lower.max(least.min(upper) - 0.1), upper.min(most.max(lower) + 0.1)));
        self.activities.push(self.activity(self.values.len()));
        self.values.push(0.0);
        self.prices.push(0.0);
        true
    }

    /// The rows that hold with equality, counted from the first row.
    pub fn active_rows(&self) -> impl Iterator<Item = usize> {
        self.basis.active.iter().map(|member| member - self.basis.columns)
    }

    pub fn solved_columns(&self) -> &[usize] {
        &self.basis.solved
    }

    /// Each row whose multiplier is not zero. One that is positive goes with the lower bound. A bound that the
    /// columns imply is left out, which can only strengthen the proof.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        self.prices[self.basis.columns..].iter().copied().enumerate().filter(|&(row, price)| {
            let (lower, upper) = self.binding[row];
            (price > 0.0 && lower) || (price < 0.0 && upper)
        })
    }

    /// How far a row's value can be from its value at zero.
    pub fn reach(&self, row: usize) -> f64 {
        let term = |&(column, entry): &(u32, f64)| {
            let (lo, hi) = self.bounds[column as usize];
            entry.abs() * hi.max(-lo)
        };
        self.basis.row(self.basis.columns + row).iter().map(term).sum()
    }

    pub fn cost(&self) -> f64 {
        dot(&self.costs, &self.values[..self.costs.len()])
    }

    /// Whether a member stands in for an infinite bound, so that the cost bounds nothing.
    pub fn is_far(&self) -> bool {
        (0..self.values.len()).any(|member| {
            self.values[member].abs() == FAR && self.prices[member].abs() > PRICE_TOLERANCE
        })
    }

    /// Makes a row active, and solves it for the best of the columns that are `wanted`, if any will do.
    pub fn activate(&mut self, row: usize, wanted: &mut [bool]) {
        let member = self.basis.columns + row;
        self.basis.find_by_rows(member);
        self.basis.find_by_columns(member);
        let mut best = (LEAST_RESTORED_PIVOT, None);
        for (column, slope) in self.basis.by_columns.iter().enumerate() {
            if slope.abs() > best.0 && wanted[column] {
                best = (slope.abs(), Some(column));
            }
        }
        if let Some(column) = best.1 {
            wanted[column] = false;
            self.basis.find_effects(column);
            self.basis.exchange(member, column, self.basis.by_columns[column]);
        }
    }

    /// Takes the state of `other`, which has the same rows.
    pub fn copy_state(&mut self, other: &Self) {
        self.basis.copy_block(&other.basis);
        self.bounds.clone_from(&other.bounds);
        self.values.clone_from(&other.values);
        self.prices.clone_from(&other.prices);
        self.activities.clone_from(&other.activities);
        self.cost = other.cost;
    }

    /// Works out the prices afresh. A second pass takes out what rounding has left in the block.
    pub fn price(&mut self) {
        let Self { basis, prices, costs, .. } = self;
        prices.fill(0.0);
        prices[..costs.len()].copy_from_slice(costs);
        let mut change = vec![0.0; basis.active.len()];
        for _ in 0..2 {
            change.fill(0.0);
            for (place, &column) in
                basis.solved.iter().enumerate().filter(|own| prices[*own.1] != 0.0)
            {
                change
                    .iter_mut()
                    .zip(basis.slopes_of_solved(place))
                    .for_each(|(sum, slope)| *sum += prices[column] * slope);
            }
            for (&row, &change) in
                basis.active.iter().zip(&change).filter(|own| own.1.abs() > 1e-20)
            {
                prices[row] += change;
                basis
                    .row(row)
                    .iter()
                    .for_each(|&(column, entry)| prices[column as usize] -= change * entry);
            }
        }
        basis.solved.iter().for_each(|&column| prices[column] = 0.0);
    }

    /// Starts over from the basis as it is, after the costs or the bounds have changed.
    pub fn prepare(&mut self) {
        self.price();
        for member in (0..self.values.len()).filter(|&member| self.basis.is_independent(member)) {
            let ((lo, hi), price, value) =
                (self.bounds[member], self.prices[member], self.values[member]);
            let is_low =
                if price.abs() > PRICE_TOLERANCE { price > 0.0 } else { value - lo <= hi - value };
            let end = if is_low { lo } else { hi };
            let is_free = end.is_infinite() && price.abs() <= PRICE_TOLERANCE;
            self.values[member] = if is_free {
                0f64.max(lo).min(hi)
            } else if end.is_infinite() {
                FAR.copysign(end)
            } else {
                end
            };
        }
        self.basis.solved.iter().for_each(|&column| self.values[column] = 0.0);
        self.refine();
        for member in 0..self.values.len() {
            self.activities[member] = if member < self.basis.columns {
                self.values[member]
            } else {
                self.activity(member)
            };
        }
        self.cost = self.cost();
    }

    /// Moves the solved columns so that the active rows have their values.
    fn refine(&mut self) {
        let misses: Vec<f64> =
            self.basis.active.iter().map(|&row| self.values[row] - self.activity(row)).collect();
        for (place, &column) in self.basis.solved.iter().enumerate() {
            self.values[column] += dot(self.basis.slopes_of_solved(place), &misses);
        }
    }

    fn activity(&self, row: usize) -> f64 {
        self.basis
            .row(row)
            .iter()
            .map(|&(column, entry)| entry * self.values[column as usize])
            .sum()
    }

    /// Goes on from [`Self::prepare`] or from an earlier call, with any rows that are new.
    pub fn solve(&mut self, limit: f64) -> Ending {
        // Past this, it is going in circles.
        self.advance(limit, 200 + 4 * self.values.len())
    }

    pub fn advance(&mut self, limit: f64, most_steps: usize) -> Ending {
        for _ in 0..most_steps {
            if self.cost > limit && self.cost() > limit && !self.is_far() {
                return Ending::Costly;
            }
            let Some((member, target)) = self.most_violated() else { return Ending::Optimal };
            let size = self.basis.active.len();
            if size >= MOST_ACTIVE
                || deadline::has_passed_after(size * size / 8 + self.values.len())
            {
                break;
            }
            self.steps += 1;
            if let Some(ending) = self.step(member, target, limit) {
                return ending;
            }
        }
        Ending::Unfinished
    }

    /// A dependent member that is outside its bounds, and the bound that it is to go to.
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let mut worst = [(FEASIBILITY, usize::MAX); COMPARED];
        for (member, (value, (lo, hi))) in self.activities.iter().zip(&self.bounds).enumerate() {
            let violation = if lo - value > value - hi { lo - value } else { value - hi };
            if violation > worst[0].0 && !self.basis.is_independent(member) {
                let place = worst[1..].iter().take_while(|other| other.0 < violation).count();
                worst[..=place].rotate_left(1);
                worst[place] = (violation, member);
            }
        }
        let mut best = (0.0, None);
        for (violation, member) in worst.into_iter().rev().filter(|own| own.1 != usize::MAX) {
            self.basis.find_by_rows(member);
            let own_length = if member < self.basis.columns { 1e-6 } else { 1.0 };
            let merit = violation * violation
                / (own_length + dot(&self.basis.by_rows, &self.basis.by_rows));
            if merit > best.0 {
                best = (merit, Some(member));
            }
        }
        let member = best.1?;
        self.values[member] = self.activities[member];
        Some((member, self.values[member].max(self.bounds[member].0).min(self.bounds[member].1)))
    }

    /// Ends the search if nothing can bring the member to the target. The prices are then the proof of that.
    fn step(&mut self, member: usize, target: f64, limit: f64) -> Option<Ending> {
        self.basis.find_by_rows(member);
        self.basis.find_by_columns(member);
        let sign = (target - self.values[member]).signum();
        self.find_candidates(sign);
        let mut missing = (target - self.values[member]).abs();
        // Members that cannot do it alone go to their other bounds, which makes for fewer and longer steps.
        let mut passed = 0.0;
        let chosen = loop {
            let Some(next) = self.take_candidate() else {
                self.settle();
                return Some(self.follow_ray(
                    member,
                    sign,
                    (2.0 * (limit - self.cost) / missing).max(2.0 * passed),
                ));
            };
            let (lo, hi) = self.bounds[next.member];
            let other_end = if next.slope * sign > 0.0 { hi } else { lo };
            let reach = ((other_end - self.values[next.member]) * next.slope).abs();
            if reach >= missing - FEASIBILITY {
                break next;
            }
            missing -= reach;
            passed = next.ratio;
            self.shift(next.member, other_end);
        };
        self.shift_prices(member, sign * chosen.ratio.max(0.0));
        self.shift(chosen.member, self.values[chosen.member] + sign * missing / chosen.slope);
        self.settle();
        self.values[member] = target;
        self.prices[chosen.member] = 0.0;
        self.basis.exchange(member, chosen.member, chosen.slope);
        None
    }

    /// The cost rises without end with the member's price. A `price` that takes it past the limit is the better
    /// proof if it is modest, since the other prices then keep signs that rounding cannot turn.
    fn follow_ray(&mut self, member: usize, sign: f64, price: f64) -> Ending {
        if price < MODEST_PRICE && !self.is_far() {
            self.shift_prices(member, sign * price);
            return Ending::Costly;
        }
        self.prices.fill(0.0);
        self.shift_prices(member, sign);
        Ending::Infeasible
    }

    fn find_candidates(&mut self, sign: f64) {
        let Self { basis, candidates, bounds, values, prices, .. } = self;
        candidates.clear();
        let mut consider = |member: usize, slope: f64| {
            let can_move = if slope * sign > 0.0 {
                values[member] < bounds[member].1
            } else {
                values[member] > bounds[member].0
            };
            if can_move {
                candidates.push(Candidate {
                    member,
                    slope,
                    ratio: prices[member] / (slope * sign),
                });
            }
        };
        for (column, &slope) in basis.by_columns.iter().enumerate() {
            if slope.abs() > LEAST_PIVOT && basis.is_independent(column) {
                consider(column, slope);
            }
        }
        for (&row, &slope) in basis.active.iter().zip(&basis.by_rows) {
            if slope.abs() > LEAST_PIVOT {
                consider(row, slope);
            }
        }
    }

    /// Harris's rule: of those that come first but for the tolerance, the one with the largest slope.
    fn take_candidate(&mut self) -> Option<Candidate> {
        let relaxed = |own: &Candidate| own.ratio.max(0.0) + PRICE_TOLERANCE / own.slope.abs();
        let first = self.candidates.iter().map(relaxed).fold(f64::INFINITY, f64::min);
        let early = self.candidates.iter().enumerate().filter(|own| own.1.ratio <= first);
        let place = early.max_by(|a, b| a.1.slope.abs().total_cmp(&b.1.slope.abs()))?.0;
        Some(self.candidates.swap_remove(place))
    }

    /// Gives a dependent member this price. The slopes must be its own.
    fn shift_prices(&mut self, member: usize, price: f64) {
        let Self { basis, prices, .. } = self;
        prices.iter_mut().zip(&basis.by_columns).for_each(|(own, slope)| *own -= price * slope);
        basis
            .active
            .iter()
            .zip(&basis.by_rows)
            .for_each(|(&row, slope)| prices[row] -= price * slope);
        basis.solved.iter().for_each(|&column| prices[column] = 0.0);
        prices[member] = price;
    }

    /// Moves an independent member. The solved columns follow at [`Self::settle`].
    fn shift(&mut self, member: usize, value: f64) {
        self.basis.find_effects(member);
        let change = value - std::mem::replace(&mut self.values[member], value);
        self.changes.resize(self.basis.solved.len(), 0.0);
        self.changes
            .iter_mut()
            .zip(&self.basis.effects)
            .for_each(|(sum, effect)| *sum += change * effect);
        if member < self.basis.columns {
            self.spread(member, change);
        }
    }

    fn settle(&mut self) {
        for place in 0..self.changes.len() {
            let (column, change) = (self.basis.solved[place], self.changes[place]);
            if change.abs() > NEGLIGIBLE_CHANGE {
                self.values[column] += change;
                self.spread(column, change);
            }
        }
        self.changes.clear();
    }

    #[inline]
    fn spread(&mut self, column: usize, change: f64) {
        let activities = &mut self.activities[..];
        activities[column] = self.values[column];
        self.cost += self.costs[column] * change;
        self.basis
            .column(column)
            .iter()
            .for_each(|&(row, entry)| activities[row as usize] += change * entry);
    }

    /// Narrows a column, and keeps the state fit for [`Self::solve`].
    pub fn narrow(&mut self, column: usize, (lo, hi): (f64, f64)) {
        self.bounds[column] = (lo, hi);
        let inside = self.values[column].max(lo).min(hi);
        if self.basis.is_independent(column) && inside != self.values[column] {
            self.shift(column, inside);
            self.settle();
        }
    }
}

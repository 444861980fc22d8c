//! One box's linear program, in scaled columns, and the combination that its multipliers stand for.

use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::proof::format::Short;
use crate::proof::minimum::Task;
use crate::proof::minimum::lifted::{Affine, Combination, CutName, Lifting, Ranges};
use crate::search::linear::{Ending, Simplex};

/// A column's unit is at most this many times the size that it is expected to have.
const WIDEST_UNIT: f64 = 100.0;
/// An end that is more units away than this counts as missing.
const FARTHEST_END: f64 = 1e5;
/// The price that a column with one end is given toward that end, so that rounding cannot turn its sign.
const PRICE_MARGIN: f64 = 1e-9;
/// The most that a cost is moved to break ties, beside the largest cost.
const MOST_JITTER: f64 = 1e-6;
/// A smaller price is rounding, and would keep the terms of its row from cancelling.
const NEGLIGIBLE_PRICE: f64 = 1e-14;
/// A row is widened by this share of the terms that were moved to its limits.
const ROUNDING: f64 = 1e-15;
/// A cut must be broken by this much to be added, beside its largest entry.
const LEAST_BREACH: f64 = 3e-9;
/// Multipliers that are simple fractions but for rounding become exact with this many bits.
const SIMPLE_BITS: u32 = 30;

/// A row of the lifting or a cut, in the eight bytes that each active one takes in the queue.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RowName {
    Lifted(u32),
    Cut { column: u16, kind: u8, at: f32 },
}

impl RowName {
    pub fn cut(column: usize, is_upper: bool, is_second: bool, at: f64) -> Self {
        Self::Cut {
            column: column as u16,
            kind: u8::from(is_upper) + 2 * u8::from(is_second),
            at: at as f32,
        }
    }

    pub fn as_cut(self) -> Option<CutName> {
        let Self::Cut { column, kind, at } = self else { return None };
        Some(CutName {
            column: column.into(),
            is_upper: kind & 1 == 1,
            is_second: kind & 2 == 2,
            at: Short::new(at.into()),
        })
    }
}

/// The basis of one program, from which a similar one can start.
#[derive(Debug, Clone, Default)]
pub struct Start {
    rows: Box<[RowName]>,
    columns: Box<[u16]>,
}

impl Start {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.rows) + size_of_val(&*self.columns)
    }
}

/// A column is `centre + unit * t`, and the program is in `t`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Frame {
    pub centre: f64,
    pub unit: f64,
}

impl Frame {
    pub fn scaled(self, range: Iv) -> (f64, f64) {
        let end = |end: f64| match (end - self.centre) / self.unit {
            _ if self.unit == 0.0 => 0.0,
            t if t.abs() > FARTHEST_END => f64::INFINITY.copysign(t),
            t => t,
        };
        (end(range.lo()), end(range.hi()))
    }
}

pub struct Program<'a> {
    pub task: &'a Task<Iv>,
    pub lifting: &'a Lifting<Iv>,
    pub simplex: Simplex,
    pub frames: Vec<Frame>,
    /// Each row, with the size that it was divided by.
    rows: Vec<(RowName, f64)>,
    /// The objective is `centre + unit * cost`.
    pub objective: Frame,
    /// The latest solution, unscaled. It also says what sizes to expect of the next.
    pub point: Vec<f64>,
    entries: Vec<(u32, f64)>,
    wanted: Vec<bool>,
}

impl<'a> Program<'a> {
    pub fn new(task: &'a Task<Iv>, lifting: &'a Lifting<Iv>) -> Self {
        Self {
            task,
            lifting,
            simplex: Simplex::default(),
            frames: Vec::new(),
            rows: Vec::new(),
            objective: Frame::default(),
            point: vec![0.0; lifting.columns.len()],
            entries: Vec::new(),
            wanted: Vec::new(),
        }
    }

    /// Starts over on these ranges, with the constraints and with the cuts and the basis of `start`.
    pub fn load(&mut self, ranges: &Ranges<Iv>, start: &Start) {
        self.frames.clear();
        for (range, &last) in ranges.columns.iter().zip(&self.point) {
            let expected = last.max(range.lo()).min(range.hi());
            let (radius, most) = (range.width() / 2.0, WIDEST_UNIT * expected.abs().max(1.0));
            self.frames.push(match radius <= most {
                true => Frame { centre: range.mid(), unit: radius },
                false => Frame { centre: expected, unit: most },
            });
        }
        self.simplex.start(
            self.frames
                .iter()
                .zip(&ranges.columns)
                .map(|(frame, &range)| (0.0, frame.scaled(range))),
        );
        self.rows.clear();
        self.wanted.clear();
        self.wanted.resize(self.frames.len(), false);
        start.columns.iter().for_each(|&column| self.wanted[usize::from(column)] = true);
        let mut is_added = vec![false; self.lifting.rows.len()];
        is_added[0] = true;
        for &name in &start.rows {
            let has_row = match name {
                RowName::Lifted(0) => false,
                RowName::Lifted(row) => {
                    is_added[row as usize] = true;
                    self.add_constraint(row as usize)
                }
                _ => self.add_cut(name, ranges, false),
            };
            if has_row {
                self.simplex.activate(self.rows.len() - 1, &mut self.wanted);
            }
        }
        for row in (1..is_added.len()).filter(|&row| !is_added[row]) {
            self.add_constraint(row);
        }
    }

    pub fn start(&self) -> Start {
        Start {
            rows: self.simplex.active_rows().map(|row| self.rows[row].0).collect(),
            columns: self.simplex.solved_columns().iter().map(|&column| column as u16).collect(),
        }
    }

    /// Makes this function the cost. The simplex must then be prepared.
    pub fn aim_at(&mut self, function: &Affine<Iv>) {
        self.entries.clear();
        let centre = self.push_terms(function, 1.0).mid();
        let unit = Some(self.largest_entry()).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        self.objective = Frame { centre, unit };
        let Simplex { costs, bounds, .. } = &mut self.simplex;
        for (cost, &(lo, hi)) in costs.iter_mut().zip(&*bounds) {
            let open_side = f64::from(i8::from(hi.is_infinite()) - i8::from(lo.is_infinite()));
            *cost = -PRICE_MARGIN * open_side;
        }
        self.entries.iter().for_each(|&(column, entry)| costs[column as usize] += entry / unit);
    }

    /// The margins can make a direction that costs nothing look like one that gains without end. Returns whether
    /// the solution has gone far along one, whose columns then lose theirs.
    pub fn drop_margins_of_ray(&mut self, function: &Affine<Iv>) -> bool {
        let is_far = self.simplex.is_far();
        let Simplex { costs, values, .. } = &mut self.simplex;
        let mut has_dropped = false;
        for column in (0..costs.len()).filter(|&column| is_far && values[column].abs() > 1.0) {
            let weight = function
                .terms
                .iter()
                .find(|term| term.0 == column)
                .map_or(0.0, |term| term.1.mid());
            let plain = weight * self.frames[column].unit / self.objective.unit;
            has_dropped |= std::mem::replace(&mut costs[column], plain) != plain;
        }
        has_dropped
    }

    /// Moves the costs a little, by `loss` in all. Where many are equal, the simplex method would wander.
    pub fn jitter(&mut self, loss: f64) {
        let Simplex { costs, bounds, .. } = &mut self.simplex;
        let size = (loss.max(0.0) / self.objective.unit / costs.len() as f64).min(MOST_JITTER);
        for (column, (cost, bounds)) in costs.iter_mut().zip(&*bounds).enumerate() {
            if bounds.1 - bounds.0 < 3.0 {
                *cost += size * ((column as f64 * std::f64::consts::SQRT_2).fract() - 0.5);
            }
        }
    }

    /// Adds the entries of a multiple of a function, and returns its value at the centre, with some rounding.
    fn push_terms(&mut self, function: &Affine<Iv>, factor: f64) -> Iv {
        let mut value = factor * function.constant.mid();
        let mut size = value.abs();
        for &(column, weight) in &function.terms {
            let (weight, Frame { centre, unit }) = (factor * weight.mid(), self.frames[column]);
            value += weight * centre;
            size += (weight * centre).abs();
            if weight * unit != 0.0 {
                self.entries.push((column as u32, weight * unit));
            }
        }
        if size.is_finite() {
            Iv::new(value - ROUNDING * size, value + ROUNDING * size)
        } else {
            Iv::entire()
        }
    }

    fn largest_entry(&self) -> f64 {
        self.entries.iter().fold(0.0, |most, entry| entry.1.abs().max(most))
    }

    /// Adds the row that has the entries, unless it says nothing.
    fn add_entries(&mut self, name: RowName, range: Iv) -> bool {
        let size = self.largest_entry();
        if !size.is_normal() {
            return false;
        }
        self.entries.iter_mut().for_each(|entry| entry.1 /= size);
        let is_added = self.simplex.add_row(&self.entries, (range.lo() / size, range.hi() / size));
        self.rows.extend(is_added.then_some((name, size)));
        is_added
    }

    fn add_constraint(&mut self, row: usize) -> bool {
        self.add_lifted(row, self.task.limits[row - 1].outer)
    }

    pub fn add_lifted(&mut self, row: usize, limit: Iv) -> bool {
        self.entries.clear();
        let at_centre = self.push_terms(&self.lifting.rows[row], 1.0);
        self.add_entries(RowName::Lifted(row as u32), limit - at_centre)
    }

    /// Returns whether it was added.
    pub fn add_cut(&mut self, name: RowName, ranges: &Ranges<Iv>, must_be_broken: bool) -> bool {
        let Some((column, cut)) = name
            .as_cut()
            .and_then(|own| Some((own.column as usize, self.lifting.cut(own, ranges)?)))
        else {
            return false;
        };
        self.entries.clear();
        let mut at_centre =
            Iv::point(cut.offset) + self.push_terms(&self.lifting.columns[column].value, -cut.sign);
        for (operand, slope) in self.lifting.columns[column].operands.iter().zip(cut.slopes) {
            at_centre = at_centre + self.push_terms(&operand.0, slope);
        }
        if must_be_broken {
            let left: f64 = self
                .entries
                .iter()
                .map(|&(own, entry)| entry * self.simplex.values[own as usize])
                .sum();
            if left + at_centre.lo() <= LEAST_BREACH * self.largest_entry() {
                return false;
            }
        }
        self.add_entries(name, Iv::at_most(0.0) - at_centre)
    }

    /// Solves until the cost is known to pass `limit`.
    pub fn solve(&mut self, limit: f64) -> Ending {
        let ending = self.simplex.solve((limit - self.objective.centre) / self.objective.unit);
        if ending == Ending::Optimal && !self.simplex.cost().is_finite() {
            return Ending::Unfinished;
        }
        if ending == Ending::Optimal {
            for ((x, frame), t) in self.point.iter_mut().zip(&self.frames).zip(&self.simplex.values)
            {
                *x = (frame.centre + frame.unit * t).clamp(-1e100, 1e100);
            }
        }
        ending
    }

    pub fn value(&self) -> f64 {
        self.objective.centre + self.objective.unit * self.simplex.cost()
    }

    pub fn value_of(&self, function: &Affine<Iv>) -> f64 {
        function.terms.iter().fold(function.constant.mid(), |sum, &(column, weight)| {
            sum + weight.mid() * self.point[column]
        })
    }

    /// For each column, what the cost would gain by each unit that its cuts and ends move.
    pub fn weights(&self) -> Vec<f64> {
        let own = |(price, frame): (&f64, &Frame)| {
            if frame.unit > 0.0 { price.abs() / frame.unit } else { 0.0 }
        };
        let mut weights: Vec<f64> = self.simplex.prices.iter().zip(&self.frames).map(own).collect();
        for (row, price) in self.simplex.multipliers() {
            if let (RowName::Cut { column, .. }, size) = self.rows[row] {
                weights[usize::from(column)] += price.abs() / size;
            }
        }
        weights.iter_mut().for_each(|weight| *weight *= self.objective.unit);
        weights
    }

    /// The multipliers, with no more digits than lose about `loss` of the cost.
    pub fn combination(&self, has_objective: bool, loss: f64) -> Combination {
        let mut combination = Combination { has_objective, ..Combination::default() };
        let count = self.simplex.multipliers().count() as f64;
        for (row, price) in self.simplex.multipliers() {
            let (name, size) = self.rows[row];
            let harm =
                price.abs() * self.objective.unit * self.simplex.reach(row) * count.sqrt() / loss;
            let bits = if loss > 0.0 { harm.log2().ceil().min(52.0) } else { 52.0 };
            let multiplier = -price * self.objective.unit / size;
            let simple = Short::rounded(multiplier, SIMPLE_BITS);
            let is_simple = (simple.get() - multiplier).abs() < 1e-14 * multiplier.abs();
            let short =
                Short::rounded(if is_simple { simple.get() } else { multiplier }, bits as u32);
            match name {
                _ if bits < 0.0 || price.abs() < NEGLIGIBLE_PRICE => {}
                RowName::Lifted(row) => {
                    let has_lower_limit =
                        row > 0 && self.task.limits[row as usize - 1].outer.lo().is_finite();
                    combination
                        .rows
                        .extend((multiplier > 0.0 || has_lower_limit).then_some((row, short)));
                }
                _ => combination
                    .cuts
                    .extend(name.as_cut().filter(|_| multiplier > 0.0).map(|cut| (cut, short))),
            }
        }
        combination.rows.sort_unstable_by_key(|own| own.0);
        combination.cuts.sort_unstable_by_key(|own| own.0.column);
        combination
    }
}

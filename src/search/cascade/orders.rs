//! The order of the Taylor models. A thread keeps to one, and now and then tries a neighbour.

use crate::numeric::width::Width;
use crate::search::subject::Subject;
use crate::taylor::Allowance;

/// The orders that `auto` chooses from. The first has no quadratic part, and is only for problems that
/// are too large for the second.
const ORDERS: [usize; 5] = [1, 2, 3, 4, 6];
/// Short searches try no rival, whose tables would cost more than they do.
const BATCHES_BEFORE_RIVALS: u64 = 12;
/// One batch in this many goes to the rival at first. Each rival that loses lengthens it.
const FIRST_PERIOD: u64 = 3;
const LONGEST_PERIOD: u64 = 24;
/// Boxes on which two orders are compared at first, before one is chosen.
const SAMPLE: f64 = 48.0;

/// Boxes tried, and how much of them was left.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    boxes: f64,
    left: f64,
}

/// The order for one batch.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub order: usize,
    is_rival: bool,
}

pub struct Orders<'a> {
    subject: &'a Subject<'a>,
    /// Each order, and once it is known, its cost or `None` if it is too large.
    levels: Vec<(usize, Option<Option<f64>>)>,
    level: usize,
    rival: usize,
    own_tally: Tally,
    rival_tally: Tally,
    batches: u64,
    period: u64,
}

impl<'a> Orders<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let orders = subject.order.map_or(ORDERS.to_vec(), |order| vec![order]);
        let level = orders.len().min(2) - 1;
        Self {
            subject,
            levels: orders.into_iter().map(|order| (order, None)).collect(),
            level,
            rival: level + 1,
            own_tally: Tally::default(),
            rival_tally: Tally::default(),
            batches: 0,
            period: FIRST_PERIOD,
        }
    }

    /// What models cost for one box, in passes of intervals over the tape. `None` if there are none.
    pub fn cost(&mut self) -> Option<f64> {
        if self.cost_at(self.level).is_none() {
            self.level = 0;
        }
        self.cost_at(self.level)
    }

    fn cost_at(&mut self, level: usize) -> Option<f64> {
        let Subject { task, plans, order: fixed, .. } = self.subject;
        let (order, cost) = self.levels.get_mut(level)?;
        *cost.get_or_insert_with(|| {
            let allowance = if fixed.is_some() { Allowance::FULL } else { Allowance::MODEST };
            let plan = plans.get(&task.tape, *order, allowance.until_deadline()).ok()?;
            // An interval operation takes as long as about 12 vector operations, or 4 coefficients.
            let vector = plan.size as f64 / (12.0 * Width::widest().lanes as f64);
            let scalar = plan.joint.0.len() as f64 / 4.0;
            // Remainders take a few interval operations for each slot, and series more with the order.
            Some(4.0 + 1.5 * *order as f64 + (vector + scalar) / task.tape.ops.len().max(1) as f64)
        })
    }

    /// The order for the next batch. [`Orders::cost`] must have given a cost.
    pub fn next(&mut self) -> Turn {
        self.batches += 1;
        let is_rivals_turn =
            self.batches > BATCHES_BEFORE_RIVALS && self.batches.is_multiple_of(self.period);
        if is_rivals_turn && self.cost_at(self.rival).is_none() {
            self.change_rival();
        }
        let is_rival = is_rivals_turn && self.cost_at(self.rival).is_some();
        Turn { order: self.levels[if is_rival { self.rival } else { self.level }].0, is_rival }
    }

    fn change_rival(&mut self) {
        let goes_down = self.rival > self.level && self.level > 1;
        self.compare_with(if goes_down { self.level - 1 } else { self.level + 1 });
    }

    fn compare_with(&mut self, rival: usize) {
        self.rival = rival;
        self.own_tally = Tally::default();
        self.rival_tally = Tally::default();
    }

    /// Notes that `gain` of a box was removed. `other_cost` is that of a box's other tests.
    pub fn record(&mut self, turn: Turn, gain: f64, other_cost: f64) {
        let tally = if turn.is_rival { &mut self.rival_tally } else { &mut self.own_tally };
        tally.boxes += 1.0;
        tally.left += 1.0 - gain;
        if self.rival_tally.boxes < SAMPLE * (self.period as f64 / FIRST_PERIOD as f64).sqrt() {
            return;
        }
        if self.price(self.rival, self.rival_tally, other_cost)
            < self.price(self.level, self.own_tally, other_cost)
        {
            let goes_up = self.rival > self.level || self.rival <= 1;
            self.level = self.rival;
            self.compare_with(if goes_up { self.level + 1 } else { self.level - 1 });
        } else {
            self.period = (self.period + 2).min(LONGEST_PERIOD);
            self.change_rival();
        }
    }

    /// What is left of a box is split again and again, so it weighs more than in proportion.
    fn price(&mut self, level: usize, tally: Tally, other_cost: f64) -> f64 {
        // Four imagined boxes, half of them left, keep a small sample from deciding too much.
        let left = (tally.left + 2.0) / (tally.boxes + 4.0);
        self.cost_at(level).map_or(f64::INFINITY, |cost| (cost + other_cost) * left.powi(3))
    }
}

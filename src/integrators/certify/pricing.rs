//! Prices for the power sums, and the split that they ask for, where the orders are too many to list.
//!
//! The best prices solve a linear program. Its dual spreads each slot's stage over a few values, with the power
//! sums right and the size least. A split takes a slot that is spread, and parts its values.

use crate::numeric::{Enclosure, Iv, Norm, Real, Rigorous};
use crate::proof::least_norm::Question;
use crate::proof::least_norm::examine::Examination;
use crate::proof::least_norm::separable::{POWERS, Prices, pieces};
use crate::search::linear::{Ending, Simplex};

/// Each side starts with this many values, evenly spaced.
const FIRST_VALUES: u32 = 9;
const MOST_ROUNDS: usize = 12;
/// A value is added if it lowers its slot's share of the bound by this much.
const LEAST_GAIN: f64 = 1e-4;
/// For powers that are scaled to at most 1.
const LARGEST_PRICE: f64 = 1e4;

/// Neighbouring outer slots with the same side, or the middle one.
struct Run {
    side: Iv,
    weight: f64,
}

#[derive(Default)]
pub struct Pricing {
    /// Its columns are the scaled prices, and then each run's least value.
    simplex: Simplex,
    /// The run and the value of each row.
    rows: Vec<(usize, f64)>,
}

impl Pricing {
    pub fn choose(&mut self, question: &Question, sides: &[Iv], step: &mut Examination) {
        let runs = runs(sides);
        let scale = sides.iter().map(|side| side.mag()).fold(f64::MIN_POSITIVE, f64::max);
        self.start(question, &runs, scale);
        for (place, Run { side, .. }) in runs.iter().enumerate() {
            let spaced = (0..FIRST_VALUES)
                .map(|k| side.lo() + side.width() * f64::from(k) / f64::from(FIRST_VALUES - 1));
            for value in spaced.chain(side.contains(0.0).then_some(0.0)) {
                self.add_value(question.norm, place, value, scale);
            }
        }
        self.simplex.prepare();
        for round in 1..=MOST_ROUNDS {
            if self.simplex.solve(f64::INFINITY) != Ending::Optimal {
                return;
            }
            let prices: Prices =
                std::array::from_fn(|j| self.simplex.values[j] / scale.powi(2 * j as i32 + 1));
            step.prices = Some(prices);
            let count = self.rows.len();
            for (place, run) in runs.iter().enumerate().filter(|_| round < MOST_ROUNDS) {
                let value = pieces(run.side, question.norm, &prices).1;
                let priced: f64 =
                    (0..POWERS).map(|j| prices[j] * value.powi(2 * j as i32 + 1)).sum();
                if size(question.norm, value) + priced
                    < self.simplex.values[POWERS + place] - LEAST_GAIN
                {
                    self.add_value(question.norm, place, value, scale);
                }
            }
            if self.rows.len() == count {
                break;
            }
        }
        if let Some((slot, point)) = self.most_spread(sides) {
            (step.split, step.point) = (Some(slot), Some(point));
        }
    }

    fn start(&mut self, question: &Question, runs: &[Run], scale: f64) {
        let price = |j: usize| {
            let largest = if j < question.power_sums() { LARGEST_PRICE } else { 0.0 };
            (if j == 0 { 0.5 / scale } else { 0.0 }, (-largest, largest))
        };
        let reach = 2.0 * POWERS as f64 * LARGEST_PRICE;
        self.simplex.start(
            (0..POWERS).map(price).chain(runs.iter().map(|run| (-run.weight, (-reach, reach)))),
        );
        self.rows.clear();
    }

    fn add_value(&mut self, norm: Norm, run: usize, value: f64, scale: f64) {
        let powers = (0..POWERS as u32).map(|j| (j, -(value / scale).powi(2 * j as i32 + 1)));
        let entries: Vec<(u32, f64)> = powers.chain([((POWERS + run) as u32, 1.0)]).collect();
        if self.simplex.add_row(&entries, (f64::NEG_INFINITY, size(norm, value))) {
            self.rows.push((run, value));
        }
    }

    /// The slot whose values are furthest from being one, and the point halfway between them. Their mean would do
    /// little against a tiny share of a large value.
    fn most_spread(&self, sides: &[Iv]) -> Option<(usize, f64)> {
        let mut shares: Vec<Vec<(f64, f64)>> = vec![Vec::new(); sides.len()];
        let mut outer = Vec::new();
        for (row, price) in self.simplex.multipliers() {
            match self.rows[row] {
                (0, value) => shares[0].push((value, -2.0 * price)),
                (_, value) => outer.push((value, -price)),
            }
        }
        // The outer slots are sorted, so they take the weight by increasing value.
        outer.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut passed = 1.0;
        for (value, weight) in outer {
            for (slot, shares) in shares.iter_mut().enumerate().skip(1) {
                let share = (passed + weight).min(slot as f64 + 1.0) - passed.max(slot as f64);
                shares.extend((share > 0.0).then_some((value, share)));
            }
            passed += weight;
        }
        let spread = |slot: usize| {
            let mean: f64 = shares[slot].iter().map(|(value, share)| value * share).sum();
            let values =
                shares[slot].iter().fold(Iv::empty(), |all, own| all.hull(Iv::point(own.0)));
            let variance: f64 =
                shares[slot].iter().map(|(value, share)| (value - mean).powi(2) * share).sum();
            // The high powers make a spread matter more, the larger its values.
            (variance * values.mag().powi(2), slot, values.mid())
        };
        let is_inside = |&(spread, slot, point): &(f64, usize, f64)| {
            spread > 1e-12 && sides[slot].lo() < point && point < sides[slot].hi()
        };
        let most =
            (0..sides.len()).map(spread).filter(is_inside).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((most.1, most.2))
    }
}

fn runs(sides: &[Iv]) -> Vec<Run> {
    let outer = sides[1..]
        .chunk_by(|a, b| a == b)
        .map(|run| Run { side: run[0], weight: run.len() as f64 });
    std::iter::once(Run { side: sides[0], weight: 0.5 }).chain(outer).collect()
}

fn size(norm: Norm, value: f64) -> f64 {
    if norm == Norm::One { value.abs() } else { value * value }
}

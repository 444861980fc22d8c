//! The Taylor models of a task's roots on one box, in the fast arithmetic.

use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Iv, Real};
use crate::problem::{Evaluator, Plans, Tape};
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::{Allowance, ROUNDOFF, SAFETY, Single, UNDERFLOW, frame};

/// When room is left for the reference arithmetic, a bound is weakened by this share of its model's size.
pub const MARGIN: f64 = 1e-9;
/// And each rounding is charged this many times.
const ROOMY_ROUNDINGS: f64 = 8.0;

/// A search uses at most this many orders. A forged certificate must not fill the memory with more.
const MOST_EVALUATORS: usize = 5;

/// Evaluates the models on up to a vector's width of boxes at once.
pub struct FastModels<'a> {
    tape: &'a Tape<Iv>,
    plans: &'a Plans,
    leaves_room: bool,
    /// One for each order that has been used, the latest first.
    evaluators: Vec<Evaluator>,
    /// The boxes on which the first evaluator has its models, end to end.
    evaluated: Vec<Iv>,
    /// The models of the box that is loaded, and their plan's order.
    roots: Vec<Single>,
    sum: Option<Single>,
}

impl<'a> FastModels<'a> {
    pub fn new(tape: &'a Tape<Iv>, plans: &'a Plans, leaves_room: bool) -> Self {
        Self {
            tape,
            plans,
            leaves_room,
            evaluators: Vec::new(),
            evaluated: Vec::new(),
            roots: Vec::new(),
            sum: None,
        }
    }

    /// Puts the evaluator of `order` first. `None` if that order is too large.
    fn select(&mut self, order: usize) -> Option<()> {
        let place = self.evaluators.iter().position(|evaluator| evaluator.plan.order == order);
        if place == Some(0) {
            return Some(());
        }
        let evaluator = match place {
            Some(place) => self.evaluators.remove(place),
            None => {
                let plan =
                    self.plans.get(self.tape, order, Allowance::FULL.until_deadline()).ok()?;
                let mut evaluator = Evaluator::new(plan, Width::widest());
                evaluator.work.roundoff =
                    ROUNDOFF * if self.leaves_room { ROOMY_ROUNDINGS } else { 1.0 };
                evaluator
            }
        };
        self.evaluators.insert(0, evaluator);
        self.evaluators.truncate(MOST_EVALUATORS);
        self.evaluated.clear();
        self.roots.clear();
        Some(())
    }

    /// The lane that has the models on `sides`, if one has.
    fn lane_of(&self, sides: &[Iv]) -> Option<usize> {
        self.evaluated.chunks(sides.len().max(1)).position(|evaluated| evaluated == sides)
    }

    /// The weighted sum of several roots, with one rounding for each change, as in the kernel for sums.
    fn add_up(&mut self, weights: &[(usize, f64)]) -> &Single {
        let (shape, places) = &self.evaluators[0].plan.joint;
        let sum = self.sum.get_or_insert_with(|| Single {
            shape: shape.clone(),
            coefficients: vec![0.0; shape.len()],
            remainder: Iv::zero(),
        });
        sum.coefficients.fill(0.0);
        let mut constant = Iv::zero();
        let mut changed = 0.0;
        for &(root, weight) in weights {
            let model = &self.roots[root];
            constant =
                constant + (Iv::point(model.coefficients[0]) + model.remainder).scale(weight);
            for (&c, &place) in model.coefficients.iter().zip(&places[root]).skip(1) {
                let entry = &mut sum.coefficients[place as usize];
                *entry = weight.mul_add(c, *entry);
                changed += entry.abs();
            }
        }
        let error = ROUNDOFF * changed * SAFETY + UNDERFLOW;
        if !error.is_finite() {
            sum.coefficients.fill(0.0);
        }
        sum.remainder = constant + Iv::symmetric(error);
        sum
    }
}

/// The Taylor models of a task's roots.
pub trait Models<E>: Send {
    /// Makes the models on the box over which `values` enclose the slots. `None` if the order is too
    /// large.
    fn load(&mut self, order: usize, values: &[E]) -> Option<()>;

    /// Writes the model of the sum of `weight * root`, from those that are loaded.
    fn combine(&mut self, weights: &[(usize, f64)], out: &mut Quadratic<E>);

    /// Says that these boxes, no more than the lanes of a vector, will be loaded next. It changes no
    /// result.
    fn prefetch(&mut self, _order: usize, _values: &[&[E]]) {}

    /// Makes the objective's model, which must be the only one, hold on a box inside the one that is
    /// loaded. False if it cannot. No certificate has this step.
    fn reexpand(&mut self, _from: &[E], _to: &[E]) -> bool {
        false
    }
}

impl Models<Iv> for FastModels<'_> {
    fn prefetch(&mut self, order: usize, values: &[&[Iv]]) {
        if self.select(order).is_some() {
            self.evaluators[0].evaluate(values.len(), |lane| values[lane]);
            self.evaluated.clear();
            self.evaluated.extend(values.iter().flat_map(|values| &values[..self.tape.variables]));
        }
    }

    fn load(&mut self, order: usize, values: &[Iv]) -> Option<()> {
        self.select(order)?;
        let lane = self.lane_of(&values[..self.tape.variables]).unwrap_or_else(|| {
            self.prefetch(order, &[values]);
            0
        });
        let evaluator = &self.evaluators[0];
        if self.roots.is_empty() {
            self.roots = (0..self.tape.roots.len())
                .map(|root| Single::of(evaluator.root(root), lane))
                .collect();
            self.sum = None;
        }
        for (root, model) in self.roots.iter_mut().enumerate() {
            model.load(evaluator.root(root), lane);
        }
        Some(())
    }

    fn combine(&mut self, weights: &[(usize, f64)], out: &mut Quadratic<Iv>) {
        let variables = self.tape.variables;
        match *weights {
            [(root, 1.0)] => out.load(&self.roots[root], variables),
            _ => out.load(self.add_up(weights), variables),
        }
        if self.leaves_room {
            let constant =
                |&(root, weight): &(usize, f64)| (weight * self.roots[root].coefficients[0]).abs();
            let rounding = ROOMY_ROUNDINGS * ROUNDOFF * weights.iter().map(constant).sum::<f64>();
            out.constant = out.constant + Iv::symmetric(MARGIN * out.size() + rounding);
        }
    }

    fn reexpand(&mut self, from: &[Iv], to: &[Iv]) -> bool {
        let plan = &self.evaluators[0].plan;
        for (variable, (&old, &new)) in from.iter().zip(to).enumerate() {
            let (old_centre, old_radius) = frame(old);
            let (centre, radius) = frame(new);
            if old != new && old_radius > 0.0 {
                let offset = (Iv::point(centre) - Iv::point(old_centre)) / Iv::point(old_radius);
                self.roots[0].substitute(
                    plan.chains(variable),
                    offset,
                    Iv::ratio(radius, old_radius),
                );
            }
        }
        true
    }
}

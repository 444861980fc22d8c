//! The Taylor models of a batch of boxes, and the choice of their order.

use crate::Result;
use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Iv, Real};
use crate::problem::{Evaluator, Plan, Tape};
use crate::proof::minimum::Models;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::{Allowance, ROUNDOFF, SAFETY, Single, UNDERFLOW, frame};
use std::sync::{Arc, OnceLock};

/// With a certificate, bounds are weakened by this share of a model's size, and rounding is charged
/// this many times over. The checker's own models differ by less, so it can repeat each step.
pub const MARGIN: f64 = 1e-9;
const CERTIFIED_ROUNDINGS: f64 = 8.0;
/// The orders that `auto` chooses from.
const ORDERS: [usize; 5] = [1, 2, 3, 4, 6];
/// Boxes on which two orders are compared before one is chosen.
const SAMPLE: f64 = 48.0;

/// Widens what is left of a box a little, since an ill-conditioned step magnifies the margin's cause.
pub fn leave_room(t: &mut [Iv]) {
    for side in t {
        *side = (*side + Iv::symmetric(1e-4 * side.width())).meet(Iv::symmetric(1.0));
    }
}

/// A part's plans, which the threads share. Each is made when it is first wanted.
pub struct Plans {
    orders: Vec<(usize, OnceLock<Option<Arc<Plan>>>)>,
}

impl Plans {
    /// No models at all.
    pub fn none() -> Self {
        Self { orders: Vec::new() }
    }

    pub fn adaptive() -> Self {
        Self { orders: ORDERS.into_iter().map(|order| (order, OnceLock::new())).collect() }
    }

    /// One order only. Fails if it is too large.
    pub fn fixed(tape: &Tape<Iv>, order: usize) -> Result<Self> {
        let plan = Arc::new(Plan::new(tape, order, Allowance::FULL.until_deadline())?);
        Ok(Self { orders: vec![(order, Some(plan).into())] })
    }

    fn get(&self, tape: &Tape<Iv>, level: usize) -> Option<&Arc<Plan>> {
        let (order, plan) = self.orders.get(level)?;
        plan.get_or_init(|| {
            Plan::new(tape, *order, Allowance::MODEST.until_deadline()).ok().map(Arc::new)
        })
        .as_ref()
    }
}

/// Boxes tried, and how much of them was left.
#[derive(Debug, Clone, Copy, Default)]
struct Trial {
    boxes: f64,
    left: f64,
}

/// One thread's evaluators. It keeps to one order, and now and then tries a neighbour on a batch.
pub struct Orders<'a> {
    plans: &'a Plans,
    tape: &'a Tape<Iv>,
    evaluators: Vec<Option<Evaluator>>,
    level: usize,
    rival: usize,
    /// The results of the order in use and of its rival.
    trials: [Trial; 2],
    batches: u64,
    /// One batch in this many goes to the rival.
    period: u64,
    certified: bool,
}

impl<'a> Orders<'a> {
    pub fn new(plans: &'a Plans, tape: &'a Tape<Iv>, certified: bool) -> Self {
        let level = usize::from(plans.get(tape, 1).is_some());
        let (evaluators, trials) =
            (plans.orders.iter().map(|_| None).collect(), Default::default());
        Self {
            plans,
            tape,
            evaluators,
            level,
            rival: level + 1,
            trials,
            batches: 0,
            period: 3,
            certified,
        }
    }

    /// What models cost for one box, in passes of intervals over the tape. `None` if there are none.
    pub fn cost(&self) -> Option<f64> {
        self.cost_at(self.level)
    }

    fn cost_at(&self, level: usize) -> Option<f64> {
        let plan = self.plans.get(self.tape, level)?;
        let vector = plan.size as f64 / (12.0 * Width::widest().lanes as f64);
        let scalar = plan.joint.0.len() as f64 / 4.0;
        Some(4.0 + 1.5 * plan.order as f64 + (vector + scalar) / self.tape.ops.len().max(1) as f64)
    }

    /// The evaluator for the next batch, and whether it is the rival's.
    pub fn next(&mut self) -> Option<(&mut Evaluator, bool)> {
        self.batches += 1;
        let turn = self.batches > 12 && self.batches.is_multiple_of(self.period);
        if turn && self.plans.get(self.tape, self.rival).is_none() {
            self.change_rival();
        }
        let is_rival = turn && self.plans.get(self.tape, self.rival).is_some();
        let level = if is_rival { self.rival } else { self.level };
        let plan = self.plans.get(self.tape, level)?;
        let evaluator = self.evaluators[level]
            .get_or_insert_with(|| Evaluator::new(plan.clone(), Width::widest()));
        evaluator.work.roundoff = ROUNDOFF * if self.certified { CERTIFIED_ROUNDINGS } else { 1.0 };
        Some((evaluator, is_rival))
    }

    /// Order 1 has no quadratic part, and is only for problems too large for order 2.
    fn change_rival(&mut self) {
        self.rival =
            if self.rival > self.level && self.level > 1 { self.level - 1 } else { self.level + 1 };
        self.trials = Default::default();
    }

    /// Notes that `gain` of a box was removed. `other_cost` is that of a box's other tests.
    pub fn record(&mut self, is_rival: bool, gain: f64, other_cost: f64) {
        let trial = &mut self.trials[usize::from(is_rival)];
        (trial.boxes, trial.left) = (trial.boxes + 1.0, trial.left + (1.0 - gain));
        if self.trials[1].boxes < SAMPLE * (self.period as f64 / 3.0).sqrt() {
            return;
        }
        // What is left of a box is split again and again, so it weighs more than in proportion.
        let price = |level: usize, trial: Trial| {
            let left = (trial.left + 2.0) / (trial.boxes + 4.0);
            self.cost_at(level).map_or(f64::INFINITY, |cost| (cost + other_cost) * left.powi(3))
        };
        if price(self.rival, self.trials[1]) < price(self.level, self.trials[0]) {
            let onward = if self.rival > self.level || self.rival <= 1 {
                self.rival + 1
            } else {
                self.rival - 1
            };
            (self.level, self.rival, self.trials) = (self.rival, onward, Default::default());
        } else {
            self.period = (self.period + 2).min(24);
            self.change_rival();
        }
    }
}

/// The models of the roots on one box.
#[derive(Default)]
pub struct TunedModels {
    roots: Vec<Single>,
    sum: Option<Single>,
    plan: Option<Arc<Plan>>,
    variables: usize,
    certified: bool,
}

impl TunedModels {
    pub fn load(&mut self, evaluator: &Evaluator, lane: usize, tape: &Tape<Iv>, certified: bool) {
        if !self.plan.as_ref().is_some_and(|plan| Arc::ptr_eq(plan, &evaluator.plan)) {
            self.roots =
                (0..tape.roots.len()).map(|root| Single::of(evaluator.root(root), lane)).collect();
            let shape = evaluator.plan.joint.0.clone();
            self.sum =
                Some(Single { coefficients: vec![0.0; shape.len()], shape, remainder: Iv::zero() });
            self.plan = Some(evaluator.plan.clone());
        }
        self.roots
            .iter_mut()
            .enumerate()
            .for_each(|(root, model)| model.load(evaluator.root(root), lane));
        (self.variables, self.certified) = (tape.variables, certified);
    }

    pub fn order(&self) -> usize {
        self.plan.as_ref().map_or(0, |plan| plan.order)
    }

    /// Re-expands the objective, which must be the only root, from one box to one inside it.
    pub fn reexpand(&mut self, from: &[Iv], to: &[Iv]) {
        let Some(plan) = &self.plan else { return };
        for (variable, (&old, &new)) in
            from.iter().zip(to).enumerate().filter(|(_, (old, new))| old != new)
        {
            let ((old_centre, old_radius), (centre, radius)) = (frame(old), frame(new));
            if old_radius > 0.0 {
                let offset = (Iv::point(centre) - Iv::point(old_centre)) / Iv::point(old_radius);
                self.roots[0].substitute(
                    plan.chains(variable),
                    offset,
                    Iv::ratio(radius, old_radius),
                );
            }
        }
    }
}

impl Models<Iv> for TunedModels {
    fn combine(&mut self, weights: &[(usize, f64)], out: &mut Quadratic<Iv>) {
        match (weights, &mut self.sum, &self.plan) {
            (&[(root, 1.0)], ..) => out.load(&self.roots[root], self.variables),
            (_, Some(sum), Some(plan)) => {
                sum.coefficients.fill(0.0);
                let (mut constant, mut changed) = (Iv::zero(), 0.0);
                for &(root, weight) in weights {
                    let model = &self.roots[root];
                    constant = constant
                        + (Iv::point(model.coefficients[0]) + model.remainder).scale(weight);
                    for (&c, &place) in model.coefficients.iter().zip(&plan.joint.1[root]).skip(1) {
                        let entry = &mut sum.coefficients[place as usize];
                        *entry = weight.mul_add(c, *entry);
                        changed += entry.abs();
                    }
                }
                // One rounding for each change, as in the kernel for sums.
                let error = ROUNDOFF * changed * SAFETY + UNDERFLOW;
                if !error.is_finite() {
                    sum.coefficients.fill(0.0);
                }
                sum.remainder = constant + Iv::symmetric(error);
                out.load(sum, self.variables);
            }
            _ => unreachable!("models are loaded before they are combined"),
        }
        if self.certified {
            let noise =
                |&(root, weight): &(usize, f64)| (weight * self.roots[root].coefficients[0]).abs();
            let rounding = CERTIFIED_ROUNDINGS * ROUNDOFF * weights.iter().map(noise).sum::<f64>();
            out.constant = out.constant + Iv::symmetric(MARGIN * out.size() + rounding);
        }
    }
}

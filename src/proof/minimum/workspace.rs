//! One thread's storage for applying rules to the boxes of one part.

use super::case::{Case, Outcome, possible};
use super::expansion::Expansion;
use super::lifted::{Inequality, Ranges};
use super::models::Models;
use super::relaxation::Relaxation;
use super::task::Task;
use crate::numeric::Enclosure;
use crate::problem::Derivatives;
use crate::problem::centered::Centered;
use crate::taylor::ReferenceModel;
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::{Quadratic, narrow_to};

/// What the results of the rules are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A search that writes no certificate.
    Plain,
    /// A certificate, as it is written or checked. Results are weakened a little, so that the
    /// reference arithmetic can prove them too.
    Certificate,
    /// The same, and each rule keeps the choices that it makes, for the reference arithmetic.
    Guide,
    /// The reference arithmetic, which narrows as far as it can.
    Reference,
}

impl Purpose {
    pub fn leaves_room(self) -> bool {
        matches!(self, Self::Certificate | Self::Guide)
    }
}

/// When room is left, what is left of a side is widened by this share, as an ill-conditioned step magnifies the
/// difference between two arithmetics.
const SIDE_MARGIN: f64 = 1e-4;

pub struct Workspace<'a, E> {
    pub task: &'a Task<E>,
    pub purpose: Purpose,
    pub models: Box<dyn Models<E> + 'a>,
    /// The models that were made last, if they were made in multi-precision.
    pub precise: Option<Vec<ReferenceModel>>,
    pub expansion: Expansion<E>,
    pub ranges: Ranges<E>,
    pub centered: Centered<E>,
    pub qfb: Qfb<E>,
    /// The work that the algebra has done, by which a search keeps it in proportion.
    pub effort: usize,
    /// The rest is scratch, which no rule leaves for another.
    pub derivatives: Derivatives<E>,
    pub rows: Relaxation<E>,
    pub inequality: Inequality<E>,
    pub slots: Vec<E>,
    pub scratch: Vec<E>,
    pub centres: Vec<f64>,
    pub free: Vec<bool>,
}

impl<'a, E: Enclosure> Workspace<'a, E> {
    pub fn new(task: &'a Task<E>, purpose: Purpose, models: impl Models<E> + 'a) -> Self {
        Self {
            task,
            purpose,
            models: Box::new(models),
            precise: None,
            effort: 0,
            expansion: Expansion::default(),
            centered: Centered::default(),
            qfb: Qfb::default(),
            derivatives: Derivatives::default(),
            rows: Relaxation::default(),
            ranges: Ranges::default(),
            inequality: Inequality::default(),
            slots: Vec::new(),
            scratch: Vec::new(),
            centres: Vec::new(),
            free: Vec::new(),
        }
    }

    /// The model of the sum of `weight * root`, written over the storage of `form`.
    pub fn combined(&mut self, weights: &[(usize, f64)], mut form: Quadratic<E>) -> Quadratic<E> {
        match &self.precise {
            Some(models) => {
                form.load_reference(models, weights, self.task.bounds.len());
                if self.purpose.leaves_room() {
                    form.constant =
                        form.constant + E::symmetric(super::models::MARGIN * form.size());
                }
            }
            None => self.models.combine(weights, &mut form),
        }
        form
    }

    /// Ends a move. What the models have left of the box becomes its sides.
    pub fn finish(&mut self, case: &mut Case<E>) -> Outcome {
        if std::mem::take(&mut case.is_expanded) {
            self.scratch.clone_from(&self.expansion.model_box);
            narrow_scaled(case, &mut self.scratch, &mut self.expansion.t, self.purpose)?;
        }
        possible(
            !case.sides.iter().any(|side| side.is_empty())
                && self.task.round_integers(&mut case.sides),
        )
    }
}

/// Narrows the case to the points of the box `frame` whose scaled coordinates are in `t`.
pub fn narrow_scaled<E: Enclosure>(
    case: &mut Case<E>,
    frame: &mut [E],
    t: &mut [E],
    purpose: Purpose,
) -> Outcome {
    if purpose.leaves_room() {
        for side in t.iter_mut() {
            *side = (*side + E::symmetric(SIDE_MARGIN * side.width())).meet(E::symmetric(1.0));
        }
    }
    possible(narrow_to(frame, t))?;
    meet_all(&mut case.sides, frame)
}

/// Narrows each of `sides` to its own of `allowed`.
pub fn meet_all<E: Enclosure>(sides: &mut [E], allowed: &[E]) -> Outcome {
    for (side, &allowed) in sides.iter_mut().zip(allowed) {
        *side = side.meet(allowed);
        possible(!side.is_empty())?;
    }
    Ok(())
}

//! Where to split a box. Every bounder has the same rule, so that comparisons are fair.

use super::lane::Lane;
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::centered::Centered;
use crate::proof::minimum::{Limit, Split, Task};
use crate::search::driver::Round;
use crate::search::subject::Subject;

/// The weight of a side's mere width, which keeps any variable from being passed over for ever.
const FAIRNESS: f64 = 0.05;
/// Under constraints, the weight of a variable in which everything is linear. The relaxation is exact
/// in it, and one that only names the objective would take the objective's whole share each time.
const LINEAR_WEIGHT: f64 = 0.1;
/// However far below the cutoff the objective is, it counts this much, since it must be split in the end.
const LEAST_OBJECTIVE_WEIGHT: f64 = 0.3;
/// Under constraints, the weight of a slope's size beside its width. The relaxation follows the size.
const CONSTRAINED_SIZE_WEIGHT: f64 = 0.3;
/// A constraint counts less once its variables are this many times thinner than the objective's.
/// Otherwise the search would follow its boundary with ever thinner boxes, and split nothing else.
const THIN_RATIO: f64 = 16.0;
/// With no objective, this share of the widest side takes its place. Only an equation that is all but
/// solved is so thin.
const SYSTEM_EXTENT: f64 = 1e-7;
/// It never counts less than this, or a thin constraint would never be settled.
const LEAST_THIN_WEIGHT: f64 = 0.05;
/// A side of this relative width is as good as a point.
const ROUNDING_WIDTH: f64 = 16.0 * f64::EPSILON;

/// The weight of an equality that is as near as its slack allows.
const SETTLED_WEIGHT: f64 = 0.01;
/// The weight of an inequality that holds at the centre, and so can never reject the whole box.
const HOLDING_WEIGHT: f64 = 0.1;
/// A constraint counts in full once this share of its range is outside its limits.
const FULLY_BROKEN: f64 = 0.01;
/// Constraints are passed over if their gradients would take this many operations for each box.
const MOST_GRADIENT_WORK: usize = 10_000_000;
/// A slope that varies by less than this share is constant but for rounding.
const CONSTANT_SLOPE: f64 = 1e-9;
/// Beside a variable whose slope has overflowed, the weight of one whose slope has not.
const FINITE_SLOPE_WEIGHT: f64 = 0.25;

/// A side's width over the typical one. It is finite, so that such widths can be added.
fn relative_width(side: Iv, unit: f64) -> f64 {
    (side.width() / unit).min(1e100)
}

/// The weight of a constraint that has this range on a box, and this value at its centre. Shares are
/// relative, so one that is all but settled, as by propagation on its only variable, would otherwise
/// take every split.
fn urgency(range: Iv, at_centre: Option<&Iv>, limit: &Limit<Iv>) -> f64 {
    let broken = (range.hi() - limit.outer.hi()).max(limit.outer.lo() - range.lo()).max(0.0);
    let is_equality = limit.inner.is_bounded();
    let most = if is_equality && range.width() < 4.0 * limit.inner.width() {
        SETTLED_WEIGHT
    } else if !is_equality && at_centre.is_some_and(|value| value.within(limit.outer)) {
        HOLDING_WEIGHT
    } else {
        1.0
    };
    most * (broken / range.width() / FULLY_BROKEN).min(1.0)
}

pub struct Splitter {
    /// The typical width of each variable.
    units: Vec<f64>,
    size_weight: f64,
    shares: Vec<f64>,
    /// Whether a variable is whole, or some function that counts is not linear in it.
    is_bent: Vec<bool>,
}

impl Splitter {
    pub fn new(subject: &Subject<'_>) -> Self {
        let size_weight =
            if subject.task.limits.is_empty() { 1.0 } else { CONSTRAINED_SIZE_WEIGHT };
        Self { units: subject.units.clone(), size_weight, shares: Vec::new(), is_bent: Vec::new() }
    }

    /// Scores each variable by its share of the change of the objective, and of each constraint
    /// that may be active. A slope's width counts beside its size, since that is what splitting cures.
    /// `centered` must have the box, and under constraints the values at its centre.
    pub fn score(
        &mut self,
        task: &Task<Iv>,
        lane: &mut Lane,
        centered: &mut Centered<Iv>,
        cutoff: f64,
    ) {
        let (sides, scores) = (&lane.cell.sides, &mut lane.scores);
        scores.resize(sides.len(), 0.0);
        self.is_bent.clone_from(&task.integer);
        let mut objective_extent = self.share(&centered.slopes, sides, 0..sides.len());
        if objective_extent == 0.0 {
            let widths =
                sides.iter().zip(&self.units).map(|(&side, &unit)| relative_width(side, unit));
            objective_extent = SYSTEM_EXTENT * widths.fold(0.0, f64::max);
        }
        scores.iter_mut().zip(&self.shares).for_each(|(score, share)| *score += share);
        let is_active =
            |(slot, limit): (usize, &Limit<Iv>)| !lane.case.values[slot].within(limit.inner);
        if !task.constraints().any(is_active)
            || task.limits.len() * task.tape.ops.len() >= MOST_GRADIENT_WORK
        {
            return;
        }
        // Where the objective varies little and stays far below the cutoff, only the constraints
        // can reject the box.
        let range = task.objective(&lane.case.values);
        let reach = (range.width() / (cutoff - range.lo())).min(1.0);
        scores.iter_mut().for_each(|score| *score *= reach.max(LEAST_OBJECTIVE_WEIGHT));
        for (index, (slot, limit)) in
            task.constraints().enumerate().filter(|&(_, each)| is_active(each))
        {
            let weight = urgency(lane.case.values[slot], centered.at_centre.get(slot), limit);
            let slopes = centered.gradient_of(&task.tape, index + 1);
            let extent = self.share(slopes, sides, task.involved[index].iter().copied());
            let thinness = (THIN_RATIO * extent / objective_extent).min(1.0);
            let weight = weight * thinness.max(LEAST_THIN_WEIGHT);
            for (&i, share) in task.involved[index].iter().zip(&self.shares) {
                scores[i] += weight * share;
            }
        }
        for (score, _) in scores.iter_mut().zip(&self.is_bent).filter(|(_, is_bent)| !**is_bent) {
            *score *= LINEAR_WEIGHT;
        }
    }

    /// Leaves in `shares` each variable's share of the change of a function with these slopes.
    /// Returns the mean of their relative widths, weighted by those shares.
    fn share(
        &mut self,
        slopes: &[Iv],
        sides: &[Iv],
        variables: impl Iterator<Item = usize> + Clone,
    ) -> f64 {
        let size_weight = self.size_weight;
        let smear = |i: usize| {
            if sides[i].width() > ROUNDING_WIDTH * sides[i].mig() && slopes[i].mag() != 0.0 {
                (slopes[i].width() + size_weight * slopes[i].mag()) * sides[i].width()
            } else {
                0.0
            }
        };
        for i in variables.clone().filter(|&i| slopes[i].mag() > 0.0) {
            self.is_bent[i] |= slopes[i].width() >= CONSTANT_SLOPE * slopes[i].mag();
        }
        self.shares.clear();
        self.shares.extend(variables.clone().map(smear));
        if !self.shares.iter().sum::<f64>().is_finite() {
            // Slopes say nothing here. Split the variables that they say nothing of, by width.
            for (smear, i) in self.shares.iter_mut().zip(variables.clone()) {
                let weight = if *smear < 1e300 { FINITE_SLOPE_WEIGHT } else { 1.0 };
                *smear = weight * relative_width(sides[i], self.units[i]);
            }
        }
        let total: f64 = self.shares.iter().sum();
        self.shares.iter_mut().filter(|_| total > 0.0).for_each(|smear| *smear /= total);
        let relative = variables.map(|i| relative_width(sides[i], self.units[i]));
        relative.zip(&self.shares).map(|(relative, share)| relative * share).sum()
    }

    /// The split and its two halves, or `None` if no side can be split.
    pub fn choose(
        &self,
        task: &Task<Iv>,
        lane: &Lane,
        round: &Round<'_>,
    ) -> Option<(Split, [Iv; 2])> {
        let cell = &lane.cell;
        let chosen = lane.split.filter(|_| round.refinement().is_none());
        if let Some(chosen) =
            chosen.and_then(|split| Some((split, split.halves(task, &cell.sides)?)))
        {
            return Some(chosen);
        }
        let relative = |i: usize| relative_width(cell.sides[i], self.units[i]);
        let widest = (0..cell.sides.len()).map(relative).fold(0.0, f64::max);
        let merit = |i: usize| match (round.refinement(), lane.scores.get(i)) {
            (Some(refinement), _) => refinement.excess(cell.part as usize, i, cell.sides[i]),
            (_, None) => cell.sides[i].width(),
            (_, Some(score)) => {
                let kept = (cell.sides[i].width() / lane.case.values[i].width()).min(1.0);
                score * kept + FAIRNESS * relative(i) / widest
            }
        };
        let mut best = f64::NEG_INFINITY;
        let mut choice = None;
        for variable in 0..cell.sides.len() {
            let merit = merit(variable).max(0.0);
            let split = Split { variable, at: None };
            if merit > best
                && let Some(halves) = split.halves(task, &cell.sides)
            {
                best = merit;
                choice = Some((split, halves));
            }
        }
        choice
    }
}

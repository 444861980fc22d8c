//! The tactic for boxes that reach a pole, infinity or an overflow. It chooses where to expand.

use super::intervals::refresh;
use super::lane::{Lane, Take};
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv, Regularity, Rigorous};
use crate::problem::{Aim, Op, Slot, Tape};
use crate::proof::algebra::Spot;
use crate::proof::format::Short;
use crate::proof::minimum::Task;
use crate::proof::minimum::rules::{Axis, Coercive, Guard, Limits, MOST_AXES, Rule, VAST};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;

/// The algebra costs about a hundred passes of intervals, and gives up on much larger tapes anyway.
const MOST_OPERATIONS: usize = 2000;
/// Series keep the first number of terms, and the second on boxes that are this deep and still open.
const ORDERS: [u8; 2] = [4, 10];
const DEEP: u32 = 10;
/// Splits of sectors for each axis but the first.
const SPLITS_PER_AXIS: usize = 40;
/// How many ways of solving the constraints for variables are tried.
const MOST_SOLVINGS: usize = 3;
/// A box with a finite bound may do without the algebra, so the first splits are tried first.
const DEPTH_WITH_A_BOUND: u32 = 4;

/// Beyond this size, or its reciprocal, the powers in a model overflow.
const EXTREME: f64 = 1e75;

/// A unit of the algebra's work takes about a microsecond. Tries that fail get this many at first,
const FIRST_CREDIT: f64 = 20_000.0;
/// and this many more for each box: the first number if the box has a bound, and the second if the proof
/// cannot end without one.
const CREDIT_PER_BOX: [f64; 2] = [2.0, 200.0];
/// A try is not in vain if it leaves less than this share of the gap to the cutoff.
const WORTHWHILE: f64 = 0.75;
/// Where intervals are finite they will do in the end, so work there is charged this many times.
const FINITE_SURCHARGE: f64 = 10.0;

pub struct LimitTests {
    convexity: Backoff,
    /// The algebra's work that may still go to tries that fail.
    credit: f64,
    /// The place among the charts of the one that worked last.
    favourite: usize,
}

/// The choices of [`Limits`] that depend on the problem's shape.
#[derive(Default, PartialEq)]
struct Chart {
    axes: Vec<Axis>,
    is_far: bool,
    solved: Vec<(usize, usize)>,
}

impl LimitTests {
    pub fn new() -> Self {
        Self { convexity: Backoff::new(1.5, 500.0), credit: FIRST_CREDIT, favourite: 0 }
    }

    /// `price` is the credit that a unit of work costs, if it is in vain.
    fn expand(
        &mut self,
        price: f64,
        lane: &mut Lane,
        tools: &mut Tools<'_>,
        round: &mut Round<'_>,
    ) {
        tools.work.effort = 0;
        let charts = charts(&tools.subject.task, &lane.case.values);
        let gap = round.cutoff().min(f64::MAX) - lane.cell.lower;
        for turn in 0..charts.len() {
            let place = (self.favourite + turn) % charts.len();
            let Chart { axes, is_far, solved } = &charts[place];
            let goal =
                if round.refinement().is_some() { round.cutoff() } else { round.threshold() };
            let rule = Limits {
                axes: axes.clone(),
                is_far: *is_far,
                solved: solved.clone(),
                order: ORDERS[usize::from(lane.cell.depth >= DEEP)],
                splits: (SPLITS_PER_AXIS * axes.len().saturating_sub(1)).min(u8::MAX.into()) as u8,
                goal: Short::new(goal.min(f64::MAX)),
            };
            play_alone(rule, lane, tools, round);
            if !lane.is_open(round) {
                self.favourite = place;
                return;
            }
            if price * tools.work.effort as f64 > self.credit.max(0.0) + FIRST_CREDIT {
                self.favourite = place + 1;
                break;
            }
        }
        let has_gained = round.cutoff().min(f64::MAX) - lane.cell.lower < WORTHWHILE * gap;
        if !has_gained {
            self.credit -= price * tools.work.effort as f64;
        }
    }
}

fn play_alone(
    rule: impl Into<Rule>,
    lane: &mut Lane,
    tools: &mut Tools<'_>,
    round: &mut Round<'_>,
) {
    lane.make_move(&mut tools.work, round, |play, _| play.apply(rule).map(|()| Take::All));
}

impl Tactic for LimitTests {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let task = &tools.subject.task;
        let is_vast = |lane: &Lane| lane.cell.sides.iter().any(|side| side.mag() > VAST);
        let is_singular = lane.case.known() == Regularity::Unknown;
        if !lane.is_open(round) {
            return;
        }
        if is_singular && tools.subject.is_constrained() && !task.guards().is_empty() {
            play_alone(Guard, lane, tools, round);
        } else if is_vast(lane)
            && lane.case.known() == Regularity::Smooth
            && round.cutoff().is_finite()
            && self.convexity.is_due()
        {
            play_alone(Coercive, lane, tools, round);
            self.convexity.record(lane.is_rejected() || !is_vast(lane));
            if !lane.is_rejected() {
                refresh(lane, tools, round);
            }
        }
        let is_endless = is_singular || !lane.case.values.iter().all(|value| value.is_bounded());
        let has_no_bound = lane.cell.lower == f64::NEG_INFINITY;
        self.credit += CREDIT_PER_BOX[usize::from(has_no_bound)];
        let values = &lane.case.values;
        let is_out_of_range = |value: &Iv| {
            value.mag() > EXTREME || (value.mig() > 0.0 && value.mag() < 1.0 / EXTREME)
        };
        let is_extreme = || is_vast(lane) || values.iter().any(is_out_of_range);
        let is_hard = is_endless || (tools.subject.aim != Aim::Solve && is_extreme());
        if task.objective(values).lo() == f64::NEG_INFINITY {
            // Among boxes that only inherit a bound, going deep soon shows whether it will ever rise.
            lane.cell.tie_break = f64::MIN / 2.0 * (1.0 - 1.0 / f64::from(lane.cell.depth.max(1)));
        }
        if !is_hard || !lane.is_open(round) || task.tape.ops.len() > MOST_OPERATIONS {
            return;
        }
        // A box that cannot be split gets no second chance.
        let is_last_chance = lane.cell.sides.iter().all(|side| side.hi() <= side.lo().next_up());
        let is_time = has_no_bound || lane.cell.depth >= DEPTH_WITH_A_BOUND;
        if (is_time && self.credit > 0.0) || (is_last_chance && self.credit > -FIRST_CREDIT) {
            self.expand(if is_endless { 1.0 } else { FINITE_SURCHARGE }, lane, tools, round);
        }
    }
}

/// The charts that may suit a box on which the slots have `values`.
fn charts(task: &Task<Iv>, values: &[Iv]) -> Vec<Chart> {
    let tape = &task.tape;
    let near = |axes| Chart { axes, ..Chart::default() };
    let far = |variables: &[usize], weight: &dyn Fn(usize) -> u8| {
        let axis =
            |&i: &usize| Axis { slot: i as Slot, anchor: Spot::default(), weight: weight(i) };
        Chart { axes: variables.iter().map(axis).collect(), is_far: true, solved: Vec::new() }
    };
    let vast: Vec<usize> = (0..tape.variables).filter(|&i| values[i].mag() > VAST).collect();
    let is_singular = |&slot: &usize| {
        tape.ops[slot].regularity(values, tape.ops[slot].value(values)) == Regularity::Unknown
    };
    let singular = (tape.variables..tape.ops.len()).filter(is_singular).take(4 * MOST_AXES);
    let arguments: Vec<Slot> =
        singular.filter_map(|slot| singular_argument(&tape.ops[slot])).collect();

    let mut all = vec![far(&vast, &|_| 1), far(&vast, &|i| balancing_weight(tape, &vast, i))];
    all.push(near(distinct(
        tape,
        arguments.iter().filter_map(|&argument| source(tape, values, argument)),
    )));
    let variables =
        arguments.iter().flat_map(|&argument| vanishing_coordinates(tape, values, argument));
    all.push(near(distinct(tape, variables)));
    all.retain(|chart| (1..=MOST_AXES).contains(&chart.axes.len()));
    all.push(Chart::default());
    for turn in 0..MOST_SOLVINGS {
        let solved = solving(task, values, turn);
        let rest: Vec<usize> = vast
            .iter()
            .copied()
            .filter(|&i| solved.iter().all(|pair| pair.1 != i))
            .take(MOST_AXES)
            .collect();
        if !solved.is_empty() {
            all.push(Chart { solved: solved.clone(), ..Chart::default() });
            all.extend((!rest.is_empty()).then(|| Chart { solved, ..far(&rest, &|_| 1) }));
        }
    }
    let mut charts = Vec::new();
    for chart in all {
        if !charts.contains(&chart) {
            charts.push(chart);
        }
    }
    charts
}

/// The operand at which an operation can be undefined.
fn singular_argument(op: &Op<Iv>) -> Option<Slot> {
    if let Op::Div(_, divisor) = *op { Some(divisor) } else { op.operands().next() }
}

/// Whether a slot is a sum of variables and a constant that can be zero. Its zero is then known exactly.
fn is_vanishing_sum(tape: &Tape<Iv>, values: &[Iv], slot: Slot) -> bool {
    let op = &tape.ops[slot as usize];
    matches!(op, Op::Sum(..))
        && op.operands().all(|term| (term as usize) < tape.variables)
        && values[slot as usize].contains(0.0)
}

/// An axis at the simplest value that the slot can have.
fn axis_at(values: &[Iv], slot: Slot) -> Option<Axis> {
    let value = values[slot as usize];
    let anchor = if value.contains(0.0) { Spot::default() } else { Spot::simplest_in(value)? };
    Some(Axis { slot, anchor, weight: 1 })
}

/// The lowest slot through which alone the argument varies.
fn source(tape: &Tape<Iv>, values: &[Iv], argument: Slot) -> Option<Axis> {
    let mut slot = argument;
    while !is_vanishing_sum(tape, values, slot) {
        let varying: Vec<Slot> = tape.ops[slot as usize]
            .operands()
            .filter(|&operand| !tape.is_constant(operand))
            .collect();
        slot = match (&varying[..], &tape.variables_of(slot)[..]) {
            (&[operand], _) => operand,
            (&[_, _, ..], &[variable]) => variable as Slot,
            _ => break,
        };
    }
    axis_at(values, slot)
}

/// The variables below an argument that can be zero, or their shifts that can.
fn vanishing_coordinates(tape: &Tape<Iv>, values: &[Iv], argument: Slot) -> Vec<Axis> {
    let is_coordinate = |&slot: &Slot| match tape.ops[slot as usize] {
        Op::Variable => values[slot as usize].contains(0.0),
        ref op => op.operands().count() == 1 && is_vanishing_sum(tape, values, slot),
    };
    tape.below(argument, None)
        .into_iter()
        .rev()
        .filter(is_coordinate)
        .filter_map(|slot| axis_at(values, slot))
        .collect()
}

/// The first axis for each set of variables.
fn distinct(tape: &Tape<Iv>, axes: impl Iterator<Item = Axis>) -> Vec<Axis> {
    let mut seen = rustc_hash::FxHashSet::default();
    axes.filter(|axis| seen.insert(tape.variables_of(axis.slot))).collect()
}

/// A weight with which the highest powers of the `vast` variables all grow alike.
fn balancing_weight(tape: &Tape<Iv>, vast: &[usize], variable: usize) -> u8 {
    /// Most small degrees divide it.
    const COMMON_DEGREE: i32 = 120;
    let degree = |i: usize| {
        let exponents = tape.ops.iter().filter_map(|op| match *op {
            Op::Power(base, exponent) if base as usize == i => Some(exponent),
            _ => None,
        });
        exponents.fold(1, i32::max)
    };
    let weight = |i: usize| rug::Integer::from((COMMON_DEGREE / degree(i)).max(1));
    let divisor = vast.iter().fold(rug::Integer::new(), |divisor, &i| divisor.gcd(&weight(i)));
    (weight(variable) / divisor).to_u8().unwrap_or(1)
}

/// A variable of its own for each constraint that may be active: at first its greatest.
fn solving(task: &Task<Iv>, values: &[Iv], turn: usize) -> Vec<(usize, usize)> {
    let mut solved: Vec<(usize, usize)> = Vec::new();
    for (j, (slot, limit)) in task.constraints().enumerate() {
        let is_left = |i: &usize| solved.iter().all(|pair| pair.1 != *i);
        let mut variables: Vec<usize> = task.involved[j].iter().copied().filter(is_left).collect();
        variables.sort_by(|&a, &b| values[b].mag().total_cmp(&values[a].mag()));
        if !variables.is_empty() && !values[slot].within(limit.inner) && solved.len() < MOST_AXES {
            solved.push((j, variables[turn % variables.len()]));
        }
    }
    solved
}

//! Which whole variable to split, among those at a fraction: Achterberg, Koch and Martin's reliability branching.

use super::gains::{Branch, Gains};
use super::program::Program;
use crate::numeric::{Enclosure, Iv};
use crate::proof::format::Short;
use crate::proof::minimum::Split;
use crate::search::linear::{Ending, Simplex};

/// A variable's children are tried out until this many of its splits are known.
const RELIABLE: f64 = 4.0;
/// Trials end once so many in a row have not beaten the best.
const LOOK_AHEAD: usize = 4;
const TRIAL_STEPS: usize = 30;
/// A gain counts as at least this share of the gap, so that a product still ranks those with one idle half.
const LEAST_GAIN: f64 = 1e-6;

pub fn is_fraction(x: f64) -> bool {
    (x - x.round()).abs() > 1e-6
}

/// The program is left as it was, with the help of `saved`.
pub fn choose(
    program: &mut Program<'_>,
    sides: &[Iv],
    goal: f64,
    gains: &mut Gains,
    saved: &mut Simplex,
) -> Option<Branch> {
    let value = program.value();
    let least = LEAST_GAIN * if goal < f64::MAX { goal - value } else { value.abs() }.max(1e-100);
    let mut candidates = Vec::new();
    for variable in (0..sides.len()).filter(|&i| program.task.integer[i]) {
        let x = program.point[variable];
        if is_fraction(x) && sides[variable].contains(x) {
            let at = Some(Short::new(x.floor())).filter(|_| sides[variable].width() > 1.0);
            let units = [x - x.floor(), x.ceil() - x];
            let branch = Branch {
                split: Split { variable, at },
                at: x.floor(),
                value,
                units,
                is_spatial: false,
            };
            let [down, up] = gains.expected(&branch, 1e-3);
            candidates.push(((down + units[0] * least) * (up + units[1] * least), branch));
        }
    }
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut best, mut failures, mut is_saved) = ((0.0, candidates.first()?.1), 0, false);
    for (mut score, branch) in candidates {
        if gains.count(branch.split.variable) < RELIABLE && failures < LOOK_AHEAD {
            if !std::mem::replace(&mut is_saved, true) {
                saved.copy_state(&program.simplex);
            }
            score = 1.0;
            for half in 0..2 {
                let gain = try_half(program, &branch, half, sides).min(goal) - value;
                program.simplex.copy_state(saved);
                gains.add(&branch, half, gain);
                score *= gain.clamp(0.0, 1e100) + least;
            }
            failures = if score > best.0 { 0 } else { failures + 1 };
        }
        if score > best.0 {
            best = (score, branch);
        }
    }
    Some(best.1)
}

/// The bound that a few steps reach.
fn try_half(program: &mut Program<'_>, branch: &Branch, half: usize, sides: &[Iv]) -> f64 {
    let variable = branch.split.variable;
    let side = [Iv::at_most(branch.at), Iv::at_least(branch.at + 1.0)][half].meet(sides[variable]);
    program.simplex.narrow(variable, program.frames[variable].scaled(side));
    match program.simplex.advance(f64::INFINITY, TRIAL_STEPS) {
        Ending::Infeasible => f64::INFINITY,
        _ => program.value(),
    }
}

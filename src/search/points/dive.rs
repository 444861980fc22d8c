//! A start for a descent, from propagation with a hopeful cutoff. This only chooses.
//!
//! Where many boxes share one lower bound, as in a sum of squares, the queue gives no hint of where
//! that bound is reached. Assuming that it nearly is lets propagation find the place.

use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::Case;
use crate::proof::minimum::rules::Propagate;
use crate::proof::split_point;
use crate::search::subject::Subject;

/// A box inside `sides` on which propagation cannot refute a value of at most `hope`, if a few
/// greedy splits find one.
pub fn dive(subject: &Subject<'_>, mut sides: Vec<Iv>, hope: f64, seed: u32) -> Option<Vec<Iv>> {
    let (task, units) = (&subject.task, &subject.units);
    let mut work = subject.workspace();
    let mut case = Case::default();
    case.cutoff = hope;
    let mut narrow = |sides: &mut Vec<Iv>| {
        case.sides.clone_from(sides);
        let outcome = (0..3).try_for_each(|_| Propagate.apply(&mut case, &mut work));
        sides.clone_from(&case.sides);
        outcome.is_ok()
    };
    if !narrow(&mut sides) {
        return None;
    }
    let n = sides.len();
    for step in 0..(2 * n).min(200) {
        crate::runtime::deadline::allow(6 * task.tape.ops.len())?;
        // In the order of the variables, which is how chains of terms are usually written.
        let i = step % n;
        if sides[i].width() < 1e-3 * units[i] {
            continue;
        }
        let mut halves = task.halves(i, sides[i], split_point(sides[i], 0.5));
        if seed.wrapping_mul(0x9E37_79B9).rotate_left(step as u32) & 1 == 1 {
            halves.reverse();
        }
        let narrowed = halves.into_iter().filter(|half| !half.is_empty()).find_map(|half| {
            let mut trial = sides.clone();
            trial[i] = half;
            narrow(&mut trial).then_some(trial)
        });
        match narrowed {
            Some(narrowed) => sides = narrowed,
            None => break,
        }
    }
    Some(sides)
}

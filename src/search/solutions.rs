//! From the boxes that the search of a system has left to its solutions, and to why some are open.

use super::clusters;
use super::diagnosis::{Cause, Diagnosis, place};
use crate::numeric::{Enclosure, Iv, Regularity, Rigorous};
use crate::proof::minimum::rules::widened;
use crate::proof::minimum::{Region, Task};
use crate::runtime::deadline;

/// A box is worth a proof of its own if no side is wider than this share of its size, or of 1.
const SMALL: f64 = 1e-5;
/// An open cluster that is wider than this share is taken for a curve. A root of multiplicity 6 blurs
/// about as far.
const WIDE: f64 = 1e-2;

fn is_narrower(sides: &[Iv], share: f64) -> bool {
    sides.iter().all(|side| side.width() <= share * side.mig().max(1.0))
}

pub fn is_small(sides: &[Iv]) -> bool {
    is_narrower(sides, SMALL)
}

/// The region of a cluster, with a box that holds its solution if it is proved to have exactly one.
pub fn region(task: &Task<Iv>, sides: Vec<Iv>) -> Region {
    let prove = |precision| {
        // The checker's arithmetic gets room, and the proof must reach as far as that room does.
        let stated = widened(&task.only_solution(&sides, precision)?);
        let all = clusters::hull(&[&sides, &stated]);
        let again = task.only_solution(&all, precision)?;
        let is_inside = again.iter().zip(&stated).all(|(inner, &outer)| inner.within(outer));
        is_inside.then_some(Region { sides: all, only: Some(stated) })
    };
    let is_wanted = is_small(&sides) && !deadline::has_passed();
    let proved = [None, Some(0)].into_iter().filter(|_| is_wanted).find_map(prove);
    proved.unwrap_or(Region { sides, only: None })
}

/// Why a cluster is not proved to hold exactly one solution.
pub fn diagnose(
    task: &Task<Iv>,
    names: &[&str],
    sides: &[Iv],
    has_interval_constant: bool,
) -> Diagnosis {
    let near = place(names.iter().copied().zip(sides.iter().copied()));
    let (unknowns, equations) = task.square_system();
    let known = task.tape.enclose(sides, &mut Vec::new()).unwrap_or(Regularity::Unknown);
    let runaway = sides.iter().position(|side| !side.is_bounded());
    let (cause, text) = if equations.len() < unknowns.len() {
        let (given, needed) = (equations.len(), unknowns.len());
        (
            Cause::Continuum,
            format!(
                "with {given} independent equations for {needed} unknowns, the solutions form a curve or a surface, if there are any: add equations, or fix variables"
            ),
        )
    } else if let Some(variable) = runaway {
        (
            Cause::UnboundedVariable,
            format!(
                "the variable `{}` is unbounded, and the boxes far out along it cannot be ruled out: give it bounds, however wide",
                names[variable]
            ),
        )
    } else if has_interval_constant {
        (
            Cause::IntervalConstant,
            format!(
                "an interval constant moves the solutions near {near} too far to isolate them: narrow it"
            ),
        )
    } else if known == Regularity::Unknown {
        return Diagnosis::pole(&near);
    } else if known == Regularity::Defined {
        (
            Cause::Jump,
            format!(
                "a function jumps near {near}, and rounding hides whether a solution is there: solve each side of the jump by itself"
            ),
        )
    } else if task.only_zero(&equations, &unknowns, &widened(sides), Some(0)).is_some() {
        (
            Cause::NoFeasiblePoint,
            format!(
                "the solution near {near} is within rounding of a bound, an inequality or an extra equation, and is not proved to meet it: widen that bound, or remove that equation"
            ),
        )
    } else if is_narrower(sides, WIDE) {
        (
            Cause::MultipleRoot,
            format!(
                "the Jacobian is singular or has a kink near {near}, as at a multiple root, so the box there may hold any number of solutions: solve for a zero of the derivative too"
            ),
        )
    } else {
        (
            Cause::Continuum,
            format!(
                "the solutions seem to form a curve or a surface around {near}: some equation follows from the others there"
            ),
        )
    };
    Diagnosis::new(cause, text)
}

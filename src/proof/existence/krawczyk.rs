//! Krawczyk's test for a zero of a system of equations.
//!
//! Let `c` be a point of the box `X`, `J` enclose the Jacobian on `X`, and `C` be any matrix. If
//! `K = c - C f(c) + (I - C J)(X - c)` lies in the interior of `X`, then `f` has exactly one zero in
//! `X`, and it lies in `K` (Krawczyk; Moore; Rump).

use crate::numeric::linear::Preconditioned;
use crate::numeric::{Matrix, Rigorous};
use crate::runtime::deadline;

const INFLATIONS: usize = 6;

/// Functions of the same variables. Each method gives finite enclosures over the box `x`, and gives
/// `None` unless it proves that the functions are smooth around the whole box.
pub trait System<T> {
    fn values(&mut self, x: &[T]) -> Option<Vec<T>>;
    /// The values and the Jacobian.
    fn linearize(&mut self, x: &[T]) -> Option<(Vec<T>, Matrix<T>)>;
}

/// A proved zero. Sides that are not unknowns are parameters: the claims hold for any value in them.
#[derive(Debug, Clone)]
pub struct Zero<T> {
    /// A box that holds exactly one zero, and passes [`holds_zero`] with room to spare.
    pub sides: Vec<T>,
    /// A smaller box that holds the same zero.
    pub tight: Vec<T>,
    pub unknowns: Vec<usize>,
}

/// Proves that for any values of the other sides, exactly one choice of the `unknowns` within their
/// sides makes every function zero. There must be as many unknowns as functions.
pub fn holds_zero<T: Rigorous>(
    system: &mut impl System<T>,
    sides: &[T],
    unknowns: &[usize],
) -> bool {
    let distinct = |(k, &i): (usize, &usize)| i < sides.len() && !unknowns[..k].contains(&i);
    unknowns.iter().enumerate().all(distinct)
        && image(system, sides, unknowns).is_some_and(|image| {
            image.iter().zip(unknowns).all(|(k, &i)| k.strictly_within(&sides[i]))
        })
}

/// Krawczyk's `K`, for the unknowns.
fn image<T: Rigorous>(
    system: &mut impl System<T>,
    sides: &[T],
    unknowns: &[usize],
) -> Option<Vec<T>> {
    if !sides.iter().all(T::is_bounded) {
        return None;
    }
    let jacobian = system.linearize(sides)?.1;
    if jacobian.rows != unknowns.len() {
        return None;
    }
    let jacobian = Preconditioned::new(&jacobian.with_columns(unknowns))?;
    let mut centre = sides.to_vec();
    unknowns.iter().for_each(|&i| centre[i] = T::exactly(&sides[i].mid()));
    let steps = jacobian.inverse.applied_to(&system.values(&centre)?);
    let offsets: Vec<T> = unknowns.iter().map(|&i| sides[i].clone() - centre[i].clone()).collect();
    let errors = jacobian.defect.times_vector(&offsets);
    let each = unknowns.iter().zip(steps).zip(errors);
    Some(each.map(|((&i, step), error)| centre[i].clone() + (error - step)).collect())
}

/// Looks for a zero near `start` with at most `steps` of Newton's method, and proves it. Only a
/// well-conditioned choice of the `movable` variables move; the others keep their sides.
pub fn enclose_zero<T: Rigorous>(
    system: &mut impl System<T>,
    start: &[T],
    movable: impl Fn(usize) -> bool,
    steps: usize,
) -> Option<Zero<T>> {
    let mut centre = start.to_vec();
    let (mut values, mut jacobian) = system.linearize(&centre)?;
    let unknowns = jacobian.mid().basis(movable)?;
    let mut radii = Vec::new();
    for left in (0..=steps).rev() {
        let inverse = jacobian.with_columns(&unknowns).mid().inverse()?;
        let mut settled = true;
        radii.clear();
        for (&i, step) in unknowns.iter().zip(inverse.applied_to(&values)) {
            let shift = T::exactly(&step.mid());
            let noise = (step - shift.clone()).mirrored() + centre[i].grain();
            radii.push(noise.scale(8.0));
            settled &= shift.strictly_within(&radii[radii.len() - 1]);
            centre[i] = T::exactly(&(T::exactly(&centre[i].mid()) - shift).mid());
        }
        if settled || left == 0 {
            break;
        }
        // With many digits, one step can take seconds.
        (!deadline::has_passed()).then_some(())?;
        (values, jacobian) = system.linearize(&centre)?;
    }
    let mut sides = centre.clone();
    for _ in 0..INFLATIONS {
        for (&i, radius) in unknowns.iter().zip(&radii) {
            sides[i] = centre[i].clone() + radius.clone();
        }
        let image = image(system, &sides, &unknowns)?;
        let mut fits = true;
        for ((&i, radius), k) in unknowns.iter().zip(&mut radii).zip(&image) {
            // Half the radius is room for another arithmetic to round differently.
            let reach = (k.clone() - centre[i].clone()).mirrored().scale(2.0);
            fits &= k.strictly_within(&sides[i]) && reach.strictly_within(radius);
            *radius = radius.clone().hull(reach.scale(2.0));
        }
        if fits {
            unknowns.iter().zip(image).for_each(|(&i, k)| centre[i] = k);
            return Some(Zero { sides, tight: centre, unknowns });
        }
    }
    None
}

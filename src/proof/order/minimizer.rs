//! The proof that a point is a strict local minimizer of the norm among the solutions.

use super::conditions::Layout;
use super::equations::{AnyPrecision, LeastSize};
use super::nearby::{NEWTON_STEPS, exactly};
use crate::Interval;
use crate::numeric::{Enclosure, Iv, Norm, Precise, Rigorous};
use crate::proof::existence::{
    Curved, System, at_most_one_minimizer, at_most_one_minimizer_centred, stationary_point,
};

/// The radii to try in doubles, and then in multiple precision.
const RADII: [f64; 12] =
    [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12];
const FINE_RADII: [f64; 4] = [1e-14, 1e-18, 1e-24, 1e-32];

#[derive(Debug, Clone)]
pub struct IsolatedMinimizer {
    /// Holds a strict local minimizer.
    pub point: Vec<Precise>,
    /// No other local minimizer is within this of it in every unknown, as a double or as the power
    /// of ten that it prints as.
    pub radius: f64,
}

/// Proves a minimizer next to `start`. Under the 1-norm, zeros of `start` are zeros of it too.
pub fn prove(
    equations: &mut impl AnyPrecision,
    norm: Norm,
    layout: Layout,
    start: &[f64],
    bits: u32,
) -> Option<IsolatedMinimizer> {
    let is_kink = |i: &usize| norm == Norm::One && start[*i] == 0.0;
    let kinks: Vec<usize> = (0..start.len()).filter(is_kink).collect();
    let inequalities = 2 * kinks.len();
    let all = exactly(&[start, &vec![0.0; kinks.len()]].concat(), bits);
    let mut problem = LeastSize { equations, norm, layout, kinks };
    let constraints: Vec<usize> = (1..problem.values(&all)?.len()).collect();
    let is_equality: Vec<bool> =
        constraints.iter().map(|j| j + inequalities <= constraints.len()).collect();
    let (mut point, _) = stationary_point(&mut problem, &constraints, &all, NEWTON_STEPS)?;
    let around = |radius: f64| -> Vec<Precise> {
        let reach = Precise::from_interval(Iv::symmetric(radius.next_up()), 53);
        point.iter().map(|x| x + &reach).collect()
    };
    let fast = |radius| around(radius).iter().map(Precise::to_interval).collect::<Vec<_>>();
    let first =
        RADII.partition_point(|&radius| !isolates(&mut problem, &is_equality, &fast(radius)));
    let reference = |radius| fast(radius).into_iter().map(Iv::cast).collect::<Vec<Interval>>();
    let wide =
        RADII[first..].iter().find(|&&r| isolates(&mut problem, &is_equality, &reference(r)));
    let is_fine = |radius: &&f64| isolates(&mut problem, &is_equality, &around(**radius));
    let radius = *wide.or_else(|| FINE_RADII.iter().find(is_fine))?;
    point.truncate(start.len());
    // Both inequalities of a kink are zero, and so it is.
    problem.kinks.iter().for_each(|&i| point[i] = all[i].clone());
    Some(IsolatedMinimizer { point, radius })
}

/// Proves that a stationary point in `region`, with every constraint active, is its only local
/// minimizer. As every constraint binds, that point's multipliers have the right signs.
fn isolates<T: Rigorous>(problem: &mut impl Curved<T>, is_equality: &[bool], region: &[T]) -> bool {
    let all_bind = |binding: Vec<usize>| binding.len() == is_equality.len();
    at_most_one_minimizer(problem, is_equality, region).is_some_and(all_bind)
        || at_most_one_minimizer_centred(problem, is_equality, region).is_some_and(all_bind)
}

//! The least and the greatest value that the program allows a variable.

use super::rounds::Relaxer;
use crate::numeric::{Enclosure, Iv, Real};
use crate::proof::minimum::lifted::{Affine, Combination, Ranges};
use crate::search::linear::Ending;

/// An end is not tried once some solution has come within this share of the width from it.
const NEAR_END: f64 = 0.02;

/// At a cutoff that is the program's own optimum, rounding makes it infeasible, and a side that is open would stay so.
/// So the program's cutoff is then higher by this share. The proof has the true one.
const ROOM_FOR_OPEN: f64 = 1e-3;

/// The share of the side between `x` and one end.
fn share_to_end(side: Iv, x: f64, is_upper: bool) -> f64 {
    let distance = if is_upper { side.hi() - x } else { x - side.lo() };
    match side.width() {
        0.0 => 0.0,
        f64::INFINITY => f64::from(distance > 0.0),
        width => distance / width,
    }
}

/// The ends that are still worth a program each.
pub struct Ends(Vec<(usize, bool)>);

impl Ends {
    /// Those of the variables in terms that are not linear, and those that are missing. The program gets the
    /// row that keeps the objective within the `cutoff`.
    pub fn new(relaxer: &mut Relaxer<'_>, ranges: &Ranges<Iv>, cutoff: f64) -> Self {
        let columns = &relaxer.program.lifting.columns;
        let mut is_wanted: Vec<bool> =
            ranges.columns.iter().map(|range| range.width() == f64::INFINITY).collect();
        for column in columns.iter().filter(|column| !column.is_bond) {
            column
                .operands
                .iter()
                .flat_map(|operand| &operand.0.terms)
                .for_each(|term| is_wanted[term.0] = true);
        }
        let variables = (0..relaxer.program.task.bounds.len())
            .filter(|&i| is_wanted[i] && ranges.columns[i].width() > 0.0);
        let ends =
            Self(variables.flat_map(|variable| [(variable, true), (variable, false)]).collect());
        relaxer.add_first_cuts(ranges);
        let is_open =
            |&(variable, _): &(usize, bool)| ranges.columns[variable].width() == f64::INFINITY;
        let room =
            if ends.0.iter().any(is_open) { ROOM_FOR_OPEN * cutoff.abs().max(1.0) } else { 0.0 };
        relaxer.program.add_lifted(0, Iv::at_most(cutoff + room));
        ends
    }

    /// A variable, whether it is its upper end, and the combination that moves that end.
    pub fn next(
        &mut self,
        relaxer: &mut Relaxer<'_>,
        ranges: &Ranges<Iv>,
        sides: &[Iv],
        is_short: bool,
    ) -> Option<(usize, bool, Combination)> {
        loop {
            let point = &relaxer.program.point;
            let distance = |&(variable, is_upper): &(usize, bool)| {
                share_to_end(sides[variable], point[variable], is_upper)
            };
            self.0.retain(|end| distance(end) > NEAR_END);
            // The nearest end takes the fewest steps to reach.
            let nearest = (0..self.0.len())
                .min_by(|&a, &b| distance(&self.0[a]).total_cmp(&distance(&self.0[b])))?;
            let (variable, is_upper) = self.0.swap_remove(nearest);
            let (sign, side) = (if is_upper { -1.0 } else { 1.0 }, sides[variable]);
            relaxer
                .program
                .aim_at(&Affine { constant: Iv::zero(), terms: vec![(variable, Iv::point(sign))] });
            relaxer.program.simplex.prepare();
            let mut ending = relaxer.program.solve(f64::INFINITY);
            if ending == Ending::Optimal && relaxer.separate(ranges, true) > 0 {
                ending = relaxer.program.solve(f64::INFINITY);
            }
            let gain = relaxer.program.value() - side.scale(sign).lo();
            match ending {
                Ending::Infeasible => {
                    return Some((variable, is_upper, relaxer.program.combination(false, 0.0)));
                }
                Ending::Unfinished => return None,
                _ if relaxer.program.simplex.is_far()
                    || gain < NEAR_END * side.width().min(1e100) => {}
                _ => {
                    let loss = if is_short && side.width() < f64::MAX {
                        0.01 * gain.min(side.width() - gain)
                    } else {
                        0.0
                    };
                    return Some((variable, is_upper, relaxer.program.combination(false, loss)));
                }
            }
        }
    }
}

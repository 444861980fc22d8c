//! Multipliers for the Lagrangian, from the linear relaxation. This only chooses.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::Short;
use crate::proof::minimum::Row;
use crate::search::linear::{Ending, Simplex};

/// Rounding the multipliers may cost this share of what the remainders or the tolerance cost anyway.
const ROUNDING_LOSS: f64 = 0.01;

pub struct DualSolution {
    multipliers: Vec<f64>,
    /// Whether they are to prove that no point is feasible.
    pub is_infeasible: bool,
}

impl DualSolution {
    pub fn in_full(&self) -> Vec<Short> {
        self.multipliers.iter().copied().map(Short::new).collect()
    }

    /// With no more digits than matter, which is most of the size of a certificate.
    pub fn shortened(&self, objective_doubt: f64, rows: &[Row<Iv>], tolerance: f64) -> Vec<Short> {
        let used =
            || self.multipliers.iter().zip(rows).filter(|(multiplier, _)| **multiplier != 0.0);
        let size: f64 = used().map(|(multiplier, row)| multiplier.abs() * row.size()).sum();
        let doubt: f64 = used().map(|(multiplier, row)| multiplier.abs() * row.rest.width()).sum();
        // The terms of second order are in the doubt, but QFB can take them back.
        let doubt = objective_doubt + doubt;
        let allowed = ROUNDING_LOSS * (doubt * (doubt / size).min(1.0)).max(tolerance);
        let bits = (size / allowed).log2().clamp(4.0, 52.0) as u32;
        self.multipliers.iter().map(|&multiplier| Short::rounded(multiplier, bits)).collect()
    }
}

/// The multipliers that give the best bound of `objective . t` under the `rows`, for `t` in `[-1, 1]^n`.
pub fn solve(objective: &[Iv], rows: &[Row<Iv>], simplex: &mut Simplex) -> DualSolution {
    let mut solution = DualSolution { multipliers: vec![0.0; rows.len()], is_infeasible: false };
    let size: f64 = objective.iter().map(|c| c.mag()).sum();
    let size = if size.is_normal() { size } else { 1.0 };
    simplex.start(
        objective
            .iter()
            .map(|c| (Some(c.mid() / size).filter(|c| c.is_finite()).unwrap_or(0.0), (-1.0, 1.0))),
    );
    let (mut added, mut entries) = (Vec::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let scale = row.size();
        entries.clear();
        entries.extend(
            (0..)
                .zip(&row.linear)
                .map(|(i, c)| (i, c.mid() / scale))
                .filter(|entry| entry.1 != 0.0),
        );
        if scale.is_normal()
            && !row.range.is_empty()
            && simplex.add_row(&entries, (row.range.lo() / scale, row.range.hi() / scale))
        {
            added.push((index, scale));
        }
    }
    if added.is_empty() {
        return solution;
    }
    simplex.prepare();
    solution.is_infeasible = simplex.solve(f64::INFINITY) == Ending::Infeasible;
    for (row, price) in simplex.multipliers() {
        let (index, scale) = added[row];
        let limit = if price > 0.0 { rows[index].range.lo() } else { rows[index].range.hi() };
        if limit.is_finite() {
            solution.multipliers[index] = -price * size / scale;
        }
    }
    solution
}

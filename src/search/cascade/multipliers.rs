//! Multipliers for the Lagrangian, from the linear relaxation. This only chooses.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::Short;
use crate::proof::minimum::Row;
use crate::runtime::deadline;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The largest multiplier, once every row has size 1. Reaching it hints at infeasibility.
const LARGEST: f64 = 1e6;

/// Rounding the multipliers may cost this share of what the remainders or the tolerance cost anyway.
const ROUNDING_LOSS: f64 = 0.01;

pub struct DualSolution {
    multipliers: Vec<f64>,
    /// Whether one has reached its cap.
    pub is_capped: bool,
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

/// The multipliers that give the best bound of `objective . t` under the `rows`, for `t` in
/// `[-1, 1]^n`. They are the variables of the dual linear program, which is solved directly.
pub fn solve(objective: &[Iv], rows: &[Row<Iv>]) -> DualSolution {
    let mut multipliers = vec![0.0; rows.len()];
    let is_capped = solve_into(objective, rows, &mut multipliers);
    DualSolution { multipliers, is_capped }
}

fn solve_into(objective: &[Iv], rows: &[Row<Iv>], multipliers: &mut [f64]) -> bool {
    let size: f64 = objective.iter().map(|c| c.mag()).sum();
    let size = if size > 0.0 { size } else { 1.0 };
    let mut dual = Problem::new(OptimizationDirection::Maximize);
    let mut columns = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let scale = row.size();
        for (sign, limit) in [(1.0, row.range.hi()), (-1.0, -row.range.lo())] {
            // A side that the box cannot reach needs no multiplier.
            if (limit / scale).abs() < 1.0 {
                columns.push((index, sign / scale, dual.add_var(-limit / scale, (0.0, LARGEST))));
            }
        }
    }
    if columns.is_empty() || !size.is_finite() {
        return false;
    }
    let mut terms = Vec::new();
    for (i, c) in objective.iter().enumerate() {
        let entries = columns
            .iter()
            .map(|&(index, scale, variable)| (variable, rows[index].linear[i].mid() * scale));
        terms.clear();
        terms.extend(entries.filter(|entry| entry.1.abs() > 1e-9));
        if !terms.is_empty() {
            // The size of what is left of this coefficient is what the variable costs.
            terms.extend([1.0, -1.0].map(|sign| (dual.add_var(-1.0, (0.0, f64::INFINITY)), sign)));
            dual.add_constraint(&terms[..], ComparisonOp::Eq, -c.mid() / size);
        }
    }
    if let Some(left) = deadline::time_left() {
        dual.set_time_limit(left);
    }
    // microlp panics on some singular bases. No multipliers is an answer too.
    let outcome = catch_unwind(AssertUnwindSafe(|| dual.solve().ok()?.into_solution().ok()));
    let Ok(Some(solution)) = outcome else {
        return false;
    };
    let mut is_capped = false;
    for (index, scale, variable) in columns {
        let value = solution.var_value(variable);
        if (value * scale * size).is_finite() {
            multipliers[index] += value * scale * size;
        }
        is_capped |= value > 0.99 * LARGEST;
    }

    is_capped
}

//! The bounders of a form's quadratic part: QFB and QDB.

use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Outcome};
use crate::proof::minimum::expansion::Expansion;
use crate::proof::minimum::models::MARGIN;
use crate::proof::minimum::relaxation::Row;
use crate::proof::minimum::workspace::{Purpose, Workspace, meet_all};
use crate::runtime::deadline;
use crate::taylor::bounders::qfb::{Anchor, Qfb};
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::bounders::{MAX_QUADRATIC_VARIABLES, qdb};
use serde::{Deserialize, Serialize};

/// The penalty on a row, in units of the form's curvature over the row's doubt.
const PENALTY: f64 = 0.25;
/// A row's doubt is half its range over its size. A row with more than this says too little.
const MOST_DOUBT: f64 = 0.5;
/// An exact row is penalized as if it had this doubt, which keeps the form well conditioned.
const LEAST_DOUBT: f64 = 1e-4;

/// QFB, on the form plus a penalty for each narrow row.
///
/// For any `w >= 0`, any `m`, and an `r` that reaches from `m` to both ends of a row's range,
/// `w ((row - m)^2 - r^2)` is never positive at a point that counts. Adding it makes the form convex
/// across the constraints. [`Qfb`] has the rest of the argument.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Convex {
    /// `w` and `m` for each row.
    #[serde(skip)]
    pub penalties: Option<Vec<(f64, f64)>>,
    #[serde(skip)]
    pub anchor: Option<Anchor>,
}

impl Convex {
    pub fn apply<E: Enclosure>(
        &mut self,
        case: &mut Case<E>,
        work: &mut Workspace<'_, E>,
    ) -> Outcome {
        if !case.is_expanded || case.sides.len() > MAX_QUADRATIC_VARIABLES {
            return Ok(());
        }
        let Expansion { form, rows, t, .. } = &mut work.expansion;
        let penalties = self.penalties.get_or_insert_with(|| choose_penalties(form, &rows.rows));
        for (row, &(weight, middle)) in rows.rows.iter().zip(&*penalties) {
            penalize(form, row, weight, middle);
        }
        case.raise(bound_by_qfb(
            form,
            &mut self.anchor,
            case.cutoff,
            &mut work.qfb,
            work.purpose,
            &mut work.scratch,
        ))?;
        meet_all(t, &work.scratch)
    }
}

/// QFB about the `anchor`, or about one of its own choice. It sets `t` to what is left of the box.
pub fn bound_by_qfb<E: Enclosure>(
    form: &mut Quadratic<E>,
    anchor: &mut Option<Anchor>,
    cutoff: f64,
    qfb: &mut Qfb<E>,
    purpose: Purpose,
    t: &mut Vec<E>,
) -> f64 {
    if purpose.leaves_room() {
        form.constant = form.constant + E::symmetric(0.01 * MARGIN * form.size());
    }
    if let Some(anchor) = anchor {
        return qfb.bound_about(form, anchor, cutoff, t);
    }
    let lower = qfb.bound(form, cutoff, t);
    if purpose == Purpose::Guide {
        *anchor = Some(qfb.anchor());
    }
    lower
}

/// A penalty must outweigh the form's curvature, and costs its row's doubt squared. Taking it in
/// inverse proportion to that doubt leaves both errors of third order.
fn choose_penalties<E: Enclosure>(form: &Quadratic<E>, rows: &[Row<E>]) -> Vec<(f64, f64)> {
    let curvature: f64 = form.second.iter().map(|term| term.2.mag()).sum();
    let penalty = |row: &Row<E>| {
        let size = row.size();
        let doubt = 0.5 * row.range.width() / size;
        let weight = PENALTY * curvature / doubt.max(LEAST_DOUBT) / (size * size);
        (if doubt < MOST_DOUBT && weight.is_finite() { weight } else { 0.0 }, row.range.mid())
    };
    rows.iter().map(penalty).collect()
}

fn penalize<E: Enclosure>(form: &mut Quadratic<E>, row: &Row<E>, weight: f64, middle: f64) {
    if !(weight > 0.0 && row.range.is_bounded())
        || deadline::has_passed_after(row.linear.len().pow(2))
    {
        return;
    }
    let radius = E::new(0.0, row.range.radius_about(middle));
    form.constant = form.constant + (E::point(middle).sqr() - radius.sqr()).scale(weight);
    let terms = || row.linear.iter().copied().enumerate().filter(|(_, c)| !c.is_zero());
    for (i, a) in terms() {
        let twice = a.scale(weight).scale(2.0);
        form.linear[i] = form.linear[i] - twice.scale(middle);
        form.second.push((i, i, a.sqr().scale(weight)));
        form.second.extend(terms().filter(|term| term.0 > i).map(|(j, b)| (i, j, twice * b)));
    }
}

/// QDB: the least value of a quadratic on a box is on a face where it is convex. [`qdb`] studies the
/// faces.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Faces;

impl Faces {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        if !case.is_expanded || case.sides.len() > MAX_QUADRATIC_VARIABLES {
            return Ok(());
        }
        case.raise(qdb::bound(&work.expansion.form, case.cutoff))
    }
}

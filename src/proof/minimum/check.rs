//! Certificates of `minimize`: the upper bounds, the claim, and the sentence that states it.

use super::{Claim, Header, PRECISIONS, PartClaim, Replayer, Task, in_reference, total_optimum};
use crate::numeric::{Enclosure, Iv};
use crate::problem::{Form, Problem};
use crate::proof::format::cover::{self, Rules};
use crate::proof::format::file::Certificate;
use crate::proof::format::words::Words;
use crate::proof::format::{Failure, Proved};
use crate::proof::{Cell, Fault};
use crate::runtime::Clock;
use crate::{format_lower, format_upper};
use inari::Interval;

struct Proof<'a> {
    parts: Vec<Replayer>,
    claims: &'a [PartClaim],
}

fn is_inside<E: Enclosure>(inner: &[E], outer: &[Iv]) -> bool {
    inner.len() == outer.len()
        && inner.iter().zip(outer).all(|(inner, outer)| inner.within(outer.cast()))
}

impl Rules for Proof<'_> {
    fn cutoff(&self, cell: &Cell) -> Result<f64, Fault> {
        let part = self.parts.get(cell.part as usize);
        let fits = part.is_some_and(|part| part.task.bounds.len() == cell.sides.len())
            && cell.notes.is_empty();
        if fits {
            Ok(self.claims[cell.part as usize].upper())
        } else {
            Err("the box does not fit the problem".to_owned())
        }
    }

    fn rest(&self, cell: &Cell) -> Result<(), Fault> {
        let claim = &self.claims[cell.part as usize];
        if cell.lower < claim.lower || claim.lower == f64::INFINITY {
            return Err("a box that is left has a bound below the claimed one".to_owned());
        }
        let is_held = claim.regions.iter().any(|region| is_inside(&cell.sides, &region.sides));
        if is_held {
            Ok(())
        } else {
            Err("a box that is left lies in no claimed cluster".to_owned())
        }
    }

    fn replay(&self, cell: Cell, words: &mut Words<'_>) -> Result<Vec<Cell>, Fault> {
        let cutoff = self.cutoff(&cell)?;
        self.parts[cell.part as usize].replay(cell, cutoff, words)
    }
}

/// Checks a part's feasible point, and its isolated minimizers.
fn check_points(
    task: &Task<Interval>,
    form: &Form,
    part: usize,
    claim: &PartClaim,
) -> Result<(), Fault> {
    if let Some(witness) = &claim.witness {
        let (sides, unknowns): (_, Vec<usize>) =
            (in_reference(&witness.sides), witness.notes.iter().map(|&i| i as usize).collect());
        let is_enough = |upper: Option<f64>| upper.is_some_and(|upper| upper <= witness.upper);
        let holds = is_enough(task.upper_bound(&sides, &unknowns, &mut Vec::new()))
            || PRECISIONS.into_iter().any(|bits| {
                is_enough(task.precise_upper_bound(&form.tape(part, bits), &sides, bits))
            });
        if !holds || claim.lower > witness.upper {
            return Err("the point that is given does not prove the upper bound".to_owned());
        }
    }
    for region in &claim.regions {
        let Some(stated) = &region.only else { continue };
        if !task
            .only_minimizer(&in_reference(&region.sides))
            .is_some_and(|only| is_inside(&only, stated))
        {
            return Err(
                "a cluster is not proved to hold only the minimizer that is claimed".to_owned()
            );
        }
    }
    Ok(())
}

pub fn check(certificate: &Certificate, clock: &Clock) -> Result<Proved, Failure> {
    let (header, claim): (Header, Claim) = certificate.statement()?;
    let malformed = |error: crate::Error| format!("the problem is malformed: {error}");
    let problem = Problem::parse(&header.problem.join("\n")).map_err(malformed)?;
    let form = Form::new(&problem, header.maximize, header.rewriting).map_err(malformed)?;
    let count = form.parts.len();
    if header.tables.len() != count || claim.parts.len() != count || header.slack < 0.0 {
        return Err("the header and the claim do not fit the problem".to_owned().into());
    }
    let (mut parts, mut roots) = (Vec::new(), Vec::new());
    for (part, (tables, claim)) in header.tables.iter().zip(&claim.parts).enumerate() {
        let task = Task::new(&problem, &form, part, header.slack).with_tables(tables);
        let task = task.ok_or_else(|| "the tables do not fit the problem".to_owned())?;
        check_points(&task, &form, part, claim)?;
        roots.extend(task.root(part));
        parts.push(Replayer::new(task, form.tape(part, 53)));
    }
    let proved = total_optimum(&claim.parts, header.maximize)
        .map(|(lo, hi)| [format_lower(lo), format_upper(hi)]);
    if proved != claim.optimum {
        return Err("the claimed optimum is not the sum of the parts' bounds".to_owned().into());
    }
    cover::check(certificate, &roots, &Proof { parts, claims: &claim.parts }, clock)?;
    Ok(Proved { claim: sentence(&header, &problem, &claim), warnings: problem.warnings().to_vec() })
}

fn sentence(header: &Header, problem: &Problem, claim: &Claim) -> String {
    let text = problem.summary();
    let mut subject = match text.chars().count() <= 300 {
        true => format!("the problem `{text}`"),
        false => format!(
            "the problem in the certificate's header ({} variables, {} constraints)",
            problem.variables.len(),
            problem.constraints.len()
        ),
    };
    if header.slack > 0.0 {
        subject += &format!(", with each equality relaxed by {:e}", header.slack);
    }
    let Some([lower, upper]) = &claim.optimum else {
        return format!(
            "In {subject}, no point meets the constraints and has a defined objective."
        );
    };
    let (extreme, points) =
        if header.maximize { ("supremum", "maximizer") } else { ("infimum", "minimizer") };
    let feasible = if claim.parts.iter().all(|part| part.witness.is_some()) {
        ""
    } else {
        ", if there are any,"
    };
    format!(
        "In {subject}, the {extreme} of the objective over the feasible points where it is defined{feasible} \
         lies in [{lower}, {upper}], and every global {points} lies in a cluster that the claim lists."
    )
}

//! Certificates of `minimize`: the upper bounds, the claim, and the sentence that states it.

use super::claim::{Claim, Header, PartClaim, total_optimum};
use super::curves::list_cuts;
use super::reference::Reference;
use super::replay::{CheckedPart, Replayer};
use super::task::{PRECISIONS, Task};
use super::text_record;
use crate::Problem;
use crate::numeric::{Enclosure, Iv, format_lower, format_upper};
use crate::problem::{Form, Plans};
use crate::proof::cell::Cell;
use crate::proof::cover::{self, Kind, Replay};
use crate::proof::failure::{Failure, Fault, ensure};
use crate::proof::format::words::Words;
use crate::proof::session::{Proved, Session};

struct Parts<'a> {
    parts: Vec<CheckedPart>,
    claims: &'a [PartClaim],
    /// For the records of version 1.
    references: Vec<Reference>,
}

fn is_inside<E: Enclosure>(inner: &[E], outer: &[Iv]) -> bool {
    inner.len() == outer.len()
        && inner.iter().zip(outer).all(|(inner, outer)| inner.within(outer.cast()))
}

impl Kind for Parts<'_> {
    fn upper(&self, cell: &Cell) -> Result<f64, Fault> {
        let fits = |part: &&CheckedPart| {
            part.task.bounds.len() == cell.sides.len() && cell.discrete.is_empty()
        };
        let part = self.parts.get(cell.part as usize).filter(fits);
        Ok(part.ok_or("the box does not fit the problem")?.upper)
    }

    fn rest(&self, cell: &Cell) -> Result<(), Fault> {
        let claim = &self.claims[cell.part as usize];
        ensure(
            claim.lower <= cell.lower && claim.lower < f64::INFINITY,
            "a box that is left has a bound below the claimed one",
        )?;
        let is_held = claim.regions.iter().any(|region| is_inside(&cell.sides, &region.sides));
        ensure(is_held, "a box that is left lies in no claimed cluster")
    }

    fn replay_text(&self, cell: Cell, words: &mut Words<'_>) -> Result<Vec<Cell>, Fault> {
        let cutoff = self.upper(&cell)?;
        text_record::replay(&self.references[cell.part as usize], cell, cutoff, words)
    }

    fn replayer(&self) -> impl Replay {
        Replayer::new(&self.parts)
    }
}

/// Checks a part's feasible point, and its isolated minimizers.
fn check_points<E: Enclosure>(
    task: &Task<E>,
    form: &Form,
    part: usize,
    claim: &PartClaim,
) -> Result<(), Fault> {
    let cast = |sides: &[Iv]| sides.iter().map(|side| side.cast()).collect::<Vec<E>>();
    if let Some(witness) = &claim.witness {
        let sides = cast(&witness.sides);
        let unknowns: Vec<usize> = witness.unknowns.iter().map(|&i| i as usize).collect();
        let is_enough = |upper: Option<f64>| upper.is_some_and(|upper| upper <= witness.upper);
        let holds_at =
            |bits| is_enough(task.precise_upper_bound(&form.tape(part, bits), &sides, bits));
        let holds = is_enough(task.upper_bound(&sides, &unknowns, &mut Vec::new()))
            || PRECISIONS.into_iter().any(holds_at);
        ensure(
            holds && claim.lower <= witness.upper,
            "the point that is given does not prove the upper bound",
        )?;
    }
    for region in &claim.regions {
        if let Some(stated) = &region.only {
            let is_proved = task
                .only_minimizer(&cast(&region.sides))
                .is_some_and(|only| is_inside(&only, stated));
            ensure(
                is_proved,
                "a cluster is not proved to hold only the minimizer that is claimed",
            )?;
        }
    }
    Ok(())
}

pub fn check(session: &Session<'_>) -> Result<Proved, Failure> {
    let certificate = &session.certificate;
    let (header, claim): (Header, Claim) = certificate.statement()?;
    let malformed = |error: crate::Error| format!("the problem is malformed: {error}");
    let problem = Problem::parse(&header.problem.join("\n")).map_err(malformed)?;
    let form = Form::new(&problem, header.maximize, header.rewriting).map_err(malformed)?;
    let count = form.parts.len();
    let fits = header.tables.len() == count && claim.parts.len() == count && header.slack >= 0.0;
    ensure(fits, "the header and the claim do not fit the problem")?;

    let mut parts = Parts { parts: Vec::new(), claims: &claim.parts, references: Vec::new() };
    let mut roots = Vec::new();
    for (part, (tables, claim)) in header.tables.iter().zip(&claim.parts).enumerate() {
        let misfit = "the tables do not fit the problem";
        let task = Task::<Iv>::new(&problem, &form, part, header.slack);
        let tables = list_cuts(&task.tape, tables).ok_or(misfit)?;
        let task = task.with_tables(&tables).ok_or(misfit)?;
        let reference = || -> Result<Reference, Fault> {
            let own = Task::new(&problem, &form, part, header.slack)
                .with_tables(&tables)
                .ok_or(misfit)?;
            Ok(Reference::new(Task { is_plain: false, ..own }, task.tape.clone()))
        };
        if certificate.text_records.is_some() {
            parts.references.push(reference()?);
        }
        let reference = (session.reference || !certificate.has_tree).then(reference).transpose()?;
        match &reference {
            Some(reference) => check_points(&reference.task, &form, part, claim)?,
            None => check_points(&task, &form, part, claim)?,
        }
        roots.extend(task.root(part));
        parts.parts.push(CheckedPart {
            task,
            plans: Plans::default(),
            upper: claim.upper(),
            reference,
        });
    }
    let proved = total_optimum(&claim.parts, header.maximize)
        .map(|(lo, hi)| [format_lower(lo), format_upper(hi)]);
    ensure(proved == claim.optimum, "the claimed optimum is not the sum of the parts' bounds")?;
    cover::check(session, roots, &parts)?;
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

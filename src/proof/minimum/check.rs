//! Certificates of `minimize` and `solve`: the points that they name, and their claim.

use super::apart::are_apart;
use super::claim::{Claim, Header, PartClaim, total_optimum};
use super::curves::list_cuts;
use super::digits::{self, MOST_DIGITS};
use super::reference::Reference;
use super::replay::{CheckedPart, Replayer};
use super::task::{PRECISIONS, Task};
use super::{sentence, text_record};
use crate::Problem;
use crate::numeric::{Enclosure, Iv, format_lower, format_upper};
use crate::problem::{Aim, Form, Plans, Rewriting};
use crate::proof::cell::Cell;
use crate::proof::cover::{self, Kind, Replay};
use crate::proof::failure::{Failure, Fault, ensure};
use crate::proof::format::words::Words;
use crate::proof::method::least::Splittings;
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
        let too_low = match self.parts[cell.part as usize].reference {
            Some(_) => {
                "in the reference arithmetic, a box that is left has a bound below the claimed one"
            }
            None => "a box that is left has a bound below the claimed one",
        };
        ensure(claim.lower <= cell.lower && claim.lower < f64::INFINITY, too_low)?;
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

/// Checks a part's feasible point, its ray, and its isolated minimizers.
fn check_minimizers<E: Enclosure>(task: &Task<E>, claim: &PartClaim) -> Result<(), Fault> {
    if let Some(witness) = &claim.witness {
        let sides = cast(&witness.sides);
        let unknowns: Vec<usize> = witness.unknowns.iter().map(|&i| i as usize).collect();
        let is_enough = |upper: Option<f64>| upper.is_some_and(|upper| upper <= witness.upper);
        let holds = match witness.spots.is_empty() {
            true => {
                is_enough(task.upper_bound(&sides, &unknowns, &mut Vec::new()))
                    || (0..PRECISIONS.len())
                        .any(|precision| is_enough(task.precise_upper_bound(&sides, precision)))
            }
            false => is_enough(task.exact_upper_bound(&sides, &unknowns, &witness.spots)),
        };
        ensure(
            holds && claim.lower <= witness.upper,
            "the point that is given does not prove the upper bound",
        )?;
    }
    ensure(
        claim.ray.iter().all(|ray| task.is_unbounded_along(ray)),
        "the objective is not proved to fall without end along the ray",
    )?;
    for region in &claim.regions {
        let Some(stated) = &region.only else { continue };
        let is_proved =
            task.only_minimizer(&cast(&region.sides)).is_some_and(|only| is_inside(&only, stated));
        ensure(is_proved, "a cluster is not proved to hold only the minimizer that is claimed")?;
    }
    Ok(())
}

/// Checks that each box that is claimed to hold one solution does, and that no two hold the same.
fn check_solutions<E: Enclosure>(task: &Task<E>, claim: &PartClaim) -> Result<(), Fault> {
    ensure(claim.witness.is_none() && claim.ray.is_none(), "a system has no objective")?;
    let mut boxes: Vec<&[Iv]> = Vec::new();
    for region in &claim.regions {
        let Some(stated) = &region.only else { continue };
        let is_proved = |precision| {
            task.only_solution(&cast(&region.sides), precision)
                .is_some_and(|only| is_inside(&only, stated))
        };
        ensure(
            is_inside(stated, &region.sides) && [None, Some(0), Some(1)].into_iter().any(is_proved),
            "a box is not proved to hold exactly one solution",
        )?;
        boxes.push(stated);
    }
    ensure(are_apart(&boxes), "two boxes may hold the same solution")
}

fn check_points<E: Enclosure>(task: &Task<E>, aim: Aim, claim: &PartClaim) -> Result<(), Fault> {
    if aim == Aim::Solve { check_solutions(task, claim) } else { check_minimizers(task, claim) }
}

fn cast<E: Enclosure>(sides: &[Iv]) -> Vec<E> {
    sides.iter().map(|side| side.cast()).collect()
}

pub fn check(session: &Session<'_>) -> Result<Proved, Failure> {
    let certificate = &session.certificate;
    let (header, claim): (Header, Claim) = certificate.statement()?;
    let malformed = |error: crate::Error| format!("the problem is malformed: {error}");
    let problem = Problem::parse(&header.problem.join("\n")).map_err(malformed)?;
    let aim = header.aim();
    let form = Form::new(&problem, aim, header.rewriting).map_err(malformed)?;
    let count = form.parts.len();
    let fits = header.tables.len() == count
        && claim.parts.len() == count
        && (0.0..=header.slack).contains(&header.inequality_slack);
    let may_be_relaxed = aim != Aim::Solve && header.rewriting != Rewriting::Reduced;
    let fits = fits
        && (header.slack == 0.0 || may_be_relaxed)
        && claim.digits.is_none_or(|count| count <= MOST_DIGITS);
    ensure(fits, "the header and the claim do not fit the problem")?;

    let is_its_problem = |methods: &Splittings| {
        let is_plain = aim == Aim::Minimize && header.slack == 0.0;
        is_plain && methods.problem().is_some_and(|text| text.lines().eq(&header.problem))
    };
    ensure(
        header.about.iter().all(is_its_problem),
        "the problem is not that of the methods that are named",
    )?;
    let mut parts = Parts { parts: Vec::new(), claims: &claim.parts, references: Vec::new() };
    let mut roots = Vec::new();
    for (part, (tables, claim)) in header.tables.iter().zip(&claim.parts).enumerate() {
        session.advance_to(0)?;
        let misfit = "the tables do not fit the problem";
        let task = Task::<Iv>::new(&problem, &form, part, header.slacks());
        let tables = list_cuts(&task.tape, tables).ok_or(misfit)?;
        let task = task.with_tables(&tables).ok_or(misfit)?;
        let reference = || -> Result<Reference, Fault> {
            let mut own = Task::new(&problem, &form, part, header.slacks())
                .with_tables(&tables)
                .ok_or(misfit)?;
            own.is_plain = false;
            Ok(Reference::new(own, task.tape.clone()))
        };
        if certificate.text_records.is_some() {
            parts.references.push(reference()?);
        }
        let reference = (session.reference || !certificate.has_tree).then(reference).transpose()?;
        match &reference {
            Some(reference) => check_points(&reference.task, aim, claim)
                .map_err(|fault| format!("in the reference arithmetic, {fault}"))?,
            None => check_points(&task, aim, claim)?,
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
    let words = if aim == Aim::Solve {
        sentence::of_solutions(&header, &problem, &form, &claim)
    } else {
        let each = parts.parts.iter().map(|part| &part.task).zip(&claim.parts);
        let refined = claim.digits.map(|count| digits::refine(each, aim, count));
        if refined.is_some() {
            session.advance_to(certificate.length)?;
        }
        sentence::of_minimum(&header, &problem, &claim, refined.as_ref())
    };
    Ok(Proved { claim: words, warnings: problem.warnings().to_vec() })
}

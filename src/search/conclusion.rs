//! From the boxes that a search has left to what it has proved.

use super::diagnosis::{Diagnosis, Evidence};
use super::driver::{Finished, PartResult};
use super::explorer::{Subject, widened};
use super::goal::Goal;
use super::minimum::{Minimum, Optimizer, Status, TracedBox};
use super::{Progress, Stop, Test, clusters};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::Form;
use crate::proof::minimum::{Claim, PartClaim, Region, Task, total_optimum};
use crate::runtime::cluster::Cluster;
use crate::runtime::{ByteReader, ByteWriter, deadline};
use crate::{Error, Interval, Problem, Result, format_lower, format_upper};

/// The most optimizers that combining the clusters of separate parts may make.
const MOST_COMBINATIONS: usize = 4096;

/// Clusters one part's cells on all ranks, and tries to isolate a minimizer in each cluster.
pub fn claim_part(
    result: &PartResult,
    task: &Task<Iv>,
    nearness: &[f64],
    isolate: bool,
    cluster: &Cluster,
) -> Result<PartClaim> {
    let mut message = ByteWriter::default();
    let own = clusters::group(result.cells.iter().map(|cell| &cell.sides[..]).collect(), nearness);
    own.iter().fold(message.whole(own.len() as u64), |message, sides| message.sides(sides));
    let all: Option<Vec<_>> = cluster
        .share(message.0)?
        .iter()
        .map(|hulls| ByteReader(hulls).list(ByteReader::sides))
        .collect();
    let all = all.ok_or_else(|| Error::invalid("the ranks do not agree"))?.concat();
    let clusters = clusters::group(all.iter().map(|sides| &sides[..]).collect(), nearness);
    let regions = isolated(clusters, |sides| {
        (isolate && !deadline::has_passed()).then(|| task.only_minimizer(sides)).flatten()
    });
    Ok(PartClaim { lower: result.lower, witness: result.witness.clone(), regions })
}

/// The clusters with their minimizers, such that no two of the boxes that are reported meet. A
/// minimizer's box can reach out of its cluster, so two clusters may have the same minimizer.
fn isolated(
    clusters: Vec<Vec<Iv>>,
    only_minimizer: impl Fn(&[Iv]) -> Option<Vec<Iv>>,
) -> Vec<Region> {
    let meet = |a: &Region, b: &Region| {
        let [a, b] = [a, b].map(|region| region.only.as_ref().unwrap_or(&region.sides));
        a.iter().zip(b).all(|(a, &b)| !a.meet(b).is_empty())
    };
    let mut regions: Vec<Region> = Vec::new();
    for sides in clusters {
        let mut region = Region { only: only_minimizer(&sides), sides };
        while let Some(place) = regions.iter().position(|other| meet(other, &region)) {
            let sides = clusters::hull(&[&regions.remove(place).sides, &region.sides]);
            region = Region { only: only_minimizer(&sides), sides };
        }
        regions.push(region);
    }
    regions
}

/// Why the part with the widest gap has it.
fn diagnose(
    problem: &Problem,
    subjects: &[Subject<'_>],
    parts: &[PartResult],
    maximize: bool,
) -> Diagnosis {
    let gap = |part: &PartResult| {
        part.witness.as_ref().map_or(f64::INFINITY, |witness| witness.upper - part.lower)
    };
    let widest = parts.iter().zip(subjects).max_by(|a, b| gap(a.0).total_cmp(&gap(b.0)));
    let evidence = widest.and_then(|(part, subject)| {
        let variables = &subject.form.parts[subject.part].variables;

        Some(Evidence {
            task: &subject.task,
            names: variables
                .iter()
                .map(|&index| &problem.variables[index as usize].name[..])
                .collect(),
            has_interval_constant: subject.form.has_interval_constant(subject.part),
            maximize,
            worst: part.worst.as_ref()?,
            witness: part.witness.as_ref(),
        })
    });
    evidence.map_or_else(Diagnosis::rounding, |evidence| evidence.diagnose())
}

pub fn claim(parts: Vec<PartClaim>, maximize: bool) -> Claim {
    let optimum = total_optimum(&parts, maximize)
        .map(|(lower, upper)| [format_lower(lower), format_upper(upper)]);
    Claim { optimum, parts }
}

/// The claim for a certificate. Its isolated minimizers are those that the checker can prove too,
/// with room around them. That room may hold other minimizers, so it is never reported as unique.
pub fn for_checker(mut claim: Claim, subjects: &[Subject<'_>]) -> Claim {
    for (part, subject) in claim.parts.iter_mut().zip(subjects) {
        for region in part.regions.iter_mut().filter(|region| region.only.is_some()) {
            let only = (!deadline::has_passed()).then(|| subject.checker_isolates(&region.sides));
            region.only = only.flatten().as_deref().map(widened);
        }
    }
    claim
}

/// Writes a part's sides to their places among the problem's.
fn place(whole: &mut [Interval], variables: &[u32], sides: &[Iv]) {
    variables
        .iter()
        .zip(sides)
        .for_each(|(&variable, side)| whole[variable as usize] = side.cast());
}

/// One optimizer for each choice of a cluster from every part.
fn optimizers(problem: &Problem, form: &Form, claim: &Claim) -> Vec<Optimizer> {
    // A variable that is in no part can be anything.
    let used: usize = form.parts.iter().map(|part| part.variables.len()).sum();
    let mut all =
        vec![Optimizer { sides: problem.domain(), unique: used == problem.variables.len() }];
    for (part, claim) in form.parts.iter().zip(&claim.parts) {
        let mut choices: Vec<(&[Iv], bool)> = claim
            .regions
            .iter()
            .map(|r| (&r.only.as_ref().unwrap_or(&r.sides)[..], r.only.is_some()))
            .collect();
        let merged;
        if choices.len() > 1
            && all.len() * choices.len() > MOST_COMBINATIONS.min(10_000_000 / used.max(1))
        {
            merged = clusters::hull(&choices.iter().map(|choice| choice.0).collect::<Vec<_>>());
            choices = vec![(&merged, false)];
        }
        if choices.len() != 1 {
            all = all
                .into_iter()
                .flat_map(|optimizer| std::iter::repeat_n(optimizer, choices.len()))
                .collect();
        }
        for (optimizer, &(sides, unique)) in all.iter_mut().zip(choices.iter().cycle()) {
            place(&mut optimizer.sides, &part.variables, sides);
            optimizer.unique &= unique;
        }
    }
    let domain = problem.domain();
    for optimizer in &mut all {
        optimizer
            .sides
            .iter_mut()
            .zip(&domain)
            .for_each(|(side, bounds)| *side = side.intersection(*bounds));
    }
    all
}

fn best_point(problem: &Problem, form: &Form, claim: &Claim) -> Option<Vec<Interval>> {
    let any = |bounds: crate::problem::Span| match Iv::new(bounds.inner.0, bounds.inner.1) {
        inner if inner.is_empty() => bounds.outer.cast(),
        inner => Interval::new(inner.mid(), inner.mid()),
    };
    let mut point: Vec<Interval> =
        problem.variables.iter().map(|variable| any(variable.bounds)).collect();
    for (part, claim) in form.parts.iter().zip(&claim.parts) {
        place(&mut point, &part.variables, &claim.witness.as_ref()?.sides);
    }
    Some(point)
}

/// The state of a search for the maximum of `f`, from that for the minimum of `-f`.
pub fn oriented(progress: Progress, maximize: bool) -> Progress {
    if maximize {
        Progress { lower: -progress.upper, upper: -progress.lower, ..progress }
    } else {
        progress
    }
}

pub fn minimum(
    problem: &Problem,
    form: &Form,
    subjects: &[Subject<'_>],
    maximize: bool,
    goal: &Goal,
    finished: Finished,
    claim: &Claim,
) -> Minimum {
    let ends = total_optimum(&claim.parts, maximize);
    let (status, stop) = match (ends, finished.stop) {
        (None, _) => (Status::Infeasible, None),
        (Some((lower, upper)), _) if goal.is_met(lower, upper) => (Status::Proved, None),
        (_, None | Some(Stop::Precision)) => (Status::Undecided, Some(Stop::Precision)),
        (_, stop) => (Status::Limit, stop),
    };
    let traced = finished.fates.iter().map(|fate| {
        let mut sides = problem.domain();
        place(&mut sides, &form.parts[fate.part].variables, &fate.sides);
        TracedBox { sides, test: fate.test }
    });
    let cells = || finished.parts.iter().flat_map(|part| &part.cells);
    let left_boxes = cells().take(finished.cells_to_trace()).map(|cell| {
        let mut sides = problem.domain();
        place(&mut sides, &form.parts[cell.part as usize].variables, &cell.sides);
        sides
    });
    let defined_everywhere = problem.objective.is_some_and(|objective| {
        crate::proof::range::is_defined_everywhere(
            &problem.tape(&[objective], 53),
            problem.outer_box(),
        )
    });
    Minimum {
        status,
        stop,
        diagnosis: (status == Status::Undecided)
            .then(|| diagnose(problem, subjects, &finished.parts, maximize)),
        // Ends that make no interval would be a fault here; the whole line is still true.
        optimum: ends
            .map_or(Interval::EMPTY, |ends| Interval::try_from(ends).unwrap_or(Interval::ENTIRE)),
        optimizers: optimizers(problem, form, claim),
        best_point: best_point(problem, form, claim),
        defined_everywhere,
        boxes: finished.counts.boxes,
        max_queue: finished.max_queue,
        rejections: Test::ALL
            .iter()
            .copied()
            .zip(finished.counts.rejected)
            .filter(|count| count.1 > 0)
            .collect(),
        history: finished.history.iter().map(|&progress| oriented(progress, maximize)).collect(),
        traced: traced.collect(),
        left: cells().count(),
        left_boxes: left_boxes.collect(),
    }
}

//! From the boxes that a search has left to what it claims.

use super::driver::PartResult;
use super::subject::Subject;
use super::{clusters, ray, solutions};
use crate::numeric::{Iv, Rigorous};
use crate::problem::Aim;
use crate::proof::minimum::apart::{groups_apart, meet};
use crate::proof::minimum::rules::widened;
use crate::proof::minimum::{Claim, PartClaim, Ray, Region, total_optimum};
use crate::runtime::{ByteReader, ByteWriter, Cluster, deadline};
use crate::taylor::bounders::Bounder;
use crate::{Error, Result, format_lower, format_upper};

/// Clusters one part's cells on all ranks, and tries to isolate a minimizer or a solution in each.
pub fn claim_part(
    result: &PartResult,
    subject: &Subject<'_>,
    nearness: &[f64],
    was_stopped: bool,
    cluster: &Cluster,
) -> Result<PartClaim> {
    let task = &subject.task;
    let cells = || result.cells.iter().map(|cell| cell.sides);
    let of_all_ranks = |own: Vec<Vec<Iv>>, nearness: &[f64], most: usize| -> Result<Vec<Vec<Iv>>> {
        let all = from_all_ranks(&own, cluster)?;
        Ok(clusters::group(all.iter().map(Vec::as_slice).collect(), nearness, most))
    };
    let regions = if subject.aim == Aim::Solve {
        // A solution that is found must not vanish in the hull of the boxes that were not reached.
        let touching = vec![0.0; nearness.len()];
        let small =
            cells().filter(|sides| solutions::is_small(sides)).map(<[Iv]>::to_vec).collect();
        let found = isolated(of_all_ranks(small, &touching, usize::MAX)?, |sides| {
            solutions::region(task, sides)
        });
        let (mut regions, open): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|region| region.only.is_some());
        let mut rest = clusters::of_boxes(
            cells().filter(|sides| !solutions::is_small(sides)),
            nearness,
            was_stopped,
        );
        rest.extend(open.into_iter().map(|region| region.sides));
        regions.extend(
            of_all_ranks(rest, nearness, clusters::MOST_CLUSTERS)?
                .into_iter()
                .map(|sides| Region { sides, only: None }),
        );
        regions
    } else {
        let region = |sides: Vec<Iv>| {
            let is_wanted = subject.bounder == Bounder::Auto && !deadline::has_passed();
            Region { only: is_wanted.then(|| task.only_minimizer(&sides)).flatten(), sides }
        };
        let own = clusters::of_boxes(cells(), nearness, was_stopped);
        isolated(of_all_ranks(own, nearness, clusters::MOST_CLUSTERS)?, region)
    };
    let claim = PartClaim {
        lower: result.lower,
        witness: result.witness.clone(),
        regions,
        ray: shared_ray(result, subject, cluster)?,
    };
    if claim.lower > claim.upper() {
        return Err(Error::invalid(
            "the search has rejected a point that it proved feasible. That is a fault in taylorbound: please report it",
        ));
    }
    Ok(claim)
}

fn disagreement() -> Error {
    Error::invalid("the ranks do not agree")
}

fn from_all_ranks(own: &[Vec<Iv>], cluster: &Cluster) -> Result<Vec<Vec<Iv>>> {
    let mut message = ByteWriter::default();
    message.whole(own.len() as u64);
    for sides in own {
        message.sides(sides);
    }
    let mut all = Vec::new();
    for message in cluster.share(message.0)? {
        all.extend(ByteReader(&message).list(ByteReader::sides).ok_or_else(disagreement)?);
    }
    Ok(all)
}

/// A ray of any rank, or one from the best point, if the part has no bound.
fn shared_ray(
    result: &PartResult,
    subject: &Subject<'_>,
    cluster: &Cluster,
) -> Result<Option<Ray>> {
    let is_wanted = result.lower == f64::NEG_INFINITY && subject.bounder == Bounder::Auto;
    let Some(witness) = result.witness.as_ref().filter(|_| is_wanted) else { return Ok(None) };
    let best: Vec<f64> = witness.sides.iter().map(|side| side.mid()).collect();
    let own = subject.ray.get().cloned().or_else(|| ray::find(&subject.task, &best));
    let messages = cluster.share(serde_json::to_vec(&own).map_err(|_| disagreement())?)?;
    Ok(messages.iter().find_map(|message| serde_json::from_slice(message).ok().flatten()))
}

/// The clusters as regions, such that no two of the boxes that are reported meet. The box of a region's
/// only point can reach out of its cluster, so two clusters may have the same point.
fn isolated(clusters: Vec<Vec<Iv>>, region_of: impl Fn(Vec<Iv>) -> Region) -> Vec<Region> {
    let mut regions: Vec<Region> = clusters.into_iter().map(&region_of).collect();
    loop {
        let groups = groups_apart(&regions.iter().map(Region::reported).collect::<Vec<_>>());
        let mut merged = Vec::new();
        for group in groups {
            let first = merged.len();
            for mut region in group.into_iter().map(|place| regions[place].clone()) {
                while let Some(place) = merged[first..]
                    .iter()
                    .position(|other: &Region| meet(other.reported(), region.reported()))
                {
                    region = region_of(clusters::hull(&[
                        &merged.remove(first + place).sides,
                        &region.sides,
                    ]));
                }
                merged.push(region);
            }
        }
        if merged.len() == regions.len() {
            return regions;
        }
        regions = merged;
    }
}

pub fn claim(parts: Vec<PartClaim>, aim: Aim, digits: Option<usize>) -> Claim {
    let optimum = total_optimum(&parts, aim == Aim::Maximize)
        .map(|(lower, upper)| [format_lower(lower), format_upper(upper)]);
    Claim { optimum, parts, digits }
}

/// The claim for a certificate, with room around each isolated minimizer for the reference
/// arithmetic. That room may hold other minimizers, so it is never reported as unique. Solutions have
/// their room already.
pub fn with_room(mut claim: Claim, aim: Aim) -> Claim {
    for region in
        claim.parts.iter_mut().flat_map(|part| &mut part.regions).filter(|_| aim != Aim::Solve)
    {
        region.only = region.only.as_deref().map(widened);
    }
    claim
}

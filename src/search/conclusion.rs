//! From the boxes that a search has left to what it claims.

use super::clusters;
use super::driver::PartResult;
use super::subject::Subject;
use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::rules::widened;
use crate::proof::minimum::{Claim, PartClaim, Region, total_optimum};
use crate::runtime::{ByteReader, ByteWriter, Cluster, deadline};
use crate::taylor::bounders::Bounder;
use crate::{Error, Result, format_lower, format_upper};

/// Clusters one part's cells on all ranks, and tries to isolate a minimizer in each cluster.
pub fn claim_part(
    result: &PartResult,
    subject: &Subject<'_>,
    nearness: &[f64],
    was_stopped: bool,
    cluster: &Cluster,
) -> Result<PartClaim> {
    let own = clusters::of_cells(result, nearness, was_stopped);
    let mut message = ByteWriter::default();
    message.whole(own.len() as u64);
    for sides in &own {
        message.sides(sides);
    }
    let mut all = Vec::new();
    for message in cluster.share(message.0)? {
        all.extend(
            ByteReader(&message)
                .list(ByteReader::sides)
                .ok_or_else(|| Error::invalid("the ranks do not agree"))?,
        );
    }
    let clusters = clusters::group(all.iter().map(Vec::as_slice).collect(), nearness);
    let only_minimizer = |sides: &[Iv]| {
        let is_wanted = subject.bounder == Bounder::Auto && !deadline::has_passed();
        is_wanted.then(|| subject.task.only_minimizer(sides)).flatten()
    };
    Ok(PartClaim {
        lower: result.lower,
        witness: result.witness.clone(),
        regions: isolated(clusters, only_minimizer),
    })
}

/// The clusters with their minimizers, such that no two of the boxes that are reported meet. A
/// minimizer's box can reach out of its cluster, so two clusters may have the same minimizer.
fn isolated(
    clusters: Vec<Vec<Iv>>,
    only_minimizer: impl Fn(&[Iv]) -> Option<Vec<Iv>>,
) -> Vec<Region> {
    let meet = |a: &Region, b: &Region| {
        a.reported().iter().zip(b.reported()).all(|(a, &b)| !a.meet(b).is_empty())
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

pub fn claim(parts: Vec<PartClaim>, maximize: bool) -> Claim {
    let optimum = total_optimum(&parts, maximize)
        .map(|(lower, upper)| [format_lower(lower), format_upper(upper)]);
    Claim { optimum, parts }
}

/// The claim for a certificate, with room around each isolated minimizer for the reference
/// arithmetic. That room may hold other minimizers, so it is never reported as unique.
pub fn with_room(mut claim: Claim) -> Claim {
    for region in claim.parts.iter_mut().flat_map(|part| &mut part.regions) {
        region.only = region.only.as_deref().map(widened);
    }
    claim
}

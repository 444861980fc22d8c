//! Groups the boxes that are left into clusters.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::runtime::deadline;

/// Past this many, clusters are merged whatever lies between them.
pub const MOST_CLUSTERS: usize = 1000;
/// Past this many boxes, sorting them again and again would overrun a time limit.
const MOST_SORTED: usize = 50_000;
/// About the most seconds that sorting takes for each box.
const SORTING_PER_BOX: f64 = 1e-5;
/// The grid that stands in for so many boxes has 2 to this power cells.
const GRID_BITS: usize = 13;

pub fn hull(boxes: &[&[Iv]]) -> Vec<Iv> {
    let mut hull = boxes[0].to_vec();
    boxes.iter().for_each(|sides| extend(&mut hull, sides));
    hull
}

fn extend(hull: &mut [Iv], sides: &[Iv]) {
    hull.iter_mut().zip(sides).for_each(|(hull, &side)| *hull = hull.hull(side));
}

/// The clusters of one rank's cells. So many that sorting them would overrun a limit are first merged
/// on a grid.
pub fn of_boxes<'a>(
    boxes: impl Iterator<Item = &'a [Iv]> + Clone,
    nearness: &[f64],
    was_stopped: bool,
) -> Vec<Vec<Iv>> {
    let count = boxes.clone().count();
    let is_hurried = was_stopped
        || deadline::time_left()
            .is_some_and(|left| left.as_secs_f64() < SORTING_PER_BOX * count as f64);
    if count > MOST_SORTED && is_hurried {
        return group(
            coarsened(boxes).iter().map(Vec::as_slice).collect(),
            nearness,
            MOST_CLUSTERS,
        );
    }
    group(boxes.collect(), nearness, MOST_CLUSTERS)
}

/// For each cell of a grid, the hull of the boxes whose lower corner is in it. It takes one pass.
fn coarsened<'a>(boxes: impl Iterator<Item = &'a [Iv]> + Clone) -> Vec<Vec<Iv>> {
    let sample: Vec<&[Iv]> = boxes.clone().take(MOST_SORTED).collect();
    let mut extent = hull(&sample);
    extent.truncate(GRID_BITS);
    let bits = GRID_BITS / extent.len().max(1);
    let steps = 1usize << bits;
    let scales: Vec<f64> = extent.iter().map(|side| steps as f64 / side.width()).collect();
    let mut hulls: Vec<Option<Vec<Iv>>> = vec![None; 1 << GRID_BITS];
    for sides in boxes {
        let mut place = 0;
        for ((side, extent), scale) in sides.iter().zip(&extent).zip(&scales) {
            // The cast takes NaN and negative numbers to zero.
            let step = ((side.lo() - extent.lo()) * scale) as usize;
            place = place << bits | step.min(steps - 1);
        }
        extend(hulls[place].get_or_insert_with(|| sides.to_vec()), sides);
    }
    hulls.into_iter().flatten().collect()
}

/// Disjoint boxes, each of which holds some of `boxes` whole. Two are apart only if along some
/// variable `i` there is a gap wider than `nearness[i]` between them. There are about `most`
/// at most.
pub fn group(mut boxes: Vec<&[Iv]>, nearness: &[f64], most: usize) -> Vec<Vec<Iv>> {
    let (n, mut clusters) = (nearness.len(), Vec::new());
    // Each range has the next variable to try, and how many in a row have shown no gap.
    let mut pending = Vec::from_iter((!boxes.is_empty()).then_some((0..boxes.len(), 0, 0)));
    while let Some((range, i, tried)) = pending.pop() {
        let members = &mut boxes[range.clone()];
        if tried >= n || members.len() == 1 || clusters.len() + pending.len() >= most {
            clusters.push(hull(members));
            continue;
        }
        members.sort_unstable_by(|a, b| a[i].lo().total_cmp(&b[i].lo()));
        let (mut starts, mut reach) = (vec![range.start], members[0][i].hi());
        for (place, sides) in range.clone().zip(&*members) {
            if sides[i].lo() - reach > nearness[i] && starts.len() < most {
                starts.push(place);
            }
            reach = reach.max(sides[i].hi());
        }
        let tried = if starts.len() > 1 { 1 } else { tried + 1 };
        starts.push(range.end);
        pending.extend(starts.windows(2).rev().map(|pair| (pair[0]..pair[1], (i + 1) % n, tried)));
    }
    clusters
}

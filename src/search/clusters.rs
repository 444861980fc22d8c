//! Groups the boxes that are left into clusters.

use crate::interval::{Enclosure, Iv};

/// Past this many, clusters are merged whatever lies between them.
const MOST_CLUSTERS: usize = 1000;

pub fn hull(boxes: &[&[Iv]]) -> Vec<Iv> {
    let side = |i: usize| boxes.iter().fold(Iv::empty(), |hull, sides| hull.hull(sides[i]));
    (0..boxes[0].len()).map(side).collect()
}

/// Disjoint boxes, each of which holds some of `boxes` whole. Two are apart only if along some
/// variable `i` there is a gap wider than `nearness[i]` between them.
pub fn group(mut boxes: Vec<&[Iv]>, nearness: &[f64]) -> Vec<Vec<Iv>> {
    let (n, mut clusters) = (nearness.len(), Vec::new());
    // Each range has the next variable to try, and how many in a row have shown no gap.
    let mut pending = Vec::from_iter((!boxes.is_empty()).then_some((0..boxes.len(), 0, 0)));
    while let Some((range, i, tried)) = pending.pop() {
        let members = &mut boxes[range.clone()];
        if tried >= n || members.len() == 1 || clusters.len() + pending.len() >= MOST_CLUSTERS {
            clusters.push(hull(members));
            continue;
        }
        members.sort_unstable_by(|a, b| a[i].lo().total_cmp(&b[i].lo()));
        let (mut starts, mut reach) = (vec![range.start], members[0][i].hi());
        for (place, sides) in range.clone().zip(&*members) {
            if sides[i].lo() - reach > nearness[i] && starts.len() < MOST_CLUSTERS {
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

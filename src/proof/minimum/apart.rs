//! Which of many boxes may meet, without comparing each pair.

use crate::numeric::{Enclosure, Iv};

/// The places of the boxes, in groups. No box meets one of another group.
pub fn groups_apart(boxes: &[&[Iv]]) -> Vec<Vec<usize>> {
    let variables = boxes.first().map_or(0, |sides| sides.len());
    let mut pending = vec![(0..boxes.len()).collect::<Vec<usize>>()];
    let mut groups = Vec::new();
    while let Some(group) = pending.pop() {
        let mut cuts = (0..variables).map(|variable| cut_at_gaps(boxes, &group, variable));
        match cuts.find(|parts| parts.len() > 1) {
            Some(parts) => pending.extend(parts.into_iter().rev()),
            None => groups.push(group),
        }
    }
    groups
}

fn cut_at_gaps(boxes: &[&[Iv]], group: &[usize], variable: usize) -> Vec<Vec<usize>> {
    let side = |place: usize| boxes[place][variable];
    let mut sorted = group.to_vec();
    sorted.sort_by(|&a, &b| side(a).lo().total_cmp(&side(b).lo()));
    let mut parts: Vec<Vec<usize>> = Vec::new();
    let mut reach = f64::NEG_INFINITY;
    for place in sorted {
        match parts.last_mut() {
            Some(part) if side(place).lo() <= reach => part.push(place),
            _ => parts.push(vec![place]),
        }
        reach = reach.max(side(place).hi());
    }
    parts
}

pub fn meet(a: &[Iv], b: &[Iv]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.meet(b).is_empty())
}

/// Whether no two of the boxes meet.
pub fn are_apart(boxes: &[&[Iv]]) -> bool {
    groups_apart(boxes).iter().all(|group| {
        (0..group.len())
            .all(|k| group[..k].iter().all(|&other| !meet(boxes[other], boxes[group[k]])))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn it_agrees_with_a_comparison_of_all_pairs(
            corners in prop::collection::vec([(0..12, 0..3), (0..12, 0..3)], 0..12),
        ) {
            let side = |(lo, width): (i32, i32)| Iv::new(lo.into(), (lo + width).into());
            let all: Vec<[Iv; 2]> = corners.iter().map(|sides| sides.map(side)).collect();
            let boxes: Vec<&[Iv]> = all.iter().map(|sides| &sides[..]).collect();
            let by_pairs = (0..all.len()).all(|k| all[..k].iter().all(|other| !meet(other, &all[k])));
            prop_assert_eq!(are_apart(&boxes), by_pairs);
        }
    }
}

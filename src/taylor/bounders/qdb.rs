//! QDB, the quadratic dominated bounder of Berz and Makino: the minimum of any quadratic on a
//! box, by a study of its faces.

use super::qfb::Qfb;
use super::quadratic::Quadratic;
use crate::numeric::Enclosure;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// After this many faces, each one that is left gets its QFB bound and is not studied further.
const MAX_FACES: usize = 4096;
/// A face costs the cube of its variables, so large problems get fewer.
const MAX_WORK: usize = 1 << 26;

/// For each variable, the end that it is fixed at, or zero if it is free.
type Face = Vec<i8>;

/// The varying part of `model` on a face, in the face's free variables.
fn on_face<E: Enclosure>(model: &Quadratic<E>, face: &[i8]) -> (Vec<usize>, Quadratic<E>) {
    let free: Vec<usize> = (0..face.len()).filter(|&i| face[i] == 0).collect();
    let place = |i: usize| free.partition_point(|&other| other < i);
    let mut part = Quadratic {
        linear: free.iter().map(|&i| model.linear[i]).collect(),
        ..Quadratic::default()
    };
    for (&c, &end) in model.linear.iter().zip(face) {
        part.constant = part.constant + c.scale(end.into());
    }
    for &(i, j, c) in &model.second {
        match (face[i], face[j]) {
            (0, 0) => part.second.push((place(i), place(j), c)),
            (0, end) => part.linear[place(i)] = part.linear[place(i)] + c.scale(end.into()),
            (end, 0) => part.linear[place(j)] = part.linear[place(j)] + c.scale(end.into()),
            (a, b) => part.constant = part.constant + c.scale((a * b).into()),
        }
    }
    (free, part)
}

/// The sub-faces that must hold the minimum of a face, if it is proved to be on one of them.
fn edges_to_study<E: Enclosure>(part: &Quadratic<E>, indefinite: bool) -> Vec<(usize, i8)> {
    let (n, mut hessian) = (part.linear.len(), Vec::new());
    part.hessian(&mut hessian);
    for (i, row) in hessian.chunks(n.max(1)).enumerate() {
        let slope = row.iter().fold(part.linear[i], |sum, entry| sum + E::symmetric(entry.mag()));
        if slope.lo() >= 0.0 || slope.hi() <= 0.0 {
            return vec![(i, if slope.lo() >= 0.0 { -1 } else { 1 })];
        }
    }
    match (0..n).find(|&i| hessian[i * n + i].hi() <= 0.0) {
        Some(concave) => vec![(concave, -1), (concave, 1)],
        None if indefinite => (0..n).flat_map(|i| [(i, -1), (i, 1)]).collect(),
        None => Vec::new(),
    }
}

/// A lower bound of `model`. It is sharp unless it is above `limit`, where the study stops early.
pub fn bound<E: Enclosure>(model: &Quadratic<E>, limit: f64) -> f64 {
    let most_faces = MAX_FACES.min(MAX_WORK / model.linear.len().pow(3).max(1));
    let whole: Face = vec![0; model.linear.len()];
    let (mut seen, mut faces) = (FxHashSet::default(), VecDeque::from([whole]));
    let (mut qfb, mut t, mut lower) = (Qfb::default(), Vec::new(), f64::INFINITY);
    // A face above this cannot hold the minimum, or cannot matter. It only steers the study.
    let mut useful = (limit - model.constant.lo()).min(f64::INFINITY);
    while let Some(face) = faces.pop_front() {
        let (free, part) = on_face(model, &face);
        let mut least = part.ldb(f64::INFINITY, &mut t);
        let mut edges = Vec::new();
        if least <= useful && !free.is_empty() {
            // On a convex face this is the minimum, whether that is inside or on an edge.
            least = least.max(qfb.bound(&part, f64::INFINITY, &mut t));
            let x = &qfb.locator.x;
            let second = part.second.iter().map(|&(i, j, c)| c.mid() * x[i] * x[j]);
            let value = part.constant.hi()
                + part.linear.iter().zip(x).map(|(c, x)| c.mid() * x).chain(second).sum::<f64>();
            useful = useful.min(value);
            if least < useful - 1e-11 * part.size() && seen.len() < most_faces {
                edges = edges_to_study(&part, qfb.ldl.indefinite);
            }
        }
        if edges.is_empty() {
            lower = lower.min(least);
        }
        // Only the open face is struck: each edge is studied once, whichever face led to it.
        for (variable, end) in edges {
            let mut edge = face.clone();
            edge[free[variable]] = end;
            if seen.insert(edge.clone()) {
                faces.push_back(edge);
            }
        }
    }
    (model.constant + E::at_least(lower)).lo().max(f64::NEG_INFINITY)
}

//! Guesses at which stages of a tableau go together, so that their differences are simpler than they are.

use crate::proof::method::subject::Subject;
use crate::proof::method::table::Row;
use rug::Float;

/// Stages and their parents.
type Links = Vec<(usize, usize)>;

struct Stages {
    nodes: Vec<Float>,
    used: Vec<bool>,
    tolerance: Float,
}

impl Stages {
    fn is_zero(&self, x: Float) -> bool {
        x.abs() <= self.tolerance
    }

    /// The used stages, in groups with one node.
    fn clusters(&self) -> Vec<Vec<usize>> {
        let mut clusters: Vec<Vec<usize>> = Vec::new();
        for i in (0..self.used.len()).filter(|&i| self.used[i]) {
            match clusters
                .iter_mut()
                .find(|own| self.is_zero(self.nodes[own[0]].clone() - &self.nodes[i]))
            {
                Some(cluster) => cluster.push(i),
                None => clusters.push(vec![i]),
            }
        }
        clusters
    }

    /// Links the stages of one node whose entries cancel: in pairs, or else all together.
    fn link_cancelling(&self, vector: &[Float], links: &mut Links) {
        for mut cluster in self.clusters() {
            cluster.retain(|&i| !self.is_zero(vector[i].clone()));
            let mut rest = Vec::new();
            while let Some(j) = cluster.pop() {
                match cluster.iter().position(|&i| self.is_zero(vector[i].clone() + &vector[j])) {
                    Some(place) => link(links, &[cluster.remove(place), j]),
                    None => rest.push(j),
                }
            }
            if self.is_zero(
                rest.iter().fold(Float::new(self.tolerance.prec()), |sum, &i| sum + &vector[i]),
            ) {
                link(links, &rest);
            }
        }
    }
}

/// Joins the trees of the stages under the first of their roots.
fn link(links: &mut Links, stages: &[usize]) {
    let root = |&stage: &usize| {
        let parent = |child: &usize| links.iter().find(|own| own.0 == *child).map(|own| own.1);
        std::iter::successors(Some(stage), parent).last().unwrap_or(stage)
    };
    let roots: std::collections::BTreeSet<usize> = stages.iter().map(root).collect();
    links.extend(
        roots
            .iter()
            .skip(1)
            .zip(roots.first().into_iter().cycle())
            .map(|(&child, &first)| (child, first)),
    );
}

/// The sets of links that are worth a try, with the likeliest first. Values may be off by `2^noise`.
pub fn guesses(subject: &Subject, rows: &[Row], order: usize, noise: i32) -> Vec<Links> {
    let (method, bits) = (&subject.method, subject.bits());
    let tableau =
        method.tableau(&method.values.iter().map(|x| Float::with_val(bits, x)).collect::<Vec<_>>());
    let tolerance = Float::with_val(bits, 16) << noise;
    let stages = Stages { nodes: tableau.nodes.clone(), used: method.used_stages(rows), tolerance };
    let (weights, mut links) = (tableau.row(rows[0]), Links::new());
    stages.link_cancelling(weights, &mut links);
    let mut all = vec![links.clone()];
    // What is left of `(b c^(k-1)) A` beside its exact value.
    for k in (1..order as u32 / 2).filter(|_| method.family.depth() == 1) {
        let power =
            |i: usize, exponent: u32| rug::ops::Pow::pow(tableau.nodes[i].clone(), exponent);
        let scaled: Vec<Float> =
            (0..weights.len()).map(|i| power(i, k - 1) * &weights[i]).collect();
        let defect = |(j, sum): (usize, Float)| sum - (1u32 - power(j, k)) * &weights[j] / k;
        let defects: Vec<Float> =
            tableau.apply(&scaled, true).into_iter().enumerate().map(defect).collect();
        stages.link_cancelling(&defects, &mut links);
        all.push(links.clone());
    }
    all.push(Links::new());
    let mut distinct: Vec<Links> = Vec::new();
    for links in all {
        distinct.extend((!distinct.contains(&links)).then_some(links));
    }
    distinct
}

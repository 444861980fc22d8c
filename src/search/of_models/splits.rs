//! How a box of a function on Taylor models is split. A model is costly, so it pays to split well.

use super::objective::{Objective, halves};
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::taylor::TaylorModel;

/// A kink leaves no trace in the polynomial, so no side is split that has kept less than this share of what another has.
const LEAST_SHARE: f64 = 1.0 / 32.0;
/// A box with no polynomial is asked again at this share of its size.
const PROBE_SHARE: f64 = 1.0 / 64.0;
/// A remainder that is far too wide gets up to so many bisections before the next model.
const MOST_BISECTIONS: f64 = 3.0;

/// Some terms of a model, which say how its error would change with the widths.
#[derive(Default)]
struct Terms {
    widths: Vec<f64>,
    sizes: Vec<(Box<[u32]>, f64)>,
}

impl Terms {
    /// Those of the highest degree stand for the remainder. If that is small, all but the linear ones count.
    fn of(model: &TaylorModel) -> Option<Self> {
        let single = model.single();
        let is_sharp = 16.0 * single.remainder.width() < single.terms_from(2).width();
        let least = if is_sharp { 2 } else { model.space().order().max(1) };
        let terms = single.shape.monomials().iter().zip(&single.coefficients);
        let sizes: Vec<_> = terms
            .filter(|term| term.0.len() >= least && *term.1 != 0.0)
            .map(|term| (term.0.clone(), term.1.abs()))
            .collect();
        (!sizes.is_empty()).then(|| Self {
            widths: model.space().sides.iter().map(|side| side.width()).collect(),
            sizes,
        })
    }

    /// For each variable, its part in the terms on a box of these widths.
    fn blames(&self, sides: &[Iv]) -> Vec<f64> {
        let mut blames = vec![0.0; sides.len()];
        for (monomial, size) in &self.sizes {
            let size = monomial
                .iter()
                .fold(*size, |size, &i| size * sides[i as usize].width() / self.widths[i as usize]);
            monomial.iter().for_each(|&i| blames[i as usize] += size);
        }
        blames
    }
}

/// Keeps the latest terms that it has seen, for boxes that are too wide to have any.
#[derive(Default)]
pub struct Splitter {
    terms: Option<Terms>,
}

impl Splitter {
    /// The parts of `sides`, which are inside the model's box. There are none if no side can be split.
    pub fn parts(
        &mut self,
        objective: &Objective<'_>,
        model: &TaylorModel,
        sides: &[Iv],
        cutoff: f64,
    ) -> Vec<Vec<Iv>> {
        let probe = || {
            let near = |side: &Iv| {
                (Iv::point(side.mid()) + Iv::symmetric(0.5 * PROBE_SHARE * side.width()))
                    .meet(*side)
            };
            objective
                .model(&objective.boxes, &sides.iter().map(near).collect::<Vec<_>>())
                .and_then(|own| Terms::of(&own))
                .unwrap_or_default()
        };
        let terms = Terms::of(model).or(self.terms.take()).unwrap_or_else(probe);
        let terms = self.terms.insert(terms);
        let mut parts = vec![sides.to_vec()];
        for _ in 0..bisections(model, cutoff) {
            let Some(variable) = choose(objective, terms, &parts[0]) else { break };
            parts = parts.into_iter().flat_map(|part| halves(part, variable)).collect();
        }
        if parts.len() > 1 { parts } else { Vec::new() }
    }
}

fn choose(objective: &Objective<'_>, terms: &Terms, sides: &[Iv]) -> Option<usize> {
    let (widest, blames) = (objective.widest(sides)?, terms.blames(sides));
    let least = LEAST_SHARE * objective.share(sides, widest);
    let candidates =
        (0..sides.len()).rev().filter(|&i| blames[i] > 0.0 && objective.share(sides, i) >= least);
    Some(candidates.max_by(|&a, &b| blames[a].total_cmp(&blames[b])).unwrap_or(widest))
}

/// Halving every side divides the remainder by `2^(order + 1)`. Until it is below the gap to the cutoff, new models
/// would reject nothing.
fn bisections(model: &TaylorModel, cutoff: f64) -> usize {
    let single = model.single();
    let gap = (single.coefficients[0] - cutoff).abs().max(single.terms_from(1).width());
    let gap = if single.terms_from(1).width() > 0.0 { gap } else { cutoff.abs() };
    let halvings = (single.remainder.width() / gap).log2() / (model.space().order() + 1) as f64;
    let needed = 1.0 + halvings * model.space().sides.len() as f64;
    if needed.is_finite() { needed.clamp(1.0, MOST_BISECTIONS) as usize } else { 1 }
}

//! Facts that follow from the others.
//!
//! A *relation* is a sum of multiples of facts that is zero for every tableau of the frame. If as many
//! relations as there are dropped facts have an invertible matrix of those facts' multipliers, then the dropped
//! ones are zero wherever the rest are.

use super::frame::support;
use super::words::{Product, Word, Words};
use crate::numeric::circuit::{Gate, Recorder, Traced, Wire};
use crate::numeric::linear::Preconditioned;
use crate::numeric::{Approximate, Matrix, Number, Precise};
use crate::runtime::deadline;

use std::collections::BTreeMap;

/// A multiplier below this share of the terms that it is made of is taken for rounding.
const NEGLIGIBLE: f64 = 1e-12;

impl<'a> Words<'_, 'a> {
    /// Where a moved vector is zero at all stages without a parent, its product with each power of `c` can
    /// be written in two ways.
    pub fn relations(&mut self) -> Vec<Traced<'a>> {
        self.move_rows_that_gain();
        let mut relations = Vec::new();
        for left in self.frame.weights.len()..self.lefts.len() {
            let Some(top) = self.room(self.lefts[left].row, self.lefts[left].weight) else {
                continue;
            };
            for word in (0..=top).map(|power| Word { power, product: None }) {
                if self.lefts[left].support & self.support(word) == 0 {
                    relations.push(self.dot(left, word) - self.by_its_source(left, word));
                }
            }
        }
        relations
    }

    /// The greatest weight of a word that a left vector of this weight meets in a condition.
    fn room(&self, row: usize, weight: usize) -> Option<usize> {
        self.frame.weights[row].order.checked_sub(weight)
    }

    /// No condition may need a vector that seems zero, and yet its relations outnumber its facts.
    fn move_rows_that_gain(&mut self) {
        let frame = self.frame;
        let roots = support(&frame.ones);
        for (row, weights) in frame.weights.iter().enumerate().filter(|own| own.1.follows.is_none())
        {
            for power in 0.. {
                let Some(top) = self.room(row, weights.depth + power + frame.depth) else { break };
                let entries = self.moved_entries(row, power);
                let mut at_roots = entries.iter().enumerate().filter(|own| roots >> own.0 & 1 == 1);
                if (support(&entries) & roots).count_ones() as usize <= top
                    && at_roots.all(|(_, &entry)| self.facts.seems_zero(entry))
                {
                    self.moved(row, power);
                }
            }
        }
    }

    /// `left . word` less its exact value, as a sum of multiples of facts that are there already.
    fn known(&mut self, left: usize, word: Word) -> Traced<'a> {
        if self.lefts[left].source.is_none() {
            return self.residual(left, word);
        }
        let product = self.dot(left, word);
        match self.lefts[left].support & self.support(word) == 0 || self.facts.is_required(product)
        {
            true => product,
            false => self.by_its_source(left, word),
        }
    }

    /// The same, with the matrix moved back to the right.
    fn by_its_source(&mut self, left: usize, word: Word) -> Traced<'a> {
        let Some((source, power)) = self.lefts[left].source else {
            return self.residual(left, word);
        };
        let weight = word.power + self.frame.depth;
        let applied =
            if word.product.is_some() { Product::Applied(word) } else { Product::Defect(weight) };
        let applied = Word { power, product: Some(self.place_of(applied)) };
        let mut sum = self.known(source, applied) - self.corrected(source, power, word);
        if word.product.is_none() {
            let integral = self.known(source, Word { power: power + weight, product: None });
            sum = sum + integral.over(self.divisor(word.power));
        }
        sum
    }
}

/// The relations as linear equations in the facts.
pub struct Relations<'a> {
    pub recorder: &'a Recorder,
    /// For each wire, whether it is a sum of multiples of facts.
    pub vanishes: Vec<bool>,
    /// In ascending order.
    pub facts: Vec<Wire>,
}

impl Relations<'_> {
    /// A multiplier for each fact, such that their sum is the vanishing `wire`.
    fn multipliers<R: Number>(
        &self,
        wire: Wire,
        value: &impl Fn(Wire) -> R,
        negate: impl Fn(R) -> R,
    ) -> Vec<R> {
        let (gates, zero) = (self.recorder.gates(), value(wire).constant(0.0));
        let mut multipliers = vec![zero.clone(); self.facts.len()];
        let mut open = BTreeMap::from([(wire, zero.constant(1.0))]);
        while let Some((wire, factor)) = open.pop_last() {
            if let Ok(place) = self.facts.binary_search(&wire) {
                multipliers[place] = factor;
                continue;
            }
            let mut pass = |operand: Wire, factor: R| {
                let sum = open.entry(operand).or_insert_with(|| zero.clone());
                *sum = sum.plus(&factor);
            };
            match gates[wire] {
                Gate::Add(a, b) => [a, b].into_iter().for_each(|term| pass(term, factor.clone())),
                Gate::Multiply(a, b) if self.vanishes[a] => pass(a, factor.times(&value(b))),
                Gate::Multiply(a, b) => pass(b, factor.times(&value(a))),
                Gate::Negate(a) => pass(a, negate(factor)),
                Gate::Over(a, divisor) => pass(a, factor.over(divisor)),
                Gate::Input(_) | Gate::Constant(_) => {}
            }
        }
        multipliers
    }

    /// Chooses independent relations, each with a fact to drop, by elimination in doubles.
    pub fn choose(
        &self,
        relations: &[Wire],
        guide: &[rug::Float],
        noise: f64,
    ) -> Vec<(Wire, usize)> {
        let value = |wire: Wire| if self.vanishes[wire] { 0.0 } else { guide[wire].to_f64() };
        let row = |&wire: &Wire| {
            let sizes = self.multipliers(wire, &|wire| value(wire).abs(), |size| size);
            let scale = sizes.into_iter().fold(f64::MIN_POSITIVE, f64::max);
            (wire, self.multipliers(wire, &value, |x| -x).into_iter().map(|x| x / scale).collect())
        };
        let mut rows: Vec<(Wire, Vec<f64>)> =
            relations.iter().filter(|&&wire| self.vanishes[wire]).map(row).collect();
        let mut chosen = Vec::new();
        loop {
            let places = (0..rows.len()).flat_map(|i| (0..self.facts.len()).map(move |j| (i, j)));
            let best =
                places.map(|(i, j)| (i, j, rows[i].1[j].abs())).max_by(|a, b| a.2.total_cmp(&b.2));
            let is_clear = |best: &(usize, usize, f64)| {
                best.2 > NEGLIGIBLE.max(noise) && !deadline::has_passed()
            };
            let Some((i, j, _)) = best.filter(is_clear) else { return chosen };
            let (wire, pivot_row) = rows.swap_remove(i);
            for (_, row) in &mut rows {
                let factor = row[j] / pivot_row[j];
                f64::subtract_multiple(row, &factor, &pivot_row);
            }
            chosen.push((wire, j));
        }
    }

    /// Proves that the `chosen` facts are zero wherever in the box the others are.
    pub fn determine(&self, chosen: &[(Wire, usize)], sides: &[Precise]) -> bool {
        let Some(last) = chosen.iter().map(|own| own.0).max() else { return true };
        let mut values = Vec::new();
        self.recorder.gates()[..=last]
            .iter()
            .for_each(|gate| values.push(gate.value(sides, &values)));
        let row = |&(wire, _): &(Wire, usize)| {
            let all = self.multipliers(wire, &|wire| values[wire].clone(), |x| -x);
            chosen.iter().map(move |&(_, fact)| all[fact].clone())
        };
        // A relation that is not zero would be a fault in this module.
        let are_relations =
            chosen.iter().all(|&(wire, _)| self.vanishes[wire] && values[wire].may_be_zero());
        let matrix = Matrix::new(chosen.len(), chosen.len(), chosen.iter().flat_map(row).collect());
        let ones = vec![sides[0].constant(1.0); chosen.len()];
        are_relations
            && matrix.is_bounded()
            && Preconditioned::new(&matrix).is_some_and(|matrix| matrix.solve(&ones).is_some())
    }
}

//! From the order conditions of a tableau to a few facts that imply them.

use super::facts::Facts;
use super::frame::{Frame, Support, dot, support};
use crate::numeric::Number;
use crate::numeric::circuit::Traced;
use crate::proof::method::trees::rising;
use crate::runtime::deadline;
use rug::Rational;
use rustc_hash::FxHashMap;

/// More words than Feagin's method of order 14 has, and more facts than any tableau has unknowns for.
const MOST_WORDS: usize = 300_000;
const MOST_FACTS: usize = 3_000;

/// `c^power` times a product of defects, or times the vector of ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word {
    pub power: usize,
    pub product: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product {
    /// `q[m]`: the matrix applied to a power of `c`, less the integral `c^m / ...` that it stands for.
    Defect(usize),
    /// The matrix applied to a word.
    Applied(Word),
    /// A product, times a factor that is of neither this kind nor earlier than its own.
    Times(usize, usize),
}

struct Right {
    product: Product,
    weight: usize,
    support: Support,
}

/// A row of weights, or `(u c^k) A` for such a vector `u`, less `u P(c)` if `u` is a row of weights.
pub struct Left<'a> {
    /// The place of the row that it comes from.
    pub row: usize,
    /// `u` and `k`.
    pub source: Option<(usize, usize)>,
    pub weight: usize,
    pub entries: Vec<Traced<'a>>,
    pub support: Support,
}

/// Wherever all the facts are zero, each vector is zero outside its support.
pub struct Words<'f, 'a> {
    pub frame: &'f Frame<'a>,
    pub facts: Facts<'a>,
    /// The rows of weights come first.
    pub lefts: Vec<Left<'a>>,
    moved: FxHashMap<(usize, usize), usize>,

    rights: Vec<Right>,
    places: FxHashMap<Product, usize>,
    vectors: FxHashMap<usize, Vec<Traced<'a>>>,
    /// For each stage, the row of weights that its row of the matrix equals.
    ties: Vec<Option<usize>>,
    /// For each stage, the support of its row of the matrix.
    row_supports: Vec<Support>,
    nonzero_nodes: Support,
}

impl<'f, 'a> Words<'f, 'a> {
    pub fn new(frame: &'f Frame<'a>, facts: Facts<'a>) -> Self {
        let lefts = frame.weights.iter().enumerate().map(|(row, weights)| Left {
            row,
            source: None,
            weight: weights.depth,
            entries: weights.entries.clone(),
            support: support(&weights.entries),
        });
        let tie = |row: &Vec<Traced<'a>>| {
            frame.weights.iter().position(|weights| {
                let is_same = row.iter().zip(&weights.entries).all(|(a, b)| a.wire == b.wire);
                is_same && weights.depth == frame.depth
            })
        };
        Self {
            frame,
            facts,
            lefts: lefts.collect(),
            moved: FxHashMap::default(),
            rights: Vec::new(),
            places: FxHashMap::default(),
            vectors: FxHashMap::default(),
            ties: frame.matrix.iter().map(tie).collect(),
            row_supports: frame.matrix.iter().map(|row| support(row)).collect(),
            nonzero_nodes: support(&frame.nodes),
        }
    }

    /// Requires facts that give each row its order: it integrates the powers of `c`, and is orthogonal to
    /// every word with a defect.
    pub fn require_order(&mut self) -> Option<()> {
        let frame = self.frame;
        let top = frame.weights.iter().map(|row| row.order.saturating_sub(row.depth)).max()?;
        let products = self.products_up_to(top)?;
        for (row, weights) in frame.weights.iter().enumerate() {
            if let Some(leader) = weights.follows {
                for gap in self.gaps(row, leader) {
                    self.facts.require(gap);
                }
                continue;
            }
            let Some(top) = weights.order.checked_sub(weights.depth) else { continue };
            for power in 0..=top {
                self.residual(row, Word { power, product: None });
                for &product in products[..=top - power].iter().flatten() {
                    self.settle(row, Word { power, product: Some(product) });
                    (self.facts.wires.len() <= MOST_FACTS && !deadline::has_passed_after(100))
                        .then_some(())?;
                }
            }
        }
        Some(())
    }

    /// By weight, the products that may not be zero.
    fn products_up_to(&mut self, top: usize) -> Option<Vec<Vec<usize>>> {
        let depth = self.frame.depth;
        let mut all: Vec<Vec<usize>> = vec![Vec::new()];
        for weight in 1..=top {
            let mut new = Vec::from_iter((weight >= depth).then_some(Product::Defect(weight)));
            for (own, products) in all.iter().enumerate().filter(|own| own.0 + depth <= weight) {
                let word = |&product| Word { power: weight - depth - own, product: Some(product) };
                new.extend(products.iter().map(word).map(Product::Applied));
            }
            for own in 1..weight {
                for &factor in all[own].iter().filter(|&&id| self.last_factor(id) == id) {
                    let rests =
                        all[weight - own].iter().filter(|&&id| self.last_factor(id) <= factor);
                    new.extend(rests.map(|&rest| Product::Times(rest, factor)));
                    (self.rights.len() + new.len() <= MOST_WORDS).then_some(())?;
                }
            }
            let mut ids: Vec<usize> =
                new.into_iter().map(|product| self.place_of(product)).collect();
            ids.retain(|&id| self.rights[id].support != 0);
            all.push(ids);
        }
        Some(all)
    }

    fn last_factor(&self, id: usize) -> usize {
        if let Product::Times(_, factor) = self.rights[id].product { factor } else { id }
    }

    pub fn place_of(&mut self, product: Product) -> usize {
        if let Some(&known) = self.places.get(&product) {
            return known;
        }
        let (weight, support) = match product {
            Product::Defect(weight) => {
                let entries = self.defect(weight);
                (weight, self.cut(&entries))
            }
            Product::Applied(word) => {
                let (weight, inner) = (self.weight(word) + self.frame.depth, self.support(word));
                let is_fed =
                    |&i: &usize| self.row_supports[i] & inner != 0 && self.tie(i, weight).is_none();
                (weight, (0..self.ties.len()).filter(is_fed).map(|i| 1 << i).sum())
            }
            Product::Times(a, b) => {
                let (a, b) = (&self.rights[a], &self.rights[b]);
                (a.weight + b.weight, self.frame.product_support(a.support, b.support))
            }
        };
        self.places.insert(product, self.rights.len());
        self.rights.push(Right { product, weight, support });
        self.rights.len() - 1
    }

    /// The row of weights that equals this stage's row, if its order makes the stage's entry zero in
    /// `A w` of this weight. That condition has one matrix fewer, so the argument is not circular.
    fn tie(&self, stage: usize, weight: usize) -> Option<usize> {
        self.ties[stage].filter(|&row| weight <= self.frame.weights[row].order)
    }

    /// Requires the entries that seem zero to be so, and returns the support that is left.
    fn cut(&mut self, entries: &[Traced<'a>]) -> Support {
        let mut support = 0;
        for (i, &entry) in entries.iter().enumerate() {
            match self.facts.seems_zero(entry) {
                true => _ = self.facts.require(entry),
                false => support |= 1 << i,
            }
        }
        support
    }

    fn defect(&mut self, weight: usize) -> Vec<Traced<'a>> {
        let frame = self.frame;
        if weight == 1 {
            return frame.node_defect.clone();
        }
        let word = Word { power: weight - frame.depth, product: None };
        let (powers, integrals) = (self.vector(word), frame.scaled(&frame.ones, weight));
        let entry = |i: usize| match self.tie(i, weight) {
            Some(row) if integrals[i].is(1.0) => self.residual(row, word),
            _ => dot(&frame.matrix[i], &powers) - integrals[i].over(self.divisor(word.power)),
        };
        (0..powers.len()).map(entry).collect()
    }

    /// What divides `c^power` when the matrix integrates it.
    pub fn divisor(&self, power: usize) -> u32 {
        rising(power + 1, self.frame.depth) as u32
    }

    pub fn weight(&self, word: Word) -> usize {
        word.power + word.product.map_or(0, |id| self.rights[id].weight)
    }

    pub fn support(&self, word: Word) -> Support {
        let own =
            word.product.map_or_else(|| support(&self.frame.ones), |id| self.rights[id].support);
        if word.power == 0 { own } else { own & self.nonzero_nodes }
    }

    pub fn vector(&mut self, word: Word) -> Vec<Traced<'a>> {
        let frame = self.frame;
        let Some(id) = word.product else { return frame.scaled(&frame.ones, word.power) };
        if !self.vectors.contains_key(&id) {
            let entries = match self.rights[id].product {
                Product::Defect(weight) => self.defect(weight),
                Product::Applied(inner) => {
                    let (vector, weight) = (self.vector(inner), self.rights[id].weight);
                    let entry = |i: usize| match self.tie(i, weight) {
                        Some(row) => self.residual(row, inner),
                        None => dot(&frame.matrix[i], &vector),
                    };
                    (0..vector.len()).map(entry).collect()
                }
                Product::Times(a, b) => {
                    let [a, b] = [a, b].map(|id| self.vector(Word { power: 0, product: Some(id) }));
                    frame.product(&a, &b)
                }
            };
            self.vectors.insert(id, entries);
        }
        frame.scaled(&self.vectors[&id], word.power)
    }

    /// The word `v`, if this one is `c^k A v`.
    fn inner(&self, word: Word) -> Option<Word> {
        if let Product::Applied(inner) = self.rights[word.product?].product {
            Some(inner)
        } else {
            None
        }
    }

    /// The coefficients of `P`, if `left` is a row of weights. With it, `(b c^k) A - b P(c)` is zero for
    /// the exact flow. Moving the matrix would be sound with any `P`, but the relations need this one.
    pub fn correction(&self, left: usize, power: usize) -> Vec<Rational> {
        let Some(weights) = self.frame.weights.get(left) else { return Vec::new() };
        // Weights that integrate twice have the density `1 - t`.
        let mut terms = vec![Rational::new(); power];
        terms.extend([1, -1].into_iter().take(weights.depth).map(Rational::from));
        for _ in 0..self.frame.depth {
            let integral = terms.iter().zip(1u32..).map(|(term, k)| -Rational::from(term / k));
            terms = [Rational::new()].into_iter().chain(integral).collect();
            terms[0] = -terms.iter().sum::<Rational>();
        }
        if weights.depth == 2 {
            terms.pop();
            (1..terms.len()).for_each(|k| terms[k] = Rational::from(&terms[k] + &terms[k - 1]));
        }
        terms
    }

    /// `left . (P(c) word)`, less its exact value.
    pub fn corrected(&mut self, left: usize, power: usize, word: Word) -> Traced<'a> {
        let terms = self.correction(left, power);
        let mut sum = self.frame.ones[0].constant(0.0);
        for (k, term) in terms.iter().enumerate().filter(|term| *term.1 != 0) {
            sum = sum + times(self.residual(left, Word { power: word.power + k, ..word }), term);
        }
        sum
    }

    /// The entries of the vector `m` with `left . (c^power A v) = m . v + left . (P(c) v)` for every `v`.
    pub fn moved_entries(&self, left: usize, power: usize) -> Vec<Traced<'a>> {
        let (frame, terms, own) =
            (self.frame, self.correction(left, power), &self.lefts[left].entries);
        let scaled = frame.scaled(own, power);
        let entry = |j: usize| {
            let (node, zero) = (frame.nodes[j], own[j].constant(0.0));
            let polynomial = match node.is(1.0) {
                true => times(node, &terms.iter().sum()),
                false => terms
                    .iter()
                    .rev()
                    .fold(zero, |sum, term| sum * node + times(node.constant(1.0), term)),
            };
            let column: Vec<Traced<'a>> = frame.matrix.iter().map(|row| row[j]).collect();
            dot(&scaled, &column) - own[j] * polynomial
        };
        (0..own.len()).map(entry).collect()
    }

    pub fn moved(&mut self, left: usize, power: usize) -> usize {
        if let Some(&known) = self.moved.get(&(left, power)) {
            return known;
        }
        let entries = self.moved_entries(left, power);
        let (row, weight) =
            (self.lefts[left].row, self.lefts[left].weight + power + self.frame.depth);
        let support = self.cut(&entries);
        self.moved.insert((left, power), self.lefts.len());
        self.lefts.push(Left { row, source: Some((left, power)), weight, entries, support });
        self.lefts.len() - 1
    }

    /// Makes `left . word` zero, given the same for the words of its row with fewer matrices.
    fn settle(&mut self, left: usize, word: Word) {
        if self.lefts[left].support & self.support(word) == 0 {
            return;
        }
        match self.inner(word) {
            Some(inner) => {
                let moved = self.moved(left, word.power);
                self.settle(moved, inner);
            }
            None => {
                self.residual(left, word);
            }
        }
    }

    pub fn dot(&mut self, left: usize, word: Word) -> Traced<'a> {
        let vector = self.vector(word);
        dot(&self.lefts[left].entries, &vector)
    }

    /// `b - bp (1 - c)`.
    fn gaps(&self, row: usize, leader: usize) -> Vec<Traced<'a>> {
        let (b, bp) = (&self.lefts[row].entries, &self.lefts[leader].entries);
        let gap = |(i, &c): (usize, &Traced<'a>)| b[i] - bp[i] * (c.constant(1.0) - c);
        self.frame.nodes.iter().enumerate().map(gap).collect()
    }

    /// `left . word` less its exact value, as a sum of multiples of facts. A power of `c` alone needs a row of
    /// weights on its left.
    pub fn residual(&mut self, left: usize, word: Word) -> Traced<'a> {
        let weights = self.frame.weights.get(left);
        if let Some(leader) = weights.and_then(|weights| weights.follows) {
            let gap = dot(&self.gaps(left, leader), &self.vector(word));
            let next = Word { power: word.power + 1, ..word };
            return gap + self.residual(leader, word) - self.residual(leader, next);
        }
        if let Some(weights) = weights.filter(|_| word.product.is_none()) {
            let sum = self.dot(left, word);
            let exact = sum.constant(1.0).over(rising(word.power + 1, weights.depth) as u32);
            // The sum of the weights is linear, and the frame has made it right.
            return if word.power == 0 {
                sum.constant(0.0)
            } else {
                self.facts.require(sum - exact)
            };
        }
        match self.inner(word) {
            _ if self.lefts[left].support & self.support(word) == 0 => self.dot(left, word),
            Some(inner) => {
                let moved = self.moved(left, word.power);
                self.residual(moved, inner) + self.corrected(left, word.power, inner)
            }
            None => {
                let product = self.dot(left, word);
                self.facts.require(product)
            }
        }
    }

    /// The greatest `k` such that the facts make `q[1]` to `q[k]` zero, as far as those have been needed.
    pub fn stage_order(&self) -> usize {
        let is_zero = |weight: &usize| {
            self.places
                .get(&Product::Defect(*weight))
                .is_some_and(|&id| self.rights[id].support == 0)
        };
        (self.frame.depth..).take_while(is_zero).last().unwrap_or(0)
    }
}

/// The factors here are sums of a few unit fractions.
fn times<'a>(x: Traced<'a>, factor: &Rational) -> Traced<'a> {
    (x * x.constant(factor.numer().to_f64())).over(factor.denom().to_u32_wrapping())
}

//! The conditions of one grade, for a method of any family.

use super::goal::Goal;
use super::table::{Family, Method, Operator, Row};
use super::trees::{Forest, TreeId};
use super::{flows, kicks};
use crate::numeric::{Complex, Number};
use crate::proof::order::OrderConditions;
use crate::proof::order::conditions::{Conditions, Layout, MAX_ORDER};
use crate::proof::order::words;
use std::sync::Arc;

/// Words in two operators are tried up to this length, and up to the second if they have few letters `B`.
const LONGEST_WORD: usize = 14;
const LONGEST_SPARSE_WORD: usize = 40;
const MOST_B_IN_LONG_WORDS: usize = 3;
/// The tableau of a splitting has the square of this many entries.
const MOST_FLOWS_AS_TABLEAU: usize = 1000;

/// All the conditions of a goal that come with one power of the step size. Their order is part of the
/// format of certificates. Each condition of a complex method counts twice, as its two parts.
#[derive(Debug, Clone)]
pub struct Definition<'a> {
    method: &'a Method,
    terms: Terms,
}

#[derive(Debug, Clone)]
enum Terms {
    Steps(Conditions),
    Flows(Vec<flows::Word>),
    /// Of a tableau, or of a splitting as one.
    Trees(Arc<Forest>, Vec<(Row, TreeId)>),
}

impl<'a> Definition<'a> {
    /// `None` if the conditions are too many. The goal must fit the method.
    pub fn new(method: &'a Method, goal: &Goal, grade: usize) -> Option<Self> {
        let terms = match (method.family, goal) {
            (Family::Composition, _) => {
                (grade <= MAX_ORDER + 1).then_some(())?;
                // Short words have the simplest conditions.
                let mut words = words::of_grade(grade);
                words.sort_by_key(Vec::len);
                Terms::Steps(Conditions::of_words(words, Layout::General))
            }
            (Family::Splitting, Goal::Rkn(_)) if grade > 1 => {
                (grade <= kicks::MOST_ORDER + 1 && method.places.len() <= MOST_FLOWS_AS_TABLEAU)
                    .then_some(())?;
                trees(method.family, Forest::new(grade, 2, true)?, grade, &[Row::BP, Row::B])
            }
            (Family::Splitting, _) => {
                let most_b = match goal {
                    Goal::Generalized(orders) if orders.last() < Some(&grade) => {
                        orders.iter().filter(|&&order| order >= grade).count()
                    }
                    _ => grade,
                };
                let is_sparse = most_b <= MOST_B_IN_LONG_WORDS && grade <= LONGEST_SPARSE_WORD;
                (grade <= LONGEST_WORD || is_sparse).then_some(())?;
                Terms::Flows(flows::words(grade, most_b))
            }
            (family, _) => {
                let has_leaf = family == Family::Nystrom || method.has_own_nodes;
                let rows = goal.rows(method).into_iter().filter(|row| row.1 >= grade);
                let rows: Vec<Row> = rows.map(|row| row.0).collect();
                trees(family, Forest::new(grade, family.depth(), has_leaf)?, grade, &rows)
            }
        };
        Some(Self { method, terms })
    }

    /// One for each grade.
    pub fn all(method: &'a Method, goal: &Goal) -> Option<Vec<Self>> {
        (1..=goal.top_grade()).map(|grade| Self::new(method, goal, grade)).collect()
    }

    /// How many values each condition has.
    pub fn parts(&self) -> usize {
        1 + usize::from(self.method.is_complex())
    }

    /// The conditions whose places, not counting parts, are kept.
    pub fn only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        fn kept<T: Clone>(all: &[T], is_kept: impl Fn(usize) -> bool) -> Vec<T> {
            (0..all.len()).filter(|&place| is_kept(place)).map(|place| all[place].clone()).collect()
        }
        let terms = match &self.terms {
            Terms::Steps(all) => {
                Terms::Steps(Conditions::of_words(kept(all.words(), is_kept), Layout::General))
            }
            Terms::Flows(words) => Terms::Flows(kept(words, is_kept)),
            Terms::Trees(forest, trees) => Terms::Trees(forest.clone(), kept(trees, is_kept)),
        };
        Self { method: self.method, terms }
    }

    /// Some that imply the rest once the lower grades hold. For a tableau, that is all of them.
    ///
    /// The error's first term in a product of flows is a Lie element, and such an element is zero if its
    /// Lyndon words are. On `y'' = f(y)` the conditions on positions follow from those on velocities, since
    /// `b = bp (1 - c)`.
    pub fn sufficient(&self) -> Self {
        match &self.terms {
            Terms::Steps(all) => self.only(|place| words::is_lyndon(&all.words()[place])),
            Terms::Flows(all) => self.only(|place| words::is_lyndon(&all[place])),
            Terms::Trees(forest, trees) if self.method.family == Family::Splitting => {
                let size = trees.first().map_or(1, |first| forest.trees[first.1].size);
                let chosen = kicks::sufficient_trees(forest, size);
                self.only(|place| trees[place].0 == Row::BP && chosen.contains(&trees[place].1))
            }
            Terms::Trees(..) => self.clone(),
        }
    }

    /// The word of a splitting's condition, if it has one.
    pub fn word(&self, index: usize) -> Option<&[Operator]> {
        let Terms::Flows(words) = &self.terms else { return None };
        words.get(index / self.parts()).map(Vec::as_slice)
    }

    /// For a tree's condition, its row and the number of its symmetries.
    pub fn tree(&self, index: usize) -> Option<(Row, u64)> {
        let Terms::Trees(forest, trees) = &self.terms else { return None };
        trees.get(index / self.parts()).map(|&(row, tree)| (row, forest.trees[tree].symmetry))
    }

    fn residuals<R: Number>(&self, x: &[R]) -> Vec<R> {
        let (forest, trees) = match &self.terms {
            Terms::Steps(conditions) => return conditions.values(x),
            Terms::Flows(words) => return flows::residuals(&self.method.operators(), x, words),
            Terms::Trees(forest, trees) => (forest, trees),
        };
        let tableau = match self.method.family {
            Family::Splitting => kicks::tableau(&self.method.operators(), x),
            _ => self.method.tableau(x),
        };
        let of_row = |own: &[(Row, TreeId)]| {
            let (row, trees) = (own[0].0, own.iter().map(|each| each.1).collect::<Vec<_>>());
            forest.residuals(&tableau, (tableau.row(row), row.depth(self.method.family)), &trees)
        };
        trees.chunk_by(|a, b| a.0 == b.0).flat_map(of_row).collect()
    }
}

fn trees(family: Family, forest: Forest, grade: usize, rows: &[Row]) -> Terms {
    let of_row = |&row: &Row| forest.of_size(grade + 1 - row.depth(family)).map(move |t| (row, t));
    let trees = rows.iter().flat_map(of_row).collect();
    Terms::Trees(Arc::new(forest), trees)
}

impl OrderConditions for Definition<'_> {
    fn count(&self) -> usize {
        self.parts()
            * match &self.terms {
                Terms::Steps(conditions) => conditions.count(),
                Terms::Flows(words) => words.len(),
                Terms::Trees(_, trees) => trees.len(),
            }
    }

    fn values<R: Number>(&self, x: &[R]) -> Vec<R> {
        if !self.method.is_complex() {
            return self.residuals(x);
        }
        let join = |parts: &[R]| Complex { re: parts[0].clone(), im: parts[1].clone() };
        let residuals = self.residuals(&x.chunks_exact(2).map(join).collect::<Vec<_>>());
        residuals.into_iter().flat_map(|residual| [residual.re, residual.im]).collect()
    }

    fn name(&self, index: usize) -> String {
        let place = index / self.parts();
        let name = match &self.terms {
            Terms::Steps(conditions) => conditions.name(place),
            Terms::Flows(words) => match words[place][..] {
                [Operator::A] => "the sum of the a, less 1,".to_owned(),
                [Operator::B] => "the sum of the b, less 1,".to_owned(),
                ref word => {
                    let letters: String = word.iter().map(|letter| format!("{letter:?}")).collect();
                    format!("the error's coefficient of h^{} {letters}", word.len())
                }
            },
            Terms::Trees(forest, trees) => {
                let (row, tree) = trees[place];
                let target = match forest.target(tree, row.depth(self.method.family)) {
                    1 => "1".to_owned(),
                    divisor => format!("1/{divisor}"),
                };
                let factors = format!("{}*{}", row.name(), forest.formula(tree));
                let view =
                    if self.method.family.is_tableau() { "" } else { " of its Nystrom tableau" };
                format!("sum({}) - {target}{view}", factors.trim_end_matches("*1"))
            }
        };
        match self.parts() {
            1 => name,
            _ => format!("the {} part of {name}", ["real", "imaginary"][index % 2]),
        }
    }
}

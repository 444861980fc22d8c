//! The rows of constraints times a column, where the products are columns already.
//!
//! This is Sherali and Adams's reformulation-linearization. The multiple of a constraint is a product of two
//! operands, one of which has a narrow range, and McCormick's cuts then say what that does to the columns.

use super::affine::Sum;
use super::build::Builder;
use super::column::Term;
use crate::numeric::Enclosure;
use crate::problem::Id;
use std::collections::BTreeMap;

/// A multiple is taken if at most this many of its products are new, and more than that are not.
const MOST_NEW: usize = 1;

impl<E: Enclosure> Builder<'_, E> {
    pub(super) fn add_multiples(&mut self, constraints: &[Id]) {
        let mut partners: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &(a, b) in self.products.keys() {
            partners.entry(a).or_default().push(b);
            partners.entry(b).or_default().extend((a != b).then_some(a));
        }
        for &constraint in constraints {
            let row = self.sums[&constraint].clone();
            if row.terms.keys().any(|&column| matches!(self.columns[column].term, Term::Unused)) {
                continue;
            }
            let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
            for &factor in row.terms.keys().filter_map(|column| partners.get(column)).flatten() {
                *counts.entry(factor).or_default() += 1;
            }
            for (factor, known) in counts {
                let new = row.terms.len() - known;
                if row.terms.len() > 1 && new <= MOST_NEW && known > new && self.has_room() {
                    let factor = Sum::column(factor);
                    let product = self.product_of_sums(&factor, &row);
                    self.add_bond(
                        Term::Product,
                        [(factor.enclosed(), None), self.operand(constraint)],
                        &product,
                    );
                }
            }
        }
    }
}

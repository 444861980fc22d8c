//! The columns, and their ranges on a box.

use super::affine::{Affine, Sum};
use super::curve::Curve;
use crate::numeric::{Binary, Enclosure};
use crate::problem::Slot;

/// What a column is, in terms of its operands.
#[derive(Debug, Clone)]
pub enum Term<E> {
    Variable,
    /// Only its range is known.
    Opaque,
    Product,
    /// With whether the operand is always a whole number.
    Curve(Curve<E>, bool),
    /// `d * f(n / d)` for the operands `n` and `d`. Only a bond has it.
    Perspective(Curve<E>),
    /// `min` or `max`.
    Extreme(Binary),
    /// What rounding has left of a quadratic. Its size is at most the sum of these multiples of squares of columns.
    Rounding(Vec<(usize, f64)>),
    /// No row depends on it, and nothing is known of it.
    Unused,
}

/// A function of earlier columns, and the slot that has its value, if one does.
pub type Operand<E> = (Affine<E>, Option<Slot>);

#[derive(Debug, Clone)]
pub struct Column<E> {
    pub term: Term<E>,
    pub operands: Vec<Operand<E>>,
    pub slot: Option<Slot>,
    /// What equals the term. That is the column itself, unless it is a bond.
    pub value: Affine<E>,
    /// A *bond* is a term that equals a sum of earlier columns. It only has cuts, and no row has it.
    pub is_bond: bool,
}

impl<E: Enclosure> Column<E> {
    pub(super) fn new(place: usize, term: Term<E>, operands: Vec<Operand<E>>) -> Self {
        Self { term, operands, slot: None, value: Sum::column(place).enclosed(), is_bond: false }
    }
}

#[derive(Debug, Clone)]
pub struct Lifting<E> {
    /// The variables come first.
    pub columns: Vec<Column<E>>,
    /// The objective and the constraints. Each equals its function wherever the tape is defined.
    pub rows: Vec<Affine<E>>,
    /// An offset and a positive step, if the objective is always the one plus a whole multiple of the other.
    pub lattice: Option<[E; 2]>,
    /// The rows with exact coefficients, where they have them.
    pub(super) sums: Vec<Sum<E>>,
}

/// Each holds its value at every point of a box that counts.
#[derive(Debug, Clone)]
pub struct Ranges<E> {
    pub columns: Vec<E>,
    pub operands: Vec<[E; 2]>,
}

impl<E> Default for Ranges<E> {
    fn default() -> Self {
        Self { columns: Vec::new(), operands: Vec::new() }
    }
}

impl<E: Enclosure> Lifting<E> {
    /// From such ranges of the slots. False if no point counts.
    pub fn enclose(&self, slots: &[E], ranges: &mut Ranges<E>) -> bool {
        ranges.columns.clear();
        ranges.operands.clear();
        let narrowed = |range: E, slot: Option<Slot>| {
            slot.map_or(range, |slot| range.meet(slots[slot as usize]))
        };
        for column in &self.columns {
            let mut operands = [E::zero(); 2];
            for (range, (affine, slot)) in operands.iter_mut().zip(&column.operands) {
                *range = narrowed(affine.range(&ranges.columns), *slot);
            }
            let range = match column.term {
                _ if column.is_bond => E::entire(),
                Term::Variable | Term::Opaque | Term::Unused | Term::Perspective(_) => E::entire(),
                Term::Product => operands[0] * operands[1],
                Term::Curve(curve, _) => {
                    operands[0] = curve.domain_in(operands[0]);
                    // The slot has the costly functions already.
                    if column.slot.is_some() && !matches!(curve, Curve::Power(_)) {
                        E::entire()
                    } else {
                        curve.value(operands[0])
                    }
                }
                Term::Extreme(function) => operands[0].combine(function, operands[1]),
                Term::Rounding(ref sizes) => {
                    let terms =
                        sizes.iter().map(|&(own, size)| ranges.columns[own].sqr().scale(size));
                    E::symmetric(terms.fold(E::zero(), |sum, term| sum + term).hi())
                }
            };
            let range = narrowed(range, column.slot);
            if range.is_empty() || operands.iter().any(|operand| operand.is_empty()) {
                return false;
            }
            ranges.columns.push(range);
            ranges.operands.push(operands);
        }
        true
    }
}

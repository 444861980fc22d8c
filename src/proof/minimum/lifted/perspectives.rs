//! Products that are `d * f(n / d)`, which is convex wherever `f` is and `d` is positive. Its factors do not show that.

use super::affine::{Affine, Coefficient, Sum};
use super::build::Builder;
use super::column::{Column, Term};
use super::curve::Curve;
use crate::numeric::{Enclosure, Function};

impl<E: Enclosure> Builder<'_, E> {
    pub(super) fn add_perspectives(&mut self) {
        let mut products: Vec<_> =
            self.products.iter().map(|(&factors, &place)| (place, factors)).collect();
        products.sort_unstable();
        for (place, (a, b)) in products {
            if let Some((curve, sign, operands)) =
                self.perspective(a, b).or_else(|| self.perspective(b, a))
            {
                let mut value = Sum::zero();
                value.add_term(place, Coefficient::exactly(sign.into()));
                self.add_bond(
                    Term::Perspective(curve),
                    operands.map(|operand| (operand, None)),
                    &value,
                );
            }
        }
    }

    /// `f`, a sign and `[n, d]`, such that the product of the two columns times the sign is `d * f(n / d)`.
    fn perspective(&self, a: usize, b: usize) -> Option<(Curve<E>, i32, [Affine<E>; 2])> {
        let (curve, inner) = self.as_curve(b)?;
        if let (Some((Curve::Power(2), numerator)), Curve::Power(-1)) = (self.as_curve(a), curve) {
            return Some((Curve::Power(2), 1, [numerator.clone(), inner.clone()]));
        }
        let Column { term: Term::Product, operands, .. } = &self.columns[inner.as_column()?] else {
            return None;
        };
        [(0, 1), (1, 0)].into_iter().find_map(|(top, bottom)| {
            let numerator = &operands[top].0;
            let (Curve::Power(-1), denominator) = self.as_curve(operands[bottom].0.as_column()?)?
            else {
                return None;
            };
            if denominator.as_column() == Some(a) {
                return Some((curve, 1, [numerator.clone(), denominator.clone()]));
            }
            // `n ln(n / d)` is `-n ln(d / n)`.
            let is_entropy =
                matches!(curve, Curve::Function(Function::Ln)) && numerator.as_column() == Some(a);
            is_entropy.then(|| (curve, -1, [denominator.clone(), numerator.clone()]))
        })
    }

    fn as_curve(&self, column: usize) -> Option<(Curve<E>, &Affine<E>)> {
        let Column { term: Term::Curve(curve, _), operands, .. } = &self.columns[column] else {
            return None;
        };
        Some((*curve, &operands[0].0))
    }
}

//! Coefficients of the form `p + q sqrt(d)`, with fractions `p` and `q`. The conditions can be evaluated exactly
//! on them, however they depend on each other.

use crate::numeric::number::by_reference;
use crate::numeric::{Function, Number, Precise, Real};
use crate::problem::is_small;
use rug::Rational;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq)]
pub struct Surd {
    plain: Rational,
    of_root: Rational,
    square: u32,
}

/// Every value of a method.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Surds {
    /// The same `d` for all.
    pub square: u32,
    /// Each `p` and `q`.
    pub parts: Vec<[String; 2]>,
}

impl Surds {
    pub fn values(&self) -> Option<Vec<Surd>> {
        let fraction = |text: &String| text.parse().ok().filter(is_small);
        let surd = |[plain, of_root]: &[String; 2]| {
            Some(Surd { plain: fraction(plain)?, of_root: fraction(of_root)?, square: self.square })
        };
        self.parts.iter().map(surd).collect()
    }
}

impl Surd {
    /// If this holds, the number is zero.
    pub fn has_zero_parts(&self) -> bool {
        self.plain == 0 && self.of_root == 0
    }

    pub fn enclosure(&self, bits: u32) -> Precise {
        let root = Precise::rational(&self.square.into(), bits).apply(Function::Sqrt);
        Precise::rational(&self.plain, bits) + Precise::rational(&self.of_root, bits) * root
    }
}

impl Number for Surd {
    fn constant(&self, value: f64) -> Self {
        Self { plain: self.plain.constant(value), of_root: Rational::new(), square: self.square }
    }

    fn over(&self, divisor: u32) -> Self {
        Self {
            plain: self.plain.over(divisor),
            of_root: self.of_root.over(divisor),
            square: self.square,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            plain: self.plain.plus(&other.plain),
            of_root: self.of_root.plus(&other.of_root),
            square: self.square,
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            plain: self.plain.times(&other.plain)
                + self.of_root.times(&other.of_root) * self.square,
            of_root: self.plain.times(&other.of_root) + self.of_root.times(&other.plain),
            square: self.square,
        }
    }
}

impl std::ops::Neg for Surd {
    type Output = Self;

    fn neg(self) -> Self {
        Self { plain: -self.plain, of_root: -self.of_root, square: self.square }
    }
}

by_reference!([] Surd);

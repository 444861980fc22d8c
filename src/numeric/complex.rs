//! Complex numbers over any arithmetic.

use super::number::{Number, by_reference};

#[derive(Debug, Clone)]
pub struct Complex<N> {
    pub re: N,
    pub im: N,
}

impl<N: Number> Number for Complex<N> {
    fn constant(&self, value: f64) -> Self {
        Self { re: self.re.constant(value), im: self.re.constant(0.0) }
    }

    fn over(&self, divisor: u32) -> Self {
        Self { re: self.re.over(divisor), im: self.im.over(divisor) }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.times(&other.re) - self.im.times(&other.im),
            im: self.re.times(&other.im) + self.im.times(&other.re),
        }
    }
}

impl<N: Number> std::ops::Neg for Complex<N> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

by_reference!([N: Number] Complex<N>);

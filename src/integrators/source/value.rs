//! Numbers, lists of them, and their arithmetic.

use crate::integrators::number::{Digits, TypedNumber};
use crate::problem::{exact_power, exact_root, is_small};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// A root that is not rational is rounded to this many decimals, and computed with twice as many.
pub const ROOT_DECIMALS: u32 = 120;
const ROOT_BITS: u32 = 800;
/// A decimal with fewer significant digits, such as the `2.0` of `1.0/2.0`, is meant exactly.
const LEAST_INEXACT_DIGITS: usize = 7;

/// A complex number as it was typed or computed.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Scalar {
    pub re: Rational,
    pub im: Rational,
    /// Those of its least precise decimal, if it has one.
    pub digits: Option<Digits>,
    /// Whether an irrational root went into it.
    pub is_rounded: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Scalar(Scalar),
    List(Vec<Value>),
    /// A place in an array that nothing was assigned to.
    Hole,
}

impl From<TypedNumber> for Scalar {
    fn from(number: TypedNumber) -> Self {
        Self { re: number.value, digits: number.digits, ..Self::default() }
    }
}

impl Scalar {
    pub fn exactly(value: impl Into<Rational>) -> Self {
        Self { re: value.into(), ..Self::default() }
    }

    pub fn as_whole(&self) -> Option<i64> {
        (self.im == 0 && self.re.is_integer()).then(|| self.re.numer().to_i64())?
    }

    /// Its real and imaginary parts.
    pub fn parts(&self) -> [TypedNumber; 2] {
        [&self.re, &self.im].map(|value| {
            if !self.is_rounded {
                return TypedNumber { value: value.clone(), digits: self.digits };
            }
            let unit = Rational::from(Integer::from(10).pow(ROOT_DECIMALS));
            let own =
                Digits { significant: ROOT_DECIMALS as usize, last_place: -(ROOT_DECIMALS as i32) };
            TypedNumber {
                value: (value.clone() * &unit).round() / unit,
                digits: self.digits.or(Some(own)),
            }
        })
    }

    /// The result of an operation on two numbers.
    fn result(&self, other: &Self, re: Rational, im: Rational) -> Result<Self, String> {
        let inexact = [self.digits, other.digits]
            .into_iter()
            .flatten()
            .filter(|digits| digits.significant >= LEAST_INEXACT_DIGITS);
        let is_rounded = self.is_rounded || other.is_rounded;
        let shortened = |x: Rational| {
            if is_rounded {
                Float::with_val(ROOT_BITS, x).to_rational().unwrap_or_default()
            } else {
                x
            }
        };
        let (re, im) = (shortened(re), shortened(im));
        if !(is_small(&re) && is_small(&im)) {
            return Err("this number has too many digits to compute with".to_owned());
        }
        // A quotient of whole numbers is exact, however long they are.
        let digits =
            inexact.filter(|digits| digits.last_place < -1).max_by_key(|digits| digits.last_place);
        Ok(Self { re, im, digits, is_rounded })
    }

    pub fn negated(&self) -> Self {
        Self { re: -self.re.clone(), im: -self.im.clone(), ..self.clone() }
    }

    /// `operator` is one of `+ - * / ^`.
    pub fn combine(&self, operator: char, other: &Self) -> Result<Self, String> {
        let (a, b, c, d) = (self.re.clone(), self.im.clone(), &other.re, &other.im);
        match operator {
            '+' => self.result(other, a + c, b + d),
            '-' => self.result(other, a - c, b - d),
            '*' => self.result(other, a.clone() * c - b.clone() * d, a * d + b * c),
            '/' => {
                let size = c.clone().square() + d.clone().square();
                if size == 0 {
                    return Err("this divides by zero".to_owned());
                }
                self.result(other, (a.clone() * c + b.clone() * d) / &size, (b * c - a * d) / size)
            }
            _ => self.power(other),
        }
    }

    fn power(&self, exponent: &Self) -> Result<Self, String> {
        let unread =
            || "only a real number's power is read, and a root only of a positive one".to_owned();
        let parts = exponent.re.numer().to_i16().zip(exponent.re.denom().to_u16());
        let (top, bottom) = parts
            .filter(|_| self.im == 0 && exponent.im == 0)
            .ok_or("the exponent must be a short fraction, as in `2^(1/3)`")?;
        if self.re < 0 && bottom > 1 {
            return Err(unread());
        }
        let exact = exact_root(&self.re, bottom.into()).filter(|_| !self.is_rounded);
        let root = exact
            .clone()
            .or_else(|| Float::with_val(ROOT_BITS, &self.re).root(bottom.into()).to_rational());
        let power = exact_power(&root.ok_or_else(unread)?, top.into())
            .ok_or("this power is undefined, or too large")?;
        Self { is_rounded: exact.is_none(), ..self.clone() }.result(
            exponent,
            power,
            Rational::new(),
        )
    }
}

impl Value {
    pub fn as_scalar(&self) -> Option<&Scalar> {
        if let Self::Scalar(scalar) = self { Some(scalar) } else { None }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    /// Its numbers and holes.
    pub fn size(&self) -> usize {
        self.as_list().map_or(1, |items| items.iter().map(Self::size).sum::<usize>().max(1))
    }

    /// How many indices its deepest number has.
    pub fn depth(&self) -> usize {
        self.as_list().map_or(0, |items| 1 + items.iter().map(Self::depth).max().unwrap_or(0))
    }

    pub fn is_real(&self) -> bool {
        self.as_scalar().is_none_or(|scalar| scalar.im == 0)
            && self.as_list().unwrap_or_default().iter().all(Self::is_real)
    }

    /// Whether it has only zeros and holes.
    pub fn is_blank(&self) -> bool {
        match self {
            Self::Scalar(scalar) => scalar.as_whole() == Some(0),
            Self::List(items) => items.iter().all(Self::is_blank),
            Self::Hole => true,
        }
    }

    /// Cell by cell. A number stands for every cell, and a hole for zero.
    pub fn combine(&self, operator: char, other: &Self) -> Result<Self, String> {
        let each = |items: &[Self], combine: &dyn Fn(usize, &Self) -> Result<Self, String>| {
            items
                .iter()
                .enumerate()
                .map(|(place, item)| combine(place, item))
                .collect::<Result<_, _>>()
                .map(Self::List)
        };
        match (self, other) {
            (Self::List(left), Self::List(right))
                if left.len() == right.len() && "+-".contains(operator) =>
            {
                each(left, &|place, item| item.combine(operator, &right[place]))
            }
            (Self::List(_), Self::List(_)) => {
                Err("only lists of one length can be added or subtracted".to_owned())
            }
            (Self::List(left), _) => each(left, &|_, item| item.combine(operator, other)),
            (_, Self::List(right)) => each(right, &|_, item| self.combine(operator, item)),
            _ => {
                let [a, b] =
                    [self, other].map(|value| value.as_scalar().cloned().unwrap_or_default());
                a.combine(operator, &b).map(Self::Scalar)
            }
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Scalar(scalar) => Self::Scalar(scalar.negated()),
            Self::List(items) => Self::List(items.iter().map(Self::negated).collect()),
            Self::Hole => Self::Hole,
        }
    }
}

//! The other functions, from the exponential, the sine, the arctangent and the error function.

use super::atoms::{Algebra, Definition};
use super::dominance::Growth;
use super::formula::{Exponent, Formula, Halt, Monomial, as_exponent};
use crate::numeric::series::Analytic;
use crate::numeric::{Binary, Enclosure, Function, Regularity};
use rug::{Integer, Rational};

/// The series of an entire function is used up to an argument of this size.
const WIDEST_SERIES: f64 = 2.0;
const HALF: Exponent = Exponent::new_raw(1, 2);

fn over_factorial(k: u32) -> Rational {
    (1, Integer::from(Integer::factorial(k))).into()
}

/// `(-1)^(k/2)` if `k` has this parity, and else zero.
fn alternating(k: u32, parity: u32) -> i32 {
    if k % 2 == parity { 1 - (k & 2) as i32 } else { 0 }
}

fn one() -> Formula {
    Formula::number(1)
}

impl<E: Enclosure> Algebra<E> {
    /// The part of an argument to expand about, and the part to expand in.
    fn centre_and_step(&self, argument: &Formula) -> Result<(Formula, Formula), Halt> {
        let (main, vanishing) = self.main_and_vanishing(argument);
        let is_near = self.range(&vanishing)?.mag() <= WIDEST_SERIES;
        Ok(if is_near { (main, vanishing) } else { (argument.clone(), Formula::default()) })
    }

    /// `function(argument)` as an atom.
    fn call(&mut self, function: Function, argument: &Formula) -> Result<Formula, Halt> {
        let range = self.sharpest_range(argument)?;
        let value = range.apply(function);
        self.is_defined &= function.regularity(range, value) > Regularity::Unknown;
        if value.lo() == value.hi() {
            return self.unknown(value);
        }
        self.named(Definition::Call(function, argument.clone()), value)
    }

    pub(super) fn exponential(&mut self, argument: &Formula) -> Result<Formula, Halt> {
        let (centre, step) = self.centre_and_step(argument)?;
        let mut lead = Monomial::default();
        for (monomial, coefficient) in centre.terms() {
            lead = lead.times(&self.exponential_of_term(coefficient, monomial)?)?;
        }
        let series =
            self.series(Analytic::Named(Function::Exp), 0.0, &step, &one(), over_factorial)?;
        self.product(&Formula::term(1, lead), &series)
    }

    fn exponential_of_term(
        &mut self,
        coefficient: &Rational,
        monomial: &Monomial,
    ) -> Result<Monomial, Halt> {
        let (exponent, argument) = match as_exponent(coefficient) {
            Some(exponent) => (exponent, Formula::term(1, monomial.clone())),
            None => (Exponent::ONE, Formula::term(coefficient.clone(), monomial.clone())),
        };
        if let Some(log) = monomial.as_atom()
            && let Definition::Log(u) = self.atom(log).definition
            && self.atom(u).range.lo() >= 0.0
            && as_exponent(coefficient).is_some()
        {
            return Ok(Monomial::of(
                u,
                if self.atom(log).is_negated { -exponent } else { exponent },
            ));
        }
        let range = self.range(&argument)?.apply(Function::Exp);
        Ok(Monomial::of(self.name(Definition::Exp(argument), range)?, exponent))
    }

    /// The sine and the cosine, where they are exact or else atoms.
    fn turn(&mut self, angle: &Formula) -> Result<[Formula; 2], Halt> {
        let pi = self.pi()?;
        let of_pi = angle.terms().find(|term| Some(term.0) == pi.as_term().map(|pi| pi.0));
        let quarters = of_pi
            .map_or(Integer::new(), |term| Rational::from(term.1 * 2).floor().into_numer_denom().0);
        let rest = angle.clone().minus(&pi.scaled((quarters.clone(), 2)));
        let mut turned = [self.call(Function::Sin, &rest)?, self.call(Function::Cos, &rest)?];
        for _ in 0..quarters.mod_u(4) {
            turned = [turned[1].clone(), turned[0].scaled(-1)];
        }
        Ok(turned)
    }

    fn sine(&mut self, angle: &Formula) -> Result<Formula, Halt> {
        let (centre, step) = self.centre_and_step(angle)?;
        let mut sum = Formula::default();
        for (at_centre, (function, parity)) in
            self.turn(&centre)?.iter().zip([(Function::Cos, 0), (Function::Sin, 1)])
        {
            if !at_centre.is_zero() {
                let coefficient = |k| over_factorial(k) * alternating(k, parity);
                let series =
                    self.series(Analytic::Named(function), 0.0, &step, &one(), coefficient)?;
                sum = sum.plus(&self.product(at_centre, &series)?);
            }
        }
        Ok(sum)
    }

    fn cosine(&mut self, angle: &Formula) -> Result<Formula, Halt> {
        let quarter = self.pi()?.scaled((1, 2));
        self.sine(&quarter.plus(angle))
    }

    fn arctangent_series(&mut self, x: &Formula) -> Result<Formula, Halt> {
        self.series(Analytic::Named(Function::Atan), 0.0, x, &one(), |k| {
            (alternating(k, 1), k.max(1)).into()
        })
    }

    fn arctangent(&mut self, x: &Formula) -> Result<Formula, Halt> {
        let range = self.sharpest_range(x)?;
        let grows = x.terms().any(|term| self.growth(term.0) > Growth::default());
        if grows && range.mig() > 1.0 {
            let reciprocal = self.power(x, -Exponent::ONE)?;
            let right_angle = self.pi()?.scaled((if range.lo() > 0.0 { 1 } else { -1 }, 2));
            return Ok(right_angle.minus(&self.arctangent_series(&reciprocal)?));
        }
        let (centre, step) = self.main_and_vanishing(x);
        // atan x - atan c = atan((x - c) / (1 + c x)), as long as that divisor is positive.
        let divisor = self.product(&centre, x)?.plus(&one());
        if grows || !(self.range(&divisor)?.lo() >= 1.0 / 2.0 && self.range(&step)?.mag() < 1.0) {
            return self.call(Function::Atan, x);
        }
        let at_centre = match centre.as_number().filter(|number| *number.as_abs() == 1) {
            Some(sign) => self.pi()?.scaled(sign / 4),
            None => self.call(Function::Atan, &centre)?,
        };
        let tangent = if step.is_zero() { step } else { self.quotient(&step, &divisor)? };
        Ok(at_centre.plus(&self.arctangent_series(&tangent)?))
    }

    /// `sqrt(a + b x^2)`.
    fn root_of_quadratic(&mut self, a: i32, b: i32, x: &Formula) -> Result<Formula, Halt> {
        let square = self.product(x, x)?;
        self.power(&square.scaled(b).plus(&Formula::number(a)), HALF)
    }

    fn arcsine(&mut self, x: &Formula) -> Result<Formula, Halt> {
        let cosine = self.root_of_quadratic(1, -1, x)?;
        let half_tangent = self.quotient(x, &cosine.plus(&one()))?;
        Ok(self.arctangent(&half_tangent)?.scaled(2))
    }

    /// `(exp(x) + sign * exp(-x)) / 2`.
    fn hyperbolic(&mut self, x: &Formula, sign: i32) -> Result<Formula, Halt> {
        let falling = self.exponential(&x.scaled(-1))?.scaled(sign);
        Ok(self.exponential(x)?.plus(&falling).scaled((1, 2)))
    }

    fn error_function(&mut self, x: &Formula) -> Result<Formula, Halt> {
        let range = self.sharpest_range(x)?;
        let pi = self.pi()?;
        let unit = self.power(&pi, -HALF)?;
        let (centre, step) = self.centre_and_step(x)?;
        if centre.is_zero() {
            let coefficient = |k: u32| over_factorial(k / 2) * 2 * alternating(k, 1) / k.max(1);
            return self.series(Analytic::Named(Function::Erf), 0.0, &step, &unit, coefficient);
        }
        if range.mig() < WIDEST_SERIES {
            return self.call(Function::Erf, x);
        }
        // erfc x = exp(-x^2) / (x sqrt(pi)) * (1 - s / (2 x^2)) for positive x, with s in [0, 1].
        let square = self.product(x, x)?;
        let share = self.unknown(E::new(0.0, 0.5))?;
        let correction = one().minus(&self.quotient(&share, &square)?);
        let bell = self.exponential(&square.scaled(-1))?.times(&unit)?;
        let tail = self.quotient(&bell, x)?;
        Ok(Formula::number(if range.lo() > 0.0 { 1 } else { -1 })
            .minus(&self.product(&tail, &correction)?))
    }

    /// An odd function, from its values at arguments that are not negative.
    fn odd(
        &mut self,
        function: Function,
        x: &Formula,
        of_positive: impl FnOnce(&mut Self, &Formula) -> Result<Formula, Halt>,
    ) -> Result<Formula, Halt> {
        let range = self.sharpest_range(x)?;
        if !(range.lo() >= 0.0 || range.hi() <= 0.0) {
            return self.call(function, x);
        }
        let sign = if range.lo() >= 0.0 { 1 } else { -1 };
        Ok(of_positive(self, &x.scaled(sign))?.scaled(sign))
    }

    pub fn apply(&mut self, function: Function, x: &Formula) -> Result<Formula, Halt> {
        use Function::*;
        match function {
            Sqrt => self.power(x, HALF),
            Cbrt => self.odd(Cbrt, x, |algebra, x| algebra.power(x, Exponent::new_raw(1, 3))),
            Exp => self.exponential(x),
            Expm1 => Ok(self.exponential(x)?.minus(&one())),
            Ln => self.logarithm(x),
            Log1p => self.logarithm(&one().plus(x)),
            Log2 | Log10 => {
                let unit =
                    self.logarithm(&Formula::number(if function == Log2 { 2 } else { 10 }))?;
                let reciprocal = self.power(&unit, -Exponent::ONE)?;
                self.logarithm(x)?.times(&reciprocal)
            }
            Sin => self.sine(x),
            Cos => self.cosine(x),
            Tan => {
                let [sine, cosine] = [self.sine(x)?, self.cosine(x)?];
                self.quotient(&sine, &cosine)
            }
            Asin => self.arcsine(x),
            Acos => Ok(self.pi()?.scaled((1, 2)).minus(&self.arcsine(x)?)),
            Atan => self.arctangent(x),
            Sinh => self.hyperbolic(x, -1),
            Cosh => self.hyperbolic(x, 1),
            Tanh => {
                let [sine, cosine] = [self.hyperbolic(x, -1)?, self.hyperbolic(x, 1)?];
                self.quotient(&sine, &cosine)
            }
            Asinh => self.odd(Asinh, x, |algebra, x| {
                let root = algebra.root_of_quadratic(1, 1, x)?;
                algebra.logarithm(&root.plus(x))
            }),
            // At x <= -1 the root is defined, but the logarithm is not.
            Acosh => {
                let root = self.root_of_quadratic(-1, 1, x)?;
                self.logarithm(&root.plus(x))
            }
            Atanh => Ok(self
                .logarithm(&one().plus(x))?
                .minus(&self.logarithm(&one().minus(x))?)
                .scaled((1, 2))),
            Erf => self.error_function(x),
            Erfc => Ok(one().minus(&self.error_function(x)?)),
            Abs => self.absolute(x),
            Sign | Floor | Ceil => self.step(function, x),
        }
    }

    /// A function with jumps. Next to one, the sign of the distance to it decides.
    fn step(&mut self, function: Function, x: &Formula) -> Result<Formula, Halt> {
        if let Some(number) = x.as_number() {
            return Ok(Formula::number(match function {
                Function::Sign => number.signum(),
                Function::Floor => number.floor(),
                _ => number.ceil(),
            }));
        }
        let range = self.sharpest_range(x)?;
        let jump = if function == Function::Sign { 0.0 } else { range.mid().round() };
        let distance = x.clone().minus(&self.unknown(E::point(jump))?);
        let reach = self.range(&distance)?;
        let is_one_sided = reach.lo() >= 0.0 || reach.hi() <= 0.0;
        if is_one_sided
            && (function == Function::Sign || reach.mag() < 1.0)
            && self.is_nonzero(&distance)?
        {
            let beside = E::point(jump) + E::point(if reach.lo() >= 0.0 { 0.5 } else { -0.5 });
            return self.unknown(beside.apply(function));
        }
        self.call(function, x)
    }

    pub(super) fn combine(
        &mut self,
        function: Binary,
        a: &Formula,
        b: &Formula,
    ) -> Result<Formula, Halt> {
        let ranges = [self.sharpest_range(a)?, self.sharpest_range(b)?];
        let lead = self.range(&a.clone().minus(b))?;
        match function {
            Binary::Pow => self.real_power(a, b),
            Binary::Min | Binary::Max if lead.lo() >= 0.0 || lead.hi() <= 0.0 => {
                Ok(if (lead.lo() >= 0.0) == (function == Binary::Max) {
                    a.clone()
                } else {
                    b.clone()
                })
            }
            Binary::Atan2 if ranges[1].lo() >= 0.0 && self.is_nonzero(b)? => {
                let tangent = self.quotient(a, b)?;
                self.arctangent(&tangent)
            }
            _ => {
                self.is_defined &= function.regularity(ranges[0], ranges[1]) > Regularity::Unknown;
                self.unknown(ranges[0].combine(function, ranges[1]))
            }
        }
    }
}

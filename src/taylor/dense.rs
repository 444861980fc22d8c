//! Arithmetic on dense models, for one model and for a batch alike.

use super::batch::{Batch, KernelSpace};
use super::layout::DenseLayout;
use crate::numeric::series::Analytic;
use crate::numeric::width::{MAX_LANES, PerLane};
use crate::numeric::{Binary, Enclosure, Function, Iv, Real, Regularity};
use std::sync::Arc;

/// Models of one layout in the first `active` lanes of a batch.
#[derive(Debug, Clone)]
pub struct Dense {
    pub layout: Arc<DenseLayout>,
    pub batch: Batch,
    pub active: usize,
    /// Whether each function is proved to be defined on its whole box.
    pub defined: PerLane<bool>,
    /// Whether it is a single model, in one lane.
    pub is_alone: bool,
    /// Whether products and functions keep a polynomial whose remainder is as wide as the plain enclosure.
    pub keeps_polynomials: bool,
}

impl Dense {
    /// Fills a new batch by `operation`, which is given the plain enclosures from `known`.
    fn derive(
        &self,
        defined: impl Fn(usize) -> bool,
        known: impl Fn(usize) -> Iv,
        operation: impl FnOnce(&mut Batch, &PerLane<Iv>, &mut KernelSpace),
    ) -> Self {
        let mut batch = Batch::new(self.layout.shape.clone(), self.batch.width());
        let (mut enclosures, mut flags) = ([Iv::zero(); MAX_LANES], [false; MAX_LANES]);
        for lane in 0..self.active {
            (enclosures[lane], flags[lane]) = (known(lane), self.defined[lane] && defined(lane));
        }
        let mut work = KernelSpace::new(self.active);
        (work.is_alone, work.keeps_polynomials) = (self.is_alone, self.keeps_polynomials);
        operation(&mut batch, &enclosures, &mut work);
        if self.is_alone {
            batch.keep_measure();
        }
        Self { layout: self.layout.clone(), batch, defined: flags, ..*self }
    }

    pub fn ranges(&self) -> PerLane<Iv> {
        self.batch.ranges(self.is_alone)
    }

    /// Models that say nothing, for the result of an operation that made no sense.
    pub fn unknown(&self) -> Self {
        self.derive(
            |_| false,
            |_| Iv::entire(),
            |batch, known, work| {
                (0..work.active).for_each(|lane| batch.set_constant(lane, known[lane]));
            },
        )
    }

    /// The constant `value` in each lane.
    pub fn constant(&self, value: Iv) -> Self {
        let mut constant = self.unknown();
        for lane in 0..self.active {
            constant.batch.set_constant(lane, value);
            constant.defined[lane] = !value.is_empty();
        }
        constant
    }

    /// `offset` plus the sum of `weight * term`, for terms like `self`.
    pub fn sum(&self, offset: Iv, terms: &[(Iv, &Self)]) -> Self {
        if offset.is_empty() || terms.iter().any(|(weight, _)| weight.is_empty()) {
            return self.unknown();
        }
        let places = &self.layout.identity[..];
        self.derive(
            |lane| terms.iter().all(|(_, term)| term.defined[lane]),
            |lane| terms.iter().fold(offset, |sum, (w, term)| sum + *w * term.batch.known[lane]),
            |batch, known, work| {
                let terms = terms.iter().map(|&(weight, term)| (weight, &term.batch, places));
                // A sum's remainder is no more than those of its terms, so giving it up would gain nothing.
                work.keeps_polynomials = true;
                batch.set_sum(offset, terms, known, work);
            },
        )
    }

    pub fn affine(&self, factor: Iv, offset: Iv) -> Self {
        self.sum(offset, &[(factor, self)])
    }

    pub fn add(&self, other: &Self) -> Self {
        self.sum(Iv::zero(), &[(Iv::point(1.0), self), (Iv::point(1.0), other)])
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.sum(Iv::zero(), &[(Iv::point(1.0), self), (Iv::point(-1.0), other)])
    }

    pub fn mul(&self, other: &Self) -> Self {
        self.derive(
            |lane| other.defined[lane],
            |lane| self.batch.known[lane] * other.batch.known[lane],
            |batch, known, work| {
                let factors = [&self.batch, &other.batch];
                match self.is_alone {
                    true => batch.set_product(self.layout.orbits(), factors, known, work),
                    false => batch.set_product(self.layout.product(), factors, known, work),
                }
            },
        )
    }

    pub fn div(&self, other: &Self) -> Self {
        self.mul(&other.apply(Analytic::WholePower(-1)))
    }

    pub fn apply(&self, function: Analytic<Iv>) -> Self {
        let ranges = self.ranges();
        let values: PerLane<Iv> = std::array::from_fn(|lane| match lane < self.active {
            true => function.value(ranges[lane]),
            false => Iv::zero(),
        });
        self.derive(
            |lane| function.regularity(ranges[lane], values[lane]) > Regularity::Unknown,
            |lane| values[lane],
            |batch, known, work| match self.is_alone {
                true => {
                    batch.set_function(self.layout.orbits(), function, &self.batch, known, work)
                }
                false => {
                    batch.set_function(self.layout.horner(), function, &self.batch, known, work)
                }
            },
        )
    }

    /// `min` or `max`, as half of the sum minus or plus the distance.
    pub fn extreme(&self, function: Binary, other: &Self) -> Self {
        let gap = self.sub(other);
        let distance = gap.apply(Analytic::Named(Function::Abs));
        let (half, sign) = (Iv::point(0.5), if function == Binary::Max { 0.5 } else { -0.5 });
        let mut result =
            self.sum(Iv::zero(), &[(half, self), (half, other), (Iv::point(sign), &distance)]);
        let (leads, ours, theirs) = (gap.ranges(), self.ranges(), other.ranges());
        for lane in 0..self.active {
            let lead = leads[lane].scale(sign);
            // Where one side always wins, its own model is the sharpest.
            if lead.lo() >= 0.0 || lead.hi() <= 0.0 {
                result.take_lane(lane, if lead.lo() >= 0.0 { self } else { other });
            }
            result.batch.known[lane] = ours[lane].combine(function, theirs[lane]);
            if result.batch.known[lane].is_empty() {
                result.batch.set_constant(lane, Iv::entire());
            }
        }
        result
    }

    fn take_lane(&mut self, lane: usize, source: &Self) {
        self.batch.set_lane(lane, source.batch.lane(lane));
        self.batch.remainder[lane] = source.batch.remainder[lane];
    }

    /// The arcsine by the addition formula of Berz and Makino, where that is valid and sharper
    /// than the series about the centre.
    pub fn asin(&self) -> Self {
        let arcsine = Analytic::Named(Function::Asin);
        let mut result = self.apply(arcsine);
        let ranges = self.ranges();
        let constants = |value: &dyn Fn(Iv) -> Iv| {
            let centre = |lane| Iv::point(self.batch.lane(lane).next().unwrap_or(0.0));
            self.derive(
                |_| true,
                |lane| value(centre(lane)),
                |batch, known, work| {
                    (0..work.active).for_each(|lane| batch.set_constant(lane, known[lane]));
                },
            )
        };
        let one = Iv::point(1.0);
        let cosine = self.apply(Analytic::WholePower(2)).affine(-one, one);
        let cosine = cosine.apply(Analytic::Named(Function::Sqrt));
        let centre_cosine = constants(&|c| (one - c.sqr()).apply(Function::Sqrt));
        // The sine of the difference between the two arcsines.
        let sine = self.mul(&centre_cosine).sub(&constants(&|c| c).mul(&cosine));
        let base = constants(&|c| c.apply(Function::Asin));
        let formula = base.add(&sine.apply(arcsine));
        for (lane, range) in ranges.into_iter().enumerate().take(self.active) {
            // Past a quarter turn, the arcsine of that sine is not the difference.
            let turn = range.apply(Function::Asin) - base.batch.known[lane];
            let valid = formula.defined[lane] && turn.mag() <= Iv::pi().scale(0.5).lo();
            if valid && formula.batch.remainder[lane].width() < result.batch.remainder[lane].width()
            {
                result.take_lane(lane, &formula);
            }
        }
        result
    }

    pub fn acos(&self) -> Self {
        self.asin().affine(Iv::point(-1.0), Iv::pi().scale(0.5))
    }

    /// `self^exponent` for a constant exponent. Whole ones allow negative bases.
    pub fn pow(&self, exponent: Iv) -> Self {
        let whole = exponent.lo() as i32;
        if exponent == Iv::point(whole.into()) && whole.unsigned_abs() <= 1 << 30 {
            self.apply(Analytic::WholePower(whole))
        } else if exponent.is_empty() || exponent.mig() > f64::from(1 << 30) {
            // So large an exponent may be whole, which the real power does not allow for.
            self.unknown()
        } else {
            self.apply(Analytic::RealPower(exponent))
        }
    }
}

//! Rigorous operations on a batch of models of one shape, one model in each vector lane.
//!
//! A model says: at each point of its box where the function is defined, the value lies in
//! `P(t) + remainder` and in `known`, where `t` is the point scaled to `[-1, 1]^n`. Every
//! operation keeps that true, and keeps every coefficient finite.

use super::kernel::{
    AddMultiple, Convolution, Measure, Product, ROUNDOFF, SAFETY, SeriesKernel, UNDERFLOW,
};
use super::shape::Shape;
use crate::numeric::series::{Analytic, abs_line, is_useless};
use crate::numeric::width::{Aligned, MAX_LANES, PerLane, Width};
use crate::numeric::{Enclosure, Function, Iv, Real, Rigorous};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Batch {
    pub shape: Arc<Shape>,
    width: Width,
    /// Lane `l` of coefficient `k` is at `k * lanes + l`.
    coefficients: Aligned,
    pub remainder: PerLane<Iv>,
    /// A plain enclosure of each function, to fall back on.
    pub known: PerLane<Iv>,
    /// What [`Self::measure`] gives, if that was kept. A single model often serves many times.
    measured: Option<(Iv, Vec<f64>)>,
}

/// Work space for operations on the first `active` lanes.
#[derive(Debug, Clone)]
pub struct KernelSpace {
    pub active: usize,
    /// The relative error charged for one operation, which must be at least the true one.
    pub roundoff: f64,
    /// Whether the operands are single dense models, which have kernels of their own.
    pub is_alone: bool,
    /// Whether to keep a polynomial whose remainder is as wide as the plain enclosure.
    pub keeps_polynomials: bool,
    norms: [Vec<f64>; 2],
    enclosures: Vec<Iv>,
    series: Vec<PerLane<f64>>,
}

impl KernelSpace {
    pub fn new(active: usize) -> Self {
        let norms = [Vec::new(), Vec::new()];
        Self {
            active,
            roundoff: ROUNDOFF,
            is_alone: false,
            keeps_polynomials: false,
            norms,
            enclosures: Vec::new(),
            series: Vec::new(),
        }
    }
}

/// The centre and radius that scale a side to `[-1, 1]`. The radius is zero if it is unbounded.
pub fn frame<E: Enclosure>(side: E) -> (f64, f64) {
    let centre = side.mid();
    let radius = side.radius_about(centre);
    (centre, if radius.is_finite() { radius } else { 0.0 })
}

impl Batch {
    /// Models of zero.
    pub fn new(shape: Arc<Shape>, width: Width) -> Self {
        let coefficients = Aligned::zeros(shape.len() * width.lanes);
        let zero = [Iv::zero(); MAX_LANES];
        Self { shape, width, coefficients, remainder: zero, known: zero, measured: None }
    }

    pub fn width(&self) -> Width {
        self.width
    }

    pub fn lane(&self, lane: usize) -> impl Iterator<Item = f64> + '_ {
        self.coefficients[lane..].iter().step_by(self.width.lanes).copied()
    }

    /// Overwrites a lane's coefficients, which must be finite.
    pub fn set_lane(&mut self, lane: usize, coefficients: impl IntoIterator<Item = f64>) {
        self.measured = None;
        let places = self.coefficients[lane..].iter_mut().step_by(self.width.lanes);
        places.zip(coefficients).for_each(|(place, coefficient)| *place = coefficient);
    }

    /// Copies a model from a batch of the same shape.
    pub fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        self.set_lane(lane, source.lane(source_lane));
        self.remainder[lane] = source.remainder[source_lane];
        self.known[lane] = source.known[source_lane];
    }

    /// Makes a lane the constant model of a function that lies in `known`.
    pub fn set_constant(&mut self, lane: usize, known: Iv) {
        // A function that is defined nowhere lies in any set; this one is safe to compute with.
        let known = if known.is_empty() { Iv::entire() } else { known };
        self.set_lane(lane, [known.mid()].into_iter().chain(std::iter::repeat(0.0)));
        self.remainder[lane] = known - Iv::point(known.mid());
        self.known[lane] = known;
    }

    /// Makes a lane the model of `variable`, which ranges over `side`.
    pub fn set_variable(&mut self, lane: usize, variable: u32, side: Iv) {
        self.set_constant(lane, side);
        let radius = frame(side).1;
        if let Some(place) = self.shape.place(&[variable]).filter(|_| radius > 0.0) {
            self.coefficients[place * self.width.lanes + lane] = radius;
            self.remainder[lane] = Iv::zero();
        }
    }

    /// Finishes a lane whose polynomial is in place, or gives it up for its plain enclosure.
    fn settle(&mut self, lane: usize, remainder: Iv, known: Iv, work: &KernelSpace) {
        let is_kept = if work.keeps_polynomials {
            remainder.is_bounded()
        } else {
            !is_useless(remainder, known)
        };
        if known.is_empty() || !is_kept {
            self.set_constant(lane, known);
        } else {
            (self.remainder[lane], self.known[lane]) = (remainder, known);
        }
    }

    /// Encloses each polynomial term by term, and gives the norms of its degrees, for which there is `room`.
    fn measure<'a>(&'a self, room: &'a mut Vec<f64>, is_alone: bool) -> (PerLane<Iv>, &'a [f64]) {
        let mut ranges = [Iv::zero(); MAX_LANES];
        if let Some((range, norms)) = &self.measured {
            ranges[0] = *range;
            return (ranges, norms);
        }
        room.resize(self.shape.degrees().len() * self.width.lanes, 0.0);
        let kernel =
            Measure { shape: &self.shape, coefficients: &self.coefficients, norms: room, is_alone };
        let [below, above] = self.width.run(kernel);
        for lane in 0..self.width.lanes {
            ranges[lane] = Iv::point(self.coefficients[lane]) + Iv::new(-below[lane], above[lane]);
        }
        (ranges, room)
    }

    /// Keeps the measure of a single model that is finished.
    pub fn keep_measure(&mut self) {
        self.measured = None;
        let mut norms = Vec::new();
        let range = self.measure(&mut norms, true).0[0];
        self.measured = Some((range, norms));
    }

    /// Encloses each function by both its model, term by term, and its plain enclosure.
    pub fn ranges(&self, is_alone: bool) -> PerLane<Iv> {
        let polynomials = self.measure(&mut Vec::new(), is_alone).0;
        std::array::from_fn(|lane| self.range(lane, polynomials[lane]))
    }

    fn range(&self, lane: usize, polynomial: Iv) -> Iv {
        (polynomial + self.remainder[lane]).meet(self.known[lane])
    }

    /// Becomes `offset` plus the sum of `weight * term`. Each term comes with the places of its
    /// coefficients here. `known` must enclose the result, as in every operation below.
    pub fn set_sum<'a>(
        &mut self,
        offset: Iv,
        terms: impl Iterator<Item = (Iv, &'a Self, &'a [u32])>,
        known: &PerLane<Iv>,
        work: &KernelSpace,
    ) {
        self.measured = None;
        self.coefficients.fill(0.0);
        let (mut constant, mut remainder) = ([offset; MAX_LANES], [Iv::zero(); MAX_LANES]);
        let mut error = [0.0; MAX_LANES];
        for (weight, term, places) in terms {
            if !weight.is_bounded() {
                error.fill(f64::INFINITY);
                break;
            }
            let (middle, spread) = frame(weight);
            let (given, out) = (&term.coefficients, &mut self.coefficients);
            let kernel = AddMultiple {
                weight: [middle; MAX_LANES],
                term: given,
                places,
                out,
                is_alone: work.is_alone,
            };
            let [given, changed] = self.width.run(kernel);
            for lane in 0..MAX_LANES {
                error[lane] += work.roundoff * changed[lane] + spread * given[lane];
            }
            let times = |x: Iv| if weight == Iv::point(1.0) { x } else { x * weight };
            for lane in 0..work.active {
                constant[lane] = constant[lane] + times(Iv::point(term.coefficients[lane]));
                remainder[lane] = remainder[lane] + times(term.remainder[lane]);
            }
        }
        for lane in 0..work.active {
            let middle = constant[lane].mid();
            self.coefficients[lane] = middle;
            let error = error[lane] + (work.roundoff - ROUNDOFF) * middle.abs();
            let rounding = Iv::symmetric(error * SAFETY + UNDERFLOW);
            let rest = constant[lane] - Iv::point(middle);
            self.settle(lane, remainder[lane] + rest + rounding, known[lane], work);
        }
    }

    pub fn set_product(
        &mut self,
        table: &impl Convolution,
        [a, b]: [&Self; 2],
        known: &PerLane<Iv>,
        work: &mut KernelSpace,
    ) {
        let [norms_a, norms_b] = &mut work.norms;
        self.measured = None;
        let ((polynomial_a, norms_a), (polynomial_b, norms_b)) =
            (a.measure(norms_a, work.is_alone), b.measure(norms_b, work.is_alone));
        let error = self.width.run(Product {
            table,
            factors: [&a.coefficients, &b.coefficients],
            norms: [norms_a, norms_b],
            out: &mut self.coefficients,
            roundoff: work.roundoff,
        });
        for lane in 0..work.active {
            // (P + e)(Q + f) = P Q + (P + e) f + Q e.
            let crossed = a.range(lane, polynomial_a[lane]) * b.remainder[lane]
                + polynomial_b[lane] * a.remainder[lane];
            self.settle(lane, crossed + Iv::symmetric(error[lane]), known[lane], work);
        }
    }

    /// Becomes `function(argument)`. The table is that of a Horner step, for [`steps_for`] steps.
    pub fn set_function(
        &mut self,
        table: &impl Convolution,
        function: Analytic<Iv>,
        argument: &Self,
        known: &PerLane<Iv>,
        work: &mut KernelSpace,
    ) {
        let [norms, out_norms] = &mut work.norms;
        self.measured = None;
        let ((polynomials, norms), steps) =
            (argument.measure(norms, work.is_alone), steps_for(&function, table.order()));
        work.series.clear();
        work.series.resize(steps + 1, [0.0; MAX_LANES]);
        let (mut tails, mut reach) = ([Iv::entire(); MAX_LANES], [0.0; MAX_LANES]);
        for lane in 0..work.active {
            let (centre, remainder) = (argument.coefficients[lane], argument.remainder[lane]);
            let range = argument.range(lane, polynomials[lane]);
            let polynomial = polynomials[lane].meet(range - remainder);
            let ranges = [polynomial, remainder, range];
            let enclosures = &mut work.enclosures;
            let Some(tail) = series_of(function, centre, ranges, steps, enclosures) else {
                continue;
            };
            reach[lane] = polynomial.radius_about(centre);
            // The kernel takes the middle of each coefficient; this bounds what that leaves out.
            let mut left_out = 0.0;
            for (series, &enclosure) in work.series.iter_mut().zip(&*enclosures).rev() {
                let (middle, spread) = frame(enclosure);
                series[lane] = middle;
                let extra = (work.roundoff - ROUNDOFF) * middle.abs();
                left_out = left_out * reach[lane] + (spread + extra + UNDERFLOW);
            }
            tails[lane] = tail + Iv::symmetric(left_out * SAFETY);
        }
        out_norms.resize(self.shape.degrees().len() * self.width.lanes, 0.0);
        let error = self.width.run(SeriesKernel {
            table,
            shape: &self.shape,
            argument: &argument.coefficients,
            norms,
            reach,
            series: &work.series,
            out: &mut self.coefficients,
            out_norms,
            roundoff: work.roundoff,
        });
        for lane in 0..work.active {
            self.settle(lane, tails[lane] + Iv::symmetric(error[lane]), known[lane], work);
        }
    }
}

/// [`Analytic::expand`], and across the kink of `abs`, the line that holds it.
pub fn series_of<E: Enclosure>(
    function: Analytic<E>,
    centre: f64,
    ranges @ [polynomial, remainder, argument]: [E; 3],
    steps: usize,
    coefficients: &mut Vec<E>,
) -> Option<E> {
    if polynomial.is_empty() || argument.is_empty() {
        return None;
    }
    if !matches!(function, Analytic::Named(Function::Abs)) || steps == 0 {
        return function.expand(centre, ranges, steps, coefficients);
    }
    let (slope, offset) = abs_line(argument);
    coefficients.clear();
    coefficients.extend([E::point(centre).scale(slope), E::point(slope)]);
    coefficients.resize(steps + 1, E::zero());
    Some(offset + remainder.scale(slope))
}

/// How many powers of its argument a function's series needs at `order`.
pub fn steps_for<E>(function: &Analytic<E>, order: usize) -> usize {
    match *function {
        Analytic::WholePower(exponent @ 0..) => order.min(exponent as usize),
        Analytic::Named(Function::Abs) => order.min(1),
        Analytic::Named(Function::Sign | Function::Floor | Function::Ceil) => 0,
        _ => order,
    }
}

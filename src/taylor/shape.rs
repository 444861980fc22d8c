//! Monomial addressing: which monomials a polynomial has, and where each coefficient is.

use super::symmetry::{divisors, orbit};
use crate::numeric::Enclosure;
use crate::runtime::deadline;
use crate::{Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The highest order of a model.
pub const MAX_ORDER: usize = 200;

/// A monomial as its variables in ascending order, each repeated by its exponent.
pub type Monomial = Box<[u32]>;

/// What the shapes and tables of one computation may still take.
#[derive(Debug, Clone, Copy)]
pub struct Allowance {
    pub coefficients: usize,
    pub products: usize,
    /// Whether to give up at the thread's deadline.
    is_timed: bool,
}

impl Allowance {
    /// About 270 MB each: a coefficient of a batch has 64 bytes, and a product's entry has 8.
    pub const FULL: Self = Self { coefficients: 1 << 22, products: 1 << 25, is_timed: false };
    /// What is worth spending when the user has not asked for an order.
    pub const MODEST: Self = Self { coefficients: 1 << 17, products: 1 << 20, is_timed: false };

    pub fn until_deadline(self) -> Self {
        Self { is_timed: true, ..self }
    }

    /// Counts the time that finding the places of this many monomials takes.
    pub fn spend_time(&self, monomials: usize) -> Result<()> {
        if self.is_timed && deadline::has_passed_after(monomials.saturating_mul(16)) {
            return Err(Error::TooLarge("there is no time left for Taylor models".to_owned()));
        }
        Ok(())
    }

    pub fn spend(&mut self, coefficients: usize, products: usize) -> Result<()> {
        self.spend_time(coefficients.saturating_add(products))?;
        let left =
            (self.coefficients.checked_sub(coefficients), self.products.checked_sub(products));
        let (Some(coefficients), Some(products)) = left else {
            return Err(Error::TooLarge(format!(
                "the Taylor order is too large for memory: these models would pass the limit of {} \
                 coefficients or {} products of coefficients; use a lower order",
                Self::FULL.coefficients,
                Self::FULL.products
            )));
        };
        *self = Self { coefficients, products, ..*self };
        Ok(())
    }

    /// Fails if this much is not left, but spends nothing.
    pub fn require(mut self, coefficients: usize, products: usize) -> Result<()> {
        self.spend(coefficients, products)
    }
}

pub fn check_order(order: usize) -> Result<()> {
    match order <= MAX_ORDER {
        true => Ok(()),
        false => Err(Error::TooLarge(format!(
            "the Taylor order {order} is too large: the limit is {MAX_ORDER}"
        ))),
    }
}

/// The number of monomials in `variables` variables up to `order`, or `usize::MAX` if it is more.
pub fn dense_count(variables: usize, order: usize) -> usize {
    let step = |count: usize, k: usize| Some(count.checked_mul(variables.checked_add(k)?)? / k);
    (1..=order).try_fold(1, step).unwrap_or(usize::MAX)
}

/// What a dense shape takes of an [`Allowance`]'s coefficients. Long monomials take more.
pub fn dense_size(variables: usize, order: usize) -> usize {
    dense_count(variables, order).saturating_mul((order / 8).max(1)).max(variables)
}

/// Writes the product of two monomials to `out`.
pub fn multiply(a: &[u32], b: &[u32], out: &mut Vec<u32>) {
    out.clear();
    let (mut i, mut j) = (0, 0);
    while i < a.len() && j < b.len() {
        let from_a = a[i] <= b[j];
        out.push(if from_a { a[i] } else { b[j] });
        (i, j) = (i + usize::from(from_a), j + usize::from(!from_a));
    }
    out.extend_from_slice(&a[i..]);
    out.extend_from_slice(&b[j..]);
}

/// Whether every exponent is even, so that the monomial is never negative.
pub fn is_even(monomial: &[u32]) -> bool {
    monomial.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1])
}

/// Shapes list monomials by this first.
pub fn class(monomial: &[u32]) -> (usize, bool) {
    (monomial.len(), !is_even(monomial))
}

pub fn exponent(monomial: &[u32], variable: u32) -> usize {
    monomial.iter().filter(|&&other| other == variable).count()
}

/// The places of the monomials of one degree: the even ones, then the rest.
#[derive(Debug, Clone)]
pub struct Degree {
    pub even: Range<usize>,
    pub odd: Range<usize>,
}

impl Degree {
    pub fn all(&self) -> Range<usize> {
        self.even.start..self.odd.end
    }
}

/// A set of monomials that holds every divisor of each, listed by degree. The constant is first.
#[derive(Debug)]
pub struct Shape {
    monomials: Vec<Monomial>,
    places: FxHashMap<Monomial, u32>,
    degrees: Vec<Degree>,
}

impl Shape {
    fn new(set: FxHashSet<Monomial>) -> Self {
        let mut monomials: Vec<Monomial> = set.into_iter().collect();
        monomials.sort_unstable_by(|a, b| class(a).cmp(&class(b)).then_with(|| a.cmp(b)));
        Self::of_sorted(monomials)
    }

    /// The monomials must be in the order of their classes.
    fn of_sorted(monomials: Vec<Monomial>) -> Self {
        let top = monomials.last().map_or(0, |monomial| monomial.len());
        let first = |bound| monomials.partition_point(|monomial| class(monomial) < bound);
        let degree = |d: usize| Degree {
            even: first((d, false))..first((d, true)),
            odd: first((d, true))..first((d + 1, false)),
        };
        let degrees = (0..=top).map(degree).collect();
        Self { places: monomials.iter().cloned().zip(0..).collect(), monomials, degrees }
    }

    /// The constant and these variables.
    pub fn linear(variables: impl IntoIterator<Item = u32>) -> Self {
        let monomials = variables.into_iter().map(|variable| Monomial::from([variable]));
        Self::new(monomials.chain([Monomial::default()]).collect())
    }

    /// Every monomial in `variables` variables up to `order`. Each orbit is together, for the kernel of a single model,
    /// and a lower order's list is the start of this one.
    pub fn dense(variables: usize, order: usize) -> Self {
        let mut all = vec![Monomial::default()];
        let mut next = 0;
        while let Some(monomial) = all.get(next).filter(|monomial| monomial.len() < order).cloned()
        {
            let last = monomial.last().copied().unwrap_or(0);
            all.extend((last..variables as u32).map(|v| [&monomial[..], &[v]].concat().into()));
            next += 1;
        }
        let led = |monomial: &Monomial| {
            Some(orbit(monomial, variables)).filter(|own| own.iter().all(|other| *other >= own[0]))
        };
        let mut orbits: Vec<Vec<Vec<u32>>> = all.iter().filter_map(led).collect();
        orbits.sort_by_cached_key(|own| (class(&own[0]), own.len(), divisors(&own[0])));
        Self::of_sorted(orbits.into_iter().flatten().map(Monomial::from).collect())
    }

    pub fn union<'a>(shapes: impl IntoIterator<Item = &'a Self>) -> Self {
        let monomials = shapes.into_iter().flat_map(|shape| shape.monomials.iter().cloned());
        Self::new(monomials.chain([Monomial::default()]).collect())
    }

    /// The monomials of `self * factor^power` up to `order`.
    pub fn times(
        &self,
        factor: &Self,
        power: usize,
        order: usize,
        limit: Allowance,
    ) -> Result<Self> {
        let mut limit = limit;
        let mut set: FxHashSet<Monomial> = self.monomials.iter().cloned().collect();
        let (mut frontier, mut product) = (self.monomials.clone(), Vec::new());
        for _ in 0..power {
            let reach = |monomial: &Monomial| factor.count_up_to(order - monomial.len());
            limit.spend(0, frontier.iter().map(reach).sum())?;
            for monomial in std::mem::take(&mut frontier) {
                for other in &factor.monomials[1..reach(&monomial)] {
                    multiply(&monomial, other, &mut product);
                    if !set.contains(&product[..]) {
                        limit.spend((product.len() / 8).max(1), 0)?;
                        set.insert(product[..].into());
                        frontier.push(product[..].into());
                    }
                }
            }
        }
        Ok(Self::new(set))
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }

    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    pub fn degrees(&self) -> &[Degree] {
        &self.degrees
    }

    /// The number of monomials whose degree is at most `degree`.
    pub fn count_up_to(&self, degree: usize) -> usize {
        self.degrees.get(degree).map_or(self.len(), |degree| degree.odd.end)
    }

    pub fn place(&self, monomial: &[u32]) -> Option<usize> {
        self.places.get(monomial).map(|&place| place as usize)
    }

    /// The place in `larger`, which must hold them all, of each of these monomials.
    pub fn places_in(&self, larger: &Self) -> Vec<u32> {
        self.monomials.iter().map(|monomial| larger.places[monomial]).collect()
    }
}

/// The monomial with these exponents.
pub fn monomial(exponents: &[u32]) -> Vec<u32> {
    (0..)
        .zip(exponents)
        .flat_map(|(variable, &e)| std::iter::repeat_n(variable, e as usize))
        .collect()
}

/// The range of a monomial of positive degree on `[-1, 1]^n`.
pub fn monomial_range<E: Enclosure>(monomial: &[u32]) -> E {
    E::new(if is_even(monomial) { 0.0 } else { -1.0 }, 1.0)
}

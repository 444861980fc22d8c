//! The box and the order that a family of models shares.

use super::batch::{Batch, frame};
use super::layout::DenseLayout;
use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Iv};
use crate::{Error, Interval, Result};
use std::sync::Arc;

/// A bounded box and an order, from which [`TaylorModel`](super::TaylorModel)s are made.
///
/// Models are polynomials in the scaled variables `t[i] = (x[i] - centre[i]) / radius[i]`, which
/// lie in `[-1, 1]`. A space is cheap to clone.
///
/// ```
/// use taylorbound::{Space, interval};
/// let space = Space::new(&[interval(0.0, 1.0)?, interval(2.0, 4.0)?], 5)?;
/// assert_eq!(space.centre(), [0.5, 3.0]);
/// assert_eq!(space.variables()[1].coefficient(&[0, 1]), 1.0);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct Space {
    pub(crate) layout: Arc<DenseLayout>,
    pub(crate) sides: Arc<[Iv]>,
    /// Whether it is one box of a search, on which nothing may depend on the centre.
    pub(crate) is_searched: bool,
    pub(crate) keeps_polynomials: bool,
}

fn bounded_sides(domain: &[Interval]) -> Result<Arc<[Iv]>> {
    match domain.iter().position(|side| !side.is_common_interval()) {
        None => Ok(domain.iter().map(|side| side.cast()).collect()),
        Some(at) => Err(Error::invalid(format!(
            "a Taylor model needs a bounded box, but side {} is {}",
            at + 1,
            crate::format_interval(domain[at])
        ))),
    }
}

impl Space {
    /// Models on `domain` up to `order`. Fails if the box is not bounded, or if the tables would
    /// be too large for memory.
    pub fn new(domain: &[Interval], order: usize) -> Result<Self> {
        let sides = bounded_sides(domain)?;
        Ok(Self {
            layout: Arc::new(DenseLayout::new(domain.len(), order)?),
            sides,
            is_searched: false,
            keeps_polynomials: false,
        })
    }

    /// The same order on another box with as many sides. This reuses the tables.
    pub fn with_domain(&self, domain: &[Interval]) -> Result<Self> {
        self.check_dimension(domain.len())?;
        Ok(Self { sides: bounded_sides(domain)?, ..self.clone() })
    }

    /// Whether the products and functions of this space's models keep their polynomials, however wide their
    /// remainders are. By default, one that says less than plain intervals gives way to those. Sums always keep theirs.
    /// Spaces that differ only in this are equal, and the left operand's setting then counts.
    ///
    /// ```
    /// use taylorbound::{Space, interval};
    /// let space = Space::new(&[interval(-1.0, 1.0)?], 3)?.keep_polynomials(true);
    /// let noisy = 0.02 * space.variable(0)? + interval(-1.0, 1.0)?;
    /// assert_eq!(noisy.sin().coefficient(&[1]), 0.02);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    #[must_use]
    pub fn keep_polynomials(self, keep: bool) -> Self {
        Self { keeps_polynomials: keep, ..self }
    }

    /// The highest degree that a model keeps.
    pub fn order(&self) -> usize {
        self.layout.order
    }

    /// The box.
    pub fn domain(&self) -> Vec<Interval> {
        self.sides.iter().map(|side| side.cast()).collect()
    }

    /// The point that models are expanded about.
    pub fn centre(&self) -> Vec<f64> {
        self.sides.iter().map(|&side| frame(side).0).collect()
    }

    /// The scale of each variable: half its width, rounded up.
    pub fn radius(&self) -> Vec<f64> {
        self.sides.iter().map(|&side| frame(side).1).collect()
    }

    pub(crate) fn empty_batch(&self) -> Batch {
        Batch::new(self.layout.shape.clone(), Width::ONE)
    }

    pub(crate) fn check_dimension(&self, given: usize) -> Result<()> {
        match self.sides.len() {
            wanted if wanted == given => Ok(()),
            wanted => Err(Error::invalid(format!("expected {wanted} coordinates, not {given}"))),
        }
    }

    /// A search needs one and the same function on all its boxes.
    pub(crate) fn check_unsearched(&self, what: &str) -> Result<()> {
        match self.is_searched {
            true => {
                Err(Error::invalid(format!("{what} is another function on each box of a search")))
            }
            false => Ok(()),
        }
    }

    /// The side of a variable, if there is one.
    pub(crate) fn side(&self, variable: usize) -> Result<Iv> {
        let missing = || {
            Error::invalid(format!("there is no variable {variable} among {}", self.sides.len()))
        };
        self.sides.get(variable).copied().ok_or_else(missing)
    }

    /// Checks that `sides` is a box inside the domain.
    pub(crate) fn check_inside(&self, sides: &[Iv]) -> Result<()> {
        self.check_dimension(sides.len())?;
        match sides.iter().zip(self.sides.iter()).position(|(side, &own)| !side.within(own)) {
            None => Ok(()),
            Some(at) => Err(Error::invalid(format!(
                "coordinate {} is {}, which is not inside the model's domain {}",
                at + 1,
                crate::format_interval(sides[at].cast()),
                crate::format_interval(self.sides[at].cast())
            ))),
        }
    }
}

impl PartialEq for Space {
    fn eq(&self, other: &Self) -> bool {
        self.order() == other.order() && self.sides == other.sides
    }
}

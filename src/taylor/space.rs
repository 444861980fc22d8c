//! The box and the order that a family of models shares.

use super::batch::{Batch, frame};
use super::lanes::Width;
use super::model::TaylorModel;
use super::shape::{Allowance, Shape, check_order, dense_count, dense_size};
use super::single::Chains;
use super::table::Table;
use crate::interval::{Enclosure, Iv};
use crate::{Error, Interval, Result};
use std::sync::{Arc, OnceLock};

/// The models of all the variables together take the square of their number.
const MAX_VARIABLES: usize = 4096;

/// The addressing of dense models in some number of variables, at some order.
#[derive(Debug)]
pub(crate) struct Layout {
    pub order: usize,
    pub shape: Arc<Shape>,
    /// Each coefficient's own place.
    pub identity: Vec<u32>,
    product: OnceLock<Table>,
    horner: OnceLock<Table>,
    pub(super) multiples: OnceLock<super::substitution::Multiples>,
    chains: Vec<OnceLock<Chains>>,
}

impl Layout {
    pub fn new(variables: usize, order: usize) -> Result<Self> {
        check_order(order)?;
        // A product has as many pairs as there are monomials in twice the variables.
        let products = dense_count(variables.saturating_mul(2), order);
        if variables > MAX_VARIABLES {
            return Err(Error::TooLarge(format!(
                "a space may have at most {MAX_VARIABLES} variables"
            )));
        }
        Allowance::FULL.require(dense_size(variables, order), products)?;
        let shape = Arc::new(Shape::dense(variables, order));
        let chains = (0..variables).map(|_| OnceLock::new()).collect();
        let identity = (0..shape.len() as u32).collect();
        Ok(Self {
            order,
            shape,
            identity,
            product: OnceLock::new(),
            horner: OnceLock::new(),
            multiples: OnceLock::new(),
            chains,
        })
    }

    fn table(&self, build: fn([&Shape; 3], usize, &mut Allowance) -> Result<Table>) -> Table {
        build([&self.shape; 3], self.order, &mut Allowance::FULL.clone())
            .expect("the size was checked when the layout was made")
    }

    pub fn variables(&self) -> usize {
        self.chains.len()
    }

    pub fn product(&self) -> &Table {
        self.product.get_or_init(|| self.table(Table::product))
    }

    pub fn horner(&self) -> &Table {
        self.horner.get_or_init(|| self.table(Table::horner))
    }

    pub fn chains(&self, variable: usize) -> &Chains {
        self.chains[variable].get_or_init(|| Chains::new(&self.shape, variable as u32))
    }
}

/// A bounded box and an order, from which [`TaylorModel`]s are made.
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
#[derive(Debug, Clone)]
pub struct Space {
    pub(crate) layout: Arc<Layout>,
    pub(crate) sides: Arc<[Iv]>,
    /// Whether it is one box of a search, on which nothing may depend on the centre.
    pub(crate) is_searched: bool,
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
        Ok(Self { layout: Arc::new(Layout::new(domain.len(), order)?), sides, is_searched: false })
    }

    /// The same order on another box with as many sides. This reuses the tables.
    pub fn with_domain(&self, domain: &[Interval]) -> Result<Self> {
        self.check_dimension(domain.len())?;
        Ok(Self { sides: bounded_sides(domain)?, ..self.clone() })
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

    /// The model of each variable.
    pub fn variables(&self) -> Vec<TaylorModel> {
        let model = |(variable, &side)| {
            let mut batch = self.empty_batch();
            batch.set_variable(0, variable, side);
            TaylorModel::from_batch(self.clone(), batch, true)
        };
        (0..).zip(self.sides.iter()).map(model).collect()
    }

    /// The model of any function with values in `value`.
    pub fn constant(&self, value: Interval) -> TaylorModel {
        let mut batch = self.empty_batch();
        batch.set_constant(0, value.cast());
        TaylorModel::from_batch(self.clone(), batch, !value.is_empty())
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

//! The addressing and the tables that all dense models of one size share.

use super::orbits::Orbits;
use super::shape::{Allowance, Shape, check_order, dense_count, dense_size, multiply};
use super::single::Chains;
use super::table::ProductTable;
use crate::{Error, Result};
use std::sync::Arc;
use std::sync::OnceLock;

/// The models of all the variables together take the square of their number.
const MAX_VARIABLES: usize = 4096;

/// The addressing of dense models in some number of variables, at some order.
#[derive(Debug)]
pub(crate) struct DenseLayout {
    pub order: usize,
    pub shape: Arc<Shape>,
    /// Each coefficient's own place.
    pub identity: Vec<u32>,
    product: OnceLock<ProductTable>,
    horner: OnceLock<ProductTable>,
    orbits: OnceLock<Orbits>,
    pub(super) multiples: OnceLock<Multiples>,
    chains: Vec<OnceLock<Chains>>,
}

impl DenseLayout {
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
            orbits: OnceLock::new(),
            multiples: OnceLock::new(),
            chains,
        })
    }

    fn table(
        &self,
        build: fn([&Shape; 3], usize, &mut Allowance) -> Result<ProductTable>,
    ) -> ProductTable {
        build([&self.shape; 3], self.order, &mut Allowance::FULL.clone())
            .expect("the size was checked when the layout was made")
    }

    pub fn variables(&self) -> usize {
        self.chains.len()
    }

    pub fn product(&self) -> &ProductTable {
        self.product.get_or_init(|| self.table(ProductTable::product))
    }

    pub fn horner(&self) -> &ProductTable {
        self.horner.get_or_init(|| self.table(ProductTable::horner))
    }

    pub fn orbits(&self) -> &Orbits {
        self.orbits.get_or_init(|| Orbits::new(&self.shape, self.variables(), self.order))
    }

    pub fn chains(&self, variable: usize) -> &Chains {
        self.chains[variable].get_or_init(|| Chains::new(&self.shape, variable as u32))
    }
}

/// For each monomial of a space, the place of its product with each monomial, up to the order.
/// The table for a lower order is the start of each row.
#[derive(Debug)]
pub struct Multiples {
    pub rows: Vec<Box<[u32]>>,
    /// The most pairs that have one product.
    pub longest_sum: usize,
}

impl Multiples {
    pub fn new(shape: &Shape, order: usize) -> Self {
        let (mut product, mut pairs) = (Vec::new(), vec![0; shape.len()]);
        let mut row = |a: &[u32]| -> Box<[u32]> {
            let others = shape.monomials()[..shape.count_up_to(order - a.len())].iter();
            let place = |b: &[u32]| {
                multiply(a, b, &mut product);
                let place = shape.place(&product).expect("a dense shape holds every product");
                pairs[place] += 1;
                place as u32
            };
            others.map(|b| &b[..]).map(place).collect()
        };
        let rows = shape.monomials().iter().map(|monomial| row(monomial)).collect();
        Self { rows, longest_sum: pairs.into_iter().max().unwrap_or(1) }
    }
}

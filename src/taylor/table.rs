//! Product tables: for each coefficient of a product, the pairs of coefficients that add up to it.

use super::shape::{Allowance, Shape, multiply};
use crate::Result;
use std::ops::Range;

/// The kernel sums this many coefficients at once, to hide the latency of its additions.
pub const GROUP: usize = 4;

/// Coefficients of one degree that each take `terms` products, so that the kernel's loops have
/// lengths that the processor can predict.
#[derive(Debug)]
pub struct Run {
    pub terms: usize,
    pub outputs: Range<usize>,
    /// Whole groups come first, with their pairs interleaved. The rest follow one by one.
    pub pairs: Range<usize>,
}

/// The kernels index without checks, on the promise that every place here is below its length.
#[derive(Debug)]
pub struct ProductTable {
    /// The runs of each degree of the result.
    runs: Vec<Vec<Run>>,
    outputs: Vec<u32>,
    pairs: Vec<[u32; 2]>,
    /// The lengths of the left factor, the right factor and the result.
    lengths: [usize; 3],
    pub order: usize,
    /// The most products in one coefficient.
    pub longest_sum: usize,
}

impl ProductTable {
    /// The table of `left * right`, cut at `order`. `out` must hold every product.
    pub fn product(
        [left, right, out]: [&Shape; 3],
        order: usize,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let places: Vec<u32> = (0..right.len() as u32).collect();
        Self::build([left, right, out], 0, (&places, right.len()), order, allowance)
    }

    /// The table of one step of Horner's scheme: `left` without its constant, times a polynomial
    /// that has only the monomials of `right` but is stored in the shape `out`.
    pub fn horner(
        [left, right, out]: [&Shape; 3],
        order: usize,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        Self::build([left, right, out], 1, (&right.places_in(out), out.len()), order, allowance)
    }

    fn build(
        [left, right, out]: [&Shape; 3],
        first_left: usize,
        (right_places, right_length): (&[u32], usize),
        order: usize,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let lefts = || (0u32..).zip(left.monomials()).skip(first_left);
        let reach =
            |a: &[u32]| order.checked_sub(a.len()).map_or(0, |left| right.count_up_to(left));
        allowance.spend(0, lefts().map(|(_, monomial)| reach(monomial)).sum())?;
        let (mut sums, mut product) = (vec![Vec::new(); out.len()], Vec::new());
        for (i, a) in lefts() {
            allowance.spend_time(reach(a))?;
            for (&j, b) in right_places.iter().zip(&right.monomials()[..reach(a)]) {
                multiply(a, b, &mut product);
                let place = out.place(&product).expect("the result's shape holds every product");
                sums[place].push([i, j]);
            }
        }
        let mut table = Self {
            runs: Vec::new(),
            outputs: Vec::with_capacity(out.len()),
            pairs: Vec::with_capacity(sums.iter().map(Vec::len).sum()),
            lengths: [left.len(), right_length, out.len()],
            order,
            longest_sum: sums.iter().map(Vec::len).max().unwrap_or(0),
        };
        for degree in out.degrees() {
            let mut places: Vec<usize> = degree.all().collect();
            places.sort_by_key(|&place| sums[place].len());
            let runs = places.chunk_by(|&a, &b| sums[a].len() == sums[b].len());
            let runs = runs.map(|places| table.push_run(places, &sums)).collect();
            table.runs.push(runs);
        }
        Ok(table)
    }

    fn push_run(&mut self, places: &[usize], sums: &[Vec<[u32; 2]>]) -> Run {
        let (terms, first_output, first_pair) =
            (sums[places[0]].len(), self.outputs.len(), self.pairs.len());
        self.outputs.extend(places.iter().map(|&place| place as u32));
        let (groups, rest) = places.as_chunks::<GROUP>();
        for group in groups {
            self.pairs.extend((0..terms).flat_map(|term| group.map(|place| sums[place][term])));
        }
        self.pairs.extend(rest.iter().flat_map(|&place| &sums[place]));
        Run {
            terms,
            outputs: first_output..self.outputs.len(),
            pairs: first_pair..self.pairs.len(),
        }
    }

    pub fn lengths(&self) -> [usize; 3] {
        self.lengths
    }

    /// How many degrees the result has.
    pub fn degrees(&self) -> usize {
        self.runs.len()
    }

    /// The number of products of coefficients.
    pub fn size(&self) -> usize {
        self.pairs.len()
    }

    /// The runs of one degree, each as its number of terms, its outputs and its pairs.
    #[inline(always)]
    pub fn runs(&self, degree: usize) -> impl Iterator<Item = (usize, &[u32], &[[u32; 2]])> {
        self.runs[degree].iter().map(|run| {
            (run.terms, &self.outputs[run.outputs.clone()], &self.pairs[run.pairs.clone()])
        })
    }
}

//! The product of two dense polynomials, with the vector lanes along the coefficients of one model.
//!
//! Permuting the variables permutes the pairs of a product, and changes nothing else. So the sum for one output
//! gives those for its whole [orbit](super::symmetry), if each coefficient is replaced by the vector of its own images.
//! A dense shape lists each orbit together. Copied twice over into a cache line, it has each such vector as four
//! neighbouring numbers.
#![allow(unsafe_code)]

use super::kernel::Convolution;
use super::shape::{Shape, multiply};
use super::symmetry::{divisors, orbit};
use pulp::Simd;
use std::cell::RefCell;

const LANES: usize = 4;
type Vector = [f64; LANES];

/// One orbit of each factor.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Block([[Vector; 2]; 2]);

/// The numbers from a coefficient of the left factor to that of the right one, and to the next block.
const TO_RIGHT: usize = 2 * LANES;
const BLOCK_LENGTH: usize = 2 * TO_RIGHT;

thread_local! {
    /// Aligned memory is slow to get. Block 0 stays zero.
    static BLOCKS: RefCell<Vec<Block>> = const { RefCell::new(Vec::new()) };
}

/// A thread that is ending may have lost its own blocks already.
#[inline(always)]
fn with_blocks(mut work: impl FnMut(&mut Vec<Block>)) {
    if BLOCKS.try_with(|blocks| work(&mut blocks.borrow_mut())).is_err() {
        work(&mut Vec::new());
    }
}

/// Neighbouring orbits that are alike, so that the processor can predict the loops.
#[derive(Debug)]
struct Run {
    orbits: usize,
    period: usize,
    /// Each takes two pairs.
    steps: usize,
}

/// How much there is up to one degree.
#[derive(Debug, Clone, Copy, Default)]
struct Ends {
    coefficients: usize,
    orbits: usize,
    runs: usize,
    squares: usize,
}

#[derive(Debug, Default)]
pub struct Orbits {
    /// From degree 1 on.
    runs: Vec<Run>,
    /// Pairs `i, j` of different monomials, as places in the blocks. Each stands for `a[i] b[j] + a[j] b[i]`.
    /// Block 0 fills out an odd count.
    pairs: Vec<[[u32; 2]; 2]>,
    /// A monomial's place in the blocks, and that of its square in the shape.
    squares: Vec<[u32; 2]>,
    ends: Vec<Ends>,
    order: usize,
    longest_sum: usize,
}

/// Calls a function whose first generic argument is the period.
macro_rules! with_period {
    ($period:expr, $function:ident $arguments:tt) => {
        match $period {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            _ => $function::<4> $arguments,
        }
    };
}

impl Orbits {
    /// `shape` must be the dense one of these variables and this order.
    pub fn new(shape: &Shape, variables: usize, order: usize) -> Self {
        let (monomials, mut ends) =
            (shape.monomials(), Ends { coefficients: 1, ..Ends::default() });
        let longest_sum = monomials.iter().map(|monomial| divisors(monomial)).max().unwrap_or(1);
        let mut table = Self { order, longest_sum, ends: vec![ends], ..Self::default() };
        let mut in_blocks = vec![0];
        for (degree, places) in shape.degrees().iter().enumerate().skip(1) {
            let (first_run, sums) = (table.runs.len(), table.list_pairs(shape, degree, &in_blocks));
            while ends.coefficients < places.all().end {
                let period = orbit(&monomials[ends.coefficients], variables).len();
                let pairs = &sums[ends.coefficients - places.all().start];
                let steps = pairs.len().div_ceil(2);
                match table.runs[first_run..]
                    .last_mut()
                    .filter(|run| (run.period, run.steps) == (period, steps))
                {
                    Some(run) => run.orbits += 1,
                    None => table.runs.push(Run { orbits: 1, period, steps }),
                }
                table.pairs.extend(
                    pairs.chunks(2).map(|two| [two[0], two.get(1).copied().unwrap_or([0; 2])]),
                );
                ends.orbits += 1;
                ends.coefficients += period;
                in_blocks
                    .extend((0..period).map(|lane| (ends.orbits * BLOCK_LENGTH + lane) as u32));
            }
            table.ends.push(Ends { runs: table.runs.len(), squares: table.squares.len(), ..ends });
        }
        table
    }

    /// The pairs of each monomial of this degree, without the constants. Squares go to their own list.
    fn list_pairs(
        &mut self,
        shape: &Shape,
        degree: usize,
        in_blocks: &[u32],
    ) -> Vec<Vec<[u32; 2]>> {
        let places = shape.degrees()[degree].all();
        let (mut sums, mut product) = (vec![Vec::new(); places.len()], Vec::new());
        for (i, a) in shape.monomials()[..shape.count_up_to(degree / 2)].iter().enumerate().skip(1)
        {
            for j in shape.degrees()[degree - a.len()].all().filter(|&j| j >= i) {
                multiply(a, &shape.monomials()[j], &mut product);
                let place = shape.place(&product).expect("a dense shape holds every product");
                match i == j {
                    true => self.squares.push([in_blocks[i], place as u32]),
                    false => sums[place - places.start].push([in_blocks[i], in_blocks[j]]),
                }
            }
        }
        sums
    }

    /// Copies the factors' orbits below the degree `top`.
    fn fill(&self, blocks: &mut Vec<Block>, [a, b]: [&[f64]; 2], top: usize) {
        let ends = self.ends[top.saturating_sub(1)];
        blocks.resize(blocks.len().max(ends.orbits + 1), Block::default());
        let (mut block, mut place) = (1, 1);
        for run in &self.runs[..ends.runs] {
            let blocks = &mut blocks[block..block + run.orbits];
            with_period!(run.period, copy_orbits(blocks, &a[place..], &b[place..]));
            block += run.orbits;
            place += run.orbits * run.period;
        }
    }

    /// Writes the degrees from 1 to `top` of the product of the two factors without their constants.
    fn convolve(&self, blocks: &[Block], top: usize, out: &mut [f64]) {
        assert!(blocks.len() > self.ends[top.saturating_sub(1)].orbits);
        let numbers = blocks.as_ptr().cast::<f64>();
        // SAFETY: a place for a degree up to `top` is among the first four numbers of a block of a lower degree, and
        // those blocks are there. A block has three more numbers after it, and as many again for the right factor.
        let load = |place: u32, factor: usize| unsafe {
            numbers.add(place as usize + factor * TO_RIGHT).cast::<Vector>().read()
        };
        let (mut pair, mut place) = (0, 1);
        for run in &self.runs[..self.ends[top].runs] {
            let out = &mut out[place..place + run.orbits * run.period];
            with_period!(run.period, sum_pairs(&self.pairs[pair..], run.steps, load, out));
            pair += run.orbits * run.steps;
            place += run.orbits * run.period;
        }
        for &[own, square] in &self.squares[..self.ends[top].squares] {
            out[square as usize] = load(own, 0)[0].mul_add(load(own, 1)[0], out[square as usize]);
        }
    }
}

#[inline(always)]
fn copy_orbits<const PERIOD: usize>(blocks: &mut [Block], a: &[f64], b: &[f64]) {
    let twice = |orbit: &[f64; PERIOD]| {
        [0, LANES].map(|first| std::array::from_fn(|lane| orbit[(first + lane) % PERIOD]))
    };
    for (block, (a, b)) in blocks.iter_mut().zip(a.as_chunks().0.iter().zip(b.as_chunks().0)) {
        *block = Block([twice(a), twice(b)]);
    }
}

#[inline(always)]
fn sum_pairs<const PERIOD: usize>(
    mut pairs: &[[[u32; 2]; 2]],
    steps: usize,
    load: impl Fn(u32, usize) -> Vector,
    out: &mut [f64],
) {
    let add_product = |sum: Vector, a: Vector, b: Vector| -> Vector {
        std::array::from_fn(|k| a[k].mul_add(b[k], sum[k]))
    };
    for orbit in out.as_chunks_mut::<PERIOD>().0 {
        let (own, mut sums);
        ((own, pairs), sums) = (pairs.split_at(steps), [[0.0; LANES]; 4]);
        for &[[i, j], [k, l]] in own {
            sums[0] = add_product(sums[0], load(i, 0), load(j, 1));
            sums[1] = add_product(sums[1], load(j, 0), load(i, 1));
            sums[2] = add_product(sums[2], load(k, 0), load(l, 1));
            sums[3] = add_product(sums[3], load(l, 0), load(k, 1));
        }
        let sum: Vector =
            std::array::from_fn(|k| sums[0][k] + sums[1][k] + (sums[2][k] + sums[3][k]));
        // A compiler that sees the fourth lane unused would split the vectors.
        let sum = if PERIOD == 3 { std::hint::black_box(sum) } else { sum };
        orbit.copy_from_slice(&sum[..PERIOD]);
    }
}

impl Convolution for Orbits {
    fn order(&self) -> usize {
        self.order
    }

    fn longest_sum(&self) -> usize {
        self.longest_sum
    }

    fn product<S: Simd>(&self, _: S, [a, b]: [&[f64]; 2], out: &mut [f64]) {
        let top = self.ends.len() - 1;
        with_blocks(|blocks| {
            self.fill(blocks, [a, b], top);
            self.convolve(blocks, top, out);
        });
        let (a0, b0) = (a[0], b[0]);
        for (sum, (a, b)) in out.iter_mut().zip(a.iter().zip(b)) {
            *sum = a.mul_add(b0, b.mul_add(a0, *sum));
        }
        out[0] = a0 * b0;
    }

    fn horner_step<S: Simd>(&self, _: S, top: usize, argument: &[f64], out: &mut [f64]) {
        with_blocks(|blocks| {
            self.fill(blocks, [argument, out], top);
            self.convolve(blocks, top, out);
        });
        let constant = out[0];
        for (sum, term) in out[1..self.ends[top].coefficients].iter_mut().zip(&argument[1..]) {
            *sum = term.mul_add(constant, *sum);
        }
    }
}

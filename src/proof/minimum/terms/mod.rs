//! The objective as a sum of terms that each depend on one slot, their *argument*.
//!
//! A pair's potential is such a term of the squared distance, and a squared residual of the residual. The argument is
//! often nearly linear on a box on which the term is far from any polynomial.

mod minorant;
mod secants;

pub use minorant::Minorant;
pub use secants::{Secants, centre};

use super::curves::sources;
use super::pieces::choose_breaks;
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::{Op, Slot, Tape, Weight};

/// A problem with more terms has none, since choosing their slopes would take too long.
const MOST_TERMS: usize = 200;
/// The most pieces of one function, and the most operations to spend on all of them.
const MOST_PIECES: usize = 1000;
const TOTAL_WORK: usize = 100_000;

#[derive(Debug, Clone)]
pub struct Term<E> {
    pub weight: Weight<E>,
    pub slot: usize,
    pub argument: usize,
    /// The place of the minorant of `weight * slot`.
    function: usize,
}

#[derive(Debug, Clone)]
pub struct Terms<E> {
    /// The objective is this plus the terms.
    pub offset: E,
    pub terms: Vec<Term<E>>,
    minorants: Vec<Minorant<E>>,
}

/// The objective's constant, and the weighted slots that it adds to that.
fn summands<E: Enclosure>(tape: &Tape<E>) -> (E, Vec<(Weight<E>, Slot)>) {
    match &tape.ops[tape.roots[0] as usize] {
        Op::Sum(offset, terms) => (*offset, terms.to_vec()),
        _ => (E::zero(), vec![(Weight::Plus, tape.roots[0])]),
    }
}

/// `weight * slot` as a function of `argument`.
fn function<E: Enclosure>(
    tape: &Tape<E>,
    (weight, slot): &(Weight<E>, Slot),
    argument: Slot,
) -> Tape<E> {
    let mut function = tape.function_of(*slot, argument);
    function.ops.push(Op::Sum(E::zero(), [(weight.clone(), function.roots[0])].into()));
    function.roots[0] = function.ops.len() as Slot - 1;
    function
}

impl<E: Enclosure> Terms<E> {
    /// `fast` is the same tape. It chooses the pieces, so that every arithmetic has the same ones.
    pub fn new(tape: &Tape<E>, fast: &Tape<Iv>, domain: &[Iv]) -> Option<Self> {
        let arguments: Vec<Slot> =
            (0..).zip(sources(tape)).map(|(slot, source)| source.0.unwrap_or(slot)).collect();
        let ((offset, own), (_, twins)) = (summands(tape), summands(fast));
        (own.len() <= MOST_TERMS).then_some(())?;
        let mut ranges = Vec::new();
        fast.enclose(domain, &mut ranges)?;
        let (mut functions, mut terms) = (Vec::<(Tape<E>, Tape<Iv>, Iv)>::new(), Vec::new());
        for (summand, twin) in own.iter().zip(&twins) {
            let argument = arguments[summand.1 as usize];
            let (own, twin) = (function(tape, summand, argument), function(fast, twin, argument));
            // With equal enclosures of its constants, one tape's results hold for the other.
            let known = functions.iter().position(|other| other.0 == own && other.1 == twin);
            let place = known.unwrap_or(functions.len());
            functions.extend(known.is_none().then(|| (own, twin, Iv::empty())));
            functions[place].2 = functions[place].2.hull(ranges[argument as usize]);
            let (weight, slot) = (summand.0.clone(), summand.1 as usize);
            terms.push(Term { weight, slot, argument: argument as usize, function: place });
        }
        let operations: usize = functions.iter().map(|function| function.0.ops.len()).sum();
        let budget = (TOTAL_WORK / operations.max(1)).min(MOST_PIECES);
        let minorant = |(own, twin, range): &(Tape<E>, Tape<Iv>, Iv)| {
            Minorant::new(own, &choose_breaks(twin, *range, budget))
        };
        Some(Self { offset, terms, minorants: functions.iter().map(minorant).collect() })
    }

    pub fn minorant(&self, term: &Term<E>) -> &Minorant<E> {
        &self.minorants[term.function]
    }
}

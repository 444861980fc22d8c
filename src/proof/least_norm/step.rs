//! What the search did with one cell, as a certificate records it and its checker repeats it.

use super::order_sets;
use super::orders::Order;
use super::question::Question;
use super::shrink::{RootGuess, shrink};
use super::sieve::Sieve;
use crate::Interval;
use crate::numeric::{Enclosure, Iv};
use crate::proof::cell::Cell;
use crate::proof::failure::{Fault, ensure};
use crate::proof::format::words::Words;

/// The claim that the children hold each method of the cell whose size is at most `cutoff`.
#[derive(Debug, Clone)]
pub struct Reduction {
    pub cutoff: f64,
    /// `None` if there is no such method.
    pub remains: Option<Remains>,
}

#[derive(Debug, Clone)]
pub struct Remains {
    pub sides: Vec<Iv>,
    /// The orders that are still open. They go to both parts of a split box.
    pub open: Group,
    /// The orders with a bound of their own, which go to one child with the whole box.
    pub bounded: Group,
    /// The side to split, and where.
    pub split: Option<(usize, f64)>,
}

/// A packed set of orders, with a lower bound of the size in those orders.
#[derive(Debug, Clone)]
pub struct Group {
    pub lower: f64,
    pub orders: Vec<u32>,
}

impl Reduction {
    pub fn children(&self, depth: u32) -> Vec<Cell> {
        let Some(Remains { sides, open, bounded, split }) = &self.remains else {
            return Vec::new();
        };
        let child = |group: &Group| {
            let Group { lower, orders } = group.clone();
            // Among equal bounds, the deepest cell goes first, which keeps the queue short.
            Cell {
                lower,
                discrete: orders,
                depth,
                tie_break: -f64::from(depth),
                ..Cell::new(0, sides.clone())
            }
        };
        let mut children = Vec::new();
        if !order_sets::is_empty(&open.orders) {
            children.push(child(open));
            if let Some((k, point)) = *split {
                children.push(child(open));
                children[0].sides[k] = Iv::new(sides[k].lo(), point);
                children[1].sides[k] = Iv::new(point, sides[k].hi());
            }
        }
        children.extend((!order_sets::is_empty(&bounded.orders)).then(|| child(bounded)));
        children
    }

    /// From the words that follow the cell in a record of version 1.
    pub fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        let expect = |words: &mut Words<'_>, word: &str| {
            words.accept(word).then_some(()).ok_or_else(|| format!("expected `{word}`"))
        };
        let group = |words: &mut Words<'_>| -> Result<Group, Fault> {
            Ok(Group { lower: words.number()?, orders: words.list(Words::whole)? })
        };
        expect(words, "cutoff")?;
        let cutoff = words.number()?;
        if words.accept("empty") {
            return Ok(Self { cutoff, remains: None });
        }
        expect(words, "shrink")?;
        let sides = words.list(Words::side)?;
        expect(words, "open")?;
        let open = group(words)?;
        let bounded = match words.accept("bounded") {
            true => group(words)?,
            false => Group { lower: cutoff, orders: order_sets::pack(&[]) },
        };
        let split = match words.accept("split") {
            true => Some((words.index(sides.len())?, words.number()?)),
            false => None,
        };
        if split.is_some_and(|(k, point)| !(point.is_finite() && sides[k].contains(point))) {
            return Err("the split is outside its side".to_owned());
        }
        Ok(Self { cutoff, remains: Some(Remains { sides, open, bounded, split }) })
    }

    /// Proves the claim about `cell` again, one order at a time, in the reference arithmetic.
    /// `orders` must be those of the question.
    pub fn check(
        &self,
        question: &Question,
        orders: &[Order],
        cell: &Cell,
        roots: RootGuess,
    ) -> Result<(), Fault> {
        let fits = |sides: &[Iv]| sides.len() == question.outer() + 1;
        ensure(fits(&cell.sides) && self.cutoff.is_finite(), "the record is of another problem")?;
        ensure(self.remains.iter().all(|remains| fits(&remains.sides)), "a side is missing")?;
        let mut proved: Vec<Interval> = cell.sides.iter().map(|side| side.cast()).collect();
        let Some(lower) = shrink(question, &mut proved, self.cutoff, roots) else { return Ok(()) };
        let Remains { sides, open, bounded, .. } =
            self.remains.as_ref().ok_or("the box is not proved empty")?;
        let holds = |(proved, side): (&Interval, &Iv)| proved.within(side.cast());
        ensure(proved.iter().zip(sides).all(holds), "the box shrinks too far")?;
        ensure(open.lower <= lower.max(cell.lower), "the lower bound is not proved")?;
        if open.orders == cell.discrete && order_sets::is_empty(&bounded.orders) {
            return Ok(());
        }
        ensure(!orders.is_empty(), "there are too many orders to list")?;
        let unpack =
            |packed| order_sets::unpack(packed, orders.len()).ok_or("the orders are malformed");
        let (kept, close) = (unpack(&open.orders)?, unpack(&bounded.orders)?);
        let sides: Vec<Interval> = sides.iter().map(|side| side.cast()).collect();
        let sieve = Sieve::new(question, &sides, self.cutoff);
        for rank in unpack(&cell.discrete)?.into_iter().filter(|r| kept.binary_search(r).is_err()) {
            let needed = close.binary_search(&rank).map_or(f64::INFINITY, |_| bounded.lower);
            if sieve.least_size(&orders[rank as usize]) < needed {
                return Err(format!("the order of rank {rank} is not ruled out"));
            }
        }
        Ok(())
    }
}

//! What the search did with one cell, as a certificate records it and its checker repeats it.

use super::patterns::{Patterns, Ties};
use super::question::Question;
use super::separable::{self, Prices};
use super::shrink::{Manner, shrink};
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
    /// Those of both groups, and of the split.
    pub ties: Ties,
    /// The patterns that are still open. They go to each part of a split box.
    pub open: Group,
    /// The patterns with a bound of their own, which go to one child with the whole box.
    pub bounded: Group,
    /// What the bound of the open patterns rests on, if more than the box's shrinking.
    pub prices: Option<Prices>,
    /// A slot of the class to split, and where.
    pub split: Option<(usize, f64)>,
}

/// The discrete part of a cell, with a lower bound of the size in its orders.
#[derive(Debug, Clone)]
pub struct Group {
    pub lower: f64,
    pub orders: Vec<u32>,
}

impl Remains {
    /// The boxes of the open patterns. The stages of a class are sorted, so those that are at most the point come first.
    fn parts(&self) -> Vec<Vec<Iv>> {
        let Some((slot, point)) = self.split else { return vec![self.sides.clone()] };
        let class = self.ties.class_of(slot);
        let part = |first_above: usize| {
            let mut sides = self.sides.clone();
            for slot in class.clone() {
                let (lo, hi) = (sides[slot].lo(), sides[slot].hi());
                let (lo, hi) = match slot < first_above {
                    true => (lo, if point <= hi { point } else { hi }),
                    false => (if point >= lo { point } else { lo }, hi),
                };
                sides[slot] = (lo <= hi).then(|| Iv::new(lo, hi))?;
            }
            Some(sides)
        };
        (*class.start()..=class.end() + 1).rev().filter_map(part).collect()
    }
}

impl Reduction {
    pub fn children(&self, depth: u32) -> Vec<Cell> {
        let Some(remains) = &self.remains else { return Vec::new() };
        let child = |group: &Group, sides| {
            let Group { lower, orders } = group.clone();
            // Among equal bounds, the deepest cell goes first, which keeps the queue short.
            Cell {
                lower,
                discrete: orders,
                depth,
                tie_break: -f64::from(depth),
                ..Cell::new(0, sides)
            }
        };
        let mut children = Vec::new();
        if !Patterns::are_none(&remains.open.orders) {
            children.extend(remains.parts().into_iter().map(|sides| child(&remains.open, sides)));
        }
        if !Patterns::are_none(&remains.bounded.orders) {
            children.push(child(&remains.bounded, remains.sides.clone()));
        }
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
            false => Group { lower: cutoff, orders: vec![0] },
        };
        let split = match words.accept("split") {
            true => Some((words.index(sides.len())?, words.number()?)),
            false => None,
        };
        if split.is_some_and(|(k, point)| !(point.is_finite() && sides[k].contains(point))) {
            return Err("the split is outside its side".to_owned());
        }
        let remains = Remains { sides, ties: Ties::NONE, open, bounded, prices: None, split };
        Ok(Self { cutoff, remains: Some(remains) })
    }

    /// Proves the claim about `cell` again, one pattern at a time, in the reference arithmetic.
    pub fn check(&self, question: &Question, cell: &Cell, manner: Manner) -> Result<(), Fault> {
        let fits = |sides: &[Iv]| sides.len() == question.outer() + 1;
        ensure(fits(&cell.sides) && self.cutoff.is_finite(), "the record is of another problem")?;
        ensure(self.remains.iter().all(|remains| fits(&remains.sides)), "a side is missing")?;
        let mut proved: Vec<Interval> = cell.sides.iter().map(|side| side.cast()).collect();
        let Some(lower) = shrink(question, &mut proved, self.cutoff, manner) else { return Ok(()) };
        let Remains { sides, ties, open, bounded, prices, .. } =
            self.remains.as_ref().ok_or("the box is not proved empty")?;
        let holds = |(proved, side): (&Interval, &Iv)| proved.within(side.cast());
        ensure(proved.iter().zip(sides).all(holds), "the box shrinks too far")?;
        let sides: Vec<Interval> = sides.iter().map(|side| side.cast()).collect();
        let priced =
            prices.map_or(lower, |prices| separable::least_size(question, &sides, &prices));
        ensure(open.lower <= lower.max(priced).max(cell.lower), "the lower bound is not proved")?;
        if open.orders == cell.discrete && Patterns::are_none(&bounded.orders) {
            return Ok(());
        }
        let listed = |words: &[u32]| -> Result<_, Fault> {
            let mut patterns = question
                .patterns(words)
                .ok_or("the orders are malformed, or too many to list")?
                .refined(*ties);
            ensure(patterns.ties == *ties, "the orders have other ties")?;
            patterns.list.sort_unstable();
            Ok(patterns.list)
        };
        let (kept, close) = (listed(&open.orders)?, listed(&bounded.orders)?);
        let sieve = Sieve::new(question, &ties.hulls(&sides), self.cutoff);
        for pattern in
            listed(&cell.discrete)?.into_iter().filter(|own| kept.binary_search(own).is_err())
        {
            let needed = close.binary_search(&pattern).map_or(f64::INFINITY, |_| bounded.lower);
            if sieve.least_size(pattern) < needed {
                let slots: Vec<usize> =
                    (0..question.outer()).map(|place| pattern.slot(place)).collect();
                return Err(format!("the order {slots:?} is not ruled out"));
            }
        }
        Ok(())
    }
}

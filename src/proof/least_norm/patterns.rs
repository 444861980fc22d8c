//! The ways in which the sorted outer stages of a box may stand in the method.
//!
//! The *slots* 1, 2, ... hold the outer stages by increasing value. Neighbouring slots may be *tied*, and a run
//! of tied slots is a *class*. A pattern says for each place in the method, from the middle outward, which class
//! its stage is in. So it stands for every order that differs only within classes.

use super::ranks;
use crate::numeric::Enclosure;
use std::ops::RangeInclusive;

/// The most outer stages whose patterns are listed: those of a 21-stage method, which has 3,628,800 orders.
pub const MAX_LISTED: usize = 10;
/// Tells the words of patterns from those of ranks, which start with a count.
const MARK: u32 = 1 << 31;

/// Four bits for each place, which hold the first slot of its class.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern(u64);

impl Pattern {
    pub fn of_slots(slots: impl IntoIterator<Item = usize>) -> Self {
        Self(slots.into_iter().enumerate().map(|(place, slot)| (slot as u64) << (4 * place)).sum())
    }

    #[inline(always)]
    pub fn slot(self, place: usize) -> usize {
        (self.0 >> (4 * place) & 15) as usize
    }

    /// Four bits for each slot, which count the places that name it.
    fn census(self, outer: usize) -> u64 {
        (0..outer).map(|place| 1 << (4 * self.slot(place))).sum()
    }
}

/// Which slots are tied: bit `s` says that slot `s` is in the class of the slot before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ties(u32);

impl Ties {
    pub const NONE: Self = Self(0);

    pub fn all(outer: usize) -> Self {
        Self((2..=outer.min(MAX_LISTED)).map(|slot| 1 << slot).sum())
    }

    fn has(self, slot: usize) -> bool {
        slot <= MAX_LISTED && self.0 >> slot & 1 == 1
    }

    /// Those between sides that overlap.
    pub fn overlapping<E: Enclosure>(self, sides: &[E]) -> Self {
        let is_kept = |&slot: &usize| self.has(slot) && sides[slot].lo() < sides[slot - 1].hi();
        Self((2..sides.len()).filter(is_kept).map(|slot| 1 << slot).sum())
    }

    /// The middle stage, in slot 0, is a class of its own.
    pub fn class_of(self, slot: usize) -> RangeInclusive<usize> {
        let before = (0..=slot).rev().take_while(|&own| self.has(own)).count();
        let after = (slot + 1..).take_while(|&own| self.has(own)).count();
        slot - before..=slot + after
    }

    /// For each slot, the hull of the sides of its class.
    pub fn hulls<E: Enclosure>(self, sides: &[E]) -> Vec<E> {
        let hull =
            |slot| sides[self.class_of(slot)].iter().fold(sides[slot], |all, &side| all.hull(side));
        (0..sides.len()).map(hull).collect()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Patterns {
    pub ties: Ties,
    pub list: Vec<Pattern>,
}

impl Patterns {
    /// Every order of `outer` stages.
    pub fn all(outer: usize) -> Self {
        Self { ties: Ties::all(outer), list: vec![Pattern::of_slots(vec![1; outer])] }
    }

    /// The stages by increasing value.
    pub fn sorted(outer: usize) -> Self {
        Self { ties: Ties::NONE, list: vec![Pattern::of_slots(1..=outer)] }
    }

    /// The same orders, with only those of its ties that are among `ties`.
    pub fn refined(mut self, ties: Ties) -> Self {
        for slot in 2..=MAX_LISTED {
            if self.ties.has(slot) && !ties.has(slot) {
                self.untie(slot);
            }
        }
        self
    }

    /// Makes `slot` the first of a class. Any of the old class's places may go to the new one.
    fn untie(&mut self, slot: usize) {
        let (first, last) = self.ties.class_of(slot).into_inner();
        let choices: Vec<u32> = (0..1u32 << (last + 1 - first))
            .filter(|choice| choice.count_ones() as usize == last + 1 - slot)
            .collect();
        let mut list = Vec::with_capacity(self.list.len() * choices.len());
        let mut places = Vec::new();
        for pattern in &self.list {
            places.clear();
            places.extend((0..MAX_LISTED).filter(|&place| pattern.slot(place) == first));
            for choice in &choices {
                let chosen =
                    places.iter().enumerate().filter(|(member, _)| choice >> member & 1 == 1);
                let change: u64 =
                    chosen.map(|(_, place)| ((slot - first) as u64) << (4 * place)).sum();
                list.push(Pattern(pattern.0 + change));
            }
        }
        *self = Self { ties: Ties(self.ties.0 & !(1 << slot)), list };
    }

    /// The discrete part of a cell: the ties, and then each pattern in two words.
    pub fn words(&self) -> Vec<u32> {
        let mut words = Vec::with_capacity(1 + 2 * self.list.len());
        words.push(MARK | self.ties.0);
        words.extend(
            self.list.iter().flat_map(|pattern| [pattern.0 as u32, (pattern.0 >> 32) as u32]),
        );
        words
    }

    /// From words that are not empty, of either version. `None` if they are not patterns of `outer` stages.
    pub fn read(words: &[u32], outer: usize) -> Option<Self> {
        let (first, rest) = words.split_first().filter(|_| outer <= MAX_LISTED)?;
        if first & MARK == 0 {
            return Some(Self {
                ties: Ties::NONE,
                list: ranks::orders(words, outer, Pattern::of_slots)?,
            });
        }
        let pattern = |&[low, high]: &[u32; 2]| Pattern(u64::from(low) | u64::from(high) << 32);
        let list: Vec<Pattern> = rest.as_chunks().0.iter().map(pattern).collect();
        let ties = Ties(first & Ties::all(outer).0);
        let census =
            Pattern::of_slots((1..=outer).map(|slot| *ties.class_of(slot).start())).census(outer);
        let fits =
            |pattern: &Pattern| pattern.0 >> (4 * outer) == 0 && pattern.census(outer) == census;
        list.iter().all(fits).then_some(Self { ties, list })
    }

    /// Whether the words hold no order. No words at all stand for every order.
    pub fn are_none(words: &[u32]) -> bool {
        words.first().is_some_and(|&first| first == 0 || (first & MARK != 0 && words.len() == 1))
    }
}

//! Slots of a tape that are functions of one earlier slot, in which that slot occurs many times.
//!
//! Plain intervals treat each occurrence as independent. A [`MonotonePieces`] does not, which is what
//! bounds `1/d^6 - 2/d^3` by -1 however near `d` comes to zero.

use super::pieces::{MonotonePieces, choose_breaks};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::{Op, Slot, Tape};

/// The most operations to spend on studying the curves of one tape.
const TOTAL_WORK: usize = 1_000_000;
const MOST_PIECES: usize = 3000;

/// One function, the slots that apply it, and where it is cut into pieces. Any cuts are sound.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(untagged)]
pub enum Table {
    Bisected(BisectedTable),
    /// Version 1 has every cut.
    Listed(ListedTable),
}

#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ListedTable {
    pub slots: Vec<Slot>,
    #[serde(with = "crate::proof::format::as_words")]
    pub breaks: Vec<f64>,
}

/// The cuts that [`choose_breaks`] makes between the two `ends`.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BisectedTable {
    slots: Vec<Slot>,
    #[serde(with = "crate::proof::format::as_words")]
    ends: Vec<f64>,
    most_pieces: usize,
}

/// Each table with all its cuts. `None` if one does not fit the tape, or a slot comes twice.
pub fn list_cuts(tape: &Tape<Iv>, tables: &[Table]) -> Option<Vec<ListedTable>> {
    let sources = if tables.is_empty() { Vec::new() } else { sources(tape) };
    let mut seen = rustc_hash::FxHashSet::default();
    let mut slots = tables.iter().flat_map(|table| match table {
        Table::Listed(ListedTable { slots, .. }) | Table::Bisected(BisectedTable { slots, .. }) => {
            slots
        }
    });
    slots.all(|slot| seen.insert(slot)).then_some(())?;
    let listed = |table: &Table| match table {
        Table::Listed(table) => Some(table.clone()),
        Table::Bisected(BisectedTable { slots, ends, most_pieces }) => {
            let (&slot, &[lo, hi]) = (slots.first()?, &ends[..]) else { return None };
            let function = tape.function_of(slot, argument_of(&sources, slot)?);
            let breaks = choose_breaks(&function, Iv::new(lo, hi), MOST_PIECES.min(*most_pieces));
            Some(ListedTable { slots: slots.clone(), breaks })
        }
    };
    tables.iter().map(listed).collect()
}

fn argument_of(sources: &[(Option<Slot>, bool)], slot: Slot) -> Option<Slot> {
    sources.get(slot as usize)?.0.filter(|&argument| argument != slot)
}

#[derive(Debug, Clone)]
pub struct Curves<E> {
    functions: Vec<MonotonePieces<E>>,
    /// For each slot that is a curve, its argument and its pieces.
    by_slot: Vec<Option<(Slot, u32)>>,
}

/// For each slot, the lowest slot through which alone it varies, and whether by several paths.
pub(super) fn sources<E: Enclosure>(tape: &Tape<E>) -> Vec<(Option<Slot>, bool)> {
    let mut sources: Vec<(Option<Slot>, bool)> = Vec::with_capacity(tape.ops.len());
    for (slot, op) in (0..).zip(&tape.ops) {
        let mut varying =
            op.operands().map(|a| sources[a as usize]).filter(|source| source.0.is_some());
        let own = (Some(slot), false);
        let source = match varying.next() {
            None if matches!(op, Op::Variable) => own,
            None => (None, false),
            Some(first) => {
                varying.try_fold(first, |a, b| (a.0 == b.0).then_some((a.0, true))).unwrap_or(own)
            }
        };
        drop(varying);
        sources.push(source);
    }
    sources
}

/// Chooses the tables of a tape whose slots lie in `values`.
pub fn choose_tables(tape: &Tape<Iv>, values: &[Iv]) -> Vec<Table> {
    let sources = sources(tape);
    let mut is_outermost = vec![false; tape.ops.len()];
    tape.roots.iter().for_each(|&root| is_outermost[root as usize] = true);
    for (op, source) in tape.ops.iter().zip(&sources) {
        op.operands().for_each(|a| is_outermost[a as usize] |= sources[a as usize].0 != source.0);
    }
    let mut functions: Vec<(Tape<Iv>, Iv, Vec<Slot>)> = Vec::new();
    let mut work = 0;
    for (slot, &(source, repeated)) in (0..).zip(&sources) {
        let Some(argument) = source.filter(|_| repeated && is_outermost[slot as usize]) else {
            continue;
        };
        let (function, domain) = (tape.function_of(slot, argument), values[argument as usize]);
        work += function.ops.len() + functions.len();
        if work > TOTAL_WORK / 16 {
            break;
        }
        match functions.iter_mut().find(|known| known.0 == function) {
            Some((_, hull, slots)) => {
                *hull = hull.hull(domain);
                slots.push(slot);
            }
            None => functions.push((function, domain, vec![slot])),
        }
    }
    let operations: usize = functions.iter().map(|function| function.0.ops.len()).sum();
    let budget = (TOTAL_WORK / 10 / operations.max(1)).min(MOST_PIECES);
    functions.retain(|(_, domain, _)| domain.width() > 0.0);
    let table = |(_, domain, slots): (_, Iv, _)| {
        Table::Bisected(BisectedTable {
            slots,
            ends: vec![domain.lo(), domain.hi()],
            most_pieces: budget,
        })
    };
    functions.into_iter().map(table).collect()
}

impl<E: Enclosure> Curves<E> {
    pub fn none(tape: &Tape<E>) -> Self {
        Self { functions: Vec::new(), by_slot: vec![None; tape.ops.len()] }
    }

    /// `None` if the tables do not fit the tape.
    pub fn new(tape: &Tape<E>, tables: &[ListedTable]) -> Option<Self> {
        let mut curves = Self::none(tape);
        let sources = if tables.is_empty() { Vec::new() } else { sources(tape) };
        for table in tables {
            let mut shared: Option<Tape<E>> = None;
            for &slot in &table.slots {
                let argument = argument_of(&sources, slot)?;
                // With equal enclosures of its constants, one tape's results hold for the other.
                let function = tape.function_of(slot, argument);
                if shared.as_ref() != Some(&function) {
                    curves
                        .functions
                        .push(MonotonePieces::new(function.clone(), table.breaks.clone())?);
                    shared = Some(function);
                }
                curves.by_slot[slot as usize] = Some((argument, curves.functions.len() as u32 - 1));
            }
        }
        Some(curves)
    }

    /// The argument and the pieces of `slot`, if it is a curve.
    #[inline(always)]
    pub fn at(&self, slot: usize) -> Option<(usize, &MonotonePieces<E>)> {
        self.by_slot[slot]
            .map(|(argument, pieces)| (argument as usize, &self.functions[pieces as usize]))
    }
}

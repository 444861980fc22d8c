//! A search's state as bytes: for checkpoints, and for the messages between ranks.

use super::Test;
use super::frontier::Counts;
use super::journal::Mark;
use crate::Result;
use crate::numeric::{Enclosure, Iv};
use crate::proof::{Cell, Witness};
use crate::runtime::{ByteReader, ByteWriter, Clock, checkpoint};

impl ByteWriter {
    pub fn sides(&mut self, sides: &[Iv]) -> &mut Self {
        sides.iter().fold(self.whole(sides.len() as u64), |out, side| {
            out.number(side.lo()).number(side.hi())
        })
    }

    fn notes(&mut self, notes: &[u32]) -> &mut Self {
        self.whole(4 * notes.len() as u64)
            .0
            .extend(notes.iter().flat_map(|note| note.to_le_bytes()));
        self
    }

    pub fn cell(&mut self, cell: &Cell) -> &mut Self {
        let place = u64::from(cell.part) << 32 | u64::from(cell.depth);
        self.whole(place).number(cell.lower).number(cell.rank).sides(&cell.sides).notes(&cell.notes)
    }

    pub fn witness(&mut self, witness: Option<&Witness>) -> &mut Self {
        self.whole(witness.is_some().into());
        witness.into_iter().fold(self, |out, w| out.number(w.upper).sides(&w.sides).notes(&w.notes))
    }

    pub fn counts(&mut self, counts: &Counts) -> &mut Self {
        self.whole(counts.boxes).whole(counts.futile).whole(Test::COUNT as u64);
        counts.rejected.iter().fold(self, |out, &count| out.whole(count))
    }
}

impl ByteReader<'_> {
    pub fn sides(&mut self) -> Option<Vec<Iv>> {
        self.list(|reader| {
            Some(Iv::new(reader.number()?, reader.number()?)).filter(|side| !side.is_empty())
        })
    }

    fn notes(&mut self) -> Option<Vec<u32>> {
        Some(self.bytes()?.as_chunks().0.iter().map(|&note| u32::from_le_bytes(note)).collect())
    }

    pub fn cell(&mut self) -> Option<Cell> {
        let (place, lower, rank) =
            (self.whole()?, self.number().filter(|x| !x.is_nan())?, self.number()?);
        Some(Cell {
            part: (place >> 32) as u32,
            depth: place as u32,
            lower,
            rank,
            sides: self.sides()?,
            notes: self.notes()?,
        })
    }

    /// Every cell to the end.
    pub fn cells(&mut self) -> Option<Vec<Cell>> {
        std::iter::from_fn(|| (!self.0.is_empty()).then(|| self.cell())).collect()
    }

    pub fn witness(&mut self) -> Option<Option<Witness>> {
        let read = |r: &mut Self| {
            Some(Witness { upper: r.number()?, sides: r.sides()?, notes: r.notes()? })
        };
        self.list(read).map(|mut one| one.pop())
    }

    pub fn counts(&mut self) -> Option<Counts> {
        let mut counts =
            Counts { boxes: self.whole()?, futile: self.whole()?, ..Counts::default() };
        counts
            .rejected
            .iter_mut()
            .zip(self.list(Self::whole)?)
            .for_each(|(place, count)| *place = count);
        Some(counts)
    }
}

/// What a checkpoint of a branch and bound holds.
#[derive(Debug, Default)]
pub struct Saved {
    /// Whatever the kind of search chose at its start and must keep to.
    pub context: String,
    pub counts: Counts,
    pub max_queue: u64,
    pub mark: Option<Mark>,
    /// One for each part.
    pub witnesses: Vec<Option<Witness>>,
    pub cells: Vec<Cell>,
}

impl Saved {
    /// The checkpoint that the budget resumes, if there is one. Every rank calls it and reads the file.
    pub fn load(clock: &Clock, identity: &str) -> Result<Option<Self>> {
        let Some(path) = &clock.resume else { return Ok(None) };
        let saved = checkpoint::load(path, identity).and_then(|state| {
            Self::read(&mut ByteReader(&state)).ok_or_else(|| checkpoint::damaged(path))
        });
        clock.cluster.agree(saved).map(Some)
    }

    fn read(reader: &mut ByteReader<'_>) -> Option<Self> {
        let mark =
            |r: &mut ByteReader<'_>| Some(Mark { length: r.whole()?, checksum: r.whole()? as u32 });
        Some(Self {
            context: String::from_utf8(reader.bytes()?.to_vec()).ok()?,
            counts: reader.counts()?,
            max_queue: reader.whole()?,
            mark: reader.list(mark)?.pop(),
            witnesses: reader.list(ByteReader::witness)?,
            cells: reader.cells()?,
        })
    }

    /// Everything but the cells, which follow it to the end.
    pub fn head(&self) -> Vec<u8> {
        let mut out = ByteWriter::default();
        out.bytes(self.context.as_bytes()).counts(&self.counts).whole(self.max_queue);
        out.whole(self.mark.is_some().into());
        self.mark
            .iter()
            .fold(&mut out, |out, mark| out.whole(mark.length).whole(mark.checksum.into()));
        out.whole(self.witnesses.len() as u64);
        self.witnesses.iter().fold(&mut out, |out, witness| out.witness(witness.as_ref()));
        out.0
    }
}

//! A search's state as bytes: for checkpoints, and for the messages between ranks.

use super::frontier::Counts;
use super::journal::Mark;
use super::store::StoredCell;
use crate::Result;
use crate::numeric::{Enclosure, Iv};
use crate::proof::cover::in_canonical_order;
use crate::proof::format::records::first_serial;
use crate::proof::minimum::Test;
use crate::proof::{Cell, Witness};
use crate::runtime::checkpoint::{self, Checkpoint};
use crate::runtime::{ByteReader, ByteWriter, Clock};

impl ByteWriter {
    pub fn sides(&mut self, sides: &[Iv]) -> &mut Self {
        self.whole(sides.len() as u64);
        sides.iter().fold(self, |out, side| out.number(side.lo()).number(side.hi()))
    }

    fn words(&mut self, words: &[u32]) -> &mut Self {
        self.whole(4 * words.len() as u64);
        self.0.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        self
    }

    pub fn cell(&mut self, cell: StoredCell<'_>) -> &mut Self {
        let place = u64::from(cell.part) << 32 | u64::from(cell.depth);
        self.whole(cell.id).whole(place).number(cell.lower).number(cell.tie_break);
        self.sides(cell.sides).words(cell.discrete)
    }

    pub fn witness(&mut self, witness: Option<&Witness>) -> &mut Self {
        self.whole(witness.is_some().into());
        if let Some(witness) = witness {
            self.number(witness.upper).sides(&witness.sides).words(&witness.unknowns);
            self.whole(witness.spots.len() as u64);
            for spot in &witness.spots {
                self.bytes(String::from(spot.clone()).as_bytes());
            }
        }
        self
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

    fn words(&mut self) -> Option<Vec<u32>> {
        Some(self.bytes()?.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
    }

    /// A cell after its name, which is all of a cell of version 1.
    fn nameless_cell(&mut self) -> Option<Cell> {
        let place = self.whole()?;
        Some(Cell {
            id: 0,
            part: (place >> 32) as u32,
            depth: place as u32,
            lower: self.number().filter(|x| !x.is_nan())?,
            tie_break: self.number()?,
            sides: self.sides()?,
            discrete: self.words()?,
            hint: Default::default(),
        })
    }

    fn until_the_end<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        std::iter::from_fn(|| (!self.0.is_empty()).then(|| item(self))).collect()
    }

    /// Every cell to the end.
    pub fn cells(&mut self) -> Option<Vec<Cell>> {
        self.until_the_end(|reader| Some(Cell { id: reader.whole()?, ..reader.nameless_cell()? }))
    }

    /// A witness before its spots, which is all of one of version 1.
    fn plain_witness(&mut self) -> Option<Witness> {
        Some(Witness {
            upper: self.number()?,
            sides: self.sides()?,
            unknowns: self.words()?,
            spots: Vec::new(),
        })
    }

    pub fn witness(&mut self) -> Option<Option<Witness>> {
        let spot =
            |reader: &mut Self| String::from_utf8(reader.bytes()?.to_vec()).ok()?.try_into().ok();
        let whole = |reader: &mut Self| {
            let plain = reader.plain_witness()?;
            Some(Witness { spots: reader.list(spot)?, ..plain })
        };
        Some(self.list(whole)?.pop())
    }

    pub fn counts(&mut self) -> Option<Counts> {
        let mut counts =
            Counts { boxes: self.whole()?, futile: self.whole()?, ..Counts::default() };
        for (place, count) in counts.rejected.iter_mut().zip(self.list(Self::whole)?) {
            *place = count;
        }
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
    /// No block of the certificate has this serial number, or a later one.
    pub next_serial: u64,
    pub cells: Vec<Cell>,
    pub is_of_first_version: bool,
}

impl Saved {
    /// The start of a search.
    pub fn new(context: String, witnesses: Vec<Option<Witness>>, roots: Vec<Cell>) -> Self {
        Self { context, witnesses, ..Self::default() }.with_new_names(roots)
    }

    /// Names the cells as the checker does those that it starts version 2 with.
    fn with_new_names(self, mut cells: Vec<Cell>) -> Self {
        (0..).zip(&mut cells).for_each(|(id, cell)| cell.id = id);
        Self { next_serial: first_serial(cells.len()), cells, ..self }
    }

    /// The checkpoint that the budget resumes, if there is one. Every rank calls it and reads the file.
    pub fn load(clock: &Clock, identity: &str) -> Result<Option<Self>> {
        Ok(Self::load_one_of(clock, &[identity.to_owned()])?.map(|(_, saved)| saved))
    }

    /// The same for a checkpoint that may have any of several identities. It also says which it has.
    pub fn load_one_of(clock: &Clock, identities: &[String]) -> Result<Option<(usize, Self)>> {
        let Some(path) = &clock.resume else { return Ok(None) };
        let decode = |checkpoint: Checkpoint| {
            let place = checkpoint.place_among(path, identities)?;
            Ok((place, Self::decode(&checkpoint).ok_or_else(|| checkpoint::damaged(path))?))
        };
        clock.cluster.agree(checkpoint::read(path).and_then(decode)).map(Some)
    }

    fn decode(checkpoint: &Checkpoint) -> Option<Self> {
        let reader = &mut ByteReader(&checkpoint.state);
        let is_text = checkpoint.version == 1;
        let mark = |r: &mut ByteReader<'_>| {
            Some(Mark { length: r.whole()?, checksum: r.whole()? as u32, is_text })
        };
        let head = Self {
            context: String::from_utf8(reader.bytes()?.to_vec()).ok()?,
            counts: reader.counts()?,
            max_queue: reader.whole()?,
            mark: reader.list(mark)?.pop(),
            witnesses: match is_text {
                true => {
                    reader.list(|reader| Some(reader.list(ByteReader::plain_witness)?.pop()))?
                }
                false => reader.list(ByteReader::witness)?,
            },
            is_of_first_version: is_text,
            ..Self::default()
        };
        if is_text {
            let cells = reader.until_the_end(ByteReader::nameless_cell)?;
            return Some(head.with_new_names(in_canonical_order(cells)));
        }
        Some(Self { next_serial: reader.whole()?, cells: reader.cells()?, ..head })
    }

    /// Everything but the cells, which follow it to the end.
    pub fn head(&self) -> Vec<u8> {
        let mut out = ByteWriter::default();
        out.bytes(self.context.as_bytes()).counts(&self.counts).whole(self.max_queue);
        out.whole(self.mark.is_some().into());
        if let Some(mark) = self.mark {
            out.whole(mark.length).whole(mark.checksum.into());
        }
        out.whole(self.witnesses.len() as u64);
        for witness in &self.witnesses {
            out.witness(witness.as_ref());
        }
        out.whole(self.next_serial);
        out.0
    }
}

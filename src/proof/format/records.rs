//! The records of version 2, and the names of their cells.
//!
//! A record uses up one cell and makes any number of children. Records come in *blocks*, each with a
//! serial number that no other has. A cell's name is the serial number of the block that made it, and
//! its place among the cells that the block made. So threads and ranks write blocks as they go, and
//! share nothing else.

use crate::proof::cell::CellId;
use crate::proof::failure::Fault;
use serde::Serialize;

const PLACE_BITS: u32 = 24;
const PLACE_MASK: u64 = (1 << PLACE_BITS) - 1;
/// A block is ended once its records take this many bytes.
const FULL_BLOCK_BYTES: usize = 1 << 22;

/// The least serial number that is free when the cells of the start are named 0, 1, 2 and so on.
pub fn first_serial(initial_cells: usize) -> u64 {
    (initial_cells as u64 >> PLACE_BITS) + 1
}

/// Appends `value` in the encoding of the postcard crate.
pub fn encode(value: &impl Serialize, bytes: &mut Vec<u8>) {
    // Neither a vector nor any type of a record can fail.
    *bytes = postcard::to_extend(value, std::mem::take(bytes)).unwrap_or_default();
}

/// A block that is being written.
#[derive(Debug, Default)]
pub struct Block {
    serial: u64,
    /// The cells that it has made.
    made: u64,
    records: Vec<u8>,
}

impl Block {
    pub fn start(&mut self, serial: u64) {
        self.serial = serial;
        self.made = 0;
        self.records.clear();
    }

    pub fn is_full(&self) -> bool {
        self.made > PLACE_MASK / 2 || self.records.len() > FULL_BLOCK_BYTES
    }

    /// Adds a record, and returns the name of its first child. The others count up from it.
    pub fn add(&mut self, used: CellId, children: usize, body: &[u8]) -> CellId {
        // Most cells were made a short while ago, so differences are small numbers.
        let blocks_back = self.serial as i64 - (used >> PLACE_BITS) as i64;
        let place = used & PLACE_MASK;
        let place = if blocks_back == 0 { self.made - place } else { place };
        encode(&(blocks_back, place, children as u32, body.len()), &mut self.records);
        self.records.extend_from_slice(body);
        let first_child = self.serial << PLACE_BITS | self.made;
        self.made += children as u64;
        first_child
    }

    pub fn write_to(&self, bytes: &mut Vec<u8>) {
        if !self.records.is_empty() {
            encode(&(self.serial, self.records.len()), bytes);
            bytes.extend_from_slice(&self.records);
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    pub used: CellId,
    pub first_child: CellId,
    pub children: u32,
    /// What the kind of certificate needs to make the children.
    pub body: &'a [u8],
}

/// Reads the records of some whole blocks.
#[derive(Default)]
pub struct Records<'a> {
    /// The blocks that are not begun.
    blocks: &'a [u8],
    /// The rest of the block that is.
    records: &'a [u8],
    serial: u64,
    made: u64,
}

impl<'a> Records<'a> {
    pub fn new(blocks: &'a [u8]) -> Self {
        Self { blocks, ..Self::default() }
    }

    pub fn bytes_left(&self) -> usize {
        self.blocks.len() + self.records.len()
    }

    /// The next records, and no more than `most`.
    pub fn take(&mut self, most: usize) -> Result<Vec<Record<'a>>, Fault> {
        let malformed = |_| "a block of records is malformed".to_owned();
        let mut taken = Vec::new();
        while self.bytes_left() > 0 && taken.len() < most {
            if self.records.is_empty() {
                ((self.serial, self.records), self.blocks) =
                    postcard::take_from_bytes(self.blocks).map_err(malformed)?;
                self.made = 0;
                continue;
            }
            let (blocks_back, place, children, body): (i64, u64, u32, &[u8]);
            ((blocks_back, place, children, body), self.records) =
                postcard::take_from_bytes(self.records).map_err(malformed)?;
            // Wrong names cannot prove anything, so they may wrap around.
            let place = if blocks_back == 0 { self.made.wrapping_sub(place) } else { place };
            let used = self.serial.wrapping_sub(blocks_back as u64) << PLACE_BITS | place;
            taken.push(Record {
                used,
                first_child: self.serial << PLACE_BITS | self.made,
                children,
                body,
            });
            self.made += u64::from(children);
            if self.made > PLACE_MASK {
                return Err("a block makes too many cells".to_owned());
            }
        }
        Ok(taken)
    }
}

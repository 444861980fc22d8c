//! The frame of version 2: a first line, compressed chunks, and a checksum.

use crate::proof::failure::Failure;
use std::io::{self, Read};

/// The first line of a certificate, up to the format's version.
pub const SIGNATURE: &str = "taylorbound certificate ";
pub const VERSION: u32 = 2;
/// The checksum follows this byte, and ends the file.
pub const END: u8 = b'E';

/// Zstandard's fastest usual level. Higher ones gain little on these records.
const COMPRESSION_LEVEL: i32 = 1;
/// A header holds a whole problem. No chunk of a real certificate expands to more than this.
const LONGEST_CHUNK: u64 = 1 << 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Chunk {
    Header = b'H' as isize,
    Records = b'R' as isize,
    Claim = b'C' as isize,
}

impl Chunk {
    pub fn from_byte(byte: u8) -> Option<Self> {
        [Self::Header, Self::Records, Self::Claim].into_iter().find(|&kind| kind as u8 == byte)
    }

    /// Its kind, the length of the rest in four bytes, and `content` as a Zstandard frame.
    pub fn encode(self, content: &[u8]) -> io::Result<Vec<u8>> {
        if content.len() as u64 > LONGEST_CHUNK {
            return Err(io::Error::other("a part of the certificate is too large"));
        }
        let compressed = zstd::bulk::compress(content, COMPRESSION_LEVEL)?;
        Ok([&[self as u8][..], &(compressed.len() as u32).to_le_bytes(), &compressed].concat())
    }
}

/// The content of a chunk, from its Zstandard frame.
pub fn expand(compressed: &[u8]) -> Result<Vec<u8>, Failure> {
    let mut content = Vec::new();
    let read = zstd::Decoder::with_buffer(compressed)
        .and_then(|decoder| decoder.take(LONGEST_CHUNK + 1).read_to_end(&mut content));
    match read {
        Ok(length) if length as u64 <= LONGEST_CHUNK => Ok(content),
        _ => Err("a compressed part of the certificate is malformed".into()),
    }
}

//! Reads and writes version 2 as `docs/certificates.md` describes it, with no code of the library.

use serde_json::Value;
use std::path::Path;

const FIRST_LINE: &[u8] = b"taylorbound certificate 2\n";

#[derive(Debug, Clone)]
pub struct Record {
    pub blocks_back: i64,
    pub place: u64,
    pub children: u32,
    pub body: Vec<u8>,
}

#[derive(Debug, Clone)]
pub struct Forgery {
    pub header: Value,
    /// Each block's serial number and records.
    pub blocks: Vec<(u64, Vec<Record>)>,
    pub claim: Value,
}

fn read_blocks(mut bytes: &[u8], blocks: &mut Vec<(u64, Vec<Record>)>) {
    while !bytes.is_empty() {
        let (serial, mut rest): (u64, &[u8]);
        ((serial, rest), bytes) = postcard::take_from_bytes(bytes).unwrap();
        let mut records = Vec::new();
        while !rest.is_empty() {
            let (blocks_back, place, children, body);
            ((blocks_back, place, children, body), rest) = postcard::take_from_bytes(rest).unwrap();
            records.push(Record { blocks_back, place, children, body });
        }
        blocks.push((serial, records));
    }
}

impl Forgery {
    /// The certificate that `write` puts at the path it is given.
    pub fn of(write: impl FnOnce(&Path)) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        write(file.path());
        let bytes = std::fs::read(file.path()).unwrap();
        let mut rest = bytes.strip_prefix(FIRST_LINE).unwrap();
        let mut forgery = Self { header: Value::Null, blocks: Vec::new(), claim: Value::Null };
        while rest[0] != b'E' {
            let length = u32::from_le_bytes(rest[1..5].try_into().unwrap()) as usize;
            let content = zstd::decode_all(&rest[5..5 + length]).unwrap();
            match rest[0] {
                b'H' => forgery.header = serde_json::from_slice(&content).unwrap(),
                b'C' => forgery.claim = serde_json::from_slice(&content).unwrap(),
                _ => read_blocks(&content, &mut forgery.blocks),
            }
            rest = &rest[5 + length..];
        }
        forgery
    }

    pub fn records(&mut self) -> Vec<&mut Record> {
        self.blocks.iter_mut().flat_map(|block| &mut block.1).collect()
    }

    pub fn chunks(&self) -> Vec<(u8, Vec<u8>)> {
        let mut blocks = Vec::new();
        for (serial, records) in &self.blocks {
            let encode = |record: &Record| {
                let Record { blocks_back, place, children, body } = record;
                postcard::to_allocvec(&(blocks_back, place, children, body)).unwrap()
            };
            let bytes: Vec<u8> = records.iter().flat_map(encode).collect();
            blocks.extend(postcard::to_allocvec(&(serial, bytes)).unwrap());
        }
        let json = |value: &Value| value.to_string().into_bytes();
        let chunks = [(b'H', json(&self.header)), (b'R', blocks), (b'C', json(&self.claim))];
        chunks.into_iter().filter(|chunk| !chunk.1.is_empty()).collect()
    }

    pub fn verdict(&self) -> Result<String, String> {
        crate::verdict(&framed(&self.chunks()))
    }

    /// The objection to a copy with this change.
    pub fn objection(&self, change: impl FnOnce(&mut Self)) -> String {
        let mut forged = self.clone();
        change(&mut forged);
        forged.verdict().unwrap_err()
    }
}

/// A file of these chunks, with a checksum that fits.
pub fn framed(chunks: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = FIRST_LINE.to_vec();
    for (kind, content) in chunks {
        let compressed = zstd::encode_all(&content[..], 1).unwrap();
        bytes.push(*kind);
        bytes.extend((compressed.len() as u32).to_le_bytes());
        bytes.extend(compressed);
    }
    bytes.push(b'E');
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Replaces the first `from` in the JSON's text.
pub fn edit(json: &mut Value, from: &str, to: &str) {
    let text = json.to_string();
    assert!(text.contains(from), "{from} is not in {text}");
    *json = serde_json::from_str(&text.replacen(from, to, 1)).unwrap();
}

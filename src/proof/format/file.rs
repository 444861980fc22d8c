//! Opens a certificate of either version: its checksum, its header and its claim.
//!
//! A search that was begun under version 1 and resumed later has both: the lines of version 1, then
//! the first line of version 2 and its chunks.

use super::frame::{self, Chunk, END, SIGNATURE, VERSION};
use super::strict_json;
use crate::Error;
use crate::proof::failure::{Failure, Fault};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A header holds a whole problem; no line of a real certificate is longer than this.
const LONGEST_LINE: u64 = 1 << 29;
const CUT_OFF: &str = "the certificate is cut off: it does not end with a claim and a checksum";
const CHANGED: &str = "the checksum does not match: the certificate was changed";

/// A certificate whose frame is whole.
pub struct Certificate {
    path: PathBuf,
    pub length: u64,
    pub header: Value,
    pub claim: Value,
    /// How many records of version 1 it has, if it starts in that version.
    pub text_records: Option<u64>,
    /// Whether it ends in version 2.
    pub has_tree: bool,
    /// Where the compressed records of version 2 are.
    pub chunks: Vec<Range<u64>>,
}

/// Reads the file in order, and keeps the checksum of what it has read.
pub struct Scanner<'a> {
    reader: BufReader<File>,
    path: &'a Path,
    pub position: u64,
    checksum: crc32fast::Hasher,
}

impl<'a> Scanner<'a> {
    fn open(path: &'a Path) -> Result<Self, Error> {
        let file = File::open(path).map_err(|error| Error::io(path, error))?;
        Ok(Self {
            reader: BufReader::with_capacity(1 << 16, file),
            path,
            position: 0,
            checksum: crc32fast::Hasher::new(),
        })
    }

    /// The next line without its end, which a transfer as text may have made CR LF.
    pub fn line(&mut self) -> Result<Option<String>, Error> {
        self.line_up_to(LONGEST_LINE)
    }

    fn line_up_to(&mut self, longest: u64) -> Result<Option<String>, Error> {
        let mut bytes = Vec::new();
        let read = (&mut self.reader).take(longest).read_until(b'\n', &mut bytes);
        self.position += read.map_err(|error| Error::io(self.path, error))? as u64;
        if bytes.is_empty() {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned();
        self.checksum.update(line.as_bytes());
        self.checksum.update(b"\n");
        Ok(Some(line))
    }

    fn bytes(&mut self, count: u64) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        let read = (&mut self.reader).take(count).read_to_end(&mut bytes);
        if read.map_err(|error| Error::io(self.path, error))? as u64 != count {
            return Err(CUT_OFF.into());
        }
        self.position += count;
        self.checksum.update(&bytes);
        Ok(bytes)
    }

    fn four_bytes(&mut self) -> Result<u32, Failure> {
        Ok(self.bytes(4)?.try_into().map_or(0, u32::from_le_bytes))
    }

    fn checksum(&self) -> u32 {
        self.checksum.clone().finalize()
    }

    /// Ends the file, whose checksum must have matched.
    fn finish(&mut self, matches: bool) -> Result<(), Failure> {
        if matches && self.line_up_to(1)?.is_none() { Ok(()) } else { Err(CHANGED.into()) }
    }
}

/// The header and the claim as text, until the checksum has vouched for them.
#[derive(Default)]
struct RawStatement {
    header: Option<Vec<u8>>,
    claim: Option<Vec<u8>>,
}

fn json(text: Option<Vec<u8>>, what: &str) -> Result<Value, Fault> {
    let text = text.ok_or(CUT_OFF)?;
    strict_json::parse(&String::from_utf8_lossy(&text))
        .map_err(|error| format!("the {what} is malformed: {error}"))
}

impl Certificate {
    /// Reads the whole file once, for its checksum and for the claim at its end.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let mut scanner = Scanner::open(path)?;
        let first = scanner.line_up_to(100)?.unwrap_or_default();
        let refusal = |why: &str| Error::invalid(format!("{}:1:1: {why}", path.display())).into();
        let version = match first.strip_prefix(SIGNATURE).map(str::parse::<u32>) {
            Some(Ok(version @ 1..=VERSION)) => version,
            Some(Ok(_)) => {
                return Err(refusal(
                    "this version of the certificate format needs a later taylorbound",
                ));
            }
            _ => return Err(refusal("this is not a taylorbound certificate")),
        };
        let mut certificate = Self {
            path: path.to_owned(),
            length: 0,
            header: Value::Null,
            claim: Value::Null,
            text_records: None,
            has_tree: version > 1,
            chunks: Vec::new(),
        };
        let mut statement = RawStatement::default();
        if version == 1 {
            certificate.scan_lines(&mut scanner, &mut statement)?;
        }
        if certificate.has_tree {
            certificate.scan_chunks(&mut scanner, &mut statement)?;
        }
        certificate.length = scanner.position;
        certificate.header = json(statement.header, "header")?;
        certificate.claim = json(statement.claim, "claim")?;
        Ok(certificate)
    }

    fn scan_lines(
        &mut self,
        scanner: &mut Scanner<'_>,
        statement: &mut RawStatement,
    ) -> Result<(), Failure> {
        statement.header = scanner.line()?.map(String::into_bytes);
        let continuation = format!("{SIGNATURE}{VERSION}");
        let mut last = String::new();
        for count in 0.. {
            let checksum = scanner.checksum();
            let line = scanner.line()?.ok_or(CUT_OFF)?;
            if line == continuation {
                self.text_records = Some(count);
                self.has_tree = true;
                break;
            }
            if let Some(stated) = line.strip_prefix("end ") {
                scanner.finish(stated == format!("{checksum:08x}"))?;
                statement.claim = Some(last.strip_prefix("claim ").ok_or(CUT_OFF)?.into());
                self.text_records = Some(count - 1);
                break;
            }
            last = line;
        }
        Ok(())
    }

    fn scan_chunks(
        &mut self,
        scanner: &mut Scanner<'_>,
        statement: &mut RawStatement,
    ) -> Result<(), Failure> {
        let mut compressed = RawStatement::default();
        loop {
            let kind = scanner.bytes(1)?[0];
            if kind == END {
                let checksum = scanner.checksum();
                let stated = scanner.four_bytes()?;
                scanner.finish(stated == checksum)?;
                break;
            }
            let length = u64::from(scanner.four_bytes()?);
            let content = scanner.bytes(length)?;
            let has_header = statement.header.is_some() || compressed.header.is_some();
            // One header comes first, and one claim last.
            match Chunk::from_byte(kind).filter(|_| compressed.claim.is_none()) {
                Some(Chunk::Header) if !has_header => compressed.header = Some(content),
                Some(Chunk::Records) if has_header => {
                    self.chunks.push(scanner.position - length..scanner.position)
                }
                Some(Chunk::Claim) if has_header => compressed.claim = Some(content),
                _ => return Err("the certificate was changed: a part of it is out of place".into()),
            }
        }
        if let Some(header) = compressed.header {
            statement.header = Some(frame::expand(&header)?);
        }
        statement.claim = compressed.claim.as_deref().map(frame::expand).transpose()?;
        Ok(())
    }

    /// The header and the claim, as one kind of certificate has them.
    pub fn statement<H: DeserializeOwned, C: DeserializeOwned>(&self) -> Result<(H, C), Fault> {
        let header = H::deserialize(&self.header)
            .map_err(|error| format!("the header is malformed: {error}"))?;
        let claim = C::deserialize(&self.claim)
            .map_err(|error| format!("the claim is malformed: {error}"))?;
        Ok((header, claim))
    }

    pub fn has_records(&self) -> bool {
        self.text_records.unwrap_or(0) > 0 || !self.chunks.is_empty()
    }

    /// A scanner at the first record of version 1, which is on line 3.
    pub fn text(&self) -> Result<Scanner<'_>, Error> {
        let mut scanner = Scanner::open(&self.path)?;
        scanner.line()?;
        scanner.line()?;
        Ok(scanner)
    }

    /// The blocks of records in one of the `chunks`.
    pub fn blocks(&self, chunk: &Range<u64>) -> Result<Vec<u8>, Failure> {
        let mut scanner = Scanner::open(&self.path)?;
        scanner
            .reader
            .seek(SeekFrom::Start(chunk.start))
            .map_err(|error| Error::io(&self.path, error))?;
        frame::expand(&scanner.bytes(chunk.end - chunk.start)?)
    }
}

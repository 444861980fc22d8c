//! The frame of a certificate: its version, header, claim and checksum.

use super::Failure;
use crate::Error;
use crate::search::journal::{SIGNATURE, VERSION};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

/// A header holds a whole problem; no line of a real certificate is longer than this.
const LONGEST_LINE: u64 = 1 << 29;

/// A certificate whose frame is whole.
pub struct Certificate {
    path: PathBuf,
    pub header: Value,
    pub claim: Value,
    records: u64,
}

struct Lines<'a>(BufReader<File>, &'a Path);

impl<'a> Lines<'a> {
    fn open(path: &'a Path) -> Result<Self, Error> {
        Ok(Self(
            BufReader::with_capacity(
                1 << 16,
                File::open(path).map_err(|error| Error::io(path, error))?,
            ),
            path,
        ))
    }

    /// The next line without its end, which a transfer as text may have made CR LF.
    fn next(&mut self, longest: u64) -> Result<Option<String>, Error> {
        let mut bytes = Vec::new();
        (&mut self.0)
            .take(longest)
            .read_until(b'\n', &mut bytes)
            .map_err(|error| Error::io(self.1, error))?;
        let length = bytes.trim_ascii_end().len();
        Ok((!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes[..length]).into_owned()))
    }
}

fn json(text: &str, what: &str) -> Result<Value, String> {
    super::strict_json::parse(text).map_err(|error| format!("the {what} is malformed: {error}"))
}

impl Certificate {
    /// Reads the whole file once, for its checksum and for the claim at its end.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let mut lines = Lines::open(path)?;
        let first = lines.next(100)?.unwrap_or_default();
        let refuse =
            |why: &str| Err(Error::invalid(format!("{}:1:1: {why}", path.display())).into());
        match first.strip_prefix(SIGNATURE).map(str::parse::<u32>) {
            Some(Ok(VERSION)) => {}
            Some(Ok(_)) => {
                return refuse("this version of the certificate format needs a later taylorbound");
            }
            _ => return refuse("this is not a taylorbound certificate"),
        }
        let (mut checksum, mut previous, mut header) = (crc32fast::Hasher::new(), first, None);
        for count in 0.. {
            checksum.update(previous.as_bytes());
            checksum.update(b"\n");
            let Some(line) = lines.next(LONGEST_LINE)? else { break };
            if let Some(stated) = line.strip_prefix("end ") {
                if stated != format!("{:08x}", checksum.finalize()) || lines.next(1)?.is_some() {
                    return Err("the checksum does not match: the certificate was changed"
                        .to_owned()
                        .into());
                }
                let (Some(header), Some(claim), 2..) =
                    (header, previous.strip_prefix("claim "), count)
                else {
                    break;
                };
                return Ok(Self {
                    path: path.to_owned(),
                    header,
                    claim: json(claim, "claim")?,
                    records: count - 2,
                });
            }
            if count == 0 {
                header = Some(json(&line, "header")?);
            }
            previous = line;
        }
        Err("the certificate is cut off: it does not end with a claim and a checksum"
            .to_owned()
            .into())
    }

    /// The header and the claim, as one kind of certificate has them.
    pub fn statement<H: DeserializeOwned, C: DeserializeOwned>(&self) -> Result<(H, C), String> {
        let header = H::deserialize(&self.header)
            .map_err(|error| format!("the header is malformed: {error}"))?;
        Ok((
            header,
            C::deserialize(&self.claim)
                .map_err(|error| format!("the claim is malformed: {error}"))?,
        ))
    }

    /// Each record, with its line number.
    pub fn records(&self) -> Result<impl Iterator<Item = Result<(u64, String), Error>>, Error> {
        let mut lines = Lines::open(&self.path)?;
        (0..2).try_for_each(|_| lines.next(LONGEST_LINE).map(drop))?;
        Ok((3..self.records + 3)
            .map(move |number| Ok((number, lines.next(LONGEST_LINE)?.unwrap_or_default()))))
    }
}

//! Writes a certificate as the search goes. `docs/certificates.md` describes the format.

use crate::proof::format::frame::{Chunk, END, SIGNATURE, VERSION};
use crate::proof::format::records::Block;
use crate::runtime::{Cluster, durable};
use crate::{Error, Result};
use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// Records are compressed once there are this many bytes. Larger chunks compress little better.
const CHUNK_BYTES: usize = 1 << 18;

/// How far a certificate had got when a checkpoint was written.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub length: u64,
    pub checksum: u32,
    /// Whether all of it so far is in version 1.
    pub is_text: bool,
}

#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    /// Only rank 0 has the file. The others hold their records until the ranks meet.
    file: Option<BufWriter<File>>,
    /// Whole blocks that are not yet written.
    held: Vec<u8>,
    length: u64,
    checksum: crc32fast::Hasher,
    /// This rank's next serial number. The ranks take them in turns.
    pub serial: u64,
    ranks: u64,
    /// The first failure to write, which is reported when the ranks next meet.
    failure: Option<std::io::Error>,
}

impl Journal {
    /// Starts a certificate with a header that says what it is about, or goes on from `mark`. Its
    /// blocks get serial numbers from `first_serial` on.
    pub fn open(
        path: &Path,
        header: &serde_json::Value,
        mark: Option<Mark>,
        first_serial: u64,
        cluster: &Cluster,
    ) -> Result<Self> {
        let mut journal = Self {
            path: path.to_owned(),
            file: None,
            held: Vec::new(),
            length: 0,
            checksum: crc32fast::Hasher::new(),
            serial: first_serial + cluster.rank() as u64,
            ranks: cluster.size() as u64,
            failure: None,
        };
        if cluster.rank() > 0 {
            return Ok(journal);
        }
        let file = match mark {
            Some(mark) => journal.reopen(mark)?,
            None => File::create(path).map_err(|error| Error::io(path, error))?,
        };
        journal.file = Some(BufWriter::new(file));
        if mark.is_none_or(|mark| mark.is_text) {
            journal.write(format!("{SIGNATURE}{VERSION}\n").as_bytes());
        }
        if mark.is_none() {
            journal.write_chunk(Chunk::Header, header.to_string().as_bytes());
        }
        Ok(journal)
    }

    /// Checks that the file starts as it did at `mark`, and cuts off what came later.
    fn reopen(&mut self, mark: Mark) -> Result<File> {
        let io = |error| Error::io(&self.path, error);
        let file = File::options().read(true).write(true).open(&self.path).map_err(io)?;
        let mut start = (&file).take(mark.length);
        let mut buffer = vec![0; 1 << 20];
        while let count @ 1.. = start.read(&mut buffer).map_err(io)? {
            self.checksum.update(&buffer[..count]);
            self.length += count as u64;
        }
        if (self.length, self.checksum.clone().finalize()) != (mark.length, mark.checksum) {
            let path = self.path.display();
            return Err(Error::invalid(format!(
                "{path} is not the certificate that the checkpoint was written with"
            )));
        }
        file.set_len(mark.length).map_err(io)?;
        Ok(file)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.checksum.update(bytes);
        self.length += bytes.len() as u64;
        if let (Some(file), None) = (&mut self.file, &self.failure) {
            self.failure = file.write_all(bytes).err();
        }
    }

    fn write_chunk(&mut self, kind: Chunk, content: &[u8]) {
        match kind.encode(content) {
            Ok(bytes) => self.write(&bytes),
            Err(error) => self.failure = Some(error),
        }
    }

    /// Writes the blocks that are held, if they have at least this many bytes.
    fn write_held(&mut self, least: usize) {
        if self.file.is_some() && self.held.len() >= least {
            let held = std::mem::take(&mut self.held);
            self.write_chunk(Chunk::Records, &held);
        }
    }

    pub fn start(&mut self, block: &mut Block) {
        block.start(self.serial);
        self.serial += self.ranks;
    }

    pub fn add(&mut self, block: &Block) {
        block.write_to(&mut self.held);
        self.write_held(CHUNK_BYTES);
    }

    /// Brings every rank's records to rank 0, and reports any failure to write. Every rank calls it,
    /// before cells move between ranks.
    pub fn collect(&mut self, cluster: &Cluster) -> Result<()> {
        let own = if cluster.rank() > 0 { std::mem::take(&mut self.held) } else { Vec::new() };
        for blocks in cluster.gather(own)? {
            self.held.extend(blocks);
            self.write_held(CHUNK_BYTES);
        }
        cluster.agree(self.take_failure())
    }

    fn take_failure(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), |error| Err(Error::io(&self.path, error)))
    }

    /// Puts what has been collected on the disk.
    pub fn mark(&mut self) -> Result<Mark> {
        self.write_held(1);
        self.take_failure()?;
        if let Some(file) = &mut self.file {
            file.flush()
                .and_then(|()| durable::sync_file(file.get_ref()))
                .and_then(|()| durable::sync_name(&self.path))
                .map_err(|error| Error::io(&self.path, error))?;
        }
        Ok(Mark { length: self.length, checksum: self.checksum.clone().finalize(), is_text: false })
    }

    /// Ends the certificate with what it proves. Every rank calls it.
    pub fn finish(mut self, claim: &serde_json::Value, cluster: &Cluster) -> Result<()> {
        self.collect(cluster)?;
        self.write_held(1);
        self.write_chunk(Chunk::Claim, claim.to_string().as_bytes());
        self.write(&[END]);
        self.write(&self.checksum.clone().finalize().to_le_bytes());
        cluster.agree(self.mark()).map(drop)
    }
}

//! Writes a certificate as the search goes. `docs/certificates.md` describes the format.

use crate::runtime::cluster::Cluster;
use crate::runtime::durable;
use crate::{Error, Result};
use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// The first line of a certificate, up to the format's version.
pub const SIGNATURE: &str = "taylorbound certificate ";
pub const VERSION: u32 = 1;

/// How far a certificate had got when a checkpoint was written.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub length: u64,
    pub checksum: u32,
}

#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    /// Only rank 0 has the file. The others hold their records until the ranks meet.
    file: Option<BufWriter<File>>,
    held: Vec<u8>,
    length: u64,
    checksum: crc32fast::Hasher,
    /// The first failure to write, which is reported when the ranks next meet.
    failure: Option<std::io::Error>,
}

impl Journal {
    /// Starts a certificate with a header that says what it is about, or goes on from `mark`.
    pub fn open(
        path: &Path,
        header: &serde_json::Value,
        mark: Option<Mark>,
        cluster: &Cluster,
    ) -> Result<Self> {
        let (held, checksum) = (Vec::new(), crc32fast::Hasher::new());
        let mut journal =
            Self { path: path.to_owned(), file: None, held, length: 0, checksum, failure: None };
        match mark {
            _ if cluster.rank() > 0 => {}
            Some(mark) => journal.reopen(mark)?,
            None => {
                journal.file =
                    Some(BufWriter::new(File::create(path).map_err(|e| Error::io(path, e))?));
                journal.append(format!("{SIGNATURE}{VERSION}\n{header}\n").as_bytes());
            }
        }
        Ok(journal)
    }

    /// Checks that the file starts as it did at `mark`, and cuts off what came later.
    fn reopen(&mut self, mark: Mark) -> Result<()> {
        let io = |error| Error::io(&self.path, error);
        let file = File::options().read(true).write(true).open(&self.path).map_err(io)?;
        let (mut start, mut block) = ((&file).take(mark.length), vec![0; 1 << 20]);
        while let count @ 1.. = start.read(&mut block).map_err(io)? {
            self.checksum.update(&block[..count]);
            self.length += count as u64;
        }
        if (self.length, self.checksum.clone().finalize()) != (mark.length, mark.checksum) {
            let path = self.path.display();
            return Err(Error::invalid(format!(
                "{path} is not the certificate that the checkpoint was written with"
            )));
        }
        file.set_len(mark.length).map_err(io)?;
        self.file = Some(BufWriter::new(file));
        Ok(())
    }

    pub fn append(&mut self, text: &[u8]) {
        let Some(file) = &mut self.file else { return self.held.extend_from_slice(text) };
        self.checksum.update(text);
        self.length += text.len() as u64;
        if self.failure.is_none() {
            self.failure = file.write_all(text).err();
        }
    }

    /// Brings every rank's records to rank 0, and reports any failure to write. Every rank calls it.
    pub fn collect(&mut self, cluster: &Cluster) -> Result<()> {
        for records in cluster.gather(std::mem::take(&mut self.held))? {
            self.append(&records);
        }
        cluster.agree(self.failure.take().map_or(Ok(()), |error| Err(Error::io(&self.path, error))))
    }

    /// Puts what is written so far on the disk.
    pub fn mark(&mut self) -> Result<Mark> {
        if let Some(file) = &mut self.file {
            file.flush()
                .and_then(|()| durable::sync_file(file.get_ref()))
                .and_then(|()| durable::sync_name(&self.path))
                .map_err(|error| Error::io(&self.path, error))?;
        }
        Ok(Mark { length: self.length, checksum: self.checksum.clone().finalize() })
    }

    /// Ends the certificate with what it proves. Every rank calls it.
    pub fn finish(mut self, claim: &serde_json::Value, cluster: &Cluster) -> Result<()> {
        self.collect(cluster)?;
        if cluster.rank() == 0 {
            self.append(format!("claim {claim}\n").as_bytes());
            self.append(format!("end {:08x}\n", self.checksum.clone().finalize()).as_bytes());
        }
        self.collect(cluster)?;
        cluster.agree(self.mark()).map(drop)
    }
}

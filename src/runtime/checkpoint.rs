//! Checkpoint files: versioned, checksummed, and replaced in one step.
//!
//! The layout is the line `taylorbound checkpoint 2`, then the identity of the search and its
//! state, each as a little-endian 64-bit length and that many bytes, then the CRC-32 of all that.

use super::bytes::ByteReader;
use super::{Clock, durable};
use crate::{Error, Result};
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

const SIGNATURE: &str = "taylorbound checkpoint ";
/// Version 1 has the same frame. The state of a branch and bound differs.
const VERSION: u8 = 2;
/// Checkpoints are at least this many times their own cost apart.
const LEAST_SPACING: u32 = 60;

/// Writes a checkpoint whose state is the `pieces`, one after another. The file at `path` is the
/// old one or the whole new one, whenever the process dies and however the disk fails.
pub(crate) fn save(path: &Path, identity: &str, pieces: &[Vec<u8>]) -> Result<()> {
    // Renaming onto a link would replace the link.
    let target = durable::behind_links(path).map_err(|error| Error::io(path, error))?;
    let mut name = target.as_os_str().to_owned();
    name.push(".partial");
    let partial = Path::new(&name);
    let write = || {
        let (mut file, mut checksum) = (File::create(partial)?, crc32fast::Hasher::new());
        let lengths =
            [identity.len(), pieces.iter().map(Vec::len).sum()].map(|n| (n as u64).to_le_bytes());
        let head = [
            SIGNATURE.as_bytes(),
            &[b'0' + VERSION, b'\n'],
            &lengths[0],
            identity.as_bytes(),
            &lengths[1],
        ]
        .concat();
        for piece in [&head].into_iter().chain(pieces) {
            checksum.update(piece);
            file.write_all(piece)?;
        }
        file.write_all(&checksum.finalize().to_le_bytes())?;
        file.sync_all()?;
        std::fs::rename(partial, &target)?;
        durable::sync_name(&target)
    };
    write().map_err(|error| {
        // What is left of it only takes room, perhaps on a disk that has none.
        let _ = std::fs::remove_file(partial);
        Error::io(path, error)
    })
}

#[derive(Debug)]
pub(crate) struct Checkpoint {
    pub version: u8,
    /// Says which search it is of.
    pub identity: Vec<u8>,
    pub state: Vec<u8>,
}

impl Checkpoint {
    /// Which of the `identities` it has. It must have one.
    pub fn place_among(&self, path: &Path, identities: &[impl AsRef<str>]) -> Result<usize> {
        let place =
            identities.iter().position(|identity| identity.as_ref().as_bytes() == self.identity);
        place.ok_or_else(|| {
            refusal(path, "is a checkpoint of another problem, or of other settings")
        })
    }
}

/// A checkpoint, which must be whole and have this identity.
pub(crate) fn load(path: &Path, identity: &str) -> Result<Checkpoint> {
    let checkpoint = read(path)?;
    checkpoint.place_among(path, &[identity])?;
    Ok(checkpoint)
}

/// A checkpoint, which must be whole.
pub(crate) fn read(path: &Path) -> Result<Checkpoint> {
    let mut bytes = std::fs::read(path).map_err(|error| Error::io(path, error))?;
    let versioned = bytes
        .strip_prefix(SIGNATURE.as_bytes())
        .ok_or_else(|| refusal(path, "is not a checkpoint"))?;
    let (content, checksum) = bytes.split_last_chunk().ok_or_else(|| damaged(path))?;
    if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
        return Err(damaged(path));
    }
    let (version, body) = match versioned {
        [digit, b'\n', body @ ..] if (b'1'..=b'0' + VERSION).contains(digit) => {
            (digit - b'0', body)
        }
        _ => return Err(refusal(path, "is from a later release of taylorbound")),
    };
    let mut reader = ByteReader(body);
    let identity = reader.bytes().ok_or_else(|| damaged(path))?.to_vec();
    let length = reader.bytes().filter(|_| reader.0.len() == 4).ok_or_else(|| damaged(path))?.len();
    bytes.truncate(bytes.len() - 4);
    bytes.drain(..bytes.len() - length);
    Ok(Checkpoint { version, identity, state: bytes })
}

fn refusal(path: &Path, why: &str) -> Error {
    Error::invalid(format!("{} {why}", path.display()))
}

pub(crate) fn damaged(path: &Path) -> Error {
    refusal(path, "is a damaged checkpoint: its contents do not match its checksum or its format")
}

/// When the next checkpoint is due.
#[derive(Debug)]
pub(crate) struct Schedule {
    interval: Duration,
    /// The time on the clock from which one is due, if there are any.
    next: Option<Duration>,
}

impl Schedule {
    /// The first is due at once, so that a path that cannot be written is found early.
    pub fn new(clock: &Clock) -> Self {
        Self {
            interval: clock.checkpoint_interval,
            next: clock.checkpoint.as_ref().map(|_| Duration::ZERO),
        }
    }

    pub fn is_due(&self, clock: &Clock) -> bool {
        self.next.is_some_and(|next| clock.elapsed() >= next)
    }

    /// Runs `write`, and sets the next time by what it cost.
    pub fn run(&mut self, clock: &Clock, write: impl FnOnce() -> Result<()>) -> Result<()> {
        let started = Instant::now();
        write()?;
        self.plan_next(clock, started.elapsed());
        Ok(())
    }

    /// Sets the next time, after a checkpoint that has taken `cost`.
    pub fn plan_next(&mut self, clock: &Clock, cost: Duration) {
        let wait = self.interval.max(LEAST_SPACING * cost);
        self.next = Some(clock.elapsed().saturating_add(wait));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_checkpoint_of_the_same_search_loads() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state");
        save(&path, "this", &[b"one".to_vec(), b"two".to_vec()]).unwrap();
        assert_eq!(load(&path, "this").unwrap().state, b"onetwo");
        assert!(load(&path, "that").unwrap_err().to_string().contains("another problem"));
        let whole = std::fs::read(&path).unwrap();
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for broken in [&flipped, &whole[..at]] {
                std::fs::write(&path, broken).unwrap();
                assert!(load(&path, "this").is_err(), "byte {at}");
            }
        }
    }

    #[test]
    #[cfg(unix)]
    fn a_link_stays_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("state");
        std::fs::create_dir(folder.path().join("disk")).unwrap();
        std::os::unix::fs::symlink("disk/real", &link).unwrap();
        for state in [b"one", b"two"] {
            save(&link, "this", &[state.to_vec()]).unwrap();
            assert!(link.is_symlink());
            assert_eq!(load(&folder.path().join("disk/real"), "this").unwrap().state, state);
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_leaves_the_last_checkpoint() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state");
        save(&path, "this", &[b"good".to_vec()]).unwrap();
        // Every write to this device fails as on a full disk.
        std::os::unix::fs::symlink("/dev/full", folder.path().join("state.partial")).unwrap();
        assert!(save(&path, "this", &[b"new".to_vec()]).unwrap_err().to_string().contains("space"));
        assert_eq!(load(&path, "this").unwrap().state, b"good");
    }
}

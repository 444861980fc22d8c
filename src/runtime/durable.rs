//! Files that survive a power cut.

use std::io;
use std::path::{Path, PathBuf};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// The file that `path` leads to through symbolic links. It need not exist yet.
pub fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder_of(&path).join(std::fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Puts a file's contents on the disk.
pub fn sync_file(file: &std::fs::File) -> io::Result<()> {
    where_supported(file.sync_all())
}

/// Puts the name of a file that was created or renamed on the disk.
pub fn sync_name(path: &Path) -> io::Result<()> {
    // A folder cannot be opened on Windows, nor without the right to list it.
    match std::fs::File::open(folder_of(&behind_links(path)?)) {
        Ok(folder) => sync_file(&folder),
        Err(_) => Ok(()),
    }
}

/// Pipes, devices and some network folders cannot be synced, which is no reason to fail.
fn where_supported(outcome: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, ReadOnlyFilesystem, Unsupported};
    match outcome {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported | ReadOnlyFilesystem) => {
            Ok(())
        }
        other => other,
    }
}

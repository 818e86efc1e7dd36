//! Atomic writes to the store, and its locks.

use std::{
    fs::{self, File, Permissions, TryLockError},
    io::{self, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use serde::Serialize;

use super::{Manifest, Store, read_versioned};
use crate::{HarnessError, Record, error::AtPath};

impl Store {
    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn proof_path(&self, run: &str) -> PathBuf {
        self.folder.join("proofs").join(format!("{run}.proof"))
    }

    pub(crate) fn refuse_newer_manifest(&self) -> Result<(), HarnessError> {
        read_versioned::<Manifest>(&self.manifest_path()).map(drop)
    }

    pub(crate) fn write_manifest(&self, manifest: &Manifest) -> Result<(), HarnessError> {
        write_json(&self.manifest_path(), manifest)
    }

    pub(crate) fn write_record(&self, run: &str, record: &Record) -> Result<(), HarnessError> {
        write_json(&self.record_path(run), record)
    }

    pub(crate) fn remove_record(&self, run: &str) -> Result<(), HarnessError> {
        let path = self.record_path(run);
        fs::remove_file(&path).or_else(|error| if path.exists() { Err(error) } else { Ok(()) }).at(&path)
    }

    /// Waits for the lock of that name.
    pub(crate) fn lock(&self, name: &str) -> Result<Lock, HarnessError> {
        let lock = Lock::open(self, name)?;
        // A file system without locks costs only repeated work, since every write is atomic.
        let _ = lock.file.lock();
        Ok(lock)
    }

    /// `None` if another process holds the lock.
    pub(crate) fn try_lock(&self, name: &str) -> Result<Option<Lock>, HarnessError> {
        let lock = Lock::open(self, name)?;
        Ok((!matches!(lock.file.try_lock(), Err(TryLockError::WouldBlock))).then_some(lock))
    }
}

/// Held until it is dropped or its process ends, so `kill -9` leaves nothing locked.
pub(crate) struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    fn open(store: &Store, name: &str) -> Result<Self, HarnessError> {
        let folder = store.folder.join(".locks");
        fs::create_dir_all(&folder).at(&folder)?;
        let path = folder.join(name);
        Ok(Self { file: File::options().create(true).append(true).open(&path).at(&path)?, path })
    }

    /// Removes the lock's file. Only for a run that has its record, which whoever locks it next then finds.
    pub(crate) fn retire(self) {
        // Another process may have removed it first.
        let _ = fs::remove_file(&self.path);
    }
}

pub(crate) fn write_json(path: &Path, value: &impl Serialize) -> Result<(), HarnessError> {
    let json = serde_json::to_string(value).map_err(|error| HarnessError::file(path, error))?;
    write_if_changed(path, (json + "\n").as_bytes())
}

pub(crate) fn write_if_changed(path: &Path, content: &[u8]) -> Result<(), HarnessError> {
    if fs::read(path).is_ok_and(|present| present == content) {
        return Ok(());
    }
    write_atomically(path, |file| file.write_all(content))
}

/// Writes beside the file and renames, so that a reader sees the old content or the new, never a part.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), HarnessError> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).at(folder)?;
    // The default would hide the file from the user's colleagues, whatever the umask.
    let mut file =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder).at(folder)?;
    write(file.as_file_mut()).at(path)?;
    file.persist(path).map(drop).map_err(|error| HarnessError::file(path, error.error))
}

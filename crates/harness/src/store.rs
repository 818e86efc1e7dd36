//! The folder of one experiment: `plan.json`, `records/` and `instances/`.
//!
//! A record's file name holds a hash of all that decides its result, so a changed run never meets an old record.
//! `plan.json` lists the records that are current; the others stay, and count again if the change is undone.

use std::{
    fs::{self, File, Permissions, TryLockError},
    io::{self, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{HarnessError, InstanceInfo, Record, error::AtPath};

/// The content of `plan.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) format: u32,
    pub(crate) experiment: String,
    /// The config's text.
    pub(crate) config: String,
    /// Labels and known optima can change without a new run, so these replace what the records say.
    #[serde(default)]
    pub(crate) instances: Vec<InstanceInfo>,
    /// The file stem of each planned run's record.
    pub(crate) runs: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    pub(crate) fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn manifest_path(&self) -> PathBuf {
        self.folder.join("plan.json")
    }

    pub(crate) fn record_path(&self, run: &str) -> PathBuf {
        self.folder.join("records").join(format!("{run}.json"))
    }

    pub(crate) fn instance_path(&self, hash: &str) -> PathBuf {
        self.folder.join("instances").join(format!("{hash}.vrp"))
    }

    pub(crate) fn manifest(&self) -> Result<Manifest, HarnessError> {
        let path = self.manifest_path();
        let manifest: Manifest = read_versioned(&path)?.ok_or_else(|| match path.exists() {
            true => HarnessError::file(&path, "is damaged: run the experiment again, which keeps the records"),
            false => HarnessError::file(&self.folder, "is not the folder of an experiment: it has no plan.json"),
        })?;
        let hashes = manifest.instances.iter().map(|instance| &instance.hash);
        match manifest.runs.iter().chain(hashes).find(|name| name.contains(['/', '\\'])) {
            Some(name) => Err(HarnessError::file(&path, format!("names {name:?}, which is not in this folder"))),
            None => Ok(manifest),
        }
    }

    /// `None` if the record is missing or damaged: either way the run is still to do.
    pub(crate) fn record(&self, run: &str) -> Result<Option<Record>, HarnessError> {
        read_versioned(&self.record_path(run))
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

/// Writes beside the file and renames, so that a reader sees the old content or the new, never a part.
pub(crate) fn write_if_changed(path: &Path, content: &[u8]) -> Result<(), HarnessError> {
    if fs::read(path).is_ok_and(|present| present == content) {
        return Ok(());
    }
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).at(folder)?;
    // The default would hide the file from the user's colleagues, whatever the umask.
    let mut file =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder).at(folder)?;
    file.write_all(content).at(path)?;
    file.persist(path).map(drop).map_err(|error| HarnessError::file(path, error.error))
}

/// Reads a JSON object with a `format` field; `None` if it is missing or damaged.
fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, HarnessError> {
    #[derive(Deserialize)]
    struct Header {
        format: u64,
    }
    let bytes = match fs::read(path) {
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        read => read.at(path)?,
    };
    match serde_json::from_slice(&bytes) {
        Ok(Header { format }) if format > Record::FORMAT.into() => {
            Err(HarnessError::NewerFormat { path: path.to_owned(), version: format })
        }
        _ => Ok(serde_json::from_slice(&bytes).ok()),
    }
}

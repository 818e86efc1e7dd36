//! An experiment as its folder holds it: the reading side of the store.

use std::{collections::HashMap, path::Path};

use routebound_formats::Source;
use routebound_model::Instance;

use crate::{HarnessError, InstanceInfo, Record, store::Store};

/// The current records of one experiment.
#[derive(Clone, Debug)]
pub struct Experiment {
    store: Store,
    name: String,
    config: String,
    notes: Vec<String>,
    planned_runs: usize,
    records: Vec<Record>,
}

impl Experiment {
    /// Reads a folder such as `reports/thesis`. Stale and damaged records are left out.
    pub fn load(folder: &Path) -> Result<Self, HarnessError> {
        let store = Store::new(folder);
        let manifest = store.manifest()?;
        let described: HashMap<_, _> = manifest.instances.iter().map(|info| ((&info.name, &info.hash), info)).collect();
        let mut records = Vec::new();
        for run in &manifest.runs {
            let Some(mut record) = store.record(run)? else { continue };
            if let Some(&current) = described.get(&(&record.instance.name, &record.instance.hash)) {
                record.instance = current.clone();
            }
            records.push(record);
        }
        Ok(Self {
            store,
            planned_runs: manifest.runs.len(),
            name: manifest.experiment,
            config: manifest.config,
            notes: manifest.notes,
            records,
        })
    }

    /// The stem of the config's file name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The config's text.
    pub fn config(&self) -> &str {
        &self.config
    }

    /// What was guessed about the config and its files, or left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How many runs the config asks for. The experiment is complete when there are as many records.
    pub fn planned_runs(&self) -> usize {
        self.planned_runs
    }

    /// The finished runs, in the order of the config.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Reads the store's copy of an instance.
    pub fn instance(&self, info: &InstanceInfo) -> Result<Instance, HarnessError> {
        if info.hash.contains(['/', '\\']) {
            return Err(HarnessError::file(&self.store.manifest_path(), format!("{:?} is not a hash", info.hash)));
        }
        Ok(crate::store::parse_copy(&Source::read(&self.store.instance_path(&info.hash))?)?)
    }
}

//! The conformance set, which is there for other checkers too.

use std::{
    fs,
    path::{Path, PathBuf},
};

use routebound_checker::{Fault, Limits, Refusal, Verified, verify, write_integer_form};
use routebound_formats::{ReadOptions, read_instance};
use routebound_model::Instance;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("conformance").join(folder);
    let all = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(all.filter(|path| path.extension().is_some_and(|own| own == extension)));
    assert!(files.len() > 5, "{}", folder.display());
    files
}

fn read(path: &Path) -> Instance {
    read_instance(path, &ReadOptions::default()).unwrap().instance().clone()
}

fn check(proof: &Path) -> Result<Verified, Refusal> {
    let (name, _) = proof.file_name().unwrap().to_str().unwrap().split_once('.').unwrap();
    let instance = read(&proof.with_file_name(format!("../instances/{name}.vrp")));
    verify(&instance, fs::File::open(proof).unwrap(), &Limits::default())
}

#[test]
fn each_integer_form_is_that_of_its_instance() {
    for path in files("instances", "vrp") {
        let mut written = Vec::new();
        write_integer_form(&read(&path), &mut written).unwrap();
        let json: serde_json::Value = serde_json::from_slice(&written).unwrap();
        assert_eq!(json["customers"].as_array().unwrap().len(), read(&path).customers());
        assert_eq!(String::from_utf8(written).unwrap(), fs::read_to_string(path.with_extension("json")).unwrap());
    }
}

#[test]
fn each_sound_proof_is_accepted() {
    for proof in files("accept", "proof") {
        assert_eq!(check(&proof).err(), None, "{}", proof.display());
    }
}

#[test]
fn each_faulty_proof_is_refused_at_its_marked_line() {
    for proof in files("refuse", "proof") {
        let text = fs::read_to_string(&proof).unwrap();
        // One that has no mark ends too early.
        let lines_before = text.lines().take_while(|line| !line.ends_with("# refused here")).count();
        let refusal = check(&proof).expect_err(proof.to_str().unwrap());
        assert_eq!(refusal.line(), lines_before as u64 + 1, "{}: {refusal}", proof.display());
        assert_ne!(refusal.fault(), Fault::Limit);
    }
}

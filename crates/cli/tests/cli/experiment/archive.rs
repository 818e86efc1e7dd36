//! `archive` and `repeat`.

use super::*;
use crate::support::assert_says;

/// A study that names its files by absolute paths, with an own method in two files and in another folder.
fn archived_study() -> Folder {
    let folder = Folder::new();
    let top = folder.path().display();
    ["configs", "code"].iter().for_each(|part| fs::create_dir(folder.path().join(part)).unwrap());
    folder.write("town.vrp", EXAMPLE);
    folder.write("code/main.sh", ". \"$(dirname \"$0\")/answer.sh\"");
    folder.write("code/answer.sh", "echo \"{\\\"status\\\": \\\"bound\\\", \\\"lower_bound\\\": ${BOUND:-1}}\"");
    let config = format!(
        "methods = ['ap', 'exact', 'near', 'far']\nproofs = true\n\
         method.near.command = ['sh', '../code/main.sh']\nmethod.far.command = ['/bin/sh', '{top}/code/main.sh']\n\
         [[instances]]\nfiles = '{top}/town.vrp'\n[[instances]]\nfamily = 'uniform'\nsymmetry = 'depot'\ncustomers = 6\n"
    );
    folder.write("configs/x.toml", config);
    folder.run("experiment configs/x.toml --time-limit 9", 0);
    folder.run("experiment configs/x.toml --time-limit 11", 0);
    assert_eq!(folder.run("archive reports/x", 0).stderr, "");
    folder
}

fn copied_elsewhere(study: &Folder) -> Folder {
    let elsewhere = Folder::new();
    elsewhere.write("x.tar.gz", fs::read(study.path().join("x.tar.gz")).unwrap());
    elsewhere
}

#[test]
fn an_archive_has_the_current_runs_and_no_absolute_path() {
    let study = archived_study();
    let tar = |flags: &str| {
        let output = Command::new("tar").args([flags, "x.tar.gz"]).current_dir(study.path()).output().unwrap();
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    let names = tar("-tzf");
    assert_eq!([names.matches("/records/").count(), names.matches(".proof").count()], [8, 2], "{names}");
    assert_says(&names, &["x/config.toml", "x/README.md", "code/answer.sh"]);
    let own_name = study.path().file_name().unwrap().to_str().unwrap();
    assert!(!names.contains(own_name) && !tar("-xzOf").contains(own_name));
    assert_says(&tar("-xzOf"), &["with HiGHS 1.", "- ap, version"]);

    study.run("archive reports/x --output again.tar.gz", 0);
    assert_eq!(fs::read(study.path().join("again.tar.gz")).unwrap(), fs::read(study.path().join("x.tar.gz")).unwrap());
}

#[test]
fn one_command_repeats_it_without_the_original_folder_and_shows_what_differs() {
    let elsewhere = copied_elsewhere(&archived_study());
    let ran = elsewhere.run("repeat x.tar.gz", 0);
    assert_says(&ran.stdout, &["Of 8 shared runs, 0 changed", "compare x-repeated/original x-repeated/reports/x"]);
    let repeated = Experiment::load(&elsewhere.path().join("x-repeated/reports/x")).unwrap();
    assert!(repeated.records().iter().all(|record| record.settings.time_limit == 11.0));
    assert_eq!(repeated.records()[4].instance.symmetry.as_deref(), Some("depot"));

    let ran = elsewhere.run_after("export BOUND=2", "repeat x.tar.gz --output other");
    assert_says(&ran.stdout, &["Of 8 shared runs, 4 changed", "1 → 2"]);
    elsewhere.run("archive other/reports/x --output second.tar.gz", 0);
    assert_says(&elsewhere.run("repeat second.tar.gz", 0).stdout, &["2 → 1"]);
    assert_says(&elsewhere.run("repeat second.tar.gz --output other", 2).stderr, &["holds something else"]);
}

#[test]
fn what_is_incomplete_or_damaged_is_refused() {
    let study = archived_study();
    let elsewhere = copied_elsewhere(&study);
    let whole = fs::read(elsewhere.path().join("x.tar.gz")).unwrap();
    elsewhere.write("cut.tar.gz", &whole[..whole.len() - 5]);
    elsewhere.write("text.tar.gz", "not an archive");
    assert!(
        Command::new("sh")
            .args(["-c", "mkdir x && ln -s .. x/up && tar -czf link.tar.gz x"])
            .current_dir(elsewhere.path())
            .status()
            .unwrap()
            .success()
    );
    for name in ["cut", "text", "link"] {
        assert_says(&elsewhere.run(&format!("repeat {name}.tar.gz"), 2).stderr, &["is not a whole archive"]);
        assert!(!elsewhere.path().join(format!("{name}-repeated")).exists());
    }
    fs::remove_dir_all(study.path().join("reports/x/records")).unwrap();
    assert_says(&study.run("archive reports/x", 2).stderr, &["lacks 8 of its 8 runs"]);
    assert_eq!(fs::read(study.path().join("x.tar.gz")).unwrap(), whole);
}

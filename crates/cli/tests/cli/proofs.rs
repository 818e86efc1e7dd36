//! `--proof` and `verify`.

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{
    outside::public,
    support::{Folder, assert_says},
};

const GROCER: &str = "distances.csv --demands demands.csv";

#[test]
fn what_solve_and_certify_prove_is_verified() {
    let folder = Folder::with_examples();
    folder.run("solve thesis-example.vrp --method ap,exact --proof a.proof", 0);
    let verdict = folder.run("verify thesis-example.vrp a.proof --json", 0).json();
    let fields = ["valid", "lower_bound", "upper_bound", "optimal", "fleet", "vehicles"].map(|key| &verdict[key]);
    assert_eq!(json!(fields), json!([true, 21.75, 21.75, true, "exactly", 3]));

    let certified = folder.run(&format!("certify {GROCER} plan.sol --proof b.proof --json"), 0).json();
    let said = folder.run(&format!("verify {GROCER} b.proof"), 0).stdout;
    assert_says(&said, &["valid yes", &format!("the optimum is {}.", certified["lower_bound"])]);

    folder.run("solve thesis-example.vrp --vehicles 1 --proof c.proof", 0);
    assert_says(&folder.run("verify thesis-example.vrp c.proof --vehicles 1", 0).stdout, &["there is no solution"]);
    folder.run("solve thesis-example.vrp --fleet minimum --proof d.proof", 0);
    assert_says(&folder.run("verify thesis-example.vrp d.proof --fleet minimum", 0).stdout, &["outside the proof"]);
    folder.run("solve thesis-example.vrp --time-limit 0 --proof e.proof", 0);
    assert_eq!(folder.run("verify thesis-example.vrp e.proof --json", 0).json()["valid"], true);
}

#[test]
fn each_refusal_has_its_exit_code() {
    let folder = Folder::with_examples();
    folder.run("solve thesis-example.vrp --proof a.proof", 0);
    let other = folder.run(&format!("verify {GROCER} a.proof --json"), 1);
    assert_eq!((&other.json()["valid"], &other.json()["line"]), (&json!(false), &json!(2)));
    assert_says(&other.stderr, &["a.proof, line 2: the proof is of another instance"]);
    assert_says(&folder.run("verify thesis-example.vrp a.proof --fleet free", 1).stderr, &["for exactly 3 routes"]);

    let bytes = std::fs::read(folder.path().join("a.proof")).unwrap();
    folder.write("cut.proof", &bytes[..bytes.len() - 6]);
    folder.write("later.proof", "routebound-proof 2\n");
    for (file, cause) in [
        ("cut.proof", "cannot be read"),
        ("later.proof", "format 1"),
        ("plan.sol", "no proof"),
        ("lost", "cannot be read"),
    ] {
        assert_says(&folder.run(&format!("verify thesis-example.vrp {file}"), 2).stderr, &[file, cause]);
    }
    assert_says(
        &folder.run("solve thesis-example.vrp --method ap --proof b.proof", 2).stderr,
        &["needs the method `exact`"],
    );
    folder.run("solve thesis-example.vrp --proof thesis-example.vrp", 2);
}

#[test]
fn an_experiment_keeps_its_proofs_and_marks_its_optima() {
    let folder = Folder::new();
    folder
        .write("x.toml", "methods = ['ap', 'exact']\nproofs = true\n[[instances]]\nfamily = 'uniform'\ncustomers = 12");
    assert_says(&folder.run("experiment x.toml", 0).stdout, &["1 of 1 optima"]);
    assert_says(&folder.read("reports/x/index.html"), &["✓ Verified"]);
    assert_says(&folder.read("reports/x/results.csv"), &[",verified"]);
    let only = |path: &str| {
        folder.path().join(path).read_dir().unwrap().next().unwrap().unwrap().file_name().into_string().unwrap()
    };
    folder.run(&format!("verify generated/x/{} reports/x/proofs/{}", only("generated/x"), only("reports/x/proofs")), 0);
}

#[test]
#[ignore = "it needs the public files"]
fn a_published_optimum_is_one_too_low_on_public_files() {
    let file = public("xml100/XML100_3141_01.vrp");
    let folder = Folder::new();
    folder.write("a.vrp", std::fs::read(file).unwrap());
    folder.run("solve a.vrp --proof a.proof", 0);
    assert_says(&folder.run("verify a.vrp a.proof", 0).stdout, &["the optimum is 55379."]);
}

#[test]
fn json_says_what_was_checked() {
    let folder = Folder::with_examples();
    folder.run(&format!("solve {GROCER} --proof a.proof"), 0);
    folder.run(&format!("convert {GROCER} --integers --output a.json"), 0);
    folder.write("wrong.proof", format!("routebound-proof 1\ninstance 0\n{}", "# more\n".repeat(10_000)));
    let sha256 = |file: &str| format!("{:x}", Sha256::digest(std::fs::read(folder.path().join(file)).unwrap()));
    for (proof, code) in [("a.proof", 0), ("wrong.proof", 1)] {
        let json = folder.run(&format!("verify {GROCER} {proof} --json"), code).json();
        let files =
            [("instance", "distances.csv"), ("demands", "demands.csv"), ("problem", "a.json"), ("proof", proof)];
        for (field, file) in files {
            assert_eq!(json[format!("{field}_sha256")], sha256(file), "{field}");
        }
        assert!(json["durations_sha256"].is_null() && json["checker_version"] == env!("CARGO_PKG_VERSION"));
    }
}

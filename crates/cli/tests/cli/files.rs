//! `generate`, `convert` and `export`.

use crate::support::{Folder, assert_says};

#[test]
fn generate_takes_every_parameter() {
    let folder = Folder::new();
    let ran = folder.run(
        "generate clustered --customers 8 --seed 5 --clusters 2 --compartments 3 --capacity 9 --demands drawn \
         --demand-range 2,2 --depot-distance 7,7 --within-distance 0.5,0.5 --between-distance 3,4 --step 2 \
         --fleet at-most --vehicles 4 --max-duration 45 --stop-time 4 --speed 30 --no-depot-legs",
        0,
    );
    let keys = [
        "clustered-n8-s5",
        "clusters 2",
        "FLEET : at-most 4",
        "DISTANCE : 45 SERVICE_TIME : 4 SPEED : 30 DEPOT_LEGS : NO",
    ];
    assert_says(&ran.stdout, &keys);
    assert_says(&ran.stdout, &["0 7 7 7 7 7 7 7 7 7 0", "4 9 9 9", "9 2 2 2"]);
    assert_eq!(ran.stdout.matches("0.5").count(), 2 * 4 * 3);

    let types =
        "--vehicle-type capacity=9/9,count=2,fixed-cost=1.5 --vehicle-type capacity=30/30,count=1,cost-per-distance=2";
    folder.run(&format!("generate uniform --customers 8 {types} --output mixed.vrp"), 0);
    assert_says(&folder.read("mixed.vrp"), &["2 9 9 3 30 30", "2 1.5 3 0", "2 1 3 2"]);
}

#[test]
fn a_converted_file_is_the_same_problem() {
    let folder = Folder::with_examples();
    let grocer = "distances.csv --demands demands.csv --fleet minimum --max-duration 40 --speed 30 --stop-time 4";
    folder.run(&format!("convert {grocer} --output grocer.vrp"), 0);
    assert_eq!(folder.run("convert grocer.vrp", 0).stdout, folder.read("grocer.vrp"));
    let [direct, converted] =
        [grocer, "grocer.vrp"].map(|input| folder.run(&format!("solve {input} --json"), 0).json());
    for field in ["status", "upper_bound", "route_names", "fleet"] {
        assert!(!direct[field].is_null() && direct[field] == converted[field], "{field}");
    }
}

#[test]
fn export_chooses_its_format_by_flag_then_by_extension() {
    let folder = Folder::with_examples();
    let is_mps = |model: &str| model.contains("x_0_1") && model.contains("ENDATA");
    assert!(is_mps(&folder.run("export thesis-example.vrp --method lp", 0).stdout));
    folder.run("export thesis-example.vrp --output model.LP", 0);
    assert!(folder.read("model.LP").contains("x_0_1") && !is_mps(&folder.read("model.LP")));
    folder.run("export thesis-example.vrp --output other.lp --format mps", 0);
    assert!(is_mps(&folder.read("other.lp")));
}

//! Time windows, several depots and open routes, from the files to the results.

use serde_json::json;

use crate::support::{Folder, assert_says};

/// Along one road, where a kilometre takes 2 minutes.
const STOPS: &str = "name,type,x,y,crates,opens,closes,service
North,depot,0,0,0,7:00,18:00,
Mill,shop,5,0,3,8:30,9:00,10
Quay,shop,10,0,4,8:00,8:20,15
Barn,shop,26,0,1,13:00,14:00,5
South,depot,30,0,0,7:00,16:00,
";
const FLAGS: &str = "--capacity 8 --speed 30";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("stops.csv", STOPS);
    folder
}

#[test]
fn routes_come_with_their_depots_and_times() {
    let folder = folder();
    let result = folder.run(&format!("solve stops.csv {FLAGS} --json --output best.csv"), 0).json();
    assert_eq!((&result["status"], &result["upper_bound"]), (&json!("optimal"), &json!(28.0)));
    let north =
        result["route_names"].as_array().unwrap().iter().position(|names| *names == json!(["Quay", "Mill"])).unwrap();
    assert_eq!(result["route_depots"][north], json!(["North", "North"]));
    assert_eq!(result["route_times"][north], json!({"start": 465.0, "services": [485.0, 510.0], "end": 530.0}));
    assert_says(&folder.run(&format!("certify stops.csv best.csv {FLAGS}"), 0).stdout, &["are optimal"]);

    let cost = |flags: &str| folder.run(&format!("solve {flags} --json"), 0).json()["upper_bound"].as_f64();
    assert_eq!(cost(&format!("stops.csv {FLAGS} --open")), Some(19.0));
    assert_eq!(cost(&format!("stops.csv {FLAGS} --max-duration 64")), Some(38.0));
    let through = "--speed 30 --vehicle-type capacity=8,count=1,depot=North,end=South";
    assert_eq!(cost(&format!("stops.csv {through}")), Some(40.0));
    folder.run(&format!("convert stops.csv {through} --output through.vrp"), 0);
    assert_eq!(cost("through.vrp"), Some(40.0));
}

#[test]
fn a_late_stop_is_named() {
    let folder = folder();
    folder.write("plan.txt", "North -> Mill -> Quay -> North\nSouth -> Barn -> South\n");
    let late = "route 1 is late at customer 2 (Quay) by 30 min: it arrives at 8:50, but the window closes at 8:20";
    assert_says(
        &folder.run(&format!("certify stops.csv plan.txt {FLAGS}"), 1).stdout,
        &[late, "Feasible routes cost 28"],
    );
    let slow = folder.run("solve stops.csv --capacity 8 --speed 5", 0).stdout;
    assert_says(&slow, &["infeasible", "(Quay)", "8:20"]);
}

#[test]
fn other_methods_relax_or_refuse() {
    let folder = folder();
    let bound = folder.run(&format!("solve stops.csv {FLAGS} --method ap"), 0).stdout;
    assert_says(&bound, &["relaxes the mixed fleet, the time windows and several depots"]);
    assert_says(&folder.run(&format!("solve stops.csv {FLAGS} --method mip"), 1).stderr, &["time windows"]);
}

#[test]
fn generated_windows_are_kept() {
    let folder = Folder::new();
    let cost = |flags: &str| {
        folder.run(&format!("generate uniform --customers 12 --fleet free --output a.vrp {flags}"), 0);
        folder.run("solve a.vrp --json", 0).json()["upper_bound"].as_f64().unwrap()
    };
    let [plain, all_day, narrow] = ["", "--window-width 360", "--window-width 10"].map(cost);
    assert!(plain == all_day && all_day < narrow, "{plain} {all_day} {narrow}");
}

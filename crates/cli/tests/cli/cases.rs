//! The small inputs in `tests/cases`, each with its own command.

use crate::support::{Folder, assert_says};

/// The folder, the exit code, and what the command must say.
const CASES: &[(&str, i32, &[&str])] = &[
    ("decimal-vehicle-type", 0, &["optimal", "upper bound 29 km"]),
    ("demand-bad-position", 0, &["upper bound 29 km", "a row of units", "the positions are not used"]),
    ("demand-blanks", 0, &["upper bound 25 km", "read as 0"]),
    ("demand-column", 0, &["upper bound 29 "]),
    ("demand-order-lines", 0, &["upper bound 25 km", "`Dry`, `Chilled`, `Frozen`", "added up"]),
    ("demand-timestamp", 0, &["upper bound 29 km", "passed over: `time`"]),
    ("duplicate-labels", 0, &["upper bound 25 ", "by order"]),
    ("extra-column", 0, &["upper bound 29 km", "passed over: `km_to_depot`"]),
    ("hfvrp-kinds", 0, &["upper bound 28 "]),
    ("infeasible-spare-vans", 0, &["infeasible", "10 routes need 10 customers", "--fleet at-most"]),
    ("infeasible-why", 0, &["infeasible", "demand of 14", "exceeds 1 vehicle of 8"]),
    ("json-google", 0, &["upper bound 29000 m"]),
    ("json-vroom", 0, &["upper bound 29 s"]),
    ("latlon-csv", 0, &["upper bound 44.24", "no road distances"]),
    ("latlon-euc", 0, &["upper bound 0 ", "warning: rounding", "--rounding none"]),
    ("matrix-remarks", 0, &["upper bound 29 km", "`Remarks`", "`Total 25", "`Total 14`"]),
    ("mcvrp-flexible", 2, &["flexible compartments"]),
    ("od-from-id", 0, &["upper bound 29 km", "the costs are the column `DIST_KM`"]),
    ("od-two-metrics", 0, &["upper bound 29000 m"]),
    ("open-routes", 0, &["upper bound 17 ", "each route ends at the last customer"]),
    ("osrm-fallback", 0, &["upper bound 2020 m", "warning: the routes drive where OSRM found no road"]),
    ("osrm-negative", 0, &["upper bound 26013 m", "from `Mill` to `Quay`"]),
    ("osrm-real-nines", 0, &["upper bound 169999 m"]),
    ("pandas-header", 0, &["upper bound 29 "]),
    ("plan-lkh", 0, &["cost 29 ", "are optimal"]),
    ("plan-ortools", 0, &["cost 29 km", "are optimal"]),
    ("plan-table", 0, &["cost 29 km", "are optimal"]),
    ("sentinel-1e9", 0, &["infeasible", "(Forge)", "1000000000 was read as a forbidden arc"]),
    ("sentinel-int64", 0, &["upper bound 37 km"]),
];

#[test]
fn every_case_gives_its_result() {
    for (name, code, words) in CASES {
        let folder = Folder::with_case(name);
        let ran = folder.run(&folder.case_arguments(), *code);
        assert_says(&(ran.stdout + &ran.stderr), words);
    }
}

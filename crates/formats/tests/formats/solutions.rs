//! `.sol` and `.tour` files.

use routebound_formats::{ReadError, SolutionFile, parse_solution};
use routebound_model::Solution;

use crate::{assert_refused, read, saved_forms, source};

const MATRIX: &str =
    ",Depot,Café,Mill,\"Quay, east\"\nDepot,0,1,1,1\nCafé,1,0,1,1\nMill,1,1,0,1\n\"Quay, east\",1,1,1,0";

fn parse(bytes: impl AsRef<[u8]>) -> Result<SolutionFile, ReadError> {
    parse_solution(&source(bytes), &read(MATRIX)?)
}

#[test]
fn every_form_gives_the_same_routes() {
    let forms = [
        "Route #1: 2 1\nRoute #2: 3\nCost 5",
        "ROUTE 1 :\t0 2 1 0\nroute #2:\nroute #3: 3\ntime 0.1",
        "Route #1: 2,1\nRoute #2: 3;;",
        "Route #1: Depot; mill; Café; Depot\nRoute #2: Quay, east",
        "NAME : t\nTYPE : TOUR\nTOUR_SECTION\n1\n3\n2\n1\n4\n-1\nEOF",
        "TOUR_SECTION:\n4 1 3 2 5",
        "tour_section\n0 2 1 0 3 -1",
    ];
    for form in forms.into_iter().flat_map(saved_forms) {
        let expected = Solution::from_customers([vec![2, 1], vec![3]]);
        assert_eq!(parse(&form).unwrap().solution(), &expected, "{}", String::from_utf8_lossy(&form));
    }
    assert_eq!(parse(forms[1]).unwrap().route_numbers(), [1, 3]);
}

#[test]
fn a_stated_cost_may_be_rounded_but_not_wrong() {
    let cases = [("555.43", "555.430236", false), ("555,43", "555.44", true), ("534", "537", true), ("7", "7", false)];
    for (stated, cost, is_wrong) in cases {
        let file = parse(format!("Route #1: 1 2 3\nCost: {stated}")).unwrap();
        assert_eq!(file.misstates(cost.parse().unwrap()), is_wrong, "{stated}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        ("", 1, "no routes"),
        ("Route #1: 1\nRoute #1: 2", 2, "duplicate route 1"),
        ("Route #1: 1\n2 3", 2, "belongs to no route"),
        ("Route #1: Mill; Cafe", 1, "`Cafe` is neither"),
        ("Route #1: 1 -2", 1, "is neither"),
        ("Route #1: 1\nCost NaN", 2, "not a number"),
        ("Route #1: 1\nCost 1,234", 2, "without a comma"),
        ("TOUR_SECTION\n1\n9\n-1", 3, "no node 9"),
        ("TOUR_SECTION\n2 3 4", 1, "never visits node 1"),
    ];
    for (file, line, cause) in cases {
        assert_refused(parse(file), line, cause);
    }
}

#[test]
fn a_name_that_two_stops_share_is_refused() {
    let table = r#"{"distances": [[0,1,1],[1,0,1],[1,1,0]], "sources": [{"name":"A"},{"name":"B"},{"name":"B"}]}"#;
    assert_refused(parse_solution(&source("Route 1: B; B"), &read(table).unwrap()), 1, "several stops are called");
}

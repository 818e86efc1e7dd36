//! Plans, in and out.

use routebound_formats::{
    Numbering, PlanOptions, ReadError, SolutionFile, parse_plan, parse_solution, write_csv, write_geojson,
};
use routebound_model::{Route, Solution, VehicleType};

use crate::{assert_refused, read, read_with, saved_forms, source};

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
        "van;order;stop\nA;2;Café\nA;1;Mill\nB;1;Quay, east",
        "Monday\nVehicle ID,Stop no,Customer,Arrival\nV1,0,Depot,8:00\n,1,Mill,8:10\n,2,Café,8:20\n,3,Depot,8:30\nV2,1,\"Quay, east\",8:10\nTotal,,3,",
        "route,node\n0,0\n0,2\n0,1\n1,0\n1,3",
        "vehicle,trip,seq,id\n1,1,1,3\n1,1,2,2\n1,2,1,4",
        "A,1,Mill\nA,2,Café\nB,1,\"Quay, east\"",
        "Depot -> Mill -> Café -> Depot\nDepot -> Quay, east -> Depot",
        "Van A: Depot → Mill (3 kg) → Café [08:30] → Depot (12 km)\nVan B (small): Depot → Quay, east → Depot",
        "Route 1: 0 -> 2 -> 1 -> 0\nRoute 2: 0 -> 3 -> 0\nCost: 5",
        "Route #1:\n1 > 3 >\n2 > 1\nRoute #2:\n1 > 4 > 1",
        "0-2-1-0-3-0",
        "Truck ID,Depot ID,Route Sequence\nT_1,7,Depot (0) -> Mill (2) -> Café (1) -> Depot (0)\nT_2,7,Depot -> Quay, east -> Depot",
        "van;route;km\nA;Depot -> Mill -> Café -> Depot;3\nB;\"Depot -> Quay, east -> Depot\";2",
        "Route 1: 0 - 2 - 1 - 0\nRoute 2: 0 - 3 - 0",
        "Objective: 31\nRoute for vehicle 0:\n 0 Load(0) ->  2 Load(3) ->  1 Load(7) ->  0 Load(7)\nDistance of the route: 3m\n\
         Route for vehicle 1:\n0 Time(0,0) -> 0 Time(0,0)\nRoute for vehicle 2:\n 0 ->  3 -> 0\nRoute distance: 2miles\nTotal distance of all routes: 5m",
        "t, Cost: 0_5\nThe tours traveled by the 3 salesmen are:\n1 3 2 1 (#2)  Cost: 3\n1 1 (#0)  Cost: 0\n1 4 1 (#1)  Cost: 2",
        r#"{"code": 0, "routes": [{"vehicle": 1, "steps": [{"type": "start"}, {"type": "job", "id": 9, "location_index": 2},
            {"type": "job", "id": 8, "location_index": 1}]}, {"vehicle": 2, "steps": [{"type": "job", "id": 7, "location_index": 3}]}]}"#,
        r#"{"status": "optimal", "routes": [[2, 1], [3]]}"#,
    ];
    for form in
        forms.into_iter().flat_map(|form| if form.contains('→') { vec![form.into()] } else { saved_forms(form) })
    {
        let expected = Solution::from_customers([vec![2, 1], vec![3]]);
        assert_eq!(
            parse(&form).map(|file| file.solution().clone()),
            Ok(expected),
            "{}",
            String::from_utf8_lossy(&form)
        );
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
        ("van,order,stop\nA,1,Mill\nA,2,Cafe", 3, "no stop `Cafe`; did you mean `Café`?"),
        ("van,order,stop\nA,1,Mill\nA,1,Café", 3, "already has a stop 1 in line 2"),
        ("van,order,stop\nA,1,Mill\nA,last,Café", 3, "not a number"),
        ("Depot -> Mill\nDepot -> Barn -> Café", 2, "no stop `Barn`"),
        (r#"{"code": 2, "error": "Invalid jobs."}"#, 1, "VROOM answered `Invalid jobs.`"),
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

#[test]
fn numbers_are_read_as_the_format_or_the_user_says() {
    let document = read_with(MATRIX, |options| options.depot = Some("Mill".into())).unwrap();
    let route = |plan: &str, numbering| {
        let mut options = PlanOptions::default();
        options.numbering = numbering;
        parse_plan(&source(plan), &document, &options).unwrap().solution().routes()[0].customers().to_vec()
    };
    assert_eq!(route("Route for vehicle 0:\n2 -> 1 -> 0 -> 3 -> 2", None), [2, 1, 3]);
    assert_eq!(route("3 2 1 4 3 (#3) Cost: 4", None), [2, 1, 3]);
    assert_eq!(route("Route #1: 1 3", None), [1, 3]);
    assert_eq!(route("Route #1: 1 3", Some(Numbering::Indices)), [2, 3]);
    assert_eq!(route("1 -> 2", Some(Numbering::Ids)), [1, 2]);
}

#[test]
fn a_route_of_a_mixed_fleet_needs_its_vehicle() {
    let types = [1, 2].map(|capacity| VehicleType::new(vec![capacity]).with_count(1)).to_vec();
    let document = read_with(MATRIX, |options| options.vehicle_types = types).unwrap();
    let types = |plan| {
        parse_solution(&source(plan), &document)
            .map(|file| Vec::from_iter(file.solution().routes().iter().map(Route::vehicle_type)))
    };
    assert_eq!(types("Route for vehicle 1:\n0 -> 1 -> 0"), Ok(vec![1]));
    assert_eq!(types("van,stop\nVan 2,Mill\nVan 1,Café"), Ok(vec![1, 0]));
    assert_eq!(types("van,vehicle type,stop\nA,2,Mill"), Ok(vec![1]));
    assert_refused(types("van,stop\nA,Mill"), 2, "add a column `vehicle type`");
}

#[test]
fn routes_are_written_as_a_table_and_as_a_map() {
    let stops = "name,lat,lon,crates\nDepot,51,4,0\n=1+1,51.5,4.5,3\n\"Quay, east\",52,5,4";
    let document = read_with(stops, |options| options.capacity = Some(vec![8.into()])).unwrap();
    let solution = Solution::from_customers([vec![2, 1]]);
    let table = write_csv(&document, &solution);
    let rows = ["'vehicle','order','stop','customer','demand crates'", "1,1,'Quay, east',2,4", "1,2,'`=1+1',1,3"];
    assert_eq!(Vec::from_iter(table.lines()), rows.map(|row| row.replace('\'', "\"").replace('`', "'")));
    let map: serde_json::Value = serde_json::from_str(&write_geojson(&document, &solution).unwrap()).unwrap();
    let line =
        serde_json::json!({"type": "LineString", "coordinates": [[4.0, 51.0], [5.0, 52.0], [4.5, 51.5], [4.0, 51.0]]});
    assert_eq!((&map["features"][0]["geometry"], &map["features"][3]["properties"]["name"]), (&line, &"=1+1".into()));
    assert_eq!(write_geojson(&read(MATRIX).unwrap(), &solution), None);
}

//! Matrices, lists of pairs and sheets of positions as people keep them.

use routebound_formats::{Document, Labels, Matching, Metric, ReadError, ReadOptions};

use crate::{assert_noted, assert_refused, demands, matrix, names, read_with, source};

/// In the table, `/` ends a line.
fn read(table: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Document, ReadError> {
    read_with(table.replace(" / ", "\n"), set)
}

/// Each table with the names that it gives.
#[track_caller]
fn assert_read(tables: &[(&str, &str)], expected: &str) {
    let found = |table| read(table, |_| {}).map(|document| [matrix(document.instance()), names(document.instance())]);
    let wrong = Vec::from_iter(
        tables
            .iter()
            .filter(|(table, names)| found(table) != Ok([expected, names].map(str::to_owned)))
            .map(|(table, _)| (table, found(table))),
    );
    assert!(wrong.is_empty(), "expected {expected}: {wrong:#?}");
}

#[test]
fn a_matrix_is_found_among_labels_remarks_and_totals() {
    let tables = [
        ("0,1,2 / 0,4,9 / 6,0,3 / 8,5,0", "0 1 2"),
        (",0,1,2 / A,0,4,9 / B,6,0,3 / C,8,5,0", "A B C"),
        (",A,B,C / 0,0,4,9 / 1,6,0,3 / 2,8,5,0", "A B C"),
        (",1,2,3 / 0,0,4,9 / 1,6,0,3 / 2,8,5,0", "0 1 2"),
        ("101,205,309 / 0,4,9 / 6,0,3 / 8,5,0", "101 205 309"),
        ("1,2,3 / 1,0,4,9 / 2,6,0,3 / 3,8,5,0", "1 2 3"),
        ("0,0,4,9 / 1,6,0,3 / 2,8,5,0", "0 1 2"),
        ("0.0e+00 4.0e+00 9.0e+00 /  6.0e+00   0.0e+00 3.0e+00 / 8.0e+00 5.0e+00 0.0e+00", ""),
        ("id,name,A,B,C / 1,A,0,4,9 / 2,B,6,0,3 / 3,C,8,5,0", "A B C"),
        ("id,name,7,8,9 / 7,A,0,4,9 / 8,B,6,0,3 / 9,C,8,5,0", "A B C"),
        ("name,id,7,8,9 / A,7,0,4,9 / B,8,6,0,3 / C,9,8,5,0", "A B C"),
        (",,A,B,C / North,A,0,4,9 / ,B,6,0,3 / South,C,8,5,0", "A B C"),
        (",,1,2,3 / ,,A,B,C / 1,A,0,4,9 / 2,B,6,0,3 / 3,C,8,5,0", "A B C"),
        (",,A,B,C / ,,1,2,3 / A,1,0,4,9 / B,2,6,0,3 / C,3,8,5,0", "A B C"),
        ("stop,lat,lon,A,B,C / A,51.1,4.1,0,4,9 / B,51.2,4.2,6,0,3 / C,51.3,4.3,8,5,0", "A B C"),
        (",A,B,C / ,km,km,km / A,0,4,9 / B,6,0,3 / C,8,5,0", "A B C"),
        (
            ",A,B,C,Total,Remarks / A,0,4,9,13,ok / B,6,0,3,9, / C,8,5,0,13,see 4 / Total,14,9,12,35, / Source,map / checked",
            "A B C",
        ),
        (",A,B,C,Notes / A,0,4,9, / B,6,0,3, / C,8,5,0, / ,14,9,12,", "A B C"),
        (",A,B,C / A,0,4,9,checked / B,6,0,3 / C,8,5,0 / Max km,8,5,9", "A B C"),
        (",A,Total,C / A,0,4,9 / Total,6,0,3 / C,8,5,0", "A Total C"),
        (",A,B,B / A,0,4,9 / B,6,0,3 / B,8,5,0", "A B B"),
        (",A,B,B.1 / A,0,4,9 / B,6,0,3 / B,8,5,0", "A B B.1"),
        (",X,Y,Z / X,0,4,9 / Y,6,0,3 / Z,8,5,0", "X Y Z"),
        (",Start,Mill,End / Start,0,4,9 / Mill,6,0,3 / End,8,5,0", "Start Mill End"),
        ("From \\ To,Dep,Mil,Qua / Depot,0,4,9 / Mill,6,0,3 / Quay,8,5,0", "Depot Mill Quay"),
        ("from,to,km / A,B,4 / A,C,9 / B,A,6 / B,C,3 / C,A,8 / C,B,5 / A,B,4 / Total,,35", "A B C"),
        ("A,B,4 / A,C,9 / B,A,6 / B,C,3 / C,A,8 / C,B,5", "A B C"),
        ("1 2 4 / 1 3 9 / 2 1 6 / 2 3 3 / 3 1 8 / 3 2 5", "1 2 3"),
    ];
    assert_read(&tables, "- 4 9 / 6 - 3 / 8 5 -");
}

#[test]
fn one_triangle_holds_for_both_directions() {
    let tables = [
        (",A,B,C,D / A,0 / B,1,0 / C,2,3,0 / D,4,5,6,0", "A B C D"),
        (",A,B,C,D / A,,,, / B,1,,, / C,2,3,, / D,4,5,6,", "A B C D"),
        (",A,B,C,D / A,-,1,2,4 / B,,-,3,5 / C,,,-,6 / D,,,,-", "A B C D"),
        (",A,B,C,D / A,,1,2,4 / B,,,3,5 / C,,,,6 / D,,,,", "A B C D"),
        (",A,B,C,D / A,0,0,0,0 / B,1,0,0,0 / C,2,3,0,0 / D,4,5,6,0", "A B C D"),
        (",A,B,C / B,1 / C,2,3 / D,4,5,6", "A B C D"),
        (",B,C,D / A,1,2,4 / B,,3,5 / C,,,6", "A B C D"),
        ("A,B,C,D / ,1,2,4 / ,,3,5 / ,,,6 / ,,,", "A B C D"),
        ("A,0 / B,1,0 / C,2,3,0 / D,4,5,6,0", "A B C D"),
        ("0 / 1,0 / 2,3,0 / 4,5,6,0", ""),
        (",,, / 1,,, / 2,3,, / 4,5,6,", ""),
        (",1,2,4 / ,,3,5 / ,,,6 / ,,,", ""),
        ("from,to,km / A,B,1 / A,C,2 / B,C,3 / A,D,4 / B,D,5 / C,D,6", "A B C D"),
    ];
    assert_read(&tables, "- 1 2 4 / 1 - 3 5 / 2 3 - 6 / 4 5 6 -");
    assert_noted(&read(tables[0].0, |_| {}).unwrap(), "only one triangle");
    assert_refused(read("1,2,4,0 / ,3,5,0 / ,,6,0", |_| {}), 3, "a distance matrix is square");
    let kept = read("0,0,0 / 1,0,0 / 2,3,0", |options| options.mirror = Some(false)).unwrap();
    assert_eq!(matrix(kept.instance()), "- 0 0 / 1 - 0 / 2 3 -");
    let ring = "from,to,km / A,B,1 / B,C,0 / C,A,3";
    assert_eq!(matrix(read(ring, |_| {}).unwrap().instance()), "- 1 - / - - 0 / 3 - -");
    assert_eq!(matrix(read(ring, |options| options.mirror = Some(true)).unwrap().instance()), "- 1 3 / 1 - 0 / 3 0 -");
}

#[test]
fn the_user_can_say_where_the_labels_are() {
    let table = "0,1,2,3 / 1,0,4,9 / 2,6,0,3 / 3,8,5,0";
    assert_noted(&read(table, |_| {}).unwrap(), "count up, but were read as distances");
    assert_eq!(
        matrix(read(table, |options| options.labels = Some(Labels::Both)).unwrap().instance()),
        "- 4 9 / 6 - 3 / 8 5 -"
    );
    let misspelt = read(",A,B,Cc / A,0,4,9 / B,6,0,3 / C,8,5,0", |options| options.matching = Some(Matching::Order));
    assert_eq!(names(misspelt.unwrap().instance()), "A B C");
}

#[test]
fn demands_may_stand_beside_the_matrix() {
    for table in
        [",A,B,C,Demand / A,0,4,9,0 / B,6,0,3,2 / C,8,5,0,1", ",A,C,B / A,0,9,4 / B,6,3,0 / C,8,0,5 / Demand,0,1,2"]
    {
        let document = read(table, |options| options.capacity = Some(vec![3.into()])).unwrap();
        assert_eq!([matrix(document.instance()), demands(document.instance())], ["- 4 9 / 6 - 3 / 8 5 -", "2 / 1"]);
    }
}

#[test]
fn a_huge_entry_that_stands_apart_is_a_missing_road() {
    let table = |entry: &str| format!(",A,B,C / A,0,{entry},9.123456789 / B,6,0,3 / C,{entry},5,0");
    let marks = "1e9 1000000000.00 999999 999999.99 2147483647 9223372036854775807 9.223372036854776e+18 1.7976931348623157e308 -1 -1.0";
    for mark in marks.split(' ') {
        let document = read(&table(mark), |_| {}).unwrap();
        assert_eq!(matrix(document.instance()), "- - 9.123456789 / 6 - 3 / - 5 -", "{mark}");
        assert_noted(&document, "was read as a forbidden arc");
    }
    for mark in marks.split(' ').chain(["0", "-5", "1000", "n/a", "NaN", "18446744073709551615"]) {
        let document = read(&table(mark), |options| options.set_forbidden(mark)).unwrap();
        assert_eq!(matrix(document.instance()), "- - 9.123456789 / 6 - 3 / - 5 -", "{mark}");
    }
    let far = "0,250000,250400 / 250000,0,500 / 250400,500,0";
    assert_eq!(matrix(read(far, |_| {}).unwrap().instance()), "- 250000 250400 / 250000 - 500 / 250400 500 -");
    assert_refused(read(&table("-1"), |options| options.set_forbidden("none")), 2, "from `A` to `B` cannot be `-1`");
}

#[test]
fn lists_of_pairs_under_the_usual_headings() {
    let cases = [
        ("InputID,TargetID,Distance", "{a},{b},{d}", None),
        ("FROM_ID,TO_ID,DURATION_H,DIST_KM", "{a},{b},0.5,{d}", Some("km")),
        ("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "{a},{b},1,1,1,{d}", None),
        (
            "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Minutes,Total_Miles,Shape_Length",
            "7,x - y,{a},{b},1,3,{d},0",
            Some("mi"),
        ),
        ("start_vid,end_vid,agg_cost", "{a},{b},{d}", None),
        ("from_id,from_name,from_lat,to_id,to_name,to_lat,travel_time_s", "{a},s{a},51,{b},s{b},52,{d}", Some("s")),
        ("u,v,key,length", "{a},{b},0,{d}", None),
    ];
    let table = |header: &str, row: &str| {
        let row = |(a, b, d): (&str, &str, &str)| row.replace("{a}", a).replace("{b}", b).replace("{d}", d);
        format!(
            "{header} / {}",
            [("1", "2", "4"), ("2", "3", "3"), ("3", "1", "8"), ("2", "1", "6"), ("1", "3", "")].map(row).join(" / ")
        )
    };
    for (header, row, unit) in cases {
        let document = read(&table(header, row), |_| {}).unwrap();
        assert_eq!((&matrix(document.instance())[..], document.unit()), ("- 4 - / 6 - 3 / 8 - -", unit), "{header}");
    }
    let both = table("from,to,toll,minutes,km", "{a},{b},1,2,3");
    let first = |set: fn(&mut ReadOptions)| read(&both, set).map(|document| document.instance().distances().get(0, 1));
    assert_eq!(
        [
            first(|_| {}),
            first(|options| options.metric = Some(Metric::Duration)),
            first(|options| options.set_metric("Toll"))
        ],
        [3, 2, 1].map(|cost| Ok(Some(cost)))
    );
    assert_refused(first(|options| options.set_metric("fuel")), 1, "name one of `toll`, `minutes`, `km` with --metric");
    let by_id = read(&table(cases[5].0, cases[5].1), |options| {
        (options.demands, options.capacity) = (Some(source("id,kg\n3,5\n2,4")), Some(vec![9.into()]))
    });
    assert_eq!(
        by_id.map(|document| [names(document.instance()), demands(document.instance())]),
        Ok(["s1 s3 s2", "5 / 4"].map(String::from))
    );
}

#[test]
fn a_sheet_of_positions_needs_no_matrix() {
    let with_capacity = |table| read(table, |options| options.capacity = Some(vec![9.into()]));
    // A degree of a great circle is 6371.0088 km times pi / 180.
    for table in [
        "name,lat,lon,kg / Depot,0,0,0 / Mill,0,1,3",
        "Week 3 / Longitude;kg;Latitude;name / 4,500;;50,5;Depot / 4,500;3;51,5;Mill",
    ] {
        let document = with_capacity(table).unwrap();
        assert_eq!([matrix(document.instance()), demands(document.instance())], ["- 111.19508 / 111.19508 -", "3"]);
        assert_eq!((document.unit(), document.is_on_globe()), (Some("km"), true));
        assert_noted(&document, "no road distances");
    }
    assert_read(
        &[("x,y / 0,0 / 3,4 / 3,0", ""), ("id,X_COORD,Y_COORD / 1,0,0 / 2,3,4 / 3,3,0", "1 2 3")],
        "- 5 3 / 5 - 4 / 3 4 -",
    );
    assert_refused(with_capacity("name,lat,lon,kg / Depot,0,0,0 / Mill,,1,3"), 3, "`Mill` has no position");
    assert_refused(with_capacity("name,lat,lon,kg / Depot,0,0,0 / Mill,400100,1,3"), 3, "not on the globe");
}

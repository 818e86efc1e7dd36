//! Spreadsheets as programs save them, and their faults.

use routebound_formats::{DecimalMark, Document, ReadError};
use routebound_model::VehicleType;

use crate::{assert_refused, edit, matrix, read, read_with, saved_forms, source};

const MATRIX: &str = "km,Depot,Café,Mill\nDepot,0,1.5,2\nCafé,3,0,4\nMill,5,6,0\n";
const DEMANDS: &str = "stop,cooled,dry\nCafé,1.5,2\nMill,3,0\ncapacity,4,5\n";
const ROADS: &str = "from,to,km\nDepot,Bridge,1\nBridge,Café,0.5\nCafé,Mill,4\nMill,Depot,5\nBridge,Mill,1\n";

fn read_pair(distances: impl AsRef<[u8]>, demands: impl AsRef<[u8]>) -> Result<Document, ReadError> {
    read_with(distances, |options| options.demands = Some(source(demands)))
}

/// The same table as spreadsheets save it.
fn sheet_forms(text: &str) -> Vec<Vec<u8>> {
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\""));
    let forms = [
        text.replace(',', "\t"),
        text.replace(',', ", "),
        text.replace(',', ";").replace('.', ","),
        format!("sep=;\n{}", text.replace(',', ";")),
        format!("Week 12\n{text}"),
        format!("Week 12,,,\n,,,\n{text},,,\n"),
        text.lines().map(|line| format!(",{line},\n")).collect(),
        text.lines().map(|line| line.replacen(',', ",,", 1) + "\n").collect(),
        text.lines().map(quoted).collect(),
    ];
    forms.into_iter().map(String::into_bytes).chain(saved_forms(text)).collect()
}

#[test]
fn every_form_equals_the_clean_tables() {
    let clean = read_pair(MATRIX, DEMANDS).unwrap().instance().clone();
    assert_eq!(matrix(&clean), "- 1.5 2 / 3 - 4 / 5 6 -");
    assert_eq!(clean.node_names().unwrap(), ["Depot", "Café", "Mill"]);
    assert_eq!(clean.compartment_names().unwrap(), ["cooled", "dry"]);
    assert_eq!((clean.demand(1), clean.fleet().types()[0].capacity()), (&[15, 20][..], &[40, 50][..]));
    let matrices = [
        MATRIX.replace(",0", ",x"),
        MATRIX.replace(",0", ","),
        edit(MATRIX, "km", ""),
        edit(MATRIX, "km,", ""),
        "Depot,Café,Mill\n0,1.5,2\n3,0,4\n5,6,0".to_owned(),
        ",mill,DEPOT,café\nCafé,4,3,0\nDepot,2,0,1.5\nMill,0,5,6".to_owned(),
    ];
    let demands = [
        DEMANDS.replace("Mill", " MILL "),
        DEMANDS.replace('é', "e\u{301}"),
        edit(DEMANDS, "Café", "Depot,,\nCafé"),
        "cooled,name,dry,remark\n3,Mill,0,ring twice\n1.5,Café,2,\n4,Capacity,5,".to_owned(),
    ];
    let matrices = matrices.into_iter().map(String::into_bytes).chain(sheet_forms(MATRIX));
    let demands = demands.into_iter().map(String::into_bytes).chain(sheet_forms(DEMANDS));
    for (distances, demands) in
        matrices.map(|form| (form, DEMANDS.into())).chain(demands.map(|form| (MATRIX.into(), form)))
    {
        let shown = String::from_utf8_lossy(&distances) + String::from_utf8_lossy(&demands);
        assert_eq!(read_pair(&distances, &demands).map(|read| read.instance().clone()), Ok(clean.clone()), "{shown}");
    }
}

#[test]
fn a_bare_matrix_takes_its_names_from_the_demands() {
    let document = read_pair("0,1.5,2\n3,0,4\n5,6,0", DEMANDS).unwrap();
    assert_eq!(document.instance().node_names().unwrap(), ["depot", "Café", "Mill"]);
}

#[test]
fn a_count_of_things_is_a_compartment_but_an_id_is_not() {
    let demands = "stop,customer no,No. of crates\nCafé,1001,2\nMill,1002,3\ncapacity,,4";
    assert_eq!(read_pair(MATRIX, demands).unwrap().instance().compartment_names().unwrap(), ["No. of crates"]);
}

#[test]
fn one_capacity_of_a_vehicle_type_serves_all_compartments() {
    let types = vec![VehicleType::new(vec![3]), VehicleType::new(vec![5, 6])];
    let document =
        read_with(MATRIX, |options| (options.demands, options.vehicle_types) = (Some(source(DEMANDS)), types));
    assert_eq!(document.unwrap().instance().fleet().types(), [vec![30, 30], vec![50, 60]].map(VehicleType::new));
}

#[test]
fn roads_are_completed_through_junctions() {
    assert_eq!(matrix(read_pair(ROADS, DEMANDS).unwrap().instance()), "- - - / - - 4 / 5 - -");
    let with_streets = ROADS.replace('\n', ",street\n");
    for form in sheet_forms(ROADS).into_iter().chain([with_streets.into()]) {
        let document = read_with(form, |options| (options.demands, options.complete) = (Some(source(DEMANDS)), true));
        assert_eq!(matrix(document.unwrap().instance()), "- 1.5 2 / 9 - 4 / 5 6.5 -");
    }
}

#[test]
fn doubtful_thousands_need_the_users_word() {
    let file = "km;A;B\nA;0;1.500\nB;2.250;0";
    assert_refused(read(file), 2, "--decimal-mark");
    for (mark, expected) in [(DecimalMark::Point, "- 1.5 / 2.25 -"), (DecimalMark::Comma, "- 1500 / 2250 -")] {
        assert_eq!(matrix(read_with(file, |options| options.decimal_mark = Some(mark)).unwrap().instance()), expected);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let in_matrix = [
        ("Mill,5,6,0\n", "", 3, "`Mill` is not both a row and a column"),
        ("3,0,4", "3,0", 3, "expected 3 distances"),
        ("3,0,4", "3,0,NaN", 3, "from `Café` to `Mill` cannot be `NaN`: it is not a number"),
        ("3,0,4", "3,0,-4", 3, "negative"),
        ("Mill,5,6,0", "Café,5,0,6", 4, "duplicate stop"),
        ("Mill,5", "Mil,5", 1, "no row of that name (--match order does without); did you mean `Mil`?"),
    ];
    for (old, new, line, cause) in in_matrix {
        assert_refused(read_pair(edit(MATRIX, old, new), DEMANDS), line, cause);
    }
    let in_demands = [
        ("Mill", "Mil", 3, "is not in file; did you mean `Mill`?"),
        ("Mill,3,0\n", "", 2, "without a row for the stop `Mill`"),
        ("3,0", "3,?", 3, "not a number"),
        ("4,5", "4,", 4, "column 3 has no capacity"),
        ("3,0", "-3,0", 3, "negative"),
        ("3,0", "4.5,0", 3, "above the capacity"),
        ("dry", "pickup", 1, "pickups"),
    ];
    for (old, new, line, cause) in in_demands {
        assert_refused(read_pair(MATRIX, edit(DEMANDS, old, new)), line, cause);
    }
    assert_refused(read(format!("{ROADS}café,mill,3")), 7, "duplicate road");
    assert_refused(
        read("from,to,km by van,km by bike\nA,B,1,2\nB,A,1,2"),
        1,
        "could be any of `km by van`, `km by bike`",
    );
}

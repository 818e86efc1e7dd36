//! Generated families, methods and limits.

use super::*;

const HEAD: &str = "methods = ['ap']\n[[instances]]\nfamily = 'uniform'\n";

#[test]
fn a_fault_is_refused_with_its_line_and_the_nearest_name() {
    let in_group = [
        ("custmers = 5", "unknown key `custmers`; did you mean `customers`?"),
        ("time-limit = 5", "did you mean `time_limit`?"),
        ("methods = ['mpi']", "unknown method `mpi`; did you mean `mip`?"),
        ("method.lp-flo.time_limit = 1", "did you mean `lp-flow`?"),
        ("fleet = 'atmost'", "did you mean `at-most`?"),
        ("sweep.capacty = [10]", "did you mean `capacity`?"),
        ("route_limit = { max_duration = 45, sped = 30 }", "did you mean `speed`?"),
        ("route_limit = { speed = 30 }", "needs `max_duration`"),
        ("customers = 1001", "`customers` must be from 1 to 1000"),
        ("sweep.customers = [5, 1001]", "`customers` must be from 1 to 1000"),
        ("customers = [5, 6]", "sweep.customers"),
        ("customers = -5", "whole number from 1"),
        ("customers = '5'", "without quotes"),
        ("vehicles = 2", "at least K_min"),
        ("depot_distance = [3]", "[least, largest]"),
        ("time_limit = 0", "above 0"),
        ("time_limit = nan", "a number from 0"),
        ("memory_limit_mb = 0", "from 1"),
        ("seeds = '5-1'", "a range such as"),
        ("seeds = 30", "ambiguous"),
        ("seeds = []", "is empty"),
        ("seeds = '0-18446744073709551615'", "more than 100000"),
        ("rounding = 'up'", "does not go with `family`"),
        ("Family = 'ideal'", "given twice"),
        ("step = 0,1", "not valid TOML"),
    ];
    for (line, cause) in in_group {
        let error = refusal(&format!("{HEAD}{line}"), "");
        assert!(error.contains("x.toml, line 4: ") && error.contains(cause), "{line}: {error}");
    }
    let at_top = [
        ("method.lp.command = ['sh']", "already a method `lp`"),
        ("method.mine.command = ['./missing']", "is not found"),
        ("method.mine.command = 'sh x'", "a list of a program"),
        ("method.mine.kind = 'bound'", "needs `command`"),
        ("slurm.partiton = 'a'", "did you mean `partition`?"),
    ];
    for (line, cause) in at_top {
        let error = refusal(&format!("{line}\n{HEAD}"), "");
        assert!(error.contains("x.toml, line 1: ") && error.contains(cause), "{line}: {error}");
    }
    assert!(refusal("", "").contains("no [[instances]]"));
    assert!(refusal(&HEAD.replace("methods", "#"), "").contains("`methods` is missing"));
}

#[test]
fn a_sweep_gives_every_combination_for_every_seed() {
    let sweep = "name = 'v'\nseeds = [7, '1-2']\nsweep.customers = [5, 6]\nsweep.capacity = [10, [9, 12]]";
    let instances = instances(format!("{HEAD}{sweep}"), "");
    let last = instances.last().unwrap();
    assert_eq!((instances.len(), last.name.as_str()), (12, "uniform-n6-v-capacity=[9,12]-s7"));
    assert_eq!(last.group.as_deref(), Some("v customers=6 capacity=[9,12]"));
    assert_eq!((last.parameters["capacity"].as_str(), last.seed, last.thesis_defaults), ("[9,12]", Some(7), false));
}

#[test]
fn every_parameter_changes_the_instance_and_a_spelled_out_default_does_not() {
    let head = HEAD.replace("uniform", "clustered");
    let default = instances(&head, "").remove(0);
    assert!(default.thesis_defaults);
    assert_eq!(instances(format!("{head}customers = 50\ncapacity = [18, 18]\nvehicles = 7"), "")[0], default);
    let changes = "customers = 9; compartments = 3; capacity = 20; demands = 'drawn'; demand_range = [1, 2]; \
        depot_distance = [1, 2]; within_distance = [0.1, 0.3]; between_distance = [6, 7]; step = 0.001; clusters = 3; \
        fleet = 'free'; vehicles = 8; route_limit.max_duration = 99; vehicle_types = [{ capacity = [9, 9] }]";
    for change in changes.split(';') {
        let changed = instances(format!("{head}{change}"), "").remove(0);
        assert!(changed.hash != default.hash && !changed.thesis_defaults, "{change}");
    }
}

#[test]
fn the_most_specific_limit_wins_and_the_command_line_beats_all() {
    let seconds = |top: &str, group: &str| plan(format!("{top}\n{HEAD}{group}"), "").1.unwrap().longest_seconds();
    assert_eq!(seconds("", ""), 60.0);
    assert_eq!(seconds("time_limit = 1", ""), 1.0);
    assert_eq!(seconds("time_limit = 1", "time_limit = 2"), 2.0);
    assert_eq!(seconds("method.ap.time_limit = 3\nmethod.lp.time_limit = 9", "time_limit = 2"), 3.0);
    assert_eq!(seconds("method.ap.time_limit = 3", "method.ap.time_limit = 4"), 4.0);
    let plan = plan(format!("{HEAD}method.ap.time_limit = 4"), "").1.unwrap();
    assert_eq!(plan.with_time_limit(7200.0).unwrap().longest_seconds(), 7200.0);
}

#[test]
fn groups_may_overlap_but_not_disagree() {
    let twice = |second: &str| format!("{HEAD}[[instances]]\nfamily = 'uniform'\n{second}");
    let merged = plan(twice("methods = ['ap', 'lp']"), "").1.unwrap();
    assert_eq!((merged.instances(), merged.runs()), (1, 2));
    assert!(refusal(&twice("capacity = 20"), "").contains("line 4: \"uniform-n50-s1\" is also the name of another"));
    assert!(refusal(&twice("time_limit = 1"), "").contains("already runs `ap` with other limits"));
}

#[test]
fn a_config_reads_the_same_however_it_was_saved() {
    let clean = format!("# café\n{HEAD}customers = 5\n");
    let utf16: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let code_page: Vec<u8> = clean.chars().map(|letter| letter as u8).collect();
    assert!(plan(&code_page, "").1.unwrap().notes()[0].contains("Windows-1252"));
    let texts =
        [format!("\u{feff}{clean}"), clean.replace('\n', "\r\n"), clean.replace(' ', "\t"), clean.to_uppercase()];
    for saved in texts.map(String::into_bytes).into_iter().chain([utf16, code_page]) {
        assert_eq!(instances(saved, ""), instances(&clean, ""));
    }
}

#[test]
fn an_external_command_runs_only_on_what_it_handles() {
    let runs = |handles: &str| {
        let config = format!(
            "methods = ['ap', 'x']\n[method.x]\ncommand = ['true']\n{handles}\n[[instances]]\nfamily = 'uniform'\nwindow_width = 30"
        );
        let (_folder, plan) = plan(config, "");
        manifest(&plan.unwrap())["runs"].as_array().unwrap().len()
    };
    assert_eq!(["", "handles = 'open routes'", "handles = ['time windows']"].map(runs), [1, 1, 2]);
}

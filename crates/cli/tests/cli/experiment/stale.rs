//! A record of other code, or of a run that ran out of time, must never stand for a method's result.

use routebound_solver::Status;

use super::*;

fn bounds(folder: &Folder) -> Vec<Option<f64>> {
    records(folder, "x").iter().map(|record| record.outcome.lower_bound).collect()
}

#[test]
fn a_command_runs_again_when_code_that_it_uses_has_changed() {
    let script = "echo \"{\\\"status\\\": \\\"bound\\\", \\\"lower_bound\\\": $(python3 -B main.py)}\"";
    let folder = scripted(script, 1, "method.script.sources = ['*.dat']");
    fs::create_dir(folder.path().join("parts")).unwrap();
    folder.write("main.py", "from parts.first import VALUE\nprint(VALUE + int(open('more.dat').read()))");
    folder.write("parts/first.py", "import second\nVALUE = second.VALUE");
    for (file, content, bound) in
        [("second.py", "VALUE = 1", 1.0), ("second.py", "VALUE = 2", 2.0), ("more.dat", "3", 5.0)]
    {
        folder.write("more.dat", "0");
        folder.write(file, content);
        folder.run("experiment x.toml", 0);
        assert_eq!(bounds(&folder), [Some(bound)]);
    }
    let before = records(&folder, "x");
    folder.write("unrelated.py", "");
    folder.run("experiment x.toml", 0);
    assert_eq!(records(&folder, "x"), before);
}

#[test]
fn rerun_discards_every_record_of_one_method() {
    let script = "echo \"{\\\"status\\\": \\\"bound\\\", \\\"lower_bound\\\": $(cat value)}\"";
    let folder = scripted(script, 1, "[[instances]]\nfamily = 'city'\ncustomers = 4\nmethods = ['ap']");
    folder.write("value", "1");
    folder.run("experiment x.toml --time-limit 50", 0);
    folder.run("experiment x.toml", 0);
    let built_in = records(&folder, "x")[0].clone();

    folder.write("value", "2");
    assert!(folder.run("experiment x.toml --rerun scirpt", 2).stderr.contains("did you mean `script`?"));
    assert_eq!(bounds(&folder)[1], Some(1.0));
    folder.run("experiment x.toml --rerun script", 0);
    assert_eq!((&records(&folder, "x")[0], bounds(&folder)[1]), (&built_in, Some(2.0)));
    folder.run("experiment x.toml --time-limit 50", 0);
    assert_eq!(bounds(&folder)[1], Some(2.0));
}

#[test]
fn a_bound_that_comes_when_the_time_is_up_counts_as_stopped() {
    let folder = scripted(&format!("sleep \"$2\"\n{ANSWER}"), 1, "time_limit = 0.3\nmethod.script.kind = 'bound'");
    folder.run("experiment x.toml", 0);
    let outcome = &records(&folder, "x")[0].outcome;
    assert_eq!((outcome.status, outcome.lower_bound), (Status::TimeLimit, Some(1.0)));
}

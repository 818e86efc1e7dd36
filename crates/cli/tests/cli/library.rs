//! The library, as a program of its own uses it.

use std::{
    hint::black_box,
    sync::{Arc, Barrier},
    thread,
    time::Duration,
};

use routebound::{Family, Parameters, ReadOptions, Registry, Settings, Solution, Standing, Status};
use routebound_solver::{Kind, Method};

/// The statuses of a method that holds 300 MB until it is stopped, and of one that does nothing meanwhile.
fn greedy_and_modest(greedy: Settings, modest: Settings) -> [Status; 2] {
    let barrier = Arc::new(Barrier::new(2));
    let other = Arc::clone(&barrier);
    let hold = Method::new("greedy", Kind::Bound, move |run| {
        barrier.wait();
        let held = black_box(vec![1_u8; 300 << 20]);
        thread::sleep(Duration::from_millis(300));
        while run.check().is_ok() {
            thread::sleep(Duration::from_millis(5));
        }
        barrier.wait();
        drop(held);
        run.check()
    });
    let idle = Method::new("modest", Kind::Bound, move |run| {
        other.wait();
        other.wait();
        run.check()
    });
    let instance = routebound::generate(&Parameters::new(Family::Uniform).customers(5), 1).unwrap();
    thread::scope(|scope| {
        let solves = [scope.spawn(|| hold.solve(&instance, &greedy)), scope.spawn(|| idle.solve(&instance, &modest))];
        solves.map(|solve| solve.join().unwrap().status)
    })
}

/// One test, since two at once would share the memory that they measure.
#[test]
fn two_solves_in_one_process_keep_to_their_own_limits() {
    let limited = Settings::default().time_limit(Duration::from_millis(200));
    assert_eq!(greedy_and_modest(limited, Settings::default()), [Status::TimeLimit, Status::Bound]);
    if cfg!(target_os = "linux") {
        let limited = || Settings::default().memory_limit_mb(150).time_limit(Duration::from_secs(60));
        assert_eq!(greedy_and_modest(limited(), limited()), [Status::MemoryLimit, Status::Bound]);
    }
}

#[test]
fn routes_are_read_solved_and_certified() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "0,1,5\n5,0,1\n1,5,0\n").unwrap();
    let (document, settings) = (routebound::read(&file, &ReadOptions::default()).unwrap(), Settings::default());
    let instance = document.instance();
    assert_eq!(routebound::solve(instance, "exact", &settings).unwrap().upper_bound, Some(3.0));

    let certify = |stops: &[usize]| {
        routebound::certify(instance, &Solution::from_customers([stops.to_vec()]), &settings).unwrap()
    };
    let (best, backwards, short) = (certify(&[1, 2]), certify(&[2, 1]), certify(&[1]));
    assert_eq!(
        [&best, &backwards, &short].map(|found| found.standing()),
        [Some(Standing::Optimal), Some(Standing::Within(4.0)), None]
    );
    assert_eq!((best.better_routes(), short.better_routes()), (None, None));
    assert!(backwards.html(|page| page).contains("400.00% above the optimum"));
    let mended = short.search(&Registry::standard(), &settings).unwrap();
    assert_eq!(
        [mended.better_routes(), backwards.better_routes()],
        [(); 2].map(|()| Some(Solution::from_customers([vec![1, 2]])))
    );

    let error = routebound::solve(instance, "Exakt", &settings).unwrap_err().to_string();
    assert!(error.contains("did you mean `exact`?"), "{error}");
}

//! The `routebound` command.

fn main() -> std::process::ExitCode {
    routebound::run(routebound_solver::Registry::standard())
}

//! The keys of a generated group.

/// The generator's parameters. Each can be swept.
pub(super) const PARAMETERS: &[&str] = &[
    "customers",
    "compartments",
    "capacity",
    "demands",
    "demand_range",
    "depot_distance",
    "within_distance",
    "between_distance",
    "step",
    "symmetry",
    "one_way_share",
    "clusters",
    "fleet",
    "vehicles",
    "vehicle_types",
    "route_limit",
    "open",
    "window_width",
    "horizon",
    "speed",
    "stop_time",
];

//! `routebound generate`

use std::{fmt::Display, path::PathBuf, str::FromStr};

use routebound_formats::write_vrplib;
use routebound_generator::{DemandSource, Family, ParameterError, Parameters, Symmetry};
use routebound_model::{Decimal, Instance};

use crate::{destination::Destination, failure::Failure, flags::Vehicles};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// ideal, clustered, uniform, mixed or city
    family: Family,
    /// Customers, up to 1000 [default: 50]
    #[arg(long, value_name = "N")]
    customers: Option<usize>,
    /// The same seed and parameters always give the same file
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Write to this file rather than to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Compartments in each vehicle [default: 2, or one for each capacity]
    #[arg(long, value_name = "N")]
    compartments: Option<usize>,
    /// The capacity of each compartment, as 18,12, or one for all [default: 18]
    #[arg(long, value_name = "Q", value_delimiter = ',')]
    capacity: Option<Vec<i64>>,
    /// thesis or drawn [default: thesis at 50 customers and 2 compartments]
    #[arg(long, value_name = "SOURCE", value_parser = demand_source)]
    demands: Option<DemandSource>,
    /// The range of drawn demands [default: 0,4]
    #[arg(long, value_name = "MIN,MAX", value_parser = range::<i64>)]
    demand_range: Option<[i64; 2]>,
    /// The range of distances to and from the depot; in a city, from its centre [default: 3,5]
    #[arg(long, value_name = "MIN,MAX", value_parser = range::<Decimal>)]
    depot_distance: Option<[Decimal; 2]>,
    /// The range of distances within a cluster [default: 0.2,1.5]
    #[arg(long, value_name = "MIN,MAX", value_parser = range::<Decimal>)]
    within_distance: Option<[Decimal; 2]>,
    /// The range of distances between clusters [default: 2,5.5]
    #[arg(long, value_name = "MIN,MAX", value_parser = range::<Decimal>)]
    between_distance: Option<[Decimal; 2]>,
    /// The step between distances [default: 0.1, or 0.001 in a city]
    #[arg(long, value_name = "D")]
    step: Option<Decimal>,
    /// Which directions share a draw: none, depot (to and from the depot) or full [default: none]
    #[arg(long, value_name = "READING")]
    symmetry: Option<Symmetry>,
    /// The share of a city's streets that are one-way, from 0 to 1 [default: 0.4]
    #[arg(long, value_name = "SHARE")]
    one_way_share: Option<Decimal>,
    /// The number of clusters, or of a city's neighbourhoods [default: drawn]
    #[arg(long, value_name = "N")]
    clusters: Option<usize>,
    /// Give each customer a time window of so many minutes; the fleet is then free unless stated
    #[arg(long, value_name = "MINUTES")]
    window_width: Option<u32>,
    /// How long the depot is open, with windows [default: 180]
    #[arg(long, value_name = "MINUTES")]
    horizon: Option<u32>,
    #[command(flatten)]
    vehicles: Vehicles,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let destination = Destination::checked(arguments.output.as_deref(), &[])?;
    Destination::write_or_print(destination, &write_vrplib(&arguments.instance()?))
}

impl Arguments {
    pub(crate) fn instance(&self) -> Result<Instance, Failure> {
        let types = self.vehicles.whole_types()?;
        crate::generate(&self.parameters().vehicle_types(types), self.seed).map_err(in_terms_of_flags)
    }

    fn parameters(&self) -> Parameters {
        fn set<T>(parameters: Parameters, value: Option<T>, setter: fn(Parameters, T) -> Parameters) -> Parameters {
            value.into_iter().fold(parameters, setter)
        }
        let mut parameters = Parameters::new(self.family);
        parameters = set(parameters, self.customers, Parameters::customers);
        parameters = set(parameters, self.compartments, Parameters::compartments);
        parameters = set(parameters, self.capacity.clone(), Parameters::capacity);
        parameters = set(parameters, self.demands, Parameters::demands);
        parameters = set(parameters, self.demand_range, Parameters::demand_range);
        parameters = set(parameters, self.depot_distance, Parameters::depot_distance);
        parameters = set(parameters, self.within_distance, Parameters::within_distance);
        parameters = set(parameters, self.between_distance, Parameters::between_distance);
        parameters = set(parameters, self.step, Parameters::step);
        parameters = set(parameters, self.symmetry, Parameters::symmetry);
        parameters = set(parameters, self.one_way_share, Parameters::one_way_share);
        parameters = set(parameters, self.clusters, Parameters::clusters);
        parameters = set(parameters, self.vehicles.fleet, Parameters::fleet);
        parameters = set(parameters, self.vehicles.vehicles, Parameters::vehicles);
        parameters = set(parameters, self.window_width, Parameters::window_width);
        parameters = set(parameters, self.horizon, Parameters::horizon).open(self.vehicles.open);
        match self.vehicles.route_limit() {
            Some(limit) => parameters.route_limit(limit),
            None => set(
                set(parameters, self.vehicles.speed, Parameters::speed),
                self.vehicles.stop_time,
                Parameters::stop_time,
            ),
        }
    }
}

/// The generator names a parameter by its key in a config.
fn in_terms_of_flags(error: ParameterError) -> Failure {
    let flag = match error.parameter() {
        "vehicle_types" => "vehicle-type".to_owned(),
        "route_limit" => "max-duration".to_owned(),
        key => key.replace('_', "-"),
    };
    Failure::input(error.to_string().replacen(&format!("`{}`", error.parameter()), &format!("--{flag}"), 1))
}

fn range<T: FromStr<Err: Display>>(text: &str) -> Result<[T; 2], String> {
    let (least, most) = text.split_once(',').ok_or("expected two numbers, as in 0,4")?;
    let parse = |text: &str| text.trim().parse().map_err(|error| format!("`{text}`: {error}"));
    Ok([parse(least)?, parse(most)?])
}

fn demand_source(text: &str) -> Result<DemandSource, &'static str> {
    match text {
        "thesis" => Ok(DemandSource::Thesis),
        "drawn" => Ok(DemandSource::Drawn),
        _ => Err("must be thesis or drawn"),
    }
}

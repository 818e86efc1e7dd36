//! An instance together with what else its file told.

use std::fmt;

use routebound_model::Instance;

/// Which rule gave an instance its number of routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FleetRule {
    /// The user's own choice.
    Options,
    /// The file's `FLEET`.
    FleetKey,
    /// The file's `VEHICLES`.
    VehiclesKey,
    /// The vehicles of a mixed fleet are on offer, not all required.
    MixedFleet,
    /// The number of trucks in a CVRPLIB `COMMENT`.
    Comment,
    /// A TSP, an ATSP or a matrix without demands has one vehicle.
    SingleTour,
    /// Nothing states a number.
    Unstated,
}

impl FleetRule {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Options => "options",
            Self::FleetKey => "fleet-key",
            Self::VehiclesKey => "vehicles-key",
            Self::MixedFleet => "mixed-fleet",
            Self::Comment => "comment",
            Self::SingleTour => "single-tour",
            Self::Unstated => "unstated",
        }
    }
}

impl fmt::Display for FleetRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Options => "from --vehicles or --fleet",
            Self::FleetKey => "from the file's FLEET",
            Self::VehiclesKey => "from the file's VEHICLES",
            Self::MixedFleet => "a mixed fleet need not use all its vehicles",
            Self::Comment => "from the number of trucks in the file's COMMENT",
            Self::SingleTour => "a TSP, an ATSP or a matrix without demands has one vehicle",
            Self::Unstated => "free, as the file states no number",
        })
    }
}

/// An instance as it was read.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) instance: Instance,
    pub(crate) fleet_rule: FleetRule,
    pub(crate) notes: Vec<String>,
    /// The file's id of each node of the instance, which `.tour` files use.
    pub(crate) node_ids: Vec<usize>,
    /// The type of each vehicle of a mixed fleet in the file's order, which `.sol` files use.
    pub(crate) vehicle_order: Vec<usize>,
}

impl Document {
    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Where its number of routes came from.
    pub fn fleet_rule(&self) -> FleetRule {
        self.fleet_rule
    }

    /// What the reader interpreted or passed over, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

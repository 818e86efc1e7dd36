//! The list of methods. It gives the command line, the configs, the docs' table and the report's order.

use crate::{Method, bounds, exact, formulations, heuristic};

/// Every built-in method, each defined in its own module.
const STANDARD: &[fn() -> Method] = &[
    formulations::two_index::mip,
    formulations::two_index::lp,
    formulations::assignment::method,
    bounds::ap_direct::method,
    bounds::kssa::method,
    bounds::lagrangian::method,
    bounds::disjunctive::method,
    bounds::projection::method,
    bounds::additive::method,
    formulations::lifted::method,
    formulations::two_commodity::lp,
    formulations::two_commodity::mip,
    formulations::load_flow::method,
    bounds::lp_cuts::method,
    bounds::set_partitioning::plain,
    bounds::set_partitioning::with_cuts,
    heuristic::method,
    exact::method,
];

/// The methods that commands and configs can name.
#[derive(Clone, Debug)]
pub struct Registry {
    methods: Vec<Method>,
}

impl Registry {
    /// The built-in methods.
    pub fn standard() -> Self {
        Self { methods: STANDARD.iter().map(|define| define().built_in()).collect() }
    }

    /// Adds a method, in place of any with the same name.
    pub fn with(mut self, method: Method) -> Self {
        self.methods.retain(|known| known.name() != method.name());
        self.methods.push(method);
        self
    }

    /// The method of that name.
    pub fn get(&self, name: &str) -> Option<&Method> {
        self.methods.iter().find(|method| method.name() == name)
    }

    /// All methods, in the order of the docs.
    pub fn methods(&self) -> &[Method] {
        &self.methods
    }
}

//! VROOM's input. Node 0 is the vehicles' start, and each job has a node of its own.

mod constraints;
mod costs;

use routebound_model::{Decimal, FleetSize};

use super::{Object, Value};
use crate::{
    FleetRule, ReadError, ReadOptions,
    draft::Draft,
    loads::{Demand, Vehicle},
    matrix::Matrix,
};

struct Input<'a> {
    jobs: Vec<Object<'a>>,
    vehicles: Vec<Object<'a>>,
    /// If all jobs only collect, that fills a vehicle as deliveries empty it.
    only_collects: bool,
}

impl<'a> Input<'a> {
    /// Each node's value of a key, such as `start_index` and `location_index` for the ending `_index`.
    fn places(&self, ending: &str) -> Vec<Option<Value<'a>>> {
        let (start, location) = (format!("start{ending}"), format!("location{ending}"));
        [self.vehicles[0].get(&start)].into_iter().chain(self.jobs.iter().map(|job| job.get(&location))).collect()
    }

    fn load(&self, job: &Object<'a>) -> Option<Value<'a>> {
        job.get("pickup").filter(|_| self.only_collects).or(job.get("delivery")).or(job.get("amount"))
    }
}

pub(super) fn parse<'a>(fields: &Object<'a>, options: &ReadOptions) -> Result<Draft<'a>, ReadError> {
    if let Some(shipments) = fields.get("shipments").filter(|&shipments| constraints::is_set(shipments)) {
        return Err(shipments.error("pickups with their deliveries are not supported (`shipments`)"));
    }
    let jobs = fields.require("jobs")?.objects()?;
    let only_collects =
        !jobs.iter().any(|job| ["delivery", "amount"].iter().any(|key| job.get(key).is_some_and(constraints::is_set)));
    let input = Input { jobs, vehicles: fields.require("vehicles")?.objects()?, only_collects };
    if input.vehicles.is_empty() {
        return Err(fields.whole.error("there are no `vehicles`"));
    }
    Matrix::check_size(input.jobs.len() + 1, fields.whole.source, 1)?;
    let notes = constraints::check(&input)?;
    let (mut draft, rates) = costs::read(fields, &input, options)?;
    draft.notes.extend(notes);

    let amounts = |list: Option<Value>, what| -> Result<Vec<Decimal>, ReadError> {
        list.map_or(Ok(Vec::new()), Value::list)?.into_iter().map(|amount| amount.amount(what)).collect()
    };
    let mut vehicles = Vec::new();
    for (vehicle, cost_per_distance) in input.vehicles.iter().zip(rates) {
        let capacity = Some(amounts(vehicle.get("capacity"), "a capacity")?).filter(|capacity| !capacity.is_empty());
        let fixed_cost =
            vehicle.find(&["costs", "fixed"]).map_or(Ok(Decimal::ZERO), |cost| cost.amount("a fixed cost"))?;
        vehicles.push(Vehicle {
            fixed_cost,
            cost_per_distance,
            ..Vehicle::plain(capacity.unwrap_or(vec![Decimal::ZERO]))
        });
    }
    let none = Demand { line: 1, amounts: vec![Decimal::ZERO; vehicles[0].capacity.len()] };
    let (mut demands, mut lines) = (vec![none.clone()], super::value::LineCounter::new(draft.source));
    for job in &input.jobs {
        let amounts = Some(amounts(input.load(job), "a delivery")?).filter(|amounts| !amounts.is_empty());
        demands.push(Demand { line: lines.token(job.whole).line, amounts: amounts.unwrap_or(none.amounts.clone()) });
    }
    draft.list_vehicles(&vehicles);
    draft.demands = Some((draft.source, demands));
    draft.fleet = Some((FleetSize::AtMost(vehicles.len()), FleetRule::Listed));

    let ids =
        |list: &[Object]| list.iter().map(|item| item.require("id").map(Value::label)).collect::<Result<Vec<_>, _>>();
    let jobs = [vec![String::new()], ids(&input.jobs)?].concat();
    let name = |(job, id): (&Object, &String)| {
        job.get("description").map(Value::label).filter(|name| !name.is_empty()).unwrap_or(format!("job {id}"))
    };
    draft.names = Some(["depot".to_owned()].into_iter().chain(input.jobs.iter().zip(&jobs[1..]).map(name)).collect());
    draft.aliases.push(jobs.clone());
    (draft.depot, draft.vroom_ids) = (Some(0), Some([ids(&input.vehicles)?, jobs]));
    Ok(draft)
}

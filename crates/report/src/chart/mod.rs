//! Plots as SVG. All are as wide as a phone, so that their text stays legible there; wider screens show two abreast.

mod axis;
mod canvas;
mod frame;
mod labels;
mod layout;
mod lines;
mod map;
mod scatter;
mod strip;
mod style;

pub(crate) use self::{
    axis::{Axis, Unit},
    layout::positions,
    lines::{Curve, Lines},
    map::route_map,
    scatter::{Spot, scatter},
    strip::{Row, strip},
    style::{Caveat, Style},
};

/// A finished plot. Its title is also drawn in it, so that it stands alone when saved.
pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) svg: String,
}

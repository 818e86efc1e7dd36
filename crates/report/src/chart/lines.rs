//! A curve for each method.

use plotters::style::Color;

use super::{
    Axis, Caveat, Plot, Style,
    canvas::{Canvas, Point, draw},
    frame::{AXIS_ROOM, Frame, Key},
};

/// More curves than this cannot be followed, so they are dealt over several plots with the same axes.
const MOST_CURVES: usize = 6;

pub(crate) struct Curve {
    pub(crate) label: String,
    pub(crate) style: Style,
    pub(crate) points: Vec<(Point, Caveat)>,
}

pub(crate) struct Lines {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    /// Whether the curves are cumulative distributions, which rise in steps from 0.
    pub(crate) is_cumulative: bool,
}

impl Lines {
    pub(crate) fn plots(&self, curves: &[Curve]) -> Vec<Plot> {
        let parts = curves.len().div_ceil(MOST_CURVES).max(1);
        let title = |part: usize| match parts {
            1 => self.title.clone(),
            _ => format!("{} ({} of {parts})", self.title, part + 1),
        };
        let chunks = curves.chunks(curves.len().div_ceil(parts).max(1));
        chunks.enumerate().map(|(part, curves)| self.plot(&title(part), curves)).collect()
    }

    fn plot(&self, title: &str, curves: &[Curve]) -> Plot {
        let frame = Frame::of_height(190.0);
        let key = Key::new(
            curves.iter().map(|curve| (curve.label.as_str(), curve.style)),
            curves.iter().flat_map(|curve| &curve.points).map(|point| point.1),
        );
        draw(title, frame.bottom + AXIS_ROOM + key.height(), |canvas| {
            frame.draw_x(canvas, &self.x);
            frame.draw_y(canvas, &self.y);
            for (index, curve) in curves.iter().enumerate() {
                let points: Vec<_> =
                    curve.points.iter().map(|point| frame.place([&self.x, &self.y], point.0)).collect();
                let line = if self.is_cumulative { steps(&frame, &points) } else { points.clone() };
                canvas.line(&line, curve.style.colour(), if self.is_cumulative { 2.0 } else { 1.5 });
                if self.is_cumulative {
                    mark_along(canvas, &line, curve.style, (index as f64 + 0.5) / curves.len() as f64);
                }
                for (&at, &(_, caveat)) in points.iter().zip(&curve.points) {
                    if !self.is_cumulative || caveat != Caveat::None {
                        mark(canvas, at, curve.style, caveat);
                    }
                }
            }
            key.draw(canvas, frame.bottom + AXIS_ROOM);
        })
    }
}

fn mark(canvas: &Canvas, at: Point, style: Style, caveat: Caveat) {
    canvas.marker(at, 4.0, style.shape(), style.colour().to_rgba(), caveat);
}

fn steps(frame: &Frame, corners: &[Point]) -> Vec<Point> {
    let mut line = vec![(frame.left, frame.bottom)];
    for &(x, y) in corners {
        line.extend([(x, line[line.len() - 1].1), (x, y)]);
    }
    line
}

/// Puts three markers on a curve. `phase` staggers them, so that curves that coincide all show.
fn mark_along(canvas: &Canvas, line: &[Point], style: Style, phase: f64) {
    let (start, end) = (line[0].0, line[line.len() - 1].0);
    for third in 0..3 {
        let x = start + (end - start) * (f64::from(third) + phase) / 3.0;
        if let Some(&(_, y)) = line.iter().rfind(|point| point.0 <= x) {
            mark(canvas, (x, y), style, Caveat::None);
        }
    }
}

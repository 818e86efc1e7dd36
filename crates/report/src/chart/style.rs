//! The colour and the marker of each method.

use plotters::style::RGBColor;

/// Okabe and Ito's colours without their yellow, and three of Paul Tol's: all made for colour-blind readers.
const COLOURS: [u32; 9] = [0xD55E00, 0x0072B2, 0xE69F00, 0xCC79A7, 0x56B4E9, 0x999933, 0x332288, 0x882255, 0x009E73];
const SHAPES: [Shape; 5] = [Shape::Circle, Shape::Square, Shape::Triangle, Shape::Diamond, Shape::Wedge];

pub(super) const INK: RGBColor = RGBColor(0x1C, 0x24, 0x30);
pub(super) const MUTED: RGBColor = RGBColor(0x5A, 0x64, 0x72);
pub(super) const GRID: RGBColor = RGBColor(0xE1, 0xE5, 0xEA);
pub(super) const BAND: RGBColor = RGBColor(0xF6, 0xF7, 0xF9);
pub(super) const ALARM: RGBColor = RGBColor(0xB3, 0x26, 0x1E);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    Wedge,
}

impl Shape {
    /// The outline around the origin at radius 1; empty for the circle.
    pub(super) fn corners(self) -> &'static [(f64, f64)] {
        match self {
            Self::Circle => &[],
            Self::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            Self::Triangle => &[(0.0, -1.25), (1.2, 0.9), (-1.2, 0.9)],
            Self::Diamond => &[(0.0, -1.3), (1.2, 0.0), (0.0, 1.3), (-1.2, 0.0)],
            Self::Wedge => &[(0.0, 1.25), (1.2, -0.9), (-1.2, -0.9)],
        }
    }
}

/// Nine colours and five shapes cycle together, so 45 styles pass before one returns.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Style(usize);

impl Style {
    pub(crate) fn nth(index: usize) -> Self {
        Self(index)
    }

    /// A style from `first` on that is not taken, in a colour that is not taken either if one is left.
    pub(crate) fn spare(first: usize, taken: &[Self]) -> Self {
        let free = || (first..).map(Self).filter(|style| !taken.contains(style));
        let has_new_colour = |style: &Self| taken.iter().all(|other| other.colour() != style.colour());
        free().take(COLOURS.len()).find(has_new_colour).or_else(|| free().next()).unwrap_or(Self(first))
    }

    pub(crate) fn css(self) -> String {
        format!("#{:06X}", COLOURS[self.0 % COLOURS.len()])
    }

    /// The marker's corners at radius 1; none for a circle.
    pub(crate) fn outline(self) -> &'static [(f64, f64)] {
        self.shape().corners()
    }

    pub(super) fn colour(self) -> RGBColor {
        let [_, red, green, blue] = COLOURS[self.0 % COLOURS.len()].to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub(super) fn shape(self) -> Shape {
        SHAPES[self.0 % SHAPES.len()]
    }
}

/// What a plotted value rests on. Its marker shows it, and the plot's key explains it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Caveat {
    None,
    Unproven,
    Censored,
    Both,
}

impl Caveat {
    pub(crate) fn new(is_unproven: bool, is_censored: bool) -> Self {
        match (is_unproven, is_censored) {
            (false, false) => Self::None,
            (true, false) => Self::Unproven,
            (false, true) => Self::Censored,
            (true, true) => Self::Both,
        }
    }

    pub(super) fn meaning(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Unproven => Some("to the best known solution (†)"),
            Self::Censored => Some("stopped by a limit"),
            Self::Both => Some("stopped by a limit, and to the best known solution"),
        }
    }
}

//! The parts of a run that every search needs.

use crate::{
    network::Network,
    run::{Board, Control},
};

#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(crate) network: &'a Network<'a>,
    pub(crate) board: &'a Board,
    pub(crate) control: &'a Control,
}

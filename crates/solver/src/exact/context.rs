//! What all parts of both searches share.

use super::{errands::Errands, ledger::Ledger, limits::Limits};
use crate::{
    Halt,
    cover::{self, Coverage},
    network::Network,
    pricing::{
        arc_fixing::fix_arcs,
        bound::LagrangianBound,
        column::{Column, Row},
        enumeration::Enumerator,
        generation::{ColumnGeneration, Pause},
        pool::Pool,
        pricer::Pricer,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    proof::Place,
    run::{Board, Control, Meter},
    scope::{Scope, Target},
    site::Site,
};

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) board: &'a Board,
    pub(super) control: &'a Control,
    pub(super) limits: &'a Limits,
    pub(super) ledger: &'a Ledger,
    pub(super) errands: &'a Errands,
    pub(super) pause: Pause<'a>,
    /// Cost units for each unit of an LP's objective.
    pub(super) scale: f64,
}

impl<'a> Context<'a> {
    pub(super) fn generation(self, target: Target, scope: Scope, place: Place) -> ColumnGeneration<'a> {
        let Self { network, board, control, pause, .. } = self;
        ColumnGeneration { network, board, control, target, scope, place, pause }
    }

    pub(super) fn site(self) -> Site<'a> {
        Site { network: self.network, board: self.board, control: self.control }
    }

    pub(super) fn master(self, target: Target, start: Snapshot) -> Result<RestrictedMaster<'a>, Halt> {
        RestrictedMaster::new(self.control, self.scale, target.cutoff(self.board), start)
    }

    /// A master like this one for enumerated routes: its cuts remember everything, and its columns have no cycles.
    pub(super) fn master_for_pool(
        self,
        target: Target,
        priced: &RestrictedMaster,
    ) -> Result<RestrictedMaster<'a>, Halt> {
        let mut start = priced.snapshot_of(Column::is_elementary);
        start.rows.iter_mut().for_each(Row::remember_all);
        self.master(target, start)
    }

    /// The exact cover within a share of so much work, or of the run's credit if that is more. Only failures use that up.
    pub(super) fn try_cover(
        self,
        (target, place): (Target, Place),
        pool: &Pool,
        priced: (&LagrangianBound, &[f64]),
        (work, share): (f64, f64),
    ) -> Result<Coverage, Halt> {
        let (Self { control, limits, ledger, .. }, before) = (self, Meter::of_this_thread());
        let credit =
            limits.cover_credit.0 + limits.cover_credit.1 * control.meter.total() - ledger.failed_covers.total();
        let coverage = self.cover((target, place), pool, priced, share * work.max(credit))?;
        if coverage == Coverage::OutOfWork {
            ledger.failed_covers.book(Meter::of_this_thread() - before);
        }
        Ok(coverage)
    }

    pub(super) fn cover(
        self,
        (target, place): (Target, Place),
        pool: &Pool,
        priced: (&LagrangianBound, &[f64]),
        work: f64,
    ) -> Result<Coverage, Halt> {
        self.errands.keep_time(self)?;
        let coverage = self.control.timed("exact cover", || cover::search(self.site(), target, pool, priced, work))?;
        if coverage == Coverage::Complete {
            self.board.recorder.bound(place, target.cutoff(self.board) as f64, || "cover\n".to_owned());
        }
        Ok(coverage)
    }

    /// Narrows the routes to those within `gap` of the bound, and lets `list` enumerate them. `None` if that takes too
    /// many labels.
    pub(super) fn fix_arcs<T>(
        self,
        pricer: &Pricer,
        bound: &LagrangianBound,
        (gap, most_labels): (f64, usize),
        list: impl FnOnce(&Enumerator) -> Result<T, Halt>,
    ) -> Result<Option<(Pricer, T)>, Halt> {
        self.errands.keep_time(self)?;
        fix_arcs((self.network, self.control), (pricer, &bound.duals), gap, most_labels, list)
    }
}

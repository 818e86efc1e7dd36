//! The inverse of a basis as a dense matrix, and the vectorised passes over it.
//!
//! It has a column for each row of the LP, and in each an entry for each position of the basis.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::model::Entry;

const LANES: usize = 8;

/// An entry below this is what rounding has left of a 0.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Block([f64; LANES]);

/// A number for each position of the basis, padded with zeros to whole blocks.
#[derive(Clone, Default)]
pub(super) struct Vector(Vec<Block>);

impl Vector {
    pub(super) fn zeros(size: usize) -> Self {
        Self(vec![Block::default(); size.div_ceil(LANES)])
    }

    #[inline]
    pub(super) fn at(&self, position: usize) -> f64 {
        self.0[position / LANES].0[position % LANES]
    }

    #[inline]
    pub(super) fn set(&mut self, position: usize, value: f64) {
        self.0[position / LANES].0[position % LANES] = value;
    }

    pub(super) fn squared_norm(&self) -> f64 {
        dispatch!(Level::new(), simd => dot(simd, &self.0, &self.0))
    }
}

#[derive(Default)]
pub(super) struct Inverse {
    size: usize,
    /// The columns, one after another.
    blocks: Vec<Block>,
}

impl Clone for Inverse {
    fn clone(&self) -> Self {
        Self { size: self.size, blocks: self.blocks.clone() }
    }

    /// Trials copy the inverse again and again, so the copy keeps its memory.
    fn clone_from(&mut self, source: &Self) {
        self.size = source.size;
        self.blocks.clone_from(&source.blocks);
    }
}

/// A change of the basis: the variable at one position gives way to another.
#[derive(Clone, Copy)]
pub(super) struct Exchange<'a> {
    pub(super) position: usize,
    /// The inverse's [row](Inverse::read_row) at that position.
    pub(super) row: &'a [f64],
    /// The inverse [times](Inverse::times_column) the column of the variable that enters.
    pub(super) column: &'a Vector,
}

impl Exchange<'_> {
    /// Each column of the inverse loses this vector, times its entry at the position.
    fn eta(&self) -> Vector {
        let factor = 1.0 / self.column.at(self.position);
        let scaled = self.column.0.iter().map(|block| Block(block.0.map(|entry| entry * factor)));
        let mut eta = Vector(scaled.collect());
        eta.set(self.position, 1.0 - factor);
        eta
    }
}

impl Inverse {
    pub(super) fn identity(size: usize) -> Self {
        let mut inverse = Self::zeros(size);
        (0..size).for_each(|row| inverse.set(row, row, 1.0));
        inverse
    }

    fn zeros(size: usize) -> Self {
        Self { size, blocks: vec![Block::default(); size * size.div_ceil(LANES)] }
    }

    /// The number of blocks in a column.
    #[inline]
    fn height(&self) -> usize {
        self.size.div_ceil(LANES).max(1)
    }

    #[inline]
    fn column(&self, row: usize) -> &[Block] {
        &self.blocks[row * self.height()..][..self.height()]
    }

    #[inline]
    fn at(&self, position: usize, row: usize) -> f64 {
        self.blocks[row * self.height() + position / LANES].0[position % LANES]
    }

    #[inline]
    fn set(&mut self, position: usize, row: usize, value: f64) {
        let height = self.height();
        self.blocks[row * height + position / LANES].0[position % LANES] = value;
    }

    /// The inverse after rows were added whose logical variables are basic. Each row is given by its entries on the
    /// positions of the basis.
    pub(super) fn with_rows(&self, rows: &[Vec<(usize, f64)>]) -> Self {
        let mut grown = Self::zeros(self.size + rows.len());
        let height = grown.height();
        for old in 0..self.size {
            grown.blocks[old * height..][..self.height()].copy_from_slice(self.column(old));
            for (entries, position) in rows.iter().zip(self.size..) {
                let sum: f64 = entries.iter().map(|&(basic, entry)| entry * self.at(basic, old)).sum();
                grown.set(position, old, -sum);
            }
        }
        (self.size..grown.size).for_each(|new| grown.set(new, new, 1.0));
        grown
    }

    /// The inverse of only these rows and positions. The others must be those of basic logical variables.
    pub(super) fn restricted(&self, rows: &[usize], positions: &[usize]) -> Self {
        let mut shrunk = Self::zeros(rows.len());
        let height = shrunk.height();
        for (&row, column) in rows.iter().zip(shrunk.blocks.chunks_mut(height)) {
            for (positions, block) in positions.chunks(LANES).zip(column) {
                positions.iter().zip(&mut block.0).for_each(|(&position, entry)| *entry = self.at(position, row));
            }
        }
        shrunk
    }

    /// Copies the entries at one position into `row`, and returns how many are not 0.
    pub(super) fn read_row(&self, position: usize, row: &mut [f64]) -> usize {
        let mut count = 0;
        for (column, entry) in self.blocks.chunks_exact(self.height()).zip(row) {
            let value = column[position / LANES].0[position % LANES];
            let counts = value.abs() > NEGLIGIBLE;
            *entry = if counts { value } else { 0.0 };
            count += usize::from(counts);
        }
        count
    }

    /// Sets `product` to the inverse times a sparse column.
    pub(super) fn times_column(&self, entries: &[Entry], product: &mut Vector) {
        let terms = entries.iter().map(|entry| (entry.row as usize, f64::from(entry.value)));
        dispatch!(Level::new(), simd => self.combine(simd, terms, &mut product.0));
    }

    /// The inverse times a number for each row.
    pub(super) fn times(&self, factors: &[f64]) -> Vector {
        let mut product = Vector::zeros(self.size);
        let terms = factors.iter().copied().enumerate().filter(|&(_, factor)| factor != 0.0);
        dispatch!(Level::new(), simd => self.combine(simd, terms, &mut product.0));
        product
    }

    #[inline(always)]
    fn combine<S: Simd>(&self, simd: S, terms: impl Iterator<Item = (usize, f64)>, sums: &mut [Block]) {
        sums.fill(Block::default());
        for (row, factor) in terms {
            for (sum, block) in sums.iter_mut().zip(self.column(row)) {
                (load(simd, sum) + load(simd, block) * factor).store_array(&mut sum.0);
            }
        }
    }

    /// Adds the transposed inverse times the vector to the number of each row.
    pub(super) fn add_transposed_times(&self, vector: &Vector, sums: &mut [f64]) {
        dispatch!(Level::new(), simd => {
            for (column, sum) in self.blocks.chunks_exact(self.height()).zip(sums) {
                *sum += dot(simd, column, &vector.0);
            }
        });
    }

    /// The squared norm of the entries at each position.
    pub(super) fn squared_row_norms(&self) -> Vector {
        let mut norms = Vector::zeros(self.size);
        dispatch!(Level::new(), simd => {
            for column in self.blocks.chunks_exact(self.height()) {
                for (norm, block) in norms.0.iter_mut().zip(column) {
                    let block = load(simd, block);
                    (load(simd, norm) + block * block).store_array(&mut norm.0);
                }
            }
        });
        norms
    }

    /// Becomes the inverse after the exchange.
    pub(super) fn exchange(&mut self, exchange: Exchange) {
        let eta = exchange.eta();
        let height = self.height();
        dispatch!(Level::new(), simd => {
            for (column, &factor) in self.blocks.chunks_exact_mut(height).zip(exchange.row) {
                if factor != 0.0 {
                    for (block, eta) in column.iter_mut().zip(&eta.0) {
                        (load(simd, block) - load(simd, eta) * factor).store_array(&mut block.0);
                    }
                }
            }
        });
    }

    /// The same, and in the same pass sets `product` to the old inverse times the exchange's row. Dual steepest edge needs that.
    pub(super) fn exchange_with_row_product(&mut self, exchange: Exchange, product: &mut Vector) {
        let eta = exchange.eta();
        let height = self.height();
        product.0.fill(Block::default());
        dispatch!(Level::new(), simd => {
            for (column, &factor) in self.blocks.chunks_exact_mut(height).zip(exchange.row) {
                if factor != 0.0 {
                    for ((block, eta), sum) in column.iter_mut().zip(&eta.0).zip(&mut product.0) {
                        let old = load(simd, block);
                        (load(simd, sum) + old * factor).store_array(&mut sum.0);
                        (old - load(simd, eta) * factor).store_array(&mut block.0);
                    }
                }
            }
        });
    }

    /// The same, but the product is of the old inverse, transposed, and the exchange's column. Primal steepest edge needs that.
    pub(super) fn exchange_with_column_product(&mut self, exchange: Exchange, product: &mut [f64]) {
        let eta = exchange.eta();
        let height = self.height();
        dispatch!(Level::new(), simd => {
            for ((column, &factor), product) in self.blocks.chunks_exact_mut(height).zip(exchange.row).zip(product) {
                if factor == 0.0 {
                    *product = dot(simd, column, &exchange.column.0);
                    continue;
                }
                let mut sum = f64x8::splat(simd, 0.0);
                for ((block, eta), entering) in column.iter_mut().zip(&eta.0).zip(&exchange.column.0) {
                    let old = load(simd, block);
                    sum += old * load(simd, entering);
                    (old - load(simd, eta) * factor).store_array(&mut block.0);
                }
                *product = total(sum);
            }
        });
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, block: &Block) -> f64x8<S> {
    f64x8::load_array_ref(simd, &block.0)
}

#[inline(always)]
fn dot<S: Simd>(simd: S, first: &[Block], second: &[Block]) -> f64 {
    let mut sum = f64x8::splat(simd, 0.0);
    for (first, second) in first.iter().zip(second) {
        sum += load(simd, first) * load(simd, second);
    }
    total(sum)
}

/// The order of these additions is fixed, so that every processor takes the same pivots.
#[inline(always)]
fn total<S: Simd>(lanes: f64x8<S>) -> f64 {
    let lanes = lanes.to_array();
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}

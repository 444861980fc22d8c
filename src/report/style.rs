//! Colours that colour-blind readers can tell apart, and markers that survive grey print.

use crate::{Bounder, Test};

pub type Colour = u32;

pub const BLACK: Colour = 0x000000;
pub const WHITE: Colour = 0xffffff;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    Circle,
    Square,
    Up,
    Diamond,
    Cross,
    Down,
    Plus,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pen {
    pub colour: Colour,
    pub marker: Marker,
}

impl Pen {
    /// The colours are Okabe and Ito's, without the yellow.
    pub fn nth(index: usize) -> Self {
        use Marker::*;
        let (colour, marker) = [
            (0x56b4e9, Circle),
            (0xe69f00, Square),
            (0x009e73, Up),
            (0xd55e00, Diamond),
            (0x0072b2, Cross),
            (0xcc79a7, Down),
            (BLACK, Plus),
        ][index % 7];
        Self { colour, marker }
    }

    /// A bounder has the same pen in every plot.
    pub fn of(bounder: Bounder) -> Self {
        Self::nth(Bounder::ALL.iter().position(|&other| other == bounder).unwrap_or(0))
    }
}

/// The fill of a box that `test` rejected, from Paul Tol's muted scheme.
pub fn fill(test: Test) -> Colour {
    match test {
        Test::Cutoff => 0xdddddd,
        Test::Interval => 0x88ccee,
        Test::Propagation => 0x44aa99,
        Test::Monotonicity => 0x999933,
        Test::Centered => 0xddcc77,
        Test::Taylor => 0x117733,
        Test::Ldb => 0x332288,
        Test::Qfb => 0xcc6677,
        Test::Qdb => 0xaa4499,
        Test::Relaxation => 0x882255,
        _ => 0x777777,
    }
}

/// From pale yellow at 0 to dark blue at 1. It darkens steadily, so it reads in grey too.
pub fn shade(share: f64) -> Colour {
    let stops = [0xffffd9u32, 0x7fcdbb, 0x1d91c0, 0x081d58].map(u32::to_be_bytes);
    let along = 3.0 * share.clamp(0.0, 1.0);
    let below = (along as usize).min(2);
    u32::from_be_bytes(std::array::from_fn(|channel| {
        let [from, to] = [below, below + 1].map(|stop| f64::from(stops[stop][channel]));
        (from + (to - from) * (along - below as f64)) as u8
    }))
}

/// An outline that shows on this fill.
pub fn edge(fill: Colour) -> Colour {
    let [_, red, green, blue] = fill.to_be_bytes().map(u32::from);
    if 3 * red + 6 * green + blue > 1000 { 0x404040 } else { WHITE }
}

//! Clusters of atoms, as balls and sticks.

use super::Figure;
use super::canvas::{Canvas, HPos, Position, picture};
use super::style::{BLACK, Pen, WHITE};

pub type Atom = [f64; 3];

const WIDTH: f64 = 660.0;
/// Atoms nearer than this are joined.
const BOND: f64 = 1.15;

/// The atoms about their centre, turned so that the third coordinate points at the reader.
fn turned(atoms: &[Atom], yaw: f64, pitch: f64) -> Vec<Atom> {
    let mean = |i: usize| atoms.iter().map(|atom| atom[i]).sum::<f64>() / atoms.len() as f64;
    let turn = |atom: &Atom| {
        let [x, y, z] = std::array::from_fn(|i| atom[i] - mean(i));
        let (x, z) = (x * yaw.cos() + z * yaw.sin(), z * yaw.cos() - x * yaw.sin());
        [x, y * pitch.cos() - z * pitch.sin(), y * pitch.sin() + z * pitch.cos()]
    };
    atoms.iter().map(turn).collect()
}

fn pairs(atoms: &[Atom]) -> impl Iterator<Item = (Atom, Atom)> {
    atoms.iter().enumerate().flat_map(|(i, &a)| atoms[..i].iter().map(move |&b| (a, b)))
}

/// The least distance on the page from an atom to the line between two others.
fn clearance(atoms: &[Atom]) -> f64 {
    let to_stick = |(a, b): (Atom, Atom), c: &Atom| {
        let (along, to) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
        let share = (to[0] * along[0] + to[1] * along[1]) / along[0].hypot(along[1]).powi(2);
        let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
        (to[0] - share * along[0]).hypot(to[1] - share * along[1])
    };
    let each = pairs(atoms).flat_map(|(a, b)| {
        atoms.iter().filter(move |&&c| c != a && c != b).map(move |c| to_stick((a, b), c))
    });
    each.fold(f64::INFINITY, f64::min)
}

fn paint(canvas: &mut Canvas<'_>, atoms: &[Atom], centre: Position, scale: f64) {
    let angle = |k: i32| 0.13 * f64::from(k);
    let views = (0..24 * 24).map(|k| turned(atoms, angle(k / 24), angle(k % 24)));
    let view = views.max_by(|a, b| clearance(a).total_cmp(&clearance(b))).unwrap_or_default();
    let at = |atom: Atom| (centre.0 + scale * atom[0], centre.1 - scale * atom[1]);
    let is_bond =
        |(a, b): &(Atom, Atom)| (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]) < BOND;
    let mut bonds: Vec<_> = pairs(&view).filter(is_bond).collect();
    bonds.sort_by(|p, q| (p.0[2] + p.1[2]).total_cmp(&(q.0[2] + q.1[2])));
    for (a, b) in bonds {
        canvas.line(&[at(a), at(b)], WHITE, 6.0);
        canvas.line(&[at(a), at(b)], if a[2] + b[2] < -0.2 { 0xaaaaaa } else { 0x555555 }, 2.5);
    }
    for &atom in &view {
        let radius = scale * (0.12 + 0.03 * atom[2]);
        canvas.disc(at(atom), radius + 1.0, BLACK);
        canvas.disc(at(atom), radius, Pen::nth(0).colour);
    }
}

/// The clusters side by side, each with two lines under it.
pub fn figure(name: &str, caption: &str, clusters: &[([String; 2], Vec<Atom>)]) -> Figure {
    let panel = WIDTH / clusters.len().max(3) as f64;
    let scale = 0.46 * panel;
    let svg = picture((WIDTH, panel + 80.0), |canvas| {
        for (index, (labels, atoms)) in clusters.iter().enumerate() {
            let x = (index as f64 + 0.5) * panel;
            paint(canvas, atoms, (x, 0.5 * panel + 4.0), scale);
            canvas.text(&labels[0], (x, panel + 16.0), 14.0, HPos::Center);
            canvas.text(&labels[1], (x, panel + 35.0), 13.0, HPos::Center);
        }
        let y = panel + 64.0;
        canvas.line(
            &[(12.0, y - 4.0), (12.0, y), (12.0 + scale, y), (12.0 + scale, y - 4.0)],
            BLACK,
            1.2,
        );
        canvas.text("r = 1", (20.0 + scale, y - 2.0), 13.0, HPos::Left);
    });
    Figure { name: name.to_owned(), caption: caption.to_owned(), svg }
}

//! A tableau on a linear subspace, in coordinates where it has many zeros.
//!
//! A stage may have a *parent*: an earlier one with exactly the same `c`. A vector `w` on the right then has
//! the coordinate `w[j] - w[parent]` there, and one on the left has the sum of `u` over `j` and all that
//! descend from it. That leaves `u . w` as it is, and multiplication by `c` diagonal.

use super::Plan;
use super::linear::{Form, Subspace};
use crate::numeric::Number;
use crate::numeric::circuit::{Recorder, Traced};
use crate::proof::method::goal::Goal;
use crate::proof::method::table::{Family, Method, Place, Row};
use rug::Rational;

/// The stages at which a vector may not be zero, as bits.
pub type Support = u128;

/// Nodes are a designer's choices, so they move only if they must.
const NODE_MOBILITY: f64 = 0.1;

pub struct Weights<'a> {
    pub order: usize,
    pub depth: usize,
    pub entries: Vec<Traced<'a>>,
    /// The row `bp` for which this one seems to be `bp (1 - c)`, by its place.
    pub follows: Option<usize>,
}

pub struct Frame<'a> {
    pub depth: usize,
    pub parents: Vec<Option<usize>>,
    /// The vector of ones. It is zero at a stage with a parent, and at one that no row uses.
    pub ones: Vec<Traced<'a>>,
    pub nodes: Vec<Traced<'a>>,
    pub matrix: Vec<Vec<Traced<'a>>>,
    pub weights: Vec<Weights<'a>>,
    /// `A 1 - c`, which is linear, for a Runge-Kutta tableau.
    pub node_defect: Vec<Traced<'a>>,
    /// Every value of the method, in the plain coordinates.
    pub values: Vec<Traced<'a>>,
    pub subspace: Subspace,
}

/// The same before anything is imposed. Entries that are typed as zero stay zero.
struct Forms {
    nodes: Vec<Form>,
    matrix: Vec<Vec<Form>>,
    weights: Vec<Vec<Form>>,
}

impl Forms {
    /// Adds a variable for each node if the method has none.
    fn new(method: &Method, rows: &[Row], used: &[bool], typed: &mut Vec<Rational>) -> Self {
        let zeros = vec![Form::default(); used.len()];
        let (matrix, weights) = (vec![zeros.clone(); used.len()], vec![zeros.clone(); rows.len()]);
        let mut forms = Self { nodes: zeros, matrix, weights };
        for (index, place) in method.places.iter().enumerate().filter(|own| typed[own.0] != 0) {
            let entry = match *place {
                Place::Node(i) if used[i] => Some(&mut forms.nodes[i]),
                Place::Matrix(i, j) if used[i] => Some(&mut forms.matrix[i][j]),
                Place::Weight(row, i) => {
                    rows.iter().position(|&own| own == row).map(|own| &mut forms.weights[own][i])
                }
                _ => None,
            };
            entry.into_iter().for_each(|entry| *entry = Form::variable(index));
        }
        if !method.has_nodes() {
            let sums = method.tableau(&method.values).nodes;
            for (i, sum) in sums.into_iter().enumerate().filter(|own| used[own.0]) {
                forms.nodes[i] = Form::variable(typed.len());
                typed.push(sum);
            }
        }
        forms
    }

    fn change_coordinates(&mut self, parents: &[Option<usize>]) {
        for (child, parent) in parents.iter().enumerate().rev() {
            let Some(parent) = *parent else { continue };
            for row in self.matrix.iter_mut().chain(&mut self.weights) {
                row[parent] = Form::sum([&row[parent], &row[child]]);
            }
            let pairs = self.matrix[child].iter().zip(&self.matrix[parent]);
            self.matrix[child] = pairs.map(|(own, other)| own.clone().minus(other)).collect();
        }
    }
}

impl<'a> Frame<'a> {
    /// Imposes the linear equations that the goal needs, and those that the typed values suggest.
    pub fn new(
        (method, goal): (&Method, &Goal),
        plan: &Plan,
        mobility: &[f64],
        recorder: &'a Recorder,
    ) -> Option<Self> {
        let (stages, family) = (method.stages(), method.family);
        let (rows, orders): (Vec<Row>, Vec<usize>) = goal.rows(method).into_iter().unzip();
        let used = method.used_stages(&rows);
        let parents = plan.parents(&used).filter(|_| stages <= Support::BITS as usize)?;
        let mut typed = method.values.clone();
        let mut forms = Forms::new(method, &rows, &used, &mut typed);
        let mobility = (0..typed.len()).map(|index| match method.places.get(index) {
            Some(Place::Node(_)) => NODE_MOBILITY * mobility[index],
            Some(_) => mobility[index],
            None => NODE_MOBILITY,
        });
        let mut subspace = Subspace::new(typed.clone(), mobility.collect(), plan.noise);

        let follows: Vec<Option<usize>> =
            rows.iter().map(|&row| leader(method, row, &rows, &orders, plan.noise)).collect();
        for (place, row) in rows.iter().enumerate().filter(|own| follows[own.0].is_none()) {
            if row.depth(family) <= orders[place] {
                let total = Form::number((1, row.depth(family) as u32));
                subspace.impose(&Form::sum(&forms.weights[place]).minus(&total))?;
            }
        }
        let mut node_defect = vec![Form::default(); stages];
        for i in (0..stages).filter(|&i| used[i]) {
            if family == Family::RungeKutta {
                node_defect[i] = Form::sum(&forms.matrix[i]).minus(&forms.nodes[i]);
                match method.has_nodes() {
                    true => subspace.impose_if_it_seems_so(&node_defect[i])?,
                    false => subspace.impose(&node_defect[i])?,
                }
            }
            if let Some(parent) = parents[i] {
                subspace.impose(&forms.nodes[i].clone().minus(&forms.nodes[parent]))?;
            }
            for end in [0, 1] {
                subspace
                    .impose_if_it_seems_so(&forms.nodes[i].clone().minus(&Form::number(end)))?;
            }
        }
        for (child, parent) in parents.iter().enumerate().rev() {
            if let Some(parent) = *parent {
                node_defect[child] = node_defect[child].clone().minus(&node_defect[parent]);
            }
        }
        for entry in forms.matrix.iter().chain(&forms.weights).flatten() {
            subspace.impose_if_it_seems_so(entry)?;
        }
        forms.change_coordinates(&parents);
        for entry in forms.matrix.iter().chain(&forms.weights).flatten() {
            subspace.impose_if_it_seems_so(entry)?;
        }
        // A last stage is often the next step's first.
        for (row, weights) in
            forms.matrix.iter().flat_map(|row| forms.weights.iter().map(move |b| (row, b)))
        {
            let gaps = || row.iter().zip(weights).map(|(a, b)| a.clone().minus(b));
            if gaps().all(|gap| subspace.seems_zero(&gap)) {
                gaps().try_for_each(|gap| subspace.impose(&gap))?;
            }
        }

        let trace = |forms: &[Form]| -> Option<Vec<Traced<'a>>> {
            forms.iter().map(|form| subspace.trace(form, recorder)).collect()
        };
        let weights = (0..rows.len()).map(|place| {
            let (row, entries) = (rows[place], trace(&forms.weights[place])?);
            let (order, follows) = (orders[place], follows[place]);
            Some(Weights { order, depth: row.depth(family), entries, follows })
        });
        let is_root = |i: usize| used[i] && parents[i].is_none();
        Some(Self {
            depth: family.depth(),
            ones: (0..stages).map(|i| recorder.constant(is_root(i).into())).collect(),
            nodes: trace(&forms.nodes)?,
            matrix: forms.matrix.iter().map(|row| trace(row)).collect::<Option<_>>()?,
            weights: weights.collect::<Option<_>>()?,
            node_defect: trace(&node_defect)?,
            values: trace(&(0..method.values.len()).map(Form::variable).collect::<Vec<_>>())?,
            parents,
            subspace,
        })
    }

    /// The stages whose ancestors or selves are in the support. There the plain entry may not be zero.
    fn reach(&self, mut support: Support) -> Support {
        for (child, parent) in self.parents.iter().enumerate() {
            support |= parent.map_or(0, |parent| (support >> parent & 1) << child);
        }
        support
    }

    /// The support of an entrywise product: `v[j] w[j] - v[i] w[i]` is zero unless one factor changes
    /// from the parent `i` to `j`, and the other is not zero at both.
    pub fn product_support(&self, v: Support, w: Support) -> Support {
        (v & self.reach(w)) | (w & self.reach(v))
    }

    /// The entrywise product, by that identity.
    pub fn product(&self, v: &[Traced<'a>], w: &[Traced<'a>]) -> Vec<Traced<'a>> {
        let (mut plain_v, mut plain_w) = (v.to_vec(), w.to_vec());
        let mut entry = |j: usize| match self.parents[j] {
            None => v[j] * w[j],
            Some(i) => {
                (plain_v[j], plain_w[j]) = (plain_v[i] + v[j], plain_w[i] + w[j]);
                v[j] * plain_w[j] + plain_v[i] * w[j]
            }
        };
        (0..v.len()).map(&mut entry).collect()
    }

    /// `c^power` times a vector of either side.
    pub fn scaled(&self, vector: &[Traced<'a>], power: usize) -> Vec<Traced<'a>> {
        let entry = |(&x, &node): (&Traced<'a>, &Traced<'a>)| {
            x * (0..power).fold(node.constant(1.0), |product, _| product * node)
        };
        vector.iter().zip(&self.nodes).map(entry).collect()
    }
}

pub fn support(vector: &[Traced<'_>]) -> Support {
    vector.iter().enumerate().map(|(i, entry)| Support::from(!entry.is(0.0)) << i).sum()
}

pub fn dot<'a>(u: &[Traced<'a>], w: &[Traced<'a>]) -> Traced<'a> {
    u.iter().zip(w).fold(u[0].constant(0.0), |sum, (&a, &b)| sum + a * b)
}

/// The place of a row `bp`, of at least the same order, for which `row` seems to be `bp (1 - c)`.
fn leader(method: &Method, row: Row, rows: &[Row], orders: &[usize], noise: i32) -> Option<usize> {
    let own = rows.iter().position(|&own| own == row).filter(|_| row.depth(method.family) == 2)?;
    let tableau = method.tableau(&method.values);
    (0..rows.len()).filter(|&other| rows[other].is_derivative && orders[other] >= orders[own]).find(
        |&other| {
            let entries = tableau.row(row).iter().zip(tableau.row(rows[other])).zip(&tableau.nodes);
            entries.into_iter().all(|((b, bp), c)| {
                let gap: Rational = b.clone() - bp.clone() * (1 - c.clone());
                gap.abs() <= rug::Float::with_val(53, 4.0 + 4.0 * bp.to_f64().abs()) << noise
            })
        },
    )
}

//! A graph compiled to a list of operations, for evaluation in one arithmetic.

use super::constants::Folded;
use super::graph::{Graph, Id, MINUS_ONE, Node, ONE};
use crate::numeric::{Binary, Function, Real};
use rustc_hash::FxHashMap;

/// An operation's place on its tape, and the place of its value.
pub type Slot = u32;

#[derive(Debug, Clone, PartialEq)]
pub enum Weight<T> {
    Plus,
    Minus,
    Times(T),
}

impl<T: Real> Weight<T> {
    #[inline(always)]
    pub fn times(&self, x: T) -> T {
        match self {
            Self::Plus => x,
            Self::Minus => -x,
            Self::Times(weight) => x * weight.clone(),
        }
    }

    #[inline(always)]
    pub fn value(&self) -> T {
        self.times(T::point(1.0))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Op<T> {
    Variable,
    Constant(T),
    /// A constant plus weighted terms.
    Sum(T, Box<[(Weight<T>, Slot)]>),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Power(Slot, i32),
    Unary(Function, Slot),
    Binary(Binary, Slot, Slot),
}

impl<T: Real> Op<T> {
    pub fn operands(&self) -> impl Iterator<Item = Slot> + '_ {
        let (terms, pair): (&[(Weight<T>, Slot)], _) = match *self {
            Self::Sum(_, ref terms) => (terms, [None, None]),
            Self::Mul(a, b) | Self::Div(a, b) | Self::Binary(_, a, b) => (&[], [Some(a), Some(b)]),
            Self::Power(a, _) | Self::Unary(_, a) => (&[], [Some(a), None]),
            Self::Variable | Self::Constant(_) => (&[], [None; 2]),
        };
        terms.iter().map(|term| term.1).chain(pair.into_iter().flatten())
    }

    /// The same operation on other slots.
    fn with_operands(&self, new: impl Fn(Slot) -> Slot) -> Self {
        match *self {
            Self::Sum(ref offset, ref terms) => {
                Self::Sum(offset.clone(), terms.iter().map(|(w, a)| (w.clone(), new(*a))).collect())
            }
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Div(a, b) => Self::Div(new(a), new(b)),
            Self::Binary(function, a, b) => Self::Binary(function, new(a), new(b)),
            Self::Power(a, exponent) => Self::Power(new(a), exponent),
            Self::Unary(function, a) => Self::Unary(function, new(a)),
            Self::Variable | Self::Constant(_) => self.clone(),
        }
    }

    /// The result, from the values of the earlier slots. Variables are not computed, but given.
    #[inline(always)]
    pub fn value(&self, values: &[T]) -> T {
        let at = |slot: Slot| values[slot as usize].clone();
        match *self {
            Self::Variable => T::point(0.0),
            Self::Constant(ref value) => value.clone(),
            Self::Sum(ref offset, ref terms) => {
                let mut sum = offset.clone();
                for (weight, slot) in terms {
                    sum = sum + weight.times(at(*slot));
                }
                sum
            }
            Self::Mul(a, b) => at(a) * at(b),
            Self::Div(a, b) => at(a) / at(b),
            Self::Power(a, exponent) => at(a).powi(exponent),
            Self::Unary(function, a) => at(a).apply(function),
            Self::Binary(function, a, b) => at(a).combine(function, at(b)),
        }
    }
}

/// Functions of the same variables, which fill the first slots. Tapes of one graph have the same
/// slots in every arithmetic.
#[derive(Debug, Clone, PartialEq)]
pub struct Tape<T> {
    pub variables: usize,
    pub ops: Vec<Op<T>>,
    /// The slot of each function.
    pub roots: Vec<Slot>,
    /// The node of each slot, if the functions use it. A tape that is cut from another has none.
    pub nodes: Vec<Option<Id>>,
}

impl<T: Real> Tape<T> {
    /// Compiles `roots`. Variable `i` of the tape is the graph's variable `variables[i]`, and the
    /// roots may depend on no others. `bits` is the precision of multi-precision constants.
    pub fn compile(graph: &Graph, roots: &[Id], variables: &[u32], bits: u32) -> Self {
        let nodes = graph.below(roots);
        let folded = Folded::<T>::new(graph, &nodes, bits);
        let place: FxHashMap<u32, Slot> = variables.iter().copied().zip(0..).collect();
        let mut compiler = Compiler {
            folded: &folded,
            ops: vec![Op::Variable; variables.len()],
            slots: FxHashMap::default(),
        };
        let scaled = |weight: &T, slot| {
            Op::Sum(T::point(0.0), [(Weight::Times(weight.clone()), slot)].into())
        };
        for id in nodes.into_iter().filter(|&id| folded.get(id).is_none()) {
            let op = match *graph.node(id) {
                Node::Variable(variable) => {
                    compiler.slots.insert(id, place[&variable]);
                    continue;
                }
                Node::Number(_) | Node::Pi | Node::Parameter(_) => continue,
                Node::Sum(ref terms) => {
                    let (mut offset, mut varying) = (T::point(0.0), Vec::new());
                    for &(weight, term) in terms {
                        let weight = match weight {
                            ONE => Weight::Plus,
                            MINUS_ONE => Weight::Minus,
                            _ => Weight::Times(T::rational(graph.rational(weight), bits)),
                        };
                        match folded.get(term) {
                            Some(value) => offset = offset + weight.times(value.clone()),
                            None => varying.push((weight, compiler.slot(term))),
                        }
                    }
                    Op::Sum(offset, varying.into())
                }
                Node::Mul(a, b) => match (folded.get(a), folded.get(b)) {
                    (Some(weight), _) => scaled(weight, compiler.slot(b)),
                    (_, Some(weight)) => scaled(weight, compiler.slot(a)),
                    _ => Op::Mul(compiler.slot(a), compiler.slot(b)),
                },
                Node::Div(a, b) => Op::Div(compiler.slot(a), compiler.slot(b)),
                Node::Power(a, exponent) => Op::Power(compiler.slot(a), exponent),
                Node::Unary(function, a) => Op::Unary(function, compiler.slot(a)),
                Node::Binary(f, a, b) => Op::Binary(f, compiler.slot(a), compiler.slot(b)),
            };
            compiler.slots.insert(id, compiler.ops.len() as Slot);
            compiler.ops.push(op);
        }
        let roots = roots.iter().map(|&root| compiler.slot(root)).collect();
        let mut nodes = vec![None; compiler.ops.len()];
        for (&id, &slot) in &compiler.slots {
            nodes[slot as usize] = Some(id);
        }
        Self { variables: variables.len(), ops: compiler.ops, roots, nodes }
    }
}

struct Compiler<'a, T> {
    folded: &'a Folded<T>,
    ops: Vec<Op<T>>,
    slots: FxHashMap<Id, Slot>,
}

impl<T: Real> Compiler<'_, T> {
    /// The slot of a node that is compiled or folded. A constant gets one when first needed.
    fn slot(&mut self, id: Id) -> Slot {
        *self.slots.entry(id).or_insert_with(|| {
            self.ops.extend(self.folded.get(id).cloned().map(Op::Constant));
            self.ops.len() as Slot - 1
        })
    }
}

impl<T: Real> Tape<T> {
    /// Fills `values` with the value of every slot at `x`.
    pub fn evaluate(&self, x: &[T], values: &mut Vec<T>) {
        values.clear();
        values.extend_from_slice(x);
        for op in &self.ops[self.variables..] {
            values.push(op.value(values));
        }
    }

    pub fn is_constant(&self, slot: Slot) -> bool {
        matches!(self.ops[slot as usize], Op::Constant(_))
    }

    /// The slots that `root` depends on, with itself, operands first. The walk stops at `floor`.
    pub fn below(&self, root: Slot, floor: Option<Slot>) -> Vec<Slot> {
        let mut seen = rustc_hash::FxHashSet::from_iter([root]);
        let (mut found, mut next) = (vec![root], 0);
        while let Some(&slot) = found.get(next) {
            if Some(slot) != floor {
                found.extend(self.ops[slot as usize].operands().filter(|&a| seen.insert(a)));
            }
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The variables that `root` depends on.
    pub fn variables_of(&self, root: Slot) -> Vec<usize> {
        let slots = self.below(root, None).into_iter().map(|slot| slot as usize);
        slots.take_while(|&slot| slot < self.variables).collect()
    }

    /// `root` as a function of the one slot `argument`, through which alone it must vary.
    pub fn function_of(&self, root: Slot, argument: Slot) -> Self {
        let mut place = FxHashMap::from_iter([(argument, 0)]);
        let mut ops = vec![Op::Variable];
        for slot in self.below(root, Some(argument)).into_iter().filter(|&slot| slot != argument) {
            ops.push(self.ops[slot as usize].with_operands(|operand| place[&operand]));
            place.insert(slot, ops.len() as Slot - 1);
        }
        Self { variables: 1, ops, roots: vec![place[&root]], nodes: Vec::new() }
    }
}

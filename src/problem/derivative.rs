//! Symbolic derivatives, as new nodes of the same graph.

use super::graph::{Graph, Id, MAX_POWER, Node, ONE};
use crate::numeric::{Binary, Function};
use rustc_hash::FxHashMap;

impl Graph {
    /// The formal derivative of `root` by the node `variable`, by the chain rule. An operation at
    /// its kink counts with the mean of its two slopes, and at its jump with zero. The result is
    /// undefined wherever `root` or a rule is.
    pub fn derivative(&mut self, root: Id, variable: Id) -> Result<Id, String> {
        // Nodes that do not depend on the variable are left out.
        let mut slopes = FxHashMap::from_iter([(variable, self.number(1))]);
        let mut is_total = true;
        for id in self.below(&[root]) {
            let node = self.node(id).clone();
            is_total &= node.is_total();
            let mut total = None;
            for (position, operand) in node.operands().enumerate() {
                let Some(&inner) = slopes.get(&operand) else { continue };
                let outer = self.partial(id, &node, position)?;
                let term = self.times(outer, inner);
                total = Some(total.map_or(term, |sum| self.add(sum, term)));
            }
            slopes.extend(total.map(|slope| (id, slope)));
        }
        let slope = slopes.get(&root).copied().unwrap_or_else(|| self.number(0));
        let zero = self.weight(0.into());
        Ok(if is_total {
            slope
        } else {
            self.insert(Node::Sum([(ONE, slope), (zero, root)].into()))
        })
    }

    fn times(&mut self, a: Id, b: Id) -> Id {
        let is_one = |id| self.as_number(id).is_some_and(|number| *number == 1);
        match (is_one(a), is_one(b)) {
            (true, _) => b,
            (_, true) => a,
            _ => self.mul(a, b),
        }
    }

    /// The derivative of the node `id` by its operand at `position`.
    fn partial(&mut self, id: Id, node: &Node, position: usize) -> Result<Id, String> {
        let (one, two, first) = (self.number(1), self.number(2), position == 0);
        Ok(match *node {
            Node::Sum(ref terms) => self.insert(Node::Number(terms[position].0)),
            Node::Mul(a, b) => [b, a][position],
            Node::Div(_, b) if first => self.div(one, b),
            Node::Div(_, b) => {
                let ratio = self.div(id, b);
                self.neg(ratio)
            }
            Node::Power(_, exponent) if exponent <= -MAX_POWER => {
                return Err(format!("a whole exponent may be at most {MAX_POWER} in size"));
            }
            Node::Power(a, exponent) if exponent != 0 => {
                let (factor, power) = (self.number(exponent), self.power(a, exponent - 1));
                self.mul(factor, power)
            }
            Node::Unary(function, a) => self.unary_slope(function, a, id),
            Node::Binary(Binary::Pow, a, b) if first => {
                let lowered = self.sub(b, one);
                let power = self.pow(a, lowered)?;
                self.mul(b, power)
            }
            Node::Binary(Binary::Pow, a, _) => {
                let logarithm = self.unary(Function::Ln, a);
                self.mul(id, logarithm)
            }
            Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                let chosen_if_larger = first == (function == Binary::Max);
                let lead = if chosen_if_larger { self.sub(a, b) } else { self.sub(b, a) };
                let sign = self.unary(Function::Sign, lead);
                let step = self.add(one, sign);
                self.div(step, two)
            }
            Node::Binary(Binary::Atan2, a, b) => {
                let squares = (self.power(a, 2), self.power(b, 2));
                let bottom = self.add(squares.0, squares.1);
                let top = if first { b } else { self.neg(a) };
                self.div(top, bottom)
            }
            _ => self.number(0),
        })
    }

    fn unary_slope(&mut self, function: Function, a: Id, value: Id) -> Id {
        use Function::*;
        let one = self.number(1);
        let square = self.power(if matches!(function, Tan | Tanh | Cbrt) { value } else { a }, 2);
        let bottom = match function {
            Tan | Atan | Asinh => self.add(one, square),
            Acosh => self.sub(square, one),
            _ => self.sub(one, square),
        };
        let size = match function {
            Sqrt => {
                let half = self.number((1, 2));
                self.div(half, value)
            }
            Exp => value,
            Ln => self.div(one, a),
            Sin => self.unary(Cos, a),
            Cos => self.unary(Sin, a),
            Sinh => self.unary(Cosh, a),
            Cosh => self.unary(Sinh, a),
            Tan | Tanh => bottom,
            Atan | Atanh => self.div(one, bottom),
            Asin | Acos | Asinh | Acosh => {
                let root = self.unary(Sqrt, bottom);
                self.div(one, root)
            }
            Cbrt => {
                let third = self.number((1, 3));
                self.div(third, square)
            }
            Expm1 => self.unary(Exp, a),
            Log1p => {
                let sum = self.add(one, a);
                self.div(one, sum)
            }
            Log2 | Log10 => {
                let base = self.number(if function == Log2 { 2 } else { 10 });
                let logarithm = self.unary(Ln, base);
                let product = self.mul(logarithm, a);
                self.div(one, product)
            }
            Erf | Erfc => self.bell(square),
            Abs => self.unary(Sign, a),
            Sign | Floor | Ceil => self.number(0),
        };
        if matches!(function, Cos | Acos | Erfc) { self.neg(size) } else { size }
    }

    /// `2 exp(-square) / sqrt(pi)`.
    fn bell(&mut self, square: Id) -> Id {
        let exponent = self.neg(square);
        let exponential = self.unary(Function::Exp, exponent);
        let twice = self.add(exponential, exponential);
        let pi = self.insert(Node::Pi);
        let root = self.unary(Function::Sqrt, pi);
        self.div(twice, root)
    }
}

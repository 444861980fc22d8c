//! The least norm of all splittings of one order and length, as a problem for `minimize`.

use super::definition::Definition;
use super::goal::Goal;
use super::shape::Shape;
use super::table::{Family, Method, Operator, Place};
use crate::numeric::circuit::{Circuit, Gate};
use crate::numeric::{Norm, Number};
use crate::proof::order::OrderConditions;
use serde::{Deserialize, Serialize};

/// The search could not finish with more.
pub const MOST_FLOWS: usize = 41;

/// The real splittings whose flows take turns, and that have the goal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Splittings {
    pub goal: Goal,
    pub flows: usize,
    pub is_palindrome: bool,
    pub starts_with_b: bool,
    pub norm: Norm,
}

impl Splittings {
    /// One of them, with every flow zero.
    pub fn pattern(&self) -> Method {
        let operator =
            |k: usize| if (k % 2 == 1) != self.starts_with_b { Operator::B } else { Operator::A };
        let places = (0..self.flows).map(|k| Place::Flow(operator(k), k / 2)).collect();
        Method {
            family: Family::Splitting,
            places,
            values: vec![0.into(); self.flows],
            has_own_nodes: false,
        }
    }

    pub fn shape(&self) -> Shape {
        Shape { is_palindrome: self.is_palindrome, is_strang: false }
    }

    /// For each unknown of that shape, how many flows it is. A palindrome has an odd number of them.
    pub fn multiplicities(&self) -> Vec<u8> {
        if self.is_palindrome {
            [vec![2; self.flows / 2], vec![1]].concat()
        } else {
            vec![1; self.flows]
        }
    }

    /// Those of the shape, in a form that intervals bound far better.
    fn equations(&self, method: &Method) -> Option<Circuit> {
        // The first bracket that is zero on `y'' = f(y)` has the degree 4.
        let goal = match self.goal {
            Goal::Rkn(order) if self.shape().grades(&self.goal).all(|grade| grade < 4) => {
                Goal::Order(order)
            }
            _ => self.goal.clone(),
        };
        let plain = self.shape().equations(method, &goal)?;
        let grades = self
            .shape()
            .grades(&goal)
            .map(|grade| Some(Definition::new(method, &goal, grade)?.sufficient()));
        let grades: Vec<Definition<'_>> = grades.collect::<Option<_>>()?;
        Some(Circuit::of(self.multiplicities().len(), |x| {
            let words = grades.iter().flat_map(|own| (0..own.count()).map(|index| own.word(index)));
            let equation = |(word, value): (Option<&[Operator]>, _)| match word {
                Some(word @ [.., Operator::A, Operator::B])
                    if !word[..word.len() - 1].contains(&Operator::B) =>
                {
                    self.moment(x, Operator::B, word.len() - 1)
                }
                Some(word @ [Operator::A, Operator::B, ..])
                    if !word[1..].contains(&Operator::A) =>
                {
                    self.moment(x, Operator::A, word.len() - 1)
                }
                _ => value,
            };
            words.zip(plain.values(x)).map(equation).collect()
        }))
    }

    /// The words `A...AB` and `AB...B` say that one operator's flows, placed at the times that the other's have
    /// reached, integrate a power exactly. Once the lower powers hold, that may be a power of `1/2 - t`. In a
    /// palindrome it is even, the two halves give the same, and the middle flow is at `t = 1/2`.
    fn moment<R: Number>(&self, x: &[R], operator: Operator, power: usize) -> R {
        let mut offset = x[0].constant(0.5);
        let mut sum = x[0].constant(0.0);
        let listed = if self.is_palindrome { self.flows / 2 } else { self.flows };
        for (own, time) in self.pattern().operators().into_iter().zip(&x[..listed]) {
            match own == operator {
                true => sum.accumulate(
                    time,
                    &(1..power).fold(offset.clone(), |product, _| product.times(&offset)),
                ),
                false => offset = offset - time.clone(),
            }
        }
        let exact = if power.is_multiple_of(2) { 1.0 / (1u64 << power) as f64 } else { 0.0 };
        sum.times(&x[0].constant(if self.is_palindrome { 2.0 } else { 1.0 }))
            - x[0].constant(exact).over(power as u32 + 1)
    }

    /// The Minibex text. Its variables are those unknowns, and its objective is the 1-norm or the square of the
    /// 2-norm. The equations are necessary, and together they are sufficient.
    pub fn problem(&self) -> Option<String> {
        (2..=MOST_FLOWS).contains(&self.flows).then_some(())?;
        let method = Some(self.pattern()).filter(|method| self.goal.fits(method))?;
        let equations = self.equations(&method)?;
        let (mut names, mut terms) = (Vec::new(), Vec::new());
        for (place, count) in method.places.iter().zip(self.multiplicities()) {
            let name = place.to_string().replace(' ', "");
            terms.push(if self.norm == Norm::One {
                format!("{count}*abs({name})")
            } else {
                format!("{count}*{name}^2")
            });
            names.push(name);
        }
        let mut text = format!(
            "variables\n  {};\nfunction conditions({})\n",
            names.join("; "),
            names.join(", ")
        );
        for (wire, gate) in equations.gates().iter().enumerate() {
            let value = match *gate {
                Gate::Input(place) => names[place].clone(),
                Gate::Constant(bits) => rug::Rational::from_f64(f64::from_bits(bits))?.to_string(),
                Gate::Add(a, b) => format!("t{a} + t{b}"),
                Gate::Multiply(a, b) => format!("t{a}*t{b}"),
                Gate::Negate(a) => format!("-t{a}"),
                Gate::Over(a, divisor) => format!("t{a}/{divisor}"),
            };
            text += &format!("  t{wire} = {value};\n");
        }
        let outputs: Vec<String> =
            equations.outputs().iter().map(|wire| format!("t{wire}")).collect();
        text += &format!(
            "  return ({});\nend\nminimize\n  {};\n",
            outputs.join("; "),
            terms.join(" + ")
        );
        let zeros = vec!["0"; outputs.len()].join("; ");
        Some(text + &format!("constraints\n  conditions({}) = ({zeros});\nend\n", names.join(", ")))
    }

    /// What the minimum of that problem is.
    pub fn description(&self) -> String {
        let size = if self.norm == Norm::One { "1-norm" } else { "squared 2-norm" };
        let shape = if self.is_palindrome { "palindromic " } else { "" };
        let first = if self.starts_with_b { "b" } else { "a" };
        format!(
            "the least {size} of all real {shape}splittings of {} flows that start with {first} and have {}",
            self.flows, self.goal
        )
    }
}

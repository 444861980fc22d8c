//! Expressions, which a file has in prefix form.

use super::scanner::Scanner;
use crate::Result;
use crate::numeric::{Binary, Function};
use crate::problem::graph::{Graph, Id, Node, ONE};
use crate::problem::minibex::MAX_NODES;

#[derive(Debug, Clone, Copy)]
enum Operator {
    Sum,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    /// The excess of one over the other, or zero.
    Less,
    Negate,
    Unary(Function),
    /// Of any number of operands, but for `atan2`.
    Binary(Binary),
    Quotient,
}

/// With its number of operands, unless that follows it in the file.
fn operator(code: i32) -> Result<(Operator, Option<usize>), String> {
    use Function::*;
    const FROM_37: [Function; 11] = [Tanh, Tan, Sqrt, Sinh, Sin, Log10, Ln, Exp, Cosh, Cos, Atanh];
    const FROM_49: [Function; 5] = [Atan, Asinh, Asin, Acosh, Acos];
    let unary = |function| Ok((Operator::Unary(function), Some(1)));
    let binary = |operator| Ok((operator, Some(2)));
    match code {
        0 => binary(Operator::Sum),
        1 => binary(Operator::Subtract),
        2 => binary(Operator::Multiply),
        3 => binary(Operator::Divide),
        4 => binary(Operator::Remainder),
        5 => binary(Operator::Power),
        6 => binary(Operator::Less),
        11 => Ok((Operator::Binary(Binary::Min), None)),
        12 => Ok((Operator::Binary(Binary::Max), None)),
        13 => unary(Floor),
        14 => unary(Ceil),
        15 => unary(Abs),
        16 => Ok((Operator::Negate, Some(1))),
        37..=47 => unary(FROM_37[code as usize - 37]),
        48 => binary(Operator::Binary(Binary::Atan2)),
        49..=53 => unary(FROM_49[code as usize - 49]),
        54 => Ok((Operator::Sum, None)),
        55 => binary(Operator::Quotient),
        _ => Err(format!("{} (o{code}) is not supported", unsupported(code))),
    }
}

fn unsupported(code: i32) -> &'static str {
    match code {
        20 | 21 | 34 | 70..=73 => "a logical operator",
        22..=24 | 28..=30 => "a comparison",
        35 | 65 => "`if`",
        56 => "`precision`",
        57 => "`round`",
        58 => "`trunc`",
        59..=63 | 66..=69 | 74 | 75 => "a counting operator",
        64 => "a piecewise linear term",
        _ => "this operator",
    }
}

/// The quotient, rounded toward zero.
fn whole_quotient(graph: &mut Graph, a: Id, b: Id) -> Id {
    let quotient = graph.div(a, b);
    let size = graph.unary(Function::Abs, quotient);
    let [sign, size] = [graph.unary(Function::Sign, quotient), graph.unary(Function::Floor, size)];
    graph.mul(sign, size)
}

fn apply(graph: &mut Graph, operator: Operator, operands: &[Id]) -> Result<Id, String> {
    Ok(match (operator, operands) {
        (Operator::Sum, []) => graph.number(0),
        (Operator::Sum, &[a, b]) => graph.add(a, b),
        (Operator::Sum, _) => {
            graph.insert(Node::Sum(operands.iter().map(|&term| (ONE, term)).collect()))
        }
        (Operator::Subtract, &[a, b]) => graph.sub(a, b),
        (Operator::Multiply, &[a, b]) => graph.mul(a, b),
        (Operator::Divide, &[a, b]) => graph.div(a, b),
        (Operator::Power, &[a, b]) => graph.pow(a, b)?,
        (Operator::Quotient, &[a, b]) => whole_quotient(graph, a, b),
        (Operator::Remainder, &[a, b]) => {
            let quotient = whole_quotient(graph, a, b);
            let multiple = graph.mul(quotient, b);
            graph.sub(a, multiple)
        }
        (Operator::Less, &[a, b]) => {
            let [excess, zero] = [graph.sub(a, b), graph.number(0)];
            graph.binary(Binary::Max, excess, zero)
        }
        (Operator::Negate, &[a]) => graph.neg(a),
        (Operator::Unary(function), &[a]) => graph.unary(function, a),
        (Operator::Binary(function), [first, rest @ ..]) => {
            rest.iter().fold(*first, |a, &b| graph.binary(function, a, b))
        }
        _ => return Err("this operator has no operands".to_owned()),
    })
}

/// `known` has the node of each variable, and of each named expression so far.
pub fn read(scanner: &mut Scanner<'_>, graph: &mut Graph, known: &[Option<Id>]) -> Result<Id> {
    // Each open operator, with where its operands start and end among the values. No depth can overflow this.
    let mut open: Vec<(Operator, usize, usize)> = Vec::new();
    let mut values: Vec<Id> = Vec::new();
    loop {
        match scanner.letter()? {
            b'n' => values.push(graph.number(scanner.finite()?)),
            b's' => values.push(graph.number(scanner.short()?)),
            b'l' => values.push(graph.number(scanner.integer()?)),
            b'v' => {
                let node = known[scanner.index("variable", known.len())?];
                values.push(node.ok_or_else(|| {
                    scanner.fault("this expression is used before it is defined")
                })?);
            }
            b'o' => {
                let (operator, count) =
                    operator(scanner.integer()?).map_err(|cause| scanner.fault(cause))?;
                let count =
                    count.map_or_else(|| scanner.end_line().and_then(|()| scanner.count()), Ok)?;
                open.push((operator, values.len(), values.len() + count));
            }
            b'f' => return Err(scanner.fault("imported functions are not supported")),
            b'h' => return Err(scanner.fault("strings are not supported")),
            _ => return Err(scanner.fault("expected a number, a variable or an operator")),
        }
        while let Some((operator, start, _)) = open.pop_if(|last| last.2 == values.len()) {
            let value =
                apply(graph, operator, &values[start..]).map_err(|cause| scanner.fault(cause))?;
            values.truncate(start);
            values.push(value);
        }
        if graph.len() + open.len() > MAX_NODES {
            return Err(
                scanner.fault(format!("the problem is past the limit of {MAX_NODES} operations"))
            );
        }
        scanner.end_line()?;
        if open.is_empty() {
            return Ok(values[0]);
        }
    }
}

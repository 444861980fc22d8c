//! A problem that was built in Rust or read from an `.nl` file, as Minibex text.

use super::{lexer, names};
use crate::numeric::Binary;
use crate::problem::graph::{Graph, MINUS_ONE, Node, ONE};
use crate::problem::{Id, Problem, Relation};
use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

/// An expression longer than this gets a name, which keeps lines short and nesting shallow.
const LONGEST_INLINE: usize = 160;

/// The names as Minibex can have them: `x[1,a]` becomes `x_1_a`, and one that is taken gets its number.
fn identifiers(problem: &Problem) -> Vec<String> {
    let mut taken = FxHashSet::default();
    // A name that needs no change must not be given to another variable.
    let stays = |name: &str| super::check_name(name).is_ok() && taken.insert(name.to_owned());
    let staying: Vec<bool> = problem.variable_names().map(stays).collect();
    let identifier = |(index, name): (usize, &str)| {
        if staying[index] {
            return name.to_owned();
        }
        let mut name = name.trim_end_matches(']').replace(|c| !lexer::continues_name(c), "_");
        if !name.starts_with(lexer::starts_name) {
            name.insert(0, 'v');
        }
        while super::check_name(&name).is_err() || !taken.insert(name.clone()) {
            name += &format!("_{index}");
        }
        name
    };
    problem.variable_names().enumerate().map(identifier).collect()
}

pub fn write(problem: &Problem) -> String {
    let identifiers = identifiers(problem);
    let names: Vec<&str> = identifiers.iter().map(String::as_str).collect();
    let longest_run = names.iter().map(|name| name.bytes().take_while(|&b| b == b'_').count());
    let prefix = "_".repeat(longest_run.max().unwrap_or(0) + 1);
    let mut writer = Writer { graph: &problem.graph, names, prefix, functions: Vec::new() };

    let mut head = String::from("variables\n");
    for (variable, name) in problem.variables.iter().zip(&identifiers) {
        let lower = variable.bounds.lower.map_or("-oo".to_owned(), |id| writer.root(id));
        let upper = variable.bounds.upper.map_or("oo".to_owned(), |id| writer.root(id));
        head += &format!("  {name} in [{lower}, {upper}];\n");
    }
    let mut tail = String::new();
    if let Some(objective) = problem.objective {
        tail += &format!("minimize\n  {};\n", writer.root(objective));
    }
    if problem.is_constrained() {
        tail += "constraints\n";
        for constraint in &problem.constraints {
            let relation = match constraint.relation {
                Relation::Equal => "=",
                Relation::AtMost => "<=",
                Relation::Below => "<",
            };
            tail += &format!("  {} {relation} 0;\n", writer.root(constraint.node));
        }
        for (_, name) in problem.variables.iter().zip(&identifiers).filter(|own| own.0.integer) {
            tail += &format!("  integer({name});\n");
        }
        tail += "end\n";
    }
    head + &writer.functions.concat() + &tail
}

struct Writer<'a> {
    graph: &'a Graph,
    names: Vec<&'a str>,
    /// Starts the names that the writer makes up, and no variable's.
    prefix: String,
    functions: Vec<String>,
}

impl Writer<'_> {
    /// The text of `root`: the expression itself, or a call of a new function if it is long.
    fn root(&mut self, root: Id) -> String {
        let mut texts: FxHashMap<Id, String> = FxHashMap::default();
        let (mut assignments, mut arguments) = (String::new(), Vec::new());
        for id in self.graph.below(&[root]) {
            let mut text = self.node(id, &texts);
            if let Node::Variable(_) = self.graph.node(id) {
                arguments.push(text.clone());
            } else if text.len() > LONGEST_INLINE
                && id != root
                && self.graph.as_number(id).is_none()
            {
                assignments += &format!("  {}t{id} = {text};\n", self.prefix);
                text = format!("{}t{id}", self.prefix);
            }
            texts.insert(id, text);
        }
        let value = texts.remove(&root).unwrap_or_default();
        if assignments.is_empty() {
            return value;
        }
        let name = format!("{}f{}", self.prefix, self.functions.len() + 1);
        // A function must take something, even if it is constant.
        let (parameters, arguments) = match arguments.is_empty() {
            true => (self.prefix.clone(), "0".to_owned()),
            false => (arguments.join(", "), arguments.join(", ")),
        };
        self.functions
            .push(format!("function {name}({parameters})\n{assignments}  return {value};\nend\n"));
        format!("{name}({arguments})")
    }

    /// Every text is a name, a call, or in brackets, so that it can stand anywhere.
    fn node(&self, id: Id, texts: &FxHashMap<Id, String>) -> String {
        let text = |operand: Id| &texts[&operand];
        match *self.graph.node(id) {
            Node::Number(number) => exact(self.graph.rational(number)),
            Node::Pi => "pi".to_owned(),
            Node::Parameter(parameter) => {
                let outer = crate::numeric::Enclosure::cast(self.graph.span(parameter).outer);
                crate::format_interval(outer)
            }
            Node::Variable(index) => self.names[index as usize].to_owned(),
            Node::Sum(ref terms) => {
                let terms = terms.iter().map(|&(weight, term)| match weight {
                    ONE => format!(" + {}", text(term)),
                    MINUS_ONE => format!(" - {}", text(term)),
                    _ => format!(" + {}*{}", exact(self.graph.rational(weight)), text(term)),
                });
                format!("({})", terms.collect::<String>().trim_start_matches([' ', '+']))
            }
            Node::Mul(a, b) => format!("({}*{})", text(a), text(b)),
            Node::Div(a, b) => format!("({}/{})", text(a), text(b)),
            Node::Power(a, exponent) => format!("({}^{exponent})", text(a)),
            // A variable may have the name of a newer function, and never has a prefix.
            Node::Unary(function, a)
                if !names::is_reserved(function.name())
                    && self.names.contains(&function.name()) =>
            {
                format!("math.{}({})", function.name(), text(a))
            }
            Node::Unary(function, a) => format!("{}({})", function.name(), text(a)),
            Node::Binary(Binary::Pow, a, b) => format!("({}^{})", text(a), text(b)),
            Node::Binary(function, a, b) => {
                format!("{}({}, {})", function.name(), text(a), text(b))
            }
        }
    }
}

fn exact(number: &Rational) -> String {
    if number.is_integer() && *number >= 0 { number.to_string() } else { format!("({number})") }
}

//! Random problems whose optimum is known by construction. Every answer must hold it, and every
//! certificate must pass. `PLANTED_ROUNDS` makes the test longer, and `PLANTED_FROM` starts later.
//!
//! The objective is the optimum, plus terms that are zero at the planted point and never negative
//! at a feasible one. Each constraint passes through that point, or leaves it room.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use taylorbound::{Bounder, Budget, Minimizer, Problem, Status, Verdict};

const NAMES: [&str; 4] = ["x", "y", "z", "w"];

/// A formula, and the same with the planted point in place of the variables.
#[derive(Clone)]
struct Formula {
    varying: String,
    planted: String,
}

impl Formula {
    /// Fills in `A` and `B`.
    fn from_pattern(pattern: &str, a: &Self, b: &Self) -> Self {
        let fill = |a: &str, b: &str| format!("({})", pattern.replace('A', a).replace('B', b));
        Self { varying: fill(&a.varying, &b.varying), planted: fill(&a.planted, &b.planted) }
    }

    fn change(&self) -> String {
        format!("({} - {})", self.varying, self.planted)
    }
}

struct Planted {
    text: String,
    optimum: f64,
    /// Two minimizers, which may be the same. The decimals are near these doubles.
    minimizers: [Vec<f64>; 2],
}

struct Generator {
    random: Random,
    leaves: Vec<Formula>,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.random).unwrap()
    }

    /// A formula that is defined everywhere.
    fn formula(&mut self, depth: u32) -> Formula {
        if depth == 0 || self.random.random_bool(0.2) {
            return self.leaves.choose(&mut self.random).unwrap().clone();
        }
        let pattern = self.pick(&[
            "A + B",
            "A - B",
            "A*B",
            "A*B",
            "A + 0.3*B",
            "A^2",
            "A^3",
            "A/(1 + B^2)",
            "sin(A)",
            "cos(A)",
            "atan(A)",
            "tanh(A)",
            "exp(A/8)",
            "cosh(A/4)",
            "ln(1 + A^2)",
            "sqrt(1 + A^2)",
            "(1 + A^2)^0.7",
            "abs(A)",
            "max(A, B)",
            "min(A, B)",
            "acos(sin(A)/2)",
            "erf(A)",
            "log1p(A^2)",
            "hypot(1, A)",
            "expm1(A/8)",
        ]);
        let a = self.formula(depth - 1);
        Formula::from_pattern(pattern, &a, &self.formula(depth - 1))
    }

    /// Zero where `change` is, and positive elsewhere.
    fn penalty(&mut self, change: &str) -> String {
        let pattern = self.pick(&[
            "D^2",
            "D^2",
            "D^2",
            "3*D^2",
            "abs(D)",
            "D^4",
            "max(D, -2*D)",
            "ln(1 + D^2)",
            "(sqrt(1 + D^2) - 1)",
            "D^2/(1 + D^2)",
        ]);
        pattern.replace('D', change)
    }

    /// The same, but undefined where `change` is zero, and only its limit is zero there.
    fn singular_penalty(&mut self, change: &str) -> String {
        let pattern = self.pick(&[
            "(1 - sin(D)/D)",
            "(sinh(D)/D - 1)",
            "(0.5 - (1 - cos(D))/D^2)",
            "(1 - ln(1 + D^2)/D^2)",
            "D^2*ln(1 + 1/D^2)",
            "abs(D)*ln(2 + 1/abs(D))",
            "(D^2 + exp(-1/D^2))",
            "D^2*(2 + sin(1/D))",
        ]);
        pattern.replace('D', change)
    }

    /// Declares a variable, and returns the declaration, whether it is whole, and its two values.
    fn variable(&mut self, name: &str) -> (String, bool, [f64; 2]) {
        let is_whole = self.random.random_bool(0.2);
        let tenths = self.random.random_range(-20..=20) * if is_whole { 10 } else { 1 };
        let value = f64::from(tenths) / 10.0;
        let [below, above] = [(); 2].map(|()| self.pick(&["0", "0.5", "1", "1", "3", "10"]));
        let declaration = match self.random.random_range(0..20) {
            0 => format!("{name};"),
            1 => format!("{name} in [{value} - {below}, oo];"),
            _ => format!("{name} in [{value} - {below}, {value} + {above}];"),
        };

        let mut varying = name.to_owned();
        let mut twin = value;
        if !is_whole && below != "0" && self.random.random_bool(0.2) {
            // The variable is seen through a fold, so that a close neighbour is a minimizer too.
            varying = format!("({value} + 100*({name} - ({value}))*({name} - ({value}) + 0.01))");
            twin = value - 0.01;
        }
        self.leaves.push(Formula { varying, planted: format!("({value})") });
        (declaration, is_whole, [value, twin])
    }
}

fn plant(seed: u64) -> Planted {
    let mut generator = Generator { random: Random::seed_from_u64(seed), leaves: Vec::new() };
    let count = generator.random.random_range(1..=NAMES.len());
    let optimum = f64::from(generator.random.random_range(-8..8)) / 4.0;
    let mut declarations = String::new();
    let mut objective = optimum.to_string();
    let mut constraints = String::new();
    let mut minimizers = [Vec::new(), Vec::new()];
    for name in &NAMES[..count] {
        let (declaration, is_whole, values) = generator.variable(name);
        declarations += &declaration;
        if is_whole {
            constraints += &format!("integer({name});");
        }
        minimizers[0].push(values[0]);
        minimizers[1].push(values[1]);
    }
    for leaf in generator.leaves.clone() {
        let term = if generator.random.random_bool(0.8) { leaf } else { generator.formula(2) };
        objective += &format!(" + {}", generator.penalty(&term.change()));
    }
    let coupling = generator.formula(2).change();
    objective += &format!(" + {}", generator.penalty(&coupling));
    for _ in 0..generator.random.random_range(0..=count) {
        let change = generator.formula(2).change();
        // Constraints that follow from the one below, or make an equality with it.
        match generator.random.random_range(0..12) {
            0 => constraints += &format!("0.3*{change} <= 0;"),
            1 => constraints += &format!("0.1*{change} >= 0;"),
            _ => {}
        }
        let (relation, multiplier) = match generator.random.random_range(0..4) {
            0 => ("= 0", generator.pick(&["1", "-2", "0"])),
            1 => ("<= 0.5", "0"),
            _ => ("<= 0", generator.pick(&["-1", "-0.3", "0"])),
        };
        constraints += &format!("{change} {relation};");
        objective += &format!(" + ({multiplier})*{change}");
    }
    if generator.random.random_bool(0.25) {
        // A free variable of its own, so that feasible points come arbitrarily near its pole.
        let pole = f64::from(generator.random.random_range(-9..9)) / 10.0;
        declarations += generator.pick(&["v in [-1,2];", "v in [-30,30];", "v;"]);
        objective += &format!(" + {}", generator.singular_penalty(&format!("(v - ({pole}))")));
    }
    let text =
        format!("variables {declarations} minimize {objective}; constraints {constraints} end");
    Planted { text, optimum, minimizers }
}

/// Whether the answer is proved. It fails if the answer or its certificate is wrong.
fn solve(planted: &Planted, bounder: Bounder) -> Result<bool, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let budget = Budget::new().threads(1);
    let minimizer = Minimizer::new().bounder(bounder).max_boxes(1500).budget(budget.clone());
    let problem = Problem::parse(&planted.text).unwrap();
    let minimum = minimizer.certificate(file.path()).minimize(&problem).unwrap();
    if !minimum.optimum.contains(planted.optimum) {
        return Err(format!("{} is not in {}", planted.optimum, minimum.optimum));
    }
    for point in &planted.minimizers {
        let holds = |sides: &[taylorbound::Interval]| {
            sides
                .iter()
                .zip(point)
                .all(|(side, x)| side.inf() - 1e-14 <= *x && *x <= side.sup() + 1e-14)
        };
        if !minimum.optimizers.iter().any(|optimizer| holds(&optimizer.sides)) {
            return Err(format!("the minimizer {point:?} is in no box"));
        }
    }
    for (index, first) in minimum.optimizers.iter().enumerate() {
        for second in &minimum.optimizers[..index] {
            if first.sides.iter().zip(&second.sides).all(|(a, b)| !a.disjoint(*b)) {
                return Err("two boxes of optimizers meet".to_owned());
            }
        }
    }
    for reference in [false, true] {
        let checker = taylorbound::Checker::new().budget(budget.clone()).reference(reference);
        let verdict = checker.check(file.path()).unwrap();
        if !matches!(verdict, Verdict::Valid { .. }) {
            return Err(format!("{verdict:?}"));
        }
    }
    Ok(minimum.status == Status::Proved)
}

#[test]
fn planted_optima_are_enclosed_and_every_certificate_passes() {
    let setting =
        |name, usual: u64| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    let (first, rounds) = (setting("PLANTED_FROM", 0), setting("PLANTED_ROUNDS", 300));
    let mut proved = 0;
    let mut faults = Vec::new();
    for seed in first..first + rounds {
        let planted = plant(seed);
        let bounder = if seed % 4 == 3 {
            Bounder::ALL[seed as usize / 4 % Bounder::ALL.len()]
        } else {
            Bounder::Auto
        };
        match solve(&planted, bounder) {
            Ok(is_proved) => proved += u64::from(is_proved),
            Err(fault) => faults.push(format!("seed {seed}, {bounder}: {fault}\n{}", planted.text)),
        }
    }
    println!("{proved} of {rounds} are proved");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(4 * proved >= 3 * rounds, "only {proved} of {rounds} are proved");
}

use super::testing::*;
use super::*;
use crate::interval::{Iv, Precise, Real, Regularity};
use graph::Node;
use proptest::prelude::*;

proptest! {
    #![proptest_config(crate::interval::testing::cases(2000))]

    #[test]
    fn tapes_enclose_values_and_slopes(text in expression(), sides in sides(), at in samples()) {
        let problem = problem(&text, &sides);
        let roots = [problem.objective.unwrap()];
        let (tape, mut values) = (problem.tape::<Iv>(&roots, 53), Vec::new());
        let known = tape.enclose_with(&sides, &mut values, |s, v, all| tape.tame_powers(s, v, all));
        let mut derivatives = Derivatives::default();
        let mut previous: Option<(Vec<f64>, rug::Float)> = None;
        for x in at.iter().map(|fractions| point_in(&sides, fractions)) {
            let Some(value) = problem.exact_objective(&x) else { continue };
            prop_assert!(known.is_some() && holds_value(values[tape.roots[0] as usize], &value));

            let (precise, mut slots) = (problem.tape::<Precise>(&roots, 200), Vec::new());
            let point: Vec<_> = x.iter().map(|&x| Precise::from_interval(Iv::point(x), 200)).collect();
            precise.evaluate(&point, &mut slots);
            prop_assert!(holds_value(slots[precise.roots[0] as usize].to_interval(), &value));

            if let Some((y, other)) = previous.replace((x.clone(), value.clone())) {
                let slopes = derivatives.slopes(&tape, &values, tape.roots[0], known.unwrap());
                let step = |i: usize| slopes[i] * (Iv::point(x[i]) - Iv::point(y[i]));
                prop_assert!(holds_value(step(0) + step(1) + step(2), &(value - other)));
            }
        }
    }

    #[test]
    fn automatic_and_symbolic_derivatives_agree(text in expression(), sides in sides()) {
        let mut problem = problem(&text, &sides);
        let root = problem.objective.unwrap();
        let (tape, mut values) = (problem.tape::<Iv>(&[root], 53), Vec::new());
        if tape.enclose(&sides, &mut values) != Some(Regularity::Smooth) {
            return Ok(());
        }
        let (mut derivatives, mut hessian) = (Derivatives::default(), Vec::new());
        let seeds = [(tape.roots[0], Iv::point(1.0))];
        derivatives.prepare(&tape, &values);
        derivatives.hessian(&tape, &values, &seeds, &mut hessian);
        let gradient = derivatives.gradient(&tape, &seeds);
        let (graph, x) = (&mut problem.graph, point_in(&sides, &[0.3, 0.6, 0.9]));
        let variables = [0, 1, 2].map(|index| graph.insert(Node::Variable(index)));
        for i in 0..3 {
            let first = graph.derivative(root, variables[i]).unwrap();
            prop_assert!(exact_value(graph, first, &x).iter().all(|v| holds_value(gradient[i], v)));
            for j in 0..3 {
                let second = graph.derivative(first, variables[j]).unwrap();
                let value = exact_value(graph, second, &x);
                prop_assert!(value.iter().all(|v| holds_value(hessian[3 * i + j], v)));
            }
        }
    }

    #[test]
    fn written_problems_read_back(text in expression(), sides in sides()) {
        let problem = Problem { source: None, ..problem(&format!("{text}*{text}+{text}"), &sides) };
        let again = Problem::parse(&problem.to_minibex()).unwrap();
        let x = point_in(&sides, &[0.3, 0.6, 0.9]);
        prop_assert_eq!(again.domain(), problem.domain());
        prop_assert_eq!(again.exact_objective(&x), problem.exact_objective(&x));
    }
}

#[test]
fn a_builder_reports_its_first_fault() {
    let fault = |build: fn(&Builder) -> Expr<'_>| {
        let builder = Builder::new();
        builder.objective(build(&builder)).unwrap_err().to_string()
    };
    assert!(fault(|b| b.variable("x", 1.0, 0.0)).contains("reversed"));
    assert!(fault(|b| b.variable("x", 0.0, 1.0) * f64::NAN).contains("NaN"));
    assert!(fault(|b| b.variable("x;", 0.0, 1.0)).contains("a name is"));
    assert!(fault(|b| b.variable("x", 0.0, 1.0) + b.variable("x", 0.0, 1.0)).contains("twice"));
    assert!(fault(|b| b.decimal("1,5")).contains("not a decimal"));
    let (first, second) = (Builder::new(), Builder::new());
    assert!(first.objective(second.pi()).unwrap_err().to_string().contains("another builder"));
}

#[test]
fn equal_sub_expressions_are_one_node() {
    let problem = Problem::from_expression("sin(x+y)*cos(y+x) + sin(x+y)", &["x", "y"]).unwrap();
    assert_eq!(problem.graph.below(&[problem.objective.unwrap()]).len(), 7);
}

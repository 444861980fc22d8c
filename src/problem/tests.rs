use super::testing::*;
use super::*;
use crate::numeric::{Iv, Precise, Real, Regularity};
use graph::Node;
use proptest::prelude::*;

proptest! {
    #![proptest_config(crate::numeric::testing::cases(2000))]

    #[test]
    fn tapes_enclose_values_and_slopes(text in expression(), sides in sides(), at in samples()) {
        let problem = problem(&text, &sides);
        let roots = [problem.objective.unwrap()];
        let (tape, mut values) = (problem.tape::<Iv>(&roots, 53), Vec::new());
        let known = tape.enclose_with(&sides, &mut values, |s, v, all| tape.narrow_unbounded(s, v, all));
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
        derivatives.hessian(&tape, &values, &seeds, &mut hessian).unwrap();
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
    fn the_normal_form_keeps_values_and_domains(
        (a, b) in (expression(), expression()), sides in sides(), at in samples(), maximize: bool,
    ) {
        let problem = problem(&format!("{a} + x*{b} - (y+x)*{b}/3 + {b}^2*{b}^-1 - {a}/2 + z*z"), &sides);
        let form = Form::new(&problem, if maximize { Aim::Maximize } else { Aim::Minimize }, Rewriting::Separated).unwrap();
        for x in at.iter().map(|fractions| point_in(&sides, fractions)) {
            let parts = form.parts.iter().map(|part| exact_value(&form.graph, part.roots[0], &x));
            let sum = parts.reduce(|a, b| Some(a? + b?)).unwrap();
            match (problem.exact_objective(&x), sum) {
                (Some(typed), Some(sum)) => {
                    let error = if maximize { sum + &typed } else { sum - &typed };
                    prop_assert!(error.abs() < 1e-100);
                }
                (None, Some(_)) => {
                    // The oracle also gives up on huge values, where intervals still see a domain.
                    let tape = problem.tape::<Iv>(&[problem.objective.unwrap()], 53);
                    let point: Vec<Iv> = x.iter().map(|&x| Iv::point(x)).collect();
                    prop_assert!(tape.enclose(&point, &mut Vec::new()).is_some());
                }
                (_, None) => {}
            }
        }
        let mut variables: Vec<u32> = form.parts.iter().flat_map(|p| p.variables.clone()).collect();
        variables.sort_unstable();
        prop_assert!(variables.windows(2).all(|pair| pair[0] < pair[1]));
    }

    #[test]
    fn models_of_expressions_enclose(text in expression(), sides in sides(), at in samples(), order in 0..6usize) {
        let problem = problem(&text, &sides);
        let model = problem.taylor_model(order).unwrap();
        for x in at.iter().map(|fractions| point_in(&sides, fractions)) {
            let enclosure = model.evaluate(&x).unwrap();
            prop_assert!(problem.exact_objective(&x).iter().all(|v| holds_value(enclosure, v)));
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

#[test]
fn the_normal_form_cancels_separates_and_keeps_holes() {
    let form = |text: &str| {
        let problem = Problem::from_expression(text, &["x", "y", "z"]).unwrap();
        Form::new(&problem, crate::problem::Aim::Minimize, Rewriting::Separated).unwrap()
    };
    let cancelled = form("(x+1e16+1)-1e16-x + exp(y)-exp(y)");
    assert_eq!(*cancelled.graph.as_number(cancelled.parts[0].roots[0]).unwrap(), 1);
    assert_eq!(form("x^2 - 2*(sin(y)*z + x)").parts.len(), 2);
    for text in ["x/x", "1/(1/x)", "ln(x)-ln(x)", "0*(1/x)", "(1/x)^0", "y/x - y/x"] {
        let form = form(text);
        assert!(exact_value(&form.graph, form.parts[0].roots[0], &[0.0; 3]).is_none(), "{text}");
    }
}

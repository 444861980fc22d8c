use crate::{BITS, NYSTROM5, RK4, assess, assess_with, dormand_prince, number, rounded};
use rug::Float;
use taylorbound::DecimalInterval;
use taylorbound::integrator::{Certification, Language, Outcome, Table};

/// Euler's method with 1 to `order` substeps, extrapolated to a step of zero, as a tableau.
fn extrapolated_euler(order: i32) -> String {
    let (mut text, mut stages) = (String::new(), 1);
    let mut first_weight = rug::Rational::new();
    for steps in 1..=order {
        let others = (1..=order).filter(|&other| other != steps);
        let weight: rug::Rational = others
            .map(|other| rug::Rational::from((steps, steps - other)))
            .product::<rug::Rational>()
            / steps;
        let mut earlier = vec![1];
        for _ in 1..steps {
            stages += 1;
            text.extend(earlier.iter().map(|column| format!("a {stages} {column} 1/{steps}\n")));
            text += &format!("b {stages} {weight}\n");
            earlier.push(stages);
        }
        first_weight += weight;
    }
    format!("{text}b 1 {first_weight}\n")
}

/// The collocation method at Gauss's nodes.
fn gauss(stages: usize) -> String {
    let legendre = |x: &Float| {
        let start = (number("1"), number("0"));
        (0..stages as u32).fold(start, |(own, before), k| {
            ((own.clone() * x * (2 * k + 1) - before * k) / (k + 1), own)
        })
    };
    let node = |k: usize| {
        let mut x = Float::with_val(
            BITS,
            (std::f64::consts::PI * (k as f64 + 0.75) / (stages as f64 + 0.5)).cos(),
        );
        for _ in 0..10 {
            let (own, before) = legendre(&x);
            x -= own.clone() * (x.clone().square() - 1) / ((own * &x - before) * stages as u32);
        }
        (1 - x) / 2
    };
    let nodes: Vec<Float> = (0..stages).map(node).collect();
    let integral = |j: usize, end: &Float| {
        let mut terms = vec![number("1")];
        for other in nodes.iter().filter(|&other| *other != nodes[j]) {
            let padded = [&[number("0")], &terms[..], &[number("0")]].concat();
            terms = padded
                .windows(2)
                .map(|two| (two[0].clone() - two[1].clone() * other) / (nodes[j].clone() - other))
                .collect();
        }
        (0..stages)
            .rev()
            .fold(number("0"), |sum, k| (sum + terms[k].clone() / (k as u32 + 1)) * end)
    };
    let row = |name: String, end: &Float| {
        (0..stages).map(|j| format!("{name} {} {}\n", j + 1, integral(j, end))).collect::<String>()
    };
    (1..).zip(&nodes).map(|(i, node)| row(format!("a {i}"), node)).collect::<String>()
        + &row("b".to_owned(), &number("1"))
}

#[test]
fn rounded_tableaux_are_proved_and_their_repairs_meet_every_condition() {
    let cases = [
        (dormand_prince(), 5),
        (NYSTROM5.to_owned(), 5),
        (gauss(3), 6),
        (gauss(5), 10),
        (extrapolated_euler(5), 5),
    ];
    for (text, order) in cases {
        for digits in [16, 30] {
            let first = assess_with(Certification::new().digits(90), &rounded(&text, digits));
            assert_eq!(
                (first.status, first.order),
                (Outcome::Proved, Some(order)),
                "{digits} digits of\n{text}"
            );
            assert_eq!(first.next_order.unwrap().status, Outcome::Refuted);
            assert!(first.suspects.is_empty());
            // This is evaluated from the definition, and so owes nothing to the reduction.
            let residual = assess(&first.repaired.unwrap().to_file()).residual.unwrap();
            assert!(number(residual.upper()) < 1e-85);
        }
    }
}

#[test]
fn few_digits_of_simple_numbers_are_proved() {
    // In these, more conditions depend on each other than the reduction finds.
    let gill = "a 2 1 0.5\na 3 1 0.2071067811865475\na 3 2 0.2928932188134525\na 4 2 -0.7071067811865475\n\
        a 4 3 1.7071067811865475\nb 1 0.1666666666666667\nb 2 0.0976310729378175\nb 3 0.5690355937288492\nb 4 0.1666666666666667";
    for text in [&rounded(RK4, 6), &rounded(RK4, 17), gill] {
        let assessment = assess(text);
        assert_eq!((assessment.status, assessment.order), (Outcome::Proved, Some(4)), "{text}");
    }
}

#[test]
fn fractions_are_evaluated_exactly() {
    let assessment = assess(&extrapolated_euler(7));
    assert_eq!((assessment.order, assessment.stages), (Some(7), 22));
    assert!(assessment.claim.starts_with("The given numbers are exactly"));
    let nearly = RK4.replace("b 1 1/6", "b 1 100000000000000000001/600000000000000000000");
    let strict = assess_with(Certification::new().order(4).within("1e-25"), &nearly);
    assert_eq!(strict.status, Outcome::Refuted);
    assert!(strict.reason.unwrap().starts_with("sum(b) - 1 lies in"));
}

#[test]
fn an_embedded_order_is_proved_or_refuted() {
    let pair = rounded(&dormand_prince(), 17);
    let status = |order| assess_with(Certification::new().embedded_order(order), &pair).status;
    assert_eq!((status(4), status(5)), (Outcome::Proved, Outcome::Refuted));
    assert!(Certification::new().embedded_order(3).table(&Table::parse(RK4).unwrap()).is_err());
}

#[test]
fn measures_agree_with_their_known_values() {
    let is = |measure: &Option<DecimalInterval>, value: f64| {
        let own = measure.as_ref().unwrap().to_interval();
        assert!((own.inf() / value - 1.0).abs() < 1e-6 && own.wid() < 1e-12, "{own} {value}");
    };
    for text in [RK4.to_owned(), rounded(RK4, 17)] {
        let measures = assess(&text).measures.unwrap();
        is(&measures.real_stability_interval, 2.785_293_563_4);
        is(&measures.imaginary_stability_interval, 8f64.sqrt());
        is(&measures.principal_error_norm, 1745f64.sqrt() / 2880.0);
        is(&measures.stage_order, 1.0);
    }
    is(&assess(&dormand_prince()).measures.unwrap().principal_error_norm, 3.990_802e-4);
    is(&assess(&rounded(&gauss(3), 20)).measures.unwrap().stage_order, 3.0);
    let backward_euler = assess("a 1 1 1\nb 1 1").measures.unwrap();
    assert_eq!(backward_euler.real_stability_interval.unwrap().to_interval().sup(), f64::INFINITY);
}

#[test]
fn arrays_read_back_in_each_language() {
    let ruth = "a 7/24\nb 2/3\na 3/4\nb -2/3\na -1/24\nb 1";
    let complex = "a 0.25+0.14433756729740643i\nb 0.5+0.28867513459481287i\na 0.5\nb 0.5-0.28867513459481287i\na 0.25-0.14433756729740643i";
    for text in [&dormand_prince(), NYSTROM5, &rounded(&gauss(2), 20), ruth, complex] {
        let first = assess(text);
        let is_complex = !first.imaginary_parts.is_empty();
        // Rust has no complex literal.
        for language in [Language::Rust, Language::C, Language::Python, Language::Julia]
            .into_iter()
            .skip(is_complex.into())
        {
            let code = first.repaired.as_ref().unwrap().to_array(language);
            let again = assess(&code);
            assert_eq!(
                (again.status, again.family, again.order, again.embedded_order),
                (Outcome::Proved, first.family, first.order, first.embedded_order),
                "{code}"
            );
        }
    }
}

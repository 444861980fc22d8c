use crate::{NYSTROM5, RK4, assess, assess_with, dormand_prince, entries, number, rounded};
use taylorbound::integrator::{Certification, Outcome};

#[test]
fn any_one_mistyped_digit_is_the_first_suspect() {
    for (text, order) in [(dormand_prince(), 5), (NYSTROM5.to_owned(), 5)] {
        let text = rounded(&text, 18);
        for (place, (name, value)) in entries(&text).into_iter().enumerate() {
            let slip = ["1e-2", "-3e-5", "4e-8"][place % 3];
            let wrong = (number(value) + number(slip)).to_string_radix(10, Some(18));
            let typed = format!("\n{text}")
                .replace(&format!("\n{name} {value}\n"), &format!("\n{name} {wrong}\n"));
            let suspects = assess_with(Certification::new().order(order), &typed).suspects;
            let first = suspects.first().unwrap_or_else(|| panic!("{name}"));
            assert_eq!((&*first.entry, first.is_proved), (name, true));
            assert!((number(&first.should_be) - number(value)).abs() < 1e-14, "{name}");
        }
    }
}

#[test]
fn a_dropped_entry_and_a_pair_of_slips_are_found_with_no_order_given() {
    let mends = |text: String| {
        let first = assess(&text).suspects.into_iter().filter(|suspect| suspect.group == 0);
        first
            .map(|own| format!("{} {}", own.entry, own.fraction.unwrap_or(own.should_be)))
            .collect::<Vec<_>>()
    };
    assert_eq!(mends(dormand_prince().replace("a 5 4 -212/729\n", "")), ["a 5 4 -212/729"]);
    let exchanged = dormand_prince().replace("1 44/45", "1 32/9").replace("3 32/9", "3 44/45");
    assert_eq!(mends(exchanged), ["a 4 1 44/45", "a 4 3 32/9"]);
    assert_eq!(mends(RK4.replace("c 4 1\n", "")), ["c 4 1"]);
}

#[test]
fn other_readings_are_suggested() {
    let warns = |text: &str, words: &str| {
        let warnings = assess(text).warnings;
        assert!(warnings.iter().any(|own| own.contains(words)), "{warnings:?}");
    };
    let heun = "a 2 1 1\nb 1 1/2\nb 2 1/2\n";
    warns(&format!("{heun}bhat 1 -1/2\nbhat 2 1/2"), "error weights");
    warns("a 1 2 1/2\nb 2 1", "transposed");
    warns(
        "a 0.67560359597982882\nb 1.3512071919596576\na -0.17560359597982882\nb -1.7024143839193153",
        "--half",
    );
    // McLachlan and Atela's method (1992), whose kicks come first.
    let flows = [
        "0.1344961992774310892",
        "0.5153528374311229364",
        "-0.2248198030794208058",
        "-0.085782019412973646",
        "0.7563200005156682911",
        "0.4415830236164665242",
        "0.3340036032863214255",
        "0.1288461583653841854",
    ];
    let exchanged: String = ["a", "b"]
        .iter()
        .cycle()
        .zip(flows)
        .map(|(name, time)| format!("{name} {time}\n"))
        .collect();
    warns(&exchanged, "drift and kick exchanged");
}

#[test]
fn digits_that_are_worse_than_they_look_are_named() {
    let assessment = assess(
        &rounded(&rounded(&dormand_prince(), 13), 14)
            .replace('\n', "731942\n")
            .replace("e-1731942", "731942e-1")
            .replace("e-2731942", "731942e-2"),
    );
    assert_eq!((assessment.status, assessment.order), (Outcome::Proved, Some(5)));
    assert!(
        assessment.warnings.iter().any(|own| own.contains("look right to")),
        "{:?}",
        assessment.warnings
    );
}

//! Forged claims about tableaux and splittings.

use crate::forge::Forgery;
use serde_json::{Value, json};
use taylorbound::integrator::{Certification, Table};

/// Gauss's method with three stages.
const GAUSS: &str = "A = [0.1388888888888889 -0.0359766675249389 0.0097894440153083
    0.3002631949808646 0.2222222222222222 -0.0224854172030868
    0.2679883337624695 0.4804211119693834 0.1388888888888889]
    b = [0.2777777777777778 0.4444444444444444 0.2777777777777778]";
const KUTTA: &str =
    "a 2 1 0.5\na 3 1 -1\na 3 2 2\nb 1 0.16666666667\nb 2 0.66666666667\nb 3 0.16666666667";
const TRIPLE_JUMP: &str =
    "t = 1/(2 - 2^(1/3))\na = [t/2, (1 - t)/2, (1 - t)/2, t/2]\nb = [t, 1 - 2t, t]";

fn certified(settings: Certification, text: &str) -> Forgery {
    let forgery = Forgery::of(|path| {
        drop(settings.certificate(path).table(&Table::parse(text).unwrap()).unwrap())
    });
    forgery.verdict().unwrap();
    forgery
}

fn fails(original: &Forgery, part: &str, pointer: &str, value: Value) {
    let mut forgery = original.clone();
    let part = if part == "header" { &mut forgery.header } else { &mut forgery.claim };
    *part.pointer_mut(pointer).unwrap_or_else(|| panic!("{pointer}")) = value.clone();
    assert!(forgery.verdict().is_err(), "{pointer} = {value}");
}

#[test]
fn no_order_can_be_raised_and_no_refutation_lowered() {
    for (text, order) in [(GAUSS, 6), (KUTTA, 3), (TRIPLE_JUMP, 4)] {
        let original = certified(Certification::new(), text);
        fails(&original, "claim", "/findings/0/goal", json!({"order": order + 1}));
        fails(&original, "claim", "/findings/0/goal", json!({"pair": [order, 1]}));
        fails(&original, "claim", "/findings/0/by", json!("evaluation"));
        fails(&original, "claim", "/findings/1/goal", json!({"order": order}));
        fails(&original, "claim", "/findings/1/by/refutation/grade", json!(order));
        fails(&original, "claim", "/findings/1/by/refutation/radius", json!("3"));
        fails(&original, "claim", "/findings/1/by/refutation/index", json!(1_000_000));
        fails(&original, "claim", "/findings", json!([]));
        fails(&original, "header", "/radius", json!("0"));
        let first = original.header["entries"][0].as_str().unwrap().split(" = ").next().unwrap();
        fails(&original, "header", "/entries/0", json!(format!("{first} = 3/7")));
        fails(&original, "header", "/entries/1", original.header["entries"][0].clone());
    }
}

#[test]
fn the_choices_of_a_proof_cannot_make_it_false() {
    let reduced = certified(Certification::new(), GAUSS);
    for links in [json!([[1, 0]]), json!([[0, 1]]), json!([[900, 0]])] {
        fails(&reduced, "claim", "/findings/0/by/reduction/links", links);
    }
    for noise in [json!(5), json!(-1), json!(i32::MIN)] {
        fails(&reduced, "claim", "/findings/0/by/reduction/noise", noise);
    }
    let guessed = certified(Certification::new(), KUTTA);
    fails(&guessed, "claim", "/findings/0/by/surds/parts/3/0", json!("16666666667/100000000000"));
    fails(&guessed, "claim", "/findings/0/by/surds/parts", json!([]));
}

#[test]
fn labels_and_measures_cannot_mislead() {
    let mut swapped = certified(Certification::new(), TRIPLE_JUMP);
    for (place, from, to) in [(1, "b 1", "b 2"), (3, "b 2", "b 1")] {
        swapped.header["entries"][place] =
            json!(swapped.header["entries"][place].as_str().unwrap().replace(from, to));
    }
    assert!(swapped.verdict().is_err());
    let exact = certified(Certification::new(), "c 2 1/2\na 2 1 1/2\nb 2 1");
    fails(&exact, "claim", "/measured", json!(1));
    let error_norm = |forgery: &Forgery| {
        forgery
            .verdict()
            .unwrap()
            .lines()
            .find(|line| line.contains("error norm"))
            .unwrap()
            .to_owned()
    };
    let mut timed = exact.clone();
    timed.header["has_own_nodes"] = json!(true);
    timed.claim["findings"].as_array_mut().unwrap().truncate(1);
    let scope = " on problems that do not depend on the time,";
    assert_eq!(error_norm(&timed), error_norm(&exact).replace(", lies", &format!("{scope} lies")));
    let mut unmerged = certified(Certification::new().order(2), "a 1/4\nb 1\na 3/4");
    assert!(unmerged.verdict().is_ok());
    unmerged.header["entries"] = json!(["a 1 = 1/2", "a 2 = 1/2", "b 1 = 1"]);
    assert!(unmerged.verdict().is_err_and(|fault| fault.contains("malformed")));
}

#[test]
fn a_least_norm_is_only_about_the_splittings_of_its_problem() {
    let original = certified(Certification::new().global(true), TRIPLE_JUMP);
    assert!(original.verdict().unwrap().contains("splittings of 7 flows"));
    fails(&original, "header", "/about/flows", json!(9));
    fails(&original, "header", "/about/flows", json!(u64::MAX));
    fails(&original, "header", "/about/goal", json!({"order": 2}));
    fails(&original, "header", "/about/is_palindrome", json!(false));
}

use super::*;
use crate::numeric::testing::cases;
use proptest::prelude::*;
use rug::Rational;

fn stages(text: &str) -> Result<Vec<Rational>> {
    Ok(Coefficients::parse(text)?.stages()?.into_iter().map(|number| number.value).collect())
}

#[test]
fn every_spelling_gives_the_same_list() {
    for text in [
        "1.25\n-1.5\n1.125\n",
        "\u{FEFF}1.25\r\n\u{2212}1.5\r\n\u{A0}1.125\t\r\n\r\n",
        "1.25,-1.5,1.125",
        "1.25; -1.5; +1.125;",
        "1.25 \u{2013}1.5 1.125 # all three",
        "[5/4, -3/2, 9 / 8]",
        "g = [5//4, -3//2, 9//8] // Julia",
        "g = 1.25, -1.5, 1.125",
        "0.125D+01 -15.d-1 .1125q1",
        "real(8) :: g(3) = (/ 1.25_dp, & ! first\n -1.5d0, 1.125_wp /)",
        "static const double g[3] = {\n 1.25L, /* 7,\n 8 */ -1.5, // 2\n 1.125 };",
        "const G: [f64; 3] = [1.2_5, -1.5f64, 1.125_f64];",
        "g = np.array([1.25, -1.5, 1.125])",
        "[\"1.25\", \"-1.5\", \"1.125\"]",
        "g1 = 1.25\ng2 = - 1.5\ng3 = 1.125",
        "w[0]=1.25; w[1]=-1.5; w[2]=1.125;",
        "w2: 1.25\nw1: -1.5\nw0: 1.125",
        "\u{3B3}\u{2081} 1.25  \u{3B3}\u{2083} 1.125\n\u{3B3}\u{2082} -1.5",
        "a = 1.25\nb = -1.5\nc = 1.125",
        "Yoshida (1990), 6th order\n\ncoefficient\n1.25\n-1.5\n1.125",
        "Order 4 with 3 stages\norder = 4\n1.25\n-1.5\n1.125",
        "sep=;\nk;g\n1;1.25\n2;-1.5\n3;1.125\n;\n",
        "g1,g2,g3\n1.25,-1.5,1.125",
        "| k | g |\n|---|---|\n| 0 | 1.25 |\n| 1 | -1.5 |\n| 2 | 1.125 |",
        "```text\n1.25 1.0\n-1.5 2.0\n1.125 3.0\n```",
        "let g: Vec<f64> = vec![1.25, -1.5, 1.125];",
        "real(kind=dp), parameter :: g(3) = (/ 1.25, -1.5, 1.125 /)",
        "array([1.25, -1.5, 1.125])",
        "g = np.array([1.25, -1.5, 1.125], dtype=np.float64)",
        "g =\n\n  1.25\n -1.5\n  1.125",
        "Table 3.1\n1.25\n-1.5\n1.125",
        "Yoshida 1990\n1.25 -1.5\n1.125",
        "th%w(1) = 1.25_real_8\nth%w(2) = -1.5_real_8\nth%w(3) = 1.125_real_8",
        "a1 = convert(T, 5//4)\na2 = convert(T, -3//2)\na3 = convert(T, big\"1.125\")",
        "g1 = 1 + 2*(g3 - 1)\ng2 = -1.5\ng3 = 1.125",
        "g1 = 1.25; g2 = 1 - 2g1; g3 = g1 - 1/8",
        "s = sqrt(2.25)\ng = [1.25, -s, s**2/2]",
        "g = np.zeros(3)\ng[0] = 1.25\ng[2] = g[0] - 0.125\ng[1] = -1.5",
        "B->g[0] = SUN_RCONST(1.25);\nB->g[1] = -SUN_RCONST(3.0)/SUN_RCONST(2.0);\nB->g[2] = 1.125;",
        "g = [10 -12 9]/8;",
        "% MATLAB\n1.25,,\n-1.5,,\n1.125,,",
    ] {
        let expected = [(5, 4), (-3, 2), (9, 8)].map(Rational::from);
        assert_eq!(stages(text).unwrap_or_else(|error| panic!("{text}: {error}")), expected);
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (text, cause) in [
        ("1,35\n-1,70\n1,35", "line 1, column 2: this comma may be a decimal comma"),
        ("1.35\n-1,7e0\n1.35", "decimal comma"),
        ("\"0,5\";\"0,5\"", "decimal comma"),
        ("1,234.5", "decimal comma"),
        ("0.74167 03643 50612", "groups of digits"),
        ("1\u{202F}234.5", "groups of digits"),
        ("1 - 0.5", "sign must touch"),
        ("0.25 (outer stage)\n0.5\n0.5", "`outer` is not a number"),
        ("gamma1 = 1 - 2*gamma3\ngamma2 = 0.5", "`gamma3` has no value"),
        ("g1 = 0.5\nfor i in 1:3\ng2 = 0.5*g1", "loops"),
        ("g1 = 0.5\ng2 = exp(g1)", "is not known"),
        ("g = [0.25, 0.5]\ng = [g[1], 0.5]", "start at 0 or at 1"),
        ("g1 = 0.5\ng2 = 0.25*g1\ng2 *= 2", "plain assignments"),
        ("g1 = 0.5 + 0.1im\ng2 = g1", "complex"),
        ("1.35120\\,71919\n0.5", "groups of digits"),
        ("1.3512071919\\\n596576", "next line"),
        ("g = np.diff([0.25, 0.25])", "is not known"),
        ("1.#INF\n0.5", "not finite"),
        ("0.5_10, 0.5_10", "Fortran kind"),
        ("g1 - 0.5\ng2 0.5", "sign must touch"),
        ("0.0, 0.5\n1.0, 0.5", "count the rows"),
        ("g2 = 0.5\ng3 = 0.5", "index 1 has no value"),
        ("- 0.5\n- 0.5", "sign must touch"),
        ("0.5-100", "arithmetic"),
        ("2*0.5", "`*`"),
        ("50%", "`%`"),
        ("1/sqrt(2)\n0.5", "`/`"),
        ("nan\n0.5", "`nan` is not a number"),
        ("O.5\n0.5", "`O` is not a number"),
        ("0.5\nrest\n0.5", "line 2, column 1"),
        ("0.5, ..., 0.5", "`.`"),
        ("g\nn/a\n0.5", "line 2"),
        ("0.5\n#DIV/0!\n0.5", "spreadsheet"),
        ("0.5,,0.5", "missing"),
        ("0.5\n(0.25)\n0.5", "same pair of brackets"),
        ("[0.5, 0.5", "never closed"),
        ("0.5 /* 0.5", "never closed"),
        ("1 // 3", "fraction or a comment"),
        ("1.0_8", "Fortran kind"),
        ("1/0", "divides by zero"),
        ("a,b\n0.1,0.2\n0.3,0.4", "several columns"),
        ("1 0.1 0.2\n2 0.3 0.4", "several columns"),
        ("1 0.1\n2 0.2\n4 0.3", "numbered"),
        ("3\n0.1\n0.8\n0.1", "count or a value"),
        ("n = 2\n0.5\n0.5", "count or a value"),
        ("a1 = 0.5\nb1 = 0.5", "`b1` does not belong"),
        ("g1 = 0.5\ng3 = 0.5", "index 2 has no value"),
        ("g1 = 0.5\ng1 = 0.5", "given twice"),
        ("g1 =\ng2 = 0.5", "`g1` has no value"),
        ("# taylorbound coefficients, format 2\n1", "only format 1"),
        ("# nothing\n", "no numbers"),
        ("1e10001", "limit"),
        ("A B\n0.1 0.2\n0.3 0.4", "several columns"),
        ("Ours & Theirs \\\\\n0.1 & 0.2 \\\\\n0.3 & 0.4", "several columns"),
        ("norm: 4.4048\n0.5\n0.5", "remark or a value"),
        ("outer stage: 0.28\n0.5\n0.5", "`outer` is not a number"),
        ("w0: 1/6 (outer)\nw1: 2/3", "`outer` is not a number"),
        ("3\n0.1\n0.8", "count or a value"),
        ("4 3\n0.1\n0.8\n0.1", "count or a value"),
        ("-1.70241438\n39193153", "line above"),
        ("np.array([0.5, 0.5], dtype=int)", "is not a number"),
    ] {
        let message = stages(text).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn halves_chains_and_named_points_are_put_in_order() {
    let half = Coefficients::parse("# order: 4\n0.25 0.50").unwrap().mirrored();
    assert_eq!((half.to_f64s(), half.stated_order), (vec![0.25, 0.5, 0.25], Some(4)));
    let digits = half.stages().unwrap()[1].digits.unwrap();
    assert_eq!((digits.significant, digits.last_place), (2, -2));
    assert_eq!(stages("g1 = g3 = 2\ng2 = -3").unwrap(), [2, -3, 2]);
    let point = Coefficients::parse("y = 1\nx = 2").unwrap();
    assert_eq!(point.point(&["x", "y"]).unwrap()[0].value, 2);
    assert!(point.point(&["x", "z"]).is_err() && point.point(&["x"]).is_err());
}

#[test]
fn long_input_is_read_up_to_the_limits() {
    assert_eq!(stages(&"0.5 ".repeat(MAX_NUMBERS)).unwrap().len(), MAX_NUMBERS);
    for text in ["0.5\n".repeat(MAX_NUMBERS + 1), "[".repeat(1 << 20), "7".repeat(1 << 20)] {
        assert!(stages(&text).unwrap_err().to_string().contains("at most"));
    }
}

proptest! {
    #![proptest_config(cases(20_000))]

    #[test]
    fn no_text_panics(pieces in proptest::collection::vec(
        "[0-9]{1,4}|[-+.,;/*#!%=:_ \n\t\\[\\](){}edq\u{2212}\u{A0}\u{2082}]|g[0-9]|//|---|\\PC", 0..14,
    )) {
        if let Ok(list) = Coefficients::parse(&pieces.concat()) {
            prop_assert!(!list.to_f64s().is_empty());
            prop_assert!(list.mirrored().stages().ok().is_none_or(|all| all.len() % 2 == 1));
        }
    }

    #[test]
    fn no_source_code_panics(pieces in proptest::collection::vec(
        "[0-3]|0\\.5|[-+*/^,;:=&\n \\[\\](){}<>]|g|g[12]|T|\\ng = |sqrt\\(|zeros\\(|convert\\(T,|as|im|end|\\.unwrap|//|double ", 0..16,
    )) {
        if let Ok(list) = Coefficients::parse(&format!("g1 = 2*1\ng = {}", pieces.concat())) {
            prop_assert!(!list.to_f64s().is_empty());
        }
    }

    #[test]
    fn a_list_is_read_exactly_or_refused(
        values in proptest::collection::vec((-99_999..99_999i32, 1..6usize), 1..6),
        separator in "\n|, ?|; ?| |\t",
        point in "[.,]",
    ) {
        let spell = |&(digits, places): &(i32, usize)| {
            format!("{:.places$}", f64::from(digits) / 10f64.powi(places as i32)).replace('.', &point)
        };
        let text = values.iter().map(spell).collect::<Vec<_>>().join(&separator);
        let exact = values.iter().map(|&(n, places)| Rational::from((n, 10i32.pow(places as u32))));
        match stages(&text) {
            Ok(read) => prop_assert_eq!(read, exact.collect::<Vec<_>>()),
            Err(error) => prop_assert!(point == ",", "{}: {}", text, error),
        }
    }
}

#[test]
fn a_point_never_falls_back_on_the_order_of_the_file() {
    let point = |text: &str, names: &[&str]| Coefficients::parse(text).unwrap().point(names);
    let values: Vec<_> = point("x2 = 2.5\nx1 = 1.5", &["x(1)", "x(2)"])
        .unwrap()
        .iter()
        .map(TypedNumber::to_f64)
        .collect();
    assert_eq!(values, [1.5, 2.5]);
    assert!(point("Y = 2.5\nX = 1.5", &["x", "y"]).is_err());
}

#[test]
fn code_that_languages_read_differently_is_refused() {
    for (text, cause) in [
        ("h = [0.1, 0.2]\ng = h + h", "joining"),
        ("h = [0.1, 0.2]\ng = h * 2", "joining"),
        ("a = 0.5\ng = [a//2, a]", "fraction or a comment"),
        ("a = 0.5\ng = [1 // a, a]", "fraction or a comment"),
        ("a = 0.5\ng = [a, 1.35 // 3\n]", "fraction or a comment"),
        ("a = 0.5\ng = [a, 1.5f-3]", "exponent"),
        ("1.5f-3 0.5", "exponent"),
        ("a = 0.5\ng = [a]\ng.append(a)", "change a value"),
        ("a = 0.5\ng = [a]\npush!(g, a)", "change a value"),
        ("a = 0.5\nIF (n > 1) THEN\ng = [a]\nEND IF", "conditions"),
        ("a = 0.5\nswitch n\ncase 1\ng = [a]\nend", "conditions"),
        ("a = 0.5\ny4.g = [a, a]\ns2.g = [2*a]", "another value"),
        ("a = 0.5\ng = [a, 1 -2*a, a]", "a sign"),
        ("a = 0.5\nb = 1 - 2*a\ng = a, b, a", "brackets"),
        ("a = 5%4\ng = [a, 1 - a]", "remainder"),
        ("a = 7 % 4\ng = [a, 1 - a]", "remainder"),
        ("a = 1/4  b = 1/2\ng = [a, b, 1 - a - b]", "several assignments"),
        ("n = 4\na = 1 // n\ng = [a, 1 - a]", "fraction or a comment"),
        ("a = 0.5\ng = {a, RCONST(0.5)  // 3\n}", "fraction or a comment"),
        ("import numpy\na = 7//2\ng = [a, 1 - a]", "rounds down"),
        ("a = 0.5\ng = [a, a; a, 0]'", "transpose"),
        ("a = 0.5\ng = [a, 1\n - 2*a, a]", "a sign"),
        ("real :: w(0:1)\nw = [0.25, 0.5]\ng = [w(1), 1 - w(1)]", "start at 0 or at 1"),
        ("a = 0.5\n#ifndef X\ng = [a, a]\n#endif", "conditions"),
        ("a = 0.5\n#= note\na = a/2\n#=====#\ng = [a, 1 - a]", "where this comment ends"),
        ("n = 1;\nn++;\ng = [n/4, 1 - n/4]", "change a value"),
        ("let a = 2.5 as i32;\nlet g = [a, 1 - a];", "round the values"),
        (&format!("g = [0.5]\n{}", "g = [g]\n".repeat(20)), "indices"),
    ] {
        let refusal = stages(text).map(drop).map_err(|error| error.to_string());
        assert!(refusal.as_ref().is_err_and(|own| own.contains(cause)), "{text}: {refusal:?}");
    }
}

#[test]
fn comments_change_no_value() {
    for text in [
        "a = 1/4\n%{\na = 0.3\n%}\ng = [a, 1 - a]",
        "a = 1/4\n\"\"\"\na = 0.3\n\"\"\"\ng = [a, 1 - a]",
        "      a = 0.25\nC     a = 0.3\n      g = [a, 1 - a]",
        "% as in numpy\nh = [0.25 0.5]\ng = [h(1), 1 - h(1)]",
        "g = [T(1)//T(4), 3//(2*2)]",
        "a = 1/4\ng = [a 1-a]';",
        "a = mpf('0.25')\nc = 3/4\ng = [a,\nc as f64]",
        "let mut g: [f64; 2] = [0.0; 2];\ng[0] = 0.25; // first\ng[1] = 1.0 - g[0];",
    ] {
        assert_eq!(stages(text).unwrap(), [(1, 4), (3, 4)].map(Rational::from), "{text}");
    }
}

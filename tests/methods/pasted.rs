use crate::assess;
use proptest::prelude::*;
use taylorbound::integrator::{Certification, Family, Outcome, Table};

/// Bogacki and Shampine's pair (1989).
const PAIR: [&str; 13] = [
    "a 2 1 1/2\na 3 2 3/4\na 4 1 2/9\na 4 2 1/3\na 4 3 4/9\nb 1 2/9\nb 2 1/3\nb 3 4/9\nbhat 1 7/24\nbhat 2 1/4\nbhat 3 1/3\nbhat 4 1/8",
    "\u{FEFF}a,1,0,0.5\r\na,2,1,0.75\r\na,3,0,2/9\r\na,3,1,1/3\r\na,3,2,4/9\r\nb,0,2/9\r\nb,1,1/3\r\nb,2,4/9\r\nbhat,0,7/24\r\nbhat,1,1/4\r\nbhat,2,1/3\r\nbhat,3,1/8\r\n",
    "function pair(T)\n  A = zeros(T, 4, 4)\n  A[2, 1] = convert(T, big\".5\")\n  A[3, 2] = 3 // 4\n  A[4, 1:3] = [2 // 9, 1 // 3, 4 // 9]\n  α = [2//9; 1//3; 4//9; 0]\n  αEEst = [7//24; 1//4; 1//3; 1//8]\nend",
    "B->A[1][0] = SUN_RCONST(1.0)/SUN_RCONST(2.0);\nB->A[2][1] = SUN_RCONST(0.75);\nB->A[3][0] = 2.0/9.0; B->A[3][1] = 1.0/3.0; B->A[3][2] = 4.0/9.0;\nB->b[0] = 2.0/9.0; B->b[1] = 1.0/3.0; B->b[2] = 4.0/9.0;\nB->d[0] = 7.0/24.0; B->d[1] = 0.25; B->d[2] = 1.0/3.0; B->d[3] = 0.125;",
    "C = np.array([0, 1/2, 3/4])\nA = np.array([\n [0, 0, 0],\n [1/2, 0, 0],\n [0, 3/4, 0]\n])\nB = np.array([2/9, 1/3, 4/9])\nE = np.array([5/72, -1/12, -1/9, 1/8])",
    "A = [[], [1/2], [0, 3/4], [2/9, 1/3, 4/9]]\nb = A[3] \nbhat = [7/24, 1/4, 1/3, 1/8]\nimport numpy",
    "real(wp), parameter :: a2 = 0.5_wp\nreal(wp), parameter :: a3 = 0.75_wp\nreal(wp), parameter :: a4 = 1.0_wp\nb21 = 0.5_wp\nb32 = 0.75_wp\nb41 = 2.0_wp/9.0_wp\nb42 = 1.0_wp/3.0_wp\nb43 = 4.0_wp/9.0_wp\nc1 = b41\nc2 = b42\nc3 = b43\nd1 = 7.0_wp/24.0_wp\nd2 = 0.25_wp\nd3 = 1.0_wp/3.0_wp\nd4 = 0.125_wp",
    "A = [1/2, 0, 3/4, 2/9, 1/3, 4/9]\nc = [1/2, 3/4, 1]\nb = [2/9, 1/3, 4/9, 0]\nbtilde = [-5/72, 1/12, 1/9, -1/8]",
    "0   |\n1/2 | 1/2\n3/4 | 0    3/4\n1   | 2/9  1/3  4/9\n----+----------------\n    | 2/9  1/3  4/9  0\n    | 7/24 1/4  1/3  1/8",
    "\\begin{array}{c|cccc}\n0 & & & & \\\\\n\\frac12 & \\frac{1}{2} \\\\\n\\tfrac{3}{4} & 0 & \\frac{3}{4} \\\\\n1 & \\frac{2}{9} & \\frac{1}{3} & \\frac{4}{9} \\\\ \\hline\n & \\frac{2}{9} & \\frac{1}{3} & \\frac{4}{9} & 0 \\\\\n & \\frac{7}{24} & \\frac{1}{4} & \\frac{1}{3} & \\frac{1}{8}\n\\end{array}",
    "0\t0\t0\t0\t0\n1/2\t1/2\t0\t0\t0\n3/4\t0\t3/4\t0\t0\n1\t2/9\t1/3\t4/9\t0\n\t2/9\t1/3\t4/9\t0\n\t7/24\t1/4\t1/3\t1/8\n",
    "A = [0 0 0 0; 1/2 0 0 0; 0 3/4 0 0; 2/9 1/3 4/9 0];\nb = A(4, :)';\nbhat = [7 6 8 3]/24;",
    "a0201 = 1//2\na0302 = 3//4\na0401 = 2//9\na0402 = 1//3\na0403 = 4//9\nbtilde1 = 5//72\nbtilde2 = -1//12\nbtilde3 = -1//9\nbtilde4 = 1//8",
];

#[test]
fn a_pair_is_read_in_every_spelling() {
    let unread: Vec<String> = PAIR
        .iter()
        .filter_map(|text| {
            match Table::parse(text).and_then(|table| Certification::new().table(&table)) {
                Ok(own)
                    if (own.family, own.order, own.embedded_order)
                        == (Some(Family::RungeKutta), Some(3), Some(2))
                        && own.claim.contains("exactly") =>
                {
                    None
                }
                other => Some(format!("{text}\n{:?}", other.map(|own| (own.claim, own.warnings)))),
            }
        })
        .collect();
    assert!(unread.is_empty(), "{}", unread.join("\n\n"));
}

#[test]
fn splittings_are_read_in_every_spelling() {
    for (text, order) in [
        ("t = 1/(2 - 2^(1/3))\na = [t/2, (1 - t)/2, (1 - t)/2, t/2]\nb = [t, 1 - 2t, t, 0]", 4),
        ("c = [7/24, 3/4, -1/24]\nd = [2/3, -2/3, 1]", 3),
        ("kick = [0.0, 1.0]\ndrift = [0.5, 0.5]", 2),
        (
            "a = [(0.25+0.14433756729740643j), 0.5, 0.25 - 0.14433756729740643*1j]\nb = [0.5+0.28867513459481287j, 0.5-0.28867513459481287j]",
            3,
        ),
    ] {
        let own = assess(text);
        assert_eq!(
            (own.status, own.family, own.order),
            (Outcome::Proved, Some(Family::Splitting), Some(order)),
            "{text}"
        );
    }
    let adjoint = Table::parse_as("0.5 0.5", Some(Family::Splitting)).unwrap();
    assert_eq!(Certification::new().table(&adjoint).unwrap().order, Some(2));
}

#[test]
fn roots_in_a_tableau_are_proved() {
    let radau = "s = sqrt(6)\nA = [(88 - 7s)/360 (296 - 169s)/1800 (-2 + 3s)/225\n(296 + 169s)/1800 (88 + 7s)/360 (-2 - 3s)/225\n(16 - s)/36 (16 + s)/36 1/9]\nb = A[3, :]\nT = Float64";
    let own = assess(radau);
    assert_eq!((own.status, own.order), (Outcome::Proved, Some(5)));
}

#[test]
fn what_a_layout_says_is_kept() {
    for (text, orders) in [
        // A `c` that was never filled.
        ("A = [0 0; 1 0]\nb = [1/2 1/2]\nc = [0 0]", (1, None)),
        ("A = [0 0; 1 0]\nb = [1 0]\nE = [-1/2 1/2]", (1, Some(2))),
        ("A = [0 0; 1 0]\nb = [1 0]\nE = [1/2 -1/2]", (1, Some(2))),
        ("0 |\n1 | 1\n---+---\nbhat | 1 0\nb | 1/2 1/2", (2, Some(1))),
        ("0 |\n1 | 1\n---+---\nbstar | 1 0\nb | 1/2 1/2", (2, Some(1))),
        ("0 |\n1 | 1\n---+---\nb^T | 1/2 1/2\n | 1 0", (2, Some(1))),
        // Kutta's method of order 3 is the embedded one, to five decimals.
        (
            "A = [0 0 0; 0.5 0 0; -1 2 0]\nb = [0.33333 0.33333 0.33333]\nE = [-0.16667 0.33333 -0.16667]",
            (2, Some(3)),
        ),
        ("0 \\\\ 1 & 1 \\\\ \\hline & 1/2 & 1/2 \\\\[2pt] & 1 & 0", (2, Some(1))),
        (
            "|   | 1 | 2 |\n|---|---|---|\n| 0 | 0 | 0 |\n| 1 | 1 | 0 |\n|   | 1/2 | 1/2 |",
            (2, None),
        ),
        ("0\n1/2 1/2\n1 -1 2\n1/6 1/2 1/3", (1, None)),
    ] {
        let found = super::assess(text);
        assert_eq!(
            (found.family, found.order, found.embedded_order),
            (Some(Family::RungeKutta), Some(orders.0), orders.1),
            "{text}"
        );
    }
}

#[test]
fn what_is_unclear_is_refused_with_its_cause() {
    for (text, cause) in [
        ("a 2 1 1/2\na 2 1 1/3\nb 2 1", "given twice"),
        ("a 2 1 1/2\nb 2 1\nd 2 0.5", "is no entry"),
        ("a 2 1 1/2\nc 2 1/2", "no weights"),
        ("a 2 1 0,5\nb 2 1", "expected"),
        ("a 900 1 1/2\nb 2 1", "at most 200"),
        ("a = [0.1, 0.2, 0.3, 0.4, 0.5]\nb = [1]", "no triangle"),
        ("a111 = 0.5\na112 = 0.5\na12 = 1\nb1 = 1\nb2 = 0", "two ways"),
        ("A = [0 0; 1/2 0]\nb = [0 1]\nc = [1/2 1]", "one stage later"),
        ("0   |\n1/2 | 1/2\n----+---------\n    |      1", "left blank"),
        ("0 \\\\ 1/2\\sqrt{3} & 1 \\\\ \\hline & 1/2 & 1/2", "LaTeX is not read"),
        ("a 1.5 -0.5\nb 1.5 -0.5", "one value or two"),
        ("a 1.5 \u{2212}0.5\nb 1", "one value or two"),
        ("0 \\\\ 1 / 2.0 \\sqrt{3} & 1 \\\\ \\hline & 1/2 & 1/2", "LaTeX is not read"),
        (
            "0   |\n1/3 | 1/3\n2/3 | 0    2/3\n---+---\n    | 1/4       3/4\n    | 1/2       1/2",
            "left blank",
        ),
        ("0\t|\n1/3\t|\t1/3\n2/3\t|\t0\t2/3\n------\n\t|\t1/4\t\t3/4", "left blank"),
        ("function f() {\nlet w = [0.5, 0.25];\nlet g = [w[1], 1/2, w[1]];\n}", "at 0 or at 1"),
        ("l = 1/4\nA = [l 0; 1-2l l]\nb = [1/2 1/2]", "suffix or a factor"),
        ("g = [1/4, 1/4/1//2, 1/4]", "comes first"),
        ("x = big\"-0.5\"^2\ng = [x, 1/2, x]", "takes in the sign"),
        (
            "double a[2] = {\n0.0, // 1\n1 // 2\n};\ndouble b[2] = {0.5, 0.5};",
            "fraction or a comment",
        ),
        ("w = [0.25, 0.125]\nm = 1 - 2*sum(w)\ng = [w..., m,\nw[2], w[1]]", "not spread"),
        ("      G = (/ 0.25D0,\n     1  -0.25D0, 1D0 /)", "column 6"),
        ("import Base\nw = [0.25, 0.5]\ng = [w[1], 1/2, w[1]]", "at 0 or at 1"),
        ("# taylorbound table, format 2\na 1\nb 1", "only format 1"),
    ] {
        let refusal = Table::parse(text).map(drop).map_err(|error| error.to_string());
        assert!(refusal.as_ref().is_err_and(|own| own.contains(cause)), "{text}: {refusal:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_damaged_table_panics(
        which in 0..PAIR.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, "[-0-9abc\\[\\]|&=,;/ \nj]{0,2}"), 1..4),
    ) {
        let mut text: Vec<char> = PAIR[which].chars().collect();
        for (place, length, new) in edits {
            let start = place.index(text.len());
            text.splice(start..text.len().min(start + length), new.chars());
        }
        let text: String = text.into_iter().collect();
        match Table::parse(&text).and_then(|table| Certification::new().table(&table)) {
            Ok(own) => prop_assert!(own.order < Some(5) && !own.claim.is_empty()),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}

//! Matrices, Matrix Market, Pajek and Netflix blocks.

use crate::*;
use bbc_reader::{Format, Zero};

fn matrix() -> Options {
    with(|options| options.format = Some(Format::Matrix))
}

fn market(banner: &str, rest: &str) -> String {
    format!("%%MatrixMarket matrix {banner}\n% comment\n{rest}")
}

#[test]
fn a_labelled_matrix_is_recognised() {
    for above in [
        ",a,b,c\n",
        "\"\",\"a\",\"b\",\"c\"\n",
        "who,a,b,c\n",
        "a,b,c\n",
        "Votes,,,\n\n,a,b,c\n",
    ] {
        for delimiter in [",", "\t", ";"] {
            let file = format!("{above}x,1,-1,0\ny,,1,1\nz,0,,\n").replace(',', delimiter);
            assert_eq!(
                assert_warns(
                    file,
                    &Options::default(),
                    "x+a x-b y+b y+c",
                    &["--zero drop"]
                )
                .format,
                Format::Matrix
            );
        }
    }
    assert_reads(
        "  a b c\nx 1 -1 0\ny 0 1 1\n",
        &Options::default(),
        "x+a x-b y+b y+c",
    );
    assert_reads(
        ",10,20\nx,1,-1\ny,0,1\n",
        &Options::default(),
        "x+10 x-20 y+20",
    );
    assert_reads(
        ",x,y,z\na,1,-1,\nb,,1,1\n",
        &Options::default(),
        "a+x a-y b+y b+z",
    );
    assert_reads(",a,b\nx,3,0\ny,0,12\n", &signs(Signs::Unsigned), "x+a y+b");
    assert_reads(
        ",a,b\nx,Y,N\ny,?,Y\n",
        &listed(&["Y"], &["N"]),
        "x+a x-b y+b",
    );
    assert_reads(
        ",a,b\nx,1,0\ny,,1\n",
        &with(|options| options.zero = Some(Zero::Negative)),
        "x+a x-b y+b",
    );
}

#[test]
fn a_matrix_without_labels_must_be_named() {
    let file = "1,-1,0\n-1,1,1\n";
    assert_fails(file, &Options::default(), &["--format matrix"]);
    assert_reads(file, &matrix(), "1+1 1-2 2-1 2+2 2+3");
    assert_reads(format!("a,b,c\n{file}"), &matrix(), "1+a 1-b 2-a 2+b 2+c");
    assert_fails(
        "0,1,0,0,3,0,1,0\n2,0,0,0,0,0,1,1\n",
        &signs(Signs::Unsigned),
        &["--format matrix"],
    );
    assert_fails(
        ",a,b,c\n0,17,30,4\n1,18,30,5\n",
        &signs(Signs::Unsigned),
        &["--format matrix", "--columns 2,3,4"],
    );

    assert_fails(
        format!("{0}x\n{0}y\n{0}z\n", "0,3,".repeat(9)),
        &signs(Signs::Unsigned),
        &["--format matrix"],
    );

    let mut jester = matrix();
    (jester.signs, jester.missing) = (Signs::Above(6.0), vec!["99".into()]);
    assert_warns(
        "2,7.5,99,-3.2\n1,99,6.5,99\n",
        &jester,
        "1+1 1-3 2+2",
        &["first column counts"],
    );
}

#[test]
fn a_bad_row_of_a_matrix_leaves_nothing_behind() {
    let file = ",a,b\nx,1,-1\ny,0.5,NA\nz,1\nw,,1\n";
    assert_fails(
        file,
        &Options::default(),
        &["line 3:", "\"NA\"", "--missing"],
    );
    assert_fails(file, &signs(Signs::Unsigned), &["line 3:", "\"NA\""]);
    let skipping = with(|options| options.skip_bad_rows = true);
    assert_eq!(
        assert_warns(file, &skipping, "w+b x+a x-b", &["2 bad rows"]).sign_rule,
        "signs as written"
    );
}

#[test]
fn doubtful_labels_of_a_matrix_give_warnings() {
    let unsigned = signs(Signs::Unsigned);
    assert_warns(
        "who,a,b\nx,3,0\ny,0,2\n",
        &unsigned,
        "x+3 y+0",
        &["--format matrix"],
    );
    assert_warns(
        ",a,a\nx,1,0\ny,0,1\n",
        &unsigned,
        "x+a y+a",
        &["columns with the same label"],
    );
    assert_warns(
        ",a,b\nx,1,0\nx,0,1\n",
        &unsigned,
        "x+a x+b",
        &["merged 1 row"],
    );
    assert_warns(
        ",a,b\nx,1,0\nTotal,1,0\n",
        &unsigned,
        "Total+a x+a",
        &["looks like totals"],
    );
}

#[test]
fn matrix_market_in_every_storage() {
    let (general, triangle) = (&[][..], &["expanded"][..]);
    for (banner, rest, edges, warnings) in [
        (
            "coordinate pattern general",
            "2 3 2\n1 3\n02 1\n",
            "1+3 2+1",
            general,
        ),
        (
            "coordinate real general",
            " 2 3 2\n1 3 -.62\n2 1 1.5E+3\n",
            "1-3 2+1",
            general,
        ),
        (
            "coordinate integer symmetric",
            "2 2 2\n1 1 1\n2 1 -4\n",
            "1+1 1-2 2-1",
            triangle,
        ),
        (
            "coordinate real skew-symmetric",
            "2 2 1\n2 1 4\n",
            "1-2 2+1",
            triangle,
        ),
        (
            "array integer general",
            "2 3\n1\n0\n0\n-1\n1\n1\n",
            "1+1 1+3 2-2 2+3",
            general,
        ),
        (
            "array real symmetric",
            "2 2\n1\n-1\n0\n",
            "1+1 1-2 2-1",
            triangle,
        ),
        (
            "array real skew-symmetric",
            "3 3\n1\n0\n-2\n",
            "1-2 2+1 2+3 3-2",
            triangle,
        ),
        (
            "coordinate pattern general",
            "2 2 3\n1 1\n",
            "1+1",
            &["3 edges but the file has 1"],
        ),
    ] {
        assert_warns(market(banner, rest), &Options::default(), edges, warnings);
    }
    assert_reads(
        "%MatrixMarket MATRIX Coordinate Pattern General \n2 2 1\n1 2 \n",
        &Options::default(),
        "1+2",
    );
    let complex = market("array complex general", "3 1\n0 0\n0 2\n1 0\n");
    assert_fails(&complex, &Options::default(), &["complex", "--unsigned"]);
    assert_reads(&complex, &signs(Signs::Unsigned), "2+1 3+1");
}

#[test]
fn broken_matrix_market_is_an_error() {
    for (banner, rest, problem) in [
        (
            "coordinate real general",
            "2 2 2\n1 1 1\n3 1 1\n",
            "line 5: \"3\" is not one of the header's 2 rows",
        ),
        (
            "coordinate real general",
            "2 2 2\n1 1 1\n1 0 1\n",
            "line 5: \"0\" is not one of the header's 2 columns",
        ),
        (
            "coordinate real general",
            "2 2 1\n1 1\n",
            "line 4: expected 3 fields",
        ),
        (
            "coordinate real general",
            "2 2\n",
            "line 3: expected the sizes",
        ),
        ("coordinate real symmetric", "2 3 1\n1 1 1\n", "square"),
        (
            "coordinate quaternion general",
            "2 2 1\n",
            "line 1: the Matrix Market banner",
        ),
        ("array real general", "2 2\n1\n1\n1\n", "truncated"),
        (
            "array real general",
            "1 1\n1\n1\n",
            "line 5: the array has more values",
        ),
    ] {
        assert_fails(market(banner, rest), &Options::default(), &[problem]);
    }
}

#[test]
fn pajek_in_every_section() {
    let vertices =
        "% note\n*Network votes\n*Vertices  4  2\n 1 \"ann lee\" 0.1 0.2\n 2 bob\n 3 \"tea\"\n";
    for edges in [
        "*Arcs\n*Edges\n1 3\n4 1 -1\n2 3 c Blue\n",
        "*arcs :1 \"likes\"\n1 3 2\n2: 1 4 -2 c Red\n2 3 1\n",
        "*Edgeslist\n3 1 2\n*Edges\n1 4 -1\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
        "*Matrix\n1 -1\n1 0\n",
        "*Matrix\n1 -1 1\n0\n",
    ] {
        assert_reads(
            format!("{vertices}{edges}"),
            &Options::default(),
            "ann lee-4 ann lee+tea bob+tea",
        );
    }
    let namesakes = "*Vertices 5 4\n1 \"a\"\n2 \"a\"\n3 \"4\"\n*Edgeslist\n5 1 2 3 4\n";
    assert_reads(namesakes, &Options::default(), "4+5 4 (4)+5 a+5 a (2)+5");
    assert_warns(
        "*Vertices 2\n*Arcs\n2 1\n",
        &Options::default(),
        "2+1",
        &["not bipartite"],
    );
}

#[test]
fn broken_pajek_is_an_error() {
    for (edges, problem) in [
        (
            "*Edges\n1 2\n",
            "line 3: vertices 1 and 2 are in the same mode",
        ),
        ("1 a\n1 b\n", "line 3: vertex 1 is named again"),
        ("*Edges\n1 5\n", "line 3: \"5\" is not one of"),
        ("*Edges\n1 3 nan\n", "line 3: the value"),
        ("*Matrix\n1 1\n1\n", "truncated"),
        ("*Matrix\n1 1\n1 1\n1 1\n", "line 5: the *Matrix has more"),
        ("*Edges\n1 3\n*Network two\n", "line 4: a second network"),
    ] {
        assert_fails(
            format!("*Vertices 4 2\n{edges}"),
            &Options::default(),
            &[problem],
        );
    }
}

#[test]
fn netflix_blocks_put_movies_on_the_left() {
    let ratings =
        "1:\n10,5,2005-01-02\n11,2,2005-01-03\n10,1,2004-01-01\n2:\n3:\n10,4,2005-02-02\n";
    assert_reads(ratings, &signs(Signs::AtLeast(4.0)), "1+10 1-11 3+10");
    assert_reads(
        "1:\n10\n11\n2:\n10\n",
        &Options::default(),
        "1+10 1+11 2+10",
    );
    assert_reads("1:\n10,2005-01-02\n", &Options::default(), "1+10");
    let skipping = with(|options| (options.skip_bad_rows, options.signs) = (true, Signs::Unsigned));
    assert_fails(ratings.replace("3:", "x:"), &skipping, &["line 6:"]);
}

//! Delimiters, quotes, labels, comments and bad rows.

use crate::*;

const SQUARE: &str = "1+1 1-2 2-1 2+2";

#[test]
fn every_delimiter_and_line_end_gives_the_same_edges() {
    for delimiter in [
        " ", "   ", "\t", "\t\t", " \t", ",", ", ", " , ", ";", "|", "::",
    ] {
        for end in ["\n", "\r\n", "\r", "\r\r\n", " \n", "\n\n  \n"] {
            let file = "1 1 1\n1 2 -1\n2 1 -1\n2 2 1\n"
                .replace(' ', delimiter)
                .replace('\n', end);
            assert_reads(&file, &Options::default(), SQUARE);
            assert_reads(file.trim_end(), &Options::default(), SQUARE);
        }
    }
}

#[test]
fn what_spreadsheets_add_changes_nothing() {
    for file in [
        "1,1,1,\n1,2,-1,\n2,1,-1,\n2,2,1,\n",
        "1,1,1\n,,\n1,2,-1\n2,1,-1\n2,2,1\n,,\n,,\n",
        "sep=;\n1;1;1\n1;2;-1\n2;1;-1\n2;2;1\n",
        "\"1\",\"1\",\"1\"\n\"1\", \"2\" ,\"-1\"\n2,1,-1\n2,2,1\n",
        "1;1;1,0\n1;2;-0,5\n2;1;\u{2212}1\n2;2;1E+00\n",
        "1 1 0,5\n1 2 -0,5\n2 1 -1,5\n2 2 2,5\n",
        "1 1 1\t100\n1 2 -1\t100\n2 1 -1\t100\n2 2 1\t100\n",
        "1\t1 1\n1\t2 -1\n2\t1 -1\n2\t2 1\n",
        "   1    1    1\n   1    2   -1\n   2    1   -1\n   2    2    1\n",
    ] {
        assert_reads(file, &Options::default(), SQUARE);
    }
}

#[test]
fn labels_may_hold_other_delimiters() {
    for (file, edges) in [
        (
            "ann lee,Apollo 13,1\nbob ray,Apollo 13,-1\n",
            "ann lee+Apollo 13 bob ray-Apollo 13",
        ),
        (
            "ann\tApollo 13\nann\tOcean 11\n",
            "ann+Apollo 13 ann+Ocean 11",
        ),
        (
            "Lee, Ann\ttea\t1\nRay, Bob\ttea\t-1\n",
            "Lee, Ann+tea Ray, Bob-tea",
        ),
        (
            "Lee, Ann;tea;1\nRay, Bob;tea;-1\n",
            "Lee, Ann+tea Ray, Bob-tea",
        ),
        (
            "std::vec,a|b,1\nstd::fmt,a|b,-1\n",
            "std::fmt-a|b std::vec+a|b",
        ),
        ("a,b x 1\nc,d x -1\n", "a,b+x c,d-x"),
        ("1::a:b::1\n2::a:b::-1\n", "1+a:b 2-a:b"),
        ("ann lee, 5\nbob ray, 5\n", "ann lee+5 bob ray+5"),
    ] {
        assert_reads(file, &Options::default(), edges);
    }
    assert_reads(
        "a^x^1\n",
        &with(|options| options.delimiter = "^".parse().ok()),
        "a+x",
    );
}

#[test]
fn labels_are_text() {
    let file = "7 007 1\n7 7 -1\n7 +7 1\n7 7.0 1\n18446744073709551617 0 1\n999999999 0 1\n1000000000 00 1\n";
    let edges = "7-7 7++7 7+007 7+7.0 999999999+0 1000000000+00 18446744073709551617+0";
    assert_reads(file, &Options::default(), edges);
    assert_reads(
        "a b,x,1\na\u{a0}b,y,1\n",
        &Options::default(),
        "a b+x a b+y",
    );
    // One name, composed and decomposed, and with a no-break space after it.
    assert_reads(
        "Zo\u{eb},1\nZoe\u{308},2\nZo\u{eb}\u{a0},3\n",
        &Options::default(),
        "Zoë+1 Zoë+2 Zoë+3",
    );
}

#[test]
fn quoted_fields_hold_delimiters_quotes_and_line_breaks() {
    for (field, label) in [
        (r#""a;b""#, "a;b"),
        (r#""say ""hi""""#, r#"say "hi""#),
        (r#""say \"hi\"""#, r#"say "hi""#),
        (r#""12\"; vinyl""#, r#"12"; vinyl"#),
        (r#""C:\dir\""#, r"C:\dir\"),
        (r#""Weird Al" Yankovic"#, r#""Weird Al" Yankovic"#),
        (r#"12" vinyl"#, r#"12" vinyl"#),
        ("\"two\n1;x;1\n# lines\"", "two\n1;x;1\n# lines"),
    ] {
        let file = format!("1;z;1\n2;z;1\n3;{field};\"-1\"\n4;z;1\n");
        assert_reads(file, &Options::default(), &format!("1+z 2+z 3-{label} 4+z"));
    }
    assert_reads(
        "\"ann lee\" \"a b\"\t1\n",
        &Options::default(),
        "ann lee+a b",
    );
}

#[test]
fn a_stray_quote_does_not_swallow_rows() {
    for last in ["c", "\"c\""] {
        let file = format!("a,x,1\n\"b,x,1\nb,y,1\n{last},y,1\n");
        assert_fails(
            &file,
            &Options::default(),
            &["line 2", "quote", "--no-quotes"],
        );
    }
    assert_reads(
        "a,x,1\n\"b,x,1\n",
        &with(|options| options.quotes = false),
        "\"b+x a+x",
    );
}

#[test]
fn comments_start_only_at_the_start_of_a_line() {
    let file = "# made today\n% by hand\nbo#2 C# 1\n# more to come\nann #rust -1\n";
    assert_reads(file, &Options::default(), "ann-#rust bo#2+C#");
    for file in [
        "#rust x 1\nb x 1\n",
        "b x 1\n#rust x 1\n",
        "b x 1\n% a x 1\n",
    ] {
        assert_warns(file, &Options::default(), "b+x", &["looks like an edge"]);
    }
    assert_reads("\"#rust\",x,1\nb,x,1\n", &Options::default(), "#rust+x b+x");
    assert_reads(
        "#rust x 1\nb x 1\n",
        &with(|options| options.comments = false),
        "#rust+x b+x",
    );
}

#[test]
fn a_bad_row_stops_the_read_or_is_tallied() {
    for (row, problem) in [
        ("1,3", "expected 3 fields but found 2"),
        ("1,3,1,1", "expected 3 fields but found 4"),
        (",3,1", "left label is empty"),
        ("1, ,1", "right label is empty"),
        ("1,3,", "value is empty"),
        ("1,3,NaN", "\"NaN\" is not a number"),
        ("1,3,-inf", "\"-inf\" is not a number"),
        ("1,3,1e999", "is not a number"),
        ("1,3\0,1", "NUL"),
    ] {
        for place in 0..=4 {
            let mut rows = vec!["1,1,1", "1,2,-1", "2,1,-1", "2,2,1"];
            rows.insert(place, row);
            let (file, line) = (rows.join("\n"), format!("line {}:", place + 1));
            assert_fails(
                &file,
                &Options::default(),
                &[&line, problem, "--skip-bad-rows"],
            );
            let summary = assert_warns(
                &file,
                &with(|options| options.skip_bad_rows = true),
                SQUARE,
                &[&line],
            );
            assert_eq!((summary.rows, summary.bad_rows), (4, 1));
        }
    }
}

#[test]
fn errors_count_every_line_and_tame_the_text() {
    let good = "# note\r\n\r\n\"a\nb\",x,1\r".to_owned() + &"1,2,1\n".repeat(9_000);
    let file = format!("{good}1,2,\x1b[31m{}\n", "x".repeat(5_000));
    assert_fails(
        file,
        &Options::default(),
        &["line 9005:", "\\u{1b}[31mxxx", "x...\""],
    );
}

#[test]
fn a_file_with_no_edges_is_an_error() {
    for file in [
        "",
        "\n\n",
        "# nothing\n",
        "\u{feff}",
        "user,item,sign\n",
        "% bip signed\n",
        "*Vertices 2 1\n",
    ] {
        assert_fails(file, &Options::default(), &["no edges"]);
    }
    assert_fails(
        "1 1 x\n1 2 y\n",
        &with(|options| options.skip_bad_rows = true),
        &["no edges", "2 bad rows"],
    );
    assert_fails(
        "1 1 5\n",
        &listed(&["1"], &["2"]),
        &["no edges", "\"5\" on line 1"],
    );
}

#[test]
fn an_endless_line_or_quote_is_refused() {
    let endless = |start: &str, byte| {
        let stream = std::io::Read::chain(start.as_bytes(), std::io::repeat(byte));
        from_reader(stream, &Options::default())
            .unwrap_err()
            .to_string()
    };
    assert!(endless("", b'x').contains("line 1: the line \"xxx"));
    let rows = "1,2,1\n".repeat(9_000);
    let error = endless(&rows, b'x');
    assert!(
        error.starts_with("line 9001:") && error.contains("16 MiB"),
        "{error}"
    );
    assert!(endless(&format!("{rows}\"a"), b'\n').starts_with("line 9001: a quote"));
}

//! Tables that could be taken for another layout, or whose first columns are not the edge.

use crate::*;
use bbc_reader::{Format, Header, Zero};

const SQUARE: &str = "7+21 7-22 8+21 8+22";

fn stars() -> Options {
    signs(Signs::AtLeast(4.0))
}

fn changed(mut options: Options, change: impl FnOnce(&mut Options)) -> Options {
    change(&mut options);
    options
}

fn ignoring(columns: &str) -> Options {
    with(|options| options.ignore_columns = Some(columns.parse().unwrap()))
}

/// The square's rows, with `ROW`, `L`, `R` and `V` filled in.
fn square(header: &str, row: &str) -> String {
    let rows = [
        ("3", "7", "21", "5"),
        ("5", "7", "22", "1"),
        ("9", "8", "21", "4"),
        ("14", "8", "22", "5"),
    ];
    let lines = rows.map(|(number, left, right, value)| {
        row.replace("ROW", number)
            .replace('L', left)
            .replace('R', right)
            .replace('V', value)
            + "\n"
    });
    format!("{header}{}", lines.concat())
}

#[test]
fn row_numbers_and_times_are_no_labels_or_values() {
    for (header, row) in [
        (",user,item,rating\n", "ROW,L,R,V"),
        ("Unnamed: 0,who,what,how\n", "ROW,L,R,V"),
        ("index;who;what;how\n", "ROW;L;R;V"),
        ("user,item,rating\n", "ROW,L,R,V"),
        ("user item rating\n", "ROW L R V"),
        (",,user,item,rating\n", ",,L,R,V"),
        ("who,what,date,how\n", "L,R,2024-01-02,V"),
        ("", "L R 170000000L V"),
        ("date,who,what,rating\n", "2024-01-02,L,R,V"),
    ] {
        assert_reads(square(header, row), &stars(), SQUARE);
    }
    let with_site = square("site,user,item,how\n", "x,L,R,V");
    assert_warns(with_site, &stars(), SQUARE, &["--columns 2,3,4 "]);
}

#[test]
fn columns_without_evidence_are_asked_for() {
    for (header, row, remedy) in [
        (",a,b,c\n", "ROW,L,R,V", "2,3,4"),
        (",0,1,2\n", "ROW,L,R,V", "2,3,4"),
        ("a\tb\tc\n", "ROW\tL\tR\tV", "2,3,4"),
        (
            "congress,chamber,icpsr,rollnumber,cast_code\n",
            "70,Senate,L,R,V",
            "3,4,5",
        ),
    ] {
        let file = square(header, row);
        assert_fails(&file, &stars(), &[&format!("--columns {remedy} ")]);
        let chosen = changed(stars(), |options| options.columns = remedy.parse().ok());
        assert_reads(&file, &chosen, SQUARE);
    }
    assert_fails(
        "0,7,21,5\n1,7,22,1\n2,8,21,4\n3,8,22,5\n",
        &stars(),
        &["--columns 2,3,4 "],
    );
}

#[test]
fn the_numbered_header_of_pandas_is_no_edge() {
    assert_reads(square("0,1,2\n", "L,R,V.0"), &stars(), SQUARE);
    assert_reads(square("0,1,2,3\n", "L,R,V,1700000000"), &stars(), SQUARE);
    let doubtful = square("0,1,2\n", "L,R,V");
    assert_warns(
        doubtful,
        &stars(),
        &format!("0-1 {SQUARE}"),
        &["--header yes"],
    );
    assert_reads("0,1,2\n0,2,5\n", &stars(), "0-1 0+2");
}

#[test]
fn a_threshold_outside_the_values_gives_a_warning() {
    assert_warns(
        "1 1 1700000000\n1 2 1700000001\n",
        &stars(),
        "1+1 1+2",
        &["every edge positive"],
    );
    assert_reads("1 1 5\n1 2 5\n", &stars(), "1+1 1+2");
    let error = read("1 1 1700000000\n1 2 1700000001\n", &Options::default()).unwrap_err();
    assert!(
        error.contains("--unsigned") && !error.contains("--positive"),
        "{error}"
    );
}

#[test]
fn a_table_of_votes_is_no_edge_list() {
    let (votes, lists) = (
        "red,y,n,?,y\nred,n,n,y,y\nblue,y,?,n,n\n",
        listed(&["y"], &["n"]),
    );
    let matrix = changed(lists.clone(), |options| {
        (options.format, options.ignore_columns) = (Some(Format::Matrix), "1".parse().ok());
    });
    for options in [&lists, &Options::default(), &signs(Signs::Unsigned)] {
        let error = read(votes, options).unwrap_err();
        assert!(
            error.contains("--ignore-columns 1 --format matrix") && !error.contains("--columns"),
            "{error}"
        );
    }
    assert_reads(votes, &matrix, "1+1 1-2 1+4 2-1 2-2 2+3 2+4 3+1 3-3 3-4");
    let named = "who,p,q,r,s\nann,y,n,?,y\nbob,n,n,y,y\n";
    assert_fails(named, &Options::default(), &["--positive y --negative n"]);
    assert_reads(named, &lists, "ann+p ann-q ann+s bob-p bob-q bob+r bob+s");
}

#[test]
fn columns_beside_a_matrix_are_no_vertices() {
    let edges = "a+p a-q a+r b-p b+q c+q c-r";
    for (file, ignored) in [
        (
            "who,party,state,p,q,r\na,red,NY,1,-1,1\nb,blue,TX,-1,1,0\nc,red,TX,0,1,-1\n",
            "2-3",
        ),
        (
            ",age,p,q,r,Total\na,31,1,-1,1,3\nb,45,-1,1,0,2\nc,28,0,1,-1,2\n",
            "2,6",
        ),
    ] {
        assert_fails(
            file,
            &Options::default(),
            &[&format!("--ignore-columns {ignored} ")],
        );
        assert_reads(file, &ignoring(ignored), edges);
    }
    let file = ",seen,p,q,r\na,3,1,-1,1\nb,0,-1,1,0\nc,0,0,1,-1\n";
    let all = edges.replace("a+r", "a+r a+seen");
    assert_warns(file, &Options::default(), &all, &["--ignore-columns 2 "]);
    assert_reads(file, &ignoring("seen"), edges);
    assert_reads(
        file,
        &ignoring("1-2"),
        &edges.replace('a', "1").replace('b', "2").replace('c', "3"),
    );
    assert_fails(
        file,
        &ignoring("unseen"),
        &["no column is called \"unseen\""],
    );
    assert_fails(file, &ignoring("9"), &["column 9"]);
    assert_fails(file, &ignoring("2-"), &["fewer than two"]);
    assert_reads(
        square("a,b,c,d,e\n", "ROW,L,x,R,V"),
        &changed(ignoring("a,3"), |options| {
            options.signs = Signs::AtLeast(4.0)
        }),
        SQUARE,
    );
}

#[test]
fn a_matrix_may_have_numbers_for_labels_or_titles_above_it() {
    let matrix = with(|options| options.format = Some(Format::Matrix));
    for options in [&matrix, &Options::default()] {
        assert_reads(
            "who,30,4,12\nx,1,-1,0\ny,0,1,1\n",
            options,
            "x-4 x+30 y+4 y+12",
        );
    }
    assert_reads(
        "0,1,2\n1,-1,0\n0,1,1\n-1,0,0\n",
        &matrix,
        "1+0 1-1 2+1 2+2 3-0",
    );
    for title in ["Votes\n", "Club votes\n", "Votes of the club\n"] {
        let under_title = changed(matrix.clone(), |options| options.header = Header::Rows(1));
        assert_reads(
            format!("{title}1 -1 0\n-1 1 1\n"),
            &under_title,
            "1+1 1-2 2-1 2+2 2+3",
        );
    }
}

#[test]
fn numbers_label_columns_without_a_corner_or_beside_a_word() {
    let stars = || changed(stars(), |options| options.zero = Some(Zero::Drop));
    let edges = "a+19 a+73 a-408 b-19 b+408 c+73 c-408";
    assert_reads("408,19,73\na,1,5,5\nb,4,1,0\nc,2,0,4\n", &stars(), edges);
    assert_reads("19 73\na 5 1\nb 0 4\n", &stars(), "a+19 a-73 b+73");
    for corner in ["", "who,"] {
        let file = format!("{corner}408,19,73,party\na,1,5,5,red\nb,4,1,0,red\nc,2,0,4,blue\n");
        assert_fails(&file, &stars(), &["--ignore-columns 5 "]);
        let options = changed(stars(), |options| options.ignore_columns = "5".parse().ok());
        assert_reads(&file, &options, edges);
    }
}

#[test]
fn a_column_of_any_name_is_noticed_beside_counts() {
    let cells = ["a,3,1,0,2", "b,0,4,1,1", "c,2,2,5,1"];
    // A sum, a count of cells, and a measure.
    for last in [["6", "6", "10"], ["3", "3", "4"], ["1.5", "1.75", "2"]] {
        let rows = cells
            .iter()
            .zip(last)
            .map(|(row, last)| format!("{row},{last}\n"));
        let file = format!(",p,q,r,s,other\n{}", String::from_iter(rows));
        let summary = read(&file, &signs(Signs::Unsigned)).unwrap().1;
        let warning = summary.messages()[0].worded(&as_flags);
        assert!(warning.contains("--ignore-columns 6 "), "{warning}");
    }
    // Lists of words drop such a column by themselves.
    let votes = ",born,p,q,r\na,1970,y,n,y\nb,1984,n,n,?\n";
    assert_reads(votes, &listed(&["y"], &["n"]), "a+p a-q a+r b-p b-q");
    let plain = format!(",p,q,r,s\n{}\n", cells.join("\n"));
    assert!(
        read(plain, &signs(Signs::Unsigned))
            .unwrap()
            .1
            .warnings
            .is_empty()
    );
}

#[test]
fn a_matrix_without_labels_is_asked_about() {
    for file in [
        "5 1 4 0 4\n5 3 0 4 0\n",
        "0.5,-0.2,1.5\n0.1,0.7,-1.5\n",
        "1 1 0 1\n1 0 1 1\n",
    ] {
        assert_fails(file, &stars(), &["--format matrix"]);
    }
}

#[test]
fn lists_of_one_length_are_neither_edges_nor_a_matrix() {
    for file in [
        "a x y z\nb x y w\n",
        "a 1 2 3 5\nb 1 4 6 7\nc 2 3 4 7\n",
        "a,7,8,9\nb,7,8,9\n",
    ] {
        let said = match read(file, &signs(Signs::Unsigned)) {
            Ok((_, summary)) => summary.messages()[0].worded(&as_flags),
            Err(error) => error,
        };
        assert!(said.contains("--format adjacency-list"), "{said}");
    }
}

#[test]
fn an_adjacency_list_must_be_named_and_is_offered_alone() {
    let lists = with(|options| options.format = Some(Format::AdjacencyList));
    let edges = "a+w a+x a+y a+z b+x c+x c+y";
    for file in [
        "a x y z w\nb x\nc y x\nd\n",
        "# made today\na,x,y,z,w\nb,x,,,\nc,y,x,,\n",
        "a: x y z w\nb: x\nc: y x\n",
    ] {
        let error = read(file, &signs(Signs::Unsigned)).unwrap_err();
        assert!(
            error.contains("--format adjacency-list") && error.matches("--").count() == 1,
            "{error}"
        );
        assert_reads(file, &lists, edges);
    }
    assert_reads("a\tx,y,z,w\nb\tx\nc\ty,x\n", &lists, edges);
    let even = "1 5 6\n2 6 7\n3 7 5\n";
    assert_warns(
        even,
        &signs(Signs::Unsigned),
        "1+5 2+6 3+7",
        &["--format adjacency-list"],
    );
}

#[test]
fn rows_of_many_widths_are_not_offered_to_be_skipped() {
    let file = "1 1\n1 2 3\n2 1\n2 2 2\n";
    let error = read(file, &signs(Signs::Unsigned)).unwrap_err();
    assert!(
        error.contains("--columns 1,2 ") && !error.contains("--skip"),
        "{error}"
    );
    let konect = format!("% bip positive\n{file}");
    assert_reads(konect, &signs(Signs::AtLeast(2.0)), "1-1 1+2 2-1 2+2");
    assert_fails(
        "% bip signed\n1 1 1\n1 2\n2 1 1\n",
        &Options::default(),
        &["line 3:"],
    );
}

#[test]
fn networkx_attributes_are_columns() {
    let file = "a x {'ts': 9, 'weight': -1, 'note': 'b, {c}: d'}\n# c\na y {'weight': np.float64(2.5), 'ts': 1}\na x {'ts': 2, 'weight': 1}\n";
    assert_warns(file, &Options::default(), "a-x a+y", &["\"note\""]);
    assert_reads(
        file,
        &changed(stars(), |options| options.columns = "1,2,ts".parse().ok()),
        "a-x a-y",
    );
    assert_reads("a b,x,{}\nc,x,{}\n", &Options::default(), "a b+x c+x");
    assert_fails(
        "a x {'weight': 1}\na y {}\n",
        &Options::default(),
        &["line 2:", "empty"],
    );
    let late = "a x {}\n".repeat(9_000) + "a y {'weight': -1}\n";
    assert_fails(late, &Options::default(), &["line 9001:", "\"weight\""]);
}

#[test]
fn pajek_relations_give_signs_by_name_or_number() {
    let file = "*Vertices 4 2\n*Arcs :1 \"voted for\"\n1 3 1\n2: 2 4 1\n*Edgeslist :2 \"voted against\"\n1 4\n*Matrix :3 away\n0 0\n1 0\n";
    for lists in [
        listed(&["voted for"], &["Voted Against"]),
        listed(&["1"], &["2"]),
    ] {
        assert_eq!(assert_reads(file, &lists, "1+3 1-4 2-4").dropped_rows, 1);
    }
    assert_warns(
        file,
        &Options::default(),
        "1+3 1+4 2+3 2+4",
        &["\"voted against\""],
    );
    let rated = "*Vertices 3 1\n*Edges :1 \"rated\"\n1 2 5\n1 3 1\n";
    assert_reads(rated, &listed(&["4", "5"], &["1", "2"]), "1+2 1-3");
}

#[test]
fn a_stored_zero_gives_a_warning_under_any_rule() {
    let file = "%%MatrixMarket matrix coordinate real general\n  % note\n1 2 2\n1 1 1.0d0\n1 2 0\n";
    assert_warns(file, &Options::default(), "1+1 1-2", &["--zero drop"]);
    assert_warns(file, &signs(Signs::Unsigned), "1+1 1+2", &["--zero drop"]);
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (file, name) in [
        ("dl n=4 format=edgelist1\ndata:\n1 2 1\n", "UCINET"),
        ("DL\nNR=2, NC=2\nDATA:\n1 1\n1 0\n", "UCINET"),
        ("1019990899 0USA     20000BUSH       99191\n", "Voteview"),
    ] {
        assert_fails(file, &Options::default(), &[name]);
    }
    assert_reads("dl n 1\ndl row -1\n", &Options::default(), "dl+n dl-row");
}

#[test]
fn moved_and_added_columns_change_nothing() {
    assert_reads(
        "p,q,r,\n1,-1,0,a\n0,1,1,b\n",
        &Options::default(),
        "a+p a-q b+q b+r",
    );
    let file = "user,item,sign,on,remarks\na,x,1,2024-01-02,new\na,x,-1,2023-01-02,old\n";
    assert_warns(file, &Options::default(), "a+x", &["\"remarks\""]);
    let error = read(",p,q\na,1,(1)\nb,1,1\n", &Options::default()).unwrap_err();
    assert!(
        error.contains("plain number") && !error.contains("--"),
        "{error}"
    );
}

//! Titles, column names and stated sizes.

use crate::*;
use bbc_reader::Header;

fn header(rows: usize) -> Options {
    with(|options| options.header = Header::Rows(rows))
}

#[test]
fn titles_and_names_are_skipped() {
    for (above, rows) in [
        ("user,item,sign\n", 1),
        ("Who,What,Opinion\n", 1),
        ("Tastes\n\nwho,what,opinion\n", 2),
        ("Tastes,,\n,,\nExported,today,\nwho,what,opinion\n", 3),
        ("Details,,Values\nwho,what,opinion\n", 2),
        ("Tastes of 2024\n", 1),
        ("# Exported: today\nV1,V2,V3\n", 1),
    ] {
        for (body, edges) in [
            ("1,1,1\n1,2,-1\n2,1,1\n", "1+1 1-2 2+1"),
            (
                "ann,tea,+\nann,gin,-\nbob,tea,+\n",
                "ann-gin ann+tea bob+tea",
            ),
        ] {
            assert_eq!(
                assert_reads(format!("{above}{body}"), &Options::default(), edges).header_rows,
                rows
            );
        }
    }
    for above in [
        "Votes of the 70th Senate\n",
        "Votes of 2024\n",
        "Some senate votes\nwho what how\n",
        "Votes\n",
    ] {
        assert_reads(
            format!("{above}1 1 1\n1 2 -1\n2 1 1\n"),
            &Options::default(),
            "1+1 1-2 2+1",
        );
    }
}

#[test]
fn two_columns_of_text_have_a_header_only_on_evidence() {
    assert_reads(
        "source,target\nann,tea\nbob,tea\n",
        &Options::default(),
        "ann+tea bob+tea",
    );
    assert_reads("who,what\n1,5\n2,5\n", &Options::default(), "1+5 2+5");
    assert_reads("ann,tea\nbob,tea\n", &Options::default(), "ann+tea bob+tea");
    assert_reads(
        "node1,node2\nnode3,node4\n",
        &Options::default(),
        "node1+node2 node3+node4",
    );
    let file = "who,what\nann,tea\nbob,tea\n";
    assert_warns(
        file,
        &Options::default(),
        "ann+tea bob+tea who+what",
        &["--header yes"],
    );
    assert_reads(file, &header(1), "ann+tea bob+tea");
    assert_reads(file, &header(0), "ann+tea bob+tea who+what");
}

#[test]
fn a_damaged_first_row_is_no_header() {
    for first in [
        "cy,gin,n/a",
        "cy,gin,",
        "cy,gin,about 1",
        "ann,gin,oops",
        "cy,gin",
    ] {
        assert_fails(
            format!("{first}\nann,tea,1\nbob,tea,-1\n"),
            &Options::default(),
            &["line 1:", first],
        );
    }
    for first in ["cy gin", "cy dry gin 1", "cy,gin,1"] {
        assert_fails(
            format!("{first}\nann tea 1\nbob tea -1\n"),
            &Options::default(),
            &["line 1:", "--header"],
        );
    }
    assert_fails("a x 1\nb x -1\nc,x,1\n", &Options::default(), &["line 3:"]);
    assert_fails("7 8 1\n1,2,1\n1,3,1\n", &Options::default(), &["line 1:"]);
    assert_reads(
        "Trial report\nu1 v1 1\nu2 v1 -1\n",
        &Options::default(),
        "u1+v1 u2-v1",
    );
    assert_fails(
        "who,what,how\ncy,gin,oops\nann,tea,1\nbob,tea,-1\n",
        &Options::default(),
        &["line 2:"],
    );
    assert_fails(
        "user,item\n1,2\nuser,item\n3,4\n",
        &Options::default(),
        &["line 3:", "header is repeated"],
    );
}

#[test]
fn columns_are_chosen_by_name_or_position() {
    let file = "Congress,Roll Number,icpsr,cast_code\n70,1,273,1\n70,2,273,-1\n";
    for choice in [
        "icpsr,Roll Number,cast_code",
        "ICPSR, roll_number,4",
        "3,2,4",
    ] {
        let summary = assert_reads(file, &columns(choice), "273+1 273-2");
        let used: Vec<_> = summary
            .columns
            .iter()
            .map(|column| (column.position, column.name.as_deref().unwrap()))
            .collect();
        assert_eq!(used, [(3, "icpsr"), (2, "Roll Number"), (4, "cast_code")]);
    }
    assert_reads(file, &columns("3,2"), "273+1 273+2");
    assert_reads("# From\tTo\n1\t2\n", &columns("To,From"), "2+1");
    assert_reads("1 1 1 5\n1 2 -1\n", &columns("1,2,3"), "1+1 1-2");
    assert_fails(
        file,
        &columns("icpsr,bill"),
        &["no column is called \"bill\"", "Congress,Roll"],
    );
    assert_fails(file, &columns("1,5"), &["column 5", "4 fields"]);
    assert_fails(file, &columns("icpsr,3"), &["column 3 twice"]);
    assert_fails("a,a,b\n1,2,1\n", &columns("a,b"), &["several columns"]);
}

#[test]
fn well_known_names_find_their_columns() {
    for file in [
        "userId,movieId,rating,timestamp\n1,5,4.5,9\n2,5,1.0,9\n",
        "user,item,timestamp,rating\n1,5,9,4.5\n2,5,9,1\n",
        "timestamp,rating,user,item\n9,4.5,1,5\n9,1,2,5\n",
        "id,user,item,rating\n70,1,5,4.5\n71,2,5,1\n",
        ",user,item,rating\n0,1,5,4.5\n1,2,5,1\n",
        "\"user\" \"item\" \"rating\"\n\"1\" 1 5 4.5\n\"2\" 2 5 1\n",
    ] {
        assert_reads(file, &signs(Signs::AtLeast(4.0)), "1+5 2-5");
    }
    assert_fails(
        "a,b,c,rating\n7,1,5,4\n7,2,5,1\n",
        &signs(Signs::AtLeast(4.0)),
        &["line 1:", "--columns"],
    );
    assert_reads(
        "effect,target,drug\n-,T1,D1\n+,T2,D1\n",
        &Options::default(),
        "T1-D1 T2+D1",
    );
    assert_reads(
        "0,1,2\n5,5,1\n5,6,-1\n6,5,1\n",
        &Options::default(),
        "5+5 5-6 6+5",
    );
}

#[test]
fn a_row_of_sizes_is_no_edge() {
    let (body, edges) = ("0 0 1\n0 1 -1\n1 0 1\n", "0+0 0-1 1+0");
    assert_reads(format!("2 2 3\n{body}"), &Options::default(), edges);
    assert_reads("2 2 3\n0 0\n0 1\n1 0\n", &Options::default(), "0+0 0+1 1+0");
    assert_reads(format!("2\n2\n3\n{body}"), &Options::default(), edges);
    assert_reads(
        format!("% bip signed\n% 3 2 2\n{body}"),
        &Options::default(),
        edges,
    );
    for above in ["2 2 4\n", "2\n2\n4\n", "% bip signed\n% 4 2 2\n"] {
        assert_warns(
            format!("{above}{body}"),
            &Options::default(),
            edges,
            &["4 edges but the file has 3"],
        );
    }
    assert_warns(
        format!("2 9 3\n{body}"),
        &Options::default(),
        edges,
        &["9 right vertices but 2"],
    );
    assert_warns(
        "2 2 90\n0 0 5\n1 1 2\n",
        &signs(Signs::AtLeast(4.0)),
        "0+0 1-1",
        &["90 edges"],
    );
}

#[test]
fn an_edge_is_no_row_of_sizes() {
    assert_reads(
        "9 9 5\n1 1 4\n1 2 1\n",
        &signs(Signs::AtLeast(4.0)),
        "1+1 1-2 9+9",
    );
    assert_reads(
        "9 9 2\n1 1 -3\n1 2 1\n1 3 4\n",
        &Options::default(),
        "1-1 1+2 1+3 9+9",
    );
    assert_reads(
        "9 9 1084585996\n1 1 1084586048\n",
        &signs(Signs::Unsigned),
        "1+1 9+9",
    );
    assert_reads(
        "1 1 3\n1 2 -1\n2 1 1\n2 2 1\n",
        &Options::default(),
        "1+1 1-2 2+1 2+2",
    );
    let doubtful = "1 1 50\n5 5 1\n5 6 -1\n";
    assert_fails(
        doubtful,
        &Options::default(),
        &["line 1:", "\"1 1 50\"", "--header"],
    );
    assert_fails(
        "1.45E+02 1.056 27.083\n".to_owned() + &"5 6 -1\n".repeat(10),
        &Options::default(),
        &["--header"],
    );
    assert_reads(doubtful, &header(0), "1+1 5+5 5-6");
    assert_warns(doubtful, &header(1), "5+5 5-6", &["50 edges"]);
}

#[test]
fn absurd_sizes_are_refused() {
    for file in [
        "4000000000 4000000000 9999999999999\n1 1 1\n1 2 -1\n",
        "% bip signed\n% 99999999999999999999999 2 2\n1 1 1\n",
        "3\n99999999999\n1\n1 1 1\n",
        "%%MatrixMarket matrix coordinate real general\n2 2 99999999999\n1 1 1\n",
        "%%MatrixMarket matrix array real general\n99999999999 2\n1\n",
        "*Vertices 99999999999 2\n*Edges\n1 3\n",
    ] {
        assert_fails(file, &Options::default(), &["line ", "limit"]);
    }
    let large = "%%MatrixMarket matrix coordinate real general\n1050000000 1050000000 1\n1050000000 999999999 1\n";
    assert_reads(large, &Options::default(), "1050000000+999999999");
}

#[test]
fn a_header_that_denies_two_sides_gives_a_warning() {
    for above in [
        "% sym unweighted\n",
        "% asym positive\n% 1 2 2\n",
        "# Directed graph (each pair once): x\n# Nodes: 2 Edges: 1\n",
    ] {
        assert_warns(
            format!("{above}1 2\n"),
            &Options::default(),
            "1+2",
            &["not bipartite"],
        );
    }
    assert_warns(
        "% bip dynamic\n1 2 +1 5\n",
        &Options::default(),
        "1+2",
        &["add and remove"],
    );
}

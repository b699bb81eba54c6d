//! What the reader says of columns and rows that it cannot account for, and the options that answer.

use crate::*;
use bbc_reader::{ColumnRole, Format, Setting};

const SQUARE: &str = "a+x a-y b+x b+y";

fn changed(changes: &[bbc_reader::Change]) -> Options {
    Options::from_changes(changes).unwrap()
}

#[test]
fn a_column_that_is_left_over_is_listed_with_an_offer() {
    let file = "drug,gene,approved,action\na,x,1,agonist\na,y,1,antagonist\nb,x,0,agonist\nb,y,1,agonist\n";
    let offer = "--columns 1,2,4 --positive agonist --negative antagonist";
    let summary = assert_warns(file, &Options::default(), "a+x a+y b-x b+y", &[offer]);
    let warning = &summary.messages()[0];
    let roles = Vec::from_iter(warning.columns.iter().map(|column| column.role));
    assert_eq!(roles[2..], [Some(ColumnRole::Value), None]);
    assert_eq!(warning.columns[3].values, ["agonist", "antagonist"]);
    assert_reads(file, &changed(&warning.remedies[0].changes), SQUARE);
    assert_fails(file, &changed(&[Setting::Strict.switched(true)]), &[offer]);
}

#[test]
fn names_find_the_sign_between_the_sides() {
    let file = "source,Interaction,target\na,1,x\na,-1,y\nb,1,x\nb,1,y\n";
    assert_reads(file, &Options::default(), SQUARE);
}

#[test]
fn a_fourth_column_is_a_time_only_on_evidence() {
    let rows = "a,x,1,9\na,x,-1,2\n";
    for name in ["year", "step", "posted_at", "lastUpdateTime"] {
        assert_reads(
            format!("user,item,sign,{name}\n{rows}"),
            &Options::default(),
            "a+x",
        );
    }
    assert_warns(
        format!("user,item,sign,price\n{rows}"),
        &Options::default(),
        "a-x",
        &["\"price\""],
    );
    assert_warns(
        format!("V1,V2,V3,V4\n{rows}"),
        &Options::default(),
        "a+x",
        &["\"V4\""],
    );
}

#[test]
fn a_label_may_join_columns() {
    let file =
        "congress,roll,member,cast\n1,1,a,1\n1,1,b,1\n1,1,c,1\n2,1,a,-1\n2,1,b,-1\n2,1,c,-1\n";
    let edges = "a+1+1 a-2+1 b+1+1 b-2+1 c+1+1 c-2+1";
    assert_reads(file, &columns("member,congress+roll,cast"), edges);
    assert_reads(file, &columns("3,1+2,4"), edges);
    assert_warns(
        file,
        &columns("3,2,4"),
        "a-1 b-1 c-1",
        &["3 of 6 rows gave way"],
    );
    let confirmed = changed(&[
        Setting::Columns.to("3,2,4"),
        Setting::Duplicates.to("latest"),
    ]);
    assert_reads(file, &confirmed, "a-1 b-1 c-1");
    assert_reads("a,b,a+b,c\n1,2,3,4\n", &columns("a+b,c"), "3+4");
    assert_reads(
        "p+q,r,x\np,q+r,x\n",
        &columns("1+2,3"),
        r"p+q\+r+x p\+q+r+x",
    );
    assert_fails(
        "p,q,x\np,,y\n",
        &columns("1+2,3"),
        &["line 2:", "left label is empty"],
    );
    assert_fails(file, &columns("1,2,3+4"), &["only a label"]);
}

#[test]
fn a_sorted_file_is_offered_the_column_that_groups_its_rows() {
    let row = |row: usize| {
        format!(
            "{},{},m{},{}\n",
            row / 600 + 1,
            row / 30 % 20 + 1,
            row % 30,
            row / 600
        )
    };
    let file = format!(
        "congress,roll,member,cast\n{}",
        String::from_iter((0..1200).map(row))
    );
    let summary = read(file, &columns("member,roll,cast")).unwrap().1;
    assert!(
        summary.messages()[0]
            .worded(&as_flags)
            .contains("--columns 3,1+2,4 ")
    );
}

#[test]
fn dropped_labels_take_their_values_with_them() {
    let dropping = changed(&[Setting::DropLabels.listing(["Total", "7"])]);
    let matrix = ",x,y,Total\na,1,-1,12\nb,1,1,20\nTotal,2,30,32\n";
    assert_eq!(
        assert_reads(matrix, &dropping, SQUARE).format,
        Format::Matrix
    );
    assert_reads(
        "a,x,1\na,y,0\nb,x,1\nb,y,1\nb,7,5\nTotal,,4\n",
        &dropping,
        SQUARE,
    );
    let market = "%%MatrixMarket matrix coordinate pattern general\n9 2 2\n7 1\n8 2\n";
    assert_reads(market, &dropping, "8+2");
    assert_fails("7,x\n", &dropping, &["no edges are left"]);
}

#[test]
fn zeros_of_a_matrix_are_named_where_they_could_be_edges() {
    let votes = ",x,y,z\na,1,0,NA\nb,1,1,NA\n";
    let mut options = changed(&[Setting::Missing.listing(["NA"])]);
    assert_warns(votes, &options, "a+x b+x b+y", &["--zero negative"]);
    options.apply(&Setting::Zero.to("negative")).unwrap();
    assert_reads(votes, &options, SQUARE);
    assert_warns(
        ",x,y\na,5,0\nb,4,4\n",
        &signs(Signs::AtLeast(4.0)),
        "a+x b+x b+y",
        &["--zero"],
    );
}

#[test]
fn what_surrounds_a_table_is_no_part_of_it() {
    let pivot = ",sign,sign\nitem,x,y\nuser,,\na,1,-1\nb,1,1\n";
    assert_eq!(
        assert_reads(pivot, &Options::default(), SQUARE).header_rows,
        3
    );
    for file in [
        "user,item,sign,,\na,x,1,,\na,y,-1,,check this\nb,x,1,,\nb,y,1,,\n",
        ",x,y,\na,1,-1,check this\nb,1,1,\nc,0,0,\n",
    ] {
        assert_warns(
            file,
            &Options::default(),
            SQUARE,
            &["\"check this\" stands beyond"],
        );
    }
}

#[test]
fn quotes_that_swallow_rows_are_named() {
    let file = "a\tx\t1\t\"best\na\ty\t-1\tfine\nb\tx\t1\t12\"\nb\ty\t1\tfine\n";
    let mut options = columns("1,2,3");
    assert_warns(file, &options, "a+x b+y", &["--no-quotes"]);
    options.quotes = false;
    assert_reads(file, &options, SQUARE);
}

#[test]
fn the_whole_file_settles_the_form_of_its_dates() {
    let file = |last: &str| "a,x,1,02/01/2024\na,x,-1,01/02/2024\n".repeat(3_000) + "b,x,1," + last;
    assert_reads(file("13/01/2024"), &Options::default(), "a-x b+x");
    assert_reads(file("01/13/2024"), &Options::default(), "a+x b+x");
    for last in [
        "01/01/2024",
        "13/01/2024\nb,x,1,01/13/2024",
        "13/01/2024\nb,x,1,soon",
    ] {
        assert_fails(file(last), &Options::default(), &["day or the month"]);
    }
    assert_fails(
        "a,x,1,12/31/39\na,x,-1,12/31/41\n",
        &Options::default(),
        &["century"],
    );
}

#[test]
fn dates_come_in_many_forms() {
    for [later, earlier] in [
        [
            "2024-03-01T10:00:00.000000002",
            "2024-03-01T10:00:00.000000001",
        ],
        ["9999-12-31", "0001-01-01"],
        [
            "Thu Sep 15 06:46:05 +0000 2022",
            "Thu Sep 15 08:00:00 +0200 2022",
        ],
        ["Mon Oct  3 01:00:00 2022", "Fri Sep 30 23:00:00 2022"],
        [
            "Sat, 1 Oct 2022 01:00:00 GMT",
            "Sat, 1 Oct 2022 02:00:00 +0200",
        ],
        ["01/Oct/2022:00:00:00 -0700", "30/Sep/2022:23:00:00 -0700"],
        ["Saturday, October 1, 2022", "Friday, September 30, 2022"],
        ["10/13/2022 1:00 PM", "10/13/2022 11:00 AM"],
        ["01 1, 2017", "12 31, 2016"],
        ["01-Oct-22", "30-Sep-22"],
        ["01oct2022", "30sep2022"],
        ["2022-10", "2022-09"],
        ["01/28/71", "08/30/65"],
    ] {
        assert_reads(
            format!("a\tx\t-1\t{later}\na\tx\t1\t{earlier}\n"),
            &Options::default(),
            "a-x",
        );
    }
}

#[test]
fn a_negative_neighbour_in_a_pajek_list_is_a_negative_edge() {
    let file = "*Vertices 4 2\n*Edgeslist\n1 3 -4\n2 3 4\n";
    assert_reads(file, &Options::default(), "1+3 1-4 2+3 2+4");
}

#[test]
fn a_bare_header_is_an_empty_graph() {
    assert_fails(
        "left,right,sign\n",
        &Options::default(),
        &["the graph is empty"],
    );
}

#[test]
fn a_second_header_and_a_last_row_of_totals_are_named() {
    let file = "user,item,rating\nName,Title,Stars\na,x,5\nb,x,1\n";
    assert_warns(
        file,
        &signs(Signs::Unsigned),
        "Name+Title a+x b+x",
        &["--header 2 "],
    );
    assert_fails(
        "a,x,1\nb,x,1\nTotal,,2\n",
        &Options::default(),
        &["--drop-labels Total "],
    );
}

#[test]
fn a_wide_table_of_numbers_is_a_matrix_in_silence_only_if_no_two_columns_are_a_key() {
    let table = |cell: fn(usize, usize) -> usize| {
        let row = |row: usize| {
            let cells = (1..8).map(|column| format!(",{}", cell(row, column)));
            format!("{row}{}\n", String::from_iter(cells))
        };
        let file = format!(
            "no,aa,bb,cc,dd,ee,ff,gg\n{}",
            String::from_iter((0..40).map(row))
        );
        read(file, &signs(Signs::Unsigned)).unwrap().1
    };
    let ratings = table(|row, column| 1 + (row * column + row / 7) % 5);
    assert_eq!(
        (ratings.format, ratings.messages()),
        (Format::Matrix, &[][..])
    );
    let payments = table(|row, column| {
        [0, 1 + row / 6, 1 + row % 6]
            .get(column)
            .map_or(3, |&id| id)
    });
    assert!(
        payments.messages()[0]
            .worded(&as_flags)
            .contains("--columns 2,3 ")
    );
}

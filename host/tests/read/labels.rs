//! Labels that stand for nothing, and labels that spell one number twice.

use crate::*;
use bbc::read::{Source, Zero};

#[test]
fn words_for_missing_labels_and_totals_are_named() {
    let file = "a,x,1\na,NA,1\nb,x,-1\nTotal,x,1\nTotal,NA,1\n";
    let edges = "Total+NA Total+x a+NA a+x b-x";
    assert_warns(
        file,
        &Options::default(),
        edges,
        &["--drop-labels NA,Total "],
    );
    let corner = "a,x,1\nb,y,1\nTotal,Total,-1\n";
    assert_warns(
        corner,
        &Options::default(),
        "Total-Total a+x b+y",
        &["--drop-labels Total "],
    );
    let dropping = with(|options| options.drop_labels = vec!["NA".into(), "Total".into()]);
    assert_reads(file, &dropping, "a+x b-x");
    assert_reads(
        "1,total\n2,war\n3,war\n",
        &Options::default(),
        "1+total 2+war 3+war",
    );
}

#[test]
fn a_whole_number_is_one_vertex_with_or_without_a_point() {
    let file =
        "7,x,1,5\n7.0,x,-1,4\n8.0,x,1,1\n12345678901.00,y,1,1\n12345678901,y,0,2\n9.0,y,1,1\n";
    let options = with(|options| options.zero = Some(Zero::Drop));
    let summary = assert_reads(file, &options, "7+x 8+x 9+y");
    assert!(summary.to_string().contains("7 and 7.0 as one vertex"));
    let (rows, _) = read::timed_rows(Source::stream(file.as_bytes()), &options, &|_| {}).unwrap();
    assert_eq!(rows.pairs().shape(), [4, 2]);
    assert_reads("7.0,x\n8.0,x\n", &Options::default(), "7.0+x 8.0+x");
    assert_warns(
        "7,x\n7.0,x\n7.5,x\n",
        &Options::default(),
        "7+x 7.0+x 7.5+x",
        &["two vertices"],
    );
}

#[test]
fn a_name_in_two_spellings_is_named() {
    for other in ["ANNA", "Anna.", "Ａｎｎａ"] {
        let (graph, summary) =
            read(format!("Anna,x,1\n{other},x,1\n"), &Options::default()).unwrap();
        assert_eq!(graph.shape(), [2, 1]);
        assert!(summary.warnings[0].contains(other) && summary.warnings[0].contains("look alike"));
    }
    assert_reads("aB,x,1\nab,x,1\n", &Options::default(), "aB+x ab+x");
}

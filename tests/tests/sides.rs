//! `bbc camps` and `bbc caterpillars`.

mod support;

use serde_json::json;
use std::fs;
use support::*;

/// Ann and Bob oppose Cy on everything, but for Bob's vote on the zoo.
const VOTES: &str = "voter,bill,vote
ann,tax,1\nann,tea,-1\nann,zoo,1\nbob,tax,1\nbob,tea,-1\nbob,zoo,-1\ncy,tax,-1\ncy,tea,1\ncy,zoo,-1\n";

#[test]
fn camps_name_each_vertex_and_each_frustrated_edge() {
    let camps = |more: &[&str]| run_with_stdin(&[&["camps", "-"], more].concat(), VOTES);
    let vertices = camps(&[]);
    assert_eq!(
        vertices.text(),
        "side,vertex,camp,edges,frustrated\nleft,ann,1,3,0\nleft,bob,1,3,1\nleft,cy,2,3,0\n\
         right,tax,1,3,0\nright,tea,2,3,0\nright,zoo,1,3,1\n"
    );
    assert!(vertices.stderr.contains("no split frustrates fewer"));
    let edges = camps(&["--per", "edge"]);
    assert_eq!(
        Vec::from_iter(edges.text().lines().filter(|row| !row.ends_with(",0"))),
        ["left,right,sign,frustrated", "bob,zoo,-1,1"]
    );
    assert_eq!(
        camps(&["--json"]).json()["frustration"],
        json!({"edges": 1, "share": 1.0 / 9.0, "lower_bound": 1})
    );
}

#[test]
fn a_split_is_not_called_the_best_without_a_proof() {
    let hexagon = run_with_stdin(
        &["camps", "-"],
        "a x 1\nb x 1\nb y 1\nc y 1\nc z 1\na z -1\n",
    );
    assert!(
        hexagon
            .stderr
            .contains("the best found, and none can frustrate fewer than 0"),
        "{hexagon:?}"
    );
}

#[test]
fn each_pair_gets_a_row_in_order_whatever_else_its_file_holds() {
    let folder = tempfile::tempdir().unwrap();
    let pairs = folder.path().join("pairs.csv");
    for text in [
        "voter,bill\nbob,zoo\n=dan,tax\nann,tax\nbob,zoo\n",
        "bill,stars,voter\nzoo,5,bob\ntax,0,=dan\ntax,,ann\nzoo,1,bob\n",
        "bob zoo 1\n=dan tax -1\nann tax 1\nbob zoo -1\n",
    ] {
        fs::write(&pairs, text).unwrap();
        let found = run_with_stdin(
            &["caterpillars", "-", "--pairs", pairs.to_str().unwrap()],
            VOTES,
        );
        assert_eq!(
            found.text(),
            "left,right,ppp,ppn,pnp,pnn,npp,npn,nnp,nnn,vote\nbob,zoo,1,0,0,1,0,1,1,0,4\n\
             '=dan,tax,0,0,0,0,0,0,0,0,0\nann,tax,0,0,1,1,0,1,1,0,2\nbob,zoo,1,0,0,1,0,1,1,0,4\n"
        );
        assert!(found.stderr.contains("1 of 4 pairs"), "{found:?}");
    }
    // Rows of numbers are pairs too, and never a matrix.
    fs::write(&pairs, "0,1,1,0\n1,0,1,1\n1,1,0,0\n").unwrap();
    let found = run(&[
        "caterpillars",
        EXAMPLE,
        "--json",
        "--pairs",
        pairs.to_str().unwrap(),
    ]);
    assert_eq!(found.json()["unknown_pairs"], 3);
    run(&["caterpillars", "-", "--pairs", "-"]).assert_fails(2, &["stdin"]);
}

#[test]
#[ignore = "needs BBC_DATA"]
fn the_real_graphs_reach_the_best_known_splits() {
    let data = std::env::var("BBC_DATA").expect("BBC_DATA names the data folder");
    for (name, known) in [
        ("senate", 6_245),
        ("house", 26_357),
        ("bonanza", 693),
        ("review-cikm2021", 196),
    ] {
        let found = run(&[
            "camps",
            &format!("{data}/real/{name}.txt"),
            "--json",
            "-o",
            "/dev/null",
        ])
        .json();
        let [edges, bound] =
            ["edges", "lower_bound"].map(|key| found["frustration"][key].as_u64().unwrap());
        assert!(
            0 < bound && bound <= edges && edges <= known,
            "{name}: {bound} to {edges}"
        );
    }
}

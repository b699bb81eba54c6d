//! A seed gives for ever what it gave in the first release, from which these values come.

mod support;

use support::*;

fn stand_in(name: &str) -> String {
    run(&["generate", "--like", name, "--seed", "2"])
        .text()
        .into()
}

#[test]
fn generated_graphs() {
    let tiny = run(&[
        "generate", "--left", "4", "--right", "5", "--edges", "7", "--seed", "3",
    ]);
    assert_eq!(
        tiny.text(),
        "1\t1\t-1\n2\t4\t1\n0\t1\t1\n1\t4\t1\n1\t3\t-1\n0\t4\t1\n0\t3\t1\n"
    );
    assert_eq!(
        run_with_stdin(&["count", "-", "--json"], stand_in("dblp")).counts(),
        (834_791, 789_744)
    );
}

#[test]
fn random_signs_under_every_kind_of_label() {
    let args = [
        "count",
        "-",
        "--json",
        "--random-signs",
        "0.6",
        "--seed",
        "9",
    ];
    let numbered = stand_in("se");
    assert_eq!(
        run_with_stdin(&args, &numbered).counts(),
        (14_922_929, 14_876_757)
    );

    // Numbers on both sides of 10⁹ on the left, and text on the right.
    let relabelled = numbered.lines().map(|line| {
        let ids: Vec<u64> = line
            .split('\t')
            .take(2)
            .map(|id| id.parse().unwrap())
            .collect();
        format!("{} t{}\n", ids[0] * 999_999_937, ids[1])
    });
    assert_eq!(
        run_with_stdin(&args, String::from_iter(relabelled)).counts(),
        (14_921_798, 14_877_888)
    );
}

#[test]
fn shuffles() {
    let args = ["census", "-", "--json", "--shuffles", "5", "--seed", "4"];
    let shuffled =
        &run_with_stdin(&args, stand_in("se")).json()["statistics"]["balanced"]["shuffled"];
    approx::assert_abs_diff_eq!(
        shuffled["mean"].as_f64().unwrap(),
        15_260_436.4,
        epsilon = 1e-6
    );
    approx::assert_abs_diff_eq!(
        shuffled["deviation"].as_f64().unwrap(),
        17_477.109_409_167,
        epsilon = 1e-6
    );
}

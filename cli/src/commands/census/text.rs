//! A census for people: the table, and what it means.

use crate::table::{Align, Table, grouped, or_dash, percent, plural};
use bbc::analysis::{Class, Coherence, Comparison, Null};

/// Stands under the table and in the help.
pub const KEY: &str = "\
A butterfly is two left vertices that share two right ones. It is balanced when an even
number of its four edges are negative.
\"surprise\" is how many standard deviations a count lies above (+) or below (-) the expected
one, if butterflies were independent. They share edges, so it overstates the evidence: use z.
\"left pair is\" says whether the two left vertices give the same sign to both right vertices
(coherent), to neither (incoherent) or to just one (mixed). ++/-- is two positive edges at
one right vertex and two negative edges at the other.";

pub fn table(comparison: &Comparison) -> Table {
    use Align::{Left, Right};
    let mut table = Table::new(&[Left, Right, Right, Right, Right, Right, Right]);
    let [z, p] = if comparison.shuffles.is_some() {
        ["z", "p"]
    } else {
        ["", ""]
    };
    let heading = |table: &mut Table, title: &str| {
        table.row(&[&title, &"count", &"share", &"expected", &"surprise", &z, &p])
    };
    let row = |table: &mut Table, name: &str, classes: &[Class]| {
        let statistics = comparison.statistics(classes);
        let score = |score| or_dash(score, |score: f64| format!("{score:+.1}"));
        let [z, p] = statistics
            .significance
            .map(|found| [score(found.z), p_value(found.p)])
            .unwrap_or_default();
        table.row(&[
            &name,
            &grouped(statistics.count),
            &or_dash(statistics.share, percent),
            &or_dash(statistics.expected_share, percent),
            &score(statistics.surprise),
            &z,
            &p,
        ]);
    };

    heading(&mut table, "class");
    for class in Class::ALL {
        row(&mut table, class.name(), &[class]);
    }
    table.row(&[]);
    row(&mut table, "balanced", &Class::BALANCED);
    row(&mut table, "unbalanced", &Class::UNBALANCED);
    table.row(&[&"butterflies", &grouped(comparison.census.counts().total())]);
    table.row(&[]);
    heading(&mut table, "left pair is");
    for group in Coherence::ALL {
        row(&mut table, group.name(), group.classes());
        for (pattern, classes) in group.patterns() {
            row(&mut table, &format!("  {pattern}"), classes);
        }
    }
    table
}

/// Says where the expected shares, z and p come from, and repeats the `warnings` about them.
pub fn method(comparison: &Comparison, seed: u64, warnings: &[String]) -> String {
    let null = comparison.null;
    let mut lines = vec![format!("Chance (--null {null}) keeps {}.", null.keeps())];
    match null {
        Null::Global => lines.push(
            "Stricter nulls allow for popular and generous vertices: use --null both.".into(),
        ),
        Null::Left | Null::Right => {
            lines.push("--null both allows for the vertices of the other side too.".into())
        }
        _ => {}
    }
    lines.extend(comparison.fit.filter(|fit| fit.converged).map(|fit| {
        format!(
            "The fit converged in {}. The degrees fix the sign of {}.",
            plural(fit.steps as usize, "step"),
            plural(fit.fixed_edges, "edge")
        )
    }));
    lines.extend(comparison.mixing.map(|mixing| {
        let movable = plural(mixing.movable_edges, "edge");
        format!("The degrees let {movable} change sign. The expected shares are the means of the shuffles.")
    }));
    lines.push(match &comparison.shuffles {
        Some(shuffles) => format!(
            "z and the two-sided p are from {} of the signs, seed {seed}.",
            plural(shuffles.censuses().len(), "shuffle")
        ),
        None => "Add --shuffles 999 for z-scores and p-values.".into(),
    });
    lines.extend(warnings.iter().map(|warning| format!("Beware: {warning}.")));
    lines.join("\n")
}

/// Two significant digits, so that a small value never shows as zero.
fn p_value(p: f64) -> String {
    format!("{p:.*}", (1.0 - p.log10().floor()).max(2.0) as usize)
}

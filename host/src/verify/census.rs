//! A device's census against the CPU's, under a graph's own signs and then under new ones.

use crate::{
    Counts, Graph, Progress,
    analysis::{self, Class},
    gpu::{Error, Gpu, Resident, Run},
    runtime::random,
};
use rand::Rng;

/// What [`check_census`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CensusCheck {
    /// The butterflies under the graph's own signs, from the device's classes.
    pub counts: Counts,
    /// The first class on which the device and the CPU differ, in words.
    pub wrong_class: Option<String>,
    /// What the device did.
    pub run: Run,
}

/// Takes two censuses of `graph` on `gpu`, between which only signs travel, as for a shuffle.
///
/// # Errors
///
/// If the device cannot be used, or a kernel fails.
pub fn check_census(gpu: &Gpu, graph: &Graph, progress: Progress) -> Result<CensusCheck, Error> {
    let mut bits = random::stream(0, 0);
    let negative: Vec<_> = (0..graph.edge_count().div_ceil(64))
        .map(|_| bits.next_u64())
        .collect();
    let resigned = graph.with_negative_bits(&negative);

    let mut resident = Resident::new(gpu, graph)?;
    let own = resident.census(&|done| progress(done / 2.0))?;
    resident.set_signs(&negative)?;
    let new = resident.census(&|done| progress(0.5 + done / 2.0))?;

    // A faulty kernel may give any numbers, so their sum can overflow.
    let total = |balanced: bool| {
        let classes = Class::ALL.into_iter().zip(own);
        let chosen = classes.filter(|(class, _)| class.is_balanced() == balanced);
        chosen.fold(0u64, |sum, (_, count)| sum.wrapping_add(count))
    };
    Ok(CensusCheck {
        counts: Counts {
            balanced: total(true),
            unbalanced: total(false),
        },
        wrong_class: wrong_class(own, graph, "the graph's own")
            .or_else(|| wrong_class(new, &resigned, "new")),
        run: resident.finish(),
    })
}

fn wrong_class(found: [u64; 7], graph: &Graph, signs: &str) -> Option<String> {
    let census = analysis::census(graph, &|_| {});
    Class::ALL
        .into_iter()
        .zip(found)
        .find_map(|(class, found)| {
            let (name, right) = (class.name(), census.count([class]));
            (found != right).then(|| format!("{found} {name} under {signs} signs, not {right}"))
        })
}

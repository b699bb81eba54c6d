//! The census of each round of drawn signs, on a GPU.
//!
//! The graph is uploaded once. The CPU draws the next rounds while the device counts, and a round
//! travels as one bit for each edge.

use super::draw::Drawer;
use crate::{
    Sign,
    analysis::{census::Census, shuffles::Shuffles},
    gpu::{Error, Resident},
    runtime::Work,
};

/// The rounds that are drawn at once hold at most about this many signs, or there is just one.
const SIGNS_AT_ONCE: usize = 1 << 28;

/// `resident` must hold the drawer's graph.
pub(super) fn on_device(
    resident: &mut Resident,
    drawer: &Drawer,
    rounds: u32,

    work: &Work,
) -> Result<Shuffles, Error> {
    let edges = drawer.graph.edge_count();
    let work = work.in_steps(rounds.into());
    let at_once = (SIGNS_AT_ONCE / edges.max(1)).clamp(1, 2 * rayon::current_num_threads());
    let draw = |round| negative_bits(&drawer.draw(round, &work));
    let mut censuses = Vec::new();
    work.map_in_order(0..rounds, at_once, &draw, &mut |negative: Vec<u64>| {
        resident.set_signs(&negative)?;
        let by_class = resident.census(&|_| work.check())?;
        let negative_edges = negative.iter().map(|word| word.count_ones() as usize).sum();
        censuses.push(Census::new(by_class, edges, negative_edges));
        work.advance(1);
        Ok::<_, Error>(())
    })?;
    Ok(Shuffles { censuses })
}

/// The first sign of each 64 is the lowest bit of its word.
fn negative_bits(signs: &[Sign]) -> Vec<u64> {
    let word = |signs: &[Sign]| {
        let bits = signs.iter().map(|&sign| u64::from(sign == Sign::Negative));
        bits.enumerate()
            .fold(0, |word, (place, bit)| word | bit << place)
    };
    signs.chunks(u64::BITS as usize).map(word).collect()
}

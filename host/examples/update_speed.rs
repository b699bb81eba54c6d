//! Times updates of a dynamic graph against recounts, and prints a line of JSON for each graph.
//!
//! ```sh
//! cargo run --release --example update_speed -- mv bc ratings.txt
//! ```
//!
//! An argument names a stand-in, which gets seed 1, or else a file. Each round draws edges evenly at
//! random and deletes, inserts and flips them in batches, on one thread. A recount is `bbc::count` on
//! all cores, of a graph that is already built. Times are medians over the rounds, but for `copy`,
//! which is one run of making the dynamic graph.

use bbc::{Edge, Graph, dynamic::DynamicGraph, generate::Shape, read};
use rand::{SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::{env, error::Error, hint::black_box, time::Instant};

const ROUNDS: usize = 9;
const BATCH: usize = 2_000;

fn main() -> Result<(), Box<dyn Error>> {
    for name in env::args().skip(1) {
        let graph = match Shape::like(&name) {
            Some(shape) => shape.graph(1)?,
            None => read::from_path(&name, &read::Options::default(), &|_| {})?.0,
        };
        let began = Instant::now();
        let dynamic = DynamicGraph::from(&graph);
        let copy = began.elapsed().as_secs_f64();
        let [recount, remove, insert, flip] = measure(&graph, dynamic);
        let update = (remove + insert + flip) / 3.0;
        println!(
            "{{\"graph\": {name:?}, \"edges\": {}, \"threads\": {}, \"seconds\": {{\
             \"recount\": {recount:.3e}, \"update\": {update:.3e}, \"insert\": {insert:.3e}, \
             \"remove\": {remove:.3e}, \"flip\": {flip:.3e}, \"copy\": {copy:.3e}}}, \
             \"ratio\": {:.0}}}",
            graph.edge_count(),
            rayon::current_num_threads(),
            recount / update
        );
    }
    Ok(())
}

/// The seconds of a recount, a deletion, an insertion and a flip.
fn measure(graph: &Graph, mut dynamic: DynamicGraph) -> [f64; 4] {
    let edges: Vec<Edge> = graph.edges().collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let rounds = [(); ROUNDS].map(|()| {
        let began = Instant::now();
        black_box(bbc::count(graph));
        let recount = began.elapsed().as_secs_f64();

        let batch: Vec<&Edge> = edges.sample(&mut random, BATCH).collect();
        let mut mean = |update: fn(&mut DynamicGraph, &Edge) -> bool| {
            let began = Instant::now();
            assert!(batch.iter().all(|edge| update(&mut dynamic, edge)));
            began.elapsed().as_secs_f64() / batch.len() as f64
        };
        [
            recount,
            mean(|graph, edge| graph.remove(edge.left, edge.right).is_some()),
            mean(|graph, edge| graph.insert(edge.left, edge.right, edge.sign).is_ok()),
            mean(|graph, edge| graph.flip(edge.left, edge.right).is_some()),
        ]
    });
    assert_eq!(dynamic.counts(), bbc::count(&dynamic.to_graph()));
    [0, 1, 2, 3].map(|kind| {
        let mut seconds = rounds.map(|round| round[kind]);
        seconds.sort_by(f64::total_cmp);
        seconds[ROUNDS / 2]
    })
}

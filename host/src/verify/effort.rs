//! Guessing how long the slower algorithms will take, without running them.

use crate::{Algorithm, Counts, Device, Graph, count::paper::Anchored, runtime::Work};

// Rough seconds for one step, on one core or one whole GPU. To measure one again, divide a time
// from `bbc bench` by the steps that `Effort` shows in its debug output. The GPU's is inferred from
// the paper's times.
const BUCKET_WEDGE: f64 = 2e-9;
const INTERSECTED_EDGE: f64 = 4e-9;
const LISTED_BUTTERFLY: f64 = 3e-10;
const EMULATED_WEDGE: f64 = 1e-7;
/// On a sparse graph the emulator spends more on edges than on wedges.
const EMULATED_EDGE: f64 = 3e-6;
const GPU_WEDGE: f64 = 5e-10;
/// G-BBC sweeps every counter of every tile, at about this cost in wedges.
const SWEPT_COUNTER: f64 = 0.1;

/// The work that a graph means for the paper's algorithms.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    edges: f64,
    wedges: f64,
    anchor_pairs: f64,
    intersected_edges: f64,
    butterflies: f64,
}

impl Effort {
    /// Measures `graph`, whose butterflies a fast algorithm has found to be `counts`.
    pub fn of(graph: &Graph, counts: Counts) -> Self {
        let work = Work::silent();
        let layout = Anchored::new(graph, graph.smaller_side(), &work);
        let intersected_edges = work.tabulate(layout.anchor_count(), |anchor| {
            let edges = layout.edges(anchor);
            let wedges: usize = edges
                .iter()
                .map(|&edge| layout.ends(anchor, edge).len())
                .sum();
            edges.len() as f64 * anchor.min(wedges / 2) as f64
        });
        Self {
            edges: graph.edge_count() as f64,
            wedges: layout.wedge_count() as f64,
            anchor_pairs: (layout.anchor_count() as f64).powi(2) / 2.0,
            intersected_edges: intersected_edges.iter().sum(),
            butterflies: counts.total() as f64,
        }
    }

    /// A guess, good for an order of magnitude, at the seconds that `algorithm` needs on `device`.
    pub fn seconds(&self, algorithm: Algorithm, device: Device) -> f64 {
        let buckets = self.wedges * BUCKET_WEDGE;
        let kernels = |wedges: f64| match device {
            Device::Emulator => wedges * EMULATED_WEDGE + self.edges * EMULATED_EDGE,
            _ => wedges * GPU_WEDGE,
        };
        match algorithm {
            Algorithm::Hybrid | Algorithm::MBbc => buckets / rayon::current_num_threads() as f64,
            Algorithm::Bb2k => buckets,
            Algorithm::SbcListPlusPlus => {
                buckets
                    + self.intersected_edges * INTERSECTED_EDGE
                    + self.butterflies * LISTED_BUTTERFLY
            }
            Algorithm::GHybrid | Algorithm::GBbcPlusPlus => kernels(self.wedges),
            Algorithm::GBbc => kernels(self.wedges + self.anchor_pairs * SWEPT_COUNTER),
        }
    }
}

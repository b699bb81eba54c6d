//! Every kind of plan, with and without enough memory, against a list of all butterflies.

use super::{Assignment, Resident, count_stages};
use crate::{
    Counts, Device, Graph, Shard, Side, Sign,
    analysis::{self, Class},
    count::plan::{Plan, Priority, Ranked},
    generate::Shape,
    gpu::{Gpu, Settings, session::Session},
    runtime::{Work, random},
};
use rand::RngExt;

/// Both sides have enough ranks for a tile and a pass, and many degrees tie across the sides.
fn graph() -> Graph {
    let mut shape = Shape::new(700, 750, 4000);
    shape.skew = 0.8;
    let graph = shape.graph(3).unwrap();
    let ranked = Ranked::new(&graph, &Work::silent());
    assert!(
        Side::BOTH
            .iter()
            .all(|&side| ranked.ranking(side).len() > 560)
    );
    graph
}

fn plans() -> impl Iterator<Item = Plan> {
    let tilings = [(Side::Left, 0), (Side::Left, 1), (Side::Right, 1)];
    tilings.into_iter().flat_map(|(tile_side, tiles)| {
        Priority::ALL.map(|priority| Plan {
            tile_side,
            tiles,
            priority,
        })
    })
}

/// With memory for everything, for one stage at a time, and only for batches.
fn devices() -> [Gpu; 3] {
    [None, Some(150_000), Some(20_000)].map(|memory_limit| {
        let settings = Settings {
            memory_limit,
            piece_edges: Some(32),
            tile_size: Some(100),
            block_size: Some(64),
            max_blocks: Some(3),
            ..Settings::default()
        };
        Gpu::open(Device::Emulator, settings)
    })
}

/// Each butterfly's vertices by side, and whether it is balanced.
fn butterflies(graph: &Graph) -> Vec<([[usize; 2]; 2], bool)> {
    let (lefts, mut all) = (graph.adjacency(Side::Left), Vec::new());
    for (a, b) in (0..lefts.vertex_count()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let wedges = lefts.list(a).iter().filter_map(|link| {
            let sign = graph.sign(b as u32, link.vertex())?;
            Some((link.index(), sign == link.sign()))
        });
        let wedges: Vec<_> = wedges.collect();
        for (position, &(y, y_same)) in wedges.iter().enumerate() {
            let closed = wedges[..position].iter();
            all.extend(closed.map(|&(x, x_same)| ([[a, b], [x, y]], x_same == y_same)));
        }
    }
    all
}

/// The rank of the anchor that counts a butterfly, by the rule of the plan.
fn anchor_rank(ranked: &Ranked, plan: Plan, vertices: [[usize; 2]; 2]) -> usize {
    let ranks = |side: Side| {
        vertices[side as usize].map(|vertex| ranked.ranking(side).rank[vertex] as usize)
    };
    let top_degree = |side: Side| {
        let degrees =
            vertices[side as usize].map(|vertex| ranked.graph.adjacency(side).degree(vertex));
        degrees[0].max(degrees[1])
    };
    let is_tiled = |rank: &usize| *rank < plan.tiled(ranked, plan.tile_side);
    let side = match plan.priority {
        _ if ranks(plan.tile_side).iter().any(is_tiled) => plan.tile_side,
        Priority::Side(side) => side,
        Priority::Degree if top_degree(Side::Left) >= top_degree(Side::Right) => Side::Left,
        Priority::Degree => Side::Right,
    };
    ranks(side)[0].max(ranks(side)[1])
}

#[test]
fn a_shard_has_the_butterflies_that_its_plan_deals_it() {
    let (graph, devices) = (graph(), devices());
    let (ranked, butterflies) = (Ranked::new(&graph, &Work::silent()), butterflies(&graph));
    for (plan, turn) in plans().zip(0..) {
        let shard = Shard::new(1 + turn % 3, 3).unwrap();
        let mut expected = Counts::default();
        for &(vertices, is_balanced) in &butterflies {
            if shard.takes(anchor_rank(&ranked, plan, vertices)) {
                expected.balanced += u64::from(is_balanced);
                expected.unbalanced += u64::from(!is_balanced);
            }
        }
        for gpu in &devices {
            let session = Session::new(gpu, gpu.settings()).unwrap();
            let job = Assignment::with_plan(&session, &graph, shard, |_, _| plan).unwrap();
            let counts = count_stages(&session, &job, &|_| {}).unwrap();
            assert_eq!(
                counts,
                expected,
                "{plan:?} in {:?}",
                gpu.settings().memory_limit
            );
        }
    }
}

#[test]
fn a_resident_graph_has_the_census_of_its_latest_signs() {
    let (graph, mut random) = (graph(), random::stream(1, 0));
    let words = 0..graph.edge_count().div_ceil(64);
    let negative: Vec<u64> = words.map(|_| random.random()).collect();
    let sign = |edge: usize| {
        [Sign::Positive, Sign::Negative][(negative[edge / 64] >> (edge % 64) & 1) as usize]
    };
    let signs: Vec<_> = (0..graph.edge_count()).map(sign).collect();
    let [before, after] = [&graph, &graph.with_signs(&signs).unwrap()].map(|graph| {
        let census = analysis::census(graph, &|_| {});
        Class::ALL.map(|class| census.count(class))
    });
    assert!(before != after && !after.contains(&0));

    let devices = devices();
    // Each tiling and each priority meets each device.
    for (plan, turn) in plans().zip(0..) {
        let gpu = &devices[(turn + turn / 3) % 3];
        let session = Session::new(gpu, gpu.settings()).unwrap();
        let job = Assignment::with_plan(&session, &graph, Shard::WHOLE, |_, _| plan).unwrap();
        let mut resident = Resident::with_job(session, job).unwrap();
        assert_eq!(resident.census(&|_| {}).unwrap(), before, "{plan:?}");
        resident.set_signs(&negative).unwrap();
        assert_eq!(resident.census(&|_| {}).unwrap(), after, "{plan:?}");
    }
}

#[test]
fn only_signs_travel_after_the_first_round() {
    let (graph, gpu) = (graph(), Gpu::open(Device::Emulator, Settings::default()));
    let negative = vec![0x5555_5555_5555_5555; graph.edge_count().div_ceil(64)];
    let uploaded = |rounds| {
        let mut resident = Resident::new(&gpu, &graph).unwrap();
        for _ in 0..rounds {
            resident.set_signs(&negative).unwrap();
            resident.census(&|_| {}).unwrap();
        }
        resident.finish().uploaded_bytes
    };
    assert_eq!(uploaded(2) - uploaded(1), size_of_val(&*negative) as u64);
}

//! The fuzz target for a few seconds, on seeded changes to the fixtures. It needs no fuzzer.

#[path = "../../fuzz/check.rs"]
mod check;

use fastrand::Rng;
use std::{fs, panic, path::Path};

const CHANGES_PER_FILE: u64 = 150;

/// `file` with a few bytes changed, or pieces cut or repeated, and four bytes of options after it.
fn changed(mut file: Vec<u8>, random: &mut Rng) -> Vec<u8> {
    for _ in 0..random.usize(..4) {
        let start = random.usize(..=file.len());
        let piece = start..file.len().min(start + random.usize(1..12));
        let place = random.usize(..=file.len());
        match random.u8(..4) {
            0 => drop(file.drain(piece)),
            1 => drop(file.splice(place..place, file[piece].to_vec())),
            _ if place < file.len() => file[place] ^= 1 << random.u8(..8),
            _ => {}
        }
    }
    file.extend(random.u32(..).to_le_bytes());
    file
}

#[test]
fn changed_fixtures_give_a_sound_graph_or_one_line_of_error() {
    let folders = [
        "fixtures",
        "fixtures/containers",
        "fixtures/misreads",
        "../fuzz/seeds",
    ];
    let folders = folders.map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let paths = folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut files = 0;
    for path in paths.map(|entry| entry.unwrap().path()) {
        // The archives are small, but some unpack to a great deal.
        let is_archive = path
            .extension()
            .is_some_and(|ending| ending == "bz2" || ending == "zip");
        let is_huge = path
            .file_name()
            .unwrap()
            .to_string_lossy()
            .starts_with("huge-page");
        let file = fs::read(&path).unwrap_or_default();
        if is_archive || is_huge || !(1..4000).contains(&file.len()) {
            continue;
        }
        for seed in 0..CHANGES_PER_FILE {
            let input = changed(file.clone(), &mut Rng::with_seed(seed));
            let outcome = panic::catch_unwind(|| check::check(&input));
            assert!(outcome.is_ok(), "{path:?} with the seed {seed}");
        }
        files += 1;
    }
    assert!(files > 40);
}

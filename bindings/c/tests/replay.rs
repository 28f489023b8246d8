//! Runs the fuzz target of the C interface on its seeds.

#[path = "../../../tests/fuzz/src/c.rs"]
mod target;

#[test]
fn the_seeds_pass() {
    let seeds = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fuzz/seeds/c")).unwrap();
    let replayed = seeds.map(|seed| target::run(&std::fs::read(seed.unwrap().path()).unwrap()));
    assert!(replayed.count() > 0);
}

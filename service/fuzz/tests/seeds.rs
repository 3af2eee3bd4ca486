//! A target whose seeds stop at its parser would fuzz nothing behind it.

use classgate_fuzz::TARGETS;

#[test]
#[ignore = "needs a JDK and a solver"]
fn the_seeds_of_each_target_reach_its_engine_and_noise_does_not() {
    for target in &TARGETS {
        let seeds = (target.seeds)();
        let sample: Vec<_> = seeds.iter().step_by(seeds.len().div_ceil(20)).collect();
        let passed = sample.iter().filter(|seed| (target.run)(seed)).count();
        assert!(passed * 4 >= sample.len() && passed >= 2, "{}: {passed} of {}", target.name, sample.len());
        assert!(!(target.run)(b"\0\x03\xFFnoise"), "{}", target.name);
    }
}

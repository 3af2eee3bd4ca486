//! The exported model against the model checker, on random programs.

#[path = "../../tests/verifier/export/smv.rs"]
mod smv;

use std::sync::atomic::{AtomicUsize, Ordering};

use classgate_typing::Dialect;
use proptest::prelude::*;

use super::{ExportFormat, write};
use crate::engine::programs::{Features, check, with_rules};

#[test]
fn the_model_has_the_verdict_of_the_model_checker() {
    let counts = [0; 2].map(AtomicUsize::new);
    check(Features { subroutines: true, hazards: true, depth: 1 }, 300, &|_, methods| {
        let method = methods.class.file.methods().next().unwrap();
        let code = methods.code_of(&method).unwrap();
        let text = write(ExportFormat::Smv, "m", &[], methods, &method, &code).unwrap();
        let Some(holds) = smv::invariant_holds(&text) else { return Ok(()) };
        let checked = with_rules(methods, Dialect::Model, |engines, rules| engines.check_model(rules, &mut ()));
        prop_assert_eq!(holds, checked.is_ok(), "{:?}", checked);
        counts[usize::from(holds)].fetch_add(1, Ordering::Relaxed);
        Ok(())
    });
    let counts = counts.map(AtomicUsize::into_inner);
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

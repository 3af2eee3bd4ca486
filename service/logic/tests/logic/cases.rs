//! The sources in `tests/cases`. A method's line ends with `// expect RULE` if it must not be proved.

use std::slice;

use classgate_logic::{Rule, Task};
use classgate_verifier::Verdict;

use crate::support::{Classes, failures, method, report, source, sources_in, task};

fn expected(text: &str) -> Vec<(&str, &str)> {
    let expectation = |line| {
        let (code, rule): (&str, _) = str::split_once(line, "// expect ")?;
        Some((code.split('(').next()?.rsplit(' ').next()?, rule))
    };
    let mut expected: Vec<_> = text.lines().filter_map(expectation).collect();
    expected.sort_unstable();
    expected
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn each_case_has_its_expected_outcome_also_from_its_outline() {
    let sources = sources_in("tests/cases");
    let classes = Classes::compile(&sources);
    for case in &sources {
        let proof = classes.prove(slice::from_ref(case));
        assert_eq!(failures(&proof), expected(&case.text), "{}", report(&proof));
        assert!(proof.findings.is_empty() && proof.count(Verdict::Verified) > 0, "{}", report(&proof));

        let outline = source("outline.txt", &proof.outline());
        let again = classes.run(&Task { outline: Some(&outline), ..task(slice::from_ref(case)) }).unwrap();
        let verdicts = |proof: &classgate_logic::Proof| proof.methods.iter().map(|it| it.verdict).collect::<Vec<_>>();
        assert_eq!(verdicts(&again), verdicts(&proof), "{}", report(&again));
    }
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn what_a_proof_rests_on_is_listed() {
    let text = r"class A {
        //@ ensures \result > 0;
        static native int outside();
        //@ ensures \result > 0;
        static int wrong() { return 0; }
        //@ ensures \result > 0;
        static int middle(int n) {
            //@ assume n > 0;
            return n > 5 ? outside() : n > 3 ? wrong() : n;
        }
        //@ ensures \result > 0;
        static int top() { return middle(1); }
    }";
    let sources = [source("A.java", text)];
    let proof = Classes::compile(&sources).prove(&sources);
    assert_eq!((proof.verdict, method(&proof, "top").verdict), (Verdict::Rejected, Verdict::Verified));
    let assumed = [
        "`assume n > 0` at A.java:8:17",
        "the contract of A.outside()I, which is native",
        "the contract of A.wrong()I, which is not proved",
    ];
    assert_eq!(method(&proof, "top").assumed, assumed);
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn an_invariant_and_the_casts_of_a_bridge_are_listed_as_assumed() {
    let text = r"interface Size<T> {
        //@ ensures \result > 0;
        int of(T thing);
    }
    class A implements Size<String> {
        /*@ non_null @*/ Object field;
        public int of(String thing) { return 1; }
        //@ ensures \result != null;
        Object get() { return field; }
        //@ requires size != null; ensures \result > 0;
        static int user(Size<String> size) { return size.of(null); }
    }";
    let sources = [source("A.java", text)];
    let proof = Classes::compile(&sources).prove(&sources);
    assert_eq!(proof.verdict, Verdict::Verified, "{}", report(&proof));
    assert_eq!(method(&proof, "get").assumed, ["`non_null field` on entry, at A.java:6:13"]);
    let bridge = "that no raw type brings the bridge A.of(Ljava/lang/Object;)I a wrong argument";
    assert_eq!(method(&proof, "user").assumed, [bridge]);
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn an_override_of_fill_in_stack_trace_runs_only_for_its_own_class() {
    let text = r"class A {
        static int count;
        //@ assignable \nothing;
        static Object plain() { return new RuntimeException(); }
        //@ assignable \nothing;
        static Object counted() { return new Counted(); }
    }
    class Counted extends RuntimeException {
        public Throwable fillInStackTrace() { A.count++; return this; }
    }";
    let sources = [source("A.java", text)];
    assert_eq!(failures(&Classes::compile(&sources).prove(&sources)), [("counted", "proof.assignable")]);
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn a_source_that_does_not_fit_its_class_proves_nothing() {
    let text = r"class A {
        //@ ensures \result == x;
        static int same(int x, int y) { return x; }
        //@ requires n >= 0;
        static void count(int n) {
            //@ loop_invariant i <= n;
            for (int i = 0; i < n; i++) {}
        }
    }";
    let sources = [source("A.java", text)];
    let classes = Classes::compile(&sources);
    let edited = |old, new| classes.prove(&[source("A.java", &text.replace(old, new))]);
    assert_eq!(edited("", "").verdict, Verdict::Verified);
    assert_eq!(failures(&edited("int x, int y", "int y, int x")), [("same", "proof.unplaced")]);
    assert_eq!(
        failures(&edited("class A {", "class A {\n\n\n")),
        [("count", "proof.unplaced"), ("same", "proof.unplaced")]
    );
    for proof in [edited("same(", "renamed("), edited("int x, int y", "int x, long y")] {
        assert_eq!((proof.verdict, proof.findings[0].rule), (Verdict::Undecided, Rule::Unplaced));
    }
    let rules: Vec<_> = edited("class A", "class B").findings.iter().map(|finding| finding.rule).collect();
    assert_eq!(rules, [Rule::Ignored, Rule::NoContracts]);

    let without_names = Classes::compile_with("-g:none", &sources).prove(&sources);
    assert_eq!(failures(&without_names), [("count", "proof.unplaced")]);
    assert!(report(&without_names).contains("compile with javac -g"));
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn conditions_grow_with_the_code_and_not_with_its_paths() {
    let with_branches = |count: usize| {
        let branches: String = (0..count).map(|n| format!("if (a[{n}] > 0) total += 2; else total--;\n")).collect();
        format!(
            "//@ requires a != null && a.length >= {count} && total == 0;
             //@ ensures total <= 2 * {count};
             void m{count}(int[] a) {{\n{branches}}}\n"
        )
    };
    let sources = [source("A.java", &format!("class A {{ int total;\n{}{}}}", with_branches(20), with_branches(80)))];
    let proof = Classes::compile(&sources).prove(&sources);
    assert_eq!(proof.verdict, Verdict::Verified, "{}", report(&proof));
    let size = |name| method(&proof, name).outline.as_ref().unwrap().len();
    assert!(size("m80") < 5 * size("m20"), "{} and {}", size("m20"), size("m80"));
}

//! A finding's identity from one build to the next.

use sha2::{Digest, Sha256};

use crate::{Finding, Rule};

/// Half of a SHA-256: nobody can craft a finding that passes for one in a baseline.
const BYTES: usize = 16;

impl Finding {
    /// Names this finding in `class`, which is empty for one on an input. Baselines store it, so it never changes.
    ///
    /// It leaves out what recompiling moves: offsets, lines, the numbers of slots, constants, lambdas and anonymous
    /// classes, and the input's name. Several findings may share one.
    pub fn fingerprint(&self, class: &str) -> String {
        let text = |part: &Option<String>| part.clone().unwrap_or_default();
        let cause = match (&self.missing, self.rule) {
            (Some(missing), _) => [missing.class.clone(), String::new(), String::new()],
            (None, Rule::Input(_)) => [text(&self.subject), String::new(), String::new()],
            // The rest of these comes from the policy or the library, and may be reworded there.
            (None, rule) if rule.is_on_use() => [without_serials(&text(&self.subject)), String::new(), String::new()],
            (None, _) => [&self.subject, &self.expected, &self.found].map(|part| without_numbers(&text(part))),
        };
        let place = [self.rule.id().to_owned(), without_serials(class), without_serials(&text(&self.method))];
        let mut hash = Sha256::new();
        for part in place.iter().chain(&cause) {
            hash.update((part.len() as u64).to_be_bytes());
            hash.update(part);
        }
        hex::encode(&hash.finalize()[..BYTES])
    }
}

/// `a/B$1` and `lambda$run$3` without the numbers that a compiler counts up.
fn without_serials(name: &str) -> String {
    let mut parts = name.split('$');
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| part.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    std::iter::once(first).chain(rest).collect::<Vec<_>>().join("$")
}

/// `local 3` and `uninitialized(12)` without their numbers. Digits inside a name stay.
fn without_numbers(text: &str) -> String {
    let words = text.split_inclusive([' ', '(', ')', ',', ':', '@', '#']);
    let is_number = |word: &str| word.starts_with(|letter: char| letter.is_ascii_digit());
    without_serials(&words.filter(|word| !is_number(word)).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TypingRule;

    fn finding(method: &str, offset: u32, subject: &str, found: &str) -> Finding {
        Finding {
            method: Some(method.into()),
            offset: Some(offset),
            line: Some(offset + 10),
            found: Some(found.into()),
            ..Finding::new(Rule::Typing(TypingRule::LocalIndex)).about(subject)
        }
    }

    #[test]
    fn recompiling_keeps_it() {
        let before = finding("lambda$run$0(La/B$1;)V", 4, "local 3", "uninitialized(12)").fingerprint("a/B$1");
        let after = finding("lambda$run$12(La/B$2;)V", 9, "local 5", "uninitialized(20)").fingerprint("a/B$2");
        assert_eq!(before, after);
    }

    #[test]
    fn another_place_or_cause_changes_it() {
        let fingerprint = |class, method, found| finding(method, 0, "local 1", found).fingerprint(class);
        let all = [
            fingerprint("a/B", "m()V", "a/V1"),
            fingerprint("a/C", "m()V", "a/V1"),
            fingerprint("a/B", "m(I)V", "a/V1"),
            fingerprint("a/B", "m()V", "a/V2"),
        ];
        assert_eq!(all.iter().collect::<std::collections::BTreeSet<_>>().len(), all.len());
    }
}

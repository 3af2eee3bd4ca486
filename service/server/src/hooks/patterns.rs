//! Lists of names with wildcards, as the hooks file has them.

use wildmatch::WildMatch;

/// A name matches if a pattern matches it, or there are only exceptions, and no exception (`!pattern`) does.
/// Case does not count.
#[derive(Default)]
pub(super) struct Patterns {
    wanted: Vec<WildMatch>,
    exceptions: Vec<WildMatch>,
}

impl Patterns {
    pub fn new<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut patterns = Self::default();
        for text in texts {
            match text.strip_prefix('!') {
                Some(exception) => patterns.exceptions.push(WildMatch::new(&exception.to_lowercase())),
                None => patterns.wanted.push(WildMatch::new(&text.to_lowercase())),
            }
        }
        patterns
    }

    pub fn matches(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        let any_of = |patterns: &[WildMatch]| patterns.iter().any(|pattern| pattern.matches(&name));
        (self.wanted.is_empty() || any_of(&self.wanted)) && !any_of(&self.exceptions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exceptions_win_and_case_does_not_count() {
        let jars = Patterns::new(["!*-sources.jar", "*.JAR"]);
        assert!(jars.matches("App.jar") && !jars.matches("app-Sources.jar") && !jars.matches("app.jar.sha256"));
        assert!(Patterns::new(["!docs"]).matches("build") && Patterns::default().matches(""));
        assert!(!Patterns::new(["acme/app"]).matches("acme/app2"));
    }
}

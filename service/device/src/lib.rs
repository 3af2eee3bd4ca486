//! The certificate format and its one-pass checker.

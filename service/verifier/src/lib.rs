//! The verification engines and their findings.

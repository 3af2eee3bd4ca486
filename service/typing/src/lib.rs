//! Verification types, frames and the typing rules of JVM instructions.

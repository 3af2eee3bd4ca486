//! Verifies JVM bytecode, from the command line or as a service.

fn main() {}

//! Reads, checks and writes JVM class files.

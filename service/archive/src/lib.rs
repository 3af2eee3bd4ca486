//! Jars, JDK images, built-in platforms and the class path.

//! Jasmin text to class files, and listings back.

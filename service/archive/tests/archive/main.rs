//! Tests of inputs, the class path and platforms. Every archive is built here, in code.

mod bad_input;
mod files;
mod jvm;
mod limits;
mod multi_release;
mod nested;
mod platforms;
mod repack;
mod support;
mod zip_reading;
mod zip_writer;

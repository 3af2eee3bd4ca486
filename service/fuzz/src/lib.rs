//! Fuzz targets: one for each parser, with the engines behind it. `scripts/fuzz` runs them.
//!
//! A target panics when the product does, or when two parts of it disagree. It has seeds of its own making.

mod archive;
mod certificate;
mod class;
mod contracts;
mod image;
mod jasmin;
mod support;

/// A parser and what is behind it.
pub struct Target {
    /// What `scripts/fuzz` calls it.
    pub name: &'static str,
    /// Tries some bytes. Returns whether they got past the parser and through the engine.
    pub run: fn(&[u8]) -> bool,
    /// Inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// All of them.
pub static TARGETS: [Target; 6] = [
    Target { name: "class", run: class::run, seeds: class::seeds },
    Target { name: "certificate", run: certificate::run, seeds: certificate::seeds },
    Target { name: "archive", run: archive::run, seeds: archive::seeds },
    Target { name: "image", run: image::run, seeds: image::seeds },
    Target { name: "jasmin", run: jasmin::run, seeds: jasmin::seeds },
    Target { name: "contracts", run: contracts::run, seeds: contracts::seeds },
];

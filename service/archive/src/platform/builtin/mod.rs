//! The built-in platforms: one index for all releases, embedded in the binary.

mod ct_sym;
mod format;
mod generate;

use std::sync::OnceLock;

use sha2::{Digest, Sha256};

use super::slots::get_or_try_init;
use super::{Platform, PlatformClass, Source, package_of};
use crate::PlatformError;
use format::{Record, Tables};
pub use generate::build_builtin_index;

static INDEX: &[u8] = include_bytes!("../../../data/platforms.bin");

/// The release that was made from a runtime without the tools, and that still lets applications use internal classes.
const RELEASE_WITHOUT_TOOLS: u16 = 11;
/// Where the tools' internal classes are.
const TOOL_PACKAGES: [&[u8]; 6] =
    [b"com/sun/tools/", b"com/sun/jarsigner/", b"sun/tools/", b"sun/jvm/hotspot/", b"sun/jvmstat/", b"sun/rmi/rmic/"];

pub(super) struct Builtin {
    release: u16,
    /// This release's bit in the masks of the index.
    release_bit: u8,
    tables: Tables<'static>,
    blocks: Vec<OnceLock<Block>>,
}

/// A block of the index, inflated.
struct Block {
    bytes: Vec<u8>,
    records: Vec<(Record, OnceLock<Option<Box<PlatformClass>>>)>,
}

fn damaged() -> PlatformError {
    PlatformError::unreadable("built-in index", "it is damaged; build or install classgate again")
}

impl Builtin {
    pub fn open(release: u16) -> Result<Builtin, PlatformError> {
        let position = Platform::BUILTIN_RELEASES.iter().position(|&known| known == release);
        let release_bit = 1 << position.ok_or(PlatformError::NotBuiltIn(release))?;
        let tables = Tables::read(INDEX).ok_or_else(damaged)?;
        Ok(Builtin { release, release_bit, blocks: tables.blocks.iter().map(|_| OnceLock::new()).collect(), tables })
    }

    fn block(&self, number: usize) -> Result<&Block, PlatformError> {
        get_or_try_init(&self.blocks[number], || {
            let (bytes, records) = self.tables.blocks[number].unpack().ok_or_else(damaged)?;
            Ok(Block { bytes, records: records.into_iter().map(|record| (record, OnceLock::new())).collect() })
        })
    }
}

impl Source for Builtin {
    fn find(&self, name: &[u8]) -> Result<Option<&PlatformClass>, PlatformError> {
        // Most names asked for are an application's, and end here without inflating anything.
        if self.tables.packages.binary_search(&package_of(name)).is_err() {
            return Ok(None);
        }
        let following = self.tables.blocks.partition_point(|block| block.first_name <= name);
        let Block { bytes, records } = self.block(following.saturating_sub(1))?;
        let Ok(position) = records.binary_search_by(|(record, _)| record.name(bytes).cmp(name)) else {
            return Ok(None);
        };
        let (record, slot) = &records[position];
        let decode = || Ok(record.decode(bytes, self.release_bit).ok_or_else(damaged)?.map(Box::new));
        get_or_try_init(slot, decode).map(Option::as_deref)
    }

    fn candidate_names(&self) -> Result<Vec<Vec<u8>>, PlatformError> {
        let mut names = Vec::new();
        for number in 0..self.blocks.len() {
            let Block { bytes, records } = self.block(number)?;
            names.extend(records.iter().map(|(record, _)| record.name(bytes).to_vec()));
        }
        Ok(names)
    }

    fn digest(&self) -> Result<[u8; 32], PlatformError> {
        Ok(Sha256::digest(INDEX).into())
    }

    fn may_lack(&self, name: &[u8]) -> bool {
        self.release == RELEASE_WITHOUT_TOOLS && TOOL_PACKAGES.iter().any(|package| name.starts_with(package))
    }
}

//! The flags that change the limits of the layers below, where each has its default and its reason.

use clap::Args;

/// A certificate that is read into memory. It is a small part of its input, which may have a gibibyte.
pub const CERTIFICATE_BYTES: u64 = 1 << 30;
/// A key or a key set. A key takes 200 bytes.
pub const KEY_BYTES: u64 = 1 << 20;
/// A baseline, which is read into memory. A JSON report on a million classes fits.
pub const BASELINE_BYTES: u64 = 1 << 30;
/// An attestation. One with the longest class path that a server takes has about a mebibyte.
pub const ATTESTATION_BYTES: u64 = 16 << 20;
/// A configuration file. Every setting with a paragraph of comment takes a few kibibytes.
#[cfg(feature = "server")]
pub const CONFIG_BYTES: u64 = 1 << 20;
/// A jar that waits to be written. A larger one waits in a temporary file.
pub const JAR_IN_MEMORY_BYTES: usize = 64 << 20;
/// Threads, so that a slip of the finger does not exhaust the machine. More are not an error, and not started.
pub const THREADS: usize = 256;

#[cfg(feature = "server")]
pub use remote::*;

/// The limits of `verify --server`.
#[cfg(feature = "server")]
mod remote {
    use std::time::Duration;

    /// How long the submission waits for its result, before progress is shown.
    pub const FIRST_WAIT_SECONDS: u32 = 1;
    /// The pause between two looks at unfinished work.
    pub const POLL_INTERVAL: Duration = Duration::from_millis(250);
    /// Connecting, which takes milliseconds or never ends.
    pub const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
    /// One request. It is enough for a gibibyte at 10 Mbit/s.
    pub const REQUEST_TIMEOUT: Duration = Duration::from_secs(900);
    /// The pauses before a request is sent again, which double from the one to the other.
    pub const FIRST_RETRY: Duration = Duration::from_millis(250);
    pub const LONGEST_RETRY: Duration = Duration::from_secs(4);
    /// How long a request is sent again: a restart takes seconds, and a wrong URL should not hold up a pipeline.
    pub const PATIENCE: Duration = Duration::from_secs(15);
    /// The same while the server answers, and says when to come back.
    pub const PATIENCE_WITH_BUSY_SERVER: Duration = Duration::from_secs(300);
}

fn input() -> classgate_archive::Limits {
    classgate_archive::Limits::default()
}

fn work() -> classgate_verifier::Limits {
    classgate_verifier::Limits::default()
}

#[derive(Args)]
#[command(next_help_heading = "Limits (past one, the verdict is undecided; BYTES may end in K, M or G)")]
pub struct LimitArgs {
    /// One class file or Jasmin text, unpacked
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value_t = input().class_bytes)]
    max_class_bytes: u64,
    /// All classes and nested archives of one input, unpacked
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value_t = input().unpacked_bytes)]
    max_unpacked_bytes: u64,
    /// Entries of one input
    #[arg(long, value_name = "N", default_value_t = input().entries)]
    max_entries: u64,
    /// Central directories and entry paths of one input
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value_t = input().directory_bytes)]
    max_directory_bytes: u64,
    /// Archives inside one input
    #[arg(long, value_name = "N", default_value_t = input().nested_archives)]
    max_nested_archives: u64,
    /// One archive inside an input, unpacked
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value_t = input().nested_archive_bytes)]
    max_nested_archive_bytes: u64,
    /// Levels of archives within archives
    #[arg(long, value_name = "N", default_value_t = input().depth)]
    max_archive_depth: u64,
    /// How many times over an archive's entries may cover its bytes
    #[arg(long, value_name = "N", default_value_t = input().overlap)]
    max_entry_overlap: u64,
    /// The work on one method
    #[arg(long, value_name = "N", default_value_t = work().method_steps)]
    max_method_steps: u64,
    /// One method's frames
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value_t = work().method_memory)]
    max_method_memory: u64,
    /// Levels of supertypes above a class
    #[arg(long, value_name = "N", default_value_t = work().hierarchy_depth)]
    max_hierarchy_depth: u32,
    /// Slots in all the frames that are listed
    #[arg(long, value_name = "N", default_value_t = work().listed_slots)]
    max_listed_slots: u64,
}

impl LimitArgs {
    pub fn on_inputs(&self) -> classgate_archive::Limits {
        classgate_archive::Limits {
            class_bytes: self.max_class_bytes,
            unpacked_bytes: self.max_unpacked_bytes,
            entries: self.max_entries,
            directory_bytes: self.max_directory_bytes,
            nested_archives: self.max_nested_archives,
            nested_archive_bytes: self.max_nested_archive_bytes,
            depth: self.max_archive_depth,
            overlap: self.max_entry_overlap,
        }
    }

    pub fn on_work(&self) -> classgate_verifier::Limits {
        classgate_verifier::Limits {
            method_steps: self.max_method_steps,
            method_memory: self.max_method_memory,
            hierarchy_depth: self.max_hierarchy_depth,
            listed_slots: self.max_listed_slots,
        }
    }
}

/// `4096`, `64M` or `8GiB`. As for a JVM's `-Xmx`, the units are powers of 1,024.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let factor: Option<u64> = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    };
    let size = factor.zip(digits.parse().ok()).and_then(|(factor, number)| factor.checked_mul(number));
    size.ok_or("give a whole number of bytes, such as 4096, 64M or 8G")
}

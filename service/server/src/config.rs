//! The server's settings. The doc comment of each is also its help text.

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;

use serde::Deserialize;

use crate::limits;
use crate::server::StartError;

/// Declares [`Config`] from a row for each setting: its default, its variable, and its value's name in the help.
macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, $variable:literal $value:literal;)*) => {
        /// How a server is set up. Each field is a flag, a `CLASSGATE_*` variable and a key of a TOML file.
        #[derive(Clone, Deserialize)]
        #[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
        #[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
        pub struct Config {
            /// The folder for artifacts, certificates and, without --database-url, the SQLite database.
            #[cfg_attr(
                feature = "clap",
                arg(long, env = "CLASSGATE_DATA_DIR", value_name = "DIR", default_value = DATA_DIR)
            )]
            pub data_dir: PathBuf,
            /// The Postgres database for results, such as postgres://user:password@host/classgate.
            #[cfg_attr(
                feature = "clap",
                arg(long, env = "CLASSGATE_DATABASE_URL", value_name = "URL", hide_env_values = true)
            )]
            pub database_url: Option<String>,
            /// Sign certificates with this private key, from `classgate keygen`. Give several to sign with each.
            #[cfg_attr(
                feature = "clap",
                arg(long, env = "CLASSGATE_SIGNING_KEY", value_name = "FILE"),
                arg(value_delimiter = ',', hide_env_values = true)
            )]
            pub signing_key: Vec<PathBuf>,
            /// Take the key with this id out of the published key set, for good. Repeat it for more keys.
            #[cfg_attr(
                feature = "clap",
                arg(long, env = "CLASSGATE_REVOKE_KEY", value_name = "KID"),
                arg(value_delimiter = ',', allow_hyphen_values = true)
            )]
            pub revoke_key: Vec<String>,
            $(
                $(#[$doc])*
                #[cfg_attr(
                    feature = "clap",
                    arg(long, env = $variable, value_name = $value, default_value_t = $default)
                )]
                pub $name: $type,
            )*
        }

        impl Default for Config {
            fn default() -> Self {
                let (signing_key, revoke_key) = (Vec::new(), Vec::new());
                Self { data_dir: DATA_DIR.into(), database_url: None, signing_key, revoke_key, $($name: $default,)* }
            }
        }

        /// Leaves out the database's URL, which may hold a password, and the keys.
        impl fmt::Debug for Config {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct("Config")
                    .field("data_dir", &self.data_dir)
                    $(.field(stringify!($name), &self.$name))*
                    .finish_non_exhaustive()
            }
        }
    };
}

const DATA_DIR: &str = "classgate-data";

settings! {
    /// The address for HTTP and gRPC. Port 0 picks a free one.
    listen: String = "127.0.0.1:8080".to_owned(), "CLASSGATE_LISTEN" "ADDRESS";
    /// Jobs that run at once, and the cores that they share. The default is all cores.
    workers: usize = cores(), "CLASSGATE_WORKERS" "N";
    /// Jobs that may wait for a worker. More are refused with 429 or RESOURCE_EXHAUSTED.
    queue_depth: usize = limits::QUEUE_DEPTH, "CLASSGATE_QUEUE_DEPTH" "N";
    /// How long a request waits for its result before it gets a 202.
    sync_wait: u64 = limits::SYNC_WAIT, "CLASSGATE_SYNC_WAIT" "SECONDS";
    /// How long one job may run.
    job_timeout: u64 = limits::JOB_TIMEOUT, "CLASSGATE_JOB_TIMEOUT" "SECONDS";
    /// How long accepted work may go on after the signal to stop.
    shutdown_grace: u64 = limits::SHUTDOWN_GRACE, "CLASSGATE_SHUTDOWN_GRACE" "SECONDS";
    /// The limit on the artifacts of one request, together.
    max_upload_bytes: u64 = limits::UPLOAD_BYTES, "CLASSGATE_MAX_UPLOAD_BYTES" "BYTES";
    /// The limit on one gRPC message.
    max_message_bytes: usize = limits::MESSAGE_BYTES, "CLASSGATE_MAX_MESSAGE_BYTES" "BYTES";
    /// The limit on one class file, unpacked.
    max_class_bytes: u64 = archive().class_bytes, "CLASSGATE_MAX_CLASS_BYTES" "BYTES";
    /// The limit on one artifact's classes and nested archives, unpacked.
    max_unpacked_bytes: u64 = archive().unpacked_bytes, "CLASSGATE_MAX_UNPACKED_BYTES" "BYTES";
    /// The limit on one artifact's entries.
    max_entries: u64 = archive().entries, "CLASSGATE_MAX_ENTRIES" "N";
    /// The limit on one artifact's central directories and entry paths.
    max_directory_bytes: u64 = archive().directory_bytes, "CLASSGATE_MAX_DIRECTORY_BYTES" "BYTES";
    /// The limit on the archives inside one artifact.
    max_nested_archives: u64 = archive().nested_archives, "CLASSGATE_MAX_NESTED_ARCHIVES" "N";
    /// The limit on one archive inside an artifact, unpacked.
    max_nested_archive_bytes: u64 = archive().nested_archive_bytes, "CLASSGATE_MAX_NESTED_ARCHIVE_BYTES" "BYTES";
    /// The limit on the levels of archives within archives.
    max_archive_depth: u64 = archive().depth, "CLASSGATE_MAX_ARCHIVE_DEPTH" "N";
    /// The limit on how many times over an archive's entries cover its bytes.
    max_entry_overlap: u64 = archive().overlap, "CLASSGATE_MAX_ENTRY_OVERLAP" "N";
    /// The limit on the work for one method.
    max_method_steps: u64 = verifier().method_steps, "CLASSGATE_MAX_METHOD_STEPS" "N";
    /// The limit on the memory for one method's frames.
    max_method_memory: u64 = verifier().method_memory, "CLASSGATE_MAX_METHOD_MEMORY" "BYTES";
    /// The limit on the levels of supertypes above a class.
    max_hierarchy_depth: u32 = verifier().hierarchy_depth, "CLASSGATE_MAX_HIERARCHY_DEPTH" "N";
    /// The limit on the slots in the frames of one reply with method types.
    max_listed_slots: u64 = limits::TYPES_SLOTS, "CLASSGATE_MAX_LISTED_SLOTS" "N";
}

impl Config {
    pub(crate) fn validate(&self) -> Result<(), StartError> {
        let is_postgres = |url: &str| url.starts_with("postgres://") || url.starts_with("postgresql://");
        let complaint = if !(1..=limits::MOST_WORKERS).contains(&self.workers) {
            format!("--workers must be from 1 to {}", limits::MOST_WORKERS)
        } else if self.queue_depth > limits::DEEPEST_QUEUE {
            format!("--queue-depth must be at most {}", limits::DEEPEST_QUEUE)
        } else if self.job_timeout == 0 {
            "--job-timeout must be at least 1 second".to_owned()
        } else if !self.database_url.as_deref().is_none_or(is_postgres) {
            "--database-url must start with postgres://; leave it out for SQLite under --data-dir".to_owned()
        } else {
            return Ok(());
        };
        Err(StartError::Setting(complaint))
    }

    pub(crate) fn archive_limits(&self) -> classgate_archive::Limits {
        let mut limits = archive();
        limits.class_bytes = self.max_class_bytes;
        limits.unpacked_bytes = self.max_unpacked_bytes;
        limits.entries = self.max_entries;
        limits.directory_bytes = self.max_directory_bytes;
        limits.nested_archives = self.max_nested_archives;
        limits.nested_archive_bytes = self.max_nested_archive_bytes;
        limits.depth = self.max_archive_depth;
        limits.overlap = self.max_entry_overlap;
        limits
    }

    pub(crate) fn verifier_limits(&self) -> classgate_verifier::Limits {
        let mut limits = verifier();
        limits.method_steps = self.max_method_steps;
        limits.method_memory = self.max_method_memory;
        limits.hierarchy_depth = self.max_hierarchy_depth;
        limits.listed_slots = self.max_listed_slots;
        limits
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get).min(limits::MOST_WORKERS)
}

fn archive() -> classgate_archive::Limits {
    classgate_archive::Limits::default()
}

fn verifier() -> classgate_verifier::Limits {
    classgate_verifier::Limits::default()
}

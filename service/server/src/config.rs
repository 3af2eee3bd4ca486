//! The server's settings. The doc comment of each is also its help text.

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use classgate_logic::SolverLimits;
use tracing::Level;
use url::Url;

use crate::limits;
use crate::outbound::{AllowedHost, Secret};
use crate::server::StartError;

/// Declares [`Config`] from a row for each setting, with its variable and its value's name in the help. Only the rows
/// with a default are ever printed: the others may be secrets.
macro_rules! settings {
    (
        $($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, $variable:literal $value:literal;)*
        @optional $($(#[$o_doc:meta])* $o_name:ident: $o_type:ty, $o_variable:literal $o_value:literal;)*
        @lists $($(#[$l_doc:meta])* $l_name:ident: $l_type:ty, $l_variable:literal $l_value:literal;)*
    ) => {
        /// How a server is set up. Each field is a flag, a `CLASSGATE_*` variable and a key of a TOML file.
        #[derive(Clone)]
        #[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
        pub struct Config {
            /// The folder for uploads on their way in and, unless other flags name places, for blobs and SQLite.
            #[cfg_attr(
                feature = "clap",
                arg(long, env = "CLASSGATE_DATA_DIR", value_name = "DIR", default_value = DATA_DIR)
            )]
            pub data_dir: PathBuf,
            $(
                $(#[$o_doc])*
                #[cfg_attr(feature = "clap", arg(long, env = $o_variable, value_name = $o_value, hide_env_values = true))]
                pub $o_name: Option<$o_type>,
            )*
            $(
                $(#[$l_doc])*
                #[cfg_attr(
                    feature = "clap",
                    arg(long, env = $l_variable, value_name = $l_value, hide_env_values = true),
                    arg(value_delimiter = ',', allow_hyphen_values = true)
                )]
                pub $l_name: Vec<$l_type>,
            )*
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
                Self { data_dir: DATA_DIR.into(), $($o_name: None,)* $($l_name: Vec::new(),)* $($name: $default,)* }
            }
        }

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

/// Declares an enum whose values are written as words.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name { $($(#[$value_doc])* $value,)* }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                match word.trim().to_ascii_lowercase().as_str() {
                    $($word => Ok(Self::$value),)*
                    _ => Err(format!("it must be one of {}", [$($word),*].join(", "))),
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$value => $word,)* })
            }
        }
    };
}
pub(crate) use words;

words! {
    /// What a replica does.
    Role {
        /// It answers requests, small verifications included, and queues the rest.
        Api "api",
        /// It works off the queue, and serves only its probes and metrics.
        Worker "worker",
        /// Both.
        All "all",
    }
}

words! {
    /// When a request needs a token.
    Auth {
        /// Always, except on loopback while no token has ever been made.
        Auto "auto",
        /// Always.
        Required "required",
        /// Never.
        Off "off",
    }
}

words! {
    /// The form of the log.
    LogFormat {
        /// Text on a terminal, and JSON elsewhere.
        Auto "auto",
        /// For a person.
        Text "text",
        /// An object on each line.
        Json "json",
    }
}

const DATA_DIR: &str = "classgate-data";

settings! {
    /// The address for HTTP and gRPC. Port 0 picks a free one.
    listen: String = "127.0.0.1:8080".to_owned(), "CLASSGATE_LISTEN" "ADDRESS";
    /// `api` answers requests and queues big work, `worker` works off the queue, and `all` does both.
    role: Role = Role::All, "CLASSGATE_ROLE" "ROLE";
    /// `required` or `off`. With `auto` a token is required, except on loopback while none has ever been made.
    auth: Auth = Auth::Auto, "CLASSGATE_AUTH" "MODE";
    /// `text` or `json`. With `auto` it is text on a terminal.
    log_format: LogFormat = LogFormat::Auto, "CLASSGATE_LOG_FORMAT" "FORMAT";
    /// `error`, `warn` or `info`, which has a line for each request.
    log_level: Level = Level::INFO, "CLASSGATE_LOG_LEVEL" "LEVEL";
    /// Jobs that run at once, and the cores that they share. As many small ones run beside them. The default is all cores.
    workers: usize = cores(), "CLASSGATE_WORKERS" "N";
    /// Requests that may wait in memory for a worker. More are refused with 429 or RESOURCE_EXHAUSTED.
    queue_depth: usize = limits::QUEUE_DEPTH, "CLASSGATE_QUEUE_DEPTH" "N";
    /// How long a request waits for its result before it gets a 202.
    sync_wait: u64 = limits::SYNC_WAIT, "CLASSGATE_SYNC_WAIT" "SECONDS";
    /// Inputs up to this size skip the queue if their client waits.
    inline_bytes: u64 = limits::INLINE_BYTES, "CLASSGATE_INLINE_BYTES" "BYTES";
    /// How long such work may run before it is sent to the queue after all.
    inline_seconds: u64 = limits::INLINE_SECONDS, "CLASSGATE_INLINE_SECONDS" "SECONDS";
    /// How long a worker may be silent before its jobs go to another.
    worker_timeout: u64 = limits::WORKER_TIMEOUT, "CLASSGATE_WORKER_TIMEOUT" "SECONDS";
    /// How long a client may send or read nothing.
    client_timeout: u64 = limits::CLIENT_TIMEOUT, "CLASSGATE_CLIENT_TIMEOUT" "SECONDS";
    /// Requests a second for each tenant at each replica, unless it has a limit of its own. 0 is no limit.
    rate_limit: u32 = 0, "CLASSGATE_RATE_LIMIT" "N";
    /// The same for a tenant's stored artifacts.
    quota_bytes: u64 = 0, "CLASSGATE_QUOTA_BYTES" "BYTES";
    /// The same for a tenant's unfinished jobs, and for its pending deliveries.
    quota_jobs: u32 = limits::QUOTA_JOBS, "CLASSGATE_QUOTA_JOBS" "N";
    /// Remove the results and blobs that have not been used for this long. 0 keeps them.
    retention: u64 = 0, "CLASSGATE_RETENTION" "SECONDS";
    /// Remove the longest unused blobs while all together are larger than this. 0 is no limit.
    max_store_bytes: u64 = 0, "CLASSGATE_MAX_STORE_BYTES" "BYTES";
    /// Never remove what was used within this time.
    retention_grace: u64 = limits::RETENTION_GRACE, "CLASSGATE_RETENTION_GRACE" "SECONDS";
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
    /// The SMT solver's time for each method of a proof.
    solver_timeout: u64 = SolverLimits::default().method_time.as_secs(), "CLASSGATE_SOLVER_TIMEOUT" "SECONDS";
    /// The SMT solver's memory. Each worker may run one.
    solver_memory: u64 = SolverLimits::default().memory_mib, "CLASSGATE_SOLVER_MEMORY" "MIB";

    @optional
    /// The Postgres database, such as postgres://user:password@host/classgate.
    database_url: String, "CLASSGATE_DATABASE_URL" "URL";
    /// Where artifacts and certificates go: s3://BUCKET/PREFIX, with the usual AWS_* variables, or file:///FOLDER.
    blob_url: Url, "CLASSGATE_BLOB_URL" "URL";
    /// The URL under which users reach the service, for the links in commit statuses.
    public_url: Url, "CLASSGATE_PUBLIC_URL" "URL";
    /// A TOML file with the CI webhooks to take at /v1/hooks/NAME. Workers need it too.
    hooks: PathBuf, "CLASSGATE_HOOKS" "FILE";
    /// z3 or cvc5, or a path to either, for proofs of contracts. The default is the first of them on the PATH.
    solver: PathBuf, "CLASSGATE_SOLVER" "PROGRAM";
    /// Serve TLS with the certificate chain in this PEM file.
    tls_certificate: PathBuf, "CLASSGATE_TLS_CERTIFICATE" "FILE";
    /// The PEM file with that certificate's private key.
    tls_key: PathBuf, "CLASSGATE_TLS_KEY" "FILE";
    /// Signs the callbacks of tenants that have no secret of their own: whsec_ and base64.
    callback_secret: String, "CLASSGATE_CALLBACK_SECRET" "SECRET";

    @lists
    /// Sign with this private key, from `classgate keygen`. Give several to sign with each.
    signing_key: PathBuf, "CLASSGATE_SIGNING_KEY" "FILE";
    /// Take the key with this id out of the published key set, for good. Repeat it for more keys.
    revoke_key: String, "CLASSGATE_REVOKE_KEY" "KID";
    /// A host that callbacks and webhooks may connect to. A * matches anything, but never a private address.
    allow_host: AllowedHost, "CLASSGATE_ALLOW_HOST" "HOST[:PORT]";
}

impl Config {
    pub(crate) fn validate(&self) -> Result<(), StartError> {
        let times = [self.job_timeout, self.worker_timeout, self.client_timeout, self.retention_grace];
        let complaint = if !(1..=limits::MOST_WORKERS).contains(&self.workers) {
            format!("--workers must be from 1 to {}", limits::MOST_WORKERS)
        } else if self.queue_depth > limits::DEEPEST_QUEUE {
            format!("--queue-depth must be at most {}", limits::DEEPEST_QUEUE)
        } else if !times.iter().all(|&seconds| (1..=limits::LONGEST_WAIT.as_secs()).contains(&seconds)) {
            let flags = "--job-timeout, --worker-timeout, --client-timeout and --retention-grace";
            format!("{flags} must be from 1 to {} seconds", limits::LONGEST_WAIT.as_secs())
        } else if self.worker_timeout < limits::MISSED_HEARTBEATS {
            format!("--worker-timeout must be at least {} seconds", limits::MISSED_HEARTBEATS)
        } else if self.solver_timeout == 0 || self.solver_memory == 0 {
            "--solver-timeout and --solver-memory must be at least 1".to_owned()
        } else if self.tls_certificate.is_some() != self.tls_key.is_some() {
            "give --tls-certificate and --tls-key together".to_owned()
        } else if self.callback_secret.as_deref().is_some_and(|secret| Secret::parse(secret).is_none()) {
            "--callback-secret must be whsec_ and base64".to_owned()
        } else {
            return Ok(());
        };
        Err(StartError::Setting(complaint))
    }

    /// How long a claim on a job holds without a sign of life.
    pub(crate) fn lease(&self) -> Duration {
        Duration::from_secs(self.worker_timeout)
    }

    pub(crate) fn heartbeat(&self) -> Duration {
        Duration::from_secs(self.worker_timeout / limits::MISSED_HEARTBEATS)
    }

    /// How often a stream shows that it lives.
    pub(crate) fn keep_alive(&self) -> Duration {
        Duration::from_secs(self.client_timeout) / 4
    }

    pub(crate) fn grace(&self) -> Duration {
        Duration::from_secs(self.retention_grace)
    }

    /// How long something may be used from memory before the database is told. What it then has on record can be as
    /// old again, and the two together must stay well inside the grace.
    pub(crate) fn unnoted_use(&self) -> Duration {
        self.grace() / 4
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

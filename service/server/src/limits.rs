//! Every limit of the service, with its reason. Those that operators can change are the defaults of [`crate::Config`].

use std::time::Duration;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// The artifacts of one request. They go to disk, and the largest application archives are a few hundred MiB.
pub(crate) const UPLOAD_BYTES: u64 = 1024 * MIB as u64;
/// One gRPC message, which is held in memory. Most jars fit; the others are streamed.
pub(crate) const MESSAGE_BYTES: usize = 64 * MIB;
/// Jobs that wait for a worker. It takes a burst of small ones, and still empties in seconds.
pub(crate) const QUEUE_DEPTH: usize = 128;
/// Seconds for which a request waits for its work. Proxies commonly give up at 60.
pub(crate) const SYNC_WAIT: u64 = 30;
/// Seconds that one job may run. The largest allowed input takes about a minute.
pub(crate) const JOB_TIMEOUT: u64 = 300;
/// Seconds for finishing work at shutdown. Kubernetes kills a process after 30.
pub(crate) const SHUTDOWN_GRACE: u64 = 25;

/// The most workers and the deepest queue that can be configured, so that a slip is an error and not a million threads.
pub(crate) const MOST_WORKERS: usize = 256;
pub(crate) const DEEPEST_QUEUE: usize = 1_000_000;
/// After the grace period, the time for telling the last clients that their work was stopped.
pub(crate) const LAST_REPLIES: Duration = Duration::from_secs(2);
/// The hint for a refused or polling client: the least that `Retry-After` can say, and longer than most jobs.
pub(crate) const RETRY_AFTER: Duration = Duration::from_secs(1);
/// How often gRPC health looks at the store.
pub(crate) const HEALTH_INTERVAL: Duration = Duration::from_secs(5);
/// How long the database has to answer a readiness probe, whose sender will not wait much longer.
pub(crate) const PROBE_WAIT: Duration = Duration::from_secs(4);
/// Failed runs that polling clients can still learn of. They are kept in memory.
pub(crate) const REMEMBERED_FAILURES: usize = 1024;

/// Inputs and class path entries of one request. Large applications have some hundreds of jars.
pub(crate) const ARTIFACTS_PER_REQUEST: usize = 4096;
/// The open artifacts of one request may take this many times the limit on one's directory, as a short request can name
/// the same stored jar thousands of times. By default that is room for some two million classes.
pub(crate) const DIRECTORIES_PER_REQUEST: u64 = 4;
/// What an entry counts for in that, besides its path.
pub(crate) const BYTES_PER_LISTED_ENTRY: u64 = 160;
/// A JSON body, which takes many times its size once parsed. The longest list of digests fits.
pub(crate) const JSON_BYTES: u64 = 4 * MIB as u64;
/// A multipart part that is an option or a digest. A method's name and descriptor are rarely past 1 KiB.
pub(crate) const TEXT_PART_BYTES: usize = 4 * KIB;
/// The text that names a method. A class file allows 64 KiB each for the class, the name and the descriptor.
pub(crate) const METHOD_NAME_BYTES: usize = 3 * 64 * KIB;
/// What may come before a multipart part's content. Real headers are under 1 KiB, but bytes arrive in larger pieces.
pub(crate) const PART_HEADER_BYTES: usize = MIB;
/// How long a refused request's body is still read and dropped, so that its sender gets to read our reply.
pub(crate) const LINGER: Duration = Duration::from_secs(10);
/// Bytes of an upload that are hashed and written at once: enough to pay for the change of thread.
pub(crate) const WRITE_BATCH_BYTES: usize = 512 * KIB;
/// A client's own text in an error message.
pub(crate) const QUOTED_BYTES: usize = 200;
/// A gRPC error message. It is sent twice, escaped, and clients refuse trailers past 8 KiB.
pub(crate) const STATUS_MESSAGE_BYTES: usize = KIB;

/// One result, encoded. A million classes take 250 MiB; only names made to be repeated take more.
pub(crate) const RESULT_BYTES: u64 = 1024 * MIB as u64;
/// The steps of the failing paths in one result. Thousands of real paths fit; the later findings go without their steps.
pub(crate) const RESULT_PATH_BYTES: usize = 64 * MIB;
/// The same for the findings in a summary, with a class or with method types, so that paths do not crowd out findings.
pub(crate) const EXCERPT_PATH_BYTES: usize = EXCERPT_BYTES / 2;
/// Findings in the summary of a result: a screenful.
pub(crate) const SUMMARY_FINDINGS: usize = 20;
/// Missing packages in the summary of a result, and the classes named for each.
pub(crate) const SUMMARY_PACKAGES: usize = 100;
pub(crate) const SUMMARY_CLASSES_PER_PACKAGE: usize = 10;
/// Groups of findings in the summary of a result.
pub(crate) const SUMMARY_GROUPS: usize = 200;
/// The inputs of a verification that a list of verifications gives.
pub(crate) const LISTED_INPUTS: usize = 10;
/// Findings that are listed with their class.
pub(crate) const FINDINGS_PER_CLASS: usize = 100;
/// What each of those lists may take, however long the names in it, so that a reply fits a gRPC client's 4 MiB.
pub(crate) const EXCERPT_BYTES: usize = 512 * KIB;
/// Items on a page, by default and at most.
pub(crate) const PAGE_SIZE: usize = 100;
pub(crate) const LARGEST_PAGE: usize = 10_000;
/// A page ends here, for the same 4 MiB.
pub(crate) const PAGE_BYTES: usize = 2 * MIB;
/// One message of a gRPC download.
pub(crate) const DOWNLOAD_PIECE_BYTES: usize = MIB;
/// The characters of a class's name, and of a method's, in the name of a download. File systems allow 255 bytes in all.
pub(crate) const FILE_NAME_PART: usize = 60;
/// The most classes whose method types are given without naming a method: enough for Jasmin text.
pub(crate) const CLASSES_TYPED_WHOLE: u32 = 16;
/// The slots in the frames of one reply with method types, and the text of their types. A slot takes about 70 bytes of
/// memory until the reply is sent.
pub(crate) const TYPES_SLOTS: u64 = 4_000_000;
pub(crate) const TYPES_BYTES: u64 = 128 * MIB as u64;

/// What a submission is called. File systems allow 255 bytes.
pub(crate) const SUBMISSION_NAME_BYTES: usize = 255;
/// The name of a platform or a policy.
pub(crate) const NAME_BYTES: usize = 64;
/// The jars of one platform. Each is an open file while the platform is in memory; Android has some dozens.
pub(crate) const JARS_PER_PLATFORM: usize = 128;
/// One platform's decoded classes, and those of all that are kept open. Java 8's whole library fits.
pub(crate) const LIBRARY_BYTES: u64 = 256 * MIB as u64;
pub(crate) const OPEN_LIBRARIES_BYTES: u64 = 512 * MIB as u64;
/// What a member or a supertype counts for in that, besides its text.
pub(crate) const BYTES_PER_MEMBER: u64 = 32;
/// The least that a jar counts for in that, so that at most 256 files are kept open.
pub(crate) const BYTES_PER_OPEN_JAR: u64 = 2 * MIB as u64;
/// How long a server trusts what it has read of a platform's name, and so how long replacing one takes.
pub(crate) const NAME_LEASE: Duration = Duration::from_secs(1);
/// What is remembered of names: some thousands of them.
pub(crate) const LEASES_BYTES: u64 = 4 * MIB as u64;
/// The certificates and refusals that are served from memory. A typical jar's takes tens of KiB.
pub(crate) const SERVED_CERTIFICATES_BYTES: u64 = 256 * MIB as u64;
/// What any value in memory counts for, besides its content.
pub(crate) const BYTES_PER_KEPT_VALUE: u64 = 512;
/// For a certificate on a fixed platform. An hour spares the server a fleet's requests, and soon shows a new key.
pub(crate) const CERTIFICATE_CACHE_CONTROL: &str = "public, max-age=3600";
/// What is read of a signing key's file. A key takes 300 bytes.
pub(crate) const KEY_FILE_BYTES: u64 = 64 * KIB as u64;

/// One chunk of a list before compression: about 700 classes, which decode in well under a millisecond.
pub(crate) const CHUNK_BYTES: usize = 128 * KIB;
/// Chunks fetched at once. A page of the default size needs one or two.
pub(crate) const CHUNKS_PER_QUERY: i64 = 4;
/// Connections to Postgres, which by default allows 100 for all servers together.
pub(crate) const POSTGRES_CONNECTIONS: u32 = 10;
/// Connections that read SQLite. Each is a thread.
pub(crate) const SQLITE_READERS: u32 = 4;
/// How long a request waits for a connection or a lock before the database counts as unavailable.
pub(crate) const DATABASE_WAIT: Duration = Duration::from_secs(10);

//! Every limit of the service, with its reason. Those that operators can change are the defaults of [`crate::Config`].

use std::num::NonZeroU32;
use std::time::Duration;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// The artifacts of one request. They go to disk, and the largest application archives are a few hundred MiB.
pub(crate) const UPLOAD_BYTES: u64 = 1024 * MIB as u64;
/// One gRPC message, which is held in memory. Most jars fit; the others are streamed.
pub(crate) const MESSAGE_BYTES: usize = 64 * MIB;
/// Requests that wait in memory for a worker. It takes a burst of small ones, and still empties in seconds.
pub(crate) const QUEUE_DEPTH: usize = 128;
/// A tenant's small uploads that are still read each second while that queue is full, in case their results are in memory.
/// Reading more would take the cores from the work that was let in.
pub(crate) const UPLOADS_READ_WHEN_FULL: NonZeroU32 = NonZeroU32::new(100).unwrap();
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
/// No setting or wait is longer than a year, so that adding one to a time cannot overflow.
pub(crate) const LONGEST_WAIT: Duration = Duration::from_secs(365 * 24 * 3600);

/// Inputs that skip the queue. They take some tens of milliseconds, about what queuing them would add.
pub(crate) const INLINE_BYTES: u64 = MIB as u64;
/// Seconds after which such work has proved not to be small, and makes room.
pub(crate) const INLINE_SECONDS: u64 = 5;
/// The classes or findings of a result whose report counts as small work.
pub(crate) const QUICK_REPORT_ITEMS: u32 = 20_000;
/// Seconds of silence that count as a worker's death. With the next heartbeat of another, its jobs move within 20.
pub(crate) const WORKER_TIMEOUT: u64 = 15;
pub(crate) const MISSED_HEARTBEATS: u64 = 3;
/// A job fails for good when this many workers have died with it.
pub(crate) const DEATHS_PER_JOB: i64 = 3;
/// A tenant's unfinished jobs. It takes a store's worst hour, and keeps a runaway script from filling the database.
pub(crate) const QUOTA_JOBS: u32 = 10_000;
/// How often a replica looks for what others have queued or finished, and the first pause of a request that waits.
pub(crate) const QUEUE_POLL: Duration = Duration::from_millis(200);
pub(crate) const FIRST_POLL: Duration = Duration::from_millis(5);
/// How often a worker reports progress, and so how soon it learns of a cancellation.
pub(crate) const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);
/// The pause before work that met a failing store is tried again. The queue rounds times down to seconds.
pub(crate) const JOB_RETRY: Duration = Duration::from_secs(2);
/// How long a scrape waits for the size of the queue.
pub(crate) const BACKLOG_WAIT: Duration = Duration::from_secs(1);

/// Seconds for which a client may send or read nothing.
pub(crate) const CLIENT_TIMEOUT: u64 = 30;
/// A body that comes more slowly than this runs out of that time too. A modem of 1995 was faster.
pub(crate) const SLOWEST_BYTES_PER_SECOND: f64 = 1024.0;
/// Connections that wait to be accepted, if the system allows so many. One more is dropped, and tries again a second later.
pub(crate) const WAITING_CONNECTIONS: i32 = 4096;
/// The pause after a failure to accept, which is mostly a lack of file descriptors.
pub(crate) const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// A request id that a client chose. A UUID has 36.
pub(crate) const REQUEST_ID_BYTES: usize = 64;
/// A rate limit above this is as good as none, and its interval would round to nothing.
pub(crate) const HIGHEST_RATE: NonZeroU32 = NonZeroU32::new(100_000_000).unwrap();
/// What is remembered of tokens, of tenants and of their rates: some tens of thousands each.
pub(crate) const CALLERS_BYTES: u64 = 16 * MIB as u64;

/// Seconds for which a blob is safe after a use. A job's longest run fits, and so does the time from an upload to its use.
pub(crate) const RETENTION_GRACE: u64 = 1200;
/// How often the store is swept, and how many rows are taken at once, so that no lock is held for long.
pub(crate) const SWEEP_INTERVAL: Duration = Duration::from_secs(60);
pub(crate) const SWEEP_BATCH: i64 = 500;
/// How long ended deliveries and failed jobs can be looked up. A webhook's replay is known for as long.
pub(crate) const RECORDS_KEPT: Duration = Duration::from_secs(30 * 24 * 3600);
/// The summaries that are served from memory, and what a decoded message takes for each byte of its encoding.
pub(crate) const RESULTS_BYTES: u64 = 32 * MIB as u64;
pub(crate) const DECODED_PER_ENCODED: u64 = 4;
/// The same for its JSON, which is kept beside it once it has been sent.
pub(crate) const JSON_PER_ENCODED: u64 = 3;
/// What is remembered of blobs whose use has been noted.
pub(crate) const RECENT_USES_BYTES: u64 = 8 * MIB as u64;
/// The disk space for copies of what is in S3, and the least that one counts for, as a small one takes a whole block.
pub(crate) const LOCAL_COPIES_BYTES: u64 = 2048 * MIB as u64;
pub(crate) const BYTES_PER_LOCAL_COPY: u64 = 64 * KIB as u64;
/// Tries of S3 after the first. A client that is told 503 tries again too.
pub(crate) const BLOB_STORE_RETRIES: usize = 2;
/// An upload that stays in memory. Nearly every single class fits.
pub(crate) const UPLOAD_IN_MEMORY_BYTES: usize = 32 * KIB;

/// Deliveries that one replica works on at once. They mostly wait.
pub(crate) const DELIVERIES_AT_ONCE: usize = 32;
/// The pauses before the retries of a delivery, which span a day. The queue rounds times down to seconds.
pub(crate) const DELIVERY_BACK_OFF: [Duration; 9] = [
    Duration::from_millis(5500),
    Duration::from_secs(30),
    Duration::from_mins(2),
    Duration::from_mins(10),
    Duration::from_mins(30),
    Duration::from_hours(2),
    Duration::from_hours(5),
    Duration::from_hours(8),
    LONGEST_BACK_OFF,
];
pub(crate) const LONGEST_BACK_OFF: Duration = Duration::from_hours(10);
/// How long a delivery waits for its result before it makes room, and the longest until it looks again.
pub(crate) const DELIVERY_WAIT: Duration = Duration::from_secs(2);
pub(crate) const LONGEST_LOOK_AGAIN: Duration = Duration::from_secs(30);
/// A callback's URL.
pub(crate) const URL_BYTES: usize = 4 * KIB;
/// Resolving a name at submission, connecting to another system, and all of one call to it.
pub(crate) const RESOLVE_WAIT: Duration = Duration::from_secs(2);
pub(crate) const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
pub(crate) const CALL_TIMEOUT: Duration = Duration::from_secs(20);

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
/// The sources, contracts and outline of one proof together, which are held in memory.
pub(crate) const PROOF_TEXT_BYTES: u64 = 16 * MIB as u64;
/// An outline or a script that is kept with a proof: as much as can be sent back to be checked.
pub(crate) const PROOF_FILE_BYTES: u64 = PROOF_TEXT_BYTES;
/// A source's name, which each finding repeats, and an error in a contract, which must fit a gRPC trailer.
pub(crate) const SOURCE_NAME_BYTES: usize = 512;
pub(crate) const CONTRACT_ERROR_BYTES: usize = KIB;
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
/// How long a server trusts what it has read of a platform's name or of a token, and so how long replacing one takes.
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
/// More of them, for the queue, tokens and probes.
pub(crate) const RESERVED_CONNECTIONS: u32 = 4;
/// A connection that has been idle for longer is tested before it is used.
pub(crate) const TRUSTED_IDLE: Duration = Duration::from_millis(50);
/// Connections that read SQLite. Each is a thread.
pub(crate) const SQLITE_READERS: u32 = 4;
/// How long a request waits for a connection or a lock before the database counts as unavailable.
pub(crate) const DATABASE_WAIT: Duration = Duration::from_secs(10);

/// How long a line of the log below a warning may wait for others, and so how much of it `kill -9` can lose.
pub(crate) const LOG_DELAY: Duration = Duration::from_millis(20);
/// With this much of the log unwritten, requests wait for it, so that no line is dropped.
pub(crate) const LOG_BATCH_BYTES: usize = 4 << 20;

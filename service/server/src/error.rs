//! Every way in which a request can fail. HTTP and gRPC only render these.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use classgate_api::v1::Problem;
use tonic::Code;

use crate::access::Scope;
use crate::digest::Digest;
use crate::limits;

/// Why a request failed. A rejected artifact is not among them: that is a successful request.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    InvalidRequest(String),
    #[error("{0}")]
    UnreadableInput(String),
    #[error("the bytes have the SHA-256 digest {actual}, not {claimed}; nothing was stored")]
    DigestMismatch { claimed: Digest, actual: Digest },
    #[error("{0}")]
    TooLarge(String),
    #[error("there is nothing at this path; /openapi.json and gRPC reflection list what there is")]
    NoSuchRoute,
    #[error("this path does not take this HTTP method; the Allow header lists those that it does")]
    HttpMethodNotAllowed,
    #[error("no artifact with the digest {0} is stored; upload it first")]
    NoSuchArtifact(Digest),
    #[error("there is no verification with this id; submit the artifact again")]
    NoSuchVerification,
    #[error("{0}")]
    NoSuchMethod(String),
    #[error("{0}")]
    NoSuchClass(String),
    #[error("there is no platform named {0}; /v1/platforms lists those that there are")]
    NoSuchPlatform(String),
    #[error("there is no policy {0}; /v1/policies lists those that there are")]
    NoSuchPolicy(String),
    #[error("the policy cannot be used: {0}")]
    InvalidPolicy(String),
    #[error("the range starts past the end of the {size} bytes that there are")]
    RangeNotSatisfiable { size: u64 },
    #[error("the content no longer has the tag in If-Match; download it from the start")]
    Changed,
    #[error("the verification has not finished; ask again shortly")]
    NotFinished,
    /// It holds the detail and the fields that only this problem has.
    #[error("no certificate can be issued: {}", .0.detail)]
    NotCertifiable(Arc<Problem>),
    #[error("the server's rules, platform or limits have changed since this verification; submit the artifact again")]
    Outdated,
    #[error("{0}")]
    NotExportable(String),
    #[error("{0}")]
    InvalidContract(String),
    #[error("there is no proof with this id; submit it again")]
    NoSuchProof,
    #[error("this server has no SMT solver; the operator installs z3 or cvc5, such as with `apt install z3`")]
    NoSolver,
    #[error("there is no delivery with this id")]
    NoSuchDelivery,
    #[error("there is no hook with this name; the operator lists hooks in the file of --hooks")]
    NoSuchHook,
    #[error("the event does not prove its sender: {0}")]
    BadSignature(String),
    #[error(
        "send a valid token, as `Authorization: Bearer TOKEN`; the operator makes one with `classgate token create`"
    )]
    Unauthenticated,
    #[error("the token has the scope `{has}`, and this needs `{needs}`")]
    Forbidden { has: Scope, needs: Scope },
    #[error("a server that needs no token answers only its own pages, under localhost or its --public-url")]
    ForeignOrigin,
    #[error("the server may not connect to {0}; the operator lists hosts with --allow-host")]
    HostNotAllowed(String),
    #[error("this replica has --role worker, and serves only /healthz, /readyz and /metrics")]
    WorkerOnly,
    #[error("the tenant may send {rate} requests a second; try again shortly")]
    RateLimited { rate: u32, wait: Duration },
    #[error("{0}; ask the operator for a larger quota")]
    QuotaExceeded(String),
    #[error("the tenant has {0} unfinished jobs or deliveries, which is its quota; try again shortly")]
    TooManyJobs(u32),
    #[error("the request's body came too slowly, or not at all, for the server's --client-timeout")]
    Stalled,
    #[error("the verification was cancelled; submit it again")]
    Cancelled,
    #[error("the verification has ended already")]
    AlreadyEnded,
    #[error("{} workers died while they ran this verification, so it is not tried again", limits::DEATHS_PER_JOB)]
    Crashed,
    /// What a worker stored of the error that ended a job.
    #[error("{}", .0.detail)]
    Recorded(Arc<Problem>),
    #[error("all workers are busy; try again shortly")]
    Overloaded,
    #[error("the work was stopped after {} s, the server's --job-timeout", .0.as_secs())]
    TimedOut(Duration),
    #[error("the server is shutting down; try again shortly")]
    ShuttingDown,
    #[error("the server cannot use its {0}; its log has the cause")]
    StorageUnavailable(&'static str),
    #[error("the server failed on this request; its log has the cause")]
    Internal,
}

/// How one kind of error is told apart on the wire.
pub(crate) struct Kind {
    /// The stable name that clients match on.
    pub reason: &'static str,
    pub http: StatusCode,
    pub grpc: Code,
}

impl Error {
    /// Logs a fault of the server, whose details are not for the client.
    pub fn internal(cause: impl fmt::Display) -> Self {
        tracing::error!("internal error: {cause}");
        Self::Internal
    }

    pub fn database(cause: sqlx::Error) -> Self {
        Self::storage("database", cause)
    }

    pub fn disk(cause: impl fmt::Display) -> Self {
        Self::storage("data folder", cause)
    }

    pub fn blob_store(cause: impl fmt::Display) -> Self {
        Self::storage("blob store", cause)
    }

    /// Logs a failure of the database or the disk, whose details are not for the client.
    fn storage(part: &'static str, cause: impl fmt::Display) -> Self {
        tracing::error!("cannot use the {part}: {cause}");
        Self::StorageUnavailable(part)
    }

    pub fn too_large(what: &str, limit: u64, remedy: &str) -> Self {
        Self::TooLarge(format!("{what} is larger than the limit of {limit} bytes; {remedy}"))
    }

    pub fn upload_too_large(limit: u64) -> Self {
        Self::too_large("the upload", limit, "the server's --max-upload-bytes sets it")
    }

    pub fn proof_texts_too_large() -> Self {
        Self::too_large("the text of the sources and contracts", limits::PROOF_TEXT_BYTES, "send only those with JML")
    }

    pub fn too_many_artifacts() -> Self {
        Self::InvalidRequest(format!("one request may have at most {} artifacts", limits::ARTIFACTS_PER_REQUEST))
    }

    pub fn bad_page_token(token: &str) -> Self {
        Self::InvalidRequest(format!("{} is not the `next_page_token` of an earlier page", quoted(token)))
    }

    pub fn kind(&self) -> Kind {
        use StatusCode as Http;
        let (reason, http, grpc) = match self {
            Self::InvalidRequest(_) => ("INVALID_REQUEST", Http::BAD_REQUEST, Code::InvalidArgument),
            Self::UnreadableInput(_) => ("UNREADABLE_INPUT", Http::UNPROCESSABLE_ENTITY, Code::InvalidArgument),
            Self::DigestMismatch { .. } => ("DIGEST_MISMATCH", Http::BAD_REQUEST, Code::InvalidArgument),
            Self::TooLarge(_) => ("TOO_LARGE", Http::PAYLOAD_TOO_LARGE, Code::OutOfRange),
            Self::NoSuchRoute => ("NO_SUCH_ROUTE", Http::NOT_FOUND, Code::Unimplemented),
            Self::HttpMethodNotAllowed => ("HTTP_METHOD_NOT_ALLOWED", Http::METHOD_NOT_ALLOWED, Code::Unimplemented),
            Self::NoSuchArtifact(_) => ("NO_SUCH_ARTIFACT", Http::NOT_FOUND, Code::NotFound),
            Self::NoSuchVerification => ("NO_SUCH_VERIFICATION", Http::NOT_FOUND, Code::NotFound),
            Self::NoSuchMethod(_) => ("NO_SUCH_METHOD", Http::NOT_FOUND, Code::NotFound),
            Self::NoSuchClass(_) => ("NO_SUCH_CLASS", Http::NOT_FOUND, Code::NotFound),
            Self::NoSuchPlatform(_) => ("NO_SUCH_PLATFORM", Http::NOT_FOUND, Code::NotFound),
            Self::NoSuchPolicy(_) => ("NO_SUCH_POLICY", Http::NOT_FOUND, Code::NotFound),
            Self::InvalidPolicy(_) => ("INVALID_POLICY", Http::BAD_REQUEST, Code::InvalidArgument),
            Self::RangeNotSatisfiable { .. } => {
                ("RANGE_NOT_SATISFIABLE", Http::RANGE_NOT_SATISFIABLE, Code::OutOfRange)
            }
            Self::Changed => ("CHANGED", Http::PRECONDITION_FAILED, Code::FailedPrecondition),
            Self::NotFinished => ("NOT_FINISHED", Http::CONFLICT, Code::FailedPrecondition),
            Self::NotCertifiable(_) => ("NOT_CERTIFIABLE", Http::CONFLICT, Code::FailedPrecondition),
            Self::Outdated => ("OUTDATED", Http::CONFLICT, Code::FailedPrecondition),
            Self::NotExportable(_) => ("NOT_EXPORTABLE", Http::UNPROCESSABLE_ENTITY, Code::FailedPrecondition),
            Self::InvalidContract(_) => ("INVALID_CONTRACT", Http::BAD_REQUEST, Code::InvalidArgument),
            Self::NoSuchProof => ("NO_SUCH_PROOF", Http::NOT_FOUND, Code::NotFound),
            Self::NoSolver => ("NO_SOLVER", Http::NOT_IMPLEMENTED, Code::Unimplemented),
            Self::NoSuchDelivery => ("NO_SUCH_DELIVERY", Http::NOT_FOUND, Code::NotFound),
            Self::NoSuchHook => ("NO_SUCH_HOOK", Http::NOT_FOUND, Code::NotFound),
            Self::BadSignature(_) => ("BAD_SIGNATURE", Http::UNAUTHORIZED, Code::Unauthenticated),
            Self::Unauthenticated => ("UNAUTHENTICATED", Http::UNAUTHORIZED, Code::Unauthenticated),
            Self::Forbidden { .. } => ("FORBIDDEN", Http::FORBIDDEN, Code::PermissionDenied),
            Self::ForeignOrigin => ("FOREIGN_ORIGIN", Http::FORBIDDEN, Code::PermissionDenied),
            Self::HostNotAllowed(_) => ("HOST_NOT_ALLOWED", Http::BAD_REQUEST, Code::InvalidArgument),
            Self::WorkerOnly => ("WORKER_ONLY", Http::NOT_FOUND, Code::Unimplemented),
            Self::RateLimited { .. } => ("RATE_LIMITED", Http::TOO_MANY_REQUESTS, Code::ResourceExhausted),
            Self::QuotaExceeded(_) => ("QUOTA_EXCEEDED", Http::FORBIDDEN, Code::ResourceExhausted),
            Self::TooManyJobs(_) => ("TOO_MANY_JOBS", Http::TOO_MANY_REQUESTS, Code::ResourceExhausted),
            Self::Stalled => ("STALLED", Http::REQUEST_TIMEOUT, Code::DeadlineExceeded),
            Self::Cancelled => ("CANCELLED", Http::CONFLICT, Code::Cancelled),
            Self::AlreadyEnded => ("ALREADY_ENDED", Http::CONFLICT, Code::FailedPrecondition),
            Self::Crashed => ("CRASHED", Http::UNPROCESSABLE_ENTITY, Code::FailedPrecondition),
            Self::Recorded(problem) => return Self::recorded_kind(&problem.reason),
            Self::Overloaded => ("OVERLOADED", Http::TOO_MANY_REQUESTS, Code::ResourceExhausted),
            Self::TimedOut(_) => ("TIMED_OUT", Http::GATEWAY_TIMEOUT, Code::DeadlineExceeded),
            Self::ShuttingDown => ("SHUTTING_DOWN", Http::SERVICE_UNAVAILABLE, Code::Unavailable),
            Self::StorageUnavailable(_) => ("STORAGE_UNAVAILABLE", Http::SERVICE_UNAVAILABLE, Code::Unavailable),
            Self::Internal => ("INTERNAL", Http::INTERNAL_SERVER_ERROR, Code::Internal),
        };
        Kind { reason, http, grpc }
    }

    fn recorded_kind(reason: &str) -> Kind {
        let ends_of_jobs = [
            Self::InvalidRequest(String::new()),
            Self::UnreadableInput(String::new()),
            Self::TooLarge(String::new()),
            Self::NoSuchArtifact(Digest([0; 32])),
            Self::NoSuchMethod(String::new()),
            Self::InvalidPolicy(String::new()),
            Self::TimedOut(Duration::ZERO),
            Self::Crashed,
        ];
        ends_of_jobs.iter().find(|error| error.kind().reason == reason).unwrap_or(&Self::Internal).kind()
    }

    /// When to send the same request again, if that can help.
    pub fn retry_after(&self) -> Option<Duration> {
        match self {
            Self::RateLimited { wait, .. } => Some(limits::RETRY_AFTER.max(*wait)),
            Self::NotFinished
            | Self::Overloaded
            | Self::TooManyJobs(_)
            | Self::ShuttingDown
            | Self::StorageUnavailable(_) => Some(limits::RETRY_AFTER),
            _ => None,
        }
    }

    pub fn to_problem(&self) -> Problem {
        let Kind { reason, http, .. } = self.kind();
        Problem {
            r#type: format!("urn:classgate:error:{}", reason.to_ascii_lowercase().replace('_', "-")),
            title: http.canonical_reason().unwrap_or(reason).to_owned(),
            status: http.as_u16().into(),
            detail: self.to_string(),
            reason: reason.to_owned(),
            ..if let Self::NotCertifiable(refusal) = self { Problem::clone(refusal) } else { Problem::default() }
        }
    }
}

/// A client's text, escaped and cut short, to stand in a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("{:?}", shortened(text, limits::QUOTED_BYTES))
}

/// At most `limit` bytes of the text, and a mark if there was more.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    if text.len() <= limit { text.to_owned() } else { format!("{}...", &text[..text.floor_char_boundary(limit)]) }
}

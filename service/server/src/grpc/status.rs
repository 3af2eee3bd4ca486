//! Errors as `google.rpc.Status`.

use std::collections::HashMap;

use axum::http::StatusCode;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::error::{Error, shortened};
use crate::limits;

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let kind = error.kind();
        let mut details = ErrorDetails::with_error_info(kind.reason, "classgate", metadata(&error));
        if let Some(delay) = error.retry_after() {
            details.set_retry_info(Some(delay));
        }
        Self::with_error_details(kind.grpc, shortened(&error.to_string(), limits::STATUS_MESSAGE_BYTES), details)
    }
}

/// What a program needs of a refused certificate. Its findings would not fit in trailers.
fn metadata(error: &Error) -> HashMap<String, String> {
    let Error::NotCertifiable(refusal) = error else { return HashMap::new() };
    let mut metadata = HashMap::from([("verdict".to_owned(), refusal.verdict().as_str_name().to_owned())]);
    metadata.extend(refusal.findings.first().map(|cause| ("rule".to_owned(), cause.rule.clone())));
    metadata.extend(refusal.preverified_url.as_ref().map(|_| ("remedy".to_owned(), "GetPreverified".to_owned())));
    metadata
}

/// The nearest HTTP status, so that one metric and one log line serve both doors.
pub(crate) fn http_status(code: Code) -> StatusCode {
    match code {
        Code::Ok => StatusCode::OK,
        Code::Unauthenticated => StatusCode::UNAUTHORIZED,
        Code::PermissionDenied => StatusCode::FORBIDDEN,
        Code::NotFound | Code::Unimplemented => StatusCode::NOT_FOUND,
        Code::FailedPrecondition | Code::Aborted | Code::AlreadyExists | Code::Cancelled => StatusCode::CONFLICT,
        Code::ResourceExhausted => StatusCode::TOO_MANY_REQUESTS,
        Code::InvalidArgument | Code::OutOfRange => StatusCode::BAD_REQUEST,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        Code::DeadlineExceeded => StatusCode::GATEWAY_TIMEOUT,
        Code::Internal | Code::Unknown | Code::DataLoss => StatusCode::INTERNAL_SERVER_ERROR,
    }
}

//! Errors as `google.rpc.Status`.

use std::collections::HashMap;

use tonic::Status;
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

//! Errors as `google.rpc.Status`.

use std::collections::HashMap;

use tonic::Status;
use tonic_types::{ErrorDetails, StatusExt};

use crate::error::{Error, shortened};
use crate::limits;

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let kind = error.kind();
        let mut details = ErrorDetails::with_error_info(kind.reason, "classgate", HashMap::new());
        if let Some(delay) = error.retry_after() {
            details.set_retry_info(Some(delay));
        }
        Self::with_error_details(kind.grpc, shortened(&error.to_string(), limits::STATUS_MESSAGE_BYTES), details)
    }
}

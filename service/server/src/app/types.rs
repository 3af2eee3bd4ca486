//! Method types. They are made on request and not stored: few are ever asked for, and each needs only its own class.

use std::sync::Arc;

use classgate_api::PathRoom;
use classgate_api::v1::{self, GetMethodTypesRequest, GetMethodTypesResponse};
use classgate_verifier::{MethodSelector, MethodType, method_outlines, method_types};

use super::question::selector;
use super::{App, work};
use crate::error::Error;
use crate::limits;

impl App {
    pub async fn method_types(
        self: &Arc<Self>,
        request: GetMethodTypesRequest,
    ) -> Result<GetMethodTypesResponse, Error> {
        let method = match request.class_name.as_str() {
            "" => selector(&request.method)?,
            class => Some(MethodSelector::verbatim(class, &request.method)),
        };
        let list = if request.outline { method_outlines } else { method_types };
        let (_, result) = self.result(&request.id).await?;
        let mut question = self.question_of(&result).await?;
        question.options.method = method.or(question.options.method);
        if question.options.method.is_none() && result.classes_done > limits::CLASSES_TYPED_WHOLE {
            return Err(Error::InvalidRequest(format!(
                "the inputs have {} classes; name one method, such as method=a/B.m(I)V",
                result.classes_done
            )));
        }

        let files = self.files(question.artifacts(), &[]).await?;
        let typed = self.worker_soon(true).await?.run(Arc::default(), move |control| {
            let methods = work::run(&question, &files, control, list)?;
            if methods.iter().map(name_bytes).sum::<u64>() > limits::TYPES_BYTES {
                let remedy = "name one method with its class and descriptor, or use `classgate types`";
                return Err(Error::too_large("the text of the frames", limits::TYPES_BYTES, remedy));
            }
            let mut paths = PathRoom(limits::EXCERPT_PATH_BYTES);
            let message = |method: &MethodType| {
                let message = v1::MethodType::from(method);
                let findings = message.findings.into_iter().map(|finding| paths.fit(finding)).collect();
                v1::MethodType { findings, ..message }
            };
            Ok(GetMethodTypesResponse { methods: methods.iter().map(message).collect() })
        });
        typed.await
    }
}

/// The verifier shares each type's name between frames, and a message spells it out every time.
fn name_bytes(method: &MethodType) -> u64 {
    let frames = method.instructions.iter().flat_map(|instruction| instruction.frame.iter().chain(&instruction.states));
    frames.flat_map(|frame| frame.stack.iter().chain(&frame.locals)).map(|name| name.len() as u64).sum()
}

//! One method for outside tools. Like method types, it is made on request and not stored.

use std::sync::Arc;

use bytes::Bytes;
use classgate_api::v1::{self, DownloadExportRequest};
use classgate_verifier::{Export, ExportError, ExportFormat};

use super::question::selector;
use super::{App, work};
use crate::error::Error;
use crate::limits;

/// An export as a file.
pub(crate) struct ExportedFile {
    pub format: ExportFormat,
    /// Only letters, digits, `_`, `-` and the dot before the extension, so it is safe in a header and in a shell.
    pub name: String,
    pub content: Bytes,
}

impl App {
    pub async fn export(self: &Arc<Self>, request: DownloadExportRequest) -> Result<ExportedFile, Error> {
        let format = match v1::ExportFormat::try_from(request.to) {
            Ok(v1::ExportFormat::Unspecified | v1::ExportFormat::Promela) => ExportFormat::Promela,
            Ok(v1::ExportFormat::Smv) => ExportFormat::Smv,
            Ok(v1::ExportFormat::Dot) => ExportFormat::Dot,
            Err(_) => return Err(Error::InvalidRequest(format!("this server has no format number {}", request.to))),
        };
        let method = selector(&request.method)?;
        let (_, result) = self.result(&request.id).await?;
        let mut question = self.question_of(&result).await?;
        question.options.method = method.or(question.options.method);

        let files = self.files(question.artifacts(), &[]).await?;
        let exported = self.worker_soon(true).await?.run(Arc::default(), move |control| {
            let export = work::run(&question, &files, control, |job, control| {
                match classgate_verifier::export(job, format, control) {
                    Ok(export) => Ok(Ok(export)),
                    Err(ExportError::Job(error)) => Err(error),
                    Err(error @ (ExportError::NoSelector | ExportError::Ambiguous { .. })) => {
                        Ok(Err(Error::InvalidRequest(error.to_string())))
                    }
                    Err(error) => Ok(Err(Error::NotExportable(error.to_string()))),
                }
            })??;
            Ok(ExportedFile { format, name: file_name(&export, format), content: export.text.into() })
        });
        exported.await
    }
}

/// `B-run.pml` for `a/B.run(I)V`.
fn file_name(export: &Export, format: ExportFormat) -> String {
    let plain = |name: Option<&str>| -> String {
        let characters = name.unwrap_or_default().chars().take(limits::FILE_NAME_PART);
        characters.map(|character| if character.is_ascii_alphanumeric() { character } else { '_' }).collect()
    };
    format!(
        "{}-{}.{}",
        plain(export.class.rsplit('/').next()),
        plain(export.method.split('(').next()),
        format.extension()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_name_has_nothing_that_a_header_or_a_shell_would_act_on() {
        let name = |class: &str, method: &str| {
            file_name(&Export { class: class.into(), method: method.into(), text: String::new() }, ExportFormat::Dot)
        };
        assert_eq!(name("a/B$1", "<init>(La/B;)V"), "B_1-_init_.dot");
        assert_eq!(name("-rf \\é", "x\"\r\n: y()V"), "_rf___-x_____y.dot");
        assert_eq!(name(&"a".repeat(60_000), "m()V").len(), limits::FILE_NAME_PART + "-m.dot".len());
    }
}

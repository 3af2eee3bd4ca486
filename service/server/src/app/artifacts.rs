//! Receiving artifacts, keeping them, and finding them again.

use std::collections::HashMap;

use bytes::Bytes;
use classgate_api::v1::{Artifact, StoredArtifact, UploadArtifactResponse, artifact};
use futures_util::{Stream, StreamExt};

use super::App;
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;
use crate::store::{ARTIFACTS, Blob, LocalFile, Staged};

/// An artifact of a submission.
pub(crate) enum Source {
    /// It came with the request, and is kept only if the request gets a result.
    Uploaded(Staged),
    /// The client says that we have it.
    Stored(Digest),
}

impl Source {
    pub fn digest(&self) -> Digest {
        match self {
            Self::Uploaded(staged) => staged.digest,
            Self::Stored(digest) => *digest,
        }
    }

    pub fn into_upload(self) -> Option<Staged> {
        if let Self::Uploaded(staged) = self { Some(staged) } else { None }
    }
}

impl App {
    pub fn max_upload_bytes(&self) -> u64 {
        self.config.max_upload_bytes
    }

    /// Takes in an artifact's bytes, without storing it yet.
    pub async fn receive(&self, content: impl Stream<Item = Result<Bytes, Error>>) -> Result<Staged, Error> {
        let (limit, mut size) = (self.config.max_upload_bytes, 0);
        let within_limit = move |bytes: Result<Bytes, Error>| {
            size += bytes.as_ref().map_or(0, Bytes::len) as u64;
            if size > limit { Err(Error::upload_too_large(limit)) } else { bytes }
        };
        self.store.staging.receive(content.map(within_limit)).await
    }

    pub async fn store_artifact(&self, staged: Staged, claimed: Digest) -> Result<UploadArtifactResponse, Error> {
        if staged.digest != claimed {
            return Err(Error::DigestMismatch { claimed, actual: staged.digest });
        }
        let artifact = Some(StoredArtifact { sha256: staged.digest.to_string(), size: staged.size });
        Ok(UploadArtifactResponse { artifact, created: self.keep(&staged).await? })
    }

    pub async fn artifact(&self, digest: Digest) -> Result<StoredArtifact, Error> {
        let size = self.store.size(self.blob(ARTIFACTS, digest)).await?.ok_or(Error::NoSuchArtifact(digest))?;
        Ok(StoredArtifact { sha256: digest.to_string(), size })
    }

    /// A file that has just been seen to have this digest.
    pub async fn artifact_file(&self, digest: Digest) -> Result<LocalFile, Error> {
        self.store.file(self.blob(ARTIFACTS, digest)).await?.ok_or(Error::NoSuchArtifact(digest))
    }

    /// Takes in all the artifacts of one message.
    pub async fn sources(&self, artifacts: Vec<Artifact>) -> Result<Vec<Source>, Error> {
        if artifacts.len() > limits::ARTIFACTS_PER_REQUEST {
            return Err(Error::too_many_artifacts());
        }
        let inline = artifacts.iter().map(|artifact| match &artifact.source {
            Some(artifact::Source::Content(bytes)) => bytes.len() as u64,
            _ => 0,
        });
        if inline.sum::<u64>() > self.config.max_upload_bytes {
            return Err(Error::upload_too_large(self.config.max_upload_bytes));
        }
        let mut sources = Vec::new();
        for artifact in artifacts {
            sources.push(match artifact.source {
                Some(artifact::Source::Content(bytes)) => Source::Uploaded(self.store.staging.stage(bytes).await?),
                Some(artifact::Source::Sha256(digest)) => Source::Stored(digest.parse()?),
                None => return Err(Error::InvalidRequest("each artifact needs `content` or `sha256`".into())),
            });
        }
        Ok(sources)
    }

    /// A file for each digest: one of the uploads, or else a stored one.
    pub(super) async fn files(
        &self,
        digests: impl Iterator<Item = Digest>,
        uploads: &[Staged],
    ) -> Result<Vec<LocalFile>, Error> {
        let (mut files, mut found) = (Vec::new(), HashMap::<Digest, LocalFile>::new());
        for digest in digests {
            let file = match (found.get(&digest), uploads.iter().find(|upload| upload.digest == digest)) {
                (Some(file), _) => file.clone(),
                (None, Some(upload)) => self.store.staging.file_of(upload).await?,
                (None, None) => self.artifact_file(digest).await?,
            };
            found.insert(digest, file.clone());
            files.push(file);
        }
        Ok(files)
    }

    /// Fails if one is neither uploaded nor stored.
    pub(super) async fn total_size(&self, digests: &[Digest], uploads: &[Staged]) -> Result<u64, Error> {
        let mut total = 0;
        for &digest in digests {
            total += match uploads.iter().find(|upload| upload.digest == digest) {
                Some(upload) => upload.size,
                None => self.artifact(digest).await?.size,
            };
        }
        Ok(total)
    }

    pub(super) async fn keep_all(&self, uploads: &[Staged]) -> Result<(), Error> {
        for upload in uploads {
            self.keep(upload).await?;
        }
        Ok(())
    }

    async fn keep(&self, upload: &Staged) -> Result<bool, Error> {
        let quota = self.tenant.quotas.bytes.unwrap_or(self.config.quota_bytes);
        self.store.keep(&self.tenant.name, ARTIFACTS, upload, quota).await
    }

    pub(super) fn blob(&self, kind: &'static str, digest: Digest) -> Blob<'_> {
        Blob { tenant: &self.tenant.name, kind, digest }
    }
}

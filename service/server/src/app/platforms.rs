//! Named platforms: storing, listing, and finding what a name stands for.
//!
//! A server trusts what it has read of a name for [`limits::NAME_LEASE`], so that a fleet's requests cost no queries.
//! In return, replacing a name is answered only after that time: from then on no server can use the old content.

use std::sync::Arc;
use std::time::Instant;

use classgate_api::v1::{self, ListPlatformsRequest, ListPlatformsResponse, PutPlatformResponse};
use classgate_archive::Platform;

use super::library::{NamedPlatform, OpenLibraries};
use super::{App, Source, names};
use crate::digest::Digest;
use crate::error::Error;
use crate::flights::Flights;
use crate::limits;
use crate::memory::Memory;

pub(super) struct Platforms {
    open: Arc<OpenLibraries>,
    leases: Memory<(String, String), Lease>,
    looking_up: Flights<Lease>,
}

/// What the database said of a name.
#[derive(Clone)]
struct Lease {
    platform: Option<Arc<NamedPlatform>>,
    /// It is good for the requests that came before this.
    ends: Instant,
}

impl Platforms {
    pub fn new() -> Self {
        Self {
            open: Arc::new(Memory::new(limits::OPEN_LIBRARIES_BYTES)),
            leases: Memory::new(limits::LEASES_BYTES),
            looking_up: Flights::new(),
        }
    }
}

impl App {
    /// Finds what is wrong with a new platform's name and release without waiting for its jars. Gives the release.
    pub fn check_platform(&self, name: &str, release: Option<u32>) -> Result<u16, Error> {
        names::check("platform", name)?;
        if name.strip_prefix("java-").is_some_and(|rest| rest.parse::<u32>().is_ok()) {
            return Err(Error::InvalidRequest(format!("names like {name} are for the built-in platforms")));
        }
        let (newest, release) = (Platform::NEWEST, release.unwrap_or(Platform::NEWEST.into()));
        let known = u16::try_from(release).ok().filter(|release| (1..=newest).contains(release));
        known.ok_or_else(|| Error::InvalidRequest(format!("`release` must be from 1 to {newest}, not {release}")))
    }

    pub async fn put_platform(
        &self,
        name: String,
        release: Option<u32>,
        jars: Vec<Source>,
    ) -> Result<PutPlatformResponse, Error> {
        let release = self.check_platform(&name, release)?;
        if !(1..=limits::JARS_PER_PLATFORM).contains(&jars.len()) {
            let (most, count) = (limits::JARS_PER_PLATFORM, jars.len());
            return Err(Error::InvalidRequest(format!("a platform has from 1 to {most} jars, not {count}")));
        }
        let digests: Vec<_> = jars.iter().map(Source::digest).collect();
        let platform = NamedPlatform::of_jars(name, release, digests.clone(), &self.platforms.open);
        let description = platform.to_message();
        let uploads: Vec<_> = jars.into_iter().filter_map(Source::into_upload).collect();
        let files = self.files(platform.jars.iter().copied(), &uploads).await?;
        let options = self.rules.open_options(release);
        let worker = self.worker_for(&files).await?;
        worker.run(Arc::default(), move |control| platform.open(&files, &options, control)).await?;

        self.keep_all(&uploads).await?;
        let created = self.store.database.save_platform(&self.tenant.name, &description, &digests).await?;
        tracing::info!(name = description.name, fingerprint = description.fingerprint, created, "platform stored");
        if !created {
            tokio::time::sleep(limits::NAME_LEASE).await;
        }
        Ok(PutPlatformResponse { platform: Some(description), created })
    }

    pub async fn describe_platform(self: &Arc<Self>, name: &str) -> Result<v1::Platform, Error> {
        Ok(self.named_platform(name).await?.to_message())
    }

    pub async fn list_platforms(&self, request: ListPlatformsRequest) -> Result<ListPlatformsResponse, Error> {
        let after = request.page_token;
        names::check_token(&after)?;
        let size = names::page_size(request.page_size);
        let mut platforms = self.store.database.platforms(&self.tenant.name, &after, size + 1).await?;
        platforms.extend(self.rules.built_in().filter(|one| one.name > after).map(|one| one.to_message()));
        platforms.sort_by(|first, second| first.name.cmp(&second.name));
        let next_page_token = names::end_page(&mut platforms, size, |last| last.name.clone());
        Ok(ListPlatformsResponse { platforms, next_page_token })
    }

    /// The platform that the options `target` and `platform` select.
    pub(super) async fn platform(
        self: &Arc<Self>,
        target: Option<u32>,
        name: &str,
    ) -> Result<Arc<NamedPlatform>, Error> {
        if name.is_empty() {
            return self.rules.target(target);
        }
        let platform = self.named_platform(name).await?;
        match (target, u32::from(platform.release)) {
            (Some(target), release) if target != release => Err(Error::InvalidRequest(format!(
                "the platform {name} follows the rules of release {release}, not {target}; leave out `target`"
            ))),
            _ => Ok(platform),
        }
    }

    async fn named_platform(self: &Arc<Self>, name: &str) -> Result<Arc<NamedPlatform>, Error> {
        names::check("platform", name)?;
        if let Some(platform) = self.rules.built_in().find(|platform| platform.name == name) {
            return Ok(Arc::clone(platform));
        }
        let asked = Instant::now();
        let mut lease = self.platforms.leases.get(&(self.tenant.name.clone(), name.to_owned()));
        // A query that we join may be too old for us. The one after it cannot be.
        loop {
            if let Some(lease) = lease.filter(|lease| lease.ends >= asked) {
                return lease.platform.ok_or_else(|| Error::NoSuchPlatform(name.to_owned()));
            }
            let look_up = || Ok(Arc::clone(self).take_lease(name.to_owned()));
            let (mut flight, _) = self
                .platforms
                .looking_up
                .join_or_start(Digest::of_parts(&[self.tenant.name.as_bytes(), name.as_bytes()]), look_up)?;
            lease = Some(flight.result().await?);
        }
    }

    async fn take_lease(self: Arc<Self>, name: String) -> Result<Lease, Error> {
        let read = Instant::now();
        let Some(stored) = self.store.database.platform(&self.tenant.name, &name).await? else {
            // A new name works at once, so its absence is not leased.
            return Ok(Lease { platform: None, ends: read });
        };
        let bytes = stored.jars.len() * size_of::<Digest>();
        let lease = Lease { platform: Some(self.platform_as_stored(stored)?), ends: read + limits::NAME_LEASE };
        self.platforms.leases.keep((self.tenant.name.clone(), name), lease.clone(), bytes as u64);
        Ok(lease)
    }

    pub(super) fn platform_as_stored(&self, stored: v1::Platform) -> Result<Arc<NamedPlatform>, Error> {
        if stored.jars.is_empty() {
            return self.rules.target(Some(stored.release));
        }
        let jars = stored.jars.iter().map(|jar| jar.parse()).collect::<Result<Vec<Digest>, _>>()?;
        let release = stored.release.try_into().map_err(Error::internal)?;
        Ok(Arc::new(NamedPlatform::of_jars(stored.name, release, jars, &self.platforms.open)))
    }
}

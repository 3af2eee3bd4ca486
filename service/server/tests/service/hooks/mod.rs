//! CI webhooks, from the event to the final status, against mocks on loopback.

mod ci;
mod events;
mod every_provider;
mod file;
mod github;
mod gitlab;
mod mock;
mod standard;

//! The classgate service.

//! The messages of the classgate API and its gRPC client.

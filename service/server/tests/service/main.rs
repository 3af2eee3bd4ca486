//! The service as its clients see it, over real sockets. Each scenario runs on SQLite and on Postgres.

/// Makes two tests of each `async fn(Site)`.
macro_rules! on_both_databases {
    ($($scenario:ident),+ $(,)?) => {
        mod sqlite {
            $(
                #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
                async fn $scenario() {
                    super::$scenario($crate::support::Site::sqlite()).await;
                }
            )+
        }

        mod postgres {
            $(
                #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
                #[ignore = "needs Postgres at CLASSGATE_TEST_POSTGRES_URL"]
                async fn $scenario() {
                    super::$scenario($crate::support::Site::postgres().await).await;
                }
            )+
        }
    };
}

mod access;
mod artifacts;
mod bad_requests;
mod cache;
mod callbacks;
mod certificates;
mod clients;
mod export;
mod grpc;
mod hooks;
mod lifecycle;
mod lists;
mod model;
mod platforms;
mod policies;
mod proofs;
mod queue;
mod signing;
mod storage;
mod support;
mod types_and_certificates;
mod verify;
mod workers;

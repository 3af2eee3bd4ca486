//! Clients that stall, and what the server tells about requests.

use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

use crate::support::Site;
use crate::support::samples::good;

/// All that the server says until it hangs up.
async fn until_closed(mut socket: impl AsyncReadExt + Unpin) -> String {
    let mut said = Vec::new();
    drop(timeout(Duration::from_secs(60), socket.read_to_end(&mut said)).await.expect("the server hangs up"));
    String::from_utf8_lossy(&said).into_owned()
}

#[tokio::test]
async fn a_client_that_stalls_or_drips_is_dropped() {
    let site = Site::sqlite();
    let app = site.start_with(|config| config.client_timeout = 1).await;
    let after = async |bytes: &[u8]| {
        let mut socket = TcpStream::connect(app.address).await.unwrap();
        socket.write_all(bytes).await.unwrap();
        until_closed(socket).await
    };
    let post = || app.send_raw("POST /v1/verifications", "content-length: 100000", b"start");
    let dripping = async {
        let (reader, mut writer) = post().await.into_split();
        tokio::spawn(async move {
            while writer.write_all(b".").await.is_ok() {
                sleep(Duration::from_millis(100)).await;
            }
        });
        until_closed(reader).await
    };
    let (.., stalled, dripping) = tokio::join!(
        after(b""),
        after(b"GET /healthz HTTP/1.1\r\nhost: localhost\r\n"),
        after(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"),
        async { until_closed(post().await).await },
        dripping,
    );
    assert!(stalled.starts_with("HTTP/1.1 408") && dripping.contains("STALLED"), "{stalled}{dripping}");
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_crowd_of_clients_can_wait_to_be_accepted() {
    let allowed: usize = std::fs::read_to_string("/proc/sys/net/core/somaxconn").unwrap().trim().parse().unwrap();
    let site = Site::sqlite();
    // It is not run, so every connection stays in the system's queue.
    let server = classgate_server::Server::bind(site.config()).await.unwrap();
    for number in 0..allowed.min(1000) {
        let connected = timeout(Duration::from_secs(60), TcpStream::connect(server.local_addr())).await;
        assert!(matches!(connected, Ok(Ok(_))), "connection {number} was dropped");
    }
}

#[tokio::test]
async fn a_client_that_waits_for_its_result_is_not_dropped() {
    let site = Site::sqlite();
    let app = site.start_with(|config| config.client_timeout = 1).await;
    app.gate.hold();
    let class = good("a/B").1;
    let (result, ()) = tokio::join!(app.verify("", &class), async {
        sleep(Duration::from_secs(3)).await;
        app.gate.release();
    });
    assert_eq!(result["verdict"], "VERDICT_VERIFIED");
}

#[tokio::test]
async fn requests_have_ids_and_are_counted_under_our_own_names() {
    let site = Site::sqlite();
    let app = site.start().await;
    let id_of = async |sent| {
        app.request("GET", "/chosen-by-client")
            .header("x-request-id", sent)
            .send()
            .await
            .header("x-request-id")
            .to_owned()
    };
    assert_eq!((id_of("build-17").await, id_of("two words").await.len()), ("build-17".into(), 24));

    app.verify("", &good("a/B").1).await;
    app.verify("", &good("a/B").1).await;
    let metrics = app.get("/metrics").await.text(200);
    for line in [
        "classgate_cache_hits_total 1",
        "classgate_classes_total 1",
        "classgate_queue_depth{state=\"queued\"} 0",
        "http_server_request_duration_seconds_count{http_request_method=\"POST\",http_response_status_code=\"200\",http_route=\"/v1/verifications\"} 2",
    ] {
        assert!(metrics.lines().any(|one| one == line) && !metrics.contains("chosen-by-client"), "{line} in {metrics}");
    }
}

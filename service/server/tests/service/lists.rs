//! Paging and filtering.

use serde_json::Value;

use crate::support::samples::{bad, extending, good, jar};
use crate::support::{Site, TestApp};

on_both_databases!(pages_cover_each_list_once_and_in_order, wrong_page_requests);

/// Enough for several queries' worth of chunks.
const CLASSES: usize = 3000;

fn name(number: usize) -> String {
    format!("p{}/{}{number:04}", number / 1000, "Long".repeat(20))
}

/// The class names of a list, page by page.
async fn pages(app: &TestApp, result: &Value, list: &str, query: &str) -> Vec<Vec<String>> {
    let (mut pages, mut token) = (Vec::new(), String::new());
    loop {
        let page = app.below(result, &format!("/{list}?{query}&page_token={token}")).await.json(200);
        let items = page[list].as_array().unwrap().iter();
        assert!(items.clone().all(|item| item["input"] == result["inputs"][0]["input"]));
        pages.push(items.map(|item| item["class"].as_str().unwrap().to_owned()).collect());
        token = page["nextPageToken"].as_str().unwrap().to_owned();
        if token.is_empty() {
            return pages;
        }
    }
}

async fn pages_cover_each_list_once_and_in_order(site: Site) {
    let app = site.start().await;
    let (rejected, undecided) = ([0, 1500, 2999], [7, 2100]);
    let class = |number| match number {
        _ if rejected.contains(&number) => bad(&name(number)),
        _ if undecided.contains(&number) => extending(&name(number), "gone/Base"),
        _ => good(&name(number)),
    };
    let result = app.verify("", &jar((0..CLASSES).map(class))).await;
    let names = |numbers: &[usize]| numbers.iter().copied().map(name).collect::<Vec<_>>();
    let all: Vec<_> = (0..CLASSES).map(name).collect();
    let list = async |list, query: &str| pages(&app, &result, list, query).await;

    assert_eq!(list("classes", "").await, all.chunks(100).collect::<Vec<_>>());
    assert_eq!(list("classes", "page_size=777").await, all.chunks(777).collect::<Vec<_>>());
    assert_eq!(list("classes", "pageSize=4000000000").await, [&all[..]]);
    assert_eq!(list("classes", "verdict=rejected&page_size=2").await, [names(&[0, 1500]), names(&[2999])]);
    assert_eq!(list("classes", "verdict=VERDICT_UNDECIDED&page_size=2").await, [names(&undecided)]);
    assert_eq!(list("classes", "prefix=p2.Long&page_size=1000").await, [&all[2000..]]);
    assert_eq!(list("classes", "prefix=none").await, [names(&[])]);

    assert_eq!(list("findings", "page_size=3").await, [names(&[0, 7, 1500]), names(&[2100, 2999])]);
    assert_eq!(list("findings", "severity=error").await, [names(&rejected)]);
    let rule = format!("rule={}&prefix=p2/", result["findings"][0]["rule"].as_str().unwrap());
    assert_eq!(list("findings", &rule).await, [names(&[2999])]);
}

async fn wrong_page_requests(site: Site) {
    let app = site.start().await;
    let result = app.verify("", &good("a/Good").1).await;
    for (rest, words) in [
        ("/classes?page_token=-1", "next_page_token"),
        ("/classes?page_size=all", "whole number"),
        ("/classes?verdict=fine", "one of verified"),
        ("/findings?page=2", "page_token"),
    ] {
        app.below(&result, rest).await.assert_problem(400, "INVALID_REQUEST", words);
    }
}

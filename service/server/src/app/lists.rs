//! Paging through verifications, and through the classes and the findings of one.

use classgate_api::v1::{
    ClassResult, Finding, ListClassesRequest, ListClassesResponse, ListFindingsRequest, ListFindingsResponse,
    ListVerificationsRequest, ListVerificationsResponse, Severity, Verdict,
};

use super::{App, names};
use crate::clock::Micros;
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;
use crate::store::{Listed, Tags};

struct PageRequest<'a> {
    id: &'a str,
    size: u32,
    /// The index of the page's first item, in decimal.
    token: &'a str,
    tags: Tags,
}

impl App {
    /// The token is the time and the id of the last verification of the page before.
    pub async fn list_verifications(
        &self,
        request: ListVerificationsRequest,
    ) -> Result<ListVerificationsResponse, Error> {
        let position =
            |token: &str| token.split_once('-').and_then(|(time, id)| time.parse().ok().zip(id.parse().ok()));
        let before = match request.page_token.as_str() {
            "" => (Micros::MAX, Digest([0; 32])),
            token => position(token).ok_or_else(|| Error::bad_page_token(token))?,
        };
        let size = names::page_size(request.page_size);
        let mut rows = self.store.database.recent(&self.tenant.name, before, size + 1).await?;
        let next_page_token = names::end_page(&mut rows, size, |(time, last)| format!("{time}-{}", last.id));
        Ok(ListVerificationsResponse { verifications: rows.into_iter().map(|(_, one)| one).collect(), next_page_token })
    }

    pub async fn list_classes(&self, request: ListClassesRequest) -> Result<ListClassesResponse, Error> {
        let ListClassesRequest { id, page_size, page_token, verdict, prefix } = request;
        let page = PageRequest { id: &id, size: page_size, token: &page_token, tags: tags::<Verdict>(verdict)? };
        let prefix = prefix.replace('.', "/");
        let (classes, next_page_token) =
            self.page(page, |class: &ClassResult| class.class_name.starts_with(&prefix)).await?;
        Ok(ListClassesResponse { classes, next_page_token })
    }

    pub async fn list_findings(&self, request: ListFindingsRequest) -> Result<ListFindingsResponse, Error> {
        let ListFindingsRequest { id, page_size, page_token, severity, rule, prefix, group } = request;
        let page = PageRequest { id: &id, size: page_size, token: &page_token, tags: tags::<Severity>(severity)? };
        let prefix = prefix.replace('.', "/");
        let wanted = |finding: &Finding| {
            (rule.is_empty() || finding.rule == rule)
                && (group.is_empty() || finding.group == group)
                && finding.class_name.starts_with(&prefix)
        };
        let (findings, next_page_token) = self.page(page, wanted).await?;
        Ok(ListFindingsResponse { findings, next_page_token })
    }

    /// Reads on until it has found the first item of the next page, so that no page but the only one is empty.
    async fn page<T: Listed>(
        &self,
        page: PageRequest<'_>,
        wanted: impl Fn(&T) -> bool,
    ) -> Result<(Vec<T>, String), Error> {
        let size = if page.size == 0 { limits::PAGE_SIZE } else { limits::LARGEST_PAGE.min(page.size as usize) };
        let first: u32 = if page.token.is_empty() { Ok(0) } else { page.token.parse() }
            .map_err(|_| Error::bad_page_token(page.token))?;
        let (id, _) = self.result(page.id).await?;

        let (mut items, mut bytes, mut from) = (Vec::new(), 0, i64::from(first));
        loop {
            let chunks = self.store.database.chunks::<T>(id, from, page.tags).await?;
            if chunks.is_empty() {
                return Ok((items, String::new()));
            }
            for chunk in chunks {
                for (index, item) in chunk.items::<T>()? {
                    if index < from || !item.tags().meet(page.tags) || !wanted(&item) {
                        continue;
                    }
                    bytes += item.encoded_len();
                    if items.len() == size || (bytes > limits::PAGE_BYTES && !items.is_empty()) {
                        return Ok((items, index.to_string()));
                    }
                    items.push(item);
                }
                from = chunk.end_index();
            }
        }
    }
}

/// Protobuf lets any number through as an enum.
fn tags<Enum: TryFrom<i32>>(value: i32) -> Result<Tags, Error> {
    let unknown = |_| Error::InvalidRequest(format!("{value} is not a value that this list can be filtered by"));
    Enum::try_from(value).map(|_| Tags::of(value)).map_err(unknown)
}

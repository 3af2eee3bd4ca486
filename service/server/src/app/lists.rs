//! Paging through the classes and the findings of a result.

use classgate_api::v1::{
    ClassResult, Finding, ListClassesRequest, ListClassesResponse, ListFindingsRequest, ListFindingsResponse, Severity,
    Verdict,
};

use super::App;
use crate::error::{Error, quoted};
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
    pub async fn list_classes(&self, request: ListClassesRequest) -> Result<ListClassesResponse, Error> {
        let ListClassesRequest { id, page_size, page_token, verdict, prefix } = request;
        let page = PageRequest { id: &id, size: page_size, token: &page_token, tags: tags::<Verdict>(verdict)? };
        let prefix = prefix.replace('.', "/");
        let (classes, next_page_token) =
            self.page(page, |class: &ClassResult| class.class_name.starts_with(&prefix)).await?;
        Ok(ListClassesResponse { classes, next_page_token })
    }

    pub async fn list_findings(&self, request: ListFindingsRequest) -> Result<ListFindingsResponse, Error> {
        let ListFindingsRequest { id, page_size, page_token, severity, rule, prefix } = request;
        let page = PageRequest { id: &id, size: page_size, token: &page_token, tags: tags::<Severity>(severity)? };
        let prefix = prefix.replace('.', "/");
        let wanted =
            |finding: &Finding| (rule.is_empty() || finding.rule == rule) && finding.class_name.starts_with(&prefix);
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
        let first: u32 = if page.token.is_empty() { Ok(0) } else { page.token.parse() }.map_err(|_| {
            Error::InvalidRequest(format!("{} is not the `next_page_token` of an earlier page", quoted(page.token)))
        })?;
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

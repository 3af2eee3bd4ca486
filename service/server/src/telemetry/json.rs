//! A line of JSON for each event. The library's own format parses a span's fields again for every line, which costs a
//! cached request more than finding its answer does.

use std::fmt::{self, Write};

use serde_json::Value;
use tracing::field::{Field, Visit};
use tracing::{Event, Subscriber};
use tracing_subscriber::field::RecordFields;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::time::{FormatTime, SystemTime};
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields, FormattedFields};
use tracing_subscriber::registry::LookupSpan;

pub(super) struct JsonLines;

impl<S: Subscriber + for<'a> LookupSpan<'a>> FormatEvent<S, Self> for JsonLines {
    fn format_event(&self, context: &FmtContext<'_, S, Self>, mut out: Writer<'_>, event: &Event<'_>) -> fmt::Result {
        out.write_str(r#"{"timestamp":""#)?;
        SystemTime.format_time(&mut out)?;
        write!(out, r#"","level":"{}""#, event.metadata().level())?;
        self.format_fields(out.by_ref(), event)?;
        if let Some(span) = context.parent_span() {
            out.write_str(r#","span":{"name":"#)?;
            write_string(&mut out, span.name())?;
            out.write_str(span.extensions().get::<FormattedFields<Self>>().map_or("", |it| &it.fields))?;
            out.write_char('}')?;
        }
        out.write_str("}\n")
    }
}

/// Each field is written as `,"name":value`, so that later ones can be appended.
impl<'w> FormatFields<'w> for JsonLines {
    fn format_fields<R: RecordFields>(&self, out: Writer<'w>, fields: R) -> fmt::Result {
        let mut members = Members { out, result: Ok(()) };
        fields.record(&mut members);
        members.result
    }
}

struct Members<'w> {
    out: Writer<'w>,
    result: fmt::Result,
}

impl Members<'_> {
    fn add(&mut self, field: &Field, value: impl FnOnce(&mut Writer<'_>) -> fmt::Result) {
        self.result = self.result.and_then(|()| {
            self.out.write_char(',')?;
            write_string(&mut self.out, field.name())?;
            self.out.write_char(':')?;
            value(&mut self.out)
        });
    }
}

impl Visit for Members<'_> {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.add(field, |out| write_string(out, value));
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.record_str(field, &format!("{value:?}"));
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.add(field, |out| write!(out, "{value}"));
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.add(field, |out| write!(out, "{value}"));
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.add(field, |out| write!(out, "{value}"));
    }
}

fn write_string(out: &mut impl Write, text: &str) -> fmt::Result {
    if text.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
        ["\"", text, "\""].into_iter().try_for_each(|part| out.write_str(part))
    } else {
        write!(out, "{}", Value::from(text))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use serde_json::json;

    use super::*;

    #[test]
    fn any_text_stays_in_its_field_of_one_line() {
        let (file, text) = (tempfile::NamedTempFile::new().unwrap(), "\"}\n\\ \u{1b} é");
        let log = tracing_subscriber::fmt().fmt_fields(JsonLines).event_format(JsonLines);
        tracing::subscriber::with_default(log.with_writer(file.reopen().unwrap()).finish(), || {
            let span = tracing::info_span!("job", id = 7, tenant = tracing::field::Empty);
            span.record("tenant", text).in_scope(|| tracing::warn!(done = true, left = -1, "{text}"));
        });
        let written = fs::read_to_string(file.path()).unwrap();
        let mut line: Value = serde_json::from_str(&written).unwrap();
        assert_eq!(written.lines().count(), 1);
        assert!(line.as_object_mut().unwrap().remove("timestamp").unwrap().as_str().unwrap().ends_with('Z'));
        let span = json!({ "name": "job", "id": 7, "tenant": text });
        assert_eq!(line, json!({ "level": "WARN", "message": text, "done": true, "left": -1, "span": span }));
    }
}

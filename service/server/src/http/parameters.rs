//! Fills a request message from the path and the query, so that every field of it is a parameter of the same name.

use axum::extract::{FromRequestParts, Query, RawPathParams};
use axum::http::Uri;
use axum::http::request::Parts;
use prost_types::field_descriptor_proto::Type;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::schema::{Field, SCHEMA};
use crate::error::{Error, quoted};

/// A message made of a request's parameters.
pub(super) struct Parameters<T>(pub T);

impl<T: prost::Name + DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Parameters<T> {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, state: &S) -> Result<Self, Error> {
        let path = RawPathParams::from_request_parts(request, state).await;
        let path = path.map_err(|_| Error::InvalidRequest("the path is not UTF-8".into()))?;
        let mut pairs: Vec<_> = path.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        pairs.extend(query_pairs(&request.uri)?);
        message(&pairs, &[]).map(Self)
    }
}

pub(super) fn query_pairs(uri: &Uri) -> Result<Vec<(String, String)>, Error> {
    Query::try_from_uri(uri).map(|Query(pairs)| pairs).map_err(|error| Error::InvalidRequest(error.body_text()))
}

/// One spelling for `enable_preview`, `enable-preview` and `enablePreview`.
pub(super) fn folded(name: &str) -> String {
    letters(name).collect()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase())
}

/// The items of a list of digests, which is the only kind of list in a URL.
pub(super) fn digests(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ':']).filter(|word| !matches!(*word, "" | "sha256"))
}

/// `others` are parameters that the caller has taken out already; an error lists them with the rest.
pub(super) fn message<T: prost::Name + DeserializeOwned>(
    pairs: &[(String, String)],
    others: &[&str],
) -> Result<T, Error> {
    let fields = SCHEMA.parameters_of::<T>();
    let mut object = Map::new();
    for (name, text) in pairs {
        let is_named = |field: &&Field| letters(&field.name).eq(letters(name)) || field.json_name == *name;
        let Some(field) = fields.clone().find(is_named) else {
            let known: Vec<_> = fields.map(|field| field.name.as_str()).chain(others.iter().copied()).collect();
            let (name, known) = (quoted(name), known.join(", "));
            return Err(Error::InvalidRequest(format!("unknown parameter {name}; this route has: {known}")));
        };
        if field.repeated {
            if let Value::Array(list) = object.entry(&field.json_name).or_insert(Value::Array(Vec::new())) {
                list.extend(digests(text).map(Value::from));
            }
        } else if object.insert(field.json_name.clone(), value(field, text)?).is_some() {
            return Err(Error::InvalidRequest(format!("the parameter `{}` is given twice", field.name)));
        }
    }
    serde_json::from_value(object.into()).map_err(Error::internal)
}

fn value(field: &Field, text: &str) -> Result<Value, Error> {
    let wrong =
        |expected: &str| Error::InvalidRequest(format!("`{}` must be {expected}, not {}", field.name, quoted(text)));
    match field.kind {
        Type::Bool => match text.to_ascii_lowercase().as_str() {
            "" | "true" | "1" => Ok(true.into()),
            "false" | "0" => Ok(false.into()),
            _ => Err(wrong("true or false")),
        },
        Type::Uint32 => text.parse::<u32>().map(Value::from).map_err(|_| wrong("a whole number from 0 to 4294967295")),
        Type::Enum => {
            let choices: Vec<_> = SCHEMA.enums[&field.type_name].choices().collect();
            match choices.iter().find(|(short, long)| text.eq_ignore_ascii_case(short) || text == *long) {
                Some((_, long)) => Ok((*long).into()),
                None => {
                    let names: Vec<_> = choices.iter().map(|(short, _)| short.as_str()).collect();
                    Err(wrong(&format!("one of {}", names.join(", "))))
                }
            }
        }
        _ => Ok(text.into()),
    }
}

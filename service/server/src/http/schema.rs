//! The messages and enums of the `.proto` files with their comments, for reading queries and writing OpenAPI.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use prost::Message as _;
use prost_types::field_descriptor_proto::{Label, Type};
use prost_types::{FieldDescriptorProto, FileDescriptorProto, FileDescriptorSet};

pub(super) static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    let set = FileDescriptorSet::decode(classgate_api::FILE_DESCRIPTOR_SET).expect("the build wrote these descriptors");
    let mut schema = Schema::default();
    set.file.iter().for_each(|file| schema.add(file));
    schema
});

/// All are in one package and none is nested, so their short names are their keys.
#[derive(Default)]
pub(super) struct Schema {
    pub messages: BTreeMap<String, Message>,
    pub enums: BTreeMap<String, Enum>,
}

pub(super) struct Message {
    pub comment: String,
    pub fields: Vec<Field>,
}

pub(super) struct Field {
    pub name: String,
    pub json_name: String,
    pub comment: String,
    pub kind: Type,
    /// The message or enum that it holds, if any.
    pub type_name: String,
    pub repeated: bool,
    /// Whether a reply can be without it.
    pub optional: bool,
}

pub(super) struct Enum {
    pub comment: String,
    /// The first is the `_UNSPECIFIED` one.
    pub values: Vec<String>,
}

impl Schema {
    /// The fields of a message that can be written in a URL.
    pub fn parameters_of<T: prost::Name>(&self) -> impl Iterator<Item = &Field> + Clone {
        self.messages[T::NAME].fields.iter().filter(|field| field.kind != Type::Message)
    }

    fn add(&mut self, file: &FileDescriptorProto) {
        // A comment's place is a path of field numbers and indices in `descriptor.proto`.
        const MESSAGE: i32 = 4;
        const ENUM: i32 = 5;
        const FIELD: i32 = 2;
        let locations = file.source_code_info.iter().flat_map(|info| &info.location);
        let comments: HashMap<_, _> = locations.map(|at| (at.path.clone(), at.leading_comments())).collect();
        let comment = |path: &[i32]| comments.get(path).map_or(String::new(), |text| text.trim().replace('\n', ""));

        for (at, message) in (0..).zip(&file.message_type) {
            let field = |(index, field)| Field::new(field, comment(&[MESSAGE, at, FIELD, index]));
            let fields = (0..).zip(&message.field).map(field).collect();
            self.messages.insert(message.name().to_owned(), Message { comment: comment(&[MESSAGE, at]), fields });
        }
        for (at, choice) in (0..).zip(&file.enum_type) {
            let values = choice.value.iter().map(|value| value.name().to_owned()).collect();
            self.enums.insert(choice.name().to_owned(), Enum { comment: comment(&[ENUM, at]), values });
        }
    }
}

impl Field {
    fn new(field: &FieldDescriptorProto, comment: String) -> Self {
        let repeated = field.label() == Label::Repeated;
        Self {
            name: field.name().to_owned(),
            json_name: field.json_name().to_owned(),
            comment,
            kind: field.r#type(),
            type_name: field.type_name().rsplit('.').next().unwrap_or_default().to_owned(),
            repeated,
            optional: field.oneof_index.is_some() || (field.r#type() == Type::Message && !repeated),
        }
    }
}

impl Enum {
    /// Each value that a client may choose, as it is written in a query and in JSON: `("infer", "ENGINE_INFER")`.
    pub fn choices(&self) -> impl Iterator<Item = (String, &str)> {
        let prefix = self.values[0].trim_end_matches("UNSPECIFIED");
        self.values[1..].iter().map(move |value| (value[prefix.len()..].to_ascii_lowercase(), value.as_str()))
    }
}

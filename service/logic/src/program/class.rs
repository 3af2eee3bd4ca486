//! Classes and their members, as the logic needs them.

use std::cell::OnceCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use classgate_archive::PlatformClass;
use classgate_classfile::{ClassFile, Constant, access, utf8};
use classgate_verifier::Verdict;

use super::{Code, Key, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Platform,
    ClassPath,
    Input { label: String, entry: String, verdict: Verdict },
}

pub struct Class {
    pub name: String,
    pub access: u16,
    pub superclass: Option<String>,
    pub interfaces: Vec<String>,
    pub fields: Vec<Field>,
    pub methods: Vec<Member>,
    pub origin: Origin,
    /// The name and the result of each of its dynamic call sites: for a lambda, its method and its interface.
    pub call_sites: Vec<(String, Type)>,
    pub source_file: Option<String>,
    bytes: Vec<u8>,
    release: u16,
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub access: u16,
    pub key: Key,
    /// Its `ConstantValue`, if that is integral.
    pub constant: Option<i64>,
}

pub struct Member {
    pub name: String,
    pub descriptor: String,
    pub access: u16,
    pub parameters: Vec<Type>,
    pub result: Type,
    code: OnceCell<Option<Rc<Code>>>,
}

/// Text of a class file. Different bytes give different text, or two fields could be taken for one.
pub fn text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for character in char::decode_utf16(utf8::units(bytes)) {
        match character {
            Ok('\\') => text.push_str("\\\\"),
            Ok(character) => text.push(character),
            Err(lone) => text.push_str(&format!("\\u{:04x}", lone.unpaired_surrogate())),
        }
    }
    text
}

impl Class {
    pub fn read(bytes: Vec<u8>, release: u16, origin: Origin) -> Option<Self> {
        let mut storage = Vec::new();
        let file = ClassFile::parse_in(&bytes, &mut storage).ok()?;
        let utf8 = |index| file.pool.utf8(index).ok().map(text);
        let name = text(file.name().ok()?);
        let index_in = |attributes, name: &[u8]| file.find_attribute(attributes, name)?.body.u2().ok();
        let field = |field: classgate_classfile::Member<'_>| {
            let value = file.find_attribute(field.attributes, b"ConstantValue").and_then(|mut it| it.body.u2().ok());
            let constant = match value.and_then(|index| file.pool.get(index).ok()) {
                Some(Constant::Integer(value)) => Some(value.into()),
                Some(Constant::Long(value)) => Some(value),
                _ => None,
            };
            let declared = Field::new(&name, utf8(field.name_index)?, &utf8(field.descriptor_index)?, field.access)?;
            Some(Field { constant, ..declared })
        };
        let call_site = |(_, constant)| {
            let Constant::InvokeDynamic(_, index) = constant else { return None };
            let (name, descriptor) = file.pool.name_and_type(index).ok()?;
            Some((utf8(name)?, Type::parse_method(&utf8(descriptor)?)?.1))
        };
        let methods = file
            .methods()
            .map(|it| Member::new(utf8(it.name_index)?, utf8(it.descriptor_index)?, file.method_access(&it)));
        let class = Self {
            access: file.access,
            superclass: file.superclass_name().ok()?.map(text),
            interfaces: file.interfaces().map(|it| file.pool.class_name(it).ok().map(text)).collect::<Option<_>>()?,
            fields: file.fields().map(field).collect::<Option<_>>()?,
            methods: methods.collect::<Option<_>>()?,
            call_sites: file.pool.iter().filter_map(call_site).collect(),
            source_file: index_in(file.attributes(), b"SourceFile").and_then(utf8),
            name,
            origin,
            release,
            bytes: Vec::new(),
        };
        Some(Self { bytes, ..class })
    }

    pub fn of_platform(class: &PlatformClass) -> Self {
        let name = text(class.name());
        let members = |methods| class.members().filter(move |member| member.is_method == methods);
        Self {
            access: class.access(),
            superclass: class.superclass().map(text),
            interfaces: class.interfaces().map(text).collect(),
            fields: (members(false).filter_map(|it| Field::new(&name, text(it.name), &text(it.descriptor), it.access)))
                .collect(),
            methods: members(true)
                .filter_map(|it| Member::new(text(it.name), text(it.descriptor), it.access))
                .collect(),
            name,
            origin: Origin::Platform,
            call_sites: Vec::new(),
            source_file: None,
            bytes: Vec::new(),
            release: 0,
        }
    }

    pub fn ty(&self) -> Type {
        Type::class(&self.name)
    }

    pub fn package(&self) -> &str {
        self.name.rsplit_once('/').map_or("", |(package, _)| package)
    }

    pub fn is_interface(&self) -> bool {
        self.access & access::INTERFACE != 0
    }

    pub fn is_input(&self) -> bool {
        matches!(self.origin, Origin::Input { .. })
    }

    pub fn is_verified(&self) -> bool {
        matches!(self.origin, Origin::Input { verdict: Verdict::Verified, .. })
    }

    pub fn all_methods(self: &Rc<Self>) -> impl Iterator<Item = Method> + use<> {
        let class = self.clone();
        (0..self.methods.len()).map(move |index| Method { class: class.clone(), place: Place::Declared(index) })
    }

    pub fn method(self: &Rc<Self>, name: &str, descriptor: &str) -> Option<Method> {
        let index = self.methods.iter().position(|method| method.name == name && method.descriptor == descriptor)?;
        Some(Method { class: self.clone(), place: Place::Declared(index) })
    }
}

impl Field {
    fn new(owner: &str, name: String, descriptor: &str, access: u16) -> Option<Self> {
        let ty = Type::parse(descriptor)?;
        Some(Self { key: Key::field(owner, &name, &ty), name, ty, access, constant: None })
    }

    pub fn is_static(&self) -> bool {
        self.access & access::STATIC != 0
    }
}

impl Member {
    pub fn new(name: String, descriptor: String, access: u16) -> Option<Self> {
        let (parameters, result) = Type::parse_method(&descriptor)?;
        Some(Self { name, descriptor, access, parameters, result, code: OnceCell::new() })
    }

    pub fn has(&self, flags: u16) -> bool {
        self.access & flags != 0
    }

    pub fn is_static(&self) -> bool {
        self.has(access::STATIC)
    }

    pub fn is_constructor(&self) -> bool {
        self.name == "<init>" && !self.is_static()
    }

    /// Whether it takes part in overriding.
    pub fn is_virtual(&self) -> bool {
        !self.has(access::STATIC | access::PRIVATE) && !self.is_constructor()
    }
}

/// A method of a class, or a model method that contracts add to it.
#[derive(Clone)]
pub struct Method {
    pub class: Rc<Class>,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Declared(usize),
    Model(Rc<Member>),
}

impl Method {
    pub fn model(class: Rc<Class>, member: Member) -> Self {
        Self { class, place: Place::Model(Rc::new(member)) }
    }

    pub fn is_model(&self) -> bool {
        matches!(self.place, Place::Model(_))
    }

    /// Its code, which only a class of the input is sure to have had verified.
    pub fn code(&self) -> Option<Rc<Code>> {
        let Place::Declared(index) = self.place else { return None };
        let decode = || {
            let mut storage = Vec::new();
            let file = ClassFile::parse_in(&self.class.bytes, &mut storage).ok()?.for_release(self.class.release);
            Code::decode(&file, &file.code(&file.methods().nth(index)?).ok()??).map(Rc::new)
        };
        self.code.get_or_init(decode).clone()
    }

    /// The types of `this`, if there is one, and of the parameters.
    pub fn argument_types(&self) -> Vec<Type> {
        (!self.is_static()).then(|| self.class.ty()).into_iter().chain(self.parameters.iter().cloned()).collect()
    }

    fn identity(&self) -> (&str, &str, &str) {
        (&self.class.name, &self.name, &self.descriptor)
    }
}

impl Deref for Method {
    type Target = Member;

    fn deref(&self) -> &Member {
        match &self.place {
            Place::Declared(index) => &self.class.methods[*index],
            Place::Model(member) => member,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}.{}{}", self.class.name, self.name, self.descriptor)
    }
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Method {}

impl Hash for Method {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

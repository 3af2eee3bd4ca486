//! The top-level structure of a class file.

use crate::reader::rows;
use crate::{Attribute, Attributes, Code, ConstantPool, FormatError, FormatRule, MAGIC, Reader, Version, access};

/// A class file whose structures all lie within its bytes. Nothing else about it has been checked.
#[derive(Clone, Copy, Debug)]
pub struct ClassFile<'a> {
    /// The whole file.
    pub bytes: &'a [u8],
    /// Its version.
    pub version: Version,
    /// Its constants.
    pub pool: ConstantPool<'a>,
    /// Its [`access`] flags, as stored.
    pub access: u16,
    /// The index of its own class constant.
    pub this_class: u16,
    /// The index of its superclass's constant, or 0.
    pub super_class: u16,
    /// The file offset of the access flags, just past the pool.
    pub header_position: usize,
    interfaces: &'a [u8],
    fields: Members<'a>,
    methods: Members<'a>,
    attributes: Attributes<'a>,
    has_narrow_code: bool,
}

impl<'a> ClassFile<'a> {
    /// How many words of storage give [`ClassFile::parse`] an entry for each constant of this file.
    #[inline]
    pub fn pool_storage_len(bytes: &[u8]) -> usize {
        Reader::new(bytes.get(8..).unwrap_or_default(), 8).u2().map_or(0, usize::from)
    }

    /// The version of a class file, of which only the first eight bytes need be sound.
    pub fn peek_version(bytes: &[u8]) -> Result<Version, FormatError> {
        read_version(&mut Reader::new(bytes, 0))
    }

    /// The name in a class file, which may be damaged anywhere after that name's index.
    pub fn peek_name(bytes: &'a [u8], storage: &'a mut [u32]) -> Result<&'a [u8], FormatError> {
        let mut reader = Reader::new(bytes, 0);
        reader.array::<8>()?;
        let pool = ConstantPool::read(bytes, &mut reader, storage)?;
        reader.u2()?;
        pool.class_name(reader.u2()?)
    }

    /// Reads the structure of a class file. Any amount of `storage` will do; see [`ConstantPool`].
    pub fn parse(bytes: &'a [u8], storage: &'a mut [u32]) -> Result<Self, FormatError> {
        // No JVM takes a class larger than a Java array, and the pool's offsets rely on that.
        let reader_bytes = bytes.get(..i32::MAX as usize).unwrap_or(bytes);
        let mut reader = Reader::new(reader_bytes, 0);
        let version = read_version(&mut reader)?;
        let pool = ConstantPool::read(reader_bytes, &mut reader, storage)?;
        let header_position = reader.position();
        let (access, this_class, super_class) = (reader.u2()?, reader.u2()?, reader.u2()?);
        let interface_count = usize::from(reader.u2()?);
        let interfaces = reader.bytes(2 * interface_count)?;
        let fields = Members::read(&mut reader)?;
        let methods = Members::read(&mut reader)?;
        let attributes = Attributes::read(&mut reader)?;
        if reader.position() != bytes.len() {
            return Err(FormatError::at(FormatRule::TrailingBytes, reader.position()));
        }
        Ok(Self {
            bytes,
            version,
            pool,
            access,
            this_class,
            super_class,
            header_position,
            interfaces,
            fields,
            methods,
            attributes,
            has_narrow_code: false,
        })
    }

    /// Parses with storage that grows to fit.
    #[cfg(feature = "alloc")]
    pub fn parse_in(bytes: &'a [u8], storage: &'a mut alloc::vec::Vec<u32>) -> Result<Self, FormatError> {
        let needed = Self::pool_storage_len(bytes);
        if storage.len() < needed {
            storage.resize(needed, 0);
        }
        Self::parse(bytes, storage)
    }

    /// The class as this Java release reads it: up to 13, versions before 45.3 have narrower `Code` headers.
    #[must_use]
    pub fn for_release(self, release: u16) -> Self {
        Self { has_narrow_code: release <= 13 && self.version < Version { major: 45, minor: 3 }, ..self }
    }

    /// Its own name.
    #[inline]
    pub fn name(&self) -> Result<&'a [u8], FormatError> {
        self.pool.class_name(self.this_class)
    }

    /// The name of its superclass, if it has one.
    pub fn superclass_name(&self) -> Result<Option<&'a [u8]>, FormatError> {
        (self.super_class != 0).then(|| self.pool.class_name(self.super_class)).transpose()
    }

    /// Its `PermittedSubclasses` attribute, if its version is one in which a JVM heeds that.
    pub fn sealing(&self) -> Option<Attribute<'a>> {
        const NAME: &[u8] = b"PermittedSubclasses";
        let is_heeded =
            |_: &_| crate::format::first_version_with(NAME).is_some_and(|first| self.version.major >= first);
        self.find_attribute(self.attributes(), NAME).filter(is_heeded)
    }

    /// Whether it is an interface.
    #[inline]
    pub fn is_interface(&self) -> bool {
        self.access & access::INTERFACE != 0
    }

    /// Whether it is a module declaration and no class at all.
    pub fn is_module(&self) -> bool {
        self.access & access::MODULE != 0 && self.version.major >= 53
    }

    /// The indices of its direct superinterfaces' constants.
    #[inline]
    pub fn interfaces(&self) -> impl ExactSizeIterator<Item = u16> + Clone + use<'a> {
        rows::<1>(self.interfaces).map(|[index]| index)
    }

    /// Its fields.
    #[inline]
    pub fn fields(&self) -> Members<'a> {
        self.fields
    }

    /// Its methods.
    #[inline]
    pub fn methods(&self) -> Members<'a> {
        self.methods
    }

    /// Its own attributes.
    #[inline]
    pub fn attributes(&self) -> Attributes<'a> {
        self.attributes
    }

    /// The first of `attributes` with this name.
    #[inline]
    pub fn find_attribute(&self, attributes: Attributes<'a>, name: &[u8]) -> Option<Attribute<'a>> {
        attributes.named(&self.pool, name).next()
    }

    /// The flags of one of its methods as a JVM takes them: a class initializer is static and nothing else.
    #[inline]
    pub fn method_access(&self, method: &Member<'a>) -> u16 {
        let is_initializer = self.pool.utf8(method.name_index) == Ok(b"<clinit>")
            && (self.version.major < 51 || method.access & access::STATIC != 0);
        if is_initializer { access::STATIC } else { method.access }
    }

    /// The code of one of its methods, if that has any.
    #[inline]
    pub fn code(&self, method: &Member<'a>) -> Result<Option<Code<'a>>, FormatError> {
        self.find_attribute(method.attributes, b"Code").map(|attribute| self.read_code(attribute)).transpose()
    }

    /// Interprets a `Code` attribute.
    #[inline]
    pub fn read_code(&self, attribute: Attribute<'a>) -> Result<Code<'a>, FormatError> {
        Code::read(attribute, self.has_narrow_code)
    }
}

fn read_version(reader: &mut Reader<'_>) -> Result<Version, FormatError> {
    if reader.u4()? != MAGIC {
        return Err(FormatError::at(FormatRule::Magic, 0));
    }
    Ok(Version { minor: reader.u2()?, major: reader.u2()? })
}

/// A field or a method.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    /// The file offset of its first byte.
    pub position: usize,
    /// Its [`access`] flags, as stored.
    pub access: u16,
    /// The index of its name.
    pub name_index: u16,
    /// The index of its descriptor.
    pub descriptor_index: u16,
    /// Its attributes.
    pub attributes: Attributes<'a>,
}

impl<'a> Member<'a> {
    #[inline]
    fn read(reader: &mut Reader<'a>) -> Result<Self, FormatError> {
        let position = reader.position();
        let [a, b, c, d, e, f] = reader.array()?;
        Ok(Self {
            position,
            access: u16::from_be_bytes([a, b]),
            name_index: u16::from_be_bytes([c, d]),
            descriptor_index: u16::from_be_bytes([e, f]),
            attributes: Attributes::read(reader)?,
        })
    }
}

/// The fields or the methods of a class, in the order of the file.
#[derive(Clone, Copy, Debug)]
pub struct Members<'a> {
    reader: Reader<'a>,
    remaining: u16,
}

impl<'a> Members<'a> {
    fn read(reader: &mut Reader<'a>) -> Result<Self, FormatError> {
        let remaining = reader.u2()?;
        let members = Self { reader: *reader, remaining };
        for _ in 0..remaining {
            Member::read(reader)?;
        }
        Ok(members)
    }

    /// The file offset of the next member, or of what follows the last.
    pub fn next_position(&self) -> usize {
        self.reader.position()
    }
}

impl<'a> Iterator for Members<'a> {
    type Item = Member<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        Member::read(&mut self.reader).ok()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining.into(), Some(self.remaining.into()))
    }
}

impl ExactSizeIterator for Members<'_> {}

//! Module descriptors, and which modules a JVM resolves for an application on the class path.

use classgate_classfile::{ClassFile, Constant, FormatError, FormatRule, Reader};

/// In `requires`: needed only when compiling.
const STATIC_PHASE: u16 = 0x0040;
/// In `ModuleResolution`: set on incubator modules.
const DO_NOT_RESOLVE_BY_DEFAULT: u16 = 0x0001;

type Names = Vec<Vec<u8>>;

/// What a `module-info` says. Packages are written with slashes.
#[derive(Default)]
pub(super) struct Module {
    pub name: Vec<u8>,
    /// The release of its class file.
    pub release: u16,
    /// Exported to every module.
    pub exported_packages: Names,
    /// All of them, the exported ones too, some more than once.
    pub packages: Names,
    requires: Names,
    uses: Names,
    provides: Names,
    is_hidden: bool,
}

impl Module {
    pub fn parse(bytes: &[u8]) -> Result<Module, FormatError> {
        let mut storage = Vec::new();
        let file = ClassFile::parse_in(bytes, &mut storage)?;
        let attribute = |name: &[u8]| file.find_attribute(file.attributes(), name).map(|attribute| attribute.body);
        let name_at = |index| match file.pool.get(index)? {
            Constant::Module(name) | Constant::Package(name) => file.pool.utf8(name).map(<[u8]>::to_vec),
            _ => file.pool.class_name(index).map(<[u8]>::to_vec),
        };
        let names = |body: &mut Reader<'_>| body.table()?.map(|[index]| name_at(index)).collect::<Result<Names, _>>();

        let mut body = attribute(b"Module").ok_or(FormatError::at(FormatRule::Truncated, bytes.len()))?;
        let mut module = Module { name: name_at(body.u2()?)?, release: file.version.release(), ..Module::default() };
        let _flags_and_version = body.u4()?;
        for [name, flags, _version] in body.table()? {
            if flags & STATIC_PHASE == 0 {
                module.requires.push(name_at(name)?);
            }
        }
        // `exports`, then `opens`.
        for is_export in [true, false] {
            for _ in 0..body.u2()? {
                let (package, _flags) = (name_at(body.u2()?)?, body.u2()?);
                if body.table::<1>()?.len() == 0 && is_export {
                    module.exported_packages.push(package.clone());
                }
                module.packages.push(package);
            }
        }
        module.uses = names(&mut body)?;
        for _ in 0..body.u2()? {
            module.provides.push(name_at(body.u2()?)?);
            let providers = names(&mut body)?;
            module.packages.extend(providers.iter().map(|provider| super::package_of(provider).to_vec()));
        }

        if let Some(mut body) = attribute(b"ModulePackages") {
            module.packages.extend(names(&mut body)?);
        }
        if let Some(mut body) = attribute(b"ModuleResolution") {
            module.is_hidden = body.u2()? & DO_NOT_RESOLVE_BY_DEFAULT != 0;
        }
        Ok(module)
    }

    fn needs(&self, other: &Module) -> bool {
        self.requires.contains(&other.name) || other.provides.iter().any(|service| self.uses.contains(service))
    }
}

/// Those that export something and do not ask to be left out, with all that they require or use as a service.
pub(super) fn resolve(all: Vec<Module>) -> Vec<Module> {
    let (mut resolved, mut rest): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|module| !module.is_hidden && !module.exported_packages.is_empty());
    let mut done = 0;
    while let Some(module) = resolved.get(done) {
        let needed: Vec<_> = rest.extract_if(.., |other| module.needs(other)).collect();
        resolved.extend(needed);
        done += 1;
    }
    resolved
}

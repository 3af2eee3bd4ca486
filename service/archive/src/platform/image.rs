//! The platform of a JDK from 9 on: the resolved modules of its image.

use std::path::Path;

use classgate_classfile::utf8;
use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::jimage::Jimage;
use super::module::{self, Module};
use super::slots::Slots;
use super::{PlatformClass, Source, package_of};
use crate::PlatformError;

pub(super) struct Image {
    file: Jimage,
    release: u16,
    modules: Vec<Vec<u8>>,
    packages: HashMap<Vec<u8>, Package, RandomState>,
    /// By the number of their location.
    classes: Slots<PlatformClass>,
}

#[derive(Clone, Copy)]
struct Package {
    module: usize,
    is_exported: bool,
}

impl Image {
    pub fn open(path: &Path) -> Result<Image, PlatformError> {
        let file = Jimage::open(path)?;
        let mut all = Vec::new();
        for name in file.children(b"/modules")? {
            if let Some(location) = file.find(&[b"/", name, b"/module-info.class"]) {
                all.push(Module::parse(&file.read(&location)?).map_err(|error| file.error(error))?);
            }
        }
        let base = all.iter().find(|module| module.name == b"java.base");
        let release = base.ok_or_else(|| file.error("it has no module java.base"))?.release;

        let (mut modules, mut packages) = (Vec::new(), HashMap::default());
        for (number, module) in module::resolve(all).into_iter().enumerate() {
            for (names, is_exported) in [(module.packages, false), (module.exported_packages, true)] {
                packages.extend(names.into_iter().map(|name| (name, Package { module: number, is_exported })));
            }
            modules.push(module.name);
        }
        // Up to Java 15, a JVM by default opens the packages that Java 8 had to the class path.
        if let Some(list) = file.find(&[b"/java.base/jdk/internal/module/jdk8_packages.dat"]).filter(|_| release <= 15)
        {
            for name in String::from_utf8_lossy(&file.read(&list)?).lines() {
                if let Some(package) = packages.get_mut(name.replace('.', "/").as_bytes()) {
                    package.is_exported = true;
                }
            }
        }
        Ok(Image { classes: Slots::new(file.table_len()), file, release, modules, packages })
    }

    /// The release that `java.base` was compiled for.
    pub fn release(&self) -> u16 {
        self.release
    }
}

impl Source for Image {
    fn find(&self, name: &[u8]) -> Result<Option<&PlatformClass>, PlatformError> {
        let Some(package) = self.packages.get(package_of(name)) else { return Ok(None) };
        let module = &self.modules[package.module];
        let Some(location) = self.file.find(&[b"/", module, b"/", name, b".class"]) else { return Ok(None) };
        let class = self.classes.get_or_try_init(location.number, || {
            PlatformClass::parse(&self.file.read(&location)?, module, package.is_exported)
                .map_err(|error| PlatformError::unreadable(utf8::decode(name), error))
        })?;
        Ok(Some(class).filter(|class| class.name() == name))
    }

    fn candidate_names(&self) -> Result<Vec<Vec<u8>>, PlatformError> {
        let locations = (0..self.file.table_len()).filter_map(|number| self.file.location(number));
        let classes = locations.filter(|location| location.extension == b"class");
        Ok(classes.map(|location| [location.parent, b"/", location.base].concat()).collect())
    }

    fn digest(&self) -> Result<[u8; 32], PlatformError> {
        self.file.sha256()
    }
}

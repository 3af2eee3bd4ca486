//! From flags to a job: the platform, the inputs and the class path, opened.

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::thread;

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Control, Engine, Job, Options};

use crate::args::{SetupArgs, SurroundingsArgs};
use crate::error::Error;
use crate::{files, limits, progress};

/// Everything that a job borrows.
pub struct Setup {
    pub inputs: Vec<Input>,
    pub class_path: Vec<Input>,
    pub platform: Platform,
    pub options: Options,
    threads: usize,
}

impl Setup {
    /// Adds the flags that every command has to `options`. The result is never freed: the process ends with it.
    pub fn open(inputs: &[PathBuf], args: &SetupArgs, options: Options) -> Result<ManuallyDrop<Self>, Error> {
        let SetupArgs { threads, surroundings, limits } = args;
        let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let threads = threads.min(limits::THREADS);
        let for_release = |release| OpenOptions { release, limits: limits.on_inputs() };

        let platform = platform(surroundings, &for_release(surroundings.target.unwrap_or(Platform::NEWEST)), threads)?;
        let open = for_release(platform.release());
        let libraries = files::expanded(surroundings.libraries.iter().cloned())?;
        let class_path = [libraries, files::path_lists(&surroundings.classpath)?].concat();
        Ok(ManuallyDrop::new(Self {
            inputs: Input::open_all(inputs, &open, threads)?,
            class_path: Input::open_class_path(&class_path, &open, threads)?,
            platform,
            options: Options { enable_preview: surroundings.enable_preview, limits: limits.on_work(), ..options },
            threads,
        }))
    }

    /// Runs one of the verifier's functions. Its result is never freed either.
    pub fn run<T>(
        &self,
        work: impl FnOnce(&Job<'_>, &Control<'_>) -> Result<T, classgate_verifier::Error>,
    ) -> Result<ManuallyDrop<T>, Error> {
        let Self { inputs, class_path, platform, options, threads } = self;
        let (job, cancel) = (Job { inputs, class_path, platform, options }, &AtomicBool::new(false));
        let classes = inputs.iter().map(Input::class_count).sum();
        let result =
            progress::with_bar(classes, |progress| work(&job, &Control { threads: *threads, cancel, progress }))?;
        Ok(ManuallyDrop::new(result))
    }

    /// What a verdict was reached under, for the summary.
    pub fn context(&self) -> String {
        self.context_on(self.platform.name())
    }

    /// The same for a verdict on another platform.
    pub fn context_on(&self, platform: &str) -> String {
        let mut context = format!("against {platform}");
        context.extend(self.options.link.then_some(", with linkage"));
        context.extend((self.options.engine == Engine::Infer).then_some(", by inference"));
        context.extend((self.options.engine == Engine::Model).then_some(", by the model checker"));
        context.extend(self.options.cldc.then_some(", by StackMap"));
        context.extend(self.options.method.as_ref().map(|method| format!(", only {method}")));
        context
    }
}

fn platform(args: &SurroundingsArgs, target: &OpenOptions, threads: usize) -> Result<Platform, Error> {
    let release = target.release;
    if let Some(home) = &args.jdk {
        let jdk = Platform::from_jdk(home)?;
        if args.target.is_some_and(|release| release != jdk.release()) {
            let (home, found) = (home.display(), jdk.release());
            return Err(Error::Usage(format!("{home} is Java {found}, not {release}; drop either --jdk or --target")));
        }
        return Ok(jdk);
    }
    if args.platform.is_empty() {
        return Ok(Platform::builtin(release)?);
    }
    if release > Platform::NEWEST {
        return Err(Error::Usage(format!(
            "the newest release with known rules is {}, not {release}",
            Platform::NEWEST
        )));
    }
    let jars = files::path_lists(&args.platform)?;
    if jars.is_empty() {
        return Err(Error::Usage("--platform names no jar; give those that hold java/lang/Object and the rest".into()));
    }
    Ok(Platform::from_jars(Input::open_class_path(&jars, target, threads)?, release)?)
}

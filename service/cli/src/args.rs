//! The commands and their flags.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use classgate_archive::Platform;
use classgate_verifier::{Engine, MethodSelector};

use crate::limits::LimitArgs;

/// Tells, without running it, whether a JVM loads and links bytecode, and why not.
#[derive(Parser)]
#[command(name = "classgate", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give the verdict that a JVM would give on each class
    Verify(VerifyArgs),
    /// Check a signed attestation, offline
    VerifyAttestation(crate::attestation::VerifyAttestationArgs),
    /// Show the types on the stack and in the locals before each instruction
    Types(TypesArgs),
    /// Issue a certificate, with which an input can be checked in one pass
    Certify(crate::certificates::CertifyArgs),
    /// Check an input against its certificate, as a device does
    Check(crate::certificates::CheckArgs),
    /// Make a key to sign certificates and attestations with, and add it to a key set
    Keygen(crate::keys::KeygenArgs),
    /// Write a jar with subroutines inlined, dead code removed and fresh frames
    Preverify(crate::preverify::PreverifyArgs),
    /// Write a method's transition system for SPIN or NuSMV, or its control-flow graph
    Export(crate::export::ExportArgs),
    /// Prove that methods meet their contracts in JML, or give values that break them
    Prove(crate::prove::ProveArgs),
    /// Serve HTTP and gRPC on one port
    #[cfg(feature = "server")]
    Serve(Box<crate::serve::ServeArgs>),
    /// Make, list and revoke the tokens of a service
    #[cfg(feature = "server")]
    Token(crate::serve::admin::AdminArgs<crate::serve::admin::TokenCommand>),
    /// Set the limits and the callback secret of a service's tenants
    #[cfg(feature = "server")]
    Tenant(crate::serve::admin::AdminArgs<crate::serve::admin::TenantCommand>),
    /// Print a script with which a shell completes commands and flags
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct VerifyArgs {
    /// Class files, archives, folders or Jasmin text. They see each other, in order
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Judge each input alone
    #[arg(long)]
    pub separately: bool,
    /// Also resolve every reference, and report what would fail at run time
    #[arg(long)]
    pub link: bool,
    #[command(flatten)]
    pub typing: TypingArgs,
    #[command(flatten)]
    pub report: ReportArgs,
    #[command(flatten)]
    pub setup: SetupArgs,
    #[command(flatten)]
    pub gate: crate::gate::GateArgs,
    #[cfg(feature = "server")]
    #[command(flatten)]
    pub remote: crate::remote::RemoteArgs,
}

#[derive(Args)]
pub struct TypesArgs {
    /// A class file, an archive, a folder or Jasmin text
    pub input: PathBuf,
    #[command(flatten)]
    pub typing: TypingArgs,
    #[command(flatten)]
    pub report: ReportArgs,
    #[command(flatten)]
    pub setup: SetupArgs,
}

/// Which methods are typed, and how.
#[derive(Args)]
pub struct TypingArgs {
    /// Only this method, such as 'a/B.m(I)V'. The class and the descriptor are optional
    #[arg(long)]
    pub method: Option<MethodSelector>,
    /// `auto` does as HotSpot does. `infer` ignores StackMapTable, so a JVM may refuse what it accepts. `model` accepts
    /// all safe code, and warns where a JVM will refuse it
    #[arg(long, default_value = "auto", value_parser = engine())]
    pub engine: Engine,
    /// Check CLDC's StackMap attributes as a KVM does, in place of what HotSpot does
    #[arg(long, conflicts_with = "engine")]
    pub cldc: bool,
}

/// How a result is printed.
#[derive(Args)]
pub struct ReportArgs {
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// In text, JUnit and HTML, show every finding, however many repeat, and all of each path
    #[arg(long)]
    pub all: bool,
    /// For SARIF, a folder in which packages start, such as src/main/java. May be repeated
    #[arg(long, value_name = "DIR")]
    pub source_root: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For a person
    Text,
    /// One document
    Json,
    /// A line for each class or, from `types`, each method
    Jsonl,
    /// SARIF 2.1.0, for GitHub's code scanning and for editors
    Sarif,
    /// JUnit XML, for Jenkins and GitLab
    Junit,
    /// One page that needs no other file
    Html,
}

/// What the inputs are judged against, and with how much effort.
#[derive(Args)]
pub struct SetupArgs {
    /// Threads to work on [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub surroundings: SurroundingsArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Class path and platform")]
pub struct SurroundingsArgs {
    /// Where other classes are looked up, like A.jar:DIR:'lib/*'. They are not judged. May be repeated
    #[arg(long, visible_alias = "class-path", value_name = "PATHS")]
    pub classpath: Vec<OsString>,
    /// What a policy puts before the class path.
    #[arg(skip)]
    pub libraries: Vec<PathBuf>,
    #[arg(long, value_name = "N", value_parser = release, help = target_help())]
    pub target: Option<u16>,
    /// Take the platform and its release from the JDK or JRE in this folder
    #[arg(long, value_name = "DIR", conflicts_with = "platform")]
    pub jdk: Option<PathBuf>,
    /// Take the platform from these jars, written like a class path. --target sets the release of the rules
    #[arg(long, value_name = "JARS")]
    pub platform: Vec<OsString>,
    /// Accept classes that use the target's preview features
    #[arg(long)]
    pub enable_preview: bool,
}

fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["auto", "infer", "model"]).map(|name| match name.as_str() {
        "infer" => Engine::Infer,
        "model" => Engine::Model,
        _ => Engine::Auto,
    })
}

fn target_help() -> String {
    let built_in = Platform::BUILTIN_RELEASES.map(|release| release.to_string()).join(", ");
    format!("The Java release to judge for. Built in: {built_in} [default: {}]", Platform::NEWEST)
}

/// `17`, or `1.8` as old releases were written.
fn release(text: &str) -> Result<u16, String> {
    let number = text.strip_prefix("1.").unwrap_or(text).parse().ok().filter(|&release| release > 0);
    number.ok_or_else(|| format!("give the number of a Java release, such as {}", Platform::NEWEST))
}

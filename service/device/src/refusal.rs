//! Why a class is not accepted.

use classgate_classfile::FormatError;
use classgate_typing::{Fault, LoadRule, Name};

classgate_classfile::rule_table! {
    /// A rule on issuing or checking a certificate.
    CertificateRule {
        Subroutine "certificate.subroutine" "a method with subroutines (jsr and ret) cannot be certified",
        Impossible "certificate.impossible" "the class is verified, but no certificate would make a device accept it",
        TooLarge "certificate.too-large" "a class's constants and certificate take more than the 8 MB that the checker can address",
        Missing "certificate.missing" "the bundle has no certificate for this class as it is now",
        Malformed "certificate.malformed" "the certificate is damaged or does not fit the class",
        OtherArtifact "certificate.other-artifact" "the bundle was issued for a file with another digest",
        OtherPlatform "certificate.other-platform" "the bundle was issued for another platform",
    }
}

/// What is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The form of the class.
    Format(FormatError),
    /// The class and its supertypes, with the direct supertype concerned.
    Load(LoadRule, Option<Name>),
    /// A method's code, under this certificate; or a class that the device lacks; or the limit on steps.
    Typing(Fault),
    /// The certificate itself.
    Certificate(CertificateRule),
    /// The certificate asks for this many words of scratch, and there are fewer.
    Scratch(u32),
}

/// A [`Cause`], and where it lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// What is wrong.
    pub cause: Cause,
    /// The position of the method concerned among those of the class.
    pub method: Option<u16>,
    /// The offset in its code that the check had come to.
    pub offset: Option<u16>,
}

impl From<Fault> for Cause {
    fn from(fault: Fault) -> Self {
        Self::Typing(fault)
    }
}

impl From<FormatError> for Cause {
    fn from(error: FormatError) -> Self {
        Self::Format(error)
    }
}

impl From<CertificateRule> for Cause {
    fn from(rule: CertificateRule) -> Self {
        Self::Certificate(rule)
    }
}

//! Turns what the checks report, in numbers and offsets, into findings that stand on their own.

use classgate_assembler::instruction_text;
use classgate_classfile::{ClassFile, Code, Constant, FormatError, FormatRule, Instruction, Member, Version, utf8};
use classgate_typing::{Fault, Kind, Name, Place, Shape, Type, TypingRule};

use crate::limits::QUOTED_CHARS;
use crate::loading::{Breach, Cause, Defect, Failure, Names};
use crate::scope::{Asked, Doubt};
use crate::{Finding, InputRule, Limits, LoadRule, MissingClass, Question, Rule, Severity};

/// A type as Java spells it, with `/` in class names.
pub(crate) fn type_text(of: Type, names: &Names) -> String {
    match of.kind() {
        Kind::Top => "top".to_owned(),
        Kind::Primitive(letter) => primitive_text(letter).to_owned(),
        Kind::SecondHalf => format!("the second half of a {}", type_text(of.whole(), names)),
        Kind::ReturnAddress(entry) => format!("returnAddress({entry})"),
        Kind::Uninitialized(offset) => format!("uninitialized({offset})"),
        Kind::UninitializedThis => "uninitializedThis".to_owned(),
        Kind::Null => "null".to_owned(),
        Kind::Class(name) => names.string(name),
        Kind::Array(dimensions, element) => type_text(element, names) + &"[]".repeat(dimensions.into()),
    }
}

/// The field descriptor of a class, an array or a primitive type.
pub(crate) fn descriptor_of(of: Type, names: &Names) -> Vec<u8> {
    let mut descriptor = vec![b'['; of.dimensions().into()];
    match of.with_dimensions(0).kind() {
        Kind::Class(name) => descriptor.extend([b"L", names.text(name), b";"].concat()),
        Kind::Primitive(letter) => descriptor.push(letter),
        _ => {}
    }
    descriptor
}

pub(crate) fn primitive_text(letter: u8) -> &'static str {
    match letter {
        b'B' => "byte",
        b'C' => "char",
        b'D' => "double",
        b'F' => "float",
        b'J' => "long",
        b'S' => "short",
        b'Z' => "boolean",
        _ => "int",
    }
}

fn shape_text(shape: Shape, names: &Names) -> Option<String> {
    let text = match shape {
        Shape::Unstated => return None,
        Shape::Type(of) => return Some(type_text(of, names)),
        Shape::Count(count) => return Some(count.to_string()),
        Shape::Void => "void",
        Shape::Reference => "a reference",
        Shape::Array => "an array",
        Shape::ReferenceArray => "an array of references",
        Shape::ByteArray => "byte[] or boolean[]",
        Shape::Uninitialized => "an uninitialized object",
        Shape::ReturnAddress => "a return address",
        Shape::Value => "a usable value",
    };
    Some(text.to_owned())
}

fn text_at(class: &ClassFile<'_>, index: u16) -> String {
    class.pool.utf8(index).map_or_else(|_| format!("#{index}"), |text| utf8::decode(text).into_owned())
}

/// A method's name and descriptor.
pub(crate) fn method_text(class: &ClassFile<'_>, method: &Member<'_>) -> String {
    text_at(class, method.name_index) + &text_at(class, method.descriptor_index)
}

pub(crate) fn source_file(class: &ClassFile<'_>) -> Option<String> {
    let index = class.find_attribute(class.attributes(), b"SourceFile")?.body.u2().ok()?;
    class.pool.utf8(index).ok().map(|text| utf8::decode(text).into_owned())
}

fn constant_text(class: Option<&ClassFile<'_>>, index: u16) -> String {
    let text = class.and_then(|class| match class.pool.get(index).ok()? {
        Constant::Utf8(text) => Some(text),
        Constant::Class(name) => class.pool.utf8(name).ok(),
        _ => None,
    });
    match text {
        Some(text) => format!("constant {index} \"{}\"", utf8::chars(text).take(QUOTED_CHARS).collect::<String>()),
        None => format!("constant {index}"),
    }
}

/// Where the findings on a class's form lie among its members.
pub(crate) struct Anatomy<'c, 'a> {
    class: &'c ClassFile<'a>,
    /// The fields and then the methods.
    members: Vec<Member<'a>>,
    end: usize,
}

impl<'c, 'a> Anatomy<'c, 'a> {
    pub fn of(class: &'c ClassFile<'a>) -> Self {
        let mut methods = class.methods();
        let members = class.fields().chain(&mut methods).collect();
        Self { class, members, end: methods.next_position() }
    }

    /// The member that holds this file offset, and whether it is a method.
    pub fn member_at(&self, position: u32) -> Option<(&Member<'a>, bool)> {
        let after = self.members.partition_point(|member| member.position <= position as usize);
        let number = after.checked_sub(1).filter(|_| (position as usize) < self.end)?;
        Some((&self.members[number], number >= self.class.fields().len()))
    }

    pub fn finding(&self, error: FormatError) -> Finding {
        let (class, mut finding) = (self.class, format_finding(error, Some(self.class)));
        let mut flags = class.access;
        if let Some((member, is_method)) = self.member_at(error.at) {
            flags = member.access;
            if is_method {
                finding.method = Some(method_text(class, member));
            } else {
                let field = format!("field {}", text_at(class, member.name_index));
                finding.subject = Some(finding.subject.map_or(field.clone(), |part| format!("{part} in {field}")));
            }
        }
        if matches!(error.rule, FormatRule::ClassFlags | FormatRule::FieldFlags | FormatRule::MethodFlags)
            && error.constant == 0
        {
            finding.found = Some(format!("flags {flags:#06x}"));
        }
        finding
    }
}

/// A finding on the form of a class, whose structure may not even have been read.
pub(crate) fn format_finding(error: FormatError, class: Option<&ClassFile<'_>>) -> Finding {
    let names_constant = error.constant != 0 || error.rule == FormatRule::ConstantIndex;
    Finding {
        file_offset: Some(error.at).filter(|&at| at != 0 || error.rule == FormatRule::Magic),
        subject: names_constant.then(|| constant_text(class, error.constant)),
        ..Finding::new(Rule::Format(error.rule))
    }
}

/// Says which version was found and which were needed, in a finding on that.
pub(crate) fn add_versions(finding: &mut Finding, version: Version, release: u16) {
    if matches!(finding.rule, Rule::Format(FormatRule::Version | FormatRule::Preview)) {
        let newest = Version::major_of_release(release);
        finding.expected = Some(format!("class version 45 to {newest}.0 (Java {release})"));
        let java = if version.release() >= 5 { format!(" (Java {})", version.release()) } else { String::new() };
        finding.found = Some(format!("class version {version}{java}"));
    }
}

/// A finding on an entry whose bytes could not be had, or are no class.
pub(crate) fn defect_finding(defect: Defect) -> Finding {
    match defect {
        Defect::Format(error) => format_finding(error, None),
        Defect::Limit(limit) => limit_finding(limit),
        Defect::Damaged(damage) => unreadable_finding(damage.to_string()),
        Defect::Aborted => Finding::new(Rule::Input(InputRule::Unreadable)),
    }
}

pub(crate) fn limit_finding(limit: classgate_archive::Limit) -> Finding {
    Finding {
        expected: Some(limit_text(limit.kind.name(), limit.value)),
        ..Finding::new(Rule::Input(InputRule::Limit))
    }
}

/// A finding that cites `rule`, with the limit if it is one.
pub(crate) fn citing(rule: Rule, limits: &Limits) -> Finding {
    let expected = match rule {
        Rule::Load(LoadRule::Depth) => Some(limit_text("hierarchy-depth", limits.hierarchy_depth.into())),
        Rule::Typing(TypingRule::Steps) => Some(limit_text("method-steps", limits.method_steps)),
        Rule::Typing(TypingRule::Memory) => Some(limit_text("method-memory", limits.method_memory)),
        _ => None,
    };
    Finding { expected, ..Finding::new(rule) }
}

pub(crate) fn unreadable_finding(reason: String) -> Finding {
    Finding { found: Some(reason), ..Finding::new(Rule::Input(InputRule::Unreadable)) }
}

pub(crate) fn limit_text(name: &str, value: u64) -> String {
    format!("at most {value} ({name})")
}

/// Describes what the loader and the engines report of one class.
#[derive(Clone, Copy)]
pub(crate) struct Describer<'d, 'a> {
    pub class: &'d ClassFile<'a>,
    pub names: &'d Names,
    pub limits: &'d Limits,
}

impl<'a> Describer<'_, 'a> {
    pub fn rule(&self, rule: Rule) -> Finding {
        citing(rule, self.limits)
    }

    pub fn class_text(&self, name: Name) -> String {
        format!("class {}", self.names.string(name))
    }

    pub fn breach(&self, breach: Breach) -> Finding {
        let subject = breach.supertype.map(|name| self.class_text(name));
        Finding { method: breach.method, subject, ..self.rule(Rule::Load(breach.rule)) }
    }

    /// A direct supertype of the class called `this` did not load.
    pub fn supertype(&self, this: Name, supertype: Name, failure: Failure) -> Finding {
        if failure == (Failure { culprit: supertype, cause: Cause::Rule(Rule::Load(LoadRule::Cycle)) }) {
            return Finding::new(Rule::Load(LoadRule::Cycle)).about(self.class_text(supertype));
        }
        let (class, supertype) = (self.names.string(this), self.names.string(supertype));
        self.failure(failure, Question::Supertype { class, supertype })
    }

    pub fn failure(&self, failure: Failure, question: Question) -> Finding {
        match failure.cause {
            Cause::Missing => {
                let missing = Some(MissingClass { class: self.names.string(failure.culprit), question });
                Finding { missing, ..Finding::new(Rule::Typing(TypingRule::MissingClass)) }
            }
            Cause::Rule(rule) if rule.severity() == Severity::Error => {
                let found = Some(rule.citation());
                Finding { found, ..Finding::new(Rule::Load(LoadRule::BrokenDependency)) }
            }
            Cause::Rule(rule) => self.rule(rule),
        }
        .about(self.class_text(failure.culprit))
    }

    pub fn doubt(&self, doubt: &Doubt, method: &Member<'a>, code: &Code<'a>) -> Finding {
        let text = |name| self.names.string(name);
        let question = match doubt.asked {
            Asked::Assignable { from, to } => Question::Assignable { from: type_text(from, self.names), to: text(to) },
            Asked::CommonSuperclass(one, other) => Question::CommonSuperclass { one: text(one), other: text(other) },
        };
        self.in_code(self.failure(doubt.failure, question), method, code, Some(doubt.offset))
    }

    pub fn fault(&self, fault: Fault, method: &Member<'a>, code: &Code<'a>) -> Finding {
        let mut finding = self.rule(Rule::Typing(fault.rule));
        finding.target = fault.target.map(u32::from);
        finding.expected = finding.expected.or_else(|| shape_text(fault.expected, self.names));
        finding.found = shape_text(fault.found, self.names);
        finding.subject = match fault.place {
            Place::Nowhere => None,
            Place::Local(index) => Some(format!("local {index}")),
            Place::Stack(height) => Some(format!("stack slot {height}")),
            Place::Constant(index) => Some(constant_text(Some(self.class), index)),
        };
        self.in_code(finding, method, code, fault.offset.map(u32::from))
    }

    pub fn in_code(&self, finding: Finding, method: &Member<'a>, code: &Code<'a>, offset: Option<u32>) -> Finding {
        // These rules are about offsets that are not, or may not be, those of instructions.
        let is_stray = matches!(
            finding.rule,
            Rule::Typing(TypingRule::HandlerOffset | TypingRule::LocalVariableRange | TypingRule::FrameOffset)
        );
        let instruction = offset.filter(|_| !is_stray).and_then(|offset| Instruction::at(code.bytes, offset));
        Finding {
            method: Some(method_text(self.class, method)),
            offset,
            instruction: instruction.map(|instruction| instruction_text(self.class, &instruction)),
            line: offset.and_then(|offset| code.line_at(&self.class.pool, offset)).map(u32::from),
            ..finding
        }
    }
}

//! What the author should do about each rule.

use classgate_verifier::{
    CertificateRule, FormatRule, InputRule, LinkRule, LoadRule, PolicyRule, PreverifyRule, Rule, TypingRule,
};

/// What to do about a finding of this rule, in a sentence or two without a closing full stop.
pub fn advice(rule: Rule) -> &'static str {
    match rule {
        Rule::Input(rule) => input(rule),
        Rule::Format(rule) => format(rule),
        Rule::Load(rule) => load(rule),
        Rule::Typing(rule) => typing(rule),
        Rule::Certificate(rule) => certificate(rule),
        Rule::Link(rule) => link(rule),
        Rule::Policy(rule) => policy(rule),
        Rule::Preverify(rule) => preverify(rule),
    }
}

/// The flag of the command line that bears on this rule, and how to use it.
pub(crate) fn flag_hint(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::Typing(TypingRule::MissingClass) => "pass them with --classpath A.jar:B.jar, or --classpath 'lib/*'",
        Rule::Format(FormatRule::Version) | Rule::Input(InputRule::NotChecked) => "--target or --jdk sets the release",
        Rule::Typing(TypingRule::FrameMissing | TypingRule::FrameType | TypingRule::Subroutine) => {
            "`classgate preverify` writes a jar with fresh frames and no subroutines"
        }
        Rule::Format(FormatRule::Preview) => "pass --enable-preview if the JVM is started with it",
        Rule::Input(InputRule::Limit) => "--max-NAME raises the limit of that name",
        Rule::Load(LoadRule::Depth) => "--max-hierarchy-depth raises the limit",
        Rule::Typing(TypingRule::Steps) => "--max-method-steps raises the limit",
        Rule::Typing(TypingRule::Memory) => "--max-method-memory raises the limit",
        _ => return None,
    })
}

fn input(rule: InputRule) -> &'static str {
    use InputRule::*;
    match rule {
        NoClasses => "give the compiled artifact, not its sources, its documentation or an empty build folder",
        Unreadable => "build or download the input again; classes in the unreadable part were not judged",
        Limit => "split the input, or raise the limit if you trust where it came from",
        Duplicate => "keep one copy when you merge jars; tools differ in which one they read",
        NotChecked => "verify again with a newer target if the jar will run on that release",
        Misplaced => "move the class to the path that its name gives, unless a custom loader reads it from there",
        Shadowed => {
            "remove the class, or move it to a package of your own; it was judged as a stand-in for the platform's"
        }
    }
}

fn format(rule: FormatRule) -> &'static str {
    use FormatRule::*;
    match rule {
        Magic => "put the real class in its place: this is some other file under a .class name, or an encrypted class",
        Truncated => "build or copy the class again, and keep text filters and line-ending conversion away from it",
        TrailingBytes => "write only the class's own bytes, and truncate a file before you overwrite it",
        Version => {
            "compile for the target's release (javac --release), or verify against a newer target if there is one"
        }
        Preview => {
            "compile without --enable-preview, or run on exactly the JDK release that compiled it, with previews on"
        }
        ConstantTag => {
            "copy it again as binary; or raise its version, as method handles need 51, modules 53 and dynamic constants 55"
        }
        ConstantIndex => "a tool that reorders the constant pool must rewrite every index, in every attribute",
        Utf8 => "write strings as DataOutput.writeUTF does, and keep resource filtering away from class files",
        ClassName => {
            "put single slashes between packages and no . ; or [ in a name; below version 49, use Java identifiers"
        }
        FieldName => "use a name without . ; [ or /; below version 49, use a Java identifier",
        MethodName => {
            "use a name without . ; [ / < or >; <init> and <clinit> are only for constructors and initializers"
        }
        FieldDescriptor => "write one type, such as I, [J or Ljava/lang/String; with slashes and the semicolon",
        MethodDescriptor => "write the argument types in parentheses and then the result; <init> and <clinit> return V",
        TooManyArguments => {
            "pass some of the arguments in an object or an array; this counts once, long and double twice"
        }
        MethodHandle => "match the kind to the member: field kinds for fields, newInvokeSpecial for constructors only",
        BootstrapMethod => "keep the BootstrapMethods attribute, and all its rows, when you strip or copy code",
        ClassFlags => {
            "a class cannot be both final and abstract; an interface must be abstract, and not final, super or an enum"
        }
        FieldFlags => {
            "give one visibility at most and not both final and volatile; an interface's fields are public static final"
        }
        MethodFlags => {
            "give one visibility at most; an abstract method cannot be private, static, final, synchronized or native"
        }
        ArrayType => "name a class or an interface here; an array type cannot be declared, extended or implemented",
        Superclass => "name java/lang/Object as the superclass of an interface, and of a class that has no other",
        DuplicateInterface => "check whether the class already has an interface before you add it",
        DuplicateField => "rename or drop one of them; instrumenting a class twice often adds a field twice",
        DuplicateMethod => {
            "rename or drop one of them; instrumenting twice, or a renaming that collides, often causes this"
        }
        ConstantValue => "give the field a constant of its own type, or set it in the class initializer",
        MissingCode => {
            "give the method a body or mark it abstract or native; a jar of stubs is only for compiling against"
        }
        UnexpectedCode => "drop the body, or drop the abstract or native flag",
        CodeLength => "split a long method or exclude it from instrumentation; an empty one needs at least a return",
        MaxLocals => "raise max_locals to hold this and the arguments (ASM: COMPUTE_MAXS; Jasmin: .limit locals)",
        ExceptionTable => "drop rows whose range became empty, and move the others along with the code",
        LineNumber => "update the LineNumberTable after you change the code, or strip it",
        LocalVariable => "update the LocalVariableTable after you change the code or max_locals, or strip it",
        DuplicateLocalVariable => "list each variable once for each range, or strip the LocalVariableTable",
        LocalVariableType => "change or strip the LocalVariableTable and the LocalVariableTypeTable together",
        DuplicateAttribute => "replace the attribute that is there instead of adding a second one",
        AttributeLength => "recompute the attribute's length after you change its content",
        InnerClasses => "list each inner class once, with an outer class other than itself",
        Nest => "keep NestMembers on the nest's host, and NestHost on its members",
        PermittedSubclasses => "drop either the final flag or the PermittedSubclasses attribute",
        StackMap => RECOMPUTE_FRAMES,
        Module => "compile module-info.java again, and keep module-info.class away from tools that rewrite classes",
    }
}

fn load(rule: LoadRule) -> &'static str {
    use LoadRule::*;
    match rule {
        Cycle => {
            "compile these classes together; they come from versions with different hierarchies, or a renaming collided"
        }
        SuperclassIsInterface => "compile against the version that you ship, in which the supertype is an interface",
        InterfaceIsClass => "compile against the version that you ship, in which the supertype is a class",
        FinalSuperclass => "wrap the class instead of extending it, or ship a version in which it is not final",
        Sealed => "add the class to the supertype's permits clause and compile both, or extend a non-sealed subtype",
        Inaccessible => "make the supertype public, or keep both in one package when you relocate classes",
        Unexported => "use a supported API in its place; as it is, the class loads only with --add-exports",
        FinalOverride => "rename or remove the method, or ship a version of the superclass in which it is not final",
        ProhibitedPackage => "move the class out of the java packages, or leave the platform's classes out of the jar",
        BrokenDependency => "mend or replace that class first; verifying it shows why it does not load",
        Depth => "flatten the hierarchy; a JVM is likely to overflow its stack while loading it",
    }
}

const RECOMPUTE_FRAMES: &str = "recompute the StackMapTable after you change the code (ASM: COMPUTE_FRAMES)";

fn typing(rule: TypingRule) -> &'static str {
    use TypingRule::*;
    match rule {
        Instruction => "check the length of the instruction before this one, and that the code is not cut short",
        BranchTarget => "recompute branch offsets after you insert or remove instructions",
        FallsOffEnd => "end every path with a return, an athrow or a goto",
        HandlerOffset => "recompute the exception table after you insert or remove instructions",
        LocalVariableRange => "update the LocalVariableTable after you change the code, or strip it",
        LocalIndex => "raise max_locals; long and double take two slots (ASM: COMPUTE_MAXS; Jasmin: .limit locals)",
        Constant => "use the instruction that fits the constant, and a class version that allows the pair",
        Operand => {
            "write zero in reserved bytes, 4 to 11 for newarray, and the argument slots plus one for invokeinterface"
        }
        Switch => "sort the keys, drop repeated ones, and pad with zero bytes",
        Dimensions => "ask for at least one dimension and no more than the type has; an array type has 255 at most",
        ArrayClass => "use newarray, anewarray or multianewarray to make an array, and arraylength for its length",
        SpecialMethod => "call <init> only with invokespecial, and never call <clinit>",
        Subroutine => "inline the subroutines (ASM: JSRInlinerAdapter), or keep the class at version 49 or lower",
        StackUnderflow => {
            "push every operand first, the receiver included, and check the descriptor of each call before it"
        }
        StackOverflow => "raise max_stack; long and double take two slots (ASM: COMPUTE_MAXS; Jasmin: .limit stack)",
        StackType => "convert, cast or initialize the value first, or compile against the libraries that you ship",
        LocalType => {
            "store a value of this type in the local on every path to here, or use the load that fits its type"
        }
        SplitValue => "move a long or double with the two-slot instructions: pop2, dup2, dup2_x1, dup2_x2",
        ReturnType => "use the return instruction that fits the descriptor, and cast the value if need be",
        CatchType => "catch a subclass of Throwable; if it was one, compile against the version that you ship",
        Protected => "use the member through this class or a subclass, or keep both classes in one package",
        InvokeSpecial => "use invokevirtual or invokeinterface, or make the named type a direct supertype",
        WrongConstructor => {
            "call a constructor of the class named by new; on this, one of this class or its direct superclass"
        }
        NoSuperCall => "call super() or this() on every path before the constructor returns",
        FrameMissing => {
            "compute a StackMapTable (ASM: COMPUTE_FRAMES); from version 51, branch targets and handlers need frames"
        }
        FrameOffset | FrameNewOffset | FrameHeight => RECOMPUTE_FRAMES,
        FrameSize => "recompute the StackMapTable, max_stack and max_locals together (ASM: COMPUTE_FRAMES)",
        FrameType => "recompute the StackMapTable against the classes that you ship (ASM: COMPUTE_FRAMES)",
        FrameThis => {
            "keep branches and handlers from spanning the call of super() or this(), then recompute the frames"
        }
        BackwardNew => "run the loop before the new instruction, and keep what it computes in a local",
        MergeHeight => "leave the same number of values on the stack on every path; a loop must pop what it pushes",
        MergeType => "leave values of one kind on the stack on every path, or pop them before the paths meet",
        RecursiveSubroutine => "leave a subroutine with ret before you call it again, or inline it",
        MultipleReturns => "jump to one ret at the end of the subroutine",
        InactiveSubroutine => "enter a subroutine only with jsr, and return from each call once",
        UnlinkableSubroutine => "call each subroutine from one level of nesting only, or inline it",
        NotLoadable => "have the frames recomputed or the subroutines inlined with `classgate preverify`, or recompile",
        MissingClass => {
            "add the libraries that hold these classes to the class path, or choose the platform that has them"
        }
        Steps => "split the method, or raise the limit if you trust where it came from",
        Memory => "lower max_locals and max_stack to what the method uses, split it, or raise the limit",
    }
}

fn link(rule: LinkRule) -> &'static str {
    match rule {
        LinkRule::MissingClass => {
            "ship the class, add its jar to the class path, or call its package optional in the policy"
        }
        LinkRule::BrokenClass => "mend that class first: verify it to see why it does not load",
        LinkRule::MissingField
        | LinkRule::MissingMethod
        | LinkRule::Static
        | LinkRule::ClassKind
        | LinkRule::AbstractNew
        | LinkRule::AbstractCall
        | LinkRule::FinalWrite => {
            "compile against the libraries that it runs with, and with --release set to the target"
        }
        LinkRule::ClassAccess | LinkRule::MemberAccess => {
            "use a public API, or keep the two classes in one package when you relocate them"
        }
        LinkRule::Unexported => "use an exported API; this one works only with --add-exports",
        LinkRule::AbstractMethod => "implement the method, and compile against the libraries that it runs with",
        LinkRule::ConflictingDefaults => "override the method in the class, and call the default that you mean",
        LinkRule::Limit => "mend the findings that are reported, or raise the limit that is named, and verify again",
    }
}

fn policy(rule: PolicyRule) -> &'static str {
    match rule {
        PolicyRule::Forbidden => "use another API, or ask for a waiver",
        PolicyRule::Native => "replace the native code, or ask for a waiver",
        PolicyRule::Deprecated => "use the replacement that the API's documentation names",
        PolicyRule::ClassVersion => "compile with a lower --release",
    }
}

fn certificate(rule: CertificateRule) -> &'static str {
    use CertificateRule::*;
    match rule {
        Subroutine => "inline the subroutines with `classgate preverify`, and certify the jar that it writes",
        Impossible => {
            "the code relies on something that type inference refuses; `classgate verify --engine infer` shows it"
        }
        TooLarge => "move the largest constants out of the class",
        Missing => {
            "the class was changed, added or left out after the bundle was issued; certify the jar that you ship"
        }
        Malformed => "fetch the bundle again, or issue a new one",
        OtherArtifact => "nothing, if the jar was only repacked or stripped; each class is checked as it is",
        OtherPlatform => "nothing, if the check passes; it uses the platform at hand and never the bundle's",
    }
}

fn preverify(rule: PreverifyRule) -> &'static str {
    use PreverifyRule::*;
    match rule {
        TooLarge => "move large or deeply nested finally blocks into methods of their own; the class was left as it is",
        NeedsInference => {
            "change the code as the rule named here asks, or compile it again; the class was left as it is"
        }
        OldForm => "mend what the rule named here finds, or compile the class again; it was left as it is",
        FinalField => {
            "ask for class version 52, or write the field only in its initializer; the class was left as it is"
        }
        Signature => "sign the jar again, or remove its signature files; a JVM refuses a changed class in a signed jar",
    }
}

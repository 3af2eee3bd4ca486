//! What texts assemble to.

use std::collections::BTreeSet;

use classgate_assembler::assemble;
use classgate_classfile::write::PoolBuilder;
use classgate_classfile::{Constant, Handler};

use crate::{OPCODES, class_of, instructions, listing, method, with_class, with_code};

fn code_bytes(body: &str) -> Vec<u8> {
    with_code(&class_of(&method(body)), |_, code| code.bytes.to_vec())
}

fn code_attribute(text: &str, name: &str) -> Option<Vec<u8>> {
    with_code(&class_of(text), |class, code| {
        class.find_attribute(code.attributes, name.as_bytes()).map(|attribute| attribute.body.rest().to_vec())
    })
}

#[test]
fn the_sample_has_every_opcode() {
    let first_bytes: BTreeSet<u8> =
        with_code(&class_of(OPCODES), |_, code| code.instructions().map(|it| it.unwrap().byte(0)).collect());
    assert_eq!(first_bytes.len(), 202);
}

#[test]
fn operands_are_encoded_as_the_specification_says() {
    let cases: [(&str, &[u8]); 13] = [
        ("iload 255\niload 256", &[21, 255, 196, 21, 1, 0]),
        ("wide iload 1\nret_w 2\nwide\naload 3", &[196, 21, 0, 1, 196, 169, 0, 2, 25, 3]),
        ("iinc 1 -128\niinc 1 128", &[132, 1, 128, 196, 132, 0, 1, 0, 128]),
        ("bipush 0xFF\nsipush -2", &[16, 255, 17, 255, 254]),
        ("newarray boolean\nnewarray 99", &[188, 4, 188, 99]),
        ("nop\nA: goto A\ngoto_w A", &[0, 167, 0, 0, 200, 255, 255, 255, 253]),
        ("nop\ngoto 0\ngoto +4\ngoto -1", &[0, 167, 255, 255, 167, 0, 4, 167, 255, 255]),
        ("7: nop\n8: goto 7", &[0, 167, 255, 255]),
        ("nop\ntableswitch 1 1\n+2\ndefault: +3", &[0, 170, 0, 0, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 2]),
        ("lookupswitch -1 : +2 default : +3", &[171, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0, 1, 255, 255, 255, 255, 0, 0, 0, 2]),
        ("ldc #255\nldc #256", &[18, 255, 19, 1, 0]),
        (".bytes 1 u2 2 -1 u4 3 hex 0aFF repeat 2 \"é\"", b"\x01\0\x02\xff\xff\0\0\0\x03\x0a\xff\xc3\xa9\xc3\xa9"),
        (".set N 9\nbipush $N\nbreakpoint", &[16, 9, 202]),
    ];
    for (body, expected) in cases {
        assert_eq!(code_bytes(body), expected, "{body}");
    }
}

#[test]
fn constants_are_read_in_every_spelling() {
    let cases = [
        ("ldc 0xFFFFFFFF", "ldc -1"),
        ("ldc 1e3", "ldc 1000.0"),
        ("ldc 5L", "ldc 5L"),
        ("ldc2_w -9223372036854775808", "ldc2_w -9223372036854775808L"),
        ("ldc2_w 0.1", "ldc2_w 0.1D"),
        ("ldc2_w 0.1F", "ldc2_w 0.10000000149011612D"),
        ("ldc2_w Integer 1", "ldc2_w Integer 1"),
        ("ldc -FloatInfinity", "ldc Float bits 0xff800000"),
        (r#"ldc "a;b \"\101\u0000😀""#, r#"ldc "a;b \"A\u0000\ud83d\ude00""#),
        ("ldc java.lang.String", "ldc Class java/lang/String"),
        ("ldc String", "ldc Class String"),
        ("ldc MethodHandle invokestatic interface a/I/m()V", "ldc MethodHandle invokestatic interface a/I/m()V"),
        ("ldc Dynamic x I a/B/m()V 1 { Dynamic y J a/B/m()V } 2", "ldc Dynamic x I bootstrap 1"),
        ("getfield a.B.f Ljava.lang.String;", "getfield a/B/f Ljava/lang/String;"),
        ("getfield f I", "getfield Main/f I"),
        ("invokevirtual a/B.m:(I)V", "invokevirtual a/B/m(I)V"),
        ("invokevirtual 'a/B/odd name' ()V", r#"invokevirtual "a/B" "odd name" "()V""#),
        ("invokevirtual [I/clone()Ljava/lang/Object;", "invokevirtual [I/clone()Ljava/lang/Object;"),
        ("invokeinterface a/I/m(J[J)V", "invokeinterface a/I/m(J[J)V 4"),
        ("invokeinterface a/I/m(J)V 9", "invokeinterface a/I/m(J)V 9"),
        ("getfield { Method a/B/m()V }", "getfield { Method a/B/m()V }"),
    ];
    for (typed, expected) in cases {
        assert_eq!(instructions(&class_of(&method(typed))), [expected]);
    }
}

#[test]
fn ldc_widens_when_the_pool_is_large() {
    let body: String = (0..300).map(|value| format!("ldc {value}\n")).collect();
    let listed = instructions(&class_of(&method(&body)));
    assert_eq!((listed[0].as_str(), listed[299].as_str()), ("ldc 0", "ldc_w 299"));
}

#[test]
fn a_bare_method_gets_a_class_limits_and_line_numbers() {
    let text = "; a comment\n.method m(J)D\n\n  dconst_0\n  dstore 4\n  dload 4\n  dreturn\n.end method";
    with_code(&class_of(text), |class, code| {
        assert_eq!((class.name(), class.superclass_name()), (Ok(&b"Main"[..]), Ok(Some(&b"java/lang/Object"[..]))));
        assert_eq!((class.version.major, class.access, code.max_locals, code.max_stack), (49, 0x21, 6, 4));
        assert_eq!(code.line_numbers(&class.pool).collect::<Vec<_>>(), [[0, 4], [1, 5], [3, 6], [5, 7]]);
    });
    assert_eq!(with_code(&class_of(".method m(JI)V\nreturn\n.end method"), |_, code| code.max_locals), 4);
}

#[test]
fn a_line_directive_turns_the_texts_own_numbers_off() {
    assert_eq!(code_attribute(&method("nop\n.line 9\nreturn"), "LineNumberTable").unwrap(), [0, 1, 0, 1, 0, 9]);
    assert_eq!(code_attribute(&(method("return") + ".line none"), "LineNumberTable"), None);
}

#[test]
fn a_text_holds_several_classes_and_the_version_carries_on() {
    let text = ".class A\n.bytecode 52.0\n.source B.java\n.interface B\n.class 0x0010 C\n.end class\n.field f I";
    let classes = assemble(text.as_bytes()).unwrap();
    let facts = classes.iter().map(|class| {
        let name = String::from_utf8(class.name.clone()).unwrap();
        with_class(&class.bytes, |class| (name, class.version.major, class.access, class.attributes().count()))
    });
    let expected = [("A", 49, 0x20, 0), ("B", 52, 0x600, 1), ("C", 52, 0x10, 0), ("Main", 52, 0x21, 0)];
    assert!(facts.eq(expected.map(|(name, version, access, count)| (name.to_owned(), version, access, count))));
}

#[test]
fn the_default_version_is_the_oldest_that_has_the_constants_used() {
    let major = |body: &str| with_class(&class_of(&method(body)), |class| class.version.major);
    let bodies = ["ldc Dynamic", "ldc MethodType ()V", "invokestatic interface I/m()V", "ldc Dynamic a I bootstrap 0"];
    assert_eq!(bodies.map(major), [49, 51, 52, 55]);
}

#[test]
fn fields_take_values_of_their_own_type_and_their_attributes() {
    let text = ".field static a J = 1\n.field static b D=2\n.field final final F = 3\n.deprecated\n\
                .field \"c\" I signature \"TT;\" = \"x\"\n.field d J = Integer 4\n.end field\n.synthetic";
    let listed = listing(&class_of(text));
    let expected = ".attribute Synthetic\n.field static a J = 1L\n.field static b D = 2.0D\n\
                    .field final final F = 3.0\n    .attribute Deprecated\n.end field\n\
                    .field c I = \"x\"\n    .signature \"TT;\"\n.end field\n.field d J = { 4 }\n";
    assert!(listed.contains(expected), "{listed}");
}

#[test]
fn handlers_and_variables_refer_to_labels() {
    let text = method(".catch all from A to B using 7\n.var 2 is x J signature \"TT;\" from A to B\nnop\nA: nop\nB:");
    with_code(&class_of(&text), |_, code| {
        assert!(code.handlers().eq([Handler { start: 1, end: 2, target: 7, catch_type: 0 }]));
        assert_eq!(code.max_locals, 4);
    });
    for table in ["LocalVariableTable", "LocalVariableTypeTable"] {
        assert_eq!(code_attribute(&text, table).unwrap()[..6], [0, 1, 0, 1, 0, 1]);
    }
}

#[test]
fn frames_are_compressed_and_old_versions_get_a_cldc_map() {
    let text = ".method static m(IJ)V\n.stack\noffset A\nlocals Integer\nlocals Long\n.end stack\nnop\nA: nop\n\
                .stack use 1 locals\n.end stack\nnop\n.stack append Float\nnop\n\
                .stack same stack Uninitialized A\nreturn\n.end method";
    let table = code_attribute(&format!(".bytecode 50\n{text}"), "StackMapTable").unwrap();
    assert_eq!(table, [0, 4, 1, 250, 0, 0, 252, 0, 0, 2, 64, 8, 0, 1]);
    assert_eq!(code_attribute(text, "StackMap").unwrap()[..10], [0, 4, 0, 1, 0, 2, 1, 4, 0, 0]);
}

#[test]
fn const_lines_fill_the_pool_from_its_start() {
    let text = ".class A\n.super #bad\n.const #1 = Long 1\n.const #bad = Class #0\n.const Class #0";
    with_class(&class_of(text), |class| {
        assert_eq!((class.super_class, class.pool.get(4)), (3, Ok(Constant::Class(0))));
    });
}

#[test]
fn the_finished_bytes_can_be_edited() {
    let whole = class_of(".class A");
    let mut expected = whole[..whole.len() - 1].to_vec();
    expected[1] = 7;
    expected.extend([1, 2]);
    assert_eq!(class_of(".class A\n.patch 1 7\n.truncate -1\n.append u2 258"), expected);
}

#[test]
fn soot_code_attributes_hold_label_offsets() {
    let text = method("nop\nA: return\n.code_attribute X \"%A%AQI=\"");
    assert_eq!(code_attribute(&text, "X").unwrap(), [0, 1, 1, 2]);
}

#[test]
fn a_pool_builder_appends_to_an_existing_pool() {
    with_class(&class_of(OPCODES), |class| {
        let mut pool = PoolBuilder::from_pool(&class.pool).unwrap();
        assert!(class.pool.iter().all(|(index, constant)| pool.add(constant) == Ok(index)));
        assert_eq!(pool.add(Constant::Long(-42)), Ok(class.pool.count()));
        assert_eq!(pool.add(Constant::Integer(-42)), Ok(class.pool.count() + 2));
    });
}

#[test]
fn the_manuals_examples_assemble() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/jasmin.md")).unwrap();
    let examples: Vec<_> = manual.split("```jasmin").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!examples.is_empty());
    examples.into_iter().map(class_of).for_each(drop);
}

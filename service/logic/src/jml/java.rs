//! Finds the classes and methods of a Java source, and the JML before each.
//!
//! A contracts file is read in the same way. It is a source whose methods need no bodies, and it may name any number
//! of packages.

use std::rc::Rc;

use super::body::BodyScanner;
use super::clauses::{Pending, non_null};
use super::cursor::{Cursor, Result};
use super::lexer::Lexer;
use super::*;

const MODIFIERS: [&str; 13] = [
    "public",
    "protected",
    "private",
    "static",
    "final",
    "abstract",
    "native",
    "synchronized",
    "transient",
    "volatile",
    "strictfp",
    "default",
    "sealed",
];
const IN_INITIALIZER: &str = "in an initializer, a lambda or an anonymous class";

type Parameters = Vec<(TypeName, String, Option<Position>)>;

/// A source with no JML in it is not parsed, and has no classes. Any other is paid for from `tokens_left`.
pub fn parse(name: &str, text: &str, tokens_left: &mut usize) -> Result<SourceFile> {
    let lexer = Lexer::split(name.into(), text, *tokens_left)?;
    let near_miss = |position| (position, "JML reads a comment only if `@` is its very first character");
    let file = SourceFile { classes: Vec::new(), ignored: lexer.near_misses.into_iter().map(near_miss).collect() };
    if !lexer.tokens.iter().any(|token| token.in_jml) {
        return Ok(file);
    }
    *tokens_left -= lexer.tokens.len();
    let mut scanner = Scanner { cursor: Cursor::new(&lexer.tokens), imports: Rc::default(), file };
    scanner.unit()?;
    Ok(scanner.file)
}

struct Scanner<'t> {
    cursor: Cursor<'t>,
    imports: Rc<Imports>,
    file: SourceFile,
}

impl Scanner<'_> {
    fn unit(&mut self) -> Result<()> {
        while self.cursor.peek().is_some() {
            let mut outside = self.new_class(String::new());
            let pending = self.modifiers(&mut outside)?;
            let stray = outside.invariants.first().map(|it| &it.quote.position);
            if let Some(position) = stray.or(outside.methods.first().map(|it| &it.position)) {
                return Err(position.error("this must stand inside a class"));
            }
            if self.cursor.eat("package") {
                self.imports = Rc::new(Imports { package: self.dotted()?.join("/"), ..Imports::default() });
            } else if self.cursor.eat("import") {
                let is_static = self.cursor.eat("static");
                let parts = self.dotted()?;
                let imports = Rc::make_mut(&mut self.imports);
                if is_static { &mut imports.statics } else { &mut imports.types }.push(parts);
            } else if self.starts_class() {
                let package = &self.imports.package;
                self.class(&if package.is_empty() { String::new() } else { format!("{package}/") }, &pending)?;
                continue;
            } else if self.cursor.peek().is_some() && !self.cursor.eat(";") {
                return Err(self.cursor.expected("a class"));
            }
            refuse_method_clauses(&pending)?;
        }
        Ok(())
    }

    fn new_class(&self, name: String) -> SourceClass {
        let (position, imports) = (self.cursor.position(), self.imports.clone());
        SourceClass { name, position, imports, invariants: Vec::new(), methods: Vec::new() }
    }

    fn dotted(&mut self) -> Result<Vec<String>> {
        let mut parts = Vec::new();
        while !self.cursor.eat(";") {
            parts.extend(Some(self.cursor.next("`;`")?.text.clone()).filter(|part| part != "."));
        }
        Ok(parts)
    }

    fn starts_class(&self) -> bool {
        let is_record = self.cursor.text() == "record" && ["(", "<"].contains(&self.cursor.ahead(2));
        (is_record || ["class", "interface", "enum"].contains(&self.cursor.text())) && self.cursor.is_word(1)
    }

    /// Reads JML, Java's modifiers and Java's annotations, in any order.
    fn modifiers(&mut self, class: &mut SourceClass) -> Result<Pending> {
        let mut pending = Pending::default();
        loop {
            if let Some(mut jml) = self.cursor.take_jml() {
                jml.member_annotations(&mut pending, class)?;
            } else if MODIFIERS.contains(&self.cursor.text()) {
                pending.is_static |= self.cursor.next("a modifier")?.text == "static";
            } else if self.cursor.text() == "non" && self.cursor.ahead(1) == "-" {
                self.cursor.at += 2;
            } else if !self.skip_annotation()? {
                return Ok(pending);
            }
        }
    }

    fn skip_annotation(&mut self) -> Result<bool> {
        if !self.cursor.eat("@") {
            return Ok(false);
        }
        if self.cursor.text() != "interface" {
            self.cursor.type_name()?;
            if self.cursor.text() == "(" {
                self.cursor.skip_brackets("in an annotation")?;
            }
        }
        Ok(true)
    }

    fn class(&mut self, prefix: &str, pending: &Pending) -> Result<()> {
        refuse_method_clauses(pending)?;
        let (depth, keyword) = (self.cursor.depth, self.cursor.next("a class")?.text.as_str());
        self.cursor.descend()?;
        let mut class = self.new_class(String::new());
        let simple_name = self.cursor.word("the class's name")?;
        class.name = format!("{prefix}{simple_name}");
        self.cursor.skip_type_arguments();
        let components = if keyword == "record" { self.parameters()? } else { Vec::new() };
        self.skip_to(&["{"], "in a class's header")?;
        self.cursor.expect("{")?;
        if keyword == "enum" {
            self.skip_to(&[";", "}"], "on an enum's constant")?;
        }
        loop {
            let mut member = self.modifiers(&mut class)?;
            if self.starts_class() {
                self.class(&format!("{}$", class.name), &member)?;
            } else if ["}", ";", "{"].contains(&self.cursor.text()) {
                refuse_method_clauses(&member)?;
                if self.cursor.eat("}") {
                    break;
                }
                self.cursor.skip_brackets(IN_INITIALIZER)?;
            } else {
                member.specification.pure = member.specification.pure.or(pending.specification.pure.clone());
                self.member(&mut class, member, &components)?;
            }
        }
        self.cursor.depth = depth;
        self.file.classes.push(class);
        Ok(())
    }

    fn skip_to(&mut self, ends: &[&str], place: &str) -> Result<()> {
        loop {
            self.cursor.refuse_jml(place)?;
            match self.cursor.text() {
                text if ends.contains(&text) => return Ok(()),
                "" => return Err(self.cursor.expected(&format!("`{}`", ends[0]))),
                _ => self.cursor.skip_brackets(place)?,
            }
        }
    }

    fn member(&mut self, class: &mut SourceClass, mut pending: Pending, components: &Parameters) -> Result<()> {
        let start = self.cursor.at;
        self.cursor.skip_type_arguments();
        while self.skip_annotation()? {}
        self.modifiers_in_header(&mut pending, class)?;
        let ty = self.cursor.type_name()?;
        self.modifiers_in_header(&mut pending, class)?;
        let is_constructor = ["(", "{"].contains(&self.cursor.text());
        let position = if is_constructor { ty.position.clone() } else { self.cursor.position() };
        let name = if is_constructor { "<init>".to_owned() } else { self.cursor.word("a name")? };
        if !is_constructor && self.cursor.text() != "(" {
            refuse_method_clauses(&pending)?;
            if let Some(position) = pending.non_null.filter(|_| !pending.is_static) {
                let field = Form::Field(Form::This.at(&position), name.clone());
                class.invariants.push(non_null(field, &name, &position));
            }
            return self.skip_to(&[";"], IN_INITIALIZER);
        }
        let parameters = if self.cursor.text() == "{" { components.clone() } else { self.parameters()? };
        self.skip_to(&["{", ";"], "after a method's parameters")?;
        let mut body =
            (!self.cursor.eat(";")).then(|| BodyScanner::scan(&mut self.cursor, &mut self.file.ignored)).transpose()?;
        if let Some(body) = &mut body {
            let java = self.cursor.tokens[start..self.cursor.at].iter().filter(|token| !token.in_jml);
            body.lines = java.map(|token| token.position.line).collect();
        }

        let Pending { mut specification, non_null: on_result, is_static, .. } = pending;
        let on_parameter = |(_, name, at): &(_, String, Option<Position>)| {
            Some(non_null(Form::Name(name.clone()), name, at.as_ref()?))
        };
        let requires: Vec<_> = parameters.iter().filter_map(on_parameter).collect();
        let ensures = on_result.map(|position| non_null(Form::Result, "\\result", &position));
        if specification.cases.is_empty() && (!requires.is_empty() || ensures.is_some()) {
            specification.cases.push(Case::default());
        }
        for case in &mut specification.cases {
            case.requires.splice(..0, requires.iter().cloned());
            case.ensures.splice(..0, ensures.clone());
        }
        let parameters = parameters.into_iter().map(|(ty, name, _)| (ty, name)).collect();
        let result = (!is_constructor).then_some(ty);
        class.methods.push(SourceMethod {
            name,
            position,
            parameters,
            result,
            is_static,
            specification,
            body,
            model: None,
        });
        Ok(())
    }

    fn modifiers_in_header(&mut self, pending: &mut Pending, class: &mut SourceClass) -> Result<()> {
        self.cursor.take_jml().map_or(Ok(()), |mut jml| jml.member_annotations(pending, class))
    }

    fn parameters(&mut self) -> Result<Parameters> {
        let mut parameters = Vec::new();
        self.cursor.expect("(")?;
        while !self.cursor.eat(")") {
            let mut nowhere = self.new_class(String::new());
            let mut pending = self.modifiers(&mut nowhere)?;
            let mut ty = self.cursor.type_name()?;
            while self.skip_annotation()? {
                ty.dimensions += self.cursor.dimensions();
            }
            self.modifiers_in_header(&mut pending, &mut nowhere)?;
            refuse_method_clauses(&pending)?;
            if self.cursor.eat(".") {
                self.cursor.expect(".").and_then(|()| self.cursor.expect("."))?;
                ty.dimensions += 1;
            }
            let name = self.cursor.word("the parameter's name")?;
            ty.dimensions += self.cursor.dimensions();
            parameters.extend((name != "this").then_some((ty, name, pending.non_null)));
            if self.cursor.text() != ")" {
                self.cursor.expect(",")?;
            }
        }
        Ok(parameters)
    }
}

fn refuse_method_clauses(pending: &Pending) -> Result<()> {
    pending.for_method.as_ref().map_or(Ok(()), |position| Err(position.error("no method follows this contract")))
}

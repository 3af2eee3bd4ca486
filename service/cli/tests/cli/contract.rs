//! Snapshots of what other programs are written against. A line may be added; one that goes or changes is a break.
//!
//! `INSTA_UPDATE=always cargo test -p classgate contract` writes them again.

use insta::assert_snapshot;
use prost::Message;
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorSet};
use serde_json::Value;

use crate::serve::Server;
use crate::support::Folder;

#[test]
fn help() {
    fn of(folder: &Folder, command: &str) -> String {
        let text = folder.run(&format!("{command} --help")).exits(0).stdout;
        let listed = text.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
        let below = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
        let below: String = below.map(|name| of(folder, &format!("{command} {name}"))).collect();
        format!("$ classgate{command} --help\n{text}\n{below}")
    }
    let cores = format!("WORKERS=] [default: {}]", std::thread::available_parallelism().unwrap());
    assert_snapshot!(of(&Folder::new(), "").replace(&cores, "WORKERS=] [default: CORES]"));
}

#[test]
fn openapi() {
    let folder = Folder::new();
    let reply = Server::start(&mut folder.command("serve --listen 127.0.0.1:0")).send("GET /openapi.json", "");
    let mut document: Value = serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1).unwrap();
    assert_eq!(document["info"]["version"].take(), env!("CARGO_PKG_VERSION"));
    assert_snapshot!(format!("{document:#}"));
}

#[test]
fn descriptors() {
    fn enums(scope: &str, all: &[EnumDescriptorProto], lines: &mut Vec<String>) {
        for (kind, value) in all.iter().flat_map(|kind| kind.value.iter().map(move |value| (kind.name(), value))) {
            lines.push(format!("{scope}.{kind}.{} = {}", value.name(), value.number()));
        }
    }
    fn messages(scope: &str, all: &[DescriptorProto], lines: &mut Vec<String>) {
        for message in all {
            let scope = format!("{scope}.{}", message.name());
            lines.push(scope.clone());
            for field in &message.field {
                let group = field.oneof_index.map(|index| format!(" in {}", message.oneof_decl[index as usize].name()));
                let kind = field.type_name.clone().unwrap_or_else(|| format!("{:?}", field.r#type()));
                let (name, number, label) = (field.name(), field.number(), field.label());
                lines.push(format!("{scope}.{name} = {number}: {label:?} {kind}{}", group.unwrap_or_default()));
            }
            enums(&scope, &message.enum_type, lines);
            messages(&scope, &message.nested_type, lines);
        }
    }
    let mut lines = Vec::new();
    for file in FileDescriptorSet::decode(classgate_api::FILE_DESCRIPTOR_SET).unwrap().file {
        enums(file.package(), &file.enum_type, &mut lines);
        messages(file.package(), &file.message_type, &mut lines);
        for (service, rpc) in file.service.iter().flat_map(|it| it.method.iter().map(move |rpc| (it.name(), rpc))) {
            let [up, down] = [rpc.client_streaming(), rpc.server_streaming()].map(|is| if is { "stream " } else { "" });
            let (input, output) = (rpc.input_type(), rpc.output_type());
            lines.push(format!("{}.{service}/{}({up}{input}) -> {down}{output}", file.package(), rpc.name()));
        }
    }
    lines.sort();
    assert_snapshot!(lines.join("\n"));
}

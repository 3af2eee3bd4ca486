use crate::support::Folder;

#[test]
fn wrong_usage_ends_with_status_2_and_says_what_to_do() {
    let folder = Folder::new();
    for (arguments, complaint) in [
        ("", "Usage:"),
        ("verify", "<INPUT>"),
        ("verfy Good.j", "'verify'"),
        ("verify Good.j --format xml", "text, json, jsonl"),
        ("verify Good.j --engine fast", "auto, infer"),
        ("verify Good.j --method m(int", "a/B.m(I)V"),
        ("verify Good.j --threads 0", "--threads"),
        ("verify Good.j --max-class-bytes 1.5G", "64M"),
        ("verify Good.j --max-class-bytes 99999999999G", "64M"),
        ("verify Good.j --target 9", "8, 11, 17, 21, 25"),
        ("verify Good.j --target latest", "the number of a Java release"),
        ("verify Good.j --jdk . --platform Bad.j", "cannot be used with"),
        ("verify Good.j --jdk .", "the home folder of a JDK"),
        ("verify Good.j --platform *", "names no jar"),
        ("verify Good.j --platform Bad.j --target 99", "newest release"),
        ("certify Good.j", "--output"),
        ("certify Good.j -o good.cert --show --format json", "as text"),
        ("check Good.j", "--certificate"),
    ] {
        folder.run(arguments).fails_with(complaint);
    }
}

#[test]
fn an_unreadable_input_ends_with_status_2_and_is_named() {
    let folder = Folder::new();
    folder.write("page.jar", "<!DOCTYPE html><html></html>").write("Typo.j", ".method m()V\n  retrun\n.end method\n");
    folder.run("verify Good.j absent.jar").fails_with("absent.jar");
    folder.run("verify Good.j --classpath absent.jar").fails_with("absent.jar");
    folder.run("verify Good.j --classpath absent/*").fails_with("absent/*");
    folder.run("verify page.jar").fails_with("HTML");
    folder.run("types Typo.j").fails_with("line 2, column 3");
}

#[test]
fn help_and_version_succeed() {
    let folder = Folder::new();
    folder.run("--help").exits(0).prints("Exit status");
    folder.run("--version").exits(0).prints(env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_manual_names_every_flag() {
    let manual = concat!(include_str!("../../../../docs/cli.md"), include_str!("../../../../docs/operations.md"));
    let commands = ["verify", "types", "certify", "check", "preverify"]
        .into_iter()
        .chain(cfg!(feature = "server").then_some("serve"));
    for command in commands {
        let help = Folder::new().run(&format!("{command} --help")).exits(0).stdout;
        let flags = help
            .lines()
            .filter(|line| line.trim_start().starts_with('-'))
            .filter_map(|line| line.split_whitespace().take(2).find(|word| word.starts_with("--")));
        // The limits are listed by their names, with the layers that have them.
        let flags: Vec<_> = flags.filter(|flag| !flag.starts_with("--max-")).collect();
        assert!(flags.len() > 5, "{help}");
        for flag in flags {
            assert!(manual.contains(flag), "{flag} of {command}");
        }
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new().run(&format!("completions {shell}")).exits(0).prints("preverify").prints("classpath");
    }
    Folder::new().run("completions csh").fails_with("bash");
}

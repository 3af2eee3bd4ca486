//! `sqlx::migrate!` cannot tell Cargo that a migration was added.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
}

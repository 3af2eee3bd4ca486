//! Generates the messages from the `.proto` files.

fn main() {}

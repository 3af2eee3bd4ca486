//! The macro with which each layer lists its rules.

/// Declares an enum of rules. Each row gives the variant, its stable id and one sentence on what breaks the rule.
#[macro_export]
macro_rules! rule_table {
    ($(#[$meta:meta])* $name:ident { $($variant:ident $id:literal $summary:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum $name {
            $(#[doc = $summary] $variant,)*
        }

        impl $name {
            /// Every rule of this family.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The stable id that users see and waive.
            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            /// What breaks the rule, in one sentence without a full stop.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

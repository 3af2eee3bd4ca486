//! The parts of an error that only a person needs.
//!
//! Passing them along takes a third of the checker's code. So with the feature `small`, unless `alloc` shows that this
//! is no device, they take no room and an error is its rule alone.

pub use build::{Detail, detail, recall};

#[cfg(any(feature = "alloc", not(feature = "small")))]
mod build {
    /// A `T`, unless this build drops the details of errors.
    pub type Detail<T> = T;

    /// Keeps a value, unless this build drops details.
    #[inline]
    pub fn detail<T>(value: T) -> Detail<T> {
        value
    }

    /// The value, if it was kept.
    #[inline]
    pub fn recall<T>(detail: Detail<T>) -> Option<T> {
        Some(detail)
    }
}

#[cfg(all(feature = "small", not(feature = "alloc")))]
mod build {
    /// Nothing: this build drops the details of errors.
    pub type Detail<T> = core::marker::PhantomData<T>;

    /// Drops a value.
    #[inline]
    pub fn detail<T>(_: T) -> Detail<T> {
        core::marker::PhantomData
    }

    /// Nothing was kept.
    #[inline]
    pub fn recall<T>(_: Detail<T>) -> Option<T> {
        None
    }
}

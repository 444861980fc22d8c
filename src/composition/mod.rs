//! Composition methods: their order conditions, and the search for those of small norm.

#![allow(dead_code)] // Until the search that uses the conditions is in.

pub(crate) mod conditions;
pub(crate) mod ring;
pub(crate) mod words;

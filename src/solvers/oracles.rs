use crate::method::Method;

pub const METHODS: &[Method] = &[];

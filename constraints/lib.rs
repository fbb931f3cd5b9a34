//! The pin constraint files (PCFs) of the built-in layouts.
//!
//! A Cargo package holds only the files under its own folder, so this crate carries them.
//! It is a part of `chainlight` and has no stable interface of its own.

/// The name and the PCF text of each built-in layout, in the order in which users see them.
pub const BUILTINS: &[(&str, &str)] = &[
    ("parallel16", include_str!("parallel16.pcf")),
    ("hub75", include_str!("hub75.pcf")),
    ("hub75x2", include_str!("hub75x2.pcf")),
    ("hub75x2-pmod", include_str!("hub75x2-pmod.pcf")),
    ("diag8", include_str!("diag8.pcf")),
    ("hub12", include_str!("hub12.pcf")),
    ("parallel32", include_str!("parallel32.pcf")),
    ("hub75x4", include_str!("hub75x4.pcf")),
    ("hub75s", include_str!("hub75s.pcf")),
    ("hub75sx2", include_str!("hub75sx2.pcf")),
];

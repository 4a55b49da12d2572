//! Compiles the logger, and makes the shared library small and self-contained.

fn main() {
    println!("cargo::rerun-if-changed=src/import/logger.c");
    cc::Build::new().file("src/import/logger.c").compile("couplet_logger");

    let target = |part| std::env::var(format!("CARGO_CFG_TARGET_{part}")).unwrap_or_default();
    if target("OS") == "linux" && target("ENV") == "gnu" {
        println!("cargo::rustc-link-arg=-Wl,--strip-all");
        // A copy of the unwinder spares the host libgcc_s.
        println!("cargo::rustc-link-arg=-Wl,--whole-archive,-lgcc_eh,--no-whole-archive");
    }
}

//! `tsa export`.

use crate::sandbox::{Sandbox, TINY};

#[test]
fn conversion_keeps_the_problem() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "export tiny.txt --format simple --out a");
    assert_eq!(sandbox.read("a"), "FILE: uflp-3x4\n3 4 0\n1 10 1 2 9 9\n2 4.5 9 9 1 3\n3 18 5 5 5 5\n");
    sandbox.exits(0, "export a --format orlib --out b");
    assert_eq!(
        orlib_io::read_instance(sandbox.path("b")).unwrap(),
        orlib_io::read_instance(sandbox.path("a")).unwrap()
    );
}

#[test]
fn the_extension_names_the_model_s_form_and_the_model_keeps_the_rules() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "export tiny.txt --max-open 1 --out m.MPS");
    assert!(sandbox.read("m.MPS").contains(" rhs max_open 1\n"));
    sandbox.exits(0, "export tiny.txt --min-open 2 --out m.lp");
    assert!(sandbox.read("m.lp").contains(" min_open: + y1 + y2 + y3 >= 2\n"));
    assert_eq!(sandbox.exits(0, "export tiny.txt --min-open 2 --format lp").stdout, sandbox.read("m.lp"));
    sandbox.fails(2, "export tiny.txt --out m.txt", "give --format");
}

#[test]
fn an_infeasible_model_is_written_with_a_warning() {
    let printed = Sandbox::new().exits(0, "export tiny.txt --min-open 4 --format lp");
    assert!(printed.stdout.contains(">= 4") && printed.stderr.starts_with("warning: no feasible plan"));
}

#[test]
fn a_benchmark_format_refuses_a_rule_and_keeps_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("old", "old");
    sandbox.fails(1, "export tiny.txt --max-open 1 --format orlib --out old", "error: the orlib format cannot express");
    assert_eq!(sandbox.read("old"), "old");
}

#[test]
fn the_input_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.fails(1, "export tiny.txt --format simple --out ./tiny.txt", "is an input");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("tiny.txt", sandbox.path("link")).unwrap();
        sandbox.fails(1, "export tiny.txt --format simple --out link", "is an input");
        sandbox.fails(1, "export link --format simple --out tiny.txt", "is an input");
    }
    assert_eq!(sandbox.read("tiny.txt"), TINY);
}

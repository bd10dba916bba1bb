//! A solution file is refused with a printable message, or is a plan whose stated cost rules out other costs.
#![no_main]

use uflp_core::Instance;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let instance = Instance::new(vec![1.0; 3], vec![2.0; 12]).unwrap();
    match orlib_io::read_solution_from(bytes, "input", &instance) {
        Ok(file) => {
            assert!(instance.cost(&file.solution).is_finite());
            assert!(file.states_cost(file.stated_cost));
            assert!(!file.states_cost(file.stated_cost + 1e-4 * file.stated_cost.abs() + 1e-9));
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});

//! Each layout, and the files that look like two of them.

use orlib_io::{Benchmark, Layout, ReadError, read_benchmark_from};

fn read(text: &str) -> Result<Benchmark, ReadError> {
    read_benchmark_from(text.as_bytes(), "f", None)
}

fn costs(benchmark: &Benchmark) -> Vec<f64> {
    benchmark.model.to_instance().unwrap().rows().flatten().copied().collect()
}

fn wrapped(numbers: &[usize], width: usize) -> String {
    numbers
        .chunks(width)
        .map(|line| line.iter().map(|number| format!("{number} ")).collect::<String>() + "\n")
        .collect()
}

/// One problem's header and sites, and the rest of its numbers in OR-Library's order and in Holmberg's.
fn both_orders(sites: usize, customers: usize) -> (String, [Vec<usize>; 2]) {
    let demand = |customer: usize| 5 + customer * 7 % 31;
    let cost = |site: usize, customer: usize| 20 + (site * 131 + customer * 173 + site * customer * 17) % 700;
    let by_customer = (0..customers).flat_map(|j| [demand(j)].into_iter().chain((0..sites).map(move |i| cost(i, j))));
    let by_site = (0..sites).flat_map(|site| (0..customers).map(move |customer| cost(site, customer)));
    let head = format!("{sites} {customers}\n{}", "900 40\n".repeat(sites));
    (head, [by_customer.collect(), (0..customers).map(demand).chain(by_site).collect()])
}

#[test]
fn however_it_is_wrapped_no_file_is_read_in_the_other_layout() {
    for (sites, customers) in [(10, 50), (9, 40), (16, 50), (4, 30), (30, 30)] {
        let (head, [by_customer, by_site]) = both_orders(sites, customers);
        let right = read(&(head.clone() + &wrapped(&by_customer, sites + 1))).unwrap();
        for width in [1, 2, 3, 4, 5, 7, 10, sites + 1, customers, 10_000] {
            let or_library = read(&(head.clone() + &wrapped(&by_customer, width))).unwrap();
            assert_eq!(or_library, right, "{sites} x {customers} by {width}");

            // Lines of exactly one customer each are OR-Library's own, whatever they hold.
            if width == sites + 1 && customers % width != 0 {
                continue;
            }
            let text = head.clone() + &wrapped(&by_site, width) + "\0\0\0";
            let named = read_benchmark_from(text.as_bytes(), "f", Some(Layout::Holmberg)).unwrap();
            assert_eq!(
                (&named.model.to_instance().unwrap(), &named.demands),
                (&right.model.to_instance().unwrap(), &right.demands)
            );
            let shows_its_rows = customers % width == 0 && (sites + 1) % width != 0;
            match read(&text) {
                Ok(detected) => assert_eq!(detected, named, "{sites} x {customers} by {width}"),
                Err(error) => assert!(matches!(error, ReadError::Ambiguous { .. }) && !shows_its_rows, "{error}"),
            }
        }
    }
}

#[test]
fn a_small_file_that_fits_both_layouts_needs_a_name() {
    let text = "2 3\n10 5\n10 6\n4 1 8\n5 2 7\n6 3 9\n";
    assert!(matches!(read(text), Err(ReadError::Ambiguous { .. })));
    let as_layout = |layout| costs(&read_benchmark_from(text.as_bytes(), "f", Some(layout)).unwrap());
    assert_eq!(as_layout(Layout::OrLibrary), [1.0, 8.0, 2.0, 7.0, 3.0, 9.0]);
    assert_eq!(as_layout(Layout::Holmberg), [5.0, 6.0, 2.0, 3.0, 7.0, 9.0]);
}

#[test]
fn an_or_library_file_may_start_like_a_list() {
    let (head, [by_customer, _]) = both_orders(5, 12);
    let right = read(&(head.clone() + &wrapped(&by_customer, 6))).unwrap();
    let mut all: Vec<usize> = head.split_whitespace().map(|token| token.parse().unwrap()).collect();
    all.extend(by_customer);
    for text in [wrapped(&all, 3), wrapped(&all[..2], 2) + &wrapped(&all[2..], 4)] {
        assert_eq!(read(&text).unwrap(), right);
    }
}

#[test]
fn coursera_costs_are_plain_distances() {
    let benchmark = read("2 1\n7 100 0 0\n8 50 1 3\n9 1 1\n").unwrap();
    assert_eq!(
        (costs(&benchmark), benchmark.model.to_instance().unwrap().fixed_costs()),
        (vec![2_f64.sqrt(), 2.0], &[7.0, 8.0][..])
    );
    assert_eq!((benchmark.capacities, benchmark.demands), (Some(vec![100.0, 50.0]), Some(vec![9.0])));
    let error = read("2 1\n7 100 0 0\n8 50 1\n9 1 1\n").unwrap_err().to_string();
    assert_eq!(error, "f, line 3: expected the y of site 2 of 2, found the end of the line");
}

#[test]
fn a_graph_gives_shortest_paths_and_the_last_of_a_repeated_edge_counts() {
    let benchmark = read("4 4 2\n1 2 1\n2 3 4\n1 3 20\n2 1 6\n").unwrap();
    assert_eq!(benchmark.model.to_instance().unwrap().service_costs(0), [0.0, 6.0, 10.0, f64::INFINITY]);
    assert_eq!(
        (benchmark.model.to_instance().unwrap().min_open(), benchmark.model.to_instance().unwrap().max_open()),
        (2, 2)
    );
    assert!(read("3 2 1\n1 2 1\n2 4 1\n").unwrap_err().to_string().contains("line 3: expected a vertex of edge 2"));
}

#[test]
fn pmedcap_rounds_down_and_holds_one_problem() {
    let problem = " 1 713\r\n 2 1 120\r\n 1 0 0 3\r\n 2 2 2 14\r\n";
    for text in [problem.to_owned(), format!("1\n{problem}")] {
        let benchmark = read(&text).unwrap();
        assert_eq!((costs(&benchmark), benchmark.stated_count), (vec![0.0, 2.0, 2.0, 0.0], Some(1)));
        assert_eq!((benchmark.capacities, benchmark.demands), (Some(vec![120.0; 2]), Some(vec![3.0, 14.0])));
    }
    assert!(read(&format!("2\n{problem}{problem}")).unwrap_err().to_string().contains("a file of its own"));
}

#[test]
fn tsplib_rounds_down_and_refuses_other_metrics() {
    let text =
        "NAME : a\nCOMMENT : b: c\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2e0 2\nEOF\n";
    assert_eq!(costs(&read(text).unwrap()), [0.0, 2.0, 2.0, 0.0]);
    assert!(read(&text.replace("EUC_2D", "GEO")).unwrap_err().to_string().contains("line 4: expected points in the"));
    assert!(read(&text.replace(": 2", ": 3")).unwrap_err().to_string().contains("point 3 of 3"));
}

#[test]
fn a_count_in_a_simple_header_is_a_rule() {
    for name in ["FILE: 500\n", "FILE:\n", ""] {
        let benchmark = read(&format!("{name}3 2 2\n1 5 1 2\n2 5 3 4\n3 5 5 6\n")).unwrap();
        assert_eq!((benchmark.layout, benchmark.model.to_instance().unwrap().min_open()), (Layout::Simple, 2));
        assert_eq!(
            (benchmark.model.to_instance().unwrap().max_open(), costs(&benchmark)),
            (2, vec![1.0, 3.0, 5.0, 2.0, 4.0, 6.0])
        );
    }
}

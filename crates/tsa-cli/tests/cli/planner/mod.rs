//! Tables in, plans and reports out.

mod advice;
mod anywhere;
mod browser;
mod capacities;
mod outputs;
mod questions;
mod reading;
mod roads;
mod rules;
mod side_rules;
mod stored_cases;
mod sweep;
mod today;

use crate::sandbox::Sandbox;

const TABLES: &str = "--sites depots.csv --customers towns.csv";

/// Three sites on a line. The best plan opens A and B for 30, and serves for 13.
fn line() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("depots.csv", "id,name,fixed_cost,x,y\nA,Mill,10,0,0\nB,,20,10,0\nC,,50,5,0\n");
    sandbox.write("towns.csv", "id,demand,x,y\np,3,1,0\nq,5,8,0\nr,0,9,0\n");
    sandbox
}

/// Four sites and five customers on a line, without fixed costs. B and D are open today.
fn villages() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("depots.csv", "id,x,y,current\nA,0,0,no\nB,4,0,yes\nC,10,0,\nD,30,0,yes\n");
    sandbox.write("towns.csv", "id,demand,x,y\np,10,0,0\nq,20,3,0\nr,30,9,0\ns,35,12,0\nt,5,28,0\n");
    sandbox
}

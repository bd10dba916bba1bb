//! The standard mixed-integer model, in its strong form, as MPS and LP text.
//!
//! `y3` is 1 if site 3 opens and `x3_7` is the share of customer 7 that it serves, both numbered from 1. Row `serve7`
//! makes the shares of customer 7 add up to 1, and row `link3_7` keeps `x3_7` at most `y3`. With capacities,
//! row `load3` keeps what site 3 serves within its own. `u7` is the share of customer 7 that goes unserved, if any may.
//!
//! Covering without capacities needs no shares: `serve7` asks for an open site within reach, and `cover` limits the demand that has none.
//! For the longest distance, row `far7` keeps that of customer 7 within `radius`. The other rules are
//! [side rules](side_rules).

mod side_rules;

use std::fmt::{self, Display};
use std::io::{self, Write};

use side_rules::SideRules;
use uflp_core::{Instance, Model, Objective, SiteRule, Sourcing};

use crate::number::Exact;

/// Keeps lines within the 255 characters that the strictest LP readers take.
const TERMS_PER_LINE: usize = 5;

/// Solvers have absolute tolerances, and give wrong optima if the largest demand is far outside this range.
const PLAIN_DEMANDS: std::ops::Range<f64> = 0.1..1e6;

/// What is written: a model, and its service costs as a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) model: &'a Model,
    /// The power of two by which the rows of demands are multiplied.
    load_scale: f64,
}

impl<'a> Source<'a> {
    pub(crate) fn new(instance: &'a Instance, model: &'a Model) -> Self {
        let largest = (0..model.customers()).map(|customer| model.demand(customer)).fold(0.0, f64::max);
        let is_extreme = largest >= f64::MIN_POSITIVE && !PLAIN_DEMANDS.contains(&largest);
        Self { instance, model, load_scale: if is_extreme { 2_f64.powi(-largest.log2() as i32) } else { 1.0 } }
    }

    /// `None` for a site without a limit.
    pub(crate) fn capacity(self, site: usize) -> Option<f64> {
        Some(self.model.capacity(site)).filter(|capacity| capacity.is_finite())
    }

    /// Each site's number and scaled capacity, where it has one.
    fn capacities(self) -> impl Iterator<Item = (usize, f64)> {
        (0..self.instance.sites()).filter_map(move |site| Some((site + 1, self.capacity(site)? * self.load_scale)))
    }

    /// The scaled demand that a pair adds to a load that is limited.
    fn load(self, pair: Pair) -> Option<f64> {
        self.capacity(pair.site).map(|_| self.scaled_demand(pair.customer)).filter(|&demand| demand > 0.0)
    }

    fn scaled_demand(self, customer: usize) -> f64 {
        self.model.demand(customer) * self.load_scale
    }

    fn is_covering(self) -> bool {
        matches!(self.model.objective(), Objective::Uncovered | Objective::Sites { .. })
            && self.model.sourcing().is_none()
    }

    /// What opening a site adds to the objective.
    fn site_cost(self, site: usize) -> f64 {
        match self.model.objective() {
            Objective::Cost => self.model.fixed_costs()[site],
            Objective::Sites { .. } => 1.0,
            _ => 0.0,
        }
    }

    /// The pairs that have a share, with what it adds to the objective.
    fn shares(self) -> impl Iterator<Item = (Pair, f64)> {
        let counts = self.model.objective() == Objective::Cost;
        let customers = if self.is_covering() { 0 } else { self.instance.customers() };
        (0..customers)
            .flat_map(move |at| pairs_of(self.instance, at))
            .map(move |(pair, cost)| (pair, if counts { cost } else { 0.0 }))
    }

    /// Each customer who may go unserved, with what that adds to the objective.
    fn unserved_costs(self) -> impl Iterator<Item = (usize, f64)> {
        let (model, counts_demand) = (self.model, self.model.objective() == Objective::Uncovered);
        let cost = move |at| (at, if counts_demand { model.demand(at) } else { model.service_cost(at, None) });
        (0..model.customers()).take_while(move |_| model.allows_unserved()).map(cost)
    }

    /// The scaled demand that may go uncovered, where that is limited.
    fn most_uncovered(self) -> Option<f64> {
        Some(self.model.most_uncovered() * self.load_scale)
            .filter(|most| most.is_finite() && self.model.allows_unserved())
    }

    fn has_radius(self) -> bool {
        self.model.objective() == Objective::Farthest
    }

    /// Whether the radius need reach only one site of each customer.
    fn has_one_distance(self) -> bool {
        self.model.sourcing() != Some(Sourcing::Split) && self.model.cover_times() == 1
    }

    /// The customers whose one distance the radius must reach.
    fn measured(self) -> std::ops::Range<usize> {
        0..if self.has_radius() && self.has_one_distance() { self.model.customers() } else { 0 }
    }

    fn distance(self, pair: Pair) -> f64 {
        self.model.pairs().length(pair.customer, pair.site)
    }

    /// The pairs whose shares must be 0 or 1.
    fn whole_pairs(self) -> impl Iterator<Item = Pair> {
        let is_single = self.model.sourcing() == Some(Sourcing::Single);
        self.shares().map(|(pair, _)| pair).take_while(move |_| is_single)
    }
}

/// The `3_7` in the names of a pair's variable and row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    site: usize,
    customer: usize,
}

impl Display for Pair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}_{}", self.site + 1, self.customer + 1)
    }
}

impl Pair {
    /// The service cost, unless no plan can use the pair: then it gets no variable.
    fn cost(self, instance: &Instance) -> Option<f64> {
        let cost = instance.service_costs(self.customer)[self.site];
        (cost.is_finite() && instance.site_rules()[self.site] != SiteRule::Excluded).then_some(cost)
    }
}

fn pairs_of(instance: &Instance, customer: usize) -> impl Iterator<Item = (Pair, f64)> {
    let pairs = (0..instance.sites()).map(move |site| Pair { site, customer });
    pairs.filter_map(|pair| Some((pair, pair.cost(instance)?)))
}

#[derive(Clone, Copy)]
enum Sense {
    AtLeast,
    AtMost,
}

impl Sense {
    fn in_mps(self) -> char {
        match self {
            Self::AtLeast => 'G',
            Self::AtMost => 'L',
        }
    }

    fn in_lp(self) -> &'static str {
        match self {
            Self::AtLeast => ">=",
            Self::AtMost => "<=",
        }
    }
}

/// A row that bounds the number of open sites.
struct Limit {
    name: &'static str,
    sense: Sense,
    count: usize,
}

fn limits(source: Source<'_>) -> Vec<Limit> {
    let (instance, fewest) = (source.instance, source.model.min_open());
    // Serving everyone takes one site anyway.
    let implied = usize::from(!source.model.allows_unserved());
    let least = Limit { name: "min_open", sense: Sense::AtLeast, count: fewest };
    let most = Limit { name: "max_open", sense: Sense::AtMost, count: instance.max_open() };
    [(least.count > implied).then_some(least), (most.count < instance.sites()).then_some(most)]
        .into_iter()
        .flatten()
        .collect()
}

/// Each site's number, and the value that a rule fixes its variable to.
fn fixings(instance: &Instance) -> impl Iterator<Item = (usize, Option<u8>)> {
    (1..).zip(instance.site_rules().iter().map(|rule| match rule {
        SiteRule::Free => None,
        SiteRule::Required => Some(1),
        SiteRule::Excluded => Some(0),
    }))
}

pub(crate) fn write_mps(writer: &mut dyn Write, source: Source<'_>) -> io::Result<()> {
    let (instance, limits) = (source.instance, limits(source));
    let side = SideRules::of(source);
    let side_columns = side.columns();
    let write_side_column = |writer: &mut dyn Write, variable: Variable| {
        let mut entries = side_columns.get(&variable).into_iter().flatten();
        entries.try_for_each(|&(row, coefficient)| writeln!(writer, " {variable} {row} {}", Exact(coefficient)))
    };
    // The word FREE tells COIN-OR's reader that fields are not in fixed columns.
    writeln!(writer, "NAME uflp FREE\nROWS\n N cost")?;
    let sense = if source.is_covering() { 'G' } else { 'E' };
    (1..=instance.customers()).try_for_each(|customer| writeln!(writer, " {sense} serve{customer}"))?;
    source.shares().try_for_each(|(pair, _)| writeln!(writer, " L link{pair}"))?;
    source.measured().try_for_each(|customer| writeln!(writer, " L far{}", customer + 1))?;
    source.most_uncovered().into_iter().try_for_each(|_| writeln!(writer, " L cover"))?;
    source.capacities().try_for_each(|(site, _)| writeln!(writer, " L load{site}"))?;
    limits.iter().try_for_each(|limit| writeln!(writer, " {} {}", limit.sense.in_mps(), limit.name))?;
    side.rows.iter().try_for_each(|row| writeln!(writer, " {} {}", row.sense.in_mps(), row.name))?;

    writeln!(writer, "COLUMNS\n MARKER 'MARKER' 'INTORG'")?;
    for site in 0..instance.sites() {
        let number = site + 1;
        writeln!(writer, " y{number} cost {}", Exact(source.site_cost(site)))?;
        (0..instance.customers())
            .map(|customer| Pair { site, customer })
            .filter(|pair| pair.cost(instance).is_some())
            .try_for_each(|pair| match source.is_covering() {
                true => writeln!(writer, " y{number} serve{} 1", pair.customer + 1),
                false => writeln!(writer, " y{number} link{pair} -1"),
            })?;
        if let Some(capacity) = source.capacity(site).filter(|&capacity| capacity > 0.0) {
            writeln!(writer, " y{number} load{number} -{}", Exact(capacity * source.load_scale))?;
        }
        limits.iter().try_for_each(|limit| writeln!(writer, " y{number} {} 1", limit.name))?;
        write_side_column(writer, Variable::Open(number))?;
    }
    side.switches.iter().try_for_each(|&switch| write_side_column(writer, switch))?;
    let end_of_integers = " MARKER 'MARKER' 'INTEND'\n";
    let [before, after] =
        if source.whole_pairs().next().is_some() { ["", end_of_integers] } else { [end_of_integers, ""] };
    write!(writer, "{before}")?;
    for (pair, cost) in source.shares() {
        writeln!(writer, " x{pair} cost {} serve{} 1\n x{pair} link{pair} 1", Exact(cost), pair.customer + 1)?;
        if let Some(demand) = source.load(pair) {
            writeln!(writer, " x{pair} load{} {}", pair.site + 1, Exact(demand))?;
        }
        if !source.measured().is_empty() {
            writeln!(writer, " x{pair} far{} {}", pair.customer + 1, Exact(source.distance(pair)))?;
        }
        write_side_column(writer, Variable::Share(pair))?;
    }
    write!(writer, "{after}")?;
    for (customer, cost) in source.unserved_costs() {
        let number = customer + 1;
        writeln!(writer, " u{number} cost {} serve{number} 1", Exact(cost))?;
        if source.most_uncovered().is_some() {
            writeln!(writer, " u{number} cover {}", Exact(source.scaled_demand(customer)))?;
        }
        write_side_column(writer, Variable::Unserved(number))?;
    }
    if source.has_radius() {
        writeln!(writer, " radius cost 1")?;
        write_side_column(writer, Variable::Radius)?;
    }
    source.measured().try_for_each(|customer| writeln!(writer, " radius far{} -1", customer + 1))?;

    writeln!(writer, "RHS")?;
    (1..=instance.customers()).try_for_each(|customer| writeln!(writer, " rhs serve{customer} 1"))?;
    limits.iter().try_for_each(|limit| writeln!(writer, " rhs {} {}", limit.name, limit.count))?;
    source.most_uncovered().into_iter().try_for_each(|most| writeln!(writer, " rhs cover {}", Exact(most)))?;
    for row in side.rows.iter().filter(|row| row.limit != 0.0) {
        writeln!(writer, " rhs {} {}", row.name, Exact(row.limit))?;
    }

    writeln!(writer, "BOUNDS")?;
    if source.has_radius() {
        writeln!(writer, " FR bound radius")?;
    }
    for (site, fixing) in fixings(instance) {
        match fixing {
            Some(value) => writeln!(writer, " FX bound y{site} {value}")?,
            None => writeln!(writer, " UP bound y{site} 1")?,
        }
    }
    source.whole_pairs().try_for_each(|pair| writeln!(writer, " UP bound x{pair} 1"))?;
    side.switches.iter().try_for_each(|switch| writeln!(writer, " UP bound {switch} 1"))?;
    writeln!(writer, "ENDATA")
}

pub(crate) fn write_lp(writer: &mut dyn Write, source: Source<'_>) -> io::Result<()> {
    let (instance, side) = (source.instance, SideRules::of(source));
    let site_terms = || (1..=instance.sites()).map(Variable::Open);
    write!(writer, "Minimize\n cost:")?;
    let fixed = site_terms().zip((0..instance.sites()).map(|site| source.site_cost(site)));
    let service =
        source.shares().take_while(|_| !source.has_radius()).map(|(pair, cost)| (Variable::Share(pair), cost));
    let unserved = source.unserved_costs().map(|(customer, cost)| (Variable::Unserved(customer + 1), cost));
    let radius = source.has_radius().then_some((Variable::Radius, 1.0));
    write_sum(writer, fixed.chain(service).chain(unserved).chain(radius))?;

    writeln!(writer, "\nSubject To")?;
    for customer in 0..instance.customers() {
        write!(writer, " serve{}:", customer + 1)?;
        let shares = pairs_of(instance, customer)
            .map(|(pair, _)| if source.is_covering() { Variable::Open(pair.site + 1) } else { Variable::Share(pair) });
        let unserved = source.model.allows_unserved().then_some(Variable::Unserved(customer + 1));
        write_sum(writer, shares.chain(unserved).map(|variable| (variable, 1.0)))?;
        writeln!(writer, " {} 1", if source.is_covering() { ">=" } else { "=" })?;
    }
    for customer in source.measured() {
        write!(writer, " far{}:", customer + 1)?;
        let distances = pairs_of(instance, customer).map(|(pair, _)| (Variable::Share(pair), source.distance(pair)));
        write_sum(writer, distances.chain([(Variable::Radius, -1.0)]))?;
        writeln!(writer, " <= 0")?;
    }
    if let Some(most) = source.most_uncovered() {
        write!(writer, " cover:")?;
        write_sum(
            writer,
            source.unserved_costs().map(|(at, _)| (Variable::Unserved(at + 1), source.scaled_demand(at))),
        )?;
        writeln!(writer, " <= {}", Exact(most))?;
    }
    source.shares().try_for_each(|(pair, _)| writeln!(writer, " link{pair}: x{pair} - y{} <= 0", pair.site + 1))?;
    for (number, capacity) in source.capacities() {
        write!(writer, " load{number}:")?;
        let pairs = (0..instance.customers()).map(|customer| Pair { site: number - 1, customer });
        let loads = pairs.filter_map(|pair| Some((Variable::Share(pair), pair.cost(instance).and(source.load(pair))?)));
        write_sum(writer, loads.chain([(Variable::Open(number), -capacity)]))?;
        writeln!(writer, " <= 0")?;
    }
    for limit in limits(source) {
        write!(writer, " {}:", limit.name)?;
        write_sum(writer, site_terms().map(|variable| (variable, 1.0)))?;
        writeln!(writer, " {} {}", limit.sense.in_lp(), limit.count)?;
    }
    for row in &side.rows {
        write!(writer, " {}:", row.name)?;
        write_sum(writer, row.terms.iter().copied())?;
        writeln!(writer, " {} {}", row.sense.in_lp(), Exact(row.limit))?;
    }

    // Some readers drop the bounds of a variable that is declared binary, so all are bounded integers.
    writeln!(writer, "Bounds")?;
    if source.has_radius() {
        writeln!(writer, " radius free")?;
    }
    for (site, fixing) in fixings(instance) {
        match fixing {
            Some(value) => writeln!(writer, " y{site} = {value}")?,
            None => writeln!(writer, " 0 <= y{site} <= 1")?,
        }
    }
    source.whole_pairs().try_for_each(|pair| writeln!(writer, " 0 <= x{pair} <= 1"))?;
    side.switches.iter().try_for_each(|switch| writeln!(writer, " 0 <= {switch} <= 1"))?;
    writeln!(writer, "General")?;
    site_terms()
        .chain(source.whole_pairs().map(Variable::Share))
        .chain(side.switches.iter().copied())
        .try_for_each(|variable| writeln!(writer, " {variable}"))?;
    writeln!(writer, "End")
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    /// By the site's number from 1.
    Open(usize),
    Share(Pair),
    /// By the customer's number from 1.
    Unserved(usize),
    /// That a customer, by its number from 1, has too few open sites within reach.
    Skipped(usize),
    /// That a pair's site counts as within the radius of its customer.
    Counted(Pair),
    Radius,
}

impl Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open(number) => write!(formatter, "y{number}"),
            Self::Share(pair) => write!(formatter, "x{pair}"),
            Self::Unserved(number) => write!(formatter, "u{number}"),
            Self::Skipped(number) => write!(formatter, "v{number}"),
            Self::Counted(pair) => write!(formatter, "t{pair}"),
            Self::Radius => formatter.write_str("radius"),
        }
    }
}

fn write_sum(writer: &mut dyn Write, terms: impl Iterator<Item = (Variable, f64)>) -> io::Result<()> {
    let mut terms = terms.peekable();
    if terms.peek().is_none() {
        // A row needs a term. This one leaves the model infeasible, as a customer without a site makes it.
        return write!(writer, " 0 y1");
    }
    for (index, (variable, coefficient)) in terms.enumerate() {
        if index > 0 && index % TERMS_PER_LINE == 0 {
            writeln!(writer)?;
        }
        let sign = if coefficient < 0.0 { '-' } else { '+' };
        match coefficient.abs() {
            1.0 => write!(writer, " {sign} {variable}")?,
            size => write!(writer, " {sign} {} {variable}", Exact(size))?,
        }
    }
    Ok(())
}

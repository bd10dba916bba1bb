//! Writing instances.

use std::fmt;
use std::io::{self, BufWriter, Write};

use uflp_core::{Instance, Model, Objective, SiteRule};

use crate::WriteError;
use crate::mip::{self, Source};
use crate::number::Exact;

/// A format that [`write_instance`] can write.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// OR-Library's warehouse location format. A problem without capacities gets demands of 1 and capacities that never bind.
    OrLibrary,
    /// UflLib's simple format.
    Simple,
    /// The standard mixed-integer model, with every rule, in free MPS form.
    Mps,
    /// The same model in CPLEX LP form.
    Lp,
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::OrLibrary => "orlib",
            Self::Simple => "simple",
            Self::Mps => "mps",
            Self::Lp => "lp",
        })
    }
}

/// Writes an instance with every cost exact. The writer need not be buffered.
///
/// The two benchmark formats hold costs only, and refuse an instance that has any other rule.
pub fn write_instance(writer: impl Write, instance: &Instance, format: Format) -> Result<(), WriteError> {
    write_model(writer, &instance.clone().into(), format)
}

/// As [`write_instance`], with all the model's rules and its objective.
///
/// OR-Library's format holds the capacities and demands, but not whether a customer may be split.
pub fn write_model(writer: impl Write, model: &Model, format: Format) -> Result<(), WriteError> {
    let instance = model.to_instance().map_err(WriteError::Matrix)?;
    let source = Source::new(&instance, model);
    if matches!(format, Format::OrLibrary | Format::Simple)
        && let Some(rule) = lost_rule(source, format)
    {
        return Err(WriteError::LostRule { format, rule });
    }
    let mut writer = BufWriter::with_capacity(64 * 1024, writer);
    match format {
        Format::OrLibrary => write_or_library(&mut writer, source)?,
        Format::Simple => write_simple(&mut writer, source.instance)?,
        Format::Mps => mip::write_mps(&mut writer, source)?,
        Format::Lp => mip::write_lp(&mut writer, source)?,
    }
    Ok(writer.flush()?)
}

/// The first rule that a benchmark format has no place for.
fn lost_rule(source: Source<'_>, format: Format) -> Option<&'static str> {
    let instance = source.instance;
    if source.model.objective() != Objective::Cost {
        Some("another objective than the cost")
    } else if source.model.allows_unserved() {
        Some("a price for unserved demand")
    } else if format == Format::Simple && source.model.sourcing().is_some() {
        Some("capacities")
    } else if source.model.has_min_loads() {
        Some("least loads")
    } else if source.model.cover_times() > 1 {
        Some("cover by several sites")
    } else if !source.model.opening_rules().rows().is_empty() {
        Some("linear rules on sites")
    } else if instance.site_rules().contains(&SiteRule::Required) {
        Some("required sites")
    } else if instance.site_rules().contains(&SiteRule::Excluded) {
        Some("excluded sites")
    } else if instance.min_open() > 1 || instance.max_open() < instance.sites() {
        Some("a limit on the number of open sites")
    } else if instance.rows().flatten().any(|cost| cost.is_infinite()) {
        Some("pairs that cannot be served")
    } else {
        None
    }
}

fn write_or_library(writer: &mut dyn Write, source: Source<'_>) -> io::Result<()> {
    let (instance, model) = (source.instance, Some(source.model).filter(|model| model.sourcing().is_some()));
    let unlimited = model.map_or(instance.customers() as f64, |model| model.total_demand().ceil());
    writeln!(writer, "{} {}", instance.sites(), instance.customers())?;
    for (site, &fixed_cost) in instance.fixed_costs().iter().enumerate() {
        writeln!(writer, "{} {}", Exact(source.capacity(site).unwrap_or(unlimited)), Exact(fixed_cost))?;
    }
    for (customer, row) in instance.rows().enumerate() {
        write!(writer, "{}\n{}", Exact(model.map_or(1.0, |model| model.demand(customer))), Exact(row[0]))?;
        finish_line(writer, row[1..].iter().copied())?;
    }
    Ok(())
}

fn write_simple(writer: &mut dyn Write, instance: &Instance) -> io::Result<()> {
    let (sites, customers) = (instance.sites(), instance.customers());
    writeln!(writer, "FILE: uflp-{sites}x{customers}\n{sites} {customers} 0")?;
    for (site, &fixed_cost) in instance.fixed_costs().iter().enumerate() {
        write!(writer, "{} {}", site + 1, Exact(fixed_cost))?;
        finish_line(writer, instance.rows().map(|row| row[site]))?;
    }
    Ok(())
}

fn finish_line(writer: &mut dyn Write, mut costs: impl Iterator<Item = f64>) -> io::Result<()> {
    costs.try_for_each(|cost| write!(writer, " {}", Exact(cost)))?;
    writeln!(writer)
}

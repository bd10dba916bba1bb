//! Writing instances.

use std::fmt;
use std::io::{self, BufWriter, Write};

use uflp_core::{Instance, SiteRule};

use crate::number::Exact;
use crate::{WriteError, model};

/// A format that [`write_instance`] can write.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// OR-Library's warehouse location format, with demands of 1 and capacities that never bind.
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
    if matches!(format, Format::OrLibrary | Format::Simple)
        && let Some(rule) = first_rule(instance)
    {
        return Err(WriteError::LostRule { format, rule });
    }
    let mut writer = BufWriter::with_capacity(64 * 1024, writer);
    match format {
        Format::OrLibrary => write_or_library(&mut writer, instance)?,
        Format::Simple => write_simple(&mut writer, instance)?,
        Format::Mps => model::write_mps(&mut writer, instance)?,
        Format::Lp => model::write_lp(&mut writer, instance)?,
    }
    Ok(writer.flush()?)
}

fn first_rule(instance: &Instance) -> Option<&'static str> {
    if instance.site_rules().contains(&SiteRule::Required) {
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

fn write_or_library(writer: &mut dyn Write, instance: &Instance) -> io::Result<()> {
    let customers = instance.customers();
    writeln!(writer, "{} {customers}", instance.sites())?;
    for &fixed_cost in instance.fixed_costs() {
        writeln!(writer, "{customers} {}", Exact(fixed_cost))?;
    }
    for row in instance.rows() {
        write!(writer, "1\n{}", Exact(row[0]))?;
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

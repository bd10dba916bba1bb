//! The flags that describe a problem, made from the declarations of its options.

use std::ffi::{OsStr, OsString};
use std::marker::PhantomData;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use uflp_report::{Config, Declaration, Group, Kind, Options, Problem};
use uflp_tables::Watch;

use crate::progress::StepLine;

/// Says which options a subcommand has flags for.
pub(crate) trait Offer {
    fn offers(declaration: &Declaration) -> bool;
}

/// For the subcommands that solve nothing and draw nothing.
pub(crate) struct InputAndRules;

impl Offer for InputAndRules {
    fn offers(declaration: &Declaration) -> bool {
        !matches!(declaration.group, Group::Search | Group::Map)
    }
}

pub(crate) struct Everything;

impl Offer for Everything {
    fn offers(_: &Declaration) -> bool {
        true
    }
}

pub(crate) struct ProblemArgs<O> {
    pub(crate) flags: Options,
    pub(crate) config: Option<PathBuf>,
    offer: PhantomData<O>,
}

impl<O> ProblemArgs<O> {
    /// The file's options under the flags, and the file's settings.
    pub(crate) fn resolve(&self) -> anyhow::Result<Config> {
        let mut config = self.config.as_deref().map(Config::read).transpose()?.unwrap_or_default();
        config.options = config.options.overlaid(&self.flags);
        config.options.validate()?;
        Ok(config)
    }
}

/// Loads the problem, and prints how it was read.
pub(crate) fn load(options: &Options, watch: &Watch) -> anyhow::Result<Problem> {
    let line = StepLine::new(watch);
    Ok(options.load_watched(Vec::new(), watch, |note| line.note(note))?)
}

fn flag(declaration: &'static Declaration) -> Arg {
    let heading = match declaration.group {
        Group::Tables => "Tables (CSV, workbooks or GIS layers), in place of FILE",
        Group::Reading | Group::Strictness => "Reading the tables",
        Group::Roads => "Roads",
        Group::Search => "Search",
        Group::Map => "Output",
        _ => "Problem",
    };
    let named = Arg::new(declaration.key).help(declaration.help).help_heading(heading);
    let named = match (declaration.key, declaration.group) {
        ("benchmark", _) => named,
        ("minimize", _) => named.long("minimize").alias("minimise"),
        (key, Group::Map) => named.long(key.replace('_', "-")).requires("out"),
        (key, _) => named.long(key.replace('_', "-")),
    };
    let action = match declaration.kind {
        Kind::Switch => return named.action(ArgAction::SetTrue),
        Kind::List => ArgAction::Append,
        _ => ArgAction::Set,
    };
    let hint = if matches!(declaration.kind, Kind::Path) { clap::ValueHint::AnyPath } else { clap::ValueHint::Other };
    // So that -5 reaches the check that explains it, and is not taken for a flag.
    let is_number = matches!(declaration.kind, Kind::Number | Kind::Distance);
    let named = named.action(action).value_name(declaration.value_name).value_hint(hint);
    named.value_parser(Checked(declaration)).allow_negative_numbers(is_number)
}

/// Passes on the text of a value that its option accepts.
#[derive(Clone)]
struct Checked(&'static Declaration);

impl TypedValueParser for Checked {
    type Value = OsString;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, text: &OsStr) -> Result<OsString, clap::Error> {
        let declaration = self.0;
        OsStringValueParser::new()
            .try_map(|text| declaration.check(&text).map(|()| text))
            .parse_ref(command, flag, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let Kind::Choice(names) = self.0.kind else { return None };
        Some(Box::new(names().into_iter().map(PossibleValue::new)))
    }
}

impl<O: Offer> clap::Args for ProblemArgs<O> {
    fn augment_args(command: Command) -> Command {
        let config = Arg::new("config").long("config").value_name("FILE").value_parser(value_parser!(PathBuf));
        let help = "The problem and the settings in TOML, such as the problem.toml of a run; flags override it";
        let flags = Options::declarations().iter().filter(|it| O::offers(it)).map(flag);
        command.arg(config.help(help).help_heading("Problem")).args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<O: Offer> clap::FromArgMatches for ProblemArgs<O> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Options::default();
        for Declaration { key, kind, .. } in Options::declarations().iter().filter(|it| O::offers(it)) {
            let texts: Vec<OsString> = match kind {
                Kind::Switch => matches.get_flag(key).then(|| "true".into()).into_iter().collect(),
                _ => matches.get_many(key).into_iter().flatten().cloned().collect(),
            };
            for text in texts {
                flags.set(key, text).map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(Self { flags, config: matches.get_one("config").cloned(), offer: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

//! Why no plan exists: as few rules as can be found that allow none, and the figure that each would need.
//!
//! A rule is dropped for good if the rest are still proven to allow no plan, which is the deletion filter of Chinneck.
//! A trial that runs out of time keeps its rule, so those that are named always clash, but may be more than need be.

use std::time::Instant;

use uflp_core::{Model, Objective, Solution};
use uflp_solver::{Control, Outcome, Settings, SolveError, Status};
use uflp_tables::Message;

use super::{Effect, Rule, Sum, model_under};

/// A rule with more sums than this is named whole.
const MAX_SIFTED_SUMS: usize = 40;
/// A trial without the limit on the reach needs a matrix, of at most this many pairs.
const MAX_TRIAL_PAIRS: usize = 1_000_000;
/// One trial may take this share of the time that is left.
const TRIAL_SHARE: f64 = 0.25;

#[derive(Clone, Copy)]
struct Trials<'a> {
    base: &'a Model,
    threads: Option<usize>,
    began: Instant,
    seconds: f64,
}

/// Explains, within about so many seconds, why `rules` allow no plan of `base`, which is proven.
pub(crate) fn explain(base: &Model, rules: Vec<Rule>, threads: Option<usize>, seconds: f64) -> Message {
    let trials = Trials { base, threads, began: Instant::now(), seconds };
    let (reach, others): (Vec<Rule>, Vec<Rule>) =
        rules.into_iter().partition(|rule| matches!(rule.effect, Effect::ListedReach));
    let mut rules = trials.sift(others, |rules| rules.to_vec());
    let is_reach_needless = || {
        let still_clash = |model: Model| Trials { base: &model, ..trials }.allow_no_plan(&rules);
        base.sites() * base.customers() <= MAX_TRIAL_PAIRS && base.with_everyone_in_reach().is_ok_and(still_clash)
    };
    if !reach.is_empty() && !is_reach_needless() {
        rules.extend(reach);
    }
    let narrowed = trials.sift_sums(rules.clone());

    let names = rules.iter().map(|rule| rule.name.clone()).enumerate().map(|(index, name)| match index {
        0 => name,
        _ => Message::new(if index + 1 == rules.len() { " and " } else { ", " }).and(name),
    });
    let names = names.fold(Message::default(), Message::and);
    let start = match rules.len() {
        0 => Message::new("no set of sites serves the customers as it must, even without the rules"),
        1 => Message::new("no set of sites keeps ").and(names),
        _ => Message::new("these rules clash: ").and(names),
    };
    let figures = (0..rules.len()).filter_map(|index| trials.figure(&rules, index, narrowed[index].sums()));
    figures.fold(start, |message, figure| message.and("; ").and(figure))
}

impl Trials<'_> {
    fn solve(&self, model: &Model, target: Option<f64>) -> Option<Result<Outcome, SolveError>> {
        let left = Some(self.seconds - self.began.elapsed().as_secs_f64()).filter(|&left| left > 0.0)?;
        let mut settings = Settings::default();
        (settings.threads, settings.time_limit, settings.target) = (self.threads, Some(TRIAL_SHARE * left), target);
        Some(uflp_solver::solve_model(model, &settings, Control::new()).map(|(outcome, _)| outcome))
    }

    fn allow_no_plan(&self, rules: &[Rule]) -> bool {
        // With this target the first plan ends the search.
        let solved = model_under(self.base.clone(), rules).ok().and_then(|model| self.solve(&model, Some(1e300)));
        solved.is_some_and(|solved| solved.is_err_and(|error| error.is_proof()))
    }

    /// Drops each item without which the rules that `rules_of` makes of the others still allow no plan.
    fn sift<T: Clone>(&self, mut items: Vec<T>, rules_of: impl Fn(&[T]) -> Vec<Rule>) -> Vec<T> {
        for index in (0..items.len()).rev() {
            let others = [&items[..index], &items[index + 1..]].concat();
            if self.allow_no_plan(&rules_of(&others)) {
                items = others;
            }
        }
        items
    }

    /// Narrows each rule of several sums, such as one for each region, to those that take part.
    fn sift_sums(&self, mut rules: Vec<Rule>) -> Vec<Rule> {
        for index in (0..rules.len())
            .filter(|&index| (2..=MAX_SIFTED_SUMS).contains(&rules[index].sums().len()))
            .collect::<Vec<_>>()
        {
            let with = |sums: &[Sum]| {
                let mut rules = rules.clone();
                rules[index].effect = Effect::Sums(sums.to_vec());
                rules
            };
            rules[index].effect = Effect::Sums(self.sift(rules[index].sums().to_vec(), with));
        }
        rules
    }

    /// How near a rule's own figure can come to its limit under the other rules that clash. `involved` are those of its sums
    /// that take part.
    fn figure(&self, rules: &[Rule], index: usize, involved: &[Sum]) -> Option<String> {
        let subjects = || involved.iter().map(|sum| sum.subject.as_str()).collect::<Vec<_>>().join(", and ");
        let sum = match &rules[index].effect {
            Effect::Sums(_) if rules[index].is_separation() => return (involved.len() <= 3).then(subjects),
            Effect::Sums(sums) if sums.len() == 1 && rules[index].key != Some("sizes_by") => sums[0].clone(),
            Effect::Sums(_) if involved.len() <= 3 => return Some(format!("what stands in the way is {}", subjects())),
            &Effect::Count { fewest, most } => {
                let limits =
                    fewest.map_or(f64::NEG_INFINITY, |it| it as f64)..=most.map_or(f64::INFINITY, |it| it as f64);
                Sum::count("the number of open sites".to_owned(), 0..self.base.sites(), limits)
            }
            _ => return None,
        };
        let others = [&rules[..index], &rules[index + 1..]].concat();
        let beyond = |(sign, limit): (f64, f64)| {
            let (solution, is_proven) = self.least(&sum, sign, &others).filter(|_| limit.is_finite())?;
            let value = Some(sum.value(&solution)).filter(|value| sign * value > sign * limit)?;
            Some(match (is_proven, sign > 0.0) {
                (true, true) => format!("{} is at least {value}, so that limit would do", sum.subject),
                (true, false) => format!("{} is at most {value}, so that limit would do", sum.subject),
                (false, _) => format!("a limit of {value} would do for {}", sum.subject),
            })
        };
        let sides = [(1.0, *sum.limits.end()), (-1.0, *sum.limits.start())];
        sides.into_iter().filter(|(_, limit)| limit.is_finite()).find_map(beyond)
    }

    /// The sites that make `sign` times a sum least under some rules, and whether that is proven.
    fn least(&self, sum: &Sum, sign: f64, rules: &[Rule]) -> Option<(Solution, bool)> {
        let base = self.base;
        // A share to cover would be lost in a problem of least cost.
        if matches!(base.objective(), Objective::Sites { .. }) && base.allows_unserved() {
            return None;
        }
        let mut costs = vec![0.0; base.sites()];
        sum.terms.iter().for_each(|&(site, coefficient)| costs[site] = sign * coefficient);
        let model = base.costing_only_sites(costs).ok()?;
        // Where demand may go uncovered, covering it several times rules out no set of sites.
        let restricts = |rule: &&Rule| !(base.allows_unserved() && matches!(rule.effect, Effect::CoverTimes(_)));
        let outcome = self.solve(&model_under(model, rules.iter().filter(restricts)).ok()?, None)?.ok()?;
        Some((outcome.solution, outcome.status == Status::Optimal))
    }
}

//! A plan in words.

use super::{Output, Plan, Properties, Request, Shortcut, Walk};
use crate::layout::Layout;
use crate::query::forward::PathText;
use crate::query::forward::automaton::{Automaton, RAW, STRING, each};
use crate::query::syntax::NodeKind;
use crate::query::{Error, Input};

/// What kind of input it is, and so what can be left unread. Of an archive, the headers are read.
pub(crate) fn describe_input(input: &mut Input<'_>) -> Result<String, Error> {
    if input.seeker().is_none() {
        return Ok("a pipe, which is kept in a temporary file if there are several passes".into());
    }
    let Some(mut archive) = input.archive()? else {
        return Ok("no archive, so each pass reads all of it; pack it to skip containers and blocks".into());
    };
    let blocks = archive.blocks()?;
    let count = |holds: fn(&crate::Block) -> bool| blocks.iter().filter(|block| holds(block)).count();
    let whole = count(|block| !matches!(block.header.description.layout, Layout::Containers | Layout::Index));
    let mut text = format!("an archive of {} block{}", blocks.len(), if blocks.len() == 1 { "" } else { "s" });
    text += &format!(", {} with ranges in their summaries", count(|block| block.header.summary.has_ranges()));
    if whole > 0 {
        text += &format!("; {whole} can only be decoded whole (levels 0 to 10 store containers)");
    } else if blocks.len() == 1 {
        text += "; a smaller --block-size gives blocks to skip";
    }
    Ok(text)
}

impl Plan<'_> {
    /// Lines of a label and a text.
    pub(crate) fn describe(&self, request: Request<'_>, input: Properties) -> [(&'static str, String); 4] {
        let walk = match &self.walk {
            Walk::Stream(..) => "the streaming matcher",
            Walk::Records(_) => "a tree of one record at a time",
        };
        let route = match (&self.shortcut, &self.walk, request.output) {
            (Some(Shortcut::Index(_)), ..) => format!("the index; if it cannot answer, {walk}"),
            (Some(Shortcut::Columns(_)), ..) => format!("a column scan, on all threads; for a broken document, {walk}"),
            (None, _, Output::Table(_) | Output::Trees([_, ..])) => {
                format!(
                    "{walk}, on one thread; a table gets the quicker column scan with only paths of names, with predicates that compare a row's own values with constants"
                )
            }
            (None, Walk::Records(_), Output::Nodes(_)) => format!("{walk}, since it is no forward path"),
            (None, ..) => walk.into(),
        };
        let record = match &self.walk {
            Walk::Stream(steps, _) => PathText(steps).to_string(),
            Walk::Records(records) if records.is_whole => "the whole document, so memory grows with it".into(),
            Walk::Records(records) => {
                let paths = records.record_paths().into_iter().map(|path| PathText(&path).to_string());
                let up = records.probes.iter().map(|probe| probe.up).max().unwrap_or(0);
                paths.map(|path| path + &"/..".repeat(up)).collect::<Vec<_>>().join(" | ")
            }
        };
        let mut containers = containers(self.walk.automaton());
        if matches!(request.output, Output::Nodes(goal) | Output::Standalone(goal) if goal.has_places()) {
            containers += "; for offsets, all of each block that has a match";
        }
        let tests: Vec<_> = self.pruner.steps().map(ToString::to_string).collect();
        let pruning = match &tests[..] {
            [] if input.is_strict => {
                "only blocks that lack a name in the path are skipped, since the reading is strict".into()
            }
            [] => "only blocks that lack a name in the path are skipped; a comparison with a constant would skip more"
                .into(),
            _ => format!(
                "a block is skipped if its shapes, its summary or those values rule out {}",
                tests.join(", or ")
            ),
        };
        [("route", route), ("record path", record), ("containers", containers), ("pruning", pruning)]
    }
}

/// Those whose values are read, by the names of their nodes.
fn containers(automaton: &Automaton) -> String {
    let name = |step: usize| automaton.steps[step].name.as_ref().map_or("*".into(), ToString::to_string);
    let mut all: Vec<String> = (automaton.start & (STRING | RAW) != 0).then(|| "all".into()).into_iter().collect();
    for (index, step) in automaton.steps.iter().enumerate().filter(|(_, step)| step.follows & (STRING | RAW) != 0) {
        let mut before =
            each(automaton.steps_for(NodeKind::Element)).filter(|&one| automaton.steps[one].follows >> index & 1 == 1);
        let owner = before.next().map_or(String::new(), |owner| name(owner) + "/");
        let text = match step.kind {
            // Namespaces and `xsi:nil` cost nothing where a document has none.
            NodeKind::Attribute if ["xmlns", "xmlns:*", "*:nil"].contains(&&*name(index)) => continue,
            NodeKind::Attribute => format!("{owner}@{}", name(index)),
            NodeKind::Element if step.name.is_none() => format!("all in {owner}*"),
            NodeKind::Element if step.follows & RAW != 0 => format!("all in {}", name(index)),
            NodeKind::Element => name(index),
            NodeKind::Text => format!("{owner}text()"),
            NodeKind::Comment => format!("{owner}comment()"),
            _ => format!("{owner}processing-instruction()"),
        };
        all.extend((!all.contains(&text)).then_some(text));
    }
    if all.is_empty() { "none; only the structure is decoded".into() } else { all.join(", ") }
}

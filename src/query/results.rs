//! Results that the caller owns: a node with all that is known of it, and a lazy list of those.

use super::walk::{Node, Syntax};
use super::{Error, Goal, Input, Query, Summary};
use crate::xml::in_encoding;
use std::sync::mpsc;
use std::{io, panic, thread};

/// How many nodes a lazy list finds ahead. It spares most switches between the two threads.
const AHEAD: usize = 64;

/// A match with its place and both its forms. Bytes that are no characters have become U+FFFD.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// The names from the root down, as in `/shop/item/@id`. A text node has its element's path.
    pub path: String,
    /// Where it starts in the original bytes. It is 0 for a namespace node.
    pub offset: u64,
    /// Its string value.
    pub text: String,
    /// Its markup, as written but in UTF-8.
    pub xml: String,
    /// The name of its document, if the input is a tar or zip file. The offset then counts from that member's start.
    pub member: Option<String>,
}

impl Found {
    fn new(member: Option<&str>, node: Node) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (detail, extent) = (node.detail.unwrap_or_default(), node.extent);
        let xml = text(&extent.charset.decode(&node.bytes));
        let offset = match extent.syntax {
            // Its extent starts with the white space before it.
            Syntax::Attribute { .. } => {
                extent.places[3].saturating_sub(in_encoding(node.bytes, extent.encoding).len() as u64)
            }
            _ => extent.places[0],
        };
        Self { path: text(&detail.path), offset, text: text(&detail.text), xml, member: member.map(Into::into) }
    }
}

/// The matches of a query, found on another thread as they are asked for. See [`Query::into_nodes`].
#[derive(Debug)]
pub struct Nodes {
    found: mpsc::Receiver<Found>,
    worker: Option<io::Result<thread::JoinHandle<Result<Summary, Error>>>>,
    summary: Option<Summary>,
}

impl Nodes {
    /// It is there once the iterator has ended without an error.
    pub fn summary(&self) -> Option<&Summary> {
        self.summary.as_ref()
    }
}

impl Iterator for Nodes {
    type Item = Result<Found, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Ok(found) = self.found.recv() {
            return Some(Ok(found));
        }
        let outcome = match self.worker.take()? {
            Ok(worker) => worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(error) => Err(Error::Input(error.into())),
        };
        outcome.map(|summary| self.summary = Some(summary)).err().map(Err)
    }
}

impl Query {
    /// Hands each match to `take`, with its path, offset, text and markup. Offsets need every block with
    /// a match decoded whole, so [`matches`](Self::matches) and [`texts`](Self::texts) are quicker.
    pub fn nodes<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(&Found) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.select_all(&mut input.into(), Goal::Nodes, &mut |member, node| {
            take(&Found::new(member, node)).map_err(Error::Output)
        })
    }

    /// The same as an iterator. `open` runs on the thread that reads. After the iterator is dropped,
    /// that thread ends at the next match.
    ///
    /// ```
    /// use xwrt::query::{Input, Query};
    ///
    /// let mut nodes = Query::new("//b/@n")?.into_nodes(|| Input::from("<a><b n='1'/><b n='2'/></a>"));
    /// let first = nodes.next().unwrap()?;
    /// assert_eq!((&*first.path, first.offset, &*first.text, &*first.xml), ("/a/b/@n", 6, "1", "n='1'"));
    /// # Ok::<(), xwrt::query::Error>(())
    /// ```
    pub fn into_nodes(self, open: impl FnOnce() -> Input<'static> + Send + 'static) -> Nodes {
        let (sender, found) = mpsc::sync_channel(AHEAD);
        let mut send = move |member: Option<&str>, node| {
            sender.send(Found::new(member, node)).map_err(|_| Error::Output(io::ErrorKind::BrokenPipe.into()))
        };
        let worker = thread::Builder::new().spawn(move || self.select_all(&mut open(), Goal::Nodes, &mut send));
        Nodes { found, worker: Some(worker), summary: None }
    }
}

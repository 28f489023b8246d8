//! Where the bytes of a block in the containers layout go.

use super::Opened;
use super::directory::{DICTIONARY, FIRST_CONTAINER, Place, STRUCTURE};
use crate::base::fault::Fault;
use crate::base::wire::Reader;
use crate::codec::Codec;
use crate::layout::Usage;

impl Opened<'_> {
    pub(in crate::layout) fn shares(mut self) -> Result<Vec<Usage>, Fault> {
        let (columns, _) = self.columns(1)?;
        let whole = Place { group: 0, span: crate::scan::Span::new(0, self.groups.lens[0]) };
        let mut shares = vec![
            self.share(b"(shapes)".to_vec(), "none", 0, &[whole]),
            self.share(b"(structure)".to_vec(), "none", self.markup_len, &self.parts[STRUCTURE].streams),
        ];
        if !self.parts[DICTIONARY].streams.is_empty() {
            shares.push(self.share(b"(dictionary)".to_vec(), "none", 0, &self.parts[DICTIONARY].streams));
        }
        let containers = self.parts[FIRST_CONTAINER..].iter().zip(&columns);
        for ((part, column), name) in containers.zip(self.skeleton.container_names()) {
            let codec = Codec::read(&mut Reader::new(&part.header))?.name();
            shares.push(self.share(name, codec, column.values().size(), &part.streams));
        }
        Ok(shares)
    }

    fn share(&self, name: Vec<u8>, codec: &'static str, original: usize, streams: &[Place]) -> Usage {
        let packed = |place: &Place| {
            let id = place.group as usize;
            let size = self.decoded[id].as_ref().map_or(0, |_| self.groups.range(id).len());
            let before = |at: usize| size as u64 * at as u64 / self.groups.lens[id].max(1) as u64;
            before(place.span.range().end) - before(place.span.range().start)
        };
        let largest = streams.iter().filter(|place| place.span.len > 0).max_by_key(|place| packed(place));
        let backend = largest
            .and_then(|place| self.decoded[place.group as usize].as_ref())
            .map_or("none", |group| group.0.name());
        Usage { name, codec, backend, original: original as u64, packed: streams.iter().map(packed).sum() }
    }
}

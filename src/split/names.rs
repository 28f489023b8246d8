//! Names for containers, for reports. The archive stores none: the shapes tell.

use super::parsed::PLACEHOLDER;
use super::{ParsedShape, Shape, Skeleton, Step};
use crate::scan::Kind;

impl Skeleton {
    /// `title`, `node/@id`, or with a folded key `tag[k=name]/@v`, by each container's first hole.
    pub(crate) fn container_names(&self) -> Vec<Vec<u8>> {
        let mut names = vec![Vec::new(); self.containers];
        let mut elements: Vec<Option<Vec<u8>>> = vec![None; self.shapes.len()];
        let mut open: Vec<usize> = Vec::new();
        for id in self.structure.iter().map(|&id| usize::from(id)) {
            if elements[id].is_none() {
                let parent = open.last().and_then(|&parent| elements[parent].as_deref());
                elements[id] = Some(name_holes(&self.shapes[id], parent, &mut names));
            }
            match self.shapes[id].step {
                Step::Stay => {}
                Step::Open => open.push(id),
                Step::Close(unclosed) => open.truncate(open.len().saturating_sub(usize::from(unclosed) + 1)),
            }
        }
        names
    }
}

/// Names the containers of a shape that have no name yet, and returns its element's name.
fn name_holes(shape: &Shape, parent: Option<&[u8]>, names: &mut [Vec<u8>]) -> Vec<u8> {
    let parsed = ParsedShape::new(shape);
    let ParsedShape { text, markup: token, attributes, .. } = &parsed;
    let mut element = parsed.element().unwrap_or_default().to_vec();
    for attribute in attributes {
        if let Some(value) = attribute.value.map(|value| value.of(text)).filter(|&value| value != [PLACEHOLDER]) {
            element.extend([b"[", attribute.name.of(text), b"=", value, b"]"].concat());
        }
    }
    for hole in &parsed.holes {
        let (at, name) = (hole.at as usize, &mut names[hole.container as usize]);
        let attribute = attributes.iter().find(|a| a.value.is_some_and(|value| value.range().contains(&at)));
        if name.is_empty() {
            *name = match (attribute, token.filter(|token| token.span.start as usize <= at).map(|token| token.kind)) {
                _ if shape.template.is_empty() => b"(loose text)".to_vec(),
                (Some(attribute), _) => [&element, &b"/@"[..], attribute.name.of(text)].concat(),
                (_, Some(Kind::StartTag)) => element.clone(),
                (_, None | Some(Kind::Cdata)) => parent.unwrap_or(b"(loose text)").to_vec(),
                _ => b"(comments)".to_vec(),
            };
        }
    }
    element
}

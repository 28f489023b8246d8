use super::splitter::split_with;
use super::*;
use crate::base::column::Column;
use crate::base::fault::Budget;
use crate::base::wire::Reader;
use std::sync::Arc;

/// Takes the skeleton through its written form, then weaves.
fn rejoin(input: &[u8], split: &Split) -> Vec<u8> {
    let (mut shapes, codes) = (Vec::new(), split.skeleton.write_structure());
    split.skeleton.write_shapes(&mut shapes);
    let budget = Budget::new(split.skeleton.memory(&codes));
    let mut skeleton = Skeleton::read_shapes(&mut Reader::new(&shapes), &budget).unwrap();
    skeleton.read_structure(&codes, &budget).unwrap();
    assert_eq!(skeleton, split.skeleton);
    let bytes = Arc::new(input.to_vec());
    let columns = split.containers.iter().map(|spans| Column { bytes: bytes.clone(), spans: spans.clone() });
    let mut weaver = Weaver::new(skeleton, columns.collect());
    (1..).map(|len| weaver.next_chunk(len).to_vec()).take_while(|chunk| !chunk.is_empty()).flatten().collect()
}

fn names(split: &Split) -> Vec<String> {
    split.skeleton.container_names().into_iter().map(|name| String::from_utf8(name).unwrap()).collect()
}

#[test]
fn a_leaf_is_one_shape_and_text_goes_by_element() {
    let split = split(b"<r>\n <a id='1'>x</a>\n <a id='2'>y</a>z<![CDATA[w]]><!--c--></r>", true);
    assert_eq!(split.skeleton.structure, [0, 1, 1, 2, 3, 4]);
    assert_eq!(split.skeleton.shapes[1].template, b"\n <a id=''></a>");
    assert_eq!(names(&split), ["a/@id", "a", "r", "(comments)"]);
}

#[test]
fn the_fast_path_agrees_with_the_plain_one() {
    let parts = [
        "<a>",
        "</a>",
        "<b x=\"1\">",
        "<b x=\"\">",
        "</b>",
        "</b >",
        "<c y='",
        "'/>",
        "text",
        " ",
        "\n  ",
        "<",
        "\"",
        "<br>",
        "<!--",
        "-->",
        "<d e=f>",
        "<a>leaf</a>",
        "<quite-a-long-name-of-more-than-32-bytes/>",
    ];
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let input: String = (0..600).map(|_| parts[rng.usize(..parts.len())]).collect();
        let input = input.as_bytes();
        let (fast, plain) = (split(input, true), split_with::<false>(input, true));
        assert_eq!((&fast.skeleton, &fast.containers), (&plain.skeleton, &plain.containers));
        assert_eq!(fast.nesting, Nesting::of(input));
        assert_eq!(rejoin(input, &fast), input);
    }
}

#[test]
fn a_full_table_falls_back_to_raw_markup() {
    let input: String = (0..70_000).map(|n| format!("<n{n} a='{n}'/>")).collect();
    let split = split(input.as_bytes(), true);
    assert!(split.skeleton.irregular);
    assert_eq!(rejoin(input.as_bytes(), &split), input.as_bytes());
}

#[test]
fn a_key_splits_the_values_after_it() {
    let input: String = (0..300).map(|n| format!("<t k='size' v='{}'/><t k='kind' v='word{n}'/>", n * 7)).collect();
    let mut split = split(input.as_bytes(), true);
    fold::fold(input.as_bytes(), &mut split);
    assert_eq!(names(&split), ["t[k=size]/@v", "t[k=kind]/@v"]);
    assert_eq!(rejoin(input.as_bytes(), &split), input.as_bytes());
}

#[test]
fn spans_and_structure_give_the_same_alignment() {
    let split = split(b"<b>0</b><a>1</a><a>2</a><a>3</a><b>4</b><b>5</b><a>6</a><b>7</b>", true);
    let by_spans: Vec<u32> = align(&split.containers[0], &split.containers[1]).collect();
    assert_eq!(by_spans, [u32::MAX, 2, 2, 3]);
    assert_eq!(split.skeleton.alignments(&[Some(1), None])[0], by_spans);
}

#[test]
fn a_shape_may_hold_more_keys_than_fit_in_one_signature() {
    let pair = |row: usize, column: usize| {
        let (key, value) =
            [("size", (row * 7).to_string()), ("kind", format!("word{row}"))][(row + column) % 2].clone();
        format!(" k{column}='{key}' v{column}='{value}'")
    };
    let input: String =
        (0..400).map(|row| format!("<t{}/>", (0..7).map(|n| pair(row, n)).collect::<String>())).collect();
    let split = take_apart(input.as_bytes(), SplitSettings::BY_NAME);
    assert_eq!((split.skeleton.shapes.len(), split.containers.len()), (2, 14));
    assert_eq!(rejoin(input.as_bytes(), &split), input.as_bytes());
}

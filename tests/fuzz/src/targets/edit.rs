//! Whatever text or fragment an edit takes, a well-formed document stays so.

use super::input;
use xwrt::query::{Edit, Query};

const BODY: &str = "<!DOCTYPE r [<!ENTITY e 'x'>]><r a='1'>]]<b>&e;</b>&gt;<c/><!--n--><![CDATA[y]]><?p q?></r>";
const TARGETS: [&str; 7] = ["/r", "//b", "//c", "//@a", "//text()", "//comment()", "//processing-instruction()"];
const DECLARATIONS: [&str; 2] = ["", "<?xml version='1.0' encoding='Shift_JIS'?>"];

pub fn run(data: &[u8]) {
    let Some((&pick, text)) = data.split_first() else { return };
    let (pick, text) = (usize::from(pick), String::from_utf8_lossy(text));
    let Ok(edit) = [Edit::set, Edit::insert_after, Edit::append_child][pick % 3](&text) else { return };
    let (document, mut edited) = ([DECLARATIONS[pick / 128], BODY].concat(), Vec::new());
    let query = Query::new(TARGETS[pick / 3 % TARGETS.len()]).unwrap();
    if query.edit(&edit, input(document.as_bytes()), &mut edited).is_ok() {
        Query::new("//node() | //@*").unwrap().texts(input(&edited).strict(true), |_| Ok(())).unwrap();
    }
}

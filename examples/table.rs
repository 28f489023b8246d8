//! Reads records as Arrow batches: `cargo run --example table //day wratislavia/sample.xml`.

use std::error::Error;
use xwrt::table::Table;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, rows, path] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give an XPath expression for the rows, and a file".into());
    };
    let table = Table::new(rows)?.path(path);
    print!("{}", table.schema()?);
    for batch in table.batches()? {
        let batch = batch?;
        println!("a batch of {} rows in {} bytes", batch.num_rows(), batch.get_array_memory_size());
    }
    Ok(())
}

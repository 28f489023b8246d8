//! Trains a model on some small documents, and packs another with it: `cargo run --example model`.

use xwrt::{DecodeOptions, Error, Options, Trainer};

fn order(number: u32) -> String {
    format!(r#"<order id="{number}" state="paid"><item sku="T-{}" quantity="{}"/></order>"#, number % 40, number % 3)
}

fn main() -> Result<(), Error> {
    let mut trainer = Trainer::new();
    (0..200).try_for_each(|number| trainer.add(order(number).as_bytes()))?;
    let model = trainer.finish()?.model;

    let document = order(1234);
    let archive = xwrt::compress(document.as_bytes(), &Options::new().model(&model))?;
    assert_eq!(xwrt::decompress_with(&archive, &DecodeOptions::new().model(&model))?, document.as_bytes());
    println!("{} bytes became {}", document.len(), archive.len());
    Ok(())
}

//! `--train`, and the models that `-D` names.

use crate::args::Args;
use crate::progress::Progress;
use crate::report::{Context, Failure, name_of, note};
use crate::sizes::{display, percent};
use crate::source::{Input, SIGNATURE_LEN, sources};
use crate::stat::Stat;
use crate::target::Target;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use xwrt::{Error, Model, Trainer, Training};

pub fn load(paths: &[PathBuf]) -> Result<Vec<Model>, Failure> {
    paths.iter().map(|path| File::open(path).map_err(Error::Io).and_then(Model::read).about(&name_of(path))).collect()
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.output.is_none() && !args.stdout {
        return Err(Failure::error("--train needs a name for the model: use -o FILE, or -c"));
    }
    let (target, mut trainer) = (Target::named(args)?, Trainer::new());
    let Some(most_private) = gather(args, &target, &mut trainer)? else { return Err(Failure::error(Error::NoSamples)) };
    if let Some(limit) = args.memory_limit().filter(|&limit| trainer.memory() > limit) {
        let (needed, limit) = (trainer.memory().div_ceil(1 << 10), limit >> 10);
        return Err(Failure::error(format_args!(
            "training needs {needed} KiB of memory, over the limit of {limit} KiB; fewer samples take less"
        )));
    }
    // The model holds text from all samples, so it takes the owner and mode of the one that fewest may read.
    let mut output = target.create(args, &most_private, true)?.with_own_times();
    let progress = Progress::of_steps(args, "training");
    let training =
        trainer.finish_with_progress(|done, steps| progress.set_steps(done, steps)).map_err(Failure::error)?;
    drop(progress);
    output.write_all(training.model.as_bytes()).about(&output.name.clone())?;
    let name = output.name.clone();
    output.commit(false)?;
    report(args, &name, &training);
    Ok(())
}

/// Hands the samples to the trainer, and returns the one that the fewest may read.
fn gather(args: &Args, target: &Target, trainer: &mut Trainer) -> Result<Option<Input>, Failure> {
    let (progress, mut most_private) = (Progress::new(args, "reading samples", None), None::<Input>);
    let old = if let Target::File(path) = target { Stat::of_path(path).ok().map(|old| (path, old)) } else { None };
    for source in sources(args) {
        let input = Input::open(&source?)?;
        let (start, bytes) = input.peek(SIGNATURE_LEN).about(&input.name)?;
        // An earlier model may lie among its samples, and be the file to replace.
        if !matches!(Model::from_bytes(&start), Err(Error::NotAModel)) {
            continue;
        }
        if old.as_ref().is_some_and(|(path, old)| input.is_same_file(Some(path), old)) {
            return Err(Failure::error(format_args!("{}: is the same file as the output", input.name)));
        }
        trainer.add_with(progress.watch(bytes), &args.decode_options()).about(&input.name).map_err(Failure::error)?;
        most_private = most_private.into_iter().chain([input]).min_by_key(|input| input.stat.readers());
    }
    Ok(most_private)
}

fn report(args: &Args, name: &str, training: &Training) {
    let Training { model, samples, kept, held_aside, original, without_model, with_model, .. } = training;
    let (id, size) = (model.id(), display(model.as_bytes().len() as u64));
    note(args, format_args!("{name}: model {id}, {size}, from {kept} of {samples} samples"));
    if *held_aside == 0 {
        return note(args, format_args!("{name}: too few samples to hold any aside; a few hundred do best"));
    }
    let share = percent(*with_model, *without_model);
    let sizes = format!("{without_model} bytes without it, {with_model} with it ({share})");
    note(args, format_args!("{name}: {held_aside} held aside, {original} bytes in all: {sizes}"));
}

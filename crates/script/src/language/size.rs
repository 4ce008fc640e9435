//! The limit on the size of arrays and strings.
//!
//! Rhai's own limit counts every element after every `push`, so filling an array takes quadratic
//! time, and a runaway loop would take hours to reach it. Here a variable is weighed from a few
//! samples whenever it is used, and counted only if it seems too large.

use std::sync::Arc;

use rhai::{Array, Dynamic, Engine, INT, ImmutableString, Map};

use crate::Limit;
use crate::fault::{Fault, Result, RhaiResult};
use crate::session::Session;

/// The function that scripts are made to call on `this`, of whose uses Rhai tells nothing.
pub(super) const WEIGH_THIS: &str = "Weigh(this); ";

/// The elements that stand for a whole array.
const SAMPLES: usize = 4;

pub(super) fn check(value: &Dynamic, session: &Session) -> Result<()> {
    let depth = session.options.max_depth;
    let size = |samples| {
        size(value, samples, depth).ok_or_else(|| Fault::past(Limit::Depth, "the nesting", depth))
    };
    if session.allow_size(size(SAMPLES)?).is_ok() {
        return Ok(());
    }
    let counted = size(usize::MAX)?;
    session.allow_size(counted)?;
    // Counting takes time, which a loop must pay for.
    session.spend(counted as u64 / 16)
}

/// The elements and bytes in a value, or `None` if they lie more than `depth` deep.
fn size(value: &Dynamic, samples: usize, depth: usize) -> Option<usize> {
    let weigh = |elements: &mut dyn Iterator<Item = &Dynamic>, each_for: usize| {
        let mut total = 0_usize;
        for element in elements {
            let inner = size(element, samples, depth.checked_sub(1)?)?;
            total = total.saturating_add(inner).saturating_add(1);
        }
        Some(total.saturating_mul(each_for))
    };
    if let Some(array) = value.read_lock::<Array>() {
        let step = array.len().div_ceil(samples).max(1);
        weigh(&mut array.iter().rev().step_by(step), step)
    } else if let Some(map) = value.read_lock::<Map>() {
        weigh(&mut map.values().take(samples), map.len().div_ceil(samples))
    } else {
        Some(value.read_lock::<ImmutableString>().map_or(0, |text| text.len()))
    }
}

pub(super) fn register(engine: &mut Engine, session: &Arc<Session>) {
    let run = session.clone();
    engine.register_fn("Weigh", move |this: &mut Dynamic| -> RhaiResult<()> {
        Ok(check(this, &run)?)
    });
    register_pad(engine, session);
    register_replace(engine, session);
}

/// Replaces Rhai's `replace`, which can square the length of a string in one step.
fn register_replace(engine: &mut Engine, session: &Arc<Session>) {
    let run = session.clone();
    let replace = move |text: &mut ImmutableString, old: &str, new: &str| -> RhaiResult<()> {
        if !text.is_empty() {
            let count = text.matches(old).count();
            run.allow_size(
                count.saturating_mul(new.len()).saturating_add(text.len() - count * old.len()),
            )?;
            *text = text.replace(old, new).into();
        }
        Ok(())
    };
    engine.register_fn("replace", replace.clone());
    engine.register_fn("replace", move |text: &mut ImmutableString, old: char, new: &str| {
        replace(text, &old.to_string(), new)
    });
}

/// Replaces Rhai's `pad`, which would take any amount of memory in one step.
fn register_pad(engine: &mut Engine, session: &Arc<Session>) {
    let run = session.clone();
    engine.register_fn(
        "pad",
        move |array: &mut Array, len: INT, item: Dynamic| -> RhaiResult<()> {
            let len = usize::try_from(len).unwrap_or(0).max(array.len());
            let each = size(&item, usize::MAX, run.options.max_depth).unwrap_or(usize::MAX);
            run.allow_size((len - array.len()).saturating_mul(each.saturating_add(1)))?;
            array.resize(len, item);
            Ok(())
        },
    );
    let run = session.clone();
    let pad = move |text: &mut ImmutableString, len: INT, filler: &str| -> RhaiResult<()> {
        let missing = usize::try_from(len).unwrap_or(0).saturating_sub(text.chars().count());
        run.allow_size(missing)?;
        text.make_mut().extend(filler.chars().cycle().take(missing));
        Ok(())
    };
    engine.register_fn("pad", pad.clone());
    engine.register_fn("pad", move |text: &mut ImmutableString, len: INT, filler: char| {
        pad(text, len, &filler.to_string())
    });
}

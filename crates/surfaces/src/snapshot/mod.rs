//! Shapes as bytes, exact to the last bit, with their topology and their instances.
//!
//! A value is its fields in order, with nothing between them. Numbers are little-endian, an index
//! or a count has 64 bits, a list starts with its length, and a choice with the number of its case.
//! People store these bytes, so a change of layout needs a new version, and the old must still load.

mod geometry;
mod mesh;
mod topology;

use nalgebra::{Point, SVector};

/// What can be saved as bytes, and loaded again.
pub trait Snapshot: Sized {
    /// Appends the value.
    fn save(&self, out: &mut Vec<u8>);
    /// Takes a value off the front, unless the bytes do not make one.
    fn load(input: &mut &[u8]) -> Option<Self>;
}

/// Saves each value in turn.
macro_rules! save {
    ($out:expr; $($value:expr),+) => {{ $($value.save($out);)+ }};
}
use save;

fn load<T: Snapshot>(input: &mut &[u8]) -> Option<T> {
    T::load(input)
}

/// Saves a slice as the list that it would be copied to.
fn save_list<T: Snapshot>(list: &[T], out: &mut Vec<u8>) {
    list.len().save(out);
    list.iter().for_each(|element| element.save(out));
}

/// Likewise for an optional slice.
fn save_optional_list<T: Snapshot>(list: Option<&[T]>, out: &mut Vec<u8>) {
    list.is_some().save(out);
    list.into_iter().for_each(|list| save_list(list, out));
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Snapshot for $number {
            fn save(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            fn load(input: &mut &[u8]) -> Option<Self> {
                let (bytes, rest) = input.split_first_chunk()?;
                *input = rest;
                Some(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}

numbers!(u8, u32, u64, f32, f64);

impl Snapshot for usize {
    fn save(&self, out: &mut Vec<u8>) {
        (*self as u64).save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        u64::load(input)?.try_into().ok()
    }
}

impl Snapshot for bool {
    fn save(&self, out: &mut Vec<u8>) {
        u8::from(*self).save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        u8::load(input)?.try_into().ok()
    }
}

impl Snapshot for String {
    fn save(&self, out: &mut Vec<u8>) {
        save_list(self.as_bytes(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(load(input)?).ok()
    }
}

impl<T: Snapshot> Snapshot for Vec<T> {
    fn save(&self, out: &mut Vec<u8>) {
        save_list(self, out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        (0..usize::load(input)?).map(|_| load(input)).collect()
    }
}

impl<T: Snapshot> Snapshot for Option<T> {
    fn save(&self, out: &mut Vec<u8>) {
        self.is_some().save(out);
        self.iter().for_each(|value| value.save(out));
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        if load(input)? { load(input).map(Some) } else { Some(None) }
    }
}

impl<T: Snapshot + Copy + Default, const N: usize> Snapshot for [T; N] {
    fn save(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|element| element.save(out));
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let mut array = [T::default(); N];
        array.iter_mut().try_for_each(|element| load(input).map(|value| *element = value))?;
        Some(array)
    }
}

impl<A: Snapshot, B: Snapshot> Snapshot for (A, B) {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.0, self.1);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Some((load(input)?, load(input)?))
    }
}

impl<const D: usize> Snapshot for SVector<f64, D> {
    fn save(&self, out: &mut Vec<u8>) {
        self.data.0[0].save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        <[f64; D]>::load(input).filter(|all| all.iter().all(|x| x.is_finite())).map(Self::from)
    }
}

impl<const D: usize> Snapshot for Point<f64, D> {
    fn save(&self, out: &mut Vec<u8>) {
        self.coords.save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        SVector::<f64, D>::load(input).map(Self::from)
    }
}

//! Curves, surfaces and faces.

use batten_curves::{KnotVector, NurbsCurve};

use super::{Snapshot, load, save, save_list, save_optional_list};
use crate::{AnalyticSurface, Direction, Face, NurbsSurface, Placement, TrimLoop};

impl Snapshot for KnotVector {
    fn save(&self, out: &mut Vec<u8>) {
        self.degree().save(out);
        save_list(self.knots(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Self::new(load(input)?, load(input)?).ok()
    }
}

impl<const D: usize> Snapshot for NurbsCurve<D> {
    fn save(&self, out: &mut Vec<u8>) {
        self.knots().save(out);
        save_list(self.points(), out);
        save_optional_list(self.weights(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        match (load(input)?, load(input)?, load(input)?) {
            (knots, points, Some(weights)) => Self::rational(knots, points, weights).ok(),
            (knots, points, None) => Self::new(knots, points).ok(),
        }
    }
}

impl Snapshot for NurbsSurface {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.knots(Direction::U), self.knots(Direction::V));
        save_list(self.points(), out);
        save_optional_list(self.weights(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Self::checked([load(input)?, load(input)?], load(input)?, load(input)?).ok()
    }
}

impl Snapshot for Placement {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.origin(), self.x(), self.y(), self.z());
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Some(Self::of_axes(load(input)?, load(input)?))
    }
}

impl Snapshot for AnalyticSurface {
    fn save(&self, out: &mut Vec<u8>) {
        let (case, sizes): (u8, _) = match *self {
            Self::Plane { .. } => (0, [0.0; 2]),
            Self::Cylinder { radius, .. } => (1, [radius, 0.0]),
            Self::Cone { radius, half_angle, .. } => (2, [radius, half_angle]),
            Self::Sphere { radius, .. } => (3, [radius, 0.0]),
            Self::Torus { major_radius, minor_radius, .. } => (4, [major_radius, minor_radius]),
        };
        save!(out; case, self.placement(), sizes);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let (case, placement, [first, second]) = (u8::load(input)?, load(input)?, load(input)?);
        Some(match case {
            0 => Self::Plane { placement },
            1 => Self::Cylinder { placement, radius: first },
            2 => Self::Cone { placement, radius: first, half_angle: second },
            3 => Self::Sphere { placement, radius: first },
            4 => Self::Torus { placement, major_radius: first, minor_radius: second },
            _ => return None,
        })
    }
}

impl Snapshot for TrimLoop {
    fn save(&self, out: &mut Vec<u8>) {
        save_list(self.curves(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Vec::load(input).filter(|curves| !curves.is_empty()).map(Self::of_closed_chain)
    }
}

impl Snapshot for Face {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.surface, self.loops, self.reversed, self.colour, self.analytic().copied());
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let mut face = Self::new(load(input)?);
        (face.loops, face.reversed, face.colour) = (load(input)?, load(input)?, load(input)?);
        Some(face.lying_on(load(input)?))
    }
}

//! The settings of the spline families.

use batten_curves::{CurveError, Family, FitSettings, Method, Named, Parameters};
use nalgebra::Vector2;

/// The ends that take [`Spline::tangents`].
pub const TANGENTS: &str = "given tangents";

#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    /// `None` is the four-point scheme, which has no formula.
    pub family: Option<Family>,
    /// Ends that the family does not offer stand for its usual ones.
    pub ends: &'static str,
    /// The derivatives at the start and the end.
    pub tangents: [Vector2<f64>; 2],
    pub tension: f64,
    pub continuity: f64,
    pub bias: f64,
    /// The weight w of the four-point scheme.
    pub weight: f64,
    pub levels: u32,
}

impl Default for Spline {
    fn default() -> Self {
        Self {
            family: Some(Family::CubicSpline),
            ends: Family::CubicSpline.ends()[0],
            tangents: [Vector2::x(); 2],
            tension: 0.0,
            continuity: 0.0,
            bias: 0.0,
            weight: 1.0 / 16.0,
            levels: 5,
        }
    }
}

impl Spline {
    /// The choices of [`family`](Self::family), with their titles. B-splines have modes of their own.
    pub fn families() -> Vec<(Option<Family>, String)> {
        let families = Family::NAMES.iter().map(|known| known.value);
        let splines = families.filter(|&family| family != Family::BSpline);
        let titled = splines.map(|family| (Some(family), family.to_string()));
        titled.chain([(None, "Four-point".into())]).collect()
    }

    /// The ends that the family offers an open curve; the first is the usual one.
    pub fn offered_ends(&self) -> Vec<&'static str> {
        let Some(family) = self.family else { return Vec::new() };
        let open = family.ends().into_iter().filter(|&ends| ends != "closed");
        open.chain(family.takes_tangents().then_some(TANGENTS)).collect()
    }

    /// The way to a curve of `family`, by those settings that it has a use for.
    pub fn method(
        &self,
        family: Family,
        parameters: Parameters,
        closed: bool,
    ) -> Result<Method<2>, CurveError> {
        let mut settings = FitSettings::default();
        settings.family = family;
        settings.closed = closed && family.can_close();
        settings.parameters = family.takes_parameters().then_some(parameters);
        match self.ends {
            ends if closed || !self.offered_ends().contains(&ends) => {}
            TANGENTS => [settings.start_tangent, settings.end_tangent] = self.tangents.map(Some),
            ends => settings.ends.push(ends.into()),
        }
        if matches!(family, Family::CatmullRom | Family::KochanekBartels) {
            settings.tension = Some(self.tension);
        }
        if family == Family::KochanekBartels {
            (settings.continuity, settings.bias) = (Some(self.continuity), Some(self.bias));
        }
        settings.method()
    }
}

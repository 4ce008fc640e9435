//! Reads a drawing's filled shapes as flat faces, and its other shapes as curves.

use std::collections::HashMap;

use batten_curves::{NurbsCurve, Region};
use batten_surfaces::{Face, Model, ModelPart, Placement, Shell};
use nalgebra::{Matrix3, Point3, Vector2, Vector3};
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::{Align, AspectRatio, Transform, ViewBox};

use super::outline::{PIXELS_PER_MILLIMETRE, length, outline, pair};
use super::style::{Style, Styles};
use crate::cad::DEEPEST;
use crate::error::{FileError, Limit, Result, Warnings, malformed};
use crate::parsed::Parsed;
use crate::read_options::{Budget, ReadOptions, within};
use crate::text::quoted;

const SVG: &str = "http://www.w3.org/2000/svg";
/// Tests of an element against a rule of CSS, in the whole file.
const MOST_MATCHES: usize = 200_000_000;

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    // Entities may be declared in the file, but none is fetched from outside it.
    let document = Document::parse_with_options(
        text.trim_start(),
        ParsingOptions { allow_dtd: true, ..Default::default() },
    );
    let blank = text[..text.len() - text.trim_start().len()].matches('\n').count();
    let document = document.map_err(|error| {
        FileError::malformed(format!("the XML is faulty: {error}"))
            .at_line(blank + error.pos().row as usize)
    })?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        malformed!("the outermost element is {}, not `svg`", quoted(root.tag_name().name()));
    }
    let view = view_box(root)?.map(|it| Vector2::new(it.w, it.h));
    let side =
        |name: &str| Ok::<_, FileError>(length(root, name, f64::NAN)?.filter(|it| !it.is_nan()));
    let page = match (side("width")?, side("height")?, view) {
        (Some(width), None, Some(view)) => view * (width / view.x),
        (None, Some(height), Some(view)) => view * (height / view.y),
        (None, None, Some(view)) => view,
        (width, height, _) => Vector2::new(width.unwrap_or(0.0), height.unwrap_or(0.0)),
    };
    // The page's lower left corner is the origin, and y points up.
    let scale = 1.0 / (PIXELS_PER_MILLIMETRE * options.units.millimetres());
    let map = Matrix3::new(scale, 0.0, 0.0, 0.0, -scale, scale * page.y, 0.0, 0.0, 1.0);
    let identified =
        document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node)));
    let mut reader = Reader {
        identified: identified.collect(),
        styles: Styles::of(&document),
        budget: Budget::new(options),
        warnings: &mut parsed.warnings,
        options,
        blank,
        visited: 0,
        most_visited: options.max_instances.saturating_add(document.descendants().count()),
        parts: Vec::new(),
        curves: Vec::new(),
    };
    reader.element(
        root,
        Context { map, viewport: page, style: Style::INITIAL, depth: 0 },
        Some(page),
    )?;
    let Reader { parts, curves, .. } = reader;
    if parts.is_empty() && curves.is_empty() {
        malformed!("the drawing has no paths or shapes; turn its text into paths");
    }
    parsed.content.curves = curves.into();
    parsed.content.model = (!parts.is_empty()).then(|| std::borrow::Cow::Owned(Model::new(parts)));
    Ok(())
}

fn view_box(node: Node) -> Result<Option<ViewBox>> {
    let parse = |text: &str| {
        text.parse().map_err(|_| {
            FileError::malformed(format!(
                "the viewBox {} is not four numbers with a size",
                quoted(text)
            ))
        })
    };
    node.attribute("viewBox").map(parse).transpose()
}

/// What an element takes from those round it.
#[derive(Clone, Copy)]
struct Context {
    map: Matrix3<f64>,
    viewport: Vector2<f64>,
    style: Style,
    depth: usize,
}

impl Context {
    /// Fits an element's view box into a viewport of some size.
    fn enter(&mut self, node: Node, size: Vector2<f64>) -> Result<()> {
        self.viewport = size;
        let Some(view) = view_box(node)? else { return Ok(()) };
        let aspect: AspectRatio = node
            .attribute("preserveAspectRatio")
            .and_then(|it| it.parse().ok())
            .unwrap_or_default();
        self.viewport = Vector2::new(view.w, view.h);
        let scales = size.component_div(&self.viewport);
        let even = Vector2::repeat(if aspect.slice { scales.max() } else { scales.min() });
        let (scales, shares) = match aspect.align {
            Align::None => (scales, [0.0, 0.0]),
            Align::XMinYMin => (even, [0.0, 0.0]),
            Align::XMidYMin => (even, [0.5, 0.0]),
            Align::XMaxYMin => (even, [1.0, 0.0]),
            Align::XMinYMid => (even, [0.0, 0.5]),
            Align::XMidYMid => (even, [0.5, 0.5]),
            Align::XMaxYMid => (even, [1.0, 0.5]),
            Align::XMinYMax => (even, [0.0, 1.0]),
            Align::XMidYMax => (even, [0.5, 1.0]),
            Align::XMaxYMax => (even, [1.0, 1.0]),
        };
        let margin =
            (size - self.viewport.component_mul(&scales)).component_mul(&Vector2::from(shares));
        self.map *= Matrix3::new_translation(&margin)
            * Matrix3::new_nonuniform_scaling(&scales)
            * Matrix3::new_translation(&-Vector2::new(view.x, view.y));
        Ok(())
    }
}

struct Reader<'a, 'w> {
    identified: HashMap<&'a str, Node<'a, 'a>>,
    styles: Styles<'a>,
    options: &'a ReadOptions,
    budget: Budget<'a>,
    warnings: &'w mut Warnings,
    /// The lines before the XML.
    blank: usize,
    visited: usize,
    most_visited: usize,
    parts: Vec<ModelPart>,
    curves: Vec<NurbsCurve<3>>,
}

impl<'a> Reader<'a, '_> {
    /// `size` is that of the page, or of the `use` that draws the element.
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        context: Context,
        size: Option<Vector2<f64>>,
    ) -> Result<()> {
        let line = |reader: &Self| {
            reader.blank + node.document().text_pos_at(node.range().start).row as usize
        };
        self.draw(node, context, size).map_err(|error| {
            if error.place().is_some() { error } else { error.at_line(line(self)) }
        })
    }

    fn draw(
        &mut self,
        node: Node<'a, 'a>,
        mut context: Context,
        size: Option<Vector2<f64>>,
    ) -> Result<()> {
        self.options.progress.check()?;
        (self.visited, context.depth) = (self.visited + 1, context.depth + 1);
        within(Limit::Nesting, context.depth, DEEPEST)?;
        within(
            Limit::Instances,
            self.visited,
            self.most_visited.min(MOST_MATCHES / self.styles.rule_count().max(1)),
        )?;
        let is_ours = node.tag_name().namespace().is_none_or(|it| it == SVG);
        let Some((style, is_clipped)) =
            self.styles.of_element(node, context.style).filter(|_| is_ours)
        else {
            return Ok(());
        };
        context.style = style;
        if is_clipped {
            self.warnings.add("clipping paths and masks are not applied");
        }
        if let Some(text) = node.attribute("transform").filter(|it| it.trim() != "none") {
            let Ok(Transform { a, b, c, d, e, f }) = text.parse() else {
                malformed!("the transform {} is faulty", quoted(text))
            };
            context.map *= Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0);
        }
        let own_size = |whole: Vector2<f64>| -> Result<_> {
            Ok(Vector2::new(
                length(node, "width", whole.x)?.unwrap_or(whole.x),
                length(node, "height", whole.y)?.unwrap_or(whole.y),
            ))
        };
        let (name, is_root) = (node.tag_name().name(), context.depth == 1);
        if matches!(name, "svg" | "use") && !is_root {
            context.map *= Matrix3::new_translation(&pair(node, ["x", "y"], context.viewport)?);
        }
        match (name, size) {
            ("svg", Some(size)) if is_root => context.enter(node, size)?,
            ("svg", _) | ("symbol", Some(_)) => {
                context.enter(node, own_size(size.unwrap_or(context.viewport))?)?
            }
            ("g" | "a" | "switch", _) => {}
            ("use", _) => {
                let link = node
                    .attributes()
                    .find(|it| it.name() == "href")
                    .map_or("", |it| it.value().trim());
                let Some(id) = link.strip_prefix('#') else {
                    self.warnings.add(format!(
                        "passed over {}, as nothing is loaded from outside the file",
                        quoted(link)
                    ));
                    return Ok(());
                };
                let Some(&used) = self.identified.get(id) else {
                    malformed!("no element has the id {}", quoted(id))
                };
                return self.element(used, context, Some(own_size(context.viewport)?));
            }
            ("text" | "image" | "foreignObject", _) => {
                self.warnings
                    .add(format!("passed over `{name}` elements; only paths and shapes are read"));
                return Ok(());
            }
            _ => {
                return outline(node, context.viewport)?
                    .filter(|_| style.is_visible)
                    .map_or(Ok(()), |it| self.shape(node, &context, &it));
            }
        }
        let children = node.children().filter(Node::is_element);
        // A switch draws the first child that it can.
        let children =
            children.filter(|it| name != "switch" || !it.has_attribute("requiredExtensions"));
        children
            .take(if name == "switch" { 1 } else { usize::MAX })
            .try_for_each(|child| self.element(child, context, None))
    }

    fn shape(&mut self, node: Node, context: &Context, outline: &[NurbsCurve<2>]) -> Result<()> {
        let mut curves = Vec::new();
        for curve in outline {
            self.budget.spend(curve.degree(), curve.points().len())?;
            curves.push(curve.mapped(|point| context.map.transform_point(point))?);
        }
        // A fill closes what is open.
        let closed = |curve: &NurbsCurve<2>| match curve.is_closed() {
            true => Ok(curve.clone()),
            false => NurbsCurve::join(
                &[curve.clone(), NurbsCurve::line(curve.end(), curve.start())?],
                f64::MAX,
            ),
        };
        let loops = curves
            .iter()
            .filter(|_| context.style.is_filled)
            .map(closed)
            .collect::<Result<Vec<_>, _>>()?;
        let regions = Region::enclosed(&loops, context.style.rule)?;
        if regions.is_empty() {
            self.curves.extend(curves.iter().map(NurbsCurve::to_3d));
            return Ok(());
        }
        let plane = Placement::new(Point3::origin(), Vector3::z(), Vector3::x())?;
        let faces = regions
            .iter()
            .map(|region| Face::of_region(region, &plane))
            .collect::<Result<Vec<_>, _>>()?;
        let part = ModelPart::new(node.attribute("id").unwrap_or_default(), Shell::sew(faces)?);
        self.parts.push(context.style.colour.into_iter().fold(part, ModelPart::with_colour));
        Ok(())
    }
}

//! Writes the entities of a test file, one to a line.

use std::cell::RefCell;
use std::collections::HashMap;

use super::ORIGIN;

type Triple = [f64; 3];

pub const X: Triple = [1.0, 0.0, 0.0];
pub const Y: Triple = [0.0, 1.0, 0.0];
pub const Z: Triple = [0.0, 0.0, 1.0];
/// Entity `#n` is on this line plus `n`.
pub const LINES_BEFORE: usize = 5;

/// Methods give the reference to what they wrote, such as `#12`.
#[derive(Default)]
pub struct Draft {
    entities: RefCell<Vec<String>>,
    /// What has been written once and for all, by its text.
    shared: RefCell<HashMap<String, String>>,
}

/// A product's definition, and the representation of its shape.
pub struct Product {
    pub definition: String,
    pub shape: String,
}

fn list<T: AsRef<str>>(items: &[T]) -> String {
    items.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(",")
}

impl Draft {
    pub fn add(&self, entity: impl Into<String>) -> String {
        self.entities.borrow_mut().push(entity.into());
        format!("#{}", self.entities.borrow().len())
    }

    fn once(&self, key: String, write: impl FnOnce() -> String) -> String {
        let known = self.shared.borrow().get(&key).cloned();
        let reference = known.unwrap_or_else(write);
        self.shared.borrow_mut().insert(key, reference.clone());
        reference
    }

    pub fn text(&self) -> String {
        let numbered = (1..)
            .zip(self.entities.borrow().iter())
            .map(|(n, e)| format!("#{n}={e};\n"))
            .collect::<String>();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n\
             {numbered}ENDSEC;\nEND-ISO-10303-21;\n"
        )
    }

    pub fn point(&self, [x, y, z]: Triple) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub fn points(&self, points: &[Triple]) -> String {
        format!("({})", list(&points.iter().map(|&point| self.point(point)).collect::<Vec<_>>()))
    }

    pub fn direction(&self, [x, y, z]: Triple) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    pub fn vector(&self, direction: Triple, length: f64) -> String {
        self.add(format!("VECTOR('',{},{length:?})", self.direction(direction)))
    }

    pub fn placement(&self, origin: Triple, z: Triple, x: Triple) -> String {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// An entity whose attributes are a placement on the z axis, and then `sizes`.
    pub fn upright(&self, keyword: &str, height: f64, sizes: &str) -> String {
        let placement = self.placement([0.0, 0.0, height], Z, X);
        self.add(format!(
            "{keyword}('',{placement}{}{sizes})",
            if sizes.is_empty() { "" } else { "," }
        ))
    }

    pub fn line(&self, from: Triple, to: Triple) -> String {
        let step = [0, 1, 2].map(|k| to[k] - from[k]);
        let length = step.iter().map(|x| x * x).sum::<f64>().sqrt();
        self.add(format!("LINE('',{},{})", self.point(from), self.vector(step, length)))
    }

    pub fn vertex(&self, at: Triple) -> String {
        self.once(format!("{at:?}"), || self.add(format!("VERTEX_POINT('',{})", self.point(at))))
    }

    pub fn edge(&self, from: Triple, to: Triple, curve: &str, same_sense: bool) -> String {
        let (from, to, sense) =
            (self.vertex(from), self.vertex(to), if same_sense { 'T' } else { 'F' });
        self.add(format!("EDGE_CURVE('',{from},{to},{curve},.{sense}.)"))
    }

    /// A straight edge, which is the same edge each time and either way.
    pub fn straight(&self, from: Triple, to: Triple) -> (String, bool) {
        let [a, b] = if from < to { [from, to] } else { [to, from] };
        (self.once(format!("{a:?}{b:?}"), || self.edge(a, b, &self.line(a, b), true)), from < to)
    }

    /// A whole circle about the z axis.
    pub fn ring(&self, radius: f64, height: f64) -> String {
        let start = [radius, 0.0, height];
        self.edge(start, start, &self.upright("CIRCLE", height, &format!("{radius:?}")), true)
    }

    pub fn bound(&self, edges: &[(impl AsRef<str>, bool)]) -> String {
        let oriented = edges.iter().map(|(edge, forward)| {
            self.add(format!(
                "ORIENTED_EDGE('',*,*,{},.{}.)",
                edge.as_ref(),
                if *forward { 'T' } else { 'F' }
            ))
        });
        let path = self.add(format!("EDGE_LOOP('',({}))", list(&oriented.collect::<Vec<_>>())));
        self.add(format!("FACE_BOUND('',{path},.T.)"))
    }

    pub fn polygon(&self, corners: &[Triple]) -> String {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        self.bound(&sides.map(|(&a, &b)| self.straight(a, b)).collect::<Vec<_>>())
    }

    pub fn vertex_bound(&self, at: Triple) -> String {
        let path = self.add(format!("VERTEX_LOOP('',{})", self.vertex(at)));
        self.add(format!("FACE_BOUND('',{path},.T.)"))
    }

    pub fn face(&self, surface: &str, bounds: &[String], same_sense: bool) -> String {
        self.add(format!(
            "ADVANCED_FACE('',({}),{surface},.{}.)",
            list(bounds),
            if same_sense { 'T' } else { 'F' }
        ))
    }

    /// The flat face within one closed edge that runs anticlockwise at that height.
    pub fn cap(&self, edge: &str, height: f64, faces_up: bool) -> String {
        self.face(&self.upright("PLANE", height, ""), &[self.bound(&[(edge, faces_up)])], faces_up)
    }

    pub fn closed_shell(&self, faces: &[String]) -> String {
        self.add(format!("CLOSED_SHELL('',({}))", list(faces)))
    }

    pub fn solid(&self, faces: &[String]) -> String {
        self.add(format!("MANIFOLD_SOLID_BREP('',{})", self.closed_shell(faces)))
    }

    pub fn sheet(&self, faces: &[String]) -> String {
        let shell = self.add(format!("OPEN_SHELL('',({}))", list(faces)));
        self.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    }

    /// The solid between two rings, each a radius and a height, whose wall is on `surface` and has no seam.
    pub fn drum(&self, surface: &str, [low, high]: [(f64, f64); 2], same_sense: bool) -> String {
        let (bottom, top) = (self.ring(low.0, low.1), self.ring(high.0, high.1));
        let wall = self.face(
            surface,
            &[self.bound(&[(&bottom, true)]), self.bound(&[(&top, false)])],
            same_sense,
        );
        self.solid(&[wall, self.cap(&bottom, low.1, false), self.cap(&top, high.1, true)])
    }

    /// A cylinder of radius 2 and height 3.
    pub fn can(&self) -> String {
        self.drum(&self.upright("CYLINDRICAL_SURFACE", 0.0, "2."), [(2.0, 0.0), (2.0, 3.0)], true)
    }

    /// The corners of each side of a cube about the origin, anticlockwise from outside, and its normal.
    pub fn cube_sides(half: f64) -> impl Iterator<Item = ([Triple; 4], Triple)> {
        (0..6).map(move |side| {
            let (axis, sign) = (side % 3, if side < 3 { 1.0 } else { -1.0 });
            let turned = |mut point: Triple| {
                point.rotate_right(axis);
                point
            };
            let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
            (
                square.map(|[a, b]| turned([sign, sign * a, b].map(|x| x * half))),
                turned([sign, 0.0, 0.0]),
            )
        })
    }

    pub fn cube_faces(&self, half: f64) -> Vec<String> {
        let face = |(corners, normal): ([Triple; 4], _)| {
            let plane =
                self.add(format!("PLANE('',{})", self.placement(corners[0], normal, [1.0; 3])));
            self.face(&plane, &[self.polygon(&corners)], true)
        };
        Self::cube_sides(half).map(face).collect()
    }

    /// A context whose units are so many millimetres and radians.
    pub fn context(&self, millimetres: f64, radians: f64) -> String {
        let converted = |kind: &str, si: &str, size: f64| {
            let unit = self.add(format!("({kind}_UNIT()NAMED_UNIT(*)SI_UNIT({si}))"));
            if size == 1.0 {
                return unit;
            }
            let measure =
                self.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({size:?}),{unit})"));
            self.add(format!("(CONVERSION_BASED_UNIT('',{measure}){kind}_UNIT()NAMED_UNIT(*))"))
        };
        let length = converted("LENGTH", ".MILLI.,.METRE.", millimetres);
        let angle = converted("PLANE_ANGLE", "$,.RADIAN.", radians);
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))\
             REPRESENTATION_CONTEXT('',''))"
        ))
    }

    pub fn representation(&self, items: &[&str], context: &str) -> String {
        self.add(format!("SHAPE_REPRESENTATION('',({}),{context})", list(items)))
    }

    pub fn product_in(&self, name: &str, items: &[&str], context: &str) -> Product {
        let product = self.add(format!("PRODUCT('7','{name}','',())"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{version},$)"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        let shape = self.representation(items, context);
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        Product { definition, shape }
    }

    pub fn product(&self, name: &str, items: &[&str]) -> Product {
        self.product_in(name, items, &self.once("context".into(), || self.context(1.0, 1.0)))
    }

    /// The file of one product with this item, in millimetres and radians.
    pub fn file(&self, item: &str) -> String {
        self.product("part", &[item]);
        self.text()
    }

    /// The same with angles in degrees, rounded as most programs do.
    pub fn file_in_degrees(&self, item: &str) -> String {
        self.product_in("part", &[item], &self.context(1.0, 0.01745329));
        self.text()
    }

    pub fn usage(&self, child: &Product, parent: &Product) -> String {
        let (child, parent) = (&child.definition, &parent.definition);
        self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{parent},{child},$)"))
    }

    /// A relationship whose map takes the coordinate axes to `target`.
    pub fn relationship(&self, from: &str, to: &str, target: &str) -> String {
        let origin = self.placement(ORIGIN, Z, X);
        let map = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{origin},{target})"));
        self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{from},{to})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({map})SHAPE_REPRESENTATION_RELATIONSHIP())"
        ))
    }

    pub fn place_by(&self, relationship: &str, child: &Product, parent: &Product) {
        let property =
            self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{})", self.usage(child, parent)));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{property})"));
    }

    /// Places a product by a translation, and gives the relationship.
    pub fn place(&self, child: &Product, parent: &Product, at: Triple) -> String {
        let relationship =
            self.relationship(&child.shape, &parent.shape, &self.placement(at, Z, X));
        self.place_by(&relationship, child, parent);
        relationship
    }

    /// The styles of a surface in the colour that this entity states.
    pub fn styles(&self, colour: &str) -> String {
        let wrappers = [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.),@))",
        ];
        let wrap = |inner: String, wrapper: &str| self.add(wrapper.replace('@', &inner));
        format!("({})", wrappers.into_iter().fold(self.add(colour), wrap))
    }
}

//! The few properties of an element that bear on its shape, from its attributes and from CSS.

use batten_curves::FillRule;
use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, Element, PseudoClass, StyleSheet};

/// What an element inherits.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub is_filled: bool,
    pub colour: Option<[f64; 3]>,
    pub rule: FillRule,
    pub is_visible: bool,
}

impl Style {
    pub const INITIAL: Self =
        Self { is_filled: true, colour: None, rule: FillRule::NonZero, is_visible: true };
}

pub(super) struct Styles<'a>(StyleSheet<'a>);

impl<'a> Styles<'a> {
    pub fn of(document: &'a Document) -> Self {
        let mut sheet = StyleSheet::new();
        let sheets = document.descendants().filter(|node| node.tag_name().name() == "style");
        sheets
            .flat_map(|node| node.children())
            .filter_map(|it| it.text())
            .for_each(|it| sheet.parse_more(it));
        Self(sheet)
    }

    pub fn rule_count(&self) -> usize {
        self.0.rules.len()
    }

    /// An element's style, unless it is not displayed; and whether something clips or masks it.
    pub fn of_element(&self, node: Node<'a, 'a>, mut style: Style) -> Option<(Style, bool)> {
        let rules = self.0.rules.iter().filter(|rule| rule.selector.matches(&Selectable(node)));
        let declared = rules.flat_map(|rule| rule.declarations.iter().copied());
        let declared =
            declared.chain(DeclarationTokenizer::from(node.attribute("style").unwrap_or_default()));
        let attributes = node.attributes().map(|it| (it.name(), it.value()));
        let (mut is_displayed, mut is_clipped) = (true, false);
        for (name, value) in attributes.chain(declared.map(|it| (it.name, it.value))) {
            match (name, value.trim()) {
                (_, "inherit") => {}
                ("fill", value) => {
                    let colour = value.parse::<svgtypes::Color>().ok();
                    style.is_filled = value != "none" && colour.is_none_or(|it| it.alpha > 0);
                    style.colour = colour
                        .map(|it| [it.red, it.green, it.blue].map(|it| f64::from(it) / 255.0));
                }
                ("fill-rule", value) => {
                    style.rule =
                        if value == "evenodd" { FillRule::EvenOdd } else { FillRule::NonZero }
                }
                ("visibility", value) => style.is_visible = value == "visible",
                ("display", value) => is_displayed = value != "none",
                ("clip-path" | "mask", value) => is_clipped |= value != "none",
                _ => {}
            }
        }
        is_displayed.then_some((style, is_clipped))
    }
}

struct Selectable<'a>(Node<'a, 'a>);

impl Element for Selectable<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        matches!(class, PseudoClass::FirstChild) && self.prev_sibling_element().is_none()
    }
}

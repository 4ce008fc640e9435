//! An IGES file, written entity by entity.

/// The entities, each as its directory fields and its parameters.
#[derive(Clone)]
pub struct Draft {
    entities: Vec<Entity>,
    /// The global section from the model's scale on.
    pub global: String,
}

#[derive(Clone, Default)]
pub struct Entity {
    parameters: String,
    pub form: i64,
    pub transform: usize,
    pub colour: i64,
    pub status: usize,
}

impl Draft {
    pub fn new() -> Self {
        Self { entities: Vec::new(), global: "1.,2,2HMM,1,1.,15H20000101.000000,1.D-6,100.".into() }
    }

    /// Adds an entity whose parameters begin with its type, and returns the pointer to it.
    pub fn add(&mut self, parameters: impl Into<String>) -> usize {
        self.entities.push(Entity { parameters: parameters.into(), ..Entity::default() });
        2 * self.entities.len() - 1
    }

    pub fn of_form(&mut self, form: i64, parameters: impl Into<String>) -> usize {
        let pointer = self.add(parameters);
        self.entity(pointer).form = form;
        pointer
    }

    pub fn entity(&mut self, pointer: usize) -> &mut Entity {
        &mut self.entities[pointer / 2]
    }

    pub fn line(&mut self, [a, b, c]: [f64; 3], [x, y, z]: [f64; 3]) -> usize {
        self.add(format!("110,{a},{b},{c},{x},{y},{z}"))
    }

    pub fn circle(&mut self, [x, y, z]: [f64; 3], radius: f64) -> usize {
        self.add(format!("100,{z},{x},{y},{0},{y},{0},{y}", x + radius))
    }

    /// A type followed by a list of pointers.
    pub fn list(&mut self, head: &str, members: &[usize]) -> usize {
        let members: String = members.iter().map(|member| format!(",{member}")).collect();
        self.add(format!("{head},{}{members}", members.matches(',').count()))
    }

    pub fn polygon(&mut self, corners: &[[f64; 3]]) -> usize {
        let side = |k: usize| self.line(corners[k], corners[(k + 1) % corners.len()]);
        let sides: Vec<_> = (0..corners.len()).map(side).collect();
        self.list("102", &sides)
    }

    /// A trimmed surface. Each loop is a pcurve and a curve in space, either of which may be 0.
    pub fn trimmed(
        &mut self,
        surface: usize,
        outer: Option<[usize; 2]>,
        holes: &[[usize; 2]],
    ) -> usize {
        let mut on_surface =
            |[pcurve, curve]: [usize; 2]| self.add(format!("142,0,{surface},{pcurve},{curve},0"));
        let outer = outer.map_or(0, &mut on_surface);
        let loops: String = holes.iter().map(|&hole| format!(",{}", on_surface(hole))).collect();
        self.add(format!(
            "144,{surface},{},{},{outer}{loops}",
            usize::from(outer != 0),
            holes.len()
        ))
    }

    /// The flat disc at this height.
    pub fn disc(&mut self, z: f64, radius: f64) -> usize {
        let rim = self.circle([0.0, 0.0, z], radius);
        self.of_form(1, format!("108,0.,0.,1.,{z},{rim},0.,0.,0.,0."))
    }

    /// The three loose faces of a can about z.
    pub fn can(&mut self, radius: f64, height: f64) -> [usize; 3] {
        let rim = self.circle([0.0; 3], radius);
        [
            self.add(format!("122,{rim},{radius},0.,{height}")),
            self.disc(0.0, radius),
            self.disc(height, radius),
        ]
    }

    pub fn finish(&self) -> String {
        let mut sections = [vec!["A test".to_owned()], Vec::new(), Vec::new(), Vec::new()];
        let wrapped = |text: &str, width: usize| -> Vec<String> {
            Vec::from_iter(text.chars()).chunks(width).map(String::from_iter).collect()
        };
        sections[1] = wrapped(
            &format!(",,4Htest,8Htest.igs,4Hnone,4Hnone,32,38,6,308,15,4Htest,{};", self.global),
            72,
        );
        for (k, Entity { parameters, form, transform, colour, status }) in
            self.entities.iter().enumerate()
        {
            let (kind, lines) = (&parameters[..3], wrapped(&format!("{parameters};"), 64));
            let (first, count) = (sections[3].len() + 1, lines.len());
            sections[2]
                .push(format!("{kind:>8}{first:8}{:32}{transform:8}{:8}{status:08}", "", ""));
            sections[2].push(format!("{kind:>8}{:8}{colour:8}{count:8}{form:8}", ""));
            sections[3].extend(lines.iter().map(|line| format!("{line:64}{:8}", 2 * k + 1)));
        }
        let mut text = String::new();
        for (letter, lines) in "SGDP".chars().zip(&sections) {
            text.extend(
                (1..).zip(lines).map(|(number, line)| format!("{line:72}{letter}{number:7}\n")),
            );
        }
        text + &format!("{:72}T{:7}\n", "", 1)
    }
}

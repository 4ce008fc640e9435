//! Turns any bytes into a well-formed file of surfaces, so that the fuzzer's time goes on geometry.
//! Values come from short lists, which makes poles, seams, folds and shared edges common.

use std::fmt::Write;

const COORDINATES: [f64; 8] = [0.0, 1.0, 2.0, -1.0, 0.5, 3.0, 1e-9, 1.000_001];
const WEIGHTS: [f64; 8] = [1.0, 1.0, 1.0, 0.5, 2.0, 0.707, 100.0, 1e-3];
const KNOT_STEPS: [f64; 4] = [1.0, 0.0, 0.3, 1e-7];

struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn among(&mut self, values: &[f64]) -> f64 {
        values[self.below(values.len())]
    }

    /// A degree, and knots whose domain is [0, 1].
    fn knots(&mut self) -> (usize, Vec<f64>) {
        let (degree, clamped) = (1 + self.below(4), self.below(4) < 3);
        let points = degree + 1 + self.below(3);
        let mut knots = vec![0.0];
        for i in 1..=points + degree {
            let step = match i {
                _ if i == points => 1.0,
                _ if clamped && (i <= degree || i > points) => 0.0,
                _ => self.among(&KNOT_STEPS),
            };
            knots.push(knots[i - 1] + step);
        }
        let (start, end) = (knots[degree], knots[points]);
        (degree, knots.iter().map(|knot| (knot - start) / (end - start)).collect())
    }
}

fn list<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

/// Free-form OBJ with up to three surfaces, each with up to two trim loops.
pub fn free_form(bytes: &[u8]) -> String {
    let (mut choices, mut file) = (Choices(bytes.iter()), String::new());
    let mut line = |text: String| writeln!(file, "{text}").unwrap();
    for _ in 0..=choices.below(3) {
        let loops = choices.below(5).saturating_sub(2);
        for _ in 0..loops {
            let (degree, corners) = (1 + choices.below(2), 3 + choices.below(3));
            for _ in 0..corners {
                line(format!("vp {}", list([(); 2].map(|()| choices.below(9) as f64 / 8.0))));
            }
            let indices = (0..corners + degree).map(|i| (i % corners) as isize - corners as isize);
            let knots =
                (0..=corners + 2 * degree).map(|i| (i as f64 - degree as f64) / corners as f64);
            line(format!("cstype bspline\ndeg {degree}\ncurv2 {}", list(indices)));
            line(format!("parm u {}\nend", list(knots)));
        }
        let ((p, u), (q, v)) = (choices.knots(), choices.knots());
        let (rational, points) = (choices.below(2) == 1, (u.len() - p - 1) * (v.len() - q - 1));
        for _ in 0..points {
            let point = [(); 3].map(|()| choices.among(&COORDINATES));
            let weight = rational.then(|| choices.among(&WEIGHTS));
            line(format!("v {}", list(point.into_iter().chain(weight))));
        }
        line(format!("cstype rat bspline\ndeg {p} {q}"));
        line(format!("surf 0 1 0 1 {}", list(-(points as isize)..0)));
        line(format!("parm u {}\nparm v {}", list(u), list(v)));
        for i in (1..=loops).rev() {
            let is_outer = i == loops && choices.below(2) == 0;
            line(format!("{} 0 1 -{i}", if is_outer { "trim" } else { "hole" }));
        }
        line("end".into());
    }
    file
}

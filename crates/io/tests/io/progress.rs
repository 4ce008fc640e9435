use std::io::{self, Write};

use batten_io::Cause;
use batten_mesh::Progress;

use crate::*;

/// Enough triangles for several batches.
fn strip() -> Mesh {
    let count = 100_000;
    let positions = (0..count).map(|i| point(f64::from(i / 2), f64::from(i % 2), 0.0));
    let faces = Faces::from_lists((2..count).map(|i| [i - 2, i - 1, i])).unwrap();
    Mesh::new(positions.collect(), faces).unwrap()
}

/// Calls a function for each write, and keeps nothing.
struct Watched<F>(F);

impl<F: FnMut()> Write for Watched<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn writing_goes_steadily_from_nothing_to_all() {
    let mesh = strip();
    // On one thread, batches are small and nothing moves while the fraction is read.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for format in [Format::Obj, Format::Ply, Format::Stl] {
        let (progress, mut seen) = (Progress::new(), Vec::new());
        let out = Watched(|| seen.push(progress.fraction()));
        let options = options(format).with_progress(progress.clone());
        pool.install(|| write_to(out, &mesh, &options)).unwrap();
        assert!(seen.is_sorted() && seen.iter().any(|f| (0.3..0.7).contains(f)), "{seen:?}");
        assert_eq!(progress.fraction(), 1.0);
    }
}

#[test]
fn writing_stops_when_it_is_cancelled() {
    let progress = Progress::new();
    let out = Watched(|| {
        if progress.fraction() > 0.0 {
            progress.cancel();
        }
    });
    let error = write_to(out, strip(), &options(Format::Obj).with_progress(progress.clone()));
    assert!(matches!(error.unwrap_err().cause(), Cause::Cancelled(_)));
}

#[test]
fn reading_reports_and_can_be_cancelled() {
    let formats = [Format::Obj, Format::Ply, Format::Stl];
    for (format, ascii) in formats.into_iter().flat_map(|f| [(f, false), (f, true)]) {
        let bytes = written(tetrahedron(0.0, 1.0), &options(format).with_ascii(ascii)).0;
        let progress = Progress::new();
        let options = ReadOptions::new().with_progress(progress.clone());
        read_as(&bytes, &options).unwrap();
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert!(matches!(read_as(&bytes, &options).unwrap_err().cause(), Cause::Cancelled(_)));
    }
}

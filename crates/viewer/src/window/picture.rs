//! Writes pictures.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ImageFormat, RgbImage};

use crate::error::{Result, ViewerError};

/// High enough that edges show no ringing.
const JPEG_QUALITY: u8 = 90;

/// The place for a picture, checked before the picture is drawn.
pub struct PictureFile<'a> {
    path: &'a Path,
    format: ImageFormat,
}

impl<'a> PictureFile<'a> {
    pub fn new(path: &'a Path) -> Result<Self> {
        if path.parent().is_some_and(|folder| !Path::new(".").join(folder).is_dir()) {
            return Err(failure(path, "there is no such folder"));
        }
        match ImageFormat::from_path(path) {
            Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) => Ok(Self { path, format }),
            _ => Err(failure(path, "a picture's name must end in .png or .jpg")),
        }
    }

    /// The file appears whole or not at all.
    pub fn write(self, picture: &RgbImage) -> Result<()> {
        let mut bytes = Vec::new();
        let encoded = match self.format {
            ImageFormat::Jpeg => {
                picture.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))
            }
            _ => picture.write_with_encoder(PngEncoder::new_with_quality(
                &mut bytes,
                CompressionType::Default,
                FilterType::Up,
            )),
        };
        encoded.map_err(|error| failure(self.path, error))?;
        self.replace(&bytes).map_err(|error| failure(self.path, error.kind()))
    }

    fn replace(&self, bytes: &[u8]) -> std::io::Result<()> {
        let folder = self.path.parent().unwrap_or(Path::new("."));
        // Made by hand, so that it gets the usual permissions and not a temporary file's.
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.persist(self.path)?;
        Ok(())
    }
}

fn failure(path: &Path, reason: impl Display) -> ViewerError {
    ViewerError::Picture { path: path.into(), reason: reason.to_string() }
}

//! The binary part of a glTF file, and the views into it.

use serde_json::{Value, json};

#[derive(Default)]
pub(super) struct Buffer {
    pub bytes: Vec<u8>,
    pub views: Vec<Value>,
}

impl Buffer {
    /// Makes a view of the bytes from `start` to the end, and returns its index.
    pub fn view(&mut self, start: usize, target: Option<u32>) -> usize {
        let length = self.bytes.len() - start;
        let mut view = json!({"buffer": 0, "byteOffset": start, "byteLength": length});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.views.push(view);
        self.views.len() - 1
    }

    /// Appends an image file, and returns the index of its view.
    pub fn image(&mut self, bytes: &[u8]) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        let view = self.view(start, None);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        view
    }
}

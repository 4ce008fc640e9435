//! Readers and writers for mesh, free-form and CAD files.

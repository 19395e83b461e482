"""The lessons' sketches: one module a lesson, drawn with the shapes in `pen`."""

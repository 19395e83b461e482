"""The keys: one module `lesson_NN` for each lesson, which lists its `EXERCISES`."""

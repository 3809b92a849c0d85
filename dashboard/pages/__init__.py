"""The pages. Every kind of study shares one, `study`, and each of its tabs has a module here."""

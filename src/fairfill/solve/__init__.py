"""From an instance to an outcome. `calls` is the way in; docs/architecture.md has the map."""

"""Pictures of parses, and the page that serves them."""

"""Downloads. Each source runs its requests through a `Job`, and returns a `Download`."""

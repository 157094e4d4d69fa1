"""What the formats say in common, apart from how each lays it out."""

"""Each module measures one topic: a function from a Bench to a Report."""

"""The benchmark: rvgd over HTTP beside OMPL. docs/performance.md gives the method."""

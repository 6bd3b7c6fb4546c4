"""The benchmark: rvgd beside release 0.1.0 and OMPL. docs/performance.md gives the method."""

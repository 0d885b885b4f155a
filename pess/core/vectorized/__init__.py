"""Sources over the vector types of `lanes.h`. The build compiles each NAME again as NAME_avx2."""

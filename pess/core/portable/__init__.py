"""The vectorised modules. The build compiles these sources again as `pess.core.avx2`."""

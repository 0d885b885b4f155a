"""The modules of `pess.core.portable`, compiled for AVX2. The build puts them here."""

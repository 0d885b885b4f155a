"""What the processor can do."""

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__)
    #define PESS_HAS_AVX2 (__builtin_cpu_supports("avx2") != 0)
    #else
    #define PESS_HAS_AVX2 0
    #endif
    """
    const bint PESS_HAS_AVX2


def has_avx2():
    """Tell whether the processor and the operating system run AVX2 code."""
    return PESS_HAS_AVX2

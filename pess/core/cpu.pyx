"""What the processor can do, and how the core was built."""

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


def checks_bounds():
    """Tell whether this build checks its indices."""
    cdef unsigned char[::1] roomy = bytearray(2)
    cdef unsigned char[::1] narrow = roomy[:1]
    try:
        narrow[1] = 1
    except IndexError:
        return True
    return False

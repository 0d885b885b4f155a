// The lanes of lanes.h in one AVX2 register.
#include <immintrin.h>

namespace {

template <> struct Lanes<float> {
    __m256 v;
    Lanes() {}
    Lanes(__m256 value) : v(value) {}
    Lanes(double value) : v(_mm256_set1_ps(float(value))) {}
    void load(const float *p) { v = _mm256_loadu_ps(p); }
    void store(float *p) const { _mm256_storeu_ps(p, v); }
};

template <> struct Lanes<double> {
    __m256d v;
    Lanes() {}
    Lanes(__m256d value) : v(value) {}
    Lanes(double value) : v(_mm256_set1_pd(value)) {}
    void load(const double *p) { v = _mm256_loadu_pd(p); }
    void store(double *p) const { _mm256_storeu_pd(p, v); }
    void read_floats(const float *p) { v = _mm256_cvtps_pd(_mm_loadu_ps(p)); }
    void write_floats(float *p) const { _mm_storeu_ps(p, _mm256_cvtpd_ps(v)); }
};

typedef Lanes<float> F8;
typedef Lanes<double> D4;

#define PESS_BINARY(name, op)                                         \
    inline F8 name(F8 a, F8 b) { return _mm256_##op##_ps(a.v, b.v); } \
    inline D4 name(D4 a, D4 b) { return _mm256_##op##_pd(a.v, b.v); }
PESS_BINARY(operator+, add)
PESS_BINARY(operator-, sub)
PESS_BINARY(operator*, mul)
PESS_BINARY(operator/, div)
PESS_BINARY(larger, max)
PESS_BINARY(smaller, min)

inline F8 root(F8 a) { return _mm256_sqrt_ps(a.v); }
inline D4 root(D4 a) { return _mm256_sqrt_pd(a.v); }

// Bit k is set where a < b in lane k.
inline int below(F8 a, F8 b) { return _mm256_movemask_ps(_mm256_cmp_ps(a.v, b.v, _CMP_LT_OQ)); }
inline int below(D4 a, D4 b) { return _mm256_movemask_pd(_mm256_cmp_pd(a.v, b.v, _CMP_LT_OQ)); }

// Loads and shuffles: the gather instruction is several times slower on many processors.
inline void gather(const float *p, const int *at, F8 &x, F8 &y, F8 &z) {
    __m256 a = _mm256_loadu2_m128(p + at[4], p + at[0]), b = _mm256_loadu2_m128(p + at[5], p + at[1]);
    __m256 c = _mm256_loadu2_m128(p + at[6], p + at[2]), d = _mm256_loadu2_m128(p + at[7], p + at[3]);
    __m256 ab = _mm256_unpacklo_ps(a, b), cd = _mm256_unpacklo_ps(c, d);
    x = _mm256_shuffle_ps(ab, cd, 0x44);
    y = _mm256_shuffle_ps(ab, cd, 0xEE);
    z = _mm256_shuffle_ps(_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d), 0x44);
}

inline void gather(const double *p, const int *at, D4 &x, D4 &y, D4 &z) {
    const double *a = p + at[0], *b = p + at[1], *c = p + at[2], *d = p + at[3];
    __m256d ac = _mm256_loadu2_m128d(c, a), bd = _mm256_loadu2_m128d(d, b);
    x = _mm256_unpacklo_pd(ac, bd);
    y = _mm256_unpackhi_pd(ac, bd);
    z = _mm256_unpacklo_pd(_mm256_loadu2_m128d(c + 2, a + 2), _mm256_loadu2_m128d(d + 2, b + 2));
}

inline void interleave(float *p, F8 x, F8 y, F8 z) {
    __m256 low = _mm256_unpacklo_ps(x.v, y.v), high = _mm256_unpackhi_ps(x.v, y.v);
    _mm256_storeu2_m128(p + 16, p, _mm256_shuffle_ps(low, z.v, 0x04));
    _mm256_storeu2_m128(p + 20, p + 4, _mm256_shuffle_ps(low, z.v, 0x5E));
    _mm256_storeu2_m128(p + 24, p + 8, _mm256_shuffle_ps(high, z.v, 0xA4));
    _mm256_storeu2_m128(p + 28, p + 12, _mm256_shuffle_ps(high, z.v, 0xFE));
}

inline void interleave(double *p, D4 x, D4 y, D4 z) {
    __m256d low = _mm256_unpacklo_pd(x.v, y.v), high = _mm256_unpackhi_pd(x.v, y.v);
    __m256d odd = _mm256_unpackhi_pd(z.v, z.v);
    _mm256_storeu_pd(p, _mm256_permute2f128_pd(low, z.v, 0x20));
    _mm256_storeu_pd(p + 4, _mm256_permute2f128_pd(high, odd, 0x20));
    _mm256_storeu_pd(p + 8, _mm256_permute2f128_pd(low, z.v, 0x31));
    _mm256_storeu_pd(p + 12, _mm256_permute2f128_pd(high, odd, 0x31));
}

// Append those of eight values that the mask picks, but for `skip`. Writes up to eight.
inline int compress(int *out, const int *values, int mask, int skip) {
    __m256i v = _mm256_loadu_si256((const __m256i *)values);
    mask &= ~_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(v, _mm256_set1_epi32(skip))));
    __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)set_bits.at[mask]));
    _mm256_storeu_si256((__m256i *)out, _mm256_permutevar8x32_epi32(v, order));
    return set_bits.count[mask];
}

// out[k] = rows[k * stride + column] where column < lengths[k], and `filler` elsewhere.
inline void take_column(int *out, const int *rows, int stride, int column, const int *lengths, int filler) {
    const int *p = rows + column;
    __m256i v = _mm256_setr_epi32(p[0], p[stride], p[2 * stride], p[3 * stride], p[4 * stride],
                                  p[5 * stride], p[6 * stride], p[7 * stride]);
    __m256i live = _mm256_cmpgt_epi32(_mm256_loadu_si256((const __m256i *)lengths), _mm256_set1_epi32(column));
    _mm256_storeu_si256((__m256i *)out, _mm256_blendv_epi8(_mm256_set1_epi32(filler), v, live));
}

}  // namespace

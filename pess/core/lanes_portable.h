// The lanes of lanes.h in two halves of 16 bytes. These are the compiler's vector types, and so
// SSE2 or NEON registers. A compiler without such types gets plain arrays.
#include <cmath>
#include <cstring>

#if defined(__GNUC__) && defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__GNUC__) && defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace {

#define PESS_EACH(H) for (int k = 0; k < int(sizeof(H) / sizeof(H{}[0])); k++)

#ifdef __GNUC__

typedef float F4 __attribute__((vector_size(16)));
typedef double D2 __attribute__((vector_size(16)));
typedef int I4 __attribute__((vector_size(16)));

#else

template <class T> struct Plain {
    T v[16 / sizeof(T)];
    T &operator[](int k) { return v[k]; }
};
typedef Plain<float> F4;
typedef Plain<double> D2;
typedef Plain<int> I4;

#define PESS_PLAIN(op)                                                        \
    template <class T> inline Plain<T> operator op(Plain<T> a, Plain<T> b) {  \
        PESS_EACH(Plain<T>) a[k] = a[k] op b[k];                              \
        return a;                                                             \
    }
PESS_PLAIN(+)
PESS_PLAIN(-)
PESS_PLAIN(*)
PESS_PLAIN(/)

#endif

// Four of the eight floats of a and b.
template <int i, int j, int k, int l> inline F4 pick(F4 a, F4 b) {
#if defined(__clang__) && defined(__GNUC__)
    return __builtin_shufflevector(a, b, i, j, k, l);
#elif defined(__GNUC__)
    return __builtin_shuffle(a, b, I4{i, j, k, l});
#else
    return F4{(i < 4 ? a : b)[i % 4], (j < 4 ? a : b)[j % 4], (k < 4 ? a : b)[k % 4], (l < 4 ? a : b)[l % 4]};
#endif
}

// What has no operator, lane by lane. Overloads below use one instruction where there is one.
template <class H> inline H half_root(H a) {
    PESS_EACH(H) a[k] = std::sqrt(a[k]);
    return a;
}

template <class H> inline H half_larger(H a, H b) {
    PESS_EACH(H) a[k] = a[k] > b[k] ? a[k] : b[k];
    return a;
}

template <class H> inline H half_smaller(H a, H b) {
    PESS_EACH(H) a[k] = a[k] < b[k] ? a[k] : b[k];
    return a;
}

template <class H> inline int half_below(H a, H b) {
    int mask = 0;
    PESS_EACH(H) mask |= (a[k] < b[k]) << k;
    return mask;
}

template <class H> inline int half_equal(H a, H b) {
    int mask = 0;
    PESS_EACH(H) mask |= (a[k] == b[k]) << k;
    return mask;
}

#if defined(__GNUC__) && defined(__SSE2__)

inline F4 half_root(F4 a) { return _mm_sqrt_ps(a); }
inline D2 half_root(D2 a) { return _mm_sqrt_pd(a); }
inline F4 half_larger(F4 a, F4 b) { return _mm_max_ps(a, b); }
inline D2 half_larger(D2 a, D2 b) { return _mm_max_pd(a, b); }
inline F4 half_smaller(F4 a, F4 b) { return _mm_min_ps(a, b); }
inline int half_below(F4 a, F4 b) { return _mm_movemask_ps(_mm_cmplt_ps(a, b)); }
inline int half_below(D2 a, D2 b) { return _mm_movemask_pd(_mm_cmplt_pd(a, b)); }
inline int half_equal(I4 a, I4 b) { return _mm_movemask_ps((__m128)(a == b)); }

#elif defined(__GNUC__) && defined(__aarch64__)

// NEON's own maximum treats NaN and -0 otherwise than x86 does, and so gives other bits.
inline F4 half_root(F4 a) { return vsqrtq_f32(a); }
inline D2 half_root(D2 a) { return vsqrtq_f64(a); }
inline F4 half_larger(F4 a, F4 b) { return vbslq_f32(vcgtq_f32(a, b), a, b); }
inline D2 half_larger(D2 a, D2 b) { return vbslq_f64(vcgtq_f64(a, b), a, b); }
inline F4 half_smaller(F4 a, F4 b) { return vbslq_f32(vcltq_f32(a, b), a, b); }
inline int half_below(F4 a, F4 b) { return vaddvq_s32((a < b) & I4{1, 2, 4, 8}); }
inline int half_equal(I4 a, I4 b) { return vaddvq_s32((a == b) & I4{1, 2, 4, 8}); }

#endif

template <class H, class T> inline H read(const T *p) {
    H half;
    std::memcpy(&half, p, sizeof half);
    return half;
}

template <class H, class T> inline void write(T *p, H half) { std::memcpy(p, &half, sizeof half); }

template <> struct Lanes<float> {
    F4 low, high;
    Lanes() {}
    Lanes(F4 first, F4 second) : low(first), high(second) {}
    Lanes(double value) {
        float v = float(value);
        low = high = F4{v, v, v, v};
    }
    void load(const float *p) { low = read<F4>(p), high = read<F4>(p + 4); }
    void store(float *p) const { write(p, low), write(p + 4, high); }
};

template <> struct Lanes<double> {
    D2 low, high;
    Lanes() {}
    Lanes(D2 first, D2 second) : low(first), high(second) {}
    Lanes(double value) { low = high = D2{value, value}; }
    void load(const double *p) { low = read<D2>(p), high = read<D2>(p + 2); }
    void store(double *p) const { write(p, low), write(p + 2, high); }
    void read_floats(const float *p) { low = D2{p[0], p[1]}, high = D2{p[2], p[3]}; }
    void write_floats(float *p) {
        write(p, F4{float(low[0]), float(low[1]), float(high[0]), float(high[1])});
    }
};

#define PESS_BINARY(name, of_halves)                                     \
    template <class T> inline Lanes<T> name(Lanes<T> l, Lanes<T> r) {    \
        auto half = [](auto a, auto b) { return of_halves; };            \
        return {half(l.low, r.low), half(l.high, r.high)};               \
    }
PESS_BINARY(operator+, a + b)
PESS_BINARY(operator-, a - b)
PESS_BINARY(operator*, a * b)
PESS_BINARY(operator/, a / b)
PESS_BINARY(larger, half_larger(a, b))
PESS_BINARY(smaller, half_smaller(a, b))

template <class T> inline Lanes<T> root(Lanes<T> a) { return {half_root(a.low), half_root(a.high)}; }

template <class T> inline int below(Lanes<T> a, Lanes<T> b) {
    return half_below(a.low, b.low) | half_below(a.high, b.high) << int(16 / sizeof(T));
}

inline void gather(const float *p, const int *at, F4 &x, F4 &y, F4 &z) {
    F4 a = read<F4>(p + at[0]), b = read<F4>(p + at[1]), c = read<F4>(p + at[2]), d = read<F4>(p + at[3]);
    F4 ab = pick<0, 4, 1, 5>(a, b), cd = pick<0, 4, 1, 5>(c, d);
    x = pick<0, 1, 4, 5>(ab, cd);
    y = pick<2, 3, 6, 7>(ab, cd);
    z = pick<0, 1, 4, 5>(pick<2, 6, 3, 7>(a, b), pick<2, 6, 3, 7>(c, d));
}

inline void gather(const double *p, const int *at, D2 &x, D2 &y, D2 &z) {
    const double *a = p + at[0], *b = p + at[1];
    x = D2{a[0], b[0]}, y = D2{a[1], b[1]}, z = D2{a[2], b[2]};
}

template <class T> inline void gather(const T *p, const int *at, Lanes<T> &x, Lanes<T> &y, Lanes<T> &z) {
    gather(p, at, x.low, y.low, z.low);
    gather(p, at + 16 / sizeof(T), x.high, y.high, z.high);
}

inline void interleave(float *p, F4 x, F4 y, F4 z) {
    F4 low = pick<0, 4, 1, 5>(x, y), high = pick<2, 6, 3, 7>(x, y);
    write(p, pick<0, 1, 4, 4>(low, z));
    write(p + 4, pick<2, 3, 5, 5>(low, z));
    write(p + 8, pick<0, 1, 6, 6>(high, z));
    write(p + 12, pick<2, 3, 7, 7>(high, z));
}

inline void interleave(double *p, D2 x, D2 y, D2 z) {
    for (int k = 0; k < 2; k++) p[4 * k] = x[k], p[4 * k + 1] = y[k], p[4 * k + 2] = z[k];
}

template <class T> inline void interleave(T *p, Lanes<T> x, Lanes<T> y, Lanes<T> z) {
    interleave(p, x.low, y.low, z.low);
    interleave(p + 64 / sizeof(T), x.high, y.high, z.high);
}

inline int compress(int *out, const int *values, int mask, int skip) {
    I4 skipped = {skip, skip, skip, skip};
    mask &= ~(half_equal(read<I4>(values), skipped) | half_equal(read<I4>(values + 4), skipped) << 4);
    const unsigned char *at = set_bits.at[mask];
    int count = set_bits.count[mask];
    // Few chunks hold more than four neighbours.
    for (int k = 0; k < 4; k++) out[k] = values[at[k]];
    if (count > 4)
        for (int k = 4; k < 8; k++) out[k] = values[at[k]];
    return count;
}

inline void take_column(int *out, const int *rows, int stride, int column, const int *lengths, int filler) {
    for (int k = 0; k < 8; k++) {
        int live = -(column < lengths[k]);
        out[k] = (rows[k * stride + column] & live) | (filler & ~live);
    }
}

}  // namespace

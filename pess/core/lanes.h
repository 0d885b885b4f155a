// Vector primitives: eight floats or four doubles that are worked on at once.
//
// With AVX2 they are one register, elsewhere two halves. Both forms have the same number of
// lanes, use only correctly rounded operations and add lanes up in the same order, so they
// give the same bits. The build must keep the compiler from fusing a * b + c.
#pragma once

namespace {

template <class T> struct Lanes;

// For each mask of eight bits, the places of those that are set.
struct SetBits {
    unsigned char at[256][8], count[256];
    constexpr SetBits() : at(), count() {
        for (int mask = 0; mask < 256; mask++)
            for (int k = 0; k < 8; k++)
                if (mask >> k & 1) at[mask][count[mask]++] = (unsigned char)k;
    }
};
constexpr SetBits set_bits;

}  // namespace

#ifdef __AVX2__
#include "lanes_avx2.h"
#else
#include "lanes_portable.h"
#endif

namespace {

inline double total(Lanes<double> a) {
    double v[4];
    a.store(v);
    return (v[0] + v[2]) + (v[1] + v[3]);
}

inline double total(Lanes<float> a) {
    float v[8];
    a.store(v);
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

template <class T> inline double highest(Lanes<T> a) {
    T v[32 / sizeof(T)];
    a.store(v);
    T top = v[0];
    for (T value : v) top = value > top ? value : top;
    return top;
}

// One point or direction in each lane.
template <class T> struct Triple {
    Lanes<T> x, y, z;
    void clear() { x = y = z = Lanes<T>(0.0); }
    void fill(const T *p) { x = Lanes<T>(p[0]); y = Lanes<T>(p[1]); z = Lanes<T>(p[2]); }
    void load(const T *p, int stride) { x.load(p); y.load(p + stride); z.load(p + 2 * stride); }
    void store(T *p, int stride) const { x.store(p); y.store(p + stride); z.store(p + 2 * stride); }
    void read_points(const T *points, const int *at) { gather(points, at, x, y, z); }
    void write_points(T *points) const { interleave(points, x, y, z); }
    Triple operator+(Triple o) const { return {x + o.x, y + o.y, z + o.z}; }
    Triple operator-(Triple o) const { return {x - o.x, y - o.y, z - o.z}; }
    Triple operator*(Lanes<T> f) const { return {x * f, y * f, z * f}; }
    Lanes<T> dot(Triple o) const { return x * o.x + y * o.y + z * o.z; }
    Triple clipped(Lanes<T> low, Lanes<T> high) const {
        return {smaller(larger(x, low), high), smaller(larger(y, low), high), smaller(larger(z, low), high)};
    }
};

// A Triple whose z is 0 and stays unread, for the loops that circles spend their time in.
struct Couple {
    Lanes<float> x, y;
    void load(const float *p, int stride) { x.load(p); y.load(p + stride); }
    void store(float *p, int stride) const { x.store(p); y.store(p + stride); }
    Couple operator+(Couple o) const { return {x + o.x, y + o.y}; }
    Couple operator-(Couple o) const { return {x - o.x, y - o.y}; }
    Couple operator*(Lanes<float> f) const { return {x * f, y * f}; }
    Lanes<float> dot(Couple o) const { return x * o.x + y * o.y; }
    Couple clipped(Lanes<float> low, Lanes<float> high) const {
        return {smaller(larger(x, low), high), smaller(larger(y, low), high)};
    }
};

}  // namespace

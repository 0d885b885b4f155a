# The vector primitives of lanes.h: eight floats or four doubles at once.

cdef extern from "lanes.h" nogil:
    cdef cppclass Lanes[T]:
        Lanes()
        Lanes(double value)
        void load(const T* p)
        void store(T* p)
        void read_floats(const float* p)
        void write_floats(float* p)
        Lanes[T] operator+(Lanes[T])
        Lanes[T] operator-(Lanes[T])
        Lanes[T] operator*(Lanes[T])
        Lanes[T] operator/(Lanes[T])

    cdef cppclass Triple[T]:
        Lanes[T] x, y, z
        void clear()
        # The same three numbers in every lane.
        void fill(const T* p)
        # Coordinates in three rows, `stride` apart.
        void load(const T* p, int stride)
        void store(T* p, int stride)
        # Points of four numbers each: x, y, z and one unused. `at` holds offsets.
        void read_points(const T* points, const int* at)
        void write_points(T* points)
        Triple[T] operator+(Triple[T])
        Triple[T] operator-(Triple[T])
        Triple[T] operator*(Lanes[T])
        Lanes[T] dot(Triple[T])
        Triple[T] clipped(Lanes[T] low, Lanes[T] high)

    cdef cppclass Couple:
        void load(const float* p, int stride)
        void store(float* p, int stride)
        Couple operator+(Couple)
        Couple operator-(Couple)
        Couple operator*(Lanes[float])
        Lanes[float] dot(Couple)
        Couple clipped(Lanes[float] low, Lanes[float] high)

    Lanes[float] root(Lanes[float] a)
    Lanes[double] root(Lanes[double] a)
    Lanes[float] larger(Lanes[float] a, Lanes[float] b)
    Lanes[double] larger(Lanes[double] a, Lanes[double] b)
    Lanes[float] smaller(Lanes[float] a, Lanes[float] b)
    int below(Lanes[float] a, Lanes[float] b)
    int below(Lanes[double] a, Lanes[double] b)
    double total(Lanes[float] a)
    double total(Lanes[double] a)
    double highest(Lanes[float] a)
    double highest(Lanes[double] a)
    int compress(int* out, const int* values, int mask, int skip)
    void take_column(
        int* out, const int* rows, int stride, int column, const int* lengths, int filler
    )

ctypedef Lanes[float] Floats
ctypedef Lanes[double] Doubles

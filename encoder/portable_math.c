#include "encoder/portable_math.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#define LN_2 0.69314718055994530942
#define LN_10 2.30258509299404568402
#define SQRT_3 1.73205080756887729353
#define TAN_15_DEGREES 0.26794919243112270647
#define SQRT_HALF_BITS UINT64_C(0x3FE6A09E667F3BCD)
#define SERIES(terms, x) series(terms, sizeof(terms) / sizeof((terms)[0]), x)

enum {
    MANTISSA_BITS = 52,
    EXPONENT_BIAS = 1023,
};

/* The sum of terms[n] x^n for an even count, as two chains that the processor can overlap. */
static inline double series(const double *terms, size_t count, double x)
{
    const double square = x * x;
    double even = terms[count - 2];
    double odd = terms[count - 1];
#pragma GCC unroll 8
    for (size_t n = count - 2; n > 0; n -= 2) {
        even = even * square + terms[n - 2];
        odd = odd * square + terms[n - 1];
    }
    return even + odd * x;
}

static int64_t nearest(double x)
{
    return (int64_t)(x + copysign(0.5, x));
}

static double from_bits(uint64_t bits)
{
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

double pb_exp(double x)
{
    static const double terms[] = {1,         1,         1.0 / 2,    1.0 / 6,     1.0 / 24,
                                   1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880};
    if (x < -700)
        return 0;
    const int64_t twos = nearest(x * (1 / LN_2));
    return SERIES(terms, x - (double)twos * LN_2) *
           from_bits((uint64_t)(twos + EXPONENT_BIAS) << MANTISSA_BITS);
}

/* x is 2^twos m, with m within a factor sqrt(2) of 1; log(m) is 2 artanh((m - 1) / (m + 1)). */
double pb_log(double x)
{
    static const double terms[] = {2,       2.0 / 3,  2.0 / 5,  2.0 / 7,
                                   2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15};
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t bias = (uint64_t)EXPONENT_BIAS << MANTISSA_BITS;
    const uint64_t exponent = (bits + bias - SQRT_HALF_BITS) >> MANTISSA_BITS;
    const double m = from_bits(bits + bias - (exponent << MANTISSA_BITS));
    const double ratio = (m - 1) / (m + 1);
    return ((double)(int64_t)exponent - EXPONENT_BIAS) * LN_2 +
           ratio * SERIES(terms, ratio * ratio);
}

double pb_from_db(double db)
{
    return pb_exp(db * (LN_10 / 10));
}

PbComplex pb_phasor(double turns)
{
    static const double sine[] = {1,           -1.0 / 6,     1.0 / 120,
                                  -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800};
    static const double cosine[] = {1,           -1.0 / 2,       1.0 / 24,        -1.0 / 720,
                                    1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, 0};
    static const PbComplex quarter_turns[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const int64_t quarters = nearest(4 * turns);
    const double angle = (4 * turns - (double)quarters) * (PB_PI / 2);
    const PbComplex rest = {SERIES(cosine, angle * angle), angle * SERIES(sine, angle * angle)};
    return pb_complex_times(rest, quarter_turns[(uint64_t)quarters % 4]);
}

double pb_turns_of(PbComplex point)
{
    static const double terms[] = {1,       -1.0 / 3,  1.0 / 5,  -1.0 / 7,
                                   1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15};
    const double x = fabs(point.re);
    const double y = fabs(point.im);
    const double large = x > y ? x : y;
    const double small = x > y ? y : x;
    if (large == 0)
        return 0;
    /* An angle above 15 degrees is turned back by 30, so that the series is short. */
    const int turned = small > large * TAN_15_DEGREES;
    const double tangent =
        turned ? (small * SQRT_3 - large) / (large * SQRT_3 + small) : small / large;
    double turns = turned / 12.0 + tangent * SERIES(terms, tangent * tangent) * (0.5 / PB_PI);
    turns = y > x ? 0.25 - turns : turns;
    return copysign(point.re < 0 ? 0.5 - turns : turns, point.im);
}

/* Marsaglia's polar method. */
PbComplex pb_random_normals(PbRandom *random)
{
    for (;;) {
        const double x = 2 * pb_random_unit(random) - 1;
        const double y = 2 * pb_random_unit(random) - 1;
        const double power = x * x + y * y;
        if (power < 1) {
            const double scale = sqrt(-2 * pb_log(power) / power);
            return (PbComplex){x * scale, y * scale};
        }
    }
}

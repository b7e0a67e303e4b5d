/* Elementary functions made of IEEE arithmetic alone. The C library picks its routines by
 * processor, and their last bits differ; these give one result everywhere, good to 1e-11. */
#pragma once

#include "encoder/random.h"

#define PB_PI 3.14159265358979323846

typedef struct {
    double re, im;
} PbComplex;

static inline PbComplex pb_complex_times(PbComplex a, PbComplex b)
{
    return (PbComplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline double pb_complex_power(PbComplex a)
{
    return a.re * a.re + a.im * a.im;
}

/* `x` is at most 700; below -700 the result is 0. */
double pb_exp(double x);

/* `x` is a normal number above 0. */
double pb_log(double x);

/* The power ratio of so many decibels. */
double pb_from_db(double db);

/* The point on the unit circle after `turns` turns, of which there are fewer than 2^49. */
PbComplex pb_phasor(double turns);

/* The angle in turns, from -0.5 to 0.5; 0 for the origin. */
double pb_turns_of(PbComplex point);

/* Two independent normal numbers of variance 1. */
PbComplex pb_random_normals(PbRandom *random);

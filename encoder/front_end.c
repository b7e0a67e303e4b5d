#include "encoder/front_end.h"

#include <stddef.h>

/* Added to the input so that silence settles at 0 Hz, not among slow subnormal numbers. */
#define LEAK 1e-12

/* The bilinear transform of each pair of poles. */
void pb_front_end_init(PbFrontEnd *front_end, double bandwidth_hz, double sample_rate_hz)
{
    *front_end = (PbFrontEnd){.sample_rate_hz = sample_rate_hz};
    const PbComplex corner = pb_phasor(bandwidth_hz / (4 * sample_rate_hz));
    const double k = corner.im / corner.re;
    for (size_t i = 0; i < PB_FRONT_END_SECTIONS; i++) {
        const double damping = 2 * pb_phasor((double)(2 * i + 1) / (8 * PB_FRONT_END_SECTIONS)).re;
        const double scale = 1 / (1 + damping * k + k * k);
        front_end->sections[i] = (PbLowPassSection){.gain = k * k * scale,
                                                    .a1 = 2 * (k * k - 1) * scale,
                                                    .a2 = (1 - damping * k + k * k) * scale};
    }
}

static PbComplex filter(PbLowPassSection *s, PbComplex sample)
{
    const PbComplex in = {s->gain * sample.re, s->gain * sample.im};
    const PbComplex out = {in.re + s->first.re, in.im + s->first.im};
    s->first = (PbComplex){2 * in.re + s->second.re - s->a1 * out.re,
                           2 * in.im + s->second.im - s->a1 * out.im};
    s->second = (PbComplex){in.re - s->a2 * out.re, in.im - s->a2 * out.im};
    return out;
}

double pb_front_end_next(PbFrontEnd *front_end, PbComplex sample)
{
    sample = (PbComplex){sample.re + LEAK, sample.im + LEAK};
    for (size_t i = 0; i < PB_FRONT_END_SECTIONS; i++)
        sample = filter(&front_end->sections[i], sample);
    const PbComplex back = {front_end->previous.re, -front_end->previous.im};
    front_end->previous = sample;
    return pb_turns_of(pb_complex_times(sample, back)) * front_end->sample_rate_hz;
}

#include "harness/signal/fm.h"

#include "harness/signal/carrier.h"

#include <float.h>
#include <liquid/liquid.h>
#include <math.h>
#include <string.h>

enum {
    LEAST_OUTPUT_RATE_HZ = 48000,
    USUAL_BANDWIDTH_HZ = 18000,
    TRANSITION_HZ = 4000,
    STOP_BAND_DB = 65,
    BLOCKS_A_SECOND = 40,
    MOST_BLOCK_FRAMES = 1 << 19,
    FULL_SCALE_HZ = 9000,
    POWER_SAMPLES = 256, /* that the mean remembers */
    RETUNE_HZ = 1000,    /* a smaller move is not worth making */
};

struct PbFm {
    PbReader *reader;
    size_t decimation;
    double origin_hz;
    double tuned_hz;         /* from the capture's centre */
    PbCarrierFinder *finder; /* NULL when the user has tuned */

    size_t tap_count; /* odd */
    float *low_pass;
    dotprod_cccf filter;
    float complex turn_back; /* what a carrier at tuned_hz turns in one output sample, undone */
    float complex last;
    bool gives_audio;
    double mean_power;

    float complex *frames;
    size_t block_frames;
    size_t next; /* under the first tap */
    size_t end;
    bool ended;
    GError *failure; /* kept until the frames before it have been used */
};

static float complex phasor(double turns)
{
    return (float complex)cexp(2 * G_PI * I * turns);
}

static void tune(PbFm *fm, double tuned_hz)
{
    const double turns_a_frame = tuned_hz / fm->reader->sample_rate_hz;
    g_autofree float complex *taps = g_new(float complex, fm->tap_count);
    for (size_t i = 0; i < fm->tap_count; i++)
        taps[i] =
            fm->low_pass[i] * phasor(turns_a_frame * ((double)(fm->tap_count - 1) / 2 - (double)i));
    if (fm->filter)
        dotprod_cccf_destroy(fm->filter);
    fm->filter = dotprod_cccf_create(taps, (unsigned)fm->tap_count);
    fm->turn_back = phasor(-turns_a_frame * (double)fm->decimation);
    fm->tuned_hz = tuned_hz;
}

static void design_low_pass(PbFm *fm, double bandwidth_hz)
{
    const double rate_hz = fm->reader->sample_rate_hz;
    /* A capture no wider than the channel needs no filter. */
    const bool needed = bandwidth_hz + TRANSITION_HZ < rate_hz;
    fm->tap_count =
        needed ? estimate_req_filter_len((float)(TRANSITION_HZ / rate_hz), STOP_BAND_DB) | 1U : 1;
    fm->low_pass = g_new(float, fm->tap_count);
    fm->low_pass[0] = 1;
    if (needed)
        liquid_firdes_kaiser((unsigned)fm->tap_count, (float)(bandwidth_hz / 2 / rate_hz),
                             STOP_BAND_DB, 0, fm->low_pass);
}

PbFm *pb_fm_new(PbReader *reader, GError **error)
{
    const PbSettings *settings = reader->settings;
    const double rate_hz = reader->sample_rate_hz;
    const bool tuned = pb_settings_has(settings, "tune_hz");
    const double origin_hz = tuned ? pb_settings_real(settings, "tune_hz") : 0;
    if (fabs(origin_hz) > rate_hz / 2) {
        pb_settings_error(settings, "tune_hz", error, "%s reaches only %.10g Hz from its centre",
                          reader->name, rate_hz / 2);
        return NULL;
    }
    PbFm *fm = g_new(PbFm, 1);
    *fm = (PbFm){.reader = reader,
                 .decimation = (size_t)MAX(rate_hz / LEAST_OUTPUT_RATE_HZ, 1),
                 .origin_hz = origin_hz,
                 .finder = tuned ? NULL : pb_carrier_finder_new(rate_hz, reader->sample_bits),
                 .block_frames = (size_t)MIN(rate_hz / BLOCKS_A_SECOND, MOST_BLOCK_FRAMES)};
    design_low_pass(fm, pb_settings_has(settings, "iq_bandwidth_hz")
                            ? pb_settings_real(settings, "iq_bandwidth_hz")
                            : USUAL_BANDWIDTH_HZ);
    tune(fm, origin_hz);
    fm->frames = g_new0(float complex, 2 * fm->tap_count + fm->block_frames);
    /* Half a filter of silence before the capture, and after it, takes out the delay. */
    fm->end = fm->tap_count / 2;
    return fm;
}

void pb_fm_free(PbFm *fm)
{
    if (!fm)
        return;
    pb_carrier_finder_free(fm->finder);
    dotprod_cccf_destroy(fm->filter);
    g_clear_error(&fm->failure);
    g_free(fm->low_pass);
    g_free(fm->frames);
    g_free(fm);
}

double pb_fm_rate_hz(const PbFm *fm)
{
    return fm->reader->sample_rate_hz / (double)fm->decimation;
}

void pb_fm_give_audio(PbFm *fm)
{
    fm->gives_audio = true;
}

/* Each block is looked at before it is filtered, so the start of a signal is not lost. */
static void read_block(PbFm *fm)
{
    fm->end -= fm->next;
    memmove(fm->frames, fm->frames + fm->next, fm->end * sizeof *fm->frames);
    fm->next = 0;
    const size_t first = fm->end;
    while (!fm->ended && fm->end < first + fm->block_frames) {
        size_t count = 0;
        const size_t room = first + fm->block_frames - fm->end;
        const bool good =
            fm->reader->format->read(fm->reader, fm->frames + fm->end, room, &count, &fm->failure);
        fm->ended = !good || count == 0;
        fm->end += good ? count : 0;
    }
    double carrier_hz = 0;
    if (fm->finder &&
        pb_carrier_find(fm->finder, fm->frames + first, fm->end - first, &carrier_hz) &&
        fabs(carrier_hz - fm->tuned_hz) > RETUNE_HZ)
        tune(fm, carrier_hz);
    for (size_t i = 0; fm->ended && i < fm->tap_count / 2; i++)
        fm->frames[fm->end++] = 0;
}

static float next_sample(PbFm *fm)
{
    float complex filtered = 0;
    dotprod_cccf_execute(fm->filter, fm->frames + fm->next, &filtered);
    fm->next += fm->decimation;
    const double complex step = (double complex)filtered * conj(fm->last) * fm->turn_back;
    fm->last = filtered;
    const double from_tuned_hz = step == 0 ? 0 : carg(step) / (2 * G_PI) * pb_fm_rate_hz(fm);
    if (!fm->gives_audio)
        return (float)(fm->tuned_hz - fm->origin_hz + from_tuned_hz);
    const double power = sqrt(creal(step) * creal(step) + cimag(step) * cimag(step));
    fm->mean_power += (power - fm->mean_power) / POWER_SAMPLES;
    /* A signal that has just come is far above the mean. */
    fm->mean_power = fmax(fm->mean_power, fmax(power / 3, DBL_EPSILON * DBL_EPSILON));
    return (float)(from_tuned_hz / FULL_SCALE_HZ * power / fm->mean_power);
}

bool pb_fm_read(PbFm *fm, float *samples, size_t room, size_t *count, GError **error)
{
    while (fm->next + fm->tap_count > fm->end && !fm->ended)
        read_block(fm);
    for (*count = 0; *count < room && fm->next + fm->tap_count <= fm->end;)
        samples[(*count)++] = next_sample(fm);
    return pb_read_or_fail(*count, &fm->failure, error);
}

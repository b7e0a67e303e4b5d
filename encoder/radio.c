#include "encoder/radio.h"

#include <math.h>

#define TONE_HZ 400.0
#define TONE_DEVIATION_HZ 3000.0

double pb_noise_rms(const PbAir *air)
{
    const double samples_per_bit = air->sample_rate_hz / (air->baud * (1 + air->shape->ppm / 1e6));
    return sqrt(samples_per_bit / (2 * air->path->ebn0));
}

double pb_radio_reach_hz(const PbRadio *radio, uint32_t baud)
{
    const double centre_hz = radio->offset_hz + radio->dc_offset * radio->deviation_hz;
    double reach_hz = fabs(centre_hz) + radio->deviation_hz;
    if (radio->copy_amplitude > 0)
        reach_hz = fmax(reach_hz, fabs(centre_hz + radio->copy_offset_hz) + radio->deviation_hz);
    if (radio->interferer_amplitude > 0)
        reach_hz = fmax(reach_hz, fabs(radio->interferer_offset_hz) + PB_NOMINAL_DEVIATION_HZ);
    return reach_hz + baud / 2.0;
}

static void start_carrier(PbCarrier *carrier, const PbAir *air, double delay_s, PbRandom *random)
{
    PbShape shape = *air->shape;
    shape.delay_s += delay_s;
    shape.exact_edges = air->exact_edges;
    pb_waveform_init(&carrier->waveform, air->bits, air->baud, air->sample_rate_hz, air->tail_bits);
    pb_waveform_shape(&carrier->waveform, &shape, air->key);
    pb_fader_init(&carrier->fader, &air->path->fading, random);
    carrier->offset_hz = air->radio->offset_hz;
    carrier->phase_turns = 0;
}

void pb_radio_init(PbRadioStream *stream, const PbAir *air)
{
    stream->air = *air;
    PbRandom fades;
    pb_random_init(&fades, air->key, PB_DRAW_FADING);
    start_carrier(&stream->wanted, air, 0, &fades);
    if (air->radio->copy_amplitude > 0) {
        /* The copy has its own scatter, but a dip is at the pager and takes both. */
        start_carrier(&stream->copy, air, air->radio->copy_delay_s, &fades);
        stream->copy.fader.shift_s = stream->wanted.fader.shift_s;
        stream->copy.offset_hz += air->radio->copy_offset_hz;
        stream->copy.phase_turns = pb_random_unit(&fades);
    }
    pb_random_init(&stream->noise, air->key, PB_DRAW_NOISE);
    stream->noise_rms = pb_noise_rms(air);
    pb_random_init(&stream->interference, air->key, PB_DRAW_INTERFERER);
    stream->interferer_turns = pb_random_unit(&stream->interference);
    stream->interferer_clock = 1 + pb_random_unit(&stream->interference);
}

static PbComplex turn(double *phase_turns, double step_turns)
{
    *phase_turns += step_turns;
    if (fabs(*phase_turns) >= 1024)
        *phase_turns -= (double)(int64_t)*phase_turns;
    return pb_phasor(*phase_turns);
}

static PbComplex carrier_next(PbCarrier *carrier, const PbAir *air, bool exposed)
{
    const double position = pb_waveform_position(&carrier->waveform);
    const double time_s = pb_waveform_time_s(&carrier->waveform);
    const double level = pb_waveform_next(&carrier->waveform) + air->radio->dc_offset;
    if (position < 0 || position >= (double)air->bits->count)
        return (PbComplex){0, 0};
    const double frequency_hz = carrier->offset_hz + level * air->radio->deviation_hz;
    const PbComplex sent = turn(&carrier->phase_turns, frequency_hz / air->sample_rate_hz);
    if (!exposed || air->path->fading.kind == PB_FADING_NONE)
        return sent;
    return pb_complex_times(sent, pb_fader_gain(&carrier->fader, time_s));
}

static PbComplex interferer_next(PbRadioStream *stream)
{
    const PbAir *air = &stream->air;
    double frequency_hz = air->radio->interferer_offset_hz;
    if (air->radio->interferer == PB_INTERFERER_TONE) {
        frequency_hz +=
            TONE_DEVIATION_HZ * turn(&stream->interferer_clock, TONE_HZ / air->sample_rate_hz).im;
    } else if (air->radio->interferer == PB_INTERFERER_DATA) {
        if (stream->interferer_clock >= 1) {
            stream->interferer_clock -= 1;
            stream->interferer_level = pb_random_next(&stream->interference) >> 63 ? -1 : 1;
        }
        stream->interferer_clock += (double)air->baud / air->sample_rate_hz;
        frequency_hz += PB_NOMINAL_DEVIATION_HZ * stream->interferer_level;
    }
    return turn(&stream->interferer_turns, frequency_hz / air->sample_rate_hz);
}

static void add(PbComplex *sum, double amplitude, PbComplex part)
{
    sum->re += amplitude * part.re;
    sum->im += amplitude * part.im;
}

PbComplex pb_radio_next(PbRadioStream *stream)
{
    const PbAir *air = &stream->air;
    const bool exposed = pb_waveform_is_in(&stream->wanted.waveform, air->exposed);
    PbComplex sum = carrier_next(&stream->wanted, air, exposed);
    if (air->radio->copy_amplitude > 0)
        add(&sum, air->radio->copy_amplitude, carrier_next(&stream->copy, air, exposed));
    if (air->radio->interferer_amplitude > 0)
        add(&sum, exposed ? air->radio->interferer_amplitude : 0, interferer_next(stream));
    if (exposed && stream->noise_rms > 0)
        add(&sum, stream->noise_rms, pb_random_normals(&stream->noise));
    return sum;
}

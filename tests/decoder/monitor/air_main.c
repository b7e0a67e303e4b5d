/* Writes test audio, or with --carrier IQ, as s16le to standard output, and a line "RIC TEXT" for
 * each page in it to standard error. Each page is a transmission of its own, after a gap of random
 * length. */
#include "tests/decoder/monitor/air.h"

#include <math.h>
#include <stdio.h>

static void put_samples(const GArray *samples, double gain)
{
    g_autofree int16_t *codes = g_new(int16_t, samples->len);
    for (guint i = 0; i < samples->len; i++) {
        const double code = rint(g_array_index(samples, float, i) * gain);
        codes[i] = GINT16_TO_LE((int16_t)CLAMP(code, INT16_MIN, INT16_MAX));
    }
    fwrite(codes, sizeof *codes, samples->len, stdout);
}

static void put_page(Air *air, const AirLink *link, gint preamble_bits, gint length,
                     double carrier_hz)
{
    const uint32_t ric = (uint32_t)g_rand_int_range(air->random, 8, 2000000);
    g_autofree char *text = air_random_text(air, (uint32_t)length);
    fprintf(stderr, "%u %s\n", ric, text);
    g_byte_array_set_size(air->bits, 0);
    air_steady(air, AIR_NO_CARRIER, (uint32_t)g_rand_int_range(air->random, 32, 200));
    air_preamble(air, (uint32_t)preamble_bits);
    air_call(air, ric, 3, text);
    air_close(air);
    air_steady(air, AIR_NO_CARRIER, 32);
    g_autoptr(GArray) samples = air_render(air, link);
    g_autoptr(GArray) pairs =
        isnan(carrier_hz) ? NULL : air_modulate(samples, link->rate_hz, carrier_hz, 4500);
    put_samples(pairs ? pairs : samples, pairs ? 16000 : 1000);
}

static void put_noise(Air *air, const AirLink *link, gint seconds)
{
    air_steady(air, AIR_NO_CARRIER, 1);
    for (gint second = 0; second < seconds && !ferror(stdout); second++) {
        g_autoptr(GArray) samples =
            air_render(air, &(AirLink){link->rate_hz, .baud = 1, .noisy = true, .ebn0_db = 0});
        put_samples(samples, 4000 / sqrt(link->rate_hz / 2));
    }
}

int main(int argc, char **argv)
{
    AirLink link = {.rate_hz = 22050, .baud = 1200, .ebn0_db = INFINITY};
    gint seed = 1, pages = 0, length = 40, preamble_bits = 576, noise_s = 0;
    double carrier_hz = NAN;
    gboolean inverted = FALSE, two_poles = FALSE;
    const GOptionEntry entries[] = {
        {"seed", .arg = G_OPTION_ARG_INT, .arg_data = &seed},
        {"pages", .arg = G_OPTION_ARG_INT, .arg_data = &pages},
        {"length", .arg = G_OPTION_ARG_INT, .arg_data = &length},
        {"preamble", .arg = G_OPTION_ARG_INT, .arg_data = &preamble_bits},
        {"noise-s", .arg = G_OPTION_ARG_INT, .arg_data = &noise_s},
        {"rate", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.rate_hz},
        {"baud", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.baud},
        {"ebn0", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.ebn0_db},
        {"offset", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.offset},
        {"high-pass", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.high_pass_hz},
        {"low-pass", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.low_pass_hz},
        {"hiss", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &link.hiss},
        {"carrier", .arg = G_OPTION_ARG_DOUBLE, .arg_data = &carrier_hz},
        {"two-poles", .arg = G_OPTION_ARG_NONE, .arg_data = &two_poles},
        {"invert", .arg = G_OPTION_ARG_NONE, .arg_data = &inverted},
        {0},
    };
    g_autoptr(GOptionContext) options = g_option_context_new(NULL);
    g_autoptr(GError) error = NULL;
    g_option_context_add_main_entries(options, entries, NULL);
    if (!g_option_context_parse(options, &argc, &argv, &error)) {
        fprintf(stderr, "%s\n", error->message);
        return 2;
    }
    link.noisy = isfinite(link.ebn0_db);
    link.inverted = inverted;
    link.two_poles = two_poles;
    g_autoptr(Air) air = air_new((uint32_t)seed);
    put_noise(air, &link, noise_s);
    for (gint page = 0; page < pages; page++)
        put_page(air, &link, preamble_bits, length, carrier_hz);
    return fflush(stdout) == 0 && !ferror(stdout) ? 0 : 3;
}

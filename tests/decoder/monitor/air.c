#include "tests/decoder/monitor/air.h"

#include <math.h>
#include <string.h>

enum {
    SLOTS = 16
};

Air *air_new(uint32_t seed)
{
    Air *air = g_new(Air, 1);
    *air = (Air){g_byte_array_new(), SLOTS, g_rand_new_with_seed(seed)};
    return air;
}

void air_free(Air *air)
{
    g_byte_array_unref(air->bits);
    g_rand_free(air->random);
    g_free(air);
}

/* The shift register of x^10 + x^9 + x^8 + x^6 + x^5 + x^3 + 1. */
static uint32_t with_check_bits(uint32_t data)
{
    uint32_t cells = 0;
    for (int bit = 20; bit >= 0; bit--)
        cells = ((cells << 1) & 0x3FFU) ^ (((cells >> 9) ^ (data >> bit)) & 1U ? 0x369U : 0);
    const uint32_t word = data << 11 | cells << 1;
    return word | (uint32_t)__builtin_parity(word);
}

uint32_t air_address_word(uint32_t ric, uint32_t function)
{
    return with_check_bits(ric / 8 * 4 + function);
}

void air_steady(Air *air, uint8_t value, uint32_t count)
{
    while (count-- > 0)
        g_byte_array_append(air->bits, &value, 1);
}

void air_random_bits(Air *air, uint32_t count)
{
    while (count-- > 0)
        air_steady(air, g_rand_boolean(air->random), 1);
}

void air_preamble(Air *air, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        air_steady(air, i % 2 == 0, 1);
    air->slot = SLOTS;
}

static void send(Air *air, uint32_t word)
{
    for (int bit = 31; bit >= 0; bit--)
        air_steady(air, (word >> bit) & 1U, 1);
}

void air_word(Air *air, uint32_t word)
{
    if (air->slot == SLOTS)
        send(air, AIR_SYNC);
    air->slot = air->slot % SLOTS + 1;
    send(air, word);
}

guint air_call(Air *air, uint32_t ric, uint32_t function, const char *text)
{
    while (air->slot % SLOTS / 2 != ric % 8)
        air_word(air, AIR_IDLE);
    air_word(air, air_address_word(ric, function));
    const guint address_bit = air->bits->len - 32;
    const size_t bit_count = 7 * strlen(text);
    for (size_t first = 0; first < bit_count; first += 20) {
        uint32_t data = 1;
        for (size_t bit = first; bit < first + 20; bit++)
            data = 2 * data + (bit < bit_count ? ((uint8_t)text[bit / 7] >> bit % 7) & 1U : 0);
        air_word(air, with_check_bits(data));
    }
    return address_bit;
}

void air_close(Air *air)
{
    do
        air_word(air, AIR_IDLE);
    while (air->slot < SLOTS);
}

guint air_page(Air *air, uint32_t ric, const char *text)
{
    air_preamble(air, 576);
    const guint address_bit = air_call(air, ric, 3, text);
    air_close(air);
    return address_bit;
}

void air_flip(Air *air, guint bit, uint32_t mask)
{
    for (guint i = 0; i < 32; i++)
        air->bits->data[bit + i] ^= (mask >> (31 - i)) & 1U;
}

char *air_random_text(Air *air, uint32_t length)
{
    static const char characters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 ";
    char *text = g_new0(char, length + 1);
    for (uint32_t i = 0; i < length; i++)
        text[i] = characters[g_rand_int_range(air->random, 0, i > 0 && i + 1 < length ? 63 : 62)];
    return text;
}

/* Marsaglia's polar method. */
static void add_normals(Air *air, float *values, size_t count, double deviation)
{
    for (size_t i = 0; i < count;) {
        const double x = (int32_t)g_rand_int(air->random) * 0x1p-31;
        const double y = (int32_t)g_rand_int(air->random) * 0x1p-31;
        const double square = x * x + y * y;
        if (square >= 1 || square == 0)
            continue;
        const double scale = deviation * sqrt(-2 * log(square) / square);
        values[i++] += (float)(x * scale);
        if (i < count)
            values[i++] += (float)(y * scale);
    }
}

static void filter(const AirLink *link, float *samples, size_t count)
{
    const double smoothing = 1 - exp(-2 * G_PI * link->low_pass_hz / link->rate_hz);
    const double step = 2 * G_PI * link->high_pass_hz / link->rate_hz;
    double smooth = 0;
    double band = 0;
    double low = 0;
    for (size_t i = 0; i < count; i++) {
        smooth += (samples[i] - smooth) * (link->low_pass_hz > 0 ? smoothing : 1);
        const double high = smooth - (link->two_poles ? G_SQRT2 * band + low : band);
        band += step * high;
        low += step * band;
        samples[i] = (float)high;
    }
}

GArray *air_render(Air *air, const AirLink *link)
{
    const double samples_a_bit = link->rate_hz / link->baud;
    const guint count = (guint)(air->bits->len * samples_a_bit);
    GArray *array = g_array_sized_new(FALSE, TRUE, sizeof(float), count);
    float *samples = (float *)(void *)g_array_set_size(array, count)->data;
    for (guint i = 0; i < count; i++) {
        const uint8_t bit = air->bits->data[(guint)((i + 0.5) / samples_a_bit)];
        if (bit != AIR_NO_CARRIER)
            samples[i] = (float)((bit != link->inverted ? -1 : 1) + link->offset);
        else if (link->hiss > 0)
            add_normals(air, &samples[i], 1, link->hiss);
    }
    filter(link, samples, count);
    /* Eb is the bit's length, and N0 / 2 the variance over the sample rate. */
    if (link->noisy)
        add_normals(air, samples, count, sqrt(samples_a_bit / 2 / pow(10, link->ebn0_db / 10)));
    return array;
}

GArray *air_modulate(const GArray *baseband, double rate_hz, double carrier_hz, double deviation_hz)
{
    GArray *pairs = g_array_sized_new(FALSE, FALSE, sizeof(float), 2 * baseband->len);
    double turns = 0;
    for (guint i = 0; i < baseband->len; i++) {
        turns += (carrier_hz + deviation_hz * g_array_index(baseband, float, i)) / rate_hz;
        turns -= floor(turns);
        const float pair[] = {(float)cos(2 * G_PI * turns), (float)sin(2 * G_PI * turns)};
        g_array_append_vals(pairs, pair, 2);
    }
    return pairs;
}

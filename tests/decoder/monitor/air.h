/* A second transmitter, written from the rules of the code alone. It shares nothing with encoder/,
 * so a mistake there cannot hide one in the monitor. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define AIR_SYNC UINT32_C(0x7CD215D8)
#define AIR_IDLE UINT32_C(0x7A89C197)

enum {
    AIR_NO_CARRIER = 2
};

typedef struct {
    GByteArray *bits; /* 0, 1 or AIR_NO_CARRIER */
    uint32_t slot;    /* the next; 16 when a sync word is due */
    GRand *random;
} Air;

/* Zero is "none" for all but the two rates. */
typedef struct {
    double rate_hz;
    double baud;
    bool noisy;
    double ebn0_db;
    bool inverted;
    double offset; /* while there is a carrier */
    double high_pass_hz;
    bool two_poles; /* Butterworth */
    double low_pass_hz;
    double hiss; /* rms while there is no carrier, as from a discriminator */
} AirLink;

Air *air_new(uint32_t seed);
void air_free(Air *air);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Air, air_free)

uint32_t air_address_word(uint32_t ric, uint32_t function);

void air_steady(Air *air, uint8_t value, uint32_t count);
void air_random_bits(Air *air, uint32_t count);
void air_preamble(Air *air, uint32_t count);

/* In the next slot, after a sync word if one is due. */
void air_word(Air *air, uint32_t word);

/* Idle words up to the RIC's frame, the address, and `text` in 7 bits. Returns the address's bit.
 */
guint air_call(Air *air, uint32_t ric, uint32_t function, const char *text);

/* At least one idle word, and on to the end of the batch. */
void air_close(Air *air);

/* A whole transmission of one call on function 3; returns as air_call() does. */
guint air_page(Air *air, uint32_t ric, const char *text);

/* Flips the bits of `mask` in the word that begins at `bit`. */
void air_flip(Air *air, guint bit, uint32_t mask);

/* `length` letters, digits and inner spaces; the caller's. */
char *air_random_text(Air *air, uint32_t length);

/* Floats of +-1, logic 1 negative, before the link's faults; the caller's. */
GArray *air_render(Air *air, const AirLink *link);

/* Frequency modulation by `baseband`, as pairs of I and Q; the caller's. */
GArray *air_modulate(const GArray *baseband, double rate_hz, double carrier_hz,
                     double deviation_hz);

/* The one number of a test that `threshold` moves: a key, a key within the fading SPEC
 * (fading.doppler), or the amount of a planted fault (dropout.address). */
#pragma once

#include "harness/config/settings.h"

typedef struct {
    char *name;
    const char *unit;
    double start;
    double easier; /* what one step towards an easier level adds */
    double lowest, highest;
} PbQuantity;

/* vary, start, step, harder, lowest and highest. */
extern const PbKey pb_quantity_keys[];

PbQuantity *pb_quantity_new(const PbSettings *settings, GError **error);
void pb_quantity_free(PbQuantity *quantity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbQuantity, pb_quantity_free)

/* The value so many steps easier than the start. */
double pb_quantity_at(const PbQuantity *quantity, double level);

/* A bound copy of `settings` with the quantity at `value`, the caller's. PB_ERROR_INPUT when that
 * is out of bounds. */
PbSettings *pb_quantity_apply(const PbQuantity *quantity, const PbSettings *settings, double value,
                              GError **error);

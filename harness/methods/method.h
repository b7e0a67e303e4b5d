/* Other ways than counting to a kind's result. A method is its own file and one row in methods.c;
 * it stands in for the kind's `measure` and `conclude`. */
#pragma once

#include "harness/kinds/kind.h"

typedef struct {
    const char *kind;
    const char *name;
    const char *quantities; /* what `require` may name; NULL for all of the kind's */
    bool (*check)(const PbSettings *settings, const PbDut *dut, GError **error);
    bool (*measure)(PbPointRun *run, GError **error);
    PbVerdict (*conclude)(const PbSettings *settings, PbPoint *point);
} PbMethod;

extern const PbMethod pb_exact_success;
extern const PbMethod pb_exact_falsing;
extern const PbMethod pb_ranked_falsing;
extern const PbMethod pb_importance_success;
extern const PbMethod pb_importance_falsing;

/* The tables that methods add to a kind; NULL if it has none. */
PbKeyTables pb_method_tables(const PbKind *kind);

/* NULL when the point is counted. */
const PbMethod *pb_method_for(const PbKind *kind, const PbSettings *settings);

/* For methods. */

extern const PbKey pb_rank_keys[];

/* Refuses a DUT that is no chip model, and a channel that needs samples. */
bool pb_method_suits(const PbSettings *settings, const PbDut *dut, const PbChannel *channel,
                     GError **error);

/* The chance of an error in each bit of a role's words, in a steady channel. */
static inline double pb_ber_on(const PbChannel *channel, const PbFaults *faults, PbRole role)
{
    return faults->roles >> role & 1U ? pb_channel_steady_ber(channel, faults) : 0;
}

/* A worked-out rate, with bounds on what the formula leaves out, kept in the point's details. */
void pb_method_store_exact(PbPoint *point, double value, double low, double high);

/* Leaves the point without one, so that it is INCONCLUSIVE, and returns true. Were it SKIPPED, a
 * sweep could pass without its worst point. */
bool pb_method_lacks_formula(PbPoint *point, const char *reason);

/* Adds the stored rate as an estimate; false if there is none. */
bool pb_method_add_exact(PbPoint *point);

#include "harness/stats/interval.h"

#define MATHLIB_STANDALONE
#include <Rmath.h>

enum {
    RARE_PRIORS = 15,
    BISECTIONS = 200,
};

PbInterval pb_exact_interval(uint64_t events, uint64_t trials, double alpha)
{
    const double k = (double)events;
    const double rest = (double)(trials - events);
    /* qbeta loses accuracy close to 1, so the common outcome is worked out from the rare one. */
    if (events > trials - events) {
        const PbInterval other = pb_exact_interval(trials - events, trials, alpha);
        return (PbInterval){1 - other.high, 1 - other.low};
    }
    return (PbInterval){events == 0 ? 0 : qbeta(alpha / 2, k, rest + 1, 1, 0),
                        events == trials ? 1 : qbeta(alpha / 2, k + 1, rest, 0, 0)};
}

/* The log chance of this very sequence under a mixture of beta priors. Half the weight is on
 * Jeffreys' prior and half on ever rarer rates, which keeps the interval tight for false calls. */
static double log_mixture(double k, double rest)
{
    double total = log(0.5) + lbeta(k + 0.5, rest + 0.5) - lbeta(0.5, 0.5);
    double scale = 1;
    for (uint32_t i = 0; i < RARE_PRIORS; i++) {
        scale *= 10;
        total = logspace_add(total, log(0.5 / RARE_PRIORS) + lbeta(k + 0.5, rest + scale) -
                                        lbeta(0.5, scale));
    }
    return total;
}

static double edge(double k, double rest, double threshold, double inside, double outside)
{
    for (uint32_t i = 0; i < BISECTIONS; i++) {
        const double p = (inside + outside) / 2;
        const double log_likelihood = (k > 0 ? k * log(p) : 0) + (rest > 0 ? rest * log1p(-p) : 0);
        *(log_likelihood > threshold ? &inside : &outside) = p;
    }
    return outside;
}

/* Robbins (1970): mixture over likelihood is a martingale under the true rate, so by Ville's
 * inequality it ever reaches 1 / alpha with chance alpha at most. */
PbInterval pb_sequential_interval(uint64_t events, uint64_t trials, double alpha)
{
    if (trials == 0)
        return (PbInterval){0, 1};
    const double k = (double)events;
    const double rest = (double)(trials - events);
    const double threshold = log_mixture(k, rest) + log(alpha);
    const double rate = k / (double)trials;
    return (PbInterval){edge(k, rest, threshold, rate, 0), edge(k, rest, threshold, rate, 1)};
}

#include "harness/stats/staircase.h"
#include "encoder/random.h"
#include "tests/support/unit.h"

#include <math.h>

enum {
    MOST_CALLS = 20000
};

static PbStair stairs[MOST_CALLS];

/* Neither curve is the logistic one that is fitted. Both pass 80 % at 0. */
static double normal_curve(double x)
{
    return erfc(-(x + 0.841621) / M_SQRT2) / 2;
}

static double gumbel_curve(double x)
{
    return pow(0.8, exp(-x));
}

static double lossy_curve(double x)
{
    return 0.95 * erfc(-(x + 1.003148) / M_SQRT2) / 2;
}

static void climb(double (*curve)(double), double crossing, double width, size_t calls,
                  PbRandom *random)
{
    for (size_t i = 0; i < calls; i++) {
        const int32_t level = pb_staircase_next(stairs, i);
        stairs[i] = (PbStair){level, pb_random_unit(random) < curve((level - crossing) / width)};
    }
}

TEST(the_rule_is_one_up_and_three_down)
{
    static const PbStair course[] = {{0, true},  {0, true}, {0, true}, {-1, true}, {-1, false},
                                     {0, false}, {1, true}, {1, true}, {1, true},  {0, true}};
    for (size_t i = 0; i < COUNT(course); i++)
        ck_assert_int_eq(pb_staircase_next(course, i), course[i].level);
}

TEST(it_settles_at_79_4_percent)
{
    PbRandom random;
    pb_random_init(&random, (PbTrialKey){.seed = 1}, PB_DRAW_CONTENT);
    climb(normal_curve, 0, 20, MOST_CALLS, &random);
    double successes = 0;
    for (size_t i = 0; i < MOST_CALLS; i++)
        successes += stairs[i].success;
    ck_assert_double_eq_tol(successes / MOST_CALLS, 0.794, 0.004);
}

LOOP_TEST(the_interval_covers_the_crossing_of_a_known_curve, 5)
{
    static const struct {
        double (*curve)(double);
        double width; /* in steps */
        size_t calls;
        double widest; /* the mean interval */
    } cases[] = {{normal_curve, 1, 80, 1.3},
                 {normal_curve, 2.5, 400, 1.1},
                 {normal_curve, 0.01, 60, 1.1},
                 {gumbel_curve, 1, 400, 0.7},
                 {lossy_curve, 0.4, 200, 0.9}};
    const int runs = 200;
    int found = 0;
    int covered = 0;
    double widths = 0;
    for (int run = 0; run < runs; run++) {
        PbRandom random;
        pb_random_init(&random, (PbTrialKey){1, _i, run}, PB_DRAW_CONTENT);
        const double truth = 8 * pb_random_unit(&random) - 4;
        climb(cases[_i].curve, truth, cases[_i].width, cases[_i].calls, &random);
        const PbCrossing crossing = pb_staircase_crossing(stairs, cases[_i].calls, 0.05);
        found += crossing.found;
        covered += crossing.interval.low <= truth && truth <= crossing.interval.high;
        widths += crossing.found ? crossing.interval.high - crossing.interval.low : 0;
    }
    ck_assert_int_ge(found, 0.97 * runs);
    ck_assert_int_ge(covered, 0.92 * found);
    ck_assert_double_lt(widths / found, cases[_i].widest);
}

TEST(a_staircase_that_only_wanders_gives_no_crossing)
{
    for (size_t i = 0; i < 100; i++)
        stairs[i] = (PbStair){pb_staircase_next(stairs, i), true};
    ck_assert(!pb_staircase_crossing(stairs, 100, 0.05).found);

    /* Here a harder level does no worse. */
    for (size_t i = 0; i < 100; i++)
        stairs[i] = (PbStair){(int32_t)(i / 5 % 2), i % 5 != 0};
    ck_assert(!pb_staircase_crossing(stairs, 100, 0.05).found);
}

/* Finding and holding a signal in samples. */
#include "tests/decoder/monitor/hearing.h"

#include <math.h>

static const double bauds[] = {512, 1200, 2400};

LOOP_TEST(bit_rate_polarity_and_time_are_found_at_any_sample_rate, 3)
{
    static const double rates_hz[] = {7200, 8000, 11025, 22050, 44100, 48000, 96000, 192000};
    for (size_t i = 0; i < 2 * COUNT(rates_hz); i++) {
        g_autoptr(Air) air = air_new(1);
        air_preamble(air, i % 3 == 0 ? 0 : 575 + i % 3);
        const guint address = air_call(air, 1234567, 3, TEXT_40);
        air_close(air);
        const AirLink link = {rates_hz[i / 2], bauds[_i], .inverted = i % 2};
        GArray *calls = hear_samples(air, &link, false);
        REQUIRE(calls->len == 1, "%u calls at %g Hz", calls->len, link.rate_hz);
        ck_assert_uint_eq(heard_at(calls, 0)->baud, bauds[_i]);
        ck_assert_double_eq_tol(heard_at(calls, 0)->time_s * bauds[_i], address, 0.25);
        require_only(calls, 1234567, TEXT_40);
    }
}

TEST(inverted_bits_are_read)
{
    g_autoptr(Air) air = air_new(1);
    air_random_bits(air, 13);
    air_page(air, 1234567, TEXT_40);
    for (guint i = 0; i < air->bits->len; i++)
        air->bits->data[i] ^= 1;
    require_only(hear_bits(air), 1234567, TEXT_40);
}

/* The text has runs of 20 equal bits, which a high-pass filter lets sink to nothing. */
LOOP_TEST(lock_holds_through_rate_error_offset_and_droop_together, 3)
{
    static const char text[] = TEXT_40 "\x7F\x7F\x7F\x7F\x7F\x7F@\1@\1@\1" TEXT_40 TEXT_40;
    for (uint32_t variant = 0; variant < 48; variant++) {
        g_autoptr(Air) air = air_new(variant);
        air_steady(air, AIR_NO_CARRIER, 50 + variant);
        air_preamble(air, variant & 4 ? 576 : 0);
        air_call(air, 8 + variant, 3, text);
        air_close(air);
        const uint32_t poles = variant / 16;
        const AirLink link = {22050, bauds[_i] * (variant & 1 ? 1.02 : 0.98),
                              /* A step into the filter would bury a sync word that came with it. */
                              .offset = poles > 0 && !(variant & 4) ? 0
                                        : variant & 2               ? 1
                                                                    : -1,
                              .inverted = variant & 8, .high_pass_hz = poles > 0 ? 20 : 0,
                              .two_poles = poles == 2};
        require_only(hear_samples(air, &link, false), 8 + variant, text);
    }
}

TEST(a_slower_lead_in_does_not_hide_the_transmission)
{
    g_autoptr(Air) air = air_new(1);
    for (uint32_t bit = 0; bit < 1500; bit++)
        air_steady(air, (uint8_t)(bit * 512 / 1200 % 2), 1);
    air_steady(air, 0, 200);
    air_page(air, 1234567, TEXT_40);
    GArray *calls = hear(air, 2);
    ck_assert_uint_eq(heard_at(calls, 0)->baud, 1200);
    require_only(calls, 1234567, TEXT_40);
}

TEST(transmissions_may_differ_in_rate_polarity_and_level)
{
    g_autoptr(GArray) calls = hearing_new();
    PbMonitor *monitor = hearing_monitor(calls, false);
    pb_monitor_begin(monitor, 22050, 0);
    for (uint32_t page = 0; page < 18; page++) {
        g_autoptr(Air) air = air_new(page);
        air_page(air, 100 + page, TEXT_40);
        g_autoptr(GArray) samples = air_render(
            air, &(AirLink){22050, bauds[page * page / 2 % 3], .inverted = page % 4 < 2});
        for (guint i = 0; i < samples->len; i++)
            g_array_index(samples, float, i) *= page % 2 ? 1e-3F : 1;
        pb_monitor_samples(monitor, &g_array_index(samples, float, 0), samples->len);
    }
    pb_monitor_end(monitor);
    pb_monitor_destroy(monitor);
    ck_assert_uint_eq(calls->len, 18);
    for (guint i = 0; i < calls->len; i++)
        ck_assert(heard_at(calls, i)->ric == 100 + i && !heard_at(calls, i)->marked);
}

/* Of 15 words, each with at most two errors, when each bit is decided as well as it can be. */
static double ideal_hard_success(double ebn0_db)
{
    const double p = erfc(sqrt(pow(10, ebn0_db / 10))) / 2;
    return pow(pow(1 - p, 32) + 32 * p * pow(1 - p, 31) + 496 * p * p * pow(1 - p, 30), 15);
}

/* The upper bound shows that the noise is really there. */
LOOP_TEST(sensitivity_is_near_the_limit_and_the_calls_are_real, 3)
{
    static const struct {
        bool soft;
        double ebn0_db;
        double least;
    } points[] = {{false, 4.7, 0.88}, {true, 3.2, 0.92}, {false, 3.2, 0.45}};
    enum {
        PAGES = 200
    };
    g_autoptr(Air) air = air_new(1);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (uint32_t page = 0; page < PAGES; page++) {
        g_ptr_array_add(texts, air_random_text(air, 40));
        air_steady(air, AIR_NO_CARRIER, 50 + page % 64);
        air_page(air, 9973 * (page + 1), texts->pdata[page]);
    }
    const AirLink link = {22050, 1200, true, points[_i].ebn0_db, .inverted = _i == 1};
    g_autoptr(GArray) calls = hear_samples(air, &link, points[_i].soft);
    double right = 0;
    double real = 0;
    for (guint i = 0; i < calls->len; i++) {
        const Heard *call = heard_at(calls, i);
        const bool sent = call->ric % 9973 == 0 && call->ric / 9973 - 1 < PAGES;
        real += sent;
        right +=
            sent && !call->marked && g_str_equal(call->text, texts->pdata[call->ric / 9973 - 1]);
    }
    ck_assert_double_ge(right / PAGES, points[_i].least);
    ck_assert_double_ge(real / calls->len, 0.98);
    if (!points[_i].soft)
        ck_assert_double_le(right / PAGES, ideal_hard_success(points[_i].ebn0_db) + 0.07);
}

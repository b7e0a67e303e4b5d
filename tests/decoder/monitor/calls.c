/* Framing, correction and the ends of calls. */
#include "tests/decoder/monitor/hearing.h"

TEST(the_second_transmitter_sends_the_published_word)
{
    ck_assert_uint_eq(air_address_word(1300100, 0), 0x4F5A0109);
}

/* Among them: text that fits its words, or its batch, exactly, and an address in the last frame. */
LOOP_TEST(every_length_in_every_frame_is_read_whole, 8)
{
    for (uint32_t length = 0; length <= 80; length++) {
        g_autoptr(Air) air = air_new(length);
        g_autofree char *text = air_random_text(air, length);
        air_page(air, 2097144 + (uint32_t)_i, text);
        require_only(hear(air, length % 8 == 0 || length == 41 ? 3 : 0), 2097144 + (uint32_t)_i,
                     text);
    }
}

LOOP_TEST(an_address_in_the_last_slot_has_its_text_after_the_sync_word, WAYS)
{
    g_autoptr(Air) air = air_new(1);
    air_preamble(air, 576);
    air_call(air, 15, 1, "");
    air_call(air, 23, 2, TEXT_40);
    air_close(air);
    g_autoptr(GArray) calls = hear(air, _i);
    ck_assert_uint_eq(calls->len, 2);
    ck_assert_uint_eq(heard_at(calls, 0)->end, PB_END_ADDRESS);
    ck_assert_uint_eq(heard_at(calls, 0)->words, 0);
    ck_assert_uint_eq(heard_at(calls, 1)->ric, 23);
    ck_assert_uint_eq(heard_at(calls, 1)->function, 2);
    ck_assert_str_eq(heard_at(calls, 1)->text, TEXT_40);
}

LOOP_TEST(every_pattern_of_two_errors_is_corrected, 4)
{
    static const int places[] = {-5 * 32, 0, 3 * 32, 15 * 32}; /* sync, address, text, idle */
    for (uint32_t first = 0; first < 32; first++) {
        for (uint32_t second = 0; second <= first; second++) {
            g_autoptr(Air) air = air_new(1);
            const guint address = air_page(air, 1234562, "Thirty-seven characters of plain text");
            air_flip(air, address + (guint)places[_i], 1U << first | 1U << second);
            require_only(hear_bits(air), 1234562, "Thirty-seven characters of plain text");
        }
    }
}

LOOP_TEST(errors_that_were_sent_are_corrected_up_to_two_and_marked_beyond, 2)
{
    const AirLink link = {22050, .baud = 1200};
    g_autoptr(Air) air = air_new(1);
    const guint address = air_page(air, 8, TEXT_40);
    for (guint word = 0; word <= 14; word++)
        air_flip(air, address + 32 * word, 0x00100400U << word % 8);
    GArray *calls = hear_samples(air, &link, _i);
    ck_assert_uint_eq(heard_at(calls, 0)->corrected_bits, 30);
    require_only(calls, 8, TEXT_40);

    air_flip(air, address + 10 * 32, 0x10);
    g_autoptr(GArray) marked = hear_samples(air, &link, _i);
    ck_assert(marked->len == 1 && heard_at(marked, 0)->marked);
    air_flip(air, address, 0x10);
    g_autoptr(GArray) none = hear_samples(air, &link, _i);
    ck_assert_uint_eq(none->len, 0);
}

LOOP_TEST(a_call_outlives_one_lost_sync_word, WAYS)
{
    g_autoptr(Air) air = air_new(1);
    air_page(air, 15, TEXT_40);
    air_flip(air, 576 + 544, 0x0FF0F0F0);
    require_only(hear(air, _i), 15, TEXT_40);
}

LOOP_TEST(two_bad_words_end_a_call, WAYS)
{
    g_autoptr(Air) air = air_new(1);
    const guint address = air_page(air, 8, TEXT_40);
    air_flip(air, address + 5 * 32, 0x01010100);
    air_flip(air, address + 6 * 32, 0x01010100);
    g_autoptr(GArray) calls = hear(air, _i);
    ck_assert_uint_eq(calls->len, 1);
    ck_assert_uint_eq(heard_at(calls, 0)->end, PB_END_BAD_WORDS);
    ck_assert_uint_eq(heard_at(calls, 0)->words, 6);
}

LOOP_TEST(a_call_with_no_idle_word_after_it_is_shown_and_marked, 2 * WAYS)
{
    const bool input_ends = _i >= WAYS;
    g_autoptr(Air) air = air_new(1);
    air_preamble(air, 576);
    air_call(air, 8, 3, TEXT_40 "42");
    air_steady(air, AIR_NO_CARRIER, input_ends ? 0 : 64);
    g_autoptr(GArray) calls = hear(air, _i % WAYS);
    ck_assert_uint_eq(calls->len, 1);
    ck_assert_str_eq(heard_at(calls, 0)->text, TEXT_40 "42");
    ck_assert_uint_eq(heard_at(calls, 0)->end, input_ends ? PB_END_OF_INPUT : PB_END_SYNC_LOST);
}

TEST(a_message_too_long_to_store_is_ended_by_force)
{
    g_autoptr(Air) air = air_new(1);
    g_autofree char *text = air_random_text(air, 3000);
    air_page(air, 8, text);
    g_autoptr(GArray) calls = hear_bits(air);
    ck_assert_uint_eq(calls->len, 1);
    ck_assert_uint_eq(heard_at(calls, 0)->end, PB_END_FORCED);
}

LOOP_TEST(calls_to_the_rics_whose_word_is_all_zeros_are_shown, WAYS)
{
    for (uint32_t ric = 0; ric < 8; ric += 7) {
        for (int tone = 0; tone < 2; tone++) {
            g_autoptr(Air) air = air_new(1);
            air_preamble(air, 576);
            air_call(air, ric, 0, tone ? "" : "Zero");
            air_close(air);
            require_only(hear(air, _i), ric, tone ? "" : "Zero");
        }
    }
}

TEST(words_of_all_ones_are_text)
{
    g_autofree char *ones = g_strnfill(60, 0x7F);
    g_autoptr(Air) air = air_new(1);
    air_page(air, 8, ones);
    require_only(hear_bits(air), 8, ones);
}

LOOP_TEST(a_call_is_given_as_soon_as_its_idle_word_has_come, 3)
{
    const AirLink link = {22050, .baud = (double[]){512, 1200, 2400}[_i]};
    g_autoptr(Air) air = air_new(1);
    air_preamble(air, 576);
    air_call(air, 8, 3, "Now");
    air_word(air, AIR_IDLE);
    air_steady(air, AIR_NO_CARRIER, 64);
    g_autoptr(GArray) samples = air_render(air, &link);
    GArray *calls = hearing_new();
    PbMonitor *monitor = hearing_monitor(calls, false);
    pb_monitor_begin(monitor, link.rate_hz, 0);
    pb_monitor_samples(monitor, &g_array_index(samples, float, 0), samples->len);
    require_only(calls, 8, "Now");
    pb_monitor_destroy(monitor);
}

TEST(the_size_of_blocks_makes_no_difference)
{
    g_autoptr(Air) air = air_new(1);
    for (uint32_t ric = 8; ric < 20; ric++)
        air_page(air, ric, TEXT_40);
    g_autoptr(GArray) samples =
        air_render(air, &(AirLink){96000, 2400, .noisy = true, .ebn0_db = 3});
    GArray *results[2];
    for (int run = 0; run < 2; run++) {
        PbMonitor *monitor = hearing_monitor(results[run] = hearing_new(), true);
        pb_monitor_begin(monitor, 96000, 0);
        for (guint done = 0, size; done < samples->len; done += size) {
            size = run == 0 ? samples->len : (guint)g_rand_int_range(air->random, 1, 300);
            pb_monitor_samples(monitor, &g_array_index(samples, float, done),
                               MIN(size, samples->len - done));
        }
        pb_monitor_end(monitor);
        pb_monitor_destroy(monitor);
    }
    ck_assert_uint_ge(results[0]->len, 10);
    ck_assert_uint_eq(results[0]->len, results[1]->len);
    for (guint i = 0; i < results[0]->len; i++) {
        ck_assert_str_eq(heard_at(results[0], i)->text, heard_at(results[1], i)->text);
        ck_assert_double_eq(heard_at(results[0], i)->time_s, heard_at(results[1], i)->time_s);
    }
    g_array_unref(results[0]);
    g_array_unref(results[1]);
}

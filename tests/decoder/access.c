/* Every transition of the ACCESS algorithm at its limit and one bit past it (PCD5003 7.12, PCF5001
 * 7.4), on both chips. */
#include "decoder/pcd5003/reception.h"
#include "decoder/pcf5001/reception.h"
#include "tests/decoder/on_air.h"
#include "tests/support/unit.h"

enum {
    RIC = 1234562, /* frame 2 */
    PCD5003 = 0,
    CHIPS = 2,
    SCAN_BITS = 18 * PB_WORD_BITS,
};

#define TWO_ERRORS UINT32_C(0x80000001)
#define NO_SYNC (PB_SYNC_WORD ^ THREE_ERRORS)
#define ASSERT_MODE(air, mode) ck_assert_str_eq(air_mode(air), mode)

static Air *switched_on(int chip)
{
    if (chip == PCD5003) {
        PbPcd5003Config config = pb_pcd5003_default_config();
        config.rics[config.ric_count++] = RIC;
        return air_to_chip(pb_pcd5003_create(&config));
    }
    PbPcf5001Config config = pb_pcf5001_default_config();
    pb_pcf5001_set_ric(&config.eeprom, 0, RIC);
    return air_to_chip(pb_pcf5001_create(&config));
}

/* Each of these leaves the chip as it has just entered the mode. */

static Air *in_data_receive(int chip)
{
    Air *air = switched_on(chip);
    air_start(air);
    return air;
}

static void idle_batch_then(Air *air, uint32_t word)
{
    air_words(air, PB_IDLE_WORD, PB_SLOTS);
    air_word(air, word);
}

static Air *in_data_fail(int chip)
{
    Air *air = in_data_receive(chip);
    idle_batch_then(air, NO_SYNC);
    return air;
}

static Air *in_fade_recovery(int chip)
{
    Air *air = in_data_fail(chip);
    idle_batch_then(air, NO_SYNC);
    return air;
}

static Air *in_carrier_off(int chip)
{
    Air *air = switched_on(chip);
    air_gap(air, 3 * PB_BATCH_BITS);
    return air;
}

/* Sends `word` after a gap, checks the mode and frees the chip. */
static void assert_leads_to(Air *air, uint32_t gap_bits, uint32_t word, const char *mode)
{
    air_gap(air, gap_bits);
    air_word(air, word);
    ASSERT_MODE(air, mode);
    air_free(air);
}

/* Of the next `bits`, with no signal, how many the chip hears. */
static uint32_t bits_heard(Air *air, uint32_t bits)
{
    uint32_t heard = 0;
    for (uint32_t i = 0; i < bits; i++) {
        heard += pb_chip_bits_until_listening(air->chip) == 0;
        air_gap(air, 1);
    }
    return heard;
}

LOOP_TEST(switch_on_listens_for_three_batches, CHIPS)
{
    assert_leads_to(switched_on(_i), 1600, PB_SYNC_WORD, "data-receive");
    assert_leads_to(switched_on(_i), 1601, PB_SYNC_WORD, "carrier-off");
    Air *air = switched_on(_i);
    ck_assert_uint_eq(bits_heard(air, 1631), 1631);
    ASSERT_MODE(air, "switch-on");
    air_gap(air, 1);
    ASSERT_MODE(air, "carrier-off");
    air_free(air);
}

LOOP_TEST(switch_on_takes_sync_with_two_errors_and_preamble_with_four, CHIPS)
{
    assert_leads_to(switched_on(_i), 64, PB_SYNC_WORD ^ TWO_ERRORS, "data-receive");
    assert_leads_to(switched_on(_i), 64, NO_SYNC, "switch-on");
    /* The errors lie in the middle, so that no other 31 bits do better. */
    assert_leads_to(switched_on(_i), 64, PB_PREAMBLE_WORD ^ 0x0003C000, "preamble-receive");
    assert_leads_to(switched_on(_i), 64, ~PB_PREAMBLE_WORD ^ 0x0003C000, "preamble-receive");
    assert_leads_to(switched_on(_i), 64, PB_PREAMBLE_WORD ^ 0x0007C000, "switch-on");
}

/* With a gap of ones after ...10, the last 31 bits have at most 4 errors for 9 more bits. */
LOOP_TEST(preamble_receive_waits_one_batch_from_the_last_preamble, CHIPS)
{
    for (uint32_t late = 0; late < 2; late++) {
        Air *air = switched_on(_i);
        air_words(air, PB_PREAMBLE_WORD, 1000);
        ASSERT_MODE(air, "preamble-receive");
        ck_assert_uint_eq(air->chip->enabled_bits, 32000);
        assert_leads_to(air, 9 + PB_BATCH_BITS - PB_WORD_BITS + late, PB_SYNC_WORD,
                        late ? "carrier-off" : "data-receive");
    }
}

LOOP_TEST(preamble_receive_takes_sync_with_two_errors, CHIPS)
{
    for (uint32_t past = 0; past < 2; past++) {
        Air *air = switched_on(_i);
        air_words(air, PB_PREAMBLE_WORD, 18);
        assert_leads_to(air, 0, past ? NO_SYNC : PB_SYNC_WORD ^ TWO_ERRORS,
                        past ? "preamble-receive" : "data-receive");
    }
}

LOOP_TEST(data_receive_hears_only_its_frame_and_the_sync_word, CHIPS)
{
    Air *air = in_data_receive(_i);
    ck_assert_uint_eq(bits_heard(air, 4 * PB_WORD_BITS), 0);
    ck_assert_uint_eq(bits_heard(air, 2 * PB_WORD_BITS), 64);
    ck_assert_uint_eq(bits_heard(air, 10 * PB_WORD_BITS), 0);
    ck_assert_uint_eq(bits_heard(air, PB_WORD_BITS), 32);
    air_free(air);
    for (uint32_t slot = 0; slot < PB_SLOTS; slot++) {
        air = in_data_receive(_i);
        air_words(air, PB_IDLE_WORD, slot);
        air_word(air, pb_address_word(RIC, 0));
        ck_assert_int_eq(air->chip->in_call, slot == 4 || slot == 5);
        air_free(air);
    }
}

LOOP_TEST(data_receive_needs_sync_in_its_exact_place, CHIPS)
{
    assert_leads_to(in_data_receive(_i), 512, PB_SYNC_WORD ^ TWO_ERRORS, "data-receive");
    assert_leads_to(in_data_receive(_i), 512, NO_SYNC, "data-fail");
    assert_leads_to(in_data_receive(_i), 513, PB_SYNC_WORD, "data-fail");
    assert_leads_to(in_data_receive(_i), 512, PB_PREAMBLE_WORD, "data-fail");
}

LOOP_TEST(data_fail_receives_for_one_batch, CHIPS)
{
    Air *air = in_data_fail(_i);
    air_call_batch(air, RIC, 0);
    ck_assert_uint_eq(air->calls, 1);
    air_word(air, NO_SYNC);
    air_call_batch(air, RIC, 0);
    ck_assert_uint_eq(air->calls, 1);
    air_free(air);
}

LOOP_TEST(data_fail_is_left_by_what_stands_in_the_next_sync_position, CHIPS)
{
    assert_leads_to(in_data_fail(_i), 512, PB_SYNC_WORD ^ TWO_ERRORS, "data-receive");
    assert_leads_to(in_data_fail(_i), 512, NO_SYNC, "fade-recovery");
    assert_leads_to(in_data_fail(_i), 513, PB_SYNC_WORD, "fade-recovery");
    assert_leads_to(in_data_fail(_i), 512, PB_PREAMBLE_WORD ^ 0x8003C000, "preamble-receive");
    assert_leads_to(in_data_fail(_i), 512, PB_PREAMBLE_WORD ^ 0x0007C000, "fade-recovery");
}

LOOP_TEST(fade_recovery_looks_eight_bits_either_way_for_15_batches, CHIPS)
{
    for (uint32_t batch = 0; batch < 15; batch += 14) {
        const uint32_t place = 512 + batch * PB_BATCH_BITS;
        assert_leads_to(in_fade_recovery(_i), place - 9, PB_SYNC_WORD, "fade-recovery");
        for (uint32_t gap = place - 8; gap <= place + 8; gap++)
            assert_leads_to(in_fade_recovery(_i), gap, PB_SYNC_WORD ^ TWO_ERRORS, "data-receive");
        assert_leads_to(in_fade_recovery(_i), place + 9, PB_SYNC_WORD,
                        batch == 0 ? "fade-recovery" : "carrier-off");
        assert_leads_to(in_fade_recovery(_i), place, NO_SYNC, "fade-recovery");
        assert_leads_to(in_fade_recovery(_i), place, PB_PREAMBLE_WORD ^ 0x0003C000,
                        "preamble-receive");
        assert_leads_to(in_fade_recovery(_i), place, PB_PREAMBLE_WORD ^ 0x0007C000,
                        "fade-recovery");
    }
    assert_leads_to(in_fade_recovery(_i), 512 + 15 * PB_BATCH_BITS, PB_SYNC_WORD, "carrier-off");
}

LOOP_TEST(fade_recovery_is_deaf_between_its_windows, CHIPS)
{
    Air *air = in_fade_recovery(_i);
    air_words(air, PB_PREAMBLE_WORD, 14);
    air_word(air, PB_SYNC_WORD);
    ASSERT_MODE(air, "fade-recovery");
    ck_assert_uint_eq(bits_heard(air, 24), 0);
    ck_assert_uint_eq(bits_heard(air, 48), 48);
    ck_assert_uint_eq(bits_heard(air, 14 * PB_BATCH_BITS - 1), 14 * 48 - 1);
    ASSERT_MODE(air, "fade-recovery");
    air_gap(air, 1);
    ASSERT_MODE(air, "carrier-off");
    air_free(air);
}

LOOP_TEST(carrier_off_hears_one_word_in_18, CHIPS)
{
    Air *air = in_carrier_off(_i);
    air_words(air, PB_PREAMBLE_WORD, 16);
    air_word(air, PB_SYNC_WORD);
    ASSERT_MODE(air, "carrier-off");
    ck_assert_uint_eq(bits_heard(air, PB_WORD_BITS), 32);
    ck_assert_uint_eq(bits_heard(air, 100 * SCAN_BITS), 3200);
    air_free(air);
    assert_leads_to(in_carrier_off(_i), 544, PB_SYNC_WORD ^ TWO_ERRORS, "data-receive");
    assert_leads_to(in_carrier_off(_i), 544, NO_SYNC, "carrier-off");
    assert_leads_to(in_carrier_off(_i), 545, PB_SYNC_WORD, "carrier-off");
    assert_leads_to(in_carrier_off(_i), 544, PB_PREAMBLE_WORD ^ 0x0003C000, "preamble-receive");
    assert_leads_to(in_carrier_off(_i), 544, PB_PREAMBLE_WORD ^ 0x0007C000, "carrier-off");
}

LOOP_TEST(carrier_off_finds_a_whole_preamble_at_every_phase, CHIPS)
{
    for (uint32_t phase = 0; phase < SCAN_BITS; phase++) {
        Air *air = in_carrier_off(_i);
        air_gap(air, phase);
        air_start(air);
        air_call_batch(air, RIC, 0);
        REQUIRE(air->calls == 1, "missed at phase %u", phase);
        air_free(air);
    }
}

/* Where the sync word straddles two scans, only the 32-bit buffer of 7.12 can find it. */
LOOP_TEST(carrier_off_finds_sync_within_18_batches_at_every_phase, CHIPS)
{
    uint32_t most_batches = 0;
    for (uint32_t phase = 0; phase < SCAN_BITS; phase++) {
        Air *air = in_carrier_off(_i);
        air_gap(air, phase);
        uint32_t batches = 0;
        for (; air->calls == 0 && batches < 100; batches++) {
            air_word(air, PB_SYNC_WORD);
            air_call_batch(air, RIC, 0);
        }
        most_batches = batches > most_batches ? batches : most_batches;
        air_free(air);
    }
    ck_assert_uint_eq(most_batches, 19); /* 18 whole batches, and the one that has the call */
}

/* Leaves a call open at the end of the first batch. */
static Air *in_message(int chip, uint32_t errors_in_last_word)
{
    Air *air = in_data_receive(chip);
    air_words(air, PB_IDLE_WORD, 4);
    air_word(air, pb_address_word(RIC, 0));
    air_words(air, pb_message_word(0x12345), 10);
    air_word(air, pb_message_word(0x12345) ^ errors_in_last_word);
    return air;
}

LOOP_TEST(only_a_pcf5001_tests_sync_within_an_undamaged_message, CHIPS)
{
    Air *air = in_message(_i, 0);
    air_word(air, NO_SYNC);
    ASSERT_MODE(air, _i == PCD5003 ? "data-receive" : "data-fail");
    air_words(air, pb_message_word(0x12345), PB_SLOTS);
    air_word(air, NO_SYNC);
    ASSERT_MODE(air, _i == PCD5003 ? "data-receive" : "fade-recovery");
    air_word(air, PB_IDLE_WORD);
    ck_assert_uint_eq(air->last.word_count, 27);
    ck_assert_int_eq(air->last.end, _i == PCD5003 ? PB_END_IDLE : PB_END_SYNC_LOST);
    air_free(air);
}

LOOP_TEST(only_in_a_pcd5003_does_an_uncorrectable_word_fail_the_data, CHIPS)
{
    assert_leads_to(in_message(_i, THREE_ERRORS), 0, NO_SYNC,
                    _i == PCD5003 ? "fade-recovery" : "data-fail");
    assert_leads_to(in_message(_i, THREE_ERRORS), 0, PB_SYNC_WORD, "data-receive");
    assert_leads_to(in_message(_i, TWO_ERRORS), 0, NO_SYNC,
                    _i == PCD5003 ? "data-receive" : "data-fail");
}

LOOP_TEST(standby_is_one_moment_of_each_quiet_batch, CHIPS)
{
    Air *air = in_data_receive(_i);
    for (uint32_t bit = 0; bit < 2 * PB_BATCH_BITS; bit++) {
        const uint32_t word = bit % PB_BATCH_BITS < 512 ? PB_IDLE_WORD : PB_SYNC_WORD;
        REQUIRE(air->chip->ops->in_standby(air->chip) == (bit % PB_BATCH_BITS == 512), "bit %u",
                bit);
        air_bits(air, word >> (31 - bit % PB_WORD_BITS), 1);
    }
    air_free(air);
    air = in_data_fail(_i);
    air_gap(air, 512);
    ck_assert(!air->chip->ops->in_standby(air->chip));
    air_free(air);
    air = in_message(_i, 0);
    ck_assert(!air->chip->ops->in_standby(air->chip));
    air_free(air);
}

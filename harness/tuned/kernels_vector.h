/* The kernels for any width of vector. The file that includes this names the vectors in
 * LANES_HEADER. */
#pragma once

#include "harness/tuned/kernels.h"

#include <string.h>

#include LANES_HEADER

enum {
    WORDS = sizeof(Words) / sizeof(uint32_t),
    NUMBERS = WORDS / 2,
    FEW_PATTERNS = 3,
    FEW_ERRORS = PB_PLACES_IN_A_NUMBER - 1,
};

LANES_INLINE Words all(uint32_t word)
{
    return (Words){0} + word;
}

LANES_INLINE Numbers mix(Numbers counters)
{
    counters = (counters ^ counters >> 30) * PB_MIX_FIRST;
    counters = (counters ^ counters >> 27) * PB_MIX_SECOND;
    return counters ^ counters >> 31;
}

LANES_INLINE Words low_halves(Numbers first, Numbers second)
{
    return __builtin_shufflevector((Words)first, (Words)second, EVEN_LANES);
}

LANES_INLINE Words high_halves(Numbers first, Numbers second)
{
    return __builtin_shufflevector((Words)first, (Words)second, ODD_LANES);
}

LANES_INLINE Words load(const void *from)
{
    Words words;
    memcpy(&words, from, sizeof words);
    return words;
}

LANES_INLINE Choice unmatched(Choice among, const PbPattern *pattern, Words words)
{
    return above_small(among, weights((words ^ pattern->value) & pattern->mask),
                       all(pattern->tolerance));
}

/* Each lane holds the register at another position of the same word. */
LANES_INLINE uint32_t matches_in(uint32_t before, uint32_t word, const PbPattern *patterns,
                                 uint32_t pattern_count)
{
    uint32_t positions = 0;
#pragma GCC unroll 4
    for (uint32_t first = 0; first < PB_WORD_BITS; first += WORDS) {
        const Words heard = funnel(all(before), all(word), PB_WORD_BITS - 1 - first - WORD_LANES);
        Choice quiet = every_lane();
#pragma GCC unroll 3
        for (uint32_t i = 0; i < pattern_count; i++)
            quiet = unmatched(quiet, &patterns[i], heard);
        positions |= left_out(quiet) << first;
    }
    return positions;
}

LANES_INLINE PbHits scan_for(const PbScan *scan, uint32_t pattern_count)
{
    uint32_t before = scan->first_word;
    uint32_t positions =
        matches_in(scan->before, before, scan->patterns, pattern_count) & scan->first_positions;
    if (positions != 0)
        return (PbHits){0, positions};
    for (uint32_t i = 1; i < scan->count; before = scan->words[i++]) {
        positions =
            matches_in(before, scan->words[i], scan->patterns, pattern_count) & scan->positions;
        if (positions != 0)
            return (PbHits){i, positions};
    }
    return (PbHits){scan->count, 0};
}

/* With their number known, a few patterns stay in registers. */
static LANES_TARGET PbHits scan(const PbScan *scan)
{
    switch (scan->pattern_count) {
    case 1:
        return scan_for(scan, 1);
    case 2:
        return scan_for(scan, 2);
    case FEW_PATTERNS:
        return scan_for(scan, FEW_PATTERNS);
    default:
        return scan_for(scan, scan->pattern_count);
    }
}

/* `lanes` has two for each number from `index` on. */
static inline uint32_t first_of(uint32_t index, uint32_t lanes, uint32_t count)
{
    return MIN(index + (uint32_t)__builtin_ctz(lanes) / 2, count);
}

/* Of two lanes a number, those whose high half is at most that of its ceiling. */
LANES_INLINE uint32_t at_most(Numbers numbers, Numbers ceilings)
{
    return left_out(above(every_lane(), (Words)numbers, (Words)ceilings)) & 0xAAAAU;
}

static LANES_TARGET uint32_t first_at_most(PbCounters numbers, uint32_t count, uint64_t ceiling)
{
    Numbers counters = numbers.first + NUMBER_LANES * numbers.step;
    for (uint32_t i = 0; i < count; i += NUMBERS, counters += NUMBERS * numbers.step) {
        const uint32_t lanes = at_most(mix(counters), (Numbers){0} + ceiling);
        if (lanes != 0)
            return first_of(i, lanes, count);
    }
    return count;
}

static LANES_TARGET uint32_t first_matching(PbCounters numbers, uint32_t count,
                                            const PbPattern *pattern)
{
    Numbers counters = numbers.first + NUMBER_LANES * numbers.step;
    for (uint32_t i = 0; i < count; i += NUMBERS, counters += NUMBERS * numbers.step) {
        const uint32_t lanes = left_out(unmatched(every_lane(), pattern, (Words)mix(counters)));
        if (lanes != 0)
            return first_of(i, lanes, count);
    }
    return count;
}

static LANES_TARGET bool any_at_most(uint64_t sequence, const uint64_t *offsets,
                                     const uint64_t *ceilings, uint32_t count)
{
    uint32_t lanes = 0;
    for (uint32_t i = 0; i < count; i += NUMBERS)
        lanes |= at_most(mix(sequence + (Numbers)load(&offsets[i])), (Numbers)load(&ceilings[i]));
    return lanes != 0;
}

/* pb_bit_errors_of() for the numbers that need no others. Returns the lanes that do. */
LANES_INLINE uint32_t errors_of(const PbBitErrors *errors, Words draws, Words places, Words *masks)
{
    Choice settled =
        above(every_lane(), draws, all((uint32_t)(errors->more_than[FEW_ERRORS] >> 32)));
    Words counts = {0};
#pragma GCC unroll 8
    for (uint32_t count = 0; count < FEW_ERRORS; count++) {
        const Words limit = all((uint32_t)(errors->more_than[count] >> 32));
        counts = pick(above(every_lane(), limit, draws), all(count + 1), counts);
        settled = unequal(settled, draws, limit);
    }
    Words drawn = {0};
    *masks = drawn;
#pragma GCC unroll 8
    for (uint32_t i = 0; i < PB_PLACES_IN_A_NUMBER; i++) {
        drawn |= all(1) << (places >> i * PB_PLACE_BITS) % PB_WORD_BITS;
        *masks = pick(above_small(every_lane(), weights(drawn), counts), *masks, drawn);
    }
    return left_out(above_small(settled, weights(drawn) + 1, counts));
}

static LANES_TARGET void add_errors(const PbBitErrors *errors, PbCounters numbers,
                                    const uint32_t *sent, const uint32_t *exposed, uint32_t count,
                                    uint32_t *out)
{
    Numbers counters = numbers.first + NUMBER_LANES * numbers.step;
    for (uint32_t i = 0; i < count; i += WORDS, counters += WORDS * numbers.step) {
        const Numbers first = mix(counters);
        const Numbers second = mix(counters + NUMBERS * numbers.step);
        Words masks;
        uint32_t unsettled =
            errors_of(errors, high_halves(first, second), low_halves(first, second), &masks);
        const Words received = load(&sent[i]) ^ (masks & load(&exposed[i]));
        memcpy(&out[i], &received, sizeof received);
        for (; unsettled != 0; unsettled &= unsettled - 1) {
            const uint32_t j = i + (uint32_t)__builtin_ctz(unsettled);
            const uint64_t number = pb_mix(numbers.first + j * numbers.step);
            out[j] = sent[j] ^ (exposed[j] & pb_bit_errors_of(errors, number));
        }
    }
}

/* 64 bits of the stream from each of `bits`. A number's low half comes first in the stream. */
LANES_INLINE Numbers noise_at(uint64_t sequence, Numbers bits)
{
    const Numbers counters = sequence + bits / 64 * PB_COUNTER_STEP;
    const Numbers first = mix(counters);
    const Numbers second = mix(counters + PB_COUNTER_STEP);
    return (first << 32 | first >> 32) << bits % 64 | second << 32 >> 1 >> (63 - bits % 64);
}

static LANES_TARGET void noise(uint64_t sequence, uint64_t bit, uint64_t stride_bits,
                               uint32_t count, uint32_t *out)
{
    Numbers bits = bit + NUMBER_LANES * stride_bits;
    for (uint32_t i = 0; i < count; i += WORDS, bits += WORDS * stride_bits) {
        const Words words =
            high_halves(noise_at(sequence, bits), noise_at(sequence, bits + NUMBERS * stride_bits));
        memcpy(&out[i], &words, sizeof words);
    }
}

#define VECTOR_KERNELS                                                                             \
    {                                                                                              \
        LANES_NAME, lanes_are_supported, scan, first_at_most, first_matching, any_at_most,         \
            add_errors, noise                                                                      \
    }

/* Each possible sync word gets a lane of its own, so that a false one never costs a true one. The
 * first lane to earn trust displaces the others. */
#include "decoder/monitor/monitor.h"

#include "decoder/monitor/framer.h"
#include "decoder/monitor/search.h"
#include "decoder/monitor/tracker.h"
#include "encoder/bits.h"

#include <math.h>
#include <stdlib.h>

enum {
    LANES = 4,
    RATES = 3,
    USUAL_BAUD = 1200,
    /* Input is worked on in slices of fixed length, so that blocks make no difference. */
    SLICES_A_SECOND = 50,
    MAX_SYNC_ERRORS = 4, /* in bits, to start a lane */
    /* The search rests while words are good, and then goes back over at most this many. */
    RESEARCHED_WORDS = 3,
};

typedef struct {
    PbMonitor *monitor;
    uint32_t baud;
    double start;       /* of its sync word */
    double word_length; /* positions are in cells, or in bits */
    uint32_t inversion; /* of bits; the tracker has its own */
    PbTracker tracker;
    PbFramer framer;
} Lane;

struct PbMonitor {
    PbMonitorConfig config;
    PbCorrector corrector;
    bool sampled;
    double positions_a_second;
    Lane *trusted; /* the last lane to earn it; it may be off by now */
    bool has_locked;
    double resume_at; /* where the search takes up again after a rest */
    double last_call_start;
    Lane lanes[LANES];

    uint32_t search_count;
    uint32_t bauds[RATES];
    PbSearch searches[RATES];
    int64_t slice_cells;
    int64_t slice_end;
    PbIntegral integral;

    uint64_t bit_count;
    uint64_t recent_bits;
    uint32_t pending_bits; /* the last of `recent_bits`, which no lane has had */
};

static void on_call(void *context, const PbCall *call, double start)
{
    Lane *lane = context;
    PbMonitor *monitor = lane->monitor;
    /* A lane that takes over may hear again what the last one gave. */
    if (!monitor->config.on_call || start < monitor->last_call_start + lane->word_length / 8)
        return;
    monitor->last_call_start = start;
    const double time_s = start / monitor->positions_a_second;
    lane->framer.assembler.call.start_bit = (uint64_t)llround(fmax(time_s, 0) * lane->baud);
    monitor->config.on_call(monitor->config.context, call, lane->baud, time_s);
}

PbMonitor *pb_monitor_create(const PbMonitorConfig *config)
{
    PbMonitor *monitor = calloc(1, sizeof *monitor);
    if (!monitor)
        return NULL;
    monitor->config = *config;
    pb_corrector_init(&monitor->corrector, 2);
    for (Lane *lane = monitor->lanes; lane < monitor->lanes + LANES; lane++) {
        lane->monitor = monitor;
        lane->framer.judge = (PbWordJudge){.corrector = &monitor->corrector, .soft = config->soft};
        lane->framer.assembler.on_call = on_call;
        lane->framer.assembler.context = lane;
    }
    return monitor;
}

void pb_monitor_destroy(PbMonitor *monitor)
{
    free(monitor);
}

static void begin_samples(PbMonitor *monitor, double sample_rate_hz, uint32_t baud)
{
    static const uint32_t bauds[RATES] = {512, 1200, 2400};
    pb_integral_begin(&monitor->integral, sample_rate_hz);
    const double cell_rate_hz = monitor->integral.cell_rate_hz;
    monitor->positions_a_second = cell_rate_hz;
    monitor->slice_end = monitor->slice_cells = (int64_t)ceil(cell_rate_hz / SLICES_A_SECOND);
    monitor->search_count = 0;
    for (uint32_t i = 0; i < RATES; i++) {
        if ((baud != 0 && baud != bauds[i]) || cell_rate_hz < 2 * bauds[i])
            continue;
        monitor->bauds[monitor->search_count] = bauds[i];
        pb_search_begin(&monitor->searches[monitor->search_count++], cell_rate_hz / bauds[i], 0);
    }
}

void pb_monitor_begin(PbMonitor *monitor, double sample_rate_hz, uint32_t baud)
{
    monitor->sampled = sample_rate_hz > 0;
    monitor->trusted = NULL;
    monitor->has_locked = false;
    monitor->resume_at = 0;
    monitor->last_call_start = -INFINITY;
    monitor->bit_count = monitor->recent_bits = monitor->pending_bits = 0;
    for (Lane *lane = monitor->lanes; lane < monitor->lanes + LANES; lane++) {
        lane->framer.state = PB_FRAMER_OFF;
        lane->framer.has_levels = monitor->sampled;
    }
    if (monitor->sampled)
        begin_samples(monitor, sample_rate_hz, baud);
    else
        monitor->positions_a_second = monitor->bauds[0] = baud ? baud : USUAL_BAUD;
}

bool pb_monitor_has_locked(const PbMonitor *monitor)
{
    return monitor->has_locked;
}

static bool is_on(const Lane *lane)
{
    return lane && lane->framer.state != PB_FRAMER_OFF;
}

/* Whether the trusted lane has since heard a word that rules out a sync word at `start`. */
static bool is_ruled_out(const PbMonitor *monitor, double start)
{
    const Lane *trusted = monitor->trusted;
    return is_on(trusted) && trusted->framer.sure_until > start - trusted->word_length / 64;
}

/* NULL if it is not worth one. */
static Lane *start_lane(PbMonitor *monitor, double start, uint32_t before, uint32_t sync)
{
    Lane *chosen = NULL;
    int32_t least = pb_framer_first_evidence(before, sync);
    for (Lane *lane = monitor->lanes; lane < monitor->lanes + LANES; lane++) {
        const int32_t evidence = is_on(lane) ? lane->framer.evidence : 0;
        if (evidence < least && (lane != monitor->trusted || !is_on(lane))) {
            least = evidence;
            chosen = lane;
        }
    }
    if (!chosen)
        return NULL;
    /* Old framing that happens to fit a new transmission would give its calls to wrong RICs. */
    Lane *const trusted = monitor->trusted;
    if (is_on(trusted) && trusted->framer.sync_in_doubt && pb_weight(sync ^ PB_SYNC_WORD) <= 3)
        pb_framer_finish(&trusted->framer, start - trusted->word_length / 2, PB_END_SYNC_LOST);
    if (chosen == trusted)
        monitor->trusted = NULL;
    chosen->start = start;
    pb_framer_begin(&chosen->framer, before, sync);
    return chosen;
}

static void push(PbMonitor *monitor, Lane *lane, uint32_t bits, uint32_t count, const float *levels,
                 double position)
{
    if (lane != monitor->trusted && is_ruled_out(monitor, lane->start)) {
        lane->framer.state = PB_FRAMER_OFF;
        return;
    }
    if (pb_framer_push(&lane->framer, bits, count, levels, position) && lane != monitor->trusted) {
        for (Lane *other = monitor->lanes; other < monitor->lanes + LANES; other++)
            if (other != lane)
                pb_framer_finish(&other->framer, lane->start - other->word_length / 2,
                                 PB_END_SYNC_LOST);
        monitor->trusted = lane;
        monitor->has_locked = true;
    }
    pb_framer_advance(&lane->framer);
}

/* Up to a word's worth of whole blocks; at the end of the input, of bits that are half there. */
static uint32_t bits_ready(const PbMonitor *monitor, const PbTracker *tracker, bool last)
{
    const double ready =
        ((double)monitor->integral.end - tracker->position) / tracker->period + (last ? 0.5 : -1);
    const uint32_t count = ready >= PB_WORD_BITS ? PB_WORD_BITS : ready > 0 ? (uint32_t)ready : 0;
    return last ? count : count - count % PB_TRACKER_BLOCK_BITS;
}

static void run_lane(PbMonitor *monitor, Lane *lane, bool last)
{
    PbTracker *tracker = &lane->tracker;
    for (uint32_t count; is_on(lane) && (count = bits_ready(monitor, tracker, last)) > 0;) {
        const double position = tracker->position;
        float levels[PB_WORD_BITS];
        for (uint32_t i = 0; i < count; i += PB_TRACKER_BLOCK_BITS)
            pb_tracker_read(tracker, &monitor->integral, levels + i);
        uint32_t bits = 0;
        for (uint32_t i = 0; i < count; i++)
            bits = bits << 1 | (levels[i] < 0);
        lane->framer.bit_length = tracker->period;
        push(monitor, lane, bits, count, levels, position);
        if (!(fabs(tracker->period * PB_WORD_BITS / lane->word_length - 1) < 0.1))
            pb_framer_finish(&lane->framer, INFINITY, PB_END_SYNC_LOST);
    }
}

static void run_search(PbMonitor *monitor, uint32_t rate)
{
    PbSearch *search = &monitor->searches[rate];
    if (search->position < monitor->resume_at)
        pb_search_begin(search, search->period, monitor->resume_at);
    PbFit fit;
    for (double start = 0; pb_search_next(search, &monitor->integral, &start);) {
        if (is_ruled_out(monitor, start) ||
            !pb_fit(&fit, &monitor->integral, start, search->period))
            continue;
        Lane *lane = start_lane(monitor, fit.start, fit.before, fit.sync);
        if (!lane)
            continue;
        lane->baud = monitor->bauds[rate];
        lane->word_length = PB_WORD_BITS * search->period;
        pb_tracker_begin(&lane->tracker, &monitor->integral, &fit);
    }
}

static void run_slice(PbMonitor *monitor, bool last)
{
    Lane *const trusted = monitor->trusted;
    if (is_on(trusted))
        run_lane(monitor, trusted, last);
    if (is_on(trusted) && trusted->framer.healthy)
        monitor->resume_at =
            fmax(trusted->framer.sure_until,
                 trusted->tracker.position - RESEARCHED_WORDS * trusted->word_length);
    else
        for (uint32_t rate = 0; rate < monitor->search_count; rate++)
            run_search(monitor, rate);
    for (Lane *lane = monitor->lanes; lane < monitor->lanes + LANES; lane++)
        if (is_on(lane) && lane != monitor->trusted)
            run_lane(monitor, lane, last);
}

void pb_monitor_samples(PbMonitor *monitor, const float *samples, size_t count)
{
    for (size_t done = 0; done < count;) {
        done +=
            pb_integral_add(&monitor->integral, samples + done, count - done, monitor->slice_end);
        if (monitor->integral.end == monitor->slice_end) {
            run_slice(monitor, false);
            monitor->slice_end += monitor->slice_cells;
        }
    }
}

static void hand_on_bits(PbMonitor *monitor)
{
    const uint32_t count = monitor->pending_bits;
    const uint32_t bits = (uint32_t)monitor->recent_bits;
    const double position = (double)(monitor->bit_count - count);
    Lane *const trusted = monitor->trusted;
    monitor->pending_bits = 0;
    if (count > 0 && is_on(trusted))
        push(monitor, trusted, bits ^ trusted->inversion, count, NULL, position);
    for (Lane *lane = monitor->lanes; lane < monitor->lanes + LANES; lane++)
        if (count > 0 && is_on(lane) && lane != trusted)
            push(monitor, lane, bits ^ lane->inversion, count, NULL, position);
}

static void take_sync_in_bits(PbMonitor *monitor, bool inverted)
{
    hand_on_bits(monitor);
    const uint64_t bits = inverted ? ~monitor->recent_bits : monitor->recent_bits;
    const double start = (double)monitor->bit_count - PB_WORD_BITS;
    Lane *lane = is_ruled_out(monitor, start)
                     ? NULL
                     : start_lane(monitor, start, (uint32_t)(bits >> PB_WORD_BITS), (uint32_t)bits);
    if (!lane)
        return;
    lane->baud = monitor->bauds[0];
    lane->word_length = PB_WORD_BITS;
    lane->framer.bit_length = 1;
    lane->inversion = inverted ? UINT32_MAX : 0;
}

void pb_monitor_bits(PbMonitor *monitor, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        monitor->recent_bits = monitor->recent_bits << 1 | pb_bit_at(words, i);
        monitor->bit_count++;
        monitor->pending_bits++;
        const uint32_t errors = pb_weight((uint32_t)monitor->recent_bits ^ PB_SYNC_WORD);
        if (errors <= MAX_SYNC_ERRORS || errors >= PB_WORD_BITS - MAX_SYNC_ERRORS)
            take_sync_in_bits(monitor, errors > MAX_SYNC_ERRORS);
        else if (monitor->pending_bits == PB_WORD_BITS)
            hand_on_bits(monitor);
    }
}

void pb_monitor_end(PbMonitor *monitor)
{
    if (monitor->sampled)
        run_slice(monitor, true);
    else
        hand_on_bits(monitor);
    for (Lane *lane = monitor->lanes; lane < monitor->lanes + LANES; lane++)
        pb_framer_finish(&lane->framer, INFINITY, PB_END_OF_INPUT);
}

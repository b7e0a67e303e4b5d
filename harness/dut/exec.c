/* The DUT `exec`: a program that reads s16le mono audio on its standard input and prints calls. It
 * is started anew for each trial, which is its "just switched on". */
#include "harness/dut/child.h"
#include "harness/dut/drivers.h"
#include "harness/dut/line_pattern.h"

#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <string.h>

enum {
    BLOCK = 4096,
    MAX_UPSAMPLING = 64,
    MAX_DOWNSAMPLING = 100,
    RESAMPLER_DELAY = 16,
    RESAMPLER_PHASES = 64,
    RESAMPLER_STOP_BAND_DB = 60,
};

typedef struct {
    PbLinePattern *pattern;
    PbChild *child;
    resamp_rrrf resampler; /* when a capture is not at the program's rate */
    uint32_t baud;
} Program;

static const PbKey keys[] = {
    {"command", PB_KEY_TEXT,
     "the program, then each argument; {baud} and {rate} are filled in; no shell is used",
     .flags = PB_KEY_REPEATS},
    {"argument", PB_KEY_TEXT, "one more argument, after those of a profile",
     .flags = PB_KEY_REPEATS},
    {"rate", PB_KEY_INT, "the sample rate it reads", "22050", .min = 8000, .max = 192000},
    {"timeout_s", PB_KEY_REAL, "how long it may neither read nor end", "10", .min = 0.01,
     .max = 3600},
    {0},
};

/* A program named by a relative path in a profile lies beside that profile. */
static void anchor_program(PbDut *dut)
{
    guint cursor = 0;
    PbSetting *program = (PbSetting *)pb_settings_next(dut->spec, "command", &cursor);
    if (program->origin.line > 0 && strchr(program->value, '/'))
        pb_setting_make_absolute(program);
}

static bool open_program(PbDut *dut, GError **error)
{
    if (!pb_settings_has(dut->spec, "command"))
        return PB_REFUSE(dut->spec, "command", error, "is needed: which program is to be tested?");
    anchor_program(dut);
    dut->file = g_find_program_in_path(pb_settings_text(dut->spec, "command"));
    Program *program = dut->state = g_new0(Program, 1);
    dut->traits = (PbDutTraits){.simulated = true,
                                .may_die = true,
                                .needs_samples = true,
                                .sample_rate_hz = pb_settings_u32(dut->spec, "rate")};
    program->pattern = pb_line_pattern_new(dut, error);
    return program->pattern != NULL;
}

static void stop(Program *program)
{
    g_clear_pointer(&program->child, pb_child_free);
    g_clear_pointer(&program->resampler, resamp_rrrf_destroy);
}

static void close_program(PbDut *dut)
{
    Program *program = dut->state;
    stop(program);
    pb_line_pattern_free(program->pattern);
    g_free(program);
}

static void on_line(void *context, const char *line, size_t length)
{
    PbDut *dut = context;
    PbAlert *alert = pb_line_pattern_match(((Program *)dut->state)->pattern, line, length);
    if (alert)
        pb_dut_alert(dut, alert);
}

static void add_arguments(GPtrArray *argv, const PbDut *dut, const char *key)
{
    g_autofree char *baud = g_strdup_printf("%u", ((const Program *)dut->state)->baud);
    g_autofree char *rate = g_strdup_printf("%u", dut->traits.sample_rate_hz);
    guint cursor = 0;
    for (const PbSetting *entry; (entry = pb_settings_next(dut->spec, key, &cursor));) {
        GString *argument = g_string_new(entry->value);
        g_string_replace(argument, "{baud}", baud, 0);
        g_string_replace(argument, "{rate}", rate, 0);
        g_ptr_array_add(argv, g_string_free(argument, FALSE));
    }
}

static bool begin(PbDut *dut, const PbInput *input, GError **error)
{
    Program *program = dut->state;
    stop(program);
    program->baud = input->baud ? input->baud : dut->baud ? dut->baud : PB_USUAL_BAUD;
    const float ratio = (float)dut->traits.sample_rate_hz / (float)input->sample_rate_hz;
    if (ratio > (float)MAX_UPSAMPLING / 2 || ratio < 1.0F / MAX_DOWNSAMPLING)
        return PB_FAIL(error, PB_ERROR_INPUT,
                       "a capture at %u Hz is too far from this program's rate",
                       input->sample_rate_hz);
    if (input->sample_rate_hz != dut->traits.sample_rate_hz)
        program->resampler = resamp_rrrf_create(ratio, RESAMPLER_DELAY, 0.45F * MIN(ratio, 1.0F),
                                                RESAMPLER_STOP_BAND_DB, RESAMPLER_PHASES);
    g_autoptr(GPtrArray) argv = g_ptr_array_new_null_terminated(8, g_free, TRUE);
    add_arguments(argv, dut, "command");
    add_arguments(argv, dut, "argument");
    program->child = pb_child_start((char *const *)argv->pdata,
                                    pb_settings_real(dut->spec, "timeout_s"), on_line, dut, error);
    return program->child != NULL;
}

static bool write_pcm(Program *program, const float *samples, size_t count, GError **error)
{
    gint16 pcm[BLOCK];
    for (size_t i = 0; i < count; i++)
        pcm[i] = GINT16_TO_LE((gint16)lrintf(CLAMP(samples[i], -1.0F, 1.0F) * G_MAXINT16));
    return pb_child_write(program->child, pcm, count * sizeof pcm[0], error);
}

static bool take_samples(PbDut *dut, const float *samples, size_t count, GError **error)
{
    Program *program = dut->state;
    const size_t step = program->resampler ? BLOCK / MAX_UPSAMPLING : BLOCK;
    for (size_t done = 0; done < count; done += step) {
        float resampled[BLOCK];
        unsigned made = (unsigned)MIN(step, count - done);
        if (program->resampler)
            resamp_rrrf_execute_block(program->resampler, (float *)samples + done, made, resampled,
                                      &made);
        if (!write_pcm(program, program->resampler ? resampled : samples + done, made, error))
            return false;
    }
    return true;
}

static bool end(PbDut *dut, GError **error)
{
    Program *program = dut->state;
    const bool good = pb_child_finish(program->child, error);
    stop(program);
    return good;
}

const PbDutDriver pb_exec_driver = {
    "exec",
    "a program that reads audio and prints calls",
    (const PbKey *const[]){keys, pb_line_pattern_keys, NULL},
    .open = open_program,
    .close = close_program,
    .begin = begin,
    .samples = take_samples,
    .end = end,
};

/* .wav, .flac and .raw through libsndfile. */
#include "harness/signal/formats.h"
#include "harness/stimulus/renderer.h"

#include <sndfile.h>

enum {
    BLOCK = 4096
};

static SF_INFO layout(const PbFormat *format, uint32_t sample_rate_hz)
{
    const int container = format == &pb_wav_format    ? SF_FORMAT_WAV
                          : format == &pb_flac_format ? SF_FORMAT_FLAC
                                                      : SF_FORMAT_RAW | SF_ENDIAN_LITTLE;
    return (SF_INFO){
        .samplerate = (int)sample_rate_hz, .channels = 1, .format = container | SF_FORMAT_PCM_16};
}

static bool open_audio(PbReader *reader, GError **error)
{
    SF_INFO info = {0};
    if (reader->format == &pb_raw_format)
        info = layout(reader->format, reader->sample_rate_hz);
    reader->state = sf_open_fd(fileno(reader->file), SFM_READ, &info, SF_FALSE);
    if (!reader->state)
        return PB_FAIL(error, PB_ERROR_INPUT, "%s: %s", reader->name, sf_strerror(NULL));
    reader->sample_rate_hz = (uint32_t)info.samplerate;
    return info.channels == 1 || PB_FAIL(error, PB_ERROR_INPUT, "%s: not mono", reader->name);
}

static bool read_audio(PbReader *reader, void *block, size_t room, size_t *count, GError **error)
{
    *count = (size_t)sf_readf_float(reader->state, block, (sf_count_t)room);
    return sf_error(reader->state) == SF_ERR_NO_ERROR ||
           PB_FAIL(error, PB_ERROR_INPUT, "%s: %s", reader->name, sf_strerror(reader->state));
}

static void close_audio(PbReader *reader)
{
    if (reader->state)
        sf_close(reader->state);
}

static bool write_audio(PbWriter *writer, GError **error)
{
    const uint32_t sample_rate_hz = writer->signal->channel->sample_rate_hz;
    g_autoptr(PbRenderer) renderer =
        pb_renderer_new(writer->signal, PB_FORM_BASEBAND, sample_rate_hz, error);
    if (!renderer)
        return false;
    SF_INFO info = layout(writer->format, sample_rate_hz);
    SNDFILE *sound = sf_open_fd(fileno(writer->file), SFM_WRITE, &info, SF_FALSE);
    if (!sound)
        return PB_FAIL(error, PB_ERROR_FAULT, "%s: %s", writer->path, sf_strerror(NULL));
    sf_command(sound, SFC_SET_CLIPPING, NULL, SF_TRUE);
    float block[BLOCK];
    bool good = true;
    for (size_t count; good && (count = pb_renderer_read(renderer, block, BLOCK)) > 0;) {
        for (size_t i = 0; i < count; i++)
            block[i] *= pb_renderer_headroom_gain(renderer);
        good = sf_writef_float(sound, block, (sf_count_t)count) == (sf_count_t)count ||
               PB_FAIL(error, PB_ERROR_FAULT, "%s: %s", writer->path, sf_strerror(sound));
    }
    sf_close(sound);
    return good;
}

const PbFormat pb_wav_format = {"wav",      "audio",     PB_CONTENT_BASEBAND, open_audio,
                                read_audio, close_audio, write_audio};
const PbFormat pb_flac_format = {"flac",     "audio",     PB_CONTENT_BASEBAND, open_audio,
                                 read_audio, close_audio, write_audio};
const PbFormat pb_raw_format = {"raw",      "s16le mono", PB_CONTENT_BASEBAND, open_audio,
                                read_audio, close_audio,  write_audio};

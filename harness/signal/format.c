#include "harness/signal/format.h"

#include "harness/signal/formats.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>

static const PbFormat *const formats[] = {&pb_bits_format, &pb_words_format, &pb_wav_format,
                                          &pb_flac_format, &pb_raw_format};

const PbKey pb_format_keys[] = {
    {"format", PB_KEY_TEXT, .help = "the file's format, where its extension does not say"},
    {0},
};

const PbFormat *pb_format_for(const char *path, const PbSettings *settings, GError **error)
{
    const char *dot = strrchr(path, '.');
    const char *name = pb_settings_text(settings, "format");
    if (!name)
        name = g_str_equal(path, "-") ? "raw" : dot ? dot : "";
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (g_ascii_strcasecmp(name + (name[0] == '.'), formats[i]->name) == 0)
            return formats[i];
        g_string_append_printf(known, " .%s", formats[i]->name);
    }
    pb_set_error(error, PB_ERROR_INPUT, "%s: unknown format '%s'; --format takes one of%s", path,
                 name, known->str);
    return NULL;
}

PbReader *pb_reader_open(const char *path, const PbSettings *settings, GError **error)
{
    const PbFormat *format = pb_format_for(path, settings, error);
    if (!format)
        return NULL;
    const bool piped = g_str_equal(path, "-");
    FILE *file = piped ? stdin : fopen(path, "rbe");
    if (!file) {
        pb_set_error(error, PB_ERROR_INPUT, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    PbReader *reader = g_new(PbReader, 1);
    *reader = (PbReader){.format = format,
                         .name = piped ? "standard input" : path,
                         .file = file,
                         .settings = settings,
                         .sample_rate_hz = pb_settings_u32(settings, "rate"),
                         .line = 1};
    if (!format->open || format->open(reader, error))
        return reader;
    pb_reader_close(reader);
    return NULL;
}

void pb_reader_close(PbReader *reader)
{
    if (!reader)
        return;
    if (reader->format->close)
        reader->format->close(reader);
    if (reader->file != stdin)
        fclose(reader->file);
    g_free(reader);
}

static bool cannot_write(const char *path, GError **error)
{
    const bool wrong_path = errno == ENOENT || errno == EISDIR || errno == ENOTDIR;
    return PB_FAIL(error, wrong_path ? PB_ERROR_INPUT : PB_ERROR_FAULT, "%s: cannot write: %s",
                   path, g_strerror(errno));
}

static bool write_to(FILE *file, PbWriter *writer, GError **error)
{
    if (!file)
        return cannot_write(writer->path, error);
    writer->file = file;
    const bool written = writer->format->write(writer, error);
    const bool flushed = fflush(file) == 0 && !ferror(file);
    const bool closed = file == stdout || fclose(file) == 0;
    return written && ((flushed && closed) || cannot_write(writer->path, error));
}

bool pb_signal_write(PbSignal *signal, const char *path, const PbFormat *format, GError **error)
{
    PbWriter writer = {.format = format, .path = path, .signal = signal};
    if (g_str_equal(path, "-"))
        return write_to(stdout, &writer, error);
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return write_to(fopen(path, "wbe"), &writer, error);
    g_autofree char *draft = g_strconcat(path, ".XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(draft, O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return cannot_write(path, error);
    if (write_to(fdopen(descriptor, "wb"), &writer, error) &&
        (g_rename(draft, path) == 0 || cannot_write(path, error)))
        return true;
    g_unlink(draft);
    return false;
}

/* The rows, and what their files share. */
#pragma once

#include "harness/signal/format.h"

extern const PbFormat pb_bits_format;
extern const PbFormat pb_words_format;
extern const PbFormat pb_wav_format;
extern const PbFormat pb_flac_format;
extern const PbFormat pb_raw_format;
extern const PbFormat pb_sub_format;
extern const PbFormat pb_cf32_format;
extern const PbFormat pb_cs16_format;
extern const PbFormat pb_cs8_format;
extern const PbFormat pb_cu8_format;
extern const PbFormat pb_sigmf_data_format;
extern const PbFormat pb_sigmf_meta_format;

/* Makes `format` the reader's, from the start of the input. The reader has no state yet. */
bool pb_reader_open_as(PbReader *reader, const PbFormat *format, GError **error);

/* The sample rate at which the signal is written. */
uint32_t pb_written_rate_hz(const PbSignal *signal, PbContent content);

/* Writes .wav or .flac. */
bool pb_sound_write(PbWriter *writer, GError **error);

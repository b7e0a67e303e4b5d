#pragma once

#include "harness/signal/format.h"

extern const PbFormat pb_bits_format;
extern const PbFormat pb_words_format;
extern const PbFormat pb_wav_format;
extern const PbFormat pb_flac_format;
extern const PbFormat pb_raw_format;

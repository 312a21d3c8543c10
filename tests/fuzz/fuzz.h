/* What the libFuzzer targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "interp/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A session that renders its output in every format and throws it away. */
Session *quiet_session(void);

/* The input decoded as a file would be; empty when it is not text. The caller frees it. */
Text decoded_input(const uint8_t *data, size_t size);

#endif

/* Markdown files whose ```plas blocks are one script. */
#ifndef GRAMMAR_LITERATE_H
#define GRAMMAR_LITERATE_H

#include "grammar/source.h"

bool is_literate(const char *path);

/* Whether the info string of a fenced block marks it as plas. */
bool is_plas_fence(const char *info);

/* Blanks all but the plas blocks out of `source->code`, and returns how many there are. */
int keep_code_blocks(Arena *arena, Source *source);

#endif

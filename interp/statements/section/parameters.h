/* Shorthand for the statement tables of materials and sections. */
#ifndef INTERP_STATEMENTS_SECTION_PARAMETERS_H
#define INTERP_STATEMENTS_SECTION_PARAMETERS_H

#include "interp/call.h"

#define PARAMETERS(...)                                                                            \
    .parameters = (const Parameter[]) {                                                            \
        __VA_ARGS__, {                                                                             \
            0                                                                                      \
        }                                                                                          \
    }
#define AMOUNT(key, measure, need, text)                                                           \
    { key, TYPE_QUANTITY, measure, need, POSITIVE, .help = (text) }
#define MATERIAL_PARAMETER                                                                         \
    { "material", TYPE_NAME, .help = "a named material or a preset; by default the unnamed one" }

#endif

/* Physical dimensions, and the named measures that statement tables declare. */
#ifndef INTERP_VALUES_DIMENSION_H
#define INTERP_VALUES_DIMENSION_H

#include "grammar/text.h"

enum { POWER_UNIT = 60 }; /* powers are kept in sixtieths, so that usual roots are exact */

/* An angle is a pure number: `angle` only remembers that it was not written bare. */
typedef struct {
    int16_t length, mass, time, angle;
} Dimension;

typedef struct {
    const char *name;
    double factor; /* to SI */
    Dimension dimension;
} Unit;

typedef enum {
    MEASURE_NUMBER,
    MEASURE_LENGTH,
    MEASURE_AREA,
    MEASURE_VOLUME, /* also a section modulus */
    MEASURE_SECOND_MOMENT,
    MEASURE_CURVATURE,
    MEASURE_FORCE,
    MEASURE_MOMENT,
    MEASURE_STRESS,
    MEASURE_LINE_LOAD, /* also the stiffness of a spring */
    MEASURE_RIGIDITY,  /* EI; also moment times length */
    MEASURE_TIME,
    MEASURE_FREQUENCY,
    MEASURE_VELOCITY,
    MEASURE_FORCE_RATE,
    MEASURE_MASS,
    MEASURE_MASS_PER_LENGTH,
    MEASURE_DENSITY,
    MEASURE_ANGLE,    /* printed in degrees */
    MEASURE_ROTATION, /* printed in radians */
    MEASURE_ENERGY,   /* printed in joules */
    MEASURE_PERCENT,  /* a fraction, printed in per cent */
    MEASURE_TEXT,     /* not a quantity: a text, a name or true/false */
    MEASURE_COUNT
} Measure;

typedef struct {
    const char *word;    /* as a script writes it: "line_load" */
    const char *name;    /* with its article: "a force per length" */
    const char *example; /* of a unit */
    Dimension dimension;
    const Unit *shown; /* overrides the script's units in print; may be NULL */
} MeasureInfo;

const MeasureInfo *measure_info(Measure measure);
const Unit *degree_unit(void);

static inline bool same_dimension(Dimension a, Dimension b) {
    return a.length == b.length && a.mass == b.mass && a.time == b.time;
}

static inline bool is_dimensionless(Dimension dimension) {
    return same_dimension(dimension, (Dimension){0});
}

/* a times b to the power; false when a power is too large or not a whole number of sixtieths. */
bool dimension_combine(Dimension a, Dimension b, double power, Dimension *result);

/* Writes the dimension in the given base units, such as kN/mm^2. */
void dimension_spell(Text *out, Dimension dimension, const char *length, const char *force,
                     const char *time);
void dimension_spell_si(Text *out, Dimension dimension);
void dimension_describe(Text *out, Dimension dimension); /* "a length" */

/* A mass, or a mass per length, area or volume: these read better in kg than as force and time. */
bool is_mass_like(Dimension dimension);

#endif

#include "interp/values/dimension.h"

#include <math.h>
#include <stdlib.h>

#include "grammar/memory.h"
#include "runtime/core/numeric.h"

#define POWERS(length, mass, time, angle)                                                          \
    { (length) * POWER_UNIT, (mass)*POWER_UNIT, (time)*POWER_UNIT, (angle)*POWER_UNIT }

static const Unit degree = {"deg", PLAS_PI / 180, POWERS(0, 0, 0, 1)};
static const Unit radian = {"rad", 1, POWERS(0, 0, 0, 1)};
static const Unit joule = {"J", 1, POWERS(2, 1, -2, 0)};
static const Unit percent = {"%", 0.01, POWERS(0, 0, 0, 0)};

static const MeasureInfo measures[MEASURE_COUNT] = {
    [MEASURE_NUMBER] = {"number", "a pure number", "", POWERS(0, 0, 0, 0)},
    [MEASURE_LENGTH] = {"length", "a length", "mm", POWERS(1, 0, 0, 0)},
    [MEASURE_AREA] = {"area", "an area", "cm^2", POWERS(2, 0, 0, 0)},
    [MEASURE_VOLUME] = {"volume", "a length cubed", "cm^3", POWERS(3, 0, 0, 0)},
    [MEASURE_SECOND_MOMENT] = {"second_moment", "a second moment of area", "cm^4",
                               POWERS(4, 0, 0, 0)},
    [MEASURE_CURVATURE] = {"curvature", "a curvature", "m^-1", POWERS(-1, 0, 0, 0)},
    [MEASURE_FORCE] = {"force", "a force", "kN", POWERS(1, 1, -2, 0)},
    [MEASURE_MOMENT] = {"moment", "a moment", "kN*m", POWERS(2, 1, -2, 0)},
    [MEASURE_STRESS] = {"stress", "a stress", "MPa", POWERS(-1, 1, -2, 0)},
    [MEASURE_LINE_LOAD] = {"line_load", "a force per length", "kN/m", POWERS(0, 1, -2, 0)},
    [MEASURE_RIGIDITY] = {"rigidity", "a bending stiffness", "kN*m^2", POWERS(3, 1, -2, 0)},
    [MEASURE_TIME] = {"time", "a time", "s", POWERS(0, 0, 1, 0)},
    [MEASURE_FREQUENCY] = {"frequency", "a frequency", "Hz", POWERS(0, 0, -1, 0)},
    [MEASURE_VELOCITY] = {"velocity", "a velocity", "m/s", POWERS(1, 0, -1, 0)},
    [MEASURE_FORCE_RATE] = {"force_rate", "a force per time", "kN/s", POWERS(1, 1, -3, 0)},
    [MEASURE_MASS] = {"mass", "a mass", "kg", POWERS(0, 1, 0, 0)},
    [MEASURE_MASS_PER_LENGTH] = {"mass_per_length", "a mass per length", "kg/m",
                                 POWERS(-1, 1, 0, 0)},
    [MEASURE_DENSITY] = {"density", "a density", "kg/m^3", POWERS(-3, 1, 0, 0)},
    [MEASURE_ANGLE] = {"angle", "an angle", "deg", POWERS(0, 0, 0, 1)},
    [MEASURE_ROTATION] = {"rotation", "a rotation", "rad", POWERS(0, 0, 0, 1), &radian},
    [MEASURE_ENERGY] = {"energy", "an energy", "J", POWERS(2, 1, -2, 0), &joule},
    [MEASURE_PERCENT] = {"fraction", "a fraction", "%", POWERS(0, 0, 0, 0), &percent},
    [MEASURE_TEXT] = {"name", "a name", "", POWERS(0, 0, 0, 0)},
};

const MeasureInfo *measure_info(Measure measure) {
    return &measures[measure];
}

const Unit *degree_unit(void) {
    return &degree;
}

static bool combine(int16_t a, int16_t b, double power, int16_t *result) {
    double exact = a + b * power, whole = rint(exact);
    if (!(fabs(whole) <= INT16_MAX) || fabs(exact - whole) > 1e-9)
        return false;
    *result = (int16_t)whole;
    return true;
}

bool dimension_combine(Dimension a, Dimension b, double power, Dimension *result) {
    if (!combine(a.angle, b.angle, power, &result->angle))
        result->angle = 0;
    return combine(a.length, b.length, power, &result->length) &&
           combine(a.mass, b.mass, power, &result->mass) &&
           combine(a.time, b.time, power, &result->time);
}

typedef struct {
    const char *name;
    int power;
} Factor;

static void spell(Text *out, const Factor *factors, int count) {
    size_t start = out->length;
    for (int sign = 1; sign >= -1; sign -= 2) {
        bool has_numerator = out->length > start;
        for (int i = 0; i < count; i++) {
            if (factors[i].power * sign <= 0)
                continue;
            int power = has_numerator ? -factors[i].power : factors[i].power;
            text_add(out, has_numerator ? "/" : out->length > start ? "*" : "");
            text_add(out, factors[i].name);
            if (power != POWER_UNIT)
                text_format(out, "^%.12g", (double)power / POWER_UNIT);
        }
    }
}

bool is_mass_like(Dimension dimension) {
    return dimension.mass == POWER_UNIT && !dimension.time;
}

void dimension_spell(Text *out, Dimension dimension, const char *length, const char *force,
                     const char *time) {
    const Factor with_mass[] = {{"kg", dimension.mass}, {"m", dimension.length}};
    const Factor with_force[] = {{force, dimension.mass},
                                 {length, dimension.length - dimension.mass},
                                 {time, dimension.time + 2 * dimension.mass}};
    if (is_mass_like(dimension))
        spell(out, with_mass, COUNT_OF(with_mass));
    else
        spell(out, with_force, COUNT_OF(with_force));
}

void dimension_spell_si(Text *out, Dimension dimension) {
    if (same_dimension(dimension, measures[MEASURE_STRESS].dimension))
        text_add(out, "Pa");
    else if (is_dimensionless(dimension))
        text_add(out, dimension.angle == POWER_UNIT ? "rad" : "");
    else
        dimension_spell(out, dimension, "m", "N", "s");
}

void dimension_describe(Text *out, Dimension dimension) {
    bool is_angle = is_dimensionless(dimension) && dimension.angle == POWER_UNIT;
    for (int i = is_angle ? MEASURE_ANGLE : 0; i < MEASURE_COUNT; i++)
        if (same_dimension(dimension, measures[i].dimension)) {
            text_add(out, measures[i].name);
            return;
        }
    text_add(out, "a quantity in ");
    dimension_spell_si(out, dimension);
}

#include "interp/output/plot/scale.h"

#include "interp/output/format.h"

/* Data that differ by less than this share of their size are drawn as equal. */
static const double RESOLUTION = 1e-9;

static double place_of(const Scale *scale, double coordinate) {
    double share = (coordinate / 2 - scale->low / 2) / (scale->high / 2 - scale->low / 2);
    return scale->pixels * fmax(-1e9, fmin(1e9, scale->axis->is_reversed ? 1 - share : share));
}

double scale_place(const Scale *scale, double value) {
    if (!isfinite(value) || (scale->axis->is_log && value <= 0))
        return NAN;
    return place_of(scale, scale->axis->is_log ? log10(value) : value);
}

static void add_tick(Scale *scale, double value, const char *text) {
    double at = scale_place(scale, value);
    if (at > -0.01 && at < scale->pixels + 0.01 && scale->tick_count < MAX_TICKS)
        scale->ticks[scale->tick_count++] = (Tick){at, text};
}

static void add_even_ticks(Vm *vm, Scale *scale, double low, double high, double step) {
    double first = ceil(low / step - 1e-6), size = fmax(fabs(low), fabs(high));
    int power = size < 0.003 || size >= 1e6 ? 3 * (int)floor(log10(size) / 3) : 0;
    if (power)
        scale->multiplier = typeset_unit(vm, format(vm, "×10^%d", power));
    for (int i = 0; i < MAX_TICKS && (first + i) * step <= high + 1e-6 * step; i++)
        add_tick(scale, (first + i) * step,
                 typeset_number(vm, (first + i) * step / pow(10, power), SCRIPT_DIGITS));
}

static void add_log_ticks(Vm *vm, Scale *scale, double spacing) {
    double decade = scale->pixels / (scale->high - scale->low);
    if (scale->high - scale->low < 1) {
        double low = pow(10, scale->low), high = pow(10, scale->high);
        add_even_ticks(vm, scale, low, high, round_step((high - low) * spacing / scale->pixels));
        return;
    }
    int stride = (int)ceil(spacing / decade);
    for (int power = (int)floor(scale->low); power <= scale->high; power++)
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1) && power % stride == 0; digit++) {
            double value = digit * pow(10, power);
            bool named = digit == 1 || ((digit == 2 || digit == 5) && decade > 2.5 * spacing);
            add_tick(scale, value, named ? typeset_number(vm, value, SHOWN_DIGITS) : NULL);
        }
}

static void add_named_ticks(Scale *scale, const List *names) {
    enum { LEAST_SPACING = 13 };
    scale->low = -0.6;
    scale->high = names->count - 0.4;
    int stride = (int)ceil(names->count * LEAST_SPACING / scale->pixels);
    for (int i = 0; i < names->count; i += stride)
        add_tick(scale, i, names->items[i].string->chars);
}

/* Takes the limits that were given, and opens a range that is empty. */
static void set_range(Scale *scale, double least, double most) {
    const Axis *axis = scale->axis;
    if (least > most)
        least = most = 1;
    bool may_widen = !axis->is_log && !axis->is_tight;
    if (may_widen && (axis->shows_zero || (least > 0 && least < most / 5)))
        least = fmin(least, 0);
    if (may_widen && (axis->shows_zero || (most < 0 && most > least / 5)))
        most = fmax(most, 0);
    least = isnan(axis->low) ? fmin(least, axis->high) : axis->low;
    most = isnan(axis->high) ? fmax(most, least) : axis->high;
    scale->low = axis->is_log ? log10(least) : least;
    scale->high = axis->is_log ? log10(most) : most;
    double size = fmax(fabs(scale->low), fabs(scale->high));
    if (scale->high - scale->low > RESOLUTION * size && size > 1e-290)
        return;
    double margin = size > 1e-290 ? size / 10 : 1;
    scale->low -= isnan(axis->low) || !isnan(axis->high) ? margin : 0;
    scale->high += isnan(axis->high) || !isnan(axis->low) ? margin : 0;
}

const Scale *scale_new(Vm *vm, const Axis *axis, double least, double most, double pixels,
                       bool is_upright) {
    double spacing = is_upright ? 36 : 56; /* the least between ticks */
    Scale *scale = scratch(vm, 1, sizeof *scale);
    scale->axis = axis;
    scale->pixels = pixels;
    if (axis->names) {
        add_named_ticks(scale, axis->names);
        return scale;
    }
    set_range(scale, least, most);
    double span = scale->high - scale->low;
    double step = round_step(span * fmin(spacing / pixels, 0.5));
    /* A curve along the border would be lost in it, so the top and bottom keep clear of it. */
    double grain = axis->is_log ? span / 1000 : step / 2;
    double clearance = span * (axis->is_log ? 0.02 : is_upright ? 0.03 : -1e-9);
    if (isnan(axis->low) && !axis->is_tight && (scale->low != 0 || axis->is_log))
        scale->low = fmax(grain * floor((scale->low - clearance) / grain),
                          scale->low > 0 && !axis->is_log ? 0 : -INFINITY);
    if (isnan(axis->high) && !axis->is_tight && (scale->high != 0 || axis->is_log))
        scale->high = grain * ceil((scale->high + clearance) / grain);
    if (axis->has_margin && !axis->is_log) {
        double margin = span / pixels * spacing / (is_upright ? 1.3 : 3.5);
        scale->low = isnan(axis->low) ? fmin(least, 0) - margin : scale->low;
        scale->high = isnan(axis->high) ? fmax(most, 0) + margin : scale->high;
    }
    if (axis->is_log)
        add_log_ticks(vm, scale, spacing);
    else
        add_even_ticks(vm, scale, scale->low, scale->high, step);
    return scale;
}

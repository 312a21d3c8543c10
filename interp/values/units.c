#include "interp/values/units.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "interp/output/format.h"
#include "interp/session.h"

static const Unit *named_unit(const Vm *vm, const char *name, size_t length) {
    const Symbol *symbol = symbol_find(&vm->session->symbols, name, length);
    return symbol ? meaning_of(vm->session, symbol)->unit : NULL;
}

void suggest_unit(const Vm *vm, Suggestion *suggestion) {
    const Symbols *symbols = &vm->session->symbols;
    for (int i = 0; i < symbols->count; i++)
        if (meaning_of(vm->session, symbols->all[i])->unit)
            suggest(suggestion, symbols->all[i]->text);
}

static noreturn void fail_unknown_unit(Vm *vm, const char *name, Span span) {
    Suggestion nearest = {name};
    suggest_unit(vm, &nearest);
    const Symbol *symbol = symbol_find(&vm->session->symbols, name, strlen(name));
    const char *help = did_you_mean(vm, &nearest, "`help units` lists the units");
    if (same_text(name, "t") || same_text(name, "T") || same_text(name, "lb") ||
        same_text(name, "kG"))
        help = "it could be a mass or a force: write tf, kgf or lbf for a force, and kg for a mass";
    else if (symbol && symbol->is_variable)
        help = format(vm, "to multiply by the variable, write `* %s`", name);
    else if (nearest.best && !strcasecmp(nearest.best, name))
        help = format(vm, "letter case matters in units: did you mean `%s`?", nearest.best);
    else if (name[1] && strchr("234", name[strlen(name) - 1]))
        help = format(vm, "a power is written with `^`, as in %.*s^%s", (int)strlen(name) - 1, name,
                      name + strlen(name) - 1);
    fail(vm, span, help, "unknown unit `%s`", name);
}

Unit resolve_unit(Vm *vm, const char *text, const UnitText *spelling, Span span) {
    Unit unit = {.factor = 1};
    for (int i = 0; i < spelling->count; i++) {
        UnitFactor factor = spelling->factors[i];
        const Unit *part = named_unit(vm, text + factor.start, factor.length);
        if (!part)
            fail_unknown_unit(vm, format(vm, "%.*s", factor.length, text + factor.start), span);
        unit.factor *= pow(part->factor, factor.power);
        if (!dimension_combine(unit.dimension, part->dimension, factor.power, &unit.dimension) ||
            !isnormal(unit.factor))
            fail(vm, span, "use a small whole power, or a half or quarter",
                 "the power of this unit is out of range");
    }
    return unit;
}

static const Unit *listed_unit(const UnitSystem *system, Dimension dimension) {
    for (int i = 0; i < system->count; i++)
        if (same_dimension(system->listed[i]->dimension, dimension))
            return system->listed[i];
    return NULL;
}

static const Unit *listed_for(const UnitSystem *system, Measure measure) {
    return listed_unit(system, measure_info(measure)->dimension);
}

static bool is_base(Dimension dimension) {
    return same_dimension(dimension, measure_info(MEASURE_LENGTH)->dimension) ||
           same_dimension(dimension, measure_info(MEASURE_FORCE)->dimension);
}

const UnitSystem *system_from(Vm *vm, const Node *statement, const UnitSystem *before) {
    UnitSystem system = {0};
    bool sets_base = false;
    for (const Node *item = statement->items; item; item = item->next) {
        const Unit *unit = item->meaning, *twin = listed_unit(&system, unit->dimension);
        if (is_dimensionless(unit->dimension) && unit->dimension.angle != POWER_UNIT)
            fail(vm, item->span, "leave it out", "`%s` has no dimension to set", unit->name);
        if (twin)
            fail(vm, item->span, "keep one of them", "`%s` and `%s` measure the same thing",
                 twin->name, unit->name);
        if (system.count == MAX_LISTED_UNITS)
            fail(vm, item->span, "leave out those that derive from length, force and time",
                 "at most %d units can be listed", MAX_LISTED_UNITS);
        system.listed[system.count++] = unit;
        sets_base |= is_base(unit->dimension);
    }
    /* A new length or force starts afresh the units that derive from them. */
    for (int i = 0; before && i < before->count && system.count < MAX_LISTED_UNITS; i++) {
        Dimension dimension = before->listed[i]->dimension;
        bool derives = !is_base(dimension) && (dimension.length || dimension.mass);
        if (!listed_unit(&system, dimension) && !(sets_base && derives))
            system.listed[system.count++] = before->listed[i];
    }
    return session_keep(vm->session, &system, sizeof system);
}

/* Derives the unit from the system's length, force and time, or failing those the usual ones. */
static Unit unit_in(Vm *vm, const UnitSystem *system, Dimension dimension, bool named) {
    const Unit *listed = listed_unit(system, dimension);
    if (listed || is_dimensionless(dimension))
        return listed ? *listed : *degree_unit();
    static const Measure bases[] = {MEASURE_LENGTH, MEASURE_FORCE, MEASURE_TIME};
    const int powers[] = {dimension.length - dimension.mass, dimension.mass,
                          dimension.time + 2 * dimension.mass};
    const Unit *base[COUNT_OF(bases)];
    Unit unit = {"", 1, dimension};
    for (int i = 0; i < COUNT_OF(bases); i++) {
        base[i] = listed_for(system, bases[i]);
        base[i] = base[i] ? base[i] : listed_for(vm->session->usual_units, bases[i]);
        if (powers[i])
            unit.factor *= pow(base[i]->factor, (double)powers[i] / POWER_UNIT);
    }
    if (named) {
        Text name = {0};
        dimension_spell(&name, dimension, base[0]->name, base[1]->name, base[2]->name);
        unit.name = keep_text(vm, &name);
        unit.factor = is_mass_like(dimension) ? 1 : unit.factor;
    }
    return unit;
}

Unit display_unit(Vm *vm, Value quantity) {
    if (quantity.shown)
        return *quantity.shown;
    if (is_dimensionless(quantity.dimension) && quantity.dimension.angle != POWER_UNIT)
        return (Unit){"", 1};
    const UnitSystem *system = vm->units.declared;
    if (!system)
        system = vm->units.bare.key ? vm->session->papers_units : vm->session->usual_units;
    return unit_in(vm, system, quantity.dimension, true);
}

const char *shown(Vm *vm, double number, Measure measure) {
    return value_text(vm, quantity_value(number, measure));
}

static void warn_of_mixing(Vm *vm) {
    const Datum *bare = &vm->units.bare, *dimensioned = &vm->units.dimensioned;
    const char *message = "bare numbers are mixed with numbers that carry units";
    if (!bare->key || !dimensioned->key || was_reported(vm, NOWHERE, message))
        return;
    report_once(
        vm, NOWHERE, message,
        &(Diagnostic){
            SEVERITY_WARNING, message, bare->span,
            format(vm, "`%s` is read as %s", bare->key, value_text(vm, bare->value)),
            dimensioned->span,
            format(vm, "`%s` is read as written, %s", dimensioned->key,
                   value_text(vm, dimensioned->value)),
            .help =
                "give every number its unit, or say what bare numbers mean: `units mm kN MPa`"});
}

static void require_base(Vm *vm, Measure base, const char *key, Span span) {
    if (!listed_for(vm->units.declared, base))
        fail(vm, span, "write the number with its unit, or list one, as in `units mm kN MPa`",
             "`%s` has no unit, and the `units` statement sets none for %s", key,
             measure_info(base)->name);
}

Value read_bare(Vm *vm, Value value, Dimension dimension, const char *key, Span span) {
    const UnitSystem *system = vm->units.declared ? vm->units.declared : vm->session->papers_units;
    value.dimension = dimension;
    bool is_density = same_dimension(dimension, measure_info(MEASURE_DENSITY)->dimension);
    bool is_listed = listed_unit(system, dimension);
    if (value.number == 0 || (is_density && !is_listed))
        return value;
    if (vm->units.declared && !is_listed && dimension.length != dimension.mass)
        require_base(vm, MEASURE_LENGTH, key, span);
    if (vm->units.declared && !is_listed && dimension.mass)
        require_base(vm, MEASURE_FORCE, key, span);
    double factor = unit_in(vm, system, dimension, false).factor;
    value.number *= factor;
    if (is_mass_like(dimension) && !is_listed && factor != 1)
        warn(vm, span, "write its unit, or list one in `units`",
             "bare `%s` derives from the units of force, length and time, and is read as %s", key,
             value_text(vm, value));
    if (vm->units.declared || vm->units.bare.key || is_dimensionless(dimension))
        return value;
    vm->units.bare = (Datum){user_span(vm, span), key, value};
    const char *message = "bare numbers are read in the papers' units: cm, tf, s and kgf/cm^2; "
                          "a `units` statement chooses others";
    report_once(vm, NOWHERE, message, &(Diagnostic){SEVERITY_NOTE, message, span});
    warn_of_mixing(vm);
    return value;
}

const char *mass_hint(Dimension found, Dimension wanted) {
    bool lacks_gravity = found.mass == POWER_UNIT && wanted.mass == POWER_UNIT &&
                         wanted.length == found.length + POWER_UNIT &&
                         wanted.time == found.time - 2 * POWER_UNIT;
    return lacks_gravity ? "kg is a mass; the weight of one kilogram is `kgf`" : NULL;
}

Value read_quantity(Vm *vm, Value value, Measure measure, const char *key, Span span) {
    const MeasureInfo *info = measure_info(measure);
    bool has_dimension = !is_dimensionless(info->dimension) || info->dimension.angle;
    if (is_bare(value) && has_dimension) {
        value = read_bare(vm, value, info->dimension, key, span);
    } else if (value.type != VALUE_QUANTITY || !same_dimension(value.dimension, info->dimension)) {
        const char *help =
            value.type == VALUE_QUANTITY ? mass_hint(value.dimension, info->dimension) : NULL;
        if (!help)
            help = has_dimension
                       ? format(vm, "give it a number with a unit such as %s", info->example)
                       : "give it a number with no unit";
        fail_with(vm, EXIT_WRONG_INPUT,
                  (Diagnostic){.message = format(vm, "`%s` must be %s", key, info->name),
                               .span = span,
                               .label = format(vm, "this is %s", describe(vm, value)),
                               .help = help});
    } else if (!vm->units.declared && !vm->units.dimensioned.key && value.number != 0 &&
               !is_dimensionless(info->dimension) && !(span.source && span.source->built_in)) {
        vm->units.dimensioned = (Datum){span, key, value};
        warn_of_mixing(vm);
    }
    if (!isfinite(value.number))
        fail(vm, span, "give it a finite value", "`%s` is infinite", key);
    return (Value){VALUE_QUANTITY, info->dimension, .number = value.number};
}

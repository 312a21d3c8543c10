/* Resolves the names in a section's declaration, and builds it. */
#include "interp/statements/section.h"

#include "interp/statements/catalogue.h"
#include "interp/statements/section/recent.h"
#include "interp/statements/section/shapes.h"
#include "interp/statements/statement.h"

enum { MAX_NESTING = 16 }; /* built sections within built sections; deeper is surely a loop */

typedef struct Built {
    NamedSection named;
    const CatalogueEntry *entry; /* NULL for a declared section */
    const Call *inherited;       /* the built section whose `material=` it takes */
    bool reviewed;
    struct Built *next;
} Built;

struct SectionCache {
    Built **lists; /* one for each declared section, after one for catalogue shapes */
    int depth;
};

SectionCache *section_cache(Vm *vm) {
    SectionCache *cache = scratch(vm, 1, sizeof *cache);
    cache->lists = scratch(vm, model_count(&vm->model, PART_SECTION) + 1, sizeof(Built *));
    return cache;
}

static void note_yield_stress(Vm *vm, const Call *declaration, const plas_material *material) {
    if (vm->result && material->count > 0 && !arg_given(declaration, "fy"))
        result_note(vm, vm->result,
                    "fy = %s is read off the curve, at its knee or else at 0.2%% permanent strain.",
                    shown(vm, material->fy, MEASURE_STRESS));
}

/* A place in the model, or -1 and a catalogue entry. */
typedef struct {
    int index;
    const CatalogueEntry *entry;
} Origin;

static Built *build(Vm *vm, SectionCache *cache, Origin origin, const Call *inherited, Span span);

static Origin find_origin(Vm *vm, const char *name, Span span) {
    Origin origin = {*name ? model_find(&vm->model, PART_SECTION, name) : -1};
    if (origin.index >= 0 || (origin.entry = catalogue_find(name)))
        return origin;
    Suggestion nearest = {name};
    for (int i = 0; i < model_count(&vm->model, PART_SECTION); i++)
        suggest(&nearest, model_at(&vm->model, PART_SECTION, i)->name);
    for (int i = 0; catalogue_at(i); i++)
        suggest(&nearest, catalogue_at(i)->name);
    fail(vm, span,
         did_you_mean(vm, &nearest, "define it with a `section` statement that gives that name"),
         "there is no section named `%s`", name);
}

static const plas_section *build_parts(Vm *vm, SectionCache *cache, const Call *call,
                                       plas_shape shape, const Call *chooser) {
    const List *rows = arg_list(call, "parts");
    const double *dx = list_column(vm, rows, 1), *dy = list_column(vm, rows, 2);
    Span span = arg_span(call, "parts");
    if (++cache->depth > MAX_NESTING)
        fail(vm, span, "a section cannot be a part of itself",
             "built sections are nested more than %d deep here", MAX_NESTING);
    plas_part *parts = scratch(vm, rows->count, sizeof *parts);
    for (int i = 0; i < rows->count; i++) {
        Origin origin = find_origin(vm, rows->items[i].list->items[0].string->chars, span);
        parts[i] =
            (plas_part){build(vm, cache, origin, chooser, span)->named.section, dx[i], dy[i]};
    }
    cache->depth--;
    shape.count = rows->count;
    shape.parts = parts;
    return create_section(vm, &shape, NULL, span);
}

static double assumed_depth(Vm *vm, const Call *call) {
    const Call *bar =
        vm->model.structure == STRUCTURE_BAR ? model_get(&vm->model, PART_SPAN, "") : NULL;
    if (!bar)
        fail(vm, call->span, "give the distance between the flanges, as in `h=80 cm`",
             "`section I2pt` needs `h`, except on a `bar`");
    double depth = arg_number(bar, "L") / 25;
    if (!assumed_briefly(vm, "depth of the I2pt h = L/25"))
        assume(vm, "depth of the I2pt h = L/25 = %s", shown(vm, depth, MEASURE_LENGTH));
    return depth;
}

static const plas_section *build_declared(Vm *vm, SectionCache *cache, const Call *call,
                                          const Call *inherited) {
    bool chosen = arg_given(call, "material");
    const Call *chooser = chosen ? call : inherited;
    int kind = call->statement->tag;
    if (kind == PLAS_SHAPE_BUILT)
        return build_parts(vm, cache, call, declared_shape(vm, call), chooser);
    double depth =
        kind == PLAS_SHAPE_TWO_POINT && !arg_given(call, "h") ? assumed_depth(vm, call) : 0;
    /* Mp and Np alone need no material, so none is assumed for them. */
    bool bare =
        kind == PLAS_SHAPE_GENERIC && !arg_given(call, "A") && !arg_given(call, "I") && !chosen;
    const Call *material = bare ? NULL : material_declaration(vm, chooser);
    const plas_section *section = recent_section(vm, call, material, depth);
    note_yield_stress(vm, material, section->materials);
    return section;
}

static Built *build(Vm *vm, SectionCache *cache, Origin origin, const Call *inherited, Span span) {
    Built **list = &cache->lists[origin.index + 1];
    for (Built *known = *list; known; known = known->next)
        if (known->entry == origin.entry && known->inherited == inherited)
            return known;
    NamedSection named = {0};
    if (origin.entry) {
        plas_shape shape = catalogue_shape(origin.entry);
        const Call *material = material_declaration(vm, inherited);
        named.section = create_section(vm, &shape, material_of(vm, material), span);
        note_yield_stress(vm, material, named.section->materials);
        named.name = origin.entry->name;
    } else {
        const Call *call = named.declaration = model_at(&vm->model, PART_SECTION, origin.index);
        named.section = build_declared(vm, cache, call, inherited);
        named.name = call->name ? call->name : call->kind;
    }
    Built *built = scratch(vm, 1, sizeof *built);
    *built = (Built){named, origin.entry, inherited, .next = *list};
    return *list = built;
}

static void review(Vm *vm, const Call *call, const plas_section *section) {
    const plas_shape *shape = &section->shape;
    if (!section->symmetric)
        warn(vm, call->span, "the results hold only if it is held against both",
             "this section is not symmetric about the plane of loading, so it tends to twist or to "
             "bend sideways");
    double own = shape->area * shape->h * shape->h / 4;
    if (shape->kind == PLAS_SHAPE_TWO_POINT && fabs(section->I - own) > 0.001 * own)
        warn(vm, arg_span(call, "I"),
             "formulas use the given I; whatever follows the fibres uses area and h",
             "I = %s contradicts the area and depth, which give %s",
             shown(vm, section->I, MEASURE_SECOND_MOMENT), shown(vm, own, MEASURE_SECOND_MOMENT));
}

static Origin origin_for(Vm *vm, const Call *user) {
    const Argument *given = argument(user, "section");
    if (given) {
        int index = model_search(&vm->model, PART_SECTION, user, "section");
        const char *word = arg_text(user, "section");
        if (index >= 0 || !word)
            return (Origin){index >= 0 ? index : model_lookup(vm, PART_SECTION, user, "section")};
        bool by_variable = given->value.type == VALUE_STRING && !catalogue_find(word);
        return find_origin(vm, by_variable ? given->value.string->chars : word, given->span);
    }
    int unnamed = model_find(&vm->model, PART_SECTION, "");
    if (unnamed >= 0)
        return (Origin){unnamed};
    if (model_count(&vm->model, PART_SECTION) == 0)
        fail(vm, user->span,
             "define one first, as in `section IPE300` or `section rect b=50 mm h=100 mm`",
             "there is no `section`");
    fail(vm, user->span,
         format(vm, "write `section=%s`, or define a section with no name",
                model_at(&vm->model, PART_SECTION, 0)->name),
         "`%s` needs `section`, since every section has a name",
         statement_title(vm, user->statement));
}

NamedSection section_for(Vm *vm, SectionCache *cache, const Call *user) {
    Built *built =
        build(vm, cache ? cache : section_cache(vm), origin_for(vm, user), NULL, user->span);
    if (!built->reviewed && built->named.declaration)
        review(vm, built->named.declaration, built->named.section);
    built->reviewed = true;
    return built->named;
}

static const char *missing_from_generic(const plas_section *s, int needs) {
    if ((needs & SECTION_NEEDS_MP) && isnan(s->Mp))
        return "Mp";
    if ((needs & SECTION_NEEDS_I) && isnan(s->I))
        return "I";
    if ((needs & SECTION_NEEDS_NP) && isnan(s->Np))
        return "Np";
    return (needs & (SECTION_NEEDS_A | SECTION_NEEDS_MASS)) && isnan(s->A) ? "A" : NULL;
}

static const char *missing_from_material(const plas_section *s, int needs) {
    bool strength = s->has_shape && (needs & (SECTION_NEEDS_MP | SECTION_NEEDS_NP));
    for (const plas_material *m = s->materials; m < s->materials + s->material_count; m++) {
        if ((needs & SECTION_NEEDS_E) && isnan(m->E))
            return "E";
        if (strength && isnan(m->fy))
            return "fy";
        if ((needs & SECTION_NEEDS_MASS) && isnan(m->rho))
            return "rho";
    }
    return NULL;
}

void section_require(Vm *vm, NamedSection section, int needs) {
    const plas_section *s = section.section;
    Span span = section.declaration ? section.declaration->span : vm->statement;
    if ((needs & SECTION_NEEDS_SHAPE) && !s->has_shape)
        fail(vm, span, "give it a shape, such as `rect`, `I` or a catalogue name",
             "this analysis needs the shape of the section, and a generic one has none");
    const char *key = s->has_shape ? NULL : missing_from_generic(s, needs);
    if (key)
        fail(vm, span, format(vm, "add `%s=`, or give the section a shape", key),
             "this analysis needs `%s`, which the section does not give", key);
    key = missing_from_material(s, needs);
    if (key && same_text(key, "rho"))
        fail(vm, span,
             vm->model.structure == STRUCTURE_BAR
                 ? "give the material `rho`, or the bar its mass per length `m`"
                 : "give the material its density, as in `rho=7850 kg/m^3`",
             "this analysis needs `rho`, which the material of section `%s` does not have",
             section.name);
    if (key)
        fail(vm, span,
             format(vm, "give the material `%s`, or choose a kind that has it, such as `plastic`",
                    key),
             "this analysis needs `%s`, which the material of section `%s` does not have", key,
             section.name);
}

/* solve design. */
#include "interp/statements/catalogue.h"
#include "interp/statements/limit/caveats.h"
#include "interp/statements/section/shapes.h"
#include "interp/statements/statement.h"
#include "runtime/limit/design.h"

static const Parameter parameters[] = {
    {"family", TYPE_CHOICE, CHOICES("none", CATALOGUE_FAMILIES),
     .help = "the catalogue to choose sections from"},
    {"cases", TYPE_VALUE,
     .help = "load cases to carry in turn, each giving factors to named loads or groups, as in "
             "[{dead=1.35, snow=1.5}, {dead=1, wind=1.5}]; loads with no name act in all"},
    {0}};

static const Field values[] = {
    {"weight", MEASURE_RIGIDITY, "least sum of length times Mp"},
    {"mass", MEASURE_MASS, "of the sections chosen from the family"},
    {"factor", MEASURE_NUMBER, "their load factor at collapse, in the worst case"},
    {"case", MEASURE_NUMBER, "which of `cases` that is"},
    {0}};

static const Field section_columns[] = {
    {"section", MEASURE_TEXT, "the one that the members of the group share"},
    {"Mp", MEASURE_MOMENT, "plastic moment for least weight"},
    {"choice", MEASURE_TEXT, "from the family"},
    {"Mp_choice", MEASURE_MOMENT,
     "its plastic moment, which may be less where another group makes up for it"},
    {"length", MEASURE_LENGTH, "of all the group's members"},
    {0}};

static const TableLayout tables[] = {
    {"sections", "one for each group of members", section_columns, TABLE_SHOWN}, {0}};

static const char CASES_HELP[] = "write `cases=[{dead=1.35, snow=1.5}, {dead=1, wind=1.5}]`";

typedef struct {
    const FrameModel *model;
    Span span;
    double *multipliers; /* of the case being read */
    bool *used;          /* for each load */
} CaseReader;

static void include_loads(Vm *vm, const CaseReader *reader, const char *name, double factor) {
    const FrameModel *model = reader->model;
    Suggestion nearest = {name};
    bool found = false;
    for (int i = 0; i < model->frame.load_count; i++) {
        const char *group = model->group_names[model->loads[i].group],
                   *own = model->load_calls[i]->name;
        if (!group)
            continue;
        suggest(&nearest, group);
        if (same_text(group, name) || (own && same_text(own, name))) {
            reader->multipliers[i] = factor;
            found = reader->used[i] = true;
        }
    }
    if (!found)
        fail(
            vm, reader->span,
            did_you_mean(vm, &nearest,
                         "name a load, as in `load point wind at=B Fx=5 kN`, or give it a `group`"),
            "there is no load or group named `%s`", name);
}

/* A record of factors, or a list of names that act in full. */
static void read_case(Vm *vm, const CaseReader *reader, Value given) {
    const FrameModel *model = reader->model;
    for (int i = 0; i < model->frame.load_count; i++)
        reader->multipliers[i] = !model->group_names[model->loads[i].group];
    if (given.type == VALUE_STRING) {
        include_loads(vm, reader, given.string->chars, 1);
    } else if (given.type == VALUE_RECORD) {
        for (const Binding *field = given.record->fields;
             field < given.record->fields + given.record->count; field++) {
            Value factor = field->value;
            if (factor.type != VALUE_QUANTITY || !is_dimensionless(factor.dimension) ||
                !(fabs(factor.number) <= 1e9))
                fail(vm, reader->span, CASES_HELP,
                     "the factor on `%s` must be a plain number, at most 1e9 in size", field->name);
            include_loads(vm, reader, field->name, factor.number);
        }
    } else if (is_sequence(given)) {
        for (const Value *item = given.list->items; item < given.list->items + given.list->count;
             item++) {
            if (item->type != VALUE_STRING)
                fail(vm, reader->span, CASES_HELP, "a load's name in quotes is due here, not %s",
                     describe(vm, *item));
            include_loads(vm, reader, item->string->chars, 1);
        }
    } else {
        fail(vm, reader->span, CASES_HELP, "a load case cannot be %s", describe(vm, given));
    }
}

static const plas_load_cases *read_cases(Vm *vm, const Call *call, const FrameModel *model) {
    if (!arg_given(call, "cases"))
        return NULL;
    Value given = argument(call, "cases")->value;
    int loads = model->frame.load_count;
    CaseReader reader = {model, arg_span(call, "cases"), .used = scratch(vm, loads, sizeof(bool))};
    if (!is_sequence(given) || given.list->count == 0)
        fail(vm, reader.span, CASES_HELP, "`cases` must be a list of at least one load case");
    if (given.list->count > PLAS_MAX_DESIGN_SIZE / model->frame.member_count)
        fail(vm, reader.span, "leave out the cases that cannot govern",
             "design takes at most %d members times load cases", PLAS_MAX_DESIGN_SIZE);
    double *multipliers = scratch(vm, given.list->count, loads * sizeof *multipliers);
    for (int i = 0; i < given.list->count; i++) {
        reader.multipliers = &multipliers[(size_t)loads * i];
        read_case(vm, &reader, given.list->items[i]);
    }
    for (int i = 0; i < loads; i++)
        if (!reader.used[i] && model->group_names[model->loads[i].group]) {
            warn(vm, reader.span, "add it to a case, or leave its name out for it to act in all",
                 "`%s` is in no load case, so it is ignored",
                 model->group_names[model->loads[i].group]);
            break;
        }
    plas_load_cases *cases = scratch(vm, 1, sizeof *cases);
    *cases = (plas_load_cases){given.list->count, multipliers};
    return cases;
}

static NamedSection group_section(const FrameModel *model, const plas_design_group *group) {
    int member = 0;
    while (model->members[member].section != group->section)
        member++;
    return model->sections[member];
}

typedef struct {
    int count;
    const CatalogueEntry **entries;
    const plas_section **sections; /* [count * group + entry] */
} Candidates;

/* Each group chooses in its own material, and about its own axis. */
static Candidates find_candidates(Vm *vm, const FrameModel *model, const plas_design *design,
                                  const char *family) {
    int total = 0;
    while (catalogue_at(total))
        total++;
    Candidates found = {.entries = scratch(vm, total, sizeof(const CatalogueEntry *))};
    for (int i = 0; i < total; i++)
        if (same_text(catalogue_at(i)->family, family))
            found.entries[found.count++] = catalogue_at(i);
    found.sections = scratch(vm, design->group_count, found.count * sizeof(const plas_section *));
    const Call **materials = scratch(vm, design->group_count, sizeof(const Call *));
    for (int j = 0; j < design->group_count; j++) {
        bool weak = design->groups[j].section->shape.weak;
        materials[j] =
            material_declaration(vm, group_section(model, &design->groups[j]).declaration);
        int like = 0;
        while (materials[like] != materials[j] || design->groups[like].section->shape.weak != weak)
            like++;
        const plas_material *material = like < j ? NULL : material_of(vm, materials[j]);
        for (int i = 0; i < found.count; i++) {
            plas_shape shape = catalogue_shape(found.entries[i]);
            shape.weak = weak;
            found.sections[found.count * j + i] =
                material ? create_section(vm, &shape, material, model->solve->span)
                         : found.sections[found.count * like + i];
        }
    }
    return found;
}

static void warn_of_own_weight(Vm *vm, const FrameModel *model) {
    for (int i = 0; i < model->frame.load_count; i++)
        if (same_text(model->load_calls[i]->kind, "weight")) {
            warn(vm, model->load_calls[i]->span,
                 "declare the sections that were found, and solve again",
                 "this is the weight of the sections as declared, not as designed");
            return;
        }
}

static Candidates choose_sections(Vm *vm, Result *result, const FrameModel *model,
                                  const plas_load_cases *cases, plas_design *design) {
    const char *family = arg_text(model->solve, "family");
    Candidates candidates = find_candidates(vm, model, design, family);
    frame_check(vm, model,
                plas_choose_sections(&model->frame, cases, candidates.sections, candidates.count,
                                     design, solver_context(vm)));
    result_number(vm, result, "mass", design->mass);
    result_number(vm, result, "factor", design->factor);
    if (cases)
        result_number(vm, result, "case", design->worst_case + 1);
    result_verdict(
        vm, result,
        "The lightest %s sections%s weigh {mass}, and collapse at a load factor of {factor}.",
        family, design->lightest ? "" : " found");
    if (!design->lightest)
        result_note(vm, result,
                    "With this many groups the search stopped early: a lighter choice may exist.");
    warn_of_caveats(vm, model, &design->caveats,
                    "declare these sections, and check them with `solve limit interaction=exact`");
    return candidates;
}

static void free_design(void *design) {
    plas_design_free(design);
}

static void solve_design(Vm *vm, const Call *call, Result *result) {
    const FrameModel *model = frame_model(vm, call, 0);
    frame_require_load(vm, model);
    const plas_load_cases *cases = read_cases(vm, call, model);
    plas_design *design = scratch(vm, 1, sizeof *design);
    defer(vm, free_design, design);
    frame_check(vm, model, plas_design_frame(&model->frame, cases, design, solver_context(vm)));
    result_number(vm, result, "weight", design->weight);
    Candidates candidates = {0};
    if (arg_choice(call, "family"))
        candidates = choose_sections(vm, result, model, cases, design);
    else
        result_verdict(vm, result,
                       "The lightest design has a weight, as length times Mp, of {weight}.");
    result_note(vm, result,
                "This is plastic strength in bending alone: check buckling, shear and deflection.");
    Table *table = result_table(vm, result, "sections");
    for (int j = 0; j < design->group_count; j++) {
        const plas_design_group *group = &design->groups[j];
        table_text(vm, table, group_section(model, group).name);
        table_number(vm, table, group->Mp);
        table_text(vm, table, candidates.count ? candidates.entries[group->choice]->name : NULL);
        table_optional(
            vm, table,
            candidates.count ? candidates.sections[candidates.count * j + group->choice]->Mp : NAN);
        table_number(vm, table, group->length);
    }
    warn_of_own_weight(vm, model);
    review_model(vm, model);
}

const Statement design_statements[] = {
    {"solve", "design",
     "The least plastic moments, or lightest sections, that carry the loads; members that share a "
     "section are sized alike.",
     "solve design family=IPE", .parameters = parameters, .analyse = solve_design, .values = values,
     .tables = tables},
    {0}};

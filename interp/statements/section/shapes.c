/* `section`: the shapes and the catalogue. */
#include "interp/statements/section/shapes.h"

#include "interp/statements/catalogue.h"
#include "interp/statements/section/parameters.h"
#include "interp/statements/statement.h"

#define SIZE(key, need, text) AMOUNT(key, MEASURE_LENGTH, need, text)
#define DATUM(key, measure, text) AMOUNT(key, measure, OPTIONAL, text)

static const Parameter common[] = {
    MATERIAL_PARAMETER,
    {"axis", TYPE_CHOICE, CHOICES("strong", "weak"),
     .help = "weak turns the shape anticlockwise by 90 degrees"},
    {"residual", TYPE_CHOICE, CHOICES("none", "eccs"), .help = "residual stresses of an I-section"},
    {0}};

static const Parameter flanged[] = {
    SIZE("h", REQUIRED, "overall depth"),
    SIZE("b", REQUIRED, "flange width"),
    SIZE("tw", REQUIRED, "web thickness"),
    SIZE("tf", REQUIRED, "flange thickness"),
    {"r", TYPE_QUANTITY, MEASURE_LENGTH, OPTIONAL, NOT_NEGATIVE,
     .help = "root radius; a shape with one counts as rolled, and one without as welded"},
    {0}};

static const Field corner_columns[] = {
    {"x", MEASURE_LENGTH, "to the right"}, {"y", MEASURE_LENGTH, "upward"}, {0}};
static const Field layer_columns[] = {
    {"y", MEASURE_LENGTH, "height"}, {"area", MEASURE_AREA, "area"}, {0}};
static const Field part_columns[] = {{"name", MEASURE_TEXT, "a section, or a catalogue shape"},
                                     {"dx", MEASURE_LENGTH, "x of its centroid"},
                                     {"dy", MEASURE_LENGTH, "y of its centroid"},
                                     {0}};

static plas_ring ring_of(Vm *vm, const List *corners) {
    const double *x = list_column(vm, corners, 0), *y = list_column(vm, corners, 1);
    plas_point *points = scratch(vm, corners->count, sizeof *points);
    for (int i = 0; i < corners->count; i++)
        points[i] = (plas_point){x[i], y[i]};
    return (plas_ring){corners->count, points};
}

static void read_rings(Vm *vm, const Call *call, plas_shape *shape) {
    const List *holes = arg_list(call, "holes");
    shape->count = 1 + (holes ? holes->count : 0);
    plas_ring *rings = scratch(vm, shape->count, sizeof *rings);
    rings[0] = ring_of(vm, arg_list(call, "points"));
    for (int i = 0; holes && i < holes->count; i++)
        rings[i + 1] = ring_of(vm, holes->items[i].list);
    shape->rings = rings;
}

static void read_layers(Vm *vm, const List *rows, plas_shape *shape) {
    const double *y = list_column(vm, rows, 0), *area = list_column(vm, rows, 1);
    plas_layer *layers = scratch(vm, rows->count, sizeof *layers);
    for (int i = 0; i < rows->count; i++)
        layers[i] = (plas_layer){y[i], area[i]};
    shape->count = rows->count;
    shape->layers = layers;
}

static plas_shape dimensions_of(const Call *call) {
    if (call->statement->tag == CATALOGUE_TAG)
        return catalogue_shape(catalogue_find(call->kind));
    plas_shape s = {.kind = (plas_shape_kind)call->statement->tag};
    const struct {
        const char *key;
        double *value;
    } fields[] = {{"area", &s.area}, {"h", &s.h},   {"b", &s.b},    {"d", &s.d}, {"t", &s.t},
                  {"tw", &s.tw},     {"tf", &s.tf}, {"r", &s.r},    {"I", &s.I}, {"A", &s.area},
                  {"Mp", &s.Mp},     {"Np", &s.Np}, {"Mel", &s.Mel}};
    for (int i = 0; i < COUNT_OF(fields); i++)
        if (arg_given(call, fields[i].key))
            *fields[i].value = arg_number(call, fields[i].key);
    return s;
}

plas_shape declared_shape(Vm *vm, const Call *declaration) {
    plas_shape shape = dimensions_of(declaration);
    shape.weak = arg_choice(declaration, "axis") == 1;
    shape.residual = arg_choice(declaration, "residual") == 1;
    if (shape.kind == PLAS_SHAPE_POLYGON)
        read_rings(vm, declaration, &shape);
    if (shape.kind == PLAS_SHAPE_POINTS)
        read_layers(vm, arg_list(declaration, "layers"), &shape);
    return shape;
}

static void free_section(void *section) {
    plas_section_free(section);
}

const plas_section *create_section(Vm *vm, const plas_shape *shape, const plas_material *material,
                                   Span span) {
    plas_section *section;
    check_status(vm, span, plas_section_create(shape, material, &section, solver_context(vm)));
    defer(vm, free_section, section);
    return section;
}

static void declare(Vm *vm, const Call *call) {
    model_put(vm, PART_SECTION, call->name ? call->name : "", call);
}

/* A shape that depends on nothing else is tried at once, so that a slip shows where it is made. */
static void declare_checked(Vm *vm, const Call *call) {
    static const plas_material any = {PLAS_LAW_PLASTIC, .E = 1000, .fy = 1, .fc = 1};
    plas_shape shape = declared_shape(vm, call);
    create_section(vm, &shape, &any, call->span);
    declare(vm, call);
}

static void declare_generic(Vm *vm, const Call *call) {
    if (!arg_given(call, "Mp") && !arg_given(call, "Np") && !arg_given(call, "A") &&
        !arg_given(call, "I"))
        fail(vm, call->span, "give what the analysis needs, as in `section generic Mp=90 kN*m`",
             "`section generic` needs at least one of `Mp`, `Np`, `A` and `I`");
    declare_checked(vm, call);
}

static const char *nth_shape(Vm *vm, int index) {
    (void)vm;
    const CatalogueEntry *entry = catalogue_at(index);
    return entry ? entry->name : NULL;
}

#define KIND(name, shape, function)                                                                \
    "section", name, .form = OPTIONAL_NAME, .shared = common, .run = (function),                   \
                     .tag = PLAS_SHAPE_##shape

const Statement section_statements[] = {
    {KIND("I2pt", TWO_POINT, declare), .help = "The ideal I: two equal point flanges and no web.",
     .example = "section I2pt area=120 cm^2 h=80 cm",
     PARAMETERS(
         {"area", TYPE_QUANTITY, MEASURE_AREA, REQUIRED, POSITIVE,
          .help = "of both flanges together"},
         SIZE("h", OPTIONAL, "distance between the flanges; on a bar, L/25 by default"),
         DATUM("I", MEASURE_SECOND_MOMENT, "second moment of area, in place of area h^2/4"))},
    {KIND("rect", RECT, declare_checked), .help = "A solid rectangle.",
     .example = "section rect b=50 mm h=100 mm",
     PARAMETERS(SIZE("b", REQUIRED, "width"), SIZE("h", REQUIRED, "depth"))},
    {KIND("circle", CIRCLE, declare_checked), .help = "A solid circle.",
     .example = "section circle d=100 mm", PARAMETERS(SIZE("d", REQUIRED, "diameter"))},
    {KIND("tube", TUBE, declare_checked), .help = "A circular hollow section.",
     .example = "section tube d=168.3 mm t=8 mm",
     PARAMETERS(SIZE("d", REQUIRED, "outer diameter"), SIZE("t", REQUIRED, "wall thickness"))},
    {KIND("box", BOX, declare_checked), .help = "A rectangular hollow section.",
     .example = "section box b=100 mm h=200 mm t=8 mm",
     PARAMETERS(SIZE("b", REQUIRED, "outer width"), SIZE("h", REQUIRED, "outer depth"),
                SIZE("t", REQUIRED, "wall thickness"),
                {"r", TYPE_QUANTITY, MEASURE_LENGTH, OPTIONAL, NOT_NEGATIVE,
                 .help = "outer corner radius; the inner one is r - t"})},
    {KIND("I", I, declare_checked), .help = "An I with equal, parallel flanges.",
     .example = "section I h=300 mm b=150 mm tw=7.1 mm tf=10.7 mm r=15 mm", .parameters = flanged},
    {KIND("T", T, declare_checked), .help = "A tee, with its flange on top.",
     .example = "section T h=120 mm b=120 mm tw=20 mm tf=20 mm", .parameters = flanged},
    {KIND("channel", CHANNEL, declare_checked),
     .help = "A channel with parallel flanges, its web upright on the left.",
     .example = "section channel h=200 mm b=80 mm tw=6 mm tf=11 mm", .parameters = flanged},
    {KIND("polygon", POLYGON, declare_checked),
     .help = "Any outline of straight sides, with holes.",
     .example = "section polygon points=[(0 mm, 0 mm), (80 mm, 0 mm), (40 mm, 90 mm)]",
     PARAMETERS(
         {"points", TYPE_ROWS, .need = REQUIRED, .columns = corner_columns,
          .help = "the corners in order, either way round"},
         {"holes", TYPE_GROUPS, .columns = corner_columns, .help = "the corners of each hole"})},
    {KIND("points", POINTS, declare_checked), .help = "Point areas in the plane of loading.",
     .example = "section points layers=[(0 mm, 900 mm^2), (200 mm, 1500 mm^2)]",
     PARAMETERS({"layers", TYPE_ROWS, .need = REQUIRED, .columns = layer_columns,
                 .help = "the height and area of each"})},
    {KIND("built", BUILT, declare),
     .help = "Sections that bend as one, each with its own material or else this one's.",
     .example = "section built parts=[(IPE300, 0 mm, 0 mm), (IPE300, 150 mm, 0 mm)]",
     PARAMETERS({"parts", TYPE_ROWS, .need = REQUIRED, .columns = part_columns,
                 .help = "each section, and where its centroid goes"})},
    {KIND("generic", GENERIC, declare_generic),
     .help = "Properties with no shape, for frames and trusses.",
     .example = "section generic Mp=90 kN*m I=8356 cm^4 A=53.8 cm^2",
     PARAMETERS(DATUM("Mp", MEASURE_MOMENT, "plastic moment"),
                DATUM("Np", MEASURE_FORCE, "squash load; by default A fy"),
                DATUM("A", MEASURE_AREA, "area"),
                DATUM("I", MEASURE_SECOND_MOMENT, "second moment of area"),
                DATUM("Mel", MEASURE_MOMENT, "moment at first yield"))},
    {"section", "CATALOGUE", .form = OPTIONAL_NAME, .shared = common, .run = declare,
     .tag = CATALOGUE_TAG, .nth_kind = nth_shape,
     .help = "A rolled shape by name: IPE, HEA, HEB, HEM, W, UB or UC.",
     .example = "section IPE300"},
    {0}};

/* The tables of `solve deflection`. */
#include <stdlib.h>

#include "interp/statements/beam/deflection.h"
#include "interp/statements/frame/tables.h"
#include "interp/statements/statement.h"

#define ZONE_COLUMN                                                                                \
    {                                                                                              \
        "zone", MEASURE_NUMBER,                                                                    \
            "0 elastic; 1 yielded on one side; 2 two points yielded on one side; 3 both sides"     \
    }
#define PLACE_COLUMNS                                                                              \
    {"x", MEASURE_LENGTH, "along the beam"}, {"w", MEASURE_LENGTH, "deflection, downward"},        \
        {"slope", MEASURE_ROTATION, "dw/dx"}, {"M", MEASURE_MOMENT, "positive when it sags"}, {    \
        "N", MEASURE_FORCE, "positive in tension"                                                  \
    }
#define SHEAR_COLUMN                                                                               \
    { "V", MEASURE_FORCE, "the upward force on the left" }

static const Field shape_columns[] = {PLACE_COLUMNS, ZONE_COLUMN, SHEAR_COLUMN, {0}};
static const Field residual_columns[] = {PLACE_COLUMNS, SHEAR_COLUMN, {0}};
static const Field zone_columns[] = {{"from", MEASURE_LENGTH, "its left end"},
                                     {"to", MEASURE_LENGTH, "its right end"},
                                     ZONE_COLUMN,
                                     {"yielded", MEASURE_TEXT, "the same in words"},
                                     {"bending", MEASURE_TEXT, "sagging or hogging"},
                                     {0}};
static const Field hinge_columns[] = {
    {"x", MEASURE_LENGTH, "the centre of its rotation"},
    {"M", MEASURE_MOMENT, "the moment there"},
    {"N", MEASURE_FORCE, "the axial force there"},
    {"rotation", MEASURE_ROTATION, "the kink, positive when it sags"},
    {"length", MEASURE_LENGTH, "over which it has travelled or spread"},
    {0}};
static const Field path_columns[] = {
    {"factor", MEASURE_NUMBER, "load factor"}, {"w", MEASURE_LENGTH, "deflection at x_max"}, {0}};
static const Field method_columns[] = {
    {"method", MEASURE_TEXT, "its name"},
    {"w_max", MEASURE_LENGTH, "largest deflection"},
    {"x_max", MEASURE_LENGTH, "where it is"},
    {"w_residual", MEASURE_LENGTH, "largest permanent set"},
    {"deviation", MEASURE_PERCENT, "of w_max from fibre"},
    {"basis", MEASURE_TEXT, "what it integrates, or why it fails"},
    {0}};

const TableLayout deflection_tables[] = {
    {"methods", "both methods, and the error of the substitute", method_columns, TABLE_SHOWN},
    {"zones", "the stretches that have yielded", zone_columns, TABLE_SHOWN},
    {"hinges", "the sections that have become fully plastic", hinge_columns, TABLE_SHOWN},
    FRAME_REACTIONS(TABLE_SHOWN),
    {"shape", "the beam under load", shape_columns, TABLE_LISTED},
    {"path", "load against deflection, and back when unloading", path_columns, TABLE_LISTED},
    {"residual", "the beam after unloading", residual_columns, TABLE_LISTED},
    {"residual_reactions", "the reactions after unloading", frame_reaction_columns, TABLE_LISTED},
    {0}};

static plas_beam_zone *find_zones(Vm *vm, const DeflectedBeam *beam, int *count) {
    plas_beam_zone *zones = NULL;
    if (plas_deflection_zones(&beam->solution, &zones, count))
        fail_for_memory(vm);
    defer(vm, free, zones);
    return zones;
}

static void fill_zones(Vm *vm, Table *table, const void *data) {
    static const char *const words[] = {"none", "one side", "two points on one side", "both sides"};
    int count;
    const plas_beam_zone *zones = find_zones(vm, data, &count);
    for (int i = 0; i < count; i++) {
        table_numbers(vm, table, (double[]){zones[i].from, zones[i].to, zones[i].kind}, 3);
        table_text(vm, table, words[zones[i].kind]);
        table_text(vm, table, zones[i].sign > 0 ? "sagging" : "hogging");
    }
}

static plas_beam_point *find_rows(Vm *vm, const DeflectedBeam *beam, const plas_beam_state *state,
                                  int *count) {
    plas_beam_point *rows = NULL;
    if (plas_beam_shape(state, beam->intervals, &rows, count))
        fail_for_memory(vm);
    defer(vm, free, rows);
    return rows;
}

static void add_place(Vm *vm, Table *table, plas_beam_point row) {
    table_numbers(vm, table, (double[]){row.x, row.w, row.slope, row.M, row.N}, 5);
}

static void fill_shape(Vm *vm, Table *table, const void *data) {
    const DeflectedBeam *beam = data;
    const plas_beam_state *state = &beam->solution.loaded;
    int count, zone_count, zone = 0, hinge = 0;
    const plas_beam_point *rows = find_rows(vm, beam, state, &count);
    const plas_beam_zone *zones = find_zones(vm, beam, &zone_count);
    double slack = 1e-9 * plas_frame_size(&beam->model->frame);
    for (int i = 0; i < count; i++) {
        bool ends = i + 1 == count || rows[i + 1].x == rows[i].x;
        double x = rows[i].x + (ends ? -slack : slack);
        while (zone < zone_count && zones[zone].to < x)
            zone++;
        while (hinge < state->hinge_count && state->hinges[hinge].to < x - 2 * slack)
            hinge++;
        /* A two-point section yields at a hinge and nowhere near it. */
        bool hinged = hinge < state->hinge_count && state->hinges[hinge].from <= x + 2 * slack;
        add_place(vm, table, rows[i]);
        table_number(vm, table,
                     zone < zone_count && zones[zone].from <= x ? zones[zone].kind
                     : hinged                                   ? PLAS_ZONE_BOTH_SIDES
                                                                : PLAS_ZONE_ELASTIC);
        table_number(vm, table, rows[i].V);
    }
}

static void fill_residual(Vm *vm, Table *table, const void *data) {
    const DeflectedBeam *beam = data;
    int count;
    const plas_beam_point *rows = find_rows(vm, beam, &beam->solution.residual, &count);
    for (int i = 0; i < count; i++) {
        add_place(vm, table, rows[i]);
        table_number(vm, table, rows[i].V);
    }
}

static void fill_hinges(Vm *vm, Table *table, const void *data) {
    const plas_beam_state *state = data;
    for (const plas_beam_hinge *h = state->hinges; h < state->hinges + state->hinge_count; h++)
        table_numbers(vm, table, (double[]){h->x, h->M, h->N, h->rotation, h->to - h->from}, 5);
}

static void fill_path(Vm *vm, Table *table, const void *data) {
    const plas_deflection *solution = data;
    for (int i = 0; i < solution->path_count; i++)
        table_numbers(vm, table, (double[]){solution->path[i].factor, solution->path[i].w}, 2);
}

static void add_reactions(Vm *vm, Table *table, const FrameModel *model,
                          const plas_beam_state *state) {
    for (int i = 0; i < state->reaction_count; i++) {
        const plas_beam_reaction *r = &state->reactions[i];
        table_text(vm, table, model->node_names[r->node]);
        table_numbers(vm, table, (double[]){r->Fx, r->Fy, r->M, r->x, model->nodes[r->node].y}, 5);
    }
}

void set_deflection_tables(Vm *vm, Result *result, const DeflectedBeam *beam) {
    const plas_deflection *solution = &beam->solution;
    result_lazy_table(vm, result, "zones", fill_zones, beam);
    result_lazy_table(vm, result, "hinges", fill_hinges, &solution->loaded);
    result_lazy_table(vm, result, "shape", fill_shape, beam);
    result_lazy_table(vm, result, "path", fill_path, solution);
    add_reactions(vm, result_table(vm, result, "reactions"), beam->model, &solution->loaded);
    if (!solution->residual.profile)
        return;
    result_lazy_table(vm, result, "residual", fill_residual, beam);
    add_reactions(vm, result_table(vm, result, "residual_reactions"), beam->model,
                  &solution->residual);
}

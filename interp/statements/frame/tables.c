#include "interp/statements/frame/tables.h"

#include <stdlib.h>

#include "interp/statements/statement.h"

/* The solvers meet their equations to about 1e-13 of the largest term. */
static const double ROUND_OFF = 1e-12;

const Field frame_node_columns[] = {
    {"node", MEASURE_TEXT, "its name"},
    {"ux", MEASURE_LENGTH, "to the right"},
    {"uy", MEASURE_LENGTH, "upward"},
    {"rz", MEASURE_ROTATION, "anticlockwise; none at a pin, where each member has its own"},
    {"x", MEASURE_LENGTH, "its place"},
    {"y", MEASURE_LENGTH, "its place"},
    {0}};

const Field frame_member_columns[] = {
    {"member", MEASURE_TEXT, "its name"},
    {"N_start", MEASURE_FORCE, "axial force at its start, positive in tension"},
    {"V_start", MEASURE_FORCE, "shear there: the slope of M from left to right, or up a column"},
    {"M_start", MEASURE_MOMENT,
     "moment there, positive when it sags or stretches a column's +x side"},
    {"N_end", MEASURE_FORCE, "axial force at its end"},
    {"V_end", MEASURE_FORCE, "shear there"},
    {"M_end", MEASURE_MOMENT, "moment there"},
    {"M_max", MEASURE_MOMENT, "the moment of largest size along it, with its sign"},
    {"at_max", MEASURE_LENGTH, "the place of that, from its start"},
    {0}};

const Field frame_reaction_columns[] = {{"node", MEASURE_TEXT, "its name"},
                                        {"Fx", MEASURE_FORCE, "to the right"},
                                        {"Fy", MEASURE_FORCE, "upward"},
                                        {"M", MEASURE_MOMENT, "anticlockwise"},
                                        {"x", MEASURE_LENGTH, "its place"},
                                        {"y", MEASURE_LENGTH, "its place"},
                                        {0}};

const Field frame_diagram_columns[] = {{"member", MEASURE_TEXT, "its name"},
                                       {"at", MEASURE_LENGTH, "from its start; twice at a jump"},
                                       {"x", MEASURE_LENGTH, "the place"},
                                       {"y", MEASURE_LENGTH, "the place"},
                                       {"N", MEASURE_FORCE, "axial force"},
                                       {"V", MEASURE_FORCE, "shear"},
                                       {"M", MEASURE_MOMENT, "moment"},
                                       {"ux", MEASURE_LENGTH, "displacement to the right"},
                                       {"uy", MEASURE_LENGTH, "displacement upward"},
                                       {0}};

typedef struct {
    const FrameModel *model;
    const void *items;
    int count;
} Rows;

double without_round_off(double value, double largest) {
    return fabs(value) <= ROUND_OFF * largest ? 0 : value;
}

/* Of values laid out by node and freedom; a rotation or a moment counts times `lever`. */
static double largest_nodal(const FrameModel *model, const double *values, double lever) {
    double largest = 0;
    for (int i = 0; i < PLAS_NODE_DOFS * model->frame.node_count; i++)
        largest = fmax(largest, fabs(values[i]) * (i % PLAS_NODE_DOFS == PLAS_RZ ? lever : 1));
    return largest;
}

static void add_nodal_row(Vm *vm, Table *table, const FrameModel *model, int node,
                          const double *values, double largest, double turning) {
    table_text(vm, table, model->node_names[node]);
    table_number(vm, table, without_round_off(values[PLAS_NODE_DOFS * node + PLAS_UX], largest));
    table_number(vm, table, without_round_off(values[PLAS_NODE_DOFS * node + PLAS_UY], largest));
    table_optional(vm, table, turning);
    table_numbers(vm, table, (double[]){model->nodes[node].x, model->nodes[node].y}, 2);
}

static void fill_nodes(Vm *vm, Table *table, const void *data) {
    const Rows *rows = data;
    const FrameModel *model = rows->model;
    const double *u = rows->items;
    double size = plas_frame_size(&model->frame), largest = largest_nodal(model, u, size);
    int *equations = scratch(vm, model->frame.node_count, PLAS_NODE_DOFS * sizeof *equations);
    plas_frame_number(&model->frame, equations);
    for (int i = 0, turn = PLAS_RZ; i < model->frame.node_count; i++, turn += PLAS_NODE_DOFS) {
        bool is_pin = equations[turn] < 0 && !model->nodes[i].held[PLAS_RZ];
        add_nodal_row(vm, table, model, i, u, largest,
                      is_pin ? NAN : without_round_off(u[turn], largest / size));
    }
}

static void fill_reactions(Vm *vm, Table *table, const void *data) {
    const Rows *rows = data;
    const FrameModel *model = rows->model;
    const double *reactions = rows->items;
    double size = plas_frame_size(&model->frame),
           largest = largest_nodal(model, reactions, 1 / size);
    for (int i = 0; i < model->frame.node_count; i++) {
        bool supported = false;
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++)
            supported |= model->nodes[i].held[dof] || model->nodes[i].spring[dof] > 0;
        if (supported)
            add_nodal_row(
                vm, table, model, i, reactions, largest,
                without_round_off(reactions[PLAS_NODE_DOFS * i + PLAS_RZ], largest * size));
    }
}

static double force_size(double N, double V, double M, double size) {
    return fmax(fmax(fabs(N), fabs(V)), fabs(M) / size);
}

static void add_forces(Vm *vm, Table *table, plas_internal_forces forces, double largest,
                       double size) {
    table_optional(vm, table, without_round_off(forces.N, largest));
    table_optional(vm, table, without_round_off(forces.V, largest));
    table_optional(vm, table, without_round_off(forces.M, largest * size));
}

static void fill_members(Vm *vm, Table *table, const void *data) {
    const Rows *rows = data;
    const plas_member_summary *members = rows->items;
    double size = plas_frame_size(&rows->model->frame), largest = 0;
    for (const plas_member_summary *m = members; m < members + rows->count; m++)
        largest = fmax(largest, fmax(force_size(m->start.N, m->start.V, m->M_max, size),
                                     force_size(m->end.N, m->end.V, 0, size)));
    for (int m = 0; m < rows->count; m++) {
        double peak = without_round_off(members[m].M_max, largest * size);
        table_text(vm, table, rows->model->member_names[m]);
        add_forces(vm, table, members[m].start, largest, size);
        add_forces(vm, table, members[m].end, largest, size);
        table_number(vm, table, peak);
        table_number(vm, table, peak == 0 ? 0 : members[m].at_max);
    }
}

static void fill_stations(Vm *vm, Table *table, const void *data) {
    const Rows *rows = data;
    const plas_station *first = rows->items, *last = first + rows->count;
    double size = plas_frame_size(&rows->model->frame), force = 0, motion = 0;
    for (const plas_station *s = first; s < last; s++) {
        force = fmax(force, force_size(s->N, s->V, s->M, size));
        motion = fmax(motion, hypot(s->ux, s->uy));
    }
    Value name = NONE;
    for (const plas_station *s = first; s < last; s++) {
        if (s == first || s->member != s[-1].member)
            name = string_value(vm, rows->model->member_names[s->member]);
        table_value(vm, table, name);
        table_numbers(vm, table, (double[]){s->at, s->x, s->y}, 3);
        add_forces(vm, table, (plas_internal_forces){s->N, s->V, s->M}, force, size);
        table_optional(vm, table, without_round_off(s->ux, motion));
        table_optional(vm, table, without_round_off(s->uy, motion));
    }
}

static void fill_diagram(Vm *vm, Table *table, const void *data) {
    Rows rows = *(const Rows *)data;
    plas_station *stations;
    solver_context(vm);
    check_status(vm, vm->statement, plas_frame_diagram(rows.items, &stations, &rows.count));
    defer(vm, free, stations);
    rows.items = stations;
    fill_stations(vm, table, &rows);
}

static void add_table(Vm *vm, Result *result, const char *name, TableFiller fill, Rows rows) {
    Rows *kept = scratch(vm, 1, sizeof *kept);
    *kept = rows;
    result_lazy_table(vm, result, name, fill, kept);
}

void frame_nodes_table(Vm *vm, Result *result, const char *name, const FrameModel *model,
                       const double *displacements) {
    add_table(vm, result, name, fill_nodes, (Rows){model, displacements, 0});
}

void frame_members_table(Vm *vm, Result *result, const char *name, const FrameModel *model,
                         const plas_member_summary *members) {
    add_table(vm, result, name, fill_members, (Rows){model, members, model->frame.member_count});
}

void frame_reactions_table(Vm *vm, Result *result, const FrameModel *model,
                           const double *reactions) {
    add_table(vm, result, "reactions", fill_reactions, (Rows){model, reactions, 0});
}

void frame_diagram_table(Vm *vm, Result *result, const FrameModel *model,
                         const plas_station *stations, int count) {
    add_table(vm, result, "diagram", fill_stations, (Rows){model, stations, count});
}

void frame_tables(Vm *vm, Result *result, const FrameModel *model, const plas_frame_state *state) {
    for (const TableLayout *table = result->call->statement->tables; table->name; table++) {
        if (same_text(table->name, "nodes"))
            frame_nodes_table(vm, result, "nodes", model, state->displacements);
        else if (same_text(table->name, "members"))
            frame_members_table(vm, result, "members", model, state->members);
        else if (same_text(table->name, "reactions"))
            frame_reactions_table(vm, result, model, state->reactions);
        else if (same_text(table->name, "diagram"))
            add_table(vm, result, "diagram", fill_diagram, (Rows){model, state, 0});
    }
}

static void free_state(void *state) {
    plas_frame_state_free(state);
}

void frame_defer_state(Vm *vm, plas_frame_state *state) {
    defer(vm, free_state, state);
}

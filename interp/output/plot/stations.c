#include "interp/output/plot/stations.h"

#include "interp/output/plot/layer.h"
#include "runtime/frame/frame.h"

static Point normal_of(const Run *run) {
    Point from = run->stations[0].place, to = run->stations[run->count - 1].place;
    plas_frame line = {(plas_node[]){{from.x, from.y}, {to.x, to.y}}, &(plas_member){0, 1}, NULL, 2,
                       1};
    plas_axis axis = plas_member_axis(&line, 0);
    return (Point){axis.nx, axis.ny};
}

/* A row of `diagram`, or of a beam's `shape`. */
static Station read_station(const Table *table, int row, bool is_shape) {
    double x = number_at(table, row, "x");
    Station station = {
        is_shape ? x : number_at(table, row, "at"),
        {x, is_shape ? 0 : number_at(table, row, "y")},
        {is_shape ? 0 : number_at(table, row, "ux"),
         is_shape ? -number_at(table, row, "w") : number_at(table, row, "uy")},
        {number_at(table, row, "M"), number_at(table, row, "V"), number_at(table, row, "N")}};
    return station;
}

Runs read_runs(const Plot *plot, const char *picture) {
    Vm *vm = plot->vm;
    const Table *diagram = plot->result ? table_named(vm, plot->result, "diagram") : NULL;
    const Table *table =
        diagram || !plot->result ? diagram : table_named(vm, plot->result, "shape");
    if (!table || !table_rows(table))
        fail(vm, arg_span(plot->call, "of"),
             "`solve elastic`, `solve limit` or another analysis of a beam or frame first",
             "`plot %s` needs the forces along the members, and %s", picture,
             plot->result ? format(vm, "this result of `%s` has none", result_title(plot->result))
                          : "there is no such result");
    int rows = table_rows(table);
    Station *stations = scratch(vm, rows, sizeof *stations);
    Runs runs = {scratch(vm, rows, sizeof(Run))};
    for (int row = 0; row < rows; row++) {
        stations[row] = read_station(table, row, !diagram);
        Value member = cell_named(table, row, "member");
        if (!row || stations[row].at < stations[row - 1].at ||
            !same_cell(member, cell_named(table, row - 1, "member")))
            runs.runs[runs.count++] =
                (Run){member.type ? member.string->chars : "", &stations[row]};
        runs.runs[runs.count - 1].count++;
    }
    for (Run *run = runs.runs; run < runs.runs + runs.count; run++)
        run->normal = normal_of(run);
    return runs;
}

double largest_force(Runs runs, Force force) {
    double largest = NAN;
    for (const Run *run = runs.runs; run < runs.runs + runs.count; run++)
        for (int i = 0; i < run->count; i++)
            largest = fmax(largest, fabs(run->stations[i].forces[force]));
    return largest;
}

/* Curves are tabulated, since a section takes far longer to integrate than a table to read. */
#include "runtime/frame/capacity_internal.h"

#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_NODES = 100000, /* each corner takes up to seventy: enough for a thousand layers */
    FIRST_DIVISIONS = 8,
    BISECTIONS = 60,
    MOST_LINES = 64 /* one for each extreme fibre that can be the first to yield */
};
/* All as shares of the curve's moment and of its range of N. */
static const double ACCURACY = 1e-11;
static const double CORNER_WIDTH = 1e-11, CORNER_TURN = 1e-4;
/* In a narrower interval a cubic's slope would be round-off. */
static const double NARROW = 1e-6;
/* Stands in for an upright edge of the curve. */
static const double STEEP = 1e5;

static plas_status append(plas_capacity_side *side, plas_capacity_node node, bool new_branch) {
    if (side->node_count == MOST_NODES)
        return PLAS_TOO_LARGE;
    if (side->node_count == side->room) {
        side->room = 2 * side->room + 4;
        plas_capacity_node *nodes = realloc(side->nodes, side->room * sizeof *nodes);
        side->nodes = nodes ? nodes : side->nodes;
        int *first = realloc(side->first, (side->room + 1) * sizeof *first);
        side->first = first ? first : side->first;
        if (!nodes || !first)
            return PLAS_NO_MEMORY;
    }
    if (new_branch)
        side->first[side->branches++] = side->node_count;
    side->nodes[side->node_count++] = node;
    side->first[side->branches] = side->node_count;
    return PLAS_OK;
}

/* A branch of one node is a straight line, which governs from that node's N on. */
static plas_status append_line(plas_capacity_side *side, double N, double M, double slope) {
    return append(side, (plas_capacity_node){N, M, slope}, true);
}

/* Level at M, between two lines that would reach `rise` times M at N = 0. */
static plas_status straight_side(plas_capacity_side *side, double M, double compression,
                                 double tension, double rise) {
    double level = 1 - 1 / rise;
    plas_status status = append_line(side, -compression, 0, rise * M / compression);
    if (status == PLAS_OK && rise > 1)
        status = append_line(side, -level * compression, M, 0);
    return status == PLAS_OK ? append_line(side, level * tension, M, -rise * M / tension) : status;
}

static plas_capacity_node interpolate(const plas_capacity_node *a, const plas_capacity_node *b,
                                      double N, double range) {
    double width = b->N - a->N, t = (N - a->N) / width;
    if (width < NARROW * range) {
        double slope = a->slope + t * (b->slope - a->slope);
        return (plas_capacity_node){N, a->M + t * (b->M - a->M), slope};
    }
    double chord = (b->M - a->M) / width;
    double second = 3 * chord - 2 * a->slope - b->slope, third = a->slope + b->slope - 2 * chord;
    return (plas_capacity_node){N, a->M + (N - a->N) * (a->slope + t * (second + t * third)),
                                a->slope + t * (2 * second + 3 * t * third)};
}

typedef struct {
    const plas_section *section;
    plas_capacity_side *side;
    plas_context *context;
    int sign;
    double moment, range;
    bool curved;
} tabulation;

static plas_capacity_node plastic_node(const tabulation *table, double N) {
    double axis, M = plas_section_plastic_moment(table->section, N, table->sign, &axis);
    return (plas_capacity_node){N, table->sign * M, -table->sign * axis};
}

/* Appends the nodes after a, up to b. */
static plas_status tabulate(tabulation *table, plas_capacity_node a, plas_capacity_node b) {
    plas_capacity_side *side = table->side;
    double width = (b.N - a.N) / table->range;
    double turn = (a.slope - b.slope) * table->range / table->moment;
    if (!isfinite(b.M + turn))
        return PLAS_NO_CONVERGENCE;
    if (!plas_keep_going(table->context, 0))
        return PLAS_INTERRUPTED;
    if (turn > CORNER_TURN && width < CORNER_WIDTH) {
        /* A node on the corner itself has a slope between the two, and belongs to neither. */
        bool alone = side->node_count - side->first[side->branches - 1] == 1;
        side->node_count -= alone;
        side->branches -= alone;
        return append(side, b, true);
    }
    /* Off the middle, where a symmetric error would hide. */
    plas_capacity_node inner = plastic_node(table, a.N + 0.45 * (b.N - a.N));
    plas_capacity_node guess = interpolate(&a, &b, inner.N, table->range);
    double error = fabs(guess.M - inner.M) + fabs(guess.slope - inner.slope) * (b.N - a.N) / 10;
    if (width < CORNER_WIDTH ||
        (error <= ACCURACY * table->moment && (width >= NARROW || turn <= CORNER_TURN))) {
        table->curved |= turn > 1e-12;
        return append(side, b, false);
    }
    plas_status status = tabulate(table, a, inner);
    return status == PLAS_OK ? tabulate(table, inner, b) : status;
}

static plas_status exact_side(plas_capacity *capacity, const plas_section *section, int sign,
                              plas_context *context) {
    tabulation table = {.section = section,
                        .side = &capacity->sides[sign > 0],
                        .context = context,
                        .sign = sign,
                        .moment = capacity->moment,
                        .range = section->Np + section->Np_compression};
    plas_capacity_node last = plastic_node(&table, -section->Np_compression);
    plas_status status = append(table.side, last, true);
    for (int i = FIRST_DIVISIONS - 1; i >= 0 && status == PLAS_OK; i--) {
        plas_capacity_node next =
            plastic_node(&table, section->Np - table.range * i / FIRST_DIVISIONS);
        status = tabulate(&table, last, next);
        last = next;
    }
    capacity->curved |= table.curved;
    return status;
}

plas_status plas_capacity_plastic(plas_capacity *capacity, const plas_section *section,
                                  plas_interaction interaction, plas_context *context) {
    *capacity = (plas_capacity){.moment = fmin(section->Mp, section->Mp_hogging)};
    capacity->lever = capacity->moment / section->Np;
    plas_status status = PLAS_OK;
    for (int sign = -1; sign <= 1 && status == PLAS_OK; sign += 2) {
        plas_capacity_side *side = &capacity->sides[sign > 0];
        double Mp = sign > 0 ? section->Mp : section->Mp_hogging;
        if (interaction == PLAS_INTERACTION_NONE)
            status = append_line(side, 0, Mp, 0);
        else if (interaction == PLAS_INTERACTION_EXACT && section->has_shape)
            status = exact_side(capacity, section, sign, context);
        else
            status =
                straight_side(side, Mp, section->Np_compression, section->Np,
                              interaction == PLAS_INTERACTION_LINEAR ? 1 : PLAS_I_SECTION_SLOPE);
    }
    return status;
}

/* The N of that sign beyond which no state is elastic. */
static double elastic_reach(const plas_section *section, double squash) {
    double inside = 0, outside = 2 * squash;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (inside + outside) / 2;
        *(isnan(plas_section_yield_moment(section, middle, 1)) ? &outside : &inside) = middle;
    }
    return inside * (1 - 1e-11);
}

/* The first-yield curve is a concave polygon. From each corner, the next is the farthest point
 * that is still on the line through a near one. */
static plas_status first_yield_side(plas_capacity *capacity, const plas_section *section, int sign,
                                    double least, double most) {
    plas_capacity_side *side = &capacity->sides[sign > 0];
    double near = 1e-4 * (most - least), steep = STEEP * capacity->moment / (most - least);
    plas_status status = append_line(side, least - near, -steep * near, steep);
    double N = least;
    for (int line = 0; line < MOST_LINES && N < most - 2 * near && status == PLAS_OK; line++) {
        double M = sign * plas_section_yield_moment(section, N + near, sign);
        double slope = (sign * plas_section_yield_moment(section, N + 2 * near, sign) - M) / near;
        double start = N + near, on = N + 2 * near, off = most;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = (on + off) / 2;
            double gap = M + slope * (middle - start) -
                         sign * plas_section_yield_moment(section, middle, sign);
            *(gap < 1e-9 * capacity->moment ? &on : &off) = middle;
        }
        status = append_line(side, N, M - slope * near, slope);
        N = on;
    }
    return status == PLAS_OK ? append_line(side, most + near, -steep * near, -steep) : status;
}

plas_status plas_capacity_first_yield(plas_capacity *capacity, const plas_section *section) {
    *capacity = (plas_capacity){.moment = fmin(section->Mel, section->Mel_hogging)};
    plas_status status = PLAS_OK;
    double least = section->has_shape ? elastic_reach(section, -section->Np_compression) : NAN;
    double most = section->has_shape ? elastic_reach(section, section->Np) : NAN;
    for (int sign = -1; sign <= 1 && status == PLAS_OK; sign += 2) {
        plas_capacity_side *side = &capacity->sides[sign > 0];
        if (section->has_shape)
            status = first_yield_side(capacity, section, sign, least, most);
        else if (isnan(section->Np))
            status = append_line(side, 0, section->Mel, 0);
        else
            status = straight_side(side, section->Mel, section->Np_compression, section->Np, 1);
    }
    return status;
}

void plas_capacity_free(plas_capacity *capacity) {
    for (int i = 0; i < 2; i++) {
        free(capacity->sides[i].nodes);
        free(capacity->sides[i].first);
    }
}

/* The last of nodes[low] to nodes[high] that is not past N, or else the first. */
static int node_before(const plas_capacity_node *nodes, int low, int high, double N) {
    while (low < high) {
        int middle = high - (high - low) / 2;
        if (nodes[middle].N <= N)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

int plas_capacity_branch(const plas_capacity_side *side, double N) {
    int low = 0, high = side->branches - 1;
    while (low < high) {
        int middle = high - (high - low) / 2;
        if (side->nodes[side->first[middle]].N <= N)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

plas_capacity_node plas_capacity_at(const plas_capacity_side *side, int branch, double N) {
    int last = side->first[branch + 1] - 1;
    int index = node_before(side->nodes, side->first[branch], last, N);
    const plas_capacity_node *node = &side->nodes[index];
    if (index == last || N < node->N)
        return (plas_capacity_node){N, node->M + node->slope * (N - node->N), node->slope};
    return interpolate(node, node + 1, N, side->nodes[side->node_count - 1].N - side->nodes[0].N);
}

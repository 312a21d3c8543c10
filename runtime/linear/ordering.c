#include "runtime/linear/ordering_internal.h"

#include <stdlib.h>

enum { ROOT_SEARCHES = 5 }; /* the far end of a graph is nearly always found in two or three */

typedef struct {
    int equation, degree;
} vertex;

typedef struct {
    int width;
    const int *equations;
    int *first, *elements; /* the elements at each equation */
    int *seen, search;     /* the last search that reached each equation */
    vertex *queue;
} graph;

typedef struct {
    int count, depth, last_level;
} levels;

static int by_degree(const void *left, const void *right) {
    const vertex *a = left, *b = right;
    return a->degree != b->degree ? a->degree - b->degree : a->equation - b->equation;
}

static void enqueue(graph *g, int equation, int *count) {
    if (equation < 0 || g->seen[equation] == g->search)
        return;
    g->seen[equation] = g->search;
    g->queue[(*count)++] = (vertex){equation, g->first[equation + 1] - g->first[equation]};
}

/* Breadth first, with the new neighbours of each vertex by rising degree. */
static levels search_from(graph *g, int root) {
    levels found = {0};
    g->search++;
    enqueue(g, root, &found.count);
    for (int head = 0, level_end = 1; head < found.count; head++) {
        if (head == level_end) {
            found.depth++;
            found.last_level = head;
            level_end = found.count;
        }
        int equation = g->queue[head].equation, known = found.count;
        for (int i = g->first[equation]; i < g->first[equation + 1]; i++)
            for (int j = 0; j < g->width; j++)
                enqueue(g, g->equations[(size_t)g->elements[i] * g->width + j], &found.count);
        if (found.count - known > 1)
            qsort(g->queue + known, found.count - known, sizeof *g->queue, by_degree);
    }
    return found;
}

/* Leaves in the queue a search from one end of the component, found as by George and Liu. */
static int search_component(graph *g, int root) {
    levels found = search_from(g, root);
    for (int i = 0, depth = -1; i < ROOT_SEARCHES && found.depth > depth; i++) {
        depth = found.depth;
        vertex farthest = g->queue[found.last_level];
        for (int j = found.last_level + 1; j < found.count; j++)
            if (g->queue[j].degree < farthest.degree)
                farthest = g->queue[j];
        found = search_from(g, farthest.equation);
    }
    return found.count;
}

static void list_elements(graph *g, int size, size_t entries) {
    for (size_t i = 0; i < entries; i++)
        if (g->equations[i] >= 0)
            g->first[g->equations[i]]++;
    for (int i = 0; i < size; i++)
        g->first[i + 1] += g->first[i];
    for (size_t i = entries; i-- > 0;)
        if (g->equations[i] >= 0)
            g->elements[--g->first[g->equations[i]]] = (int)(i / g->width);
}

plas_status plas_order_equations(int size, int elements, int width, const int *equations,
                                 int *position) {
    size_t entries = (size_t)elements * width;
    graph g = {.width = width,
               .equations = equations,
               .first = calloc(size + 1, sizeof *g.first),
               .elements = calloc(entries + 1, sizeof *g.elements),
               .seen = calloc(size + 1, sizeof *g.seen),
               .queue = calloc(size + 1, sizeof *g.queue)};
    bool allocated = g.first && g.elements && g.seen && g.queue;
    if (allocated) {
        list_elements(&g, size, entries);
        int next = size;
        for (int root = 0; root < size; root++) {
            int count = g.seen[root] ? 0 : search_component(&g, root);
            for (int i = 0; i < count; i++)
                position[g.queue[i].equation] = --next;
        }
    }
    free(g.first);
    free(g.elements);
    free(g.seen);
    free(g.queue);
    return allocated ? PLAS_OK : PLAS_NO_MEMORY;
}

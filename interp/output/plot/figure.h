/* A picture as data: lines, marks and labels in the coordinates of its subject. */
#ifndef INTERP_OUTPUT_PLOT_FIGURE_H
#define INTERP_OUTPUT_PLOT_FIGURE_H

#include <math.h>

#include "interp/vm.h"

typedef struct {
    double x, y;
} Point;

/* Ends one line or polygon of a trace, so that the next point starts another. */
#define GAP ((Point){NAN, NAN})

static inline bool is_gap(Point point) {
    return !isfinite(point.x) || !isfinite(point.y);
}

static inline Point moved(Point point, Point direction, double distance) {
    return (Point){point.x + direction.x * distance, point.y + direction.y * distance};
}

static inline Point across(Point direction) { /* turned anticlockwise */
    return (Point){-direction.y, direction.x};
}

static inline double distance(Point a, Point b) {
    return hypot(b.x - a.x, b.y - a.y);
}

Point direction_to(Point from, Point to); /* of length 1, or 0 if they coincide */

typedef struct {
    double left, bottom, right, top;
} Box;

#define EMPTY_BOX ((Box){INFINITY, INFINITY, -INFINITY, -INFINITY})
void box_include(Box *box, Point point);

/* The hues are Okabe and Ito's, which stay apart for colour-blind readers. */
enum {
    BLACK = 0x000000,
    INK = 0x222222,
    GREY = 0x777777,
    SILVER = 0xB4B4B4,
    MIST = 0xE6E6E6,
    WHITE = 0xFFFFFF,
    BLUE = 0x0072B2,
    VERMILION = 0xD55E00,
    GREEN = 0x009E73,
    PURPLE = 0xCC79A7,
    ORANGE = 0xE69F00,
    SKY = 0x56B4E9,
    HUE_COUNT = 7
};

int hue(int index);
int ramp(double share);                /* dark to light as `share` goes from 0 to 1 */
int tint(int colour, double strength); /* 0 is white */

typedef enum { SOLID, DASHED, DOTTED, DASH_DOT, DASH_COUNT } Dash;
typedef enum { NO_MARK, DISC, SQUARE, TRIANGLE, DIAMOND, RING, MARK_COUNT } Mark;

/* In the terminal, where there is no colour, each pen from 1 up is a different character. */
enum { PEN_HIDDEN = -2, PEN_DOTS = -1, PEN_RULE = 0 };

typedef struct {
    int colour;
    double width; /* of the line, in pixels; 0 for none */
    Dash dash;
    int pen;
    Mark mark;
    bool filled;      /* with a width too, it is edged so that no seam shows between neighbours */
    bool is_backdrop; /* labels may lie on it */
    double size;      /* of the mark, in pixels; 0 for the usual */
} Look;

typedef struct {
    Look look;
    const char *name; /* in the key, if any */
    Point *points;
    int count, capacity;
} Trace;

typedef struct {
    Trace **items;
    int count, capacity;
} Traces;

/* A label goes to the nearest free place, and is left out if there is none. */
typedef struct {
    const char *text;
    Point at;
    Point toward; /* the side that it prefers */
    int colour;
    bool is_centred; /* on its point, if that is free */
    const Trace *on; /* instead of `at`: anywhere on this line, as on a contour */
} Label;

typedef struct {
    const char *title;
    double low, high; /* NAN to fit the data */
    bool is_log, is_reversed;
    bool is_tight;     /* ends with the data, not at a round number */
    bool has_margin;   /* at both ends, even beyond zero */
    bool shows_zero;   /* however far the data are from it */
    const List *names; /* of the categories at 0, 1, 2 ...; NULL for numbers */
    Value sample;      /* a quantity of the axis's dimension; none until data arrive */
    Unit unit;
} Axis;

typedef struct {
    const char *title, *caption;
    Axis x, y;
    int width, height; /* of the area that the data fill, in pixels */
    double pixel;      /* for a drawing to scale, which has no axes: metres to a pixel */
    bool in_terminal;
    bool key_below;      /* even if a corner is free */
    bool has_dimensions; /* a drawing then needs no scale bar */
    Traces traces;
    Label *labels; /* the earlier get the better places */
    int label_count, label_capacity;
} Figure;

/* These last until the statement ends. */
Figure *figure_new(Vm *vm);
Trace *figure_trace(Figure *figure, Look look, const char *name);
void figure_label(Figure *figure, Label label);

Trace *traces_add(Traces *traces, Look look, const char *name);
void traces_free(Traces *traces);

void trace_add(Trace *trace, Point point);
void trace_line(Trace *trace, Point from, Point to); /* these three end with a gap */
void trace_box(Trace *trace, Box box);
void trace_path(Trace *trace, const Point *points, int count);

/* Makes the figure a drawing, at the scale that fits `subject` into its area. */
void figure_fit(Figure *figure, Box subject);

/* 1, 2 or 5 times a power of ten, and at least `least`. */
double round_step(double least);

/* For labels: "kN·m" for kN*m, a true minus sign, and values to four figures. */
const char *typeset_unit(Vm *vm, const char *name);
const char *typeset_number(Vm *vm, double number, int digits);
const char *typeset_value(Vm *vm, Value value);
const char *typeset_quantity(Vm *vm, double number, Measure measure);

#endif

/* Frames for unit tests, built up call by call. Each function that adds an item returns it, or its
 * position, so that a test can go on to set releases, springs or `constant`. */
#ifndef TESTS_UNIT_FRAMES_H
#define TESTS_UNIT_FRAMES_H

#include "runtime/frame/frame.h"
#include "runtime/section/section.h"

enum { TEST_FRAME_ITEMS = 30000, TEST_FRAME_SECTIONS = 256 };

typedef struct {
    plas_frame frame;
    plas_node nodes[TEST_FRAME_ITEMS];
    plas_member members[TEST_FRAME_ITEMS];
    plas_load loads[TEST_FRAME_ITEMS];
    plas_section *sections[TEST_FRAME_SECTIONS];
    int section_count;
} test_frame;

typedef enum { FREE_NODE, ROLLER, PINNED, FIXED } test_support;

test_frame *new_frame(void);
void free_frame(test_frame *f);

/* Both belong to the frame. A generic section lacks whatever is given as 0. */
const plas_section *generic_section(test_frame *f, double Mp, double Np, double EI, double EA);
const plas_section *shaped_section(test_frame *f, plas_shape shape, double E, double fy);

int add_node(test_frame *f, double x, double y, test_support support);
int add_member(test_frame *f, int from, int to, const plas_section *section);
int add_bar(test_frame *f, int from, int to, const plas_section *section, plas_member_type type);

/* Each load is scaled, and a group of its own that varies from 0 to 1. */
plas_load *add_node_load(test_frame *f, int node, double Fx, double Fy);
plas_load *add_point_load(test_frame *f, int member, double at, double Fx, double Fy);
plas_load *add_uniform_load(test_frame *f, int member, double qx, double qy);

/* Equal members along x from the origin, with the section's data as in generic_section. */
test_frame *straight_frame(int members, double length, test_support left, test_support right,
                           double Mp, double EI, double EA);

/* Nodes 0 (0, 0), 1 (0, 1), 2 (1, 1), 3 (2, 1) and 4 (2, 0), which is fixed; Mp = EI = 1 and
 * EA = 1e9. H acts along +x at node 1 and V down at node 2. */
test_frame *portal_frame(test_support left_base, double H, double V);

/* Bays of 6 m and storeys of 3.5 m on fixed bases; columns with Mp 900 kN m, EI 1.2e5 kN m^2 and
 * EA 4e6 kN; beams with 450, 8e4 and 2e6; 30 kN/m on each beam and 20 kN along +x at each floor. */
test_frame *regular_frame(int bays, int storeys);

/* Turns the nodes and loads anticlockwise about the origin. Supports and springs stay as they are.
 */
void rotate_frame(test_frame *f, double angle);

/* Enters a member from its other end, with its releases and loads. */
void reverse_member(test_frame *f, int member);

#endif

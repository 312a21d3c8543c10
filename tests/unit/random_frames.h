/* Seeded irregular frames, for checking one analysis against another. */
#ifndef TESTS_UNIT_RANDOM_FRAMES_H
#define TESTS_UNIT_RANDOM_FRAMES_H

#include "tests/unit/frames.h"

#include <stdint.h>

/* What a frame may have besides frame members under scaled loads. */
enum {
    WITH_CONSTANT_LOADS = 1, /* light ones */
    WITH_BRACES = 2,
    WITH_CABLES = 4,
    WITH_RELEASES = 8,
    WITH_RIGID_MEMBERS = 16,
    WITH_COUPLES = 32,
    WITH_TEES = 64, /* which are stronger one way up, so that turning the frame matters */
    WITH_ANYTHING = 127
};

/* Up to `size` bays and storeys on pinned and fixed bases, always stable. Half of the frames are
 * square and regular, where mechanisms tie. The first load is scaled and pushes sideways. */
test_frame *random_frame(uint64_t seed, int size, int features);

#endif
